package halftone

import (
	"image"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
)

func TestBoldBarCodesAreThinned(t *testing.T) {
	laser := Device{Resolution: dpi144}
	for _, c := range []struct {
		name                      string
		device                    Device
		count, bar, space, height int
		trimLeft, trimRight       int
	}{
		{"true bars on a laser", laser, 14, 3, 3, 20, 0, 0},
		{"bars widened by a dot", laser, 14, 4, 2, 20, 0, 1},
		{"true bars under large dots", impact144, 14, 3, 3, 20, 0, 1},
		{"both at once", impact144, 14, 4, 2, 40, 1, 1},
		{"bars with no dot to spare", impact144, 14, 1, 1, 20, 0, 0},
		{"too few to be a code", impact144, 11, 4, 2, 20, 0, 0},
		{"too short to be a code", impact144, 14, 4, 2, 19, 0, 0},
	} {
		const side, left = 96, 3
		top := side - c.height // The last row of the page is thinned too.
		bold := raster.NewBitmap(side, side)
		var want []image.Rectangle
		for i := range c.count {
			x := left + i*(c.bar+c.space)
			bold.Fill(image.Rect(x, top, x+c.bar, side))
			want = append(want, image.Rect(x+c.trimLeft, top, x+c.bar-c.trimRight, side))
		}
		grey := tonePage(dpi144, side, func(x, y int) int { return map[bool]int{true: 255}[bold.At(x, y)] })
		wantInk(t, c.name, render(t, grey, c.device), want...)
		if got := render(t, bold.Image(page.DensityOf(dpi144)), c.device); string(got.Bits) != string(bold.Bits) {
			t.Errorf("%s: one-bit raster was changed", c.name)
		}
	}
}
