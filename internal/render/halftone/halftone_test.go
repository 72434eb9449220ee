package halftone

import (
	"bytes"
	"fmt"
	"image"
	"math"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

var (
	dpi144    = ppd.Resolution{X: 144, Y: 144}
	impact144 = Device{Resolution: dpi144, DotSize: 1}
)

// tonePage is a square grey page whose tones run from 0 for paper to 255 for ink.
func tonePage(resolution ppd.Resolution, side int, tone func(x, y int) int) page.Image {
	return imageOf(tonesOf(side, tone), side, page.DensityOf(resolution))
}

func tonesOf(side int, tone func(x, y int) int) []byte {
	tones := make([]byte, side*side)
	for i := range tones {
		tones[i] = byte(tone(i%side, i/side))
	}
	return tones
}

func imageOf(tones []byte, width int, density page.Density) page.Image {
	return page.Image{Width: width, Height: len(tones) / width, Density: density, Depth: page.Tones, NextRow: func() (row []byte, _ error) {
		row, tones = tones[:width], tones[width:]
		return row, nil
	}}
}

func render(t testing.TB, source page.Image, device Device) *raster.Bitmap {
	t.Helper()
	dots := (&Halftoner{Device: device, ThinsBars: true}).Dots(source)
	bitmap := raster.NewBitmap(dots.Width, dots.Height)
	for y := range dots.Height {
		row, err := dots.NextRow()
		if err != nil {
			t.Fatal(err)
		}
		raster.Shift(bitmap.Row(y), row, 0, dots.Width, 0)
	}
	return bitmap
}

func wantInk(t *testing.T, what string, got *raster.Bitmap, areas ...image.Rectangle) {
	t.Helper()
	want := raster.NewBitmap(got.Width, got.Height)
	for _, area := range areas {
		want.Fill(area)
	}
	if !bytes.Equal(got.Bits, want.Bits) {
		t.Errorf("%s: got %X, want %X", what, got.Bits, want.Bits)
	}
}

// covered measures how much of the middle of a bitmap lies under round dots.
func covered(bitmap *raster.Bitmap, device Device) float64 {
	const steps, from, span = 100, 16, 32
	radius, inked := float64(device.DotSize/ppd.Inch)/2, 0
	for i := range steps * steps {
		x, y := from+span*(float64(i%steps)+0.5)/steps, from+span*(float64(i/steps)+0.5)/steps
		under := radius == 0 && bitmap.At(int(x), int(y))
		for near := range 25 {
			dotX, dotY := int(x)+near%5-2, int(y)+near/5-2
			distance := math.Hypot((float64(dotX)+0.5-x)/float64(device.Resolution.X), (float64(dotY)+0.5-y)/float64(device.Resolution.Y))
			under = under || bitmap.At(dotX, dotY) && distance < radius
		}
		if under {
			inked++
		}
	}
	return float64(inked) / (steps * steps)
}

func TestTintsKeepTheirToneOnPaper(t *testing.T) {
	for _, device := range []Device{impact144, {ppd.Resolution{X: 120, Y: 72}, 1.1}, {ppd.Resolution{X: 600, Y: 600}, 0}} {
		for tone := 15; tone < 256; tone += 40 {
			bitmap := render(t, tonePage(device.Resolution, 64, func(int, int) int { return tone }), device)
			if got := covered(bitmap, device); math.Abs(got-float64(tone)/255) > 0.05 {
				t.Errorf("%v: tone %d of 255 covers %.0f%% of the paper", device, tone, 100*got)
			}
		}
	}
}

func TestEdgesAndRules(t *testing.T) {
	stripes := func(tones ...int) page.Image {
		return tonePage(dpi144, 24, func(x, _ int) int { return append(tones, make([]int, 24)...)[x] })
	}
	bar := func(from, to int) image.Rectangle { return image.Rect(from, 0, to, 24) }
	wantInk(t, "off-white noise", render(t, tonePage(dpi144, 24, func(x, y int) int { return x * y % 6 }), impact144))
	wantInk(t, "a pale rule", render(t, stripes(0, 0, 0, 50), impact144), bar(3, 4))
	wantInk(t, "a pale rule over two pixels", render(t, stripes(0, 0, 0, 60, 60), impact144), bar(3, 4))
	wantInk(t, "dark grey strokes", render(t, stripes(0, 0, 170, 170, 0, 0, 170), impact144), bar(2, 4), bar(6, 7))
	wantInk(t, "smoothed bars", render(t, stripes(0, 60, 255, 200, 20, 190, 255, 255, 90), impact144), bar(2, 4), bar(5, 8))
	across := tonePage(dpi144, 24, func(_, y int) int { return map[int]int{7: 50}[y] })
	wantInk(t, "a pale rule across", render(t, across, impact144), image.Rect(0, 7, 24, 8))
}

func TestBlurredEdgesAreSharpAndGradientsAreNot(t *testing.T) {
	const side = 96
	// ridge rises from paper to solid ink over so many pixels, and falls again about the middle.
	ridge := func(at, blur int) int { return min(max(128+255*(41-2*max(at-48, 48-at))/(2*blur), 0), 255) }
	for blur := 1; blur < widestBlur.In(144)-1; blur++ {
		across := tonePage(dpi144, side, func(x, _ int) int { return ridge(x, blur) })
		wantInk(t, fmt.Sprint("across ", blur), render(t, across, impact144), image.Rect(28, 0, 69, side))
		down := tonePage(dpi144, side, func(_, y int) int { return ridge(y, blur) })
		wantInk(t, fmt.Sprint("down ", blur), render(t, down, impact144), image.Rect(0, 28, side, 69))
	}
	gradient := render(t, tonePage(dpi144, side, func(x, _ int) int { return ridge(x, 40) }), impact144)
	if dots := gradient.Row(side / 2); !raster.HasInk(dots, 8, 28) {
		t.Errorf("the light half of a gradient has no dots: %08b", dots)
	}
}

func TestVeryPaleRulesAreDottedWhereverTheyLie(t *testing.T) {
	for thickness := 1; thickness <= 3; thickness++ {
		for top := 4; top < 8; top++ {
			rule := image.Rect(0, top, 48, top+thickness)
			got := render(t, tonePage(dpi144, 48, func(x, y int) int { return map[bool]int{true: 17}[image.Pt(x, y).In(rule)] }), impact144)
			for x := range 48 {
				if want := (x+top)%dottedPitch == 0; got.At(x, top) != want {
					t.Fatalf("%v: the top row is %08b", rule, got.Row(top))
				}
			}
		}
	}
}

func TestBoldGreyStrokesAreSolidAndClearOfTheirTint(t *testing.T) {
	stroke := image.Rect(10, 0, 14, 24)
	got := render(t, tonePage(dpi144, 24, func(x, y int) int { return map[bool]int{true: 170, false: 60}[image.Pt(x, y).In(stroke)] }), impact144)
	for y := reach; y < 24-reach; y++ {
		for x := stroke.Min.X - 2; x < stroke.Max.X+2; x++ {
			if got.At(x, y) != image.Pt(x, y).In(stroke) {
				t.Fatalf("row %d is %08b", y, got.Row(y))
			}
		}
	}
}

func TestResamplingKeepsThePageSize(t *testing.T) {
	for _, dpi := range []int{72, 100, 300, 600} {
		bitmap := raster.NewBitmap(2*dpi, 3*dpi)
		bitmap.Fill(image.Rect(dpi/2, dpi, 2*dpi, 3*dpi/2))
		got := render(t, bitmap.Image(page.Density{X: float64(dpi), Y: float64(dpi)}), Device{ppd.Resolution{X: 120, Y: 72}, 1})
		if got.Width != 240 || got.Height != 216 {
			t.Fatalf("from %d dpi: %d by %d dots", dpi, got.Width, got.Height)
		}
		wantInk(t, "a box", got, image.Rect(60, 72, 240, 108))
	}
}
