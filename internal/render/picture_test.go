package render

import (
	"fmt"
	"image"
	"math/rand/v2"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/canvas"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

// patchy makes patches of noise of any density, which give blank rows, gaps and margins.
func patchy(random *rand.Rand, width, height int, densities []float64) *raster.Bitmap {
	bitmap := raster.NewBitmap(width, height)
	bitmap.Set(width-1, height-1)
	for range random.IntN(9) {
		patch := image.Rect(random.IntN(width+9)-4, random.IntN(height), random.IntN(width+9)-4, random.IntN(height+1))
		patch.Max.Y = min(patch.Max.Y, patch.Min.Y+12000/(patch.Dx()+1))
		density := densities[random.IntN(len(densities))]
		for y := patch.Min.Y; y < patch.Max.Y; y++ {
			for x := patch.Min.X; x < patch.Max.X; x++ {
				if random.Float64() < density {
					bitmap.Set(x, y)
				}
			}
		}
	}
	return bitmap
}

func TestOverlappingBitmapsPrintDotForDot(t *testing.T) {
	for _, model := range ppd.Models() {
		formats, resolutions := []string{"ImageFormat=IM"}, model.Resolutions
		switch {
		case model.Has(ppd.IOImages):
			formats = append(formats, "ImageFormat=G4", "ImageFormat=Uncompressed")
		case model.Has(ppd.DotRows): // Its bands are scaled by the printer.
			formats, resolutions = []string{"RowFormat=Planes", "RowFormat=Black"}, resolutions[len(resolutions)-1:]
		}
		for _, r := range resolutions {
			for _, format := range formats {
				t.Run(fmt.Sprint(model.Name, "/", r, "/", format), func(t *testing.T) {
					for seed := range uint64(3) {
						checkDotForDot(newTrial(t, model.Name, fmt.Sprint("TrimBlank=None Resolution=", r, " ", format)), rand.New(rand.NewPCG(seed, 0)))
					}
				})
			}
		}
	}
}

func checkDotForDot(tr *trial, random *rand.Rand) {
	density, area := page.DensityOf(tr.job.Resolution), canvas.Area(tr.paper, tr.job.Resolution)
	p, want := &page.Page{Paper: tr.paper}, raster.NewBitmap(area.Max.X, area.Min.Y+700)
	densities := []float64{0.002, 0.1, 1, 0.3, 0.5}
	if d := pcos.ParseID(tr.job.Model.DeviceID).Dialect(); d.Thermal && !d.ENQIsData {
		densities = densities[:3] // A row of over 253 runs has one dot changed in each byte that looks like an inquiry.
	}
	for range 1 + random.IntN(3) {
		bitmap := patchy(random, min(area.Dx(), 1+random.IntN(2*area.Dx())), 1+random.IntN(600), densities)
		at := area.Min.Add(image.Pt(random.IntN(area.Dx()-bitmap.Width+1), random.IntN(100)))
		p.Pictures = append(p.Pictures, page.Picture{At: density.Point(at), Image: bitmap.Image(density)})
		for _, dot := range dotsOf(bitmap, at.Add) {
			want.Set(dot.X, dot.Y)
		}
	}
	sheets := tr.print(p).sheets()
	if len(sheets) != 1 || !tr.warned("") {
		tr.t.Fatalf("%d sheets and warnings %q", len(sheets), tr.Warnings)
	}
	wantDots(tr.t, sheets[0], dotsOf(want, func(dot image.Point) image.Point { return tr.onSheet(sheets[0], dot) })...)
}

func TestDotsKeepTheirResolutionAndTonesTakeTheJobs(t *testing.T) {
	for depth, want := range map[page.Depth]int{page.Dots: 16 * 16, page.Tones: 8 * 8} {
		tr := newTrial(t, receiptModel, "Resolution=60x72dpi")
		solid := raster.NewBitmap(128, 16)
		solid.Fill(image.Rect(0, 0, 128, 16))
		picture := solid.Image(page.Density{X: 120, Y: 144})
		picture.Width, picture.Depth = 16, depth
		if got := tr.print(&page.Page{Paper: tr.paper, Pictures: []page.Picture{{Image: picture}}}).sheets()[0].DotCount(); got != want {
			t.Errorf("depth %d: %d dots", depth, got)
		}
	}
}

func TestADrawingShowsThePageAtAnyDensityAndOutlivesIt(t *testing.T) {
	tr := newTrial(t, serialModel, "")
	p := tr.lines("", "█ two words")
	p.Rules = []page.Rect{{Left: 144, Top: 144, Right: 216, Bottom: 150}}
	solid := raster.NewBitmap(16, 16)
	solid.Fill(image.Rect(0, 0, 16, 16))
	p.Pictures = []page.Picture{{At: page.Point{X: 72, Y: 72}, Image: solid.Image(page.Density{X: 16, Y: 16})}}
	drawing := Drawing(p)
	clear(p.Texts[1].Cells)
	clear(solid.Bits)
	if words, _ := drawing.Words(); len(words) != 3 || words[2].Text != "words" || words[2].Box.Top != 12 || drawing.Size().Length != tr.paper.Length {
		t.Errorf("words %v on a page of %v", words, drawing.Size())
	}
	for _, density := range []page.Density{{X: 30, Y: 30}, {X: 120, Y: 72}, {X: 194.1, Y: 194.1}} {
		crop := density.Pixels(page.Rect{Left: -10, Top: 6, Right: 300, Bottom: 900})
		view, err := drawing.Draw(page.View{Density: density, Crop: crop})
		tr.must(err)
		ink := raster.NewBitmap(view.Width, view.Height)
		for y := range view.Height {
			row, err := view.NextRow()
			tr.must(err)
			for x, tone := range row {
				if tone > 127 {
					ink.Set(x, y)
				}
			}
		}
		for point, want := range map[page.Point]bool{
			{X: 3, Y: 17}: true, {X: 100, Y: 100}: true, {X: 180, Y: 146}: true, {X: -5, Y: 17}: false, {X: 180, Y: 100}: false, {X: 3, Y: 850}: false,
		} {
			if at := density.Pixel(point).Sub(crop.Min); ink.At(at.X, at.Y) != want {
				t.Errorf("at %v, ink at %v is not %v", density, point, want)
			}
		}
	}
}
