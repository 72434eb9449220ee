package e2e

import (
	"cmp"
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
	"pinfeed/ppd"
)

// testCard is two different pages with ink in every corner, text, a tint and a hairline.
func testCard(size ppd.Size) []byte {
	width, length := float64(size.Width), float64(size.Length)
	var pages []*sample.Page
	for _, title := range []string{"First page", "Second side"} {
		page := sample.NewPage(sample.Size{Width: width, Length: length})
		for _, x := range []float64{0, width - 50} {
			page.Box(x, 0, 50, 15)
			page.Box(x, length-15, 50, 15)
		}
		page.Text(45, 40, sample.Sans, 10, title)
		page.Text(45, 55, sample.Mono, 9, "0123 |!.,")
		page.Box(width/2, 60, 0.3, length-90)
		page.Gray(0.6)
		page.Box(41, 70, 40, 33)
		pages = append(pages, page)
	}
	return sample.PDF(pages...)
}

// dotsOnGrid returns a sheet's dots at a raster's resolution.
func dotsOnGrid(sheet paper.Sheet, model string, grid paper.Grid) []image.Point {
	if sheet.Stock != paper.Roll {
		return slices.Collect(sheet.Dots())
	}
	profile, _ := pcossim.ProfileFor(model)
	var dots []image.Point
	for dot := range sheet.Dots() {
		x := float64(dot.X*grid.X) / float64(sheet.Grid.X)
		y := float64((dot.Y-profile.Leader())*grid.Y) / float64(sheet.Grid.Y)
		// The paper moves in thirds of a wire's pitch, so a half is met a third off.
		if x != math.Trunc(x) || y != math.Trunc(y) && grid.Y == 72 {
			x = -1
		}
		dots = append(dots, image.Pt(int(x), int(math.Round(y))))
	}
	slices.SortFunc(dots, func(a, b image.Point) int { return cmp.Or(a.Y-b.Y, a.X-b.X) })
	return dots
}

// wantCUPSDots compares the paper with CUPS's raster of the test card. A queue of
// the first release is given the card, and a newer one the raster.
func wantCUPSDots(t *testing.T, p *printer, sizeName string, options ...string) {
	t.Helper()
	model, _ := ppd.Lookup(p.Model)
	size, _ := model.Size(sizeName)
	card := testCard(size)
	options = append(options, "ColorModel=Black", "PageSize="+sizeName, "Cut=Page", "TrimBlank=None")
	document := p.cupsRaster(card, options...)
	want := readRaster(t, document)
	if p.queuePPD().Request(nil, 1).FirstRelease {
		document = card
	}
	p.Print(document, options...).Await(testbed.Completed)
	sheets := p.Sheets()
	if len(want) != 2 || len(sheets) != 2 {
		t.Fatalf("%d raster pages gave %d sheets, want 2 of each", len(want), len(sheets))
	}
	for i, page := range want {
		got := dotsOnGrid(sheets[i], p.Model, page.grid)
		for j := range got {
			got[j].X += size.Strip.In(page.grid.X) // the head starts inside the tractor strip
		}
		if len(page.dots) < 1000 {
			t.Fatalf("page %d of the raster has only %d dots", i+1, len(page.dots))
		}
		same := 0
		for same < min(len(got), len(page.dots)) && got[same] == page.dots[same] {
			same++
		}
		if same != len(got) || same != len(page.dots) {
			t.Errorf("page %d has %d dots and the raster %d; they part at %v and %v", i+1, len(got), len(page.dots),
				got[same:min(same+3, len(got))], page.dots[same:min(same+3, len(page.dots))])
		}
	}
}

func TestDotsEqualCUPSRasterOnEveryModelAndResolution(t *testing.T) {
	server := testbed.Start(t, withSocketBackend)
	for _, model := range ppd.Models() {
		for _, resolution := range model.Resolutions {
			if model.Has(ppd.DotRows) && resolution.X != resolution.Y {
				continue // Bands are stretched over a thermal head's own dots.
			}
			t.Run(model.Name+" "+resolution.String(), func(t *testing.T) {
				if model.Language == ppd.PcOS {
					wantCUPSDots(t, addPrinter(t, server, testbed.StartPrinter(t, model.Name)), "Roll", "Resolution="+resolution.String())
					return
				}
				simulated := testbed.StartIPDS(t, ipdssim.Config{Model: model.Name, Resolution: resolution.X})
				wantCUPSDots(t, addPrinter(t, server, simulated), "Letter", "Resolution="+resolution.String())
			})
		}
	}
}

func TestAQueueOfTheFirstReleaseStillPrintsCUPSsDotsOnAnyPaper(t *testing.T) {
	server := testbed.Start(t, withSocketBackend)
	a4 := ipdssim.Size{Width: 210 / 25.4, Length: 297 / 25.4}
	for _, c := range []struct {
		config  ipdssim.Config
		size    string
		options []string
	}{
		{ipdssim.Config{Model: "printronix-s828"}, "A4", nil},
		{ipdssim.Config{Model: "printronix-s828"}, "Fanfold14.875x12", nil},
		{ipdssim.Config{Model: "ibm-6400"}, "Fanfold14.875x8.5", nil},
		{ipdssim.Config{Model: "compuprint-4247"}, "Fanfold9.5x3.67", nil},
		{ipdssim.Config{Model: "ipds-laser", Paper: a4}, "A4", []string{"Resolution=600dpi"}},
		{ipdssim.Config{Model: "ipds-laser", Resolution: 300}, "Letter", []string{"Duplex=DuplexTumble"}},
		{ipdssim.Config{Model: "ipds-laser", Resolution: 300, NoG4: true}, "Letter", []string{"ImageFormat=Uncompressed"}},
		{ipdssim.Config{Model: "ipds-laser", Resolution: 240, NoIOImages: true}, "Letter", []string{"ImageFormat=IM", "Resolution=240dpi"}},
	} {
		t.Run(c.config.Model+" "+c.size+" "+strings.Join(c.options, " "), func(t *testing.T) {
			wantCUPSDots(t, addOldQueue(t, server.For(t), testbed.StartIPDS(t, c.config)), c.size, c.options...)
		})
	}
}

func TestWidePagesStayUpright(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for _, c := range []struct {
		model, size string
		page        sample.Size
		formRows    int
	}{
		{"printronix-s828", "Fanfold9.5x5.5", sample.Inches(9.5, 5.5), 792},
		{"ibm-6400", "Fanfold14.875x11", sample.Inches(14.875, 11), 1584},
		{"compuprint-4247", "Custom.8x3in", sample.Inches(8, 3), 432},
		{"ithaca-90plus", "Roll", sample.Inches(2.8, 1.5), 0},
	} {
		t.Run(c.model+" "+c.size, func(t *testing.T) {
			p := addPrinter(t, server, testbed.StartPrinter(t, c.model))
			// The number strip reads only from left to right, and only above the words.
			p.Print(sample.Numbered(3, c.page), "PageSize="+c.size, "Cut=Page").Await(testbed.Completed)
			p.wantPages(1, 2, 3)
			for _, sheet := range p.Sheets() {
				if c.formRows > 0 && (sheet.Height != c.formRows || sheet.InkBounds().Max.Y > 2*sheet.Grid.Y) {
					t.Errorf("a form of %d rows has ink at %v", sheet.Height, sheet.InkBounds())
				}
			}
		})
	}
}
