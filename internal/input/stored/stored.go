// Package stored makes a drawing of pixels that can be read more than once.
package stored

import (
	"image"
	"math"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/halftone"
)

// Drawing is pixels at a place on a page.
type Drawing struct {
	Page   page.Size
	Pixels page.Picture // its NextRow is not used
	Row    func(y int) ([]byte, error)
}

// Size returns the size of the page.
func (d *Drawing) Size() page.Size { return d.Page }

// Words returns none.
func (*Drawing) Words() ([]page.Word, error) { return nil, nil }

// Scanned reports that the pixels may well have come from paper.
func (*Drawing) Scanned() (bool, error) { return true, nil }

// Draw resamples only the pixels that the view needs. Dots at their own density stay dots.
func (d *Drawing) Draw(view page.View) (page.Image, error) {
	source := d.Pixels.Image
	crop := view.Crop.Sub(view.Density.Pixel(d.Pixels.At))
	across, down := view.Density.X/source.Density.X, view.Density.Y/source.Density.Y
	const same = 1e-6
	if math.Abs(across-1) < same && math.Abs(down-1) < same {
		across, down, source.Density = 1, 1, view.Density
	}
	needed := image.Rect(
		int(float64(crop.Min.X)/across)-1, int(float64(crop.Min.Y)/down)-1,
		int(float64(crop.Max.X)/across)+2, int(float64(crop.Max.Y)/down)+2,
	).Intersect(image.Rect(0, 0, source.Width, source.Height))
	if needed.Empty() {
		return raster.Window(page.Image{Density: view.Density, Depth: page.Tones}, crop), nil
	}
	y := needed.Min.Y - 1
	source.Height, source.NextRow = needed.Dy(), func() ([]byte, error) {
		y++
		return d.Row(y)
	}
	part := raster.Window(source, needed.Sub(image.Pt(0, needed.Min.Y)))
	if part.Density != view.Density {
		part = halftone.Resample(part, view.Density)
	}
	corner := image.Pt(int(math.Round(float64(needed.Min.X)*across)), int(math.Round(float64(needed.Min.Y)*down)))
	return raster.Window(part, crop.Sub(corner)), nil
}
