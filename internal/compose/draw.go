package compose

import (
	"context"
	"image"
	"math"

	"pinfeed/internal/layout"
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/halftone"
	"pinfeed/ppd"
)

// largestSurvey, in pixels, holds the largest sheet at the finest resolution.
const largestSurvey = 72 << 20

// aspect is one way in which a page may meet the printer's dots.
type aspect struct {
	turn       page.Turn
	scale      layout.Scale
	resolution ppd.Resolution
}

// turnedDensity returns the dots to each inch of the turned page.
func (a aspect) turnedDensity() page.Density {
	return page.Density{X: float64(a.resolution.X) * a.scale.X, Y: float64(a.resolution.Y) * a.scale.Y}
}

// density returns the dots to each inch of the page as it is drawn, before it is turned.
func (a aspect) density() page.Density {
	d := a.turnedDensity()
	if a.turn.Sideways() {
		d.X, d.Y = d.Y, d.X
	}
	return d
}

// drawer makes proofs. Each is valid until the next.
type drawer struct {
	ctx       context.Context
	dotSize   ppd.Points
	halftoner halftone.Halftoner
	dots      raster.Bitmap
}

// survey draws a whole page, and its edges if they are wanted. A scan is drawn again, on white.
func (d *drawer) survey(source *source, a aspect, withEdges bool) (*proof, error) {
	whole := a.density().Pixels(source.Size().Rect())
	p := &proof{aspect: a, dots: &d.dots}
	if source.fine != nil {
		p.making = resampled
	}
	across := raster.TurnRect(whole, a.turn, whole.Max).Dx()
	if excess := max(math.Sqrt(float64(whole.Dx())*float64(whole.Dy())/largestSurvey), float64(max(whole.Dx(), across))/raster.MaxWidth); excess > 1 {
		p.making = coarse
		p.scale = layout.Scale{X: a.scale.X / excess / 2, Y: a.scale.Y / excess / 2}
		whole = p.density().Pixels(source.Size().Rect())
	}
	whole.Max = image.Pt(max(1, whole.Max.X), max(1, whole.Max.Y))
	var tones histogram
	for range 2 {
		watchers := []watcher{tones.add}
		if withEdges && p.making != coarse {
			p.edges = raster.NewBitmap(whole.Dx(), whole.Dy())
			watchers = append(watchers, markEdges(p.edges, a.turn))
		}
		if err := d.fill(p, source, whole, watchers...); err != nil {
			return nil, err
		}
		if again, err := source.whitenIfScanned(&tones); err != nil || !again {
			return p, err
		}
	}
	return p, nil
}

// draw makes a proof of crop, which is in dots of the turned page.
func (d *drawer) draw(source *source, a aspect, crop image.Rectangle) (*proof, error) {
	size := a.turnedDensity().Pixels(a.turn.Size(source.Size()).Rect()).Max
	p := &proof{aspect: a, dots: &d.dots, origin: crop.Min}
	return p, d.fill(p, source, raster.TurnRect(crop, a.turn.Undo(), size))
}

// watcher is shown each row of tones on its way to the halftoner.
type watcher func(y int, tones []byte)

// fill gives a proof the dots of crop, which is in pixels of the unturned page.
func (d *drawer) fill(p *proof, source *source, crop image.Rectangle, watchers ...watcher) error {
	d.dots.Reset(crop.Dx(), crop.Dy())
	if crop.Empty() {
		return nil
	}
	view := page.View{Density: p.density(), Crop: crop}
	draw := source.Draw
	switch p.making {
	case resampled:
		draw = source.resample
	case coarse:
		view.Edges = page.SmoothEdges
	}
	pixels, err := draw(view)
	if err != nil {
		return err
	}
	if source.depth = pixels.Depth; pixels.Depth == page.Tones {
		pixels.NextRow = watch(pixels.NextRow, watchers)
	} else {
		p.edges = nil
	}
	if p.making == coarse { // Halftoning could lose what has become so small.
		pixels = halftone.Resample(pixels, pixels.Density)
		return d.read(pixels, markInk)
	}
	d.halftoner.Device = halftone.Device{Resolution: p.resolution, DotSize: d.dotSize}
	if p.turn.Sideways() {
		d.halftoner.Resolution = ppd.Resolution{X: p.resolution.Y, Y: p.resolution.X}
	}
	pixels.Density = page.DensityOf(d.halftoner.Resolution)
	return d.read(d.halftoner.Dots(pixels), func(dots, row []byte) {
		copy(dots, row)
		dots[len(dots)-1] &= 0xFF << (-crop.Dx() & 7)
	})
}

func (d *drawer) read(pixels page.Image, store func(dots, row []byte)) error {
	for y := range d.dots.Height {
		row, err := pixels.NextRow()
		if err == nil && y%256 == 0 {
			err = d.ctx.Err()
		}
		if err != nil {
			return err
		}
		store(d.dots.Row(y), row)
	}
	return nil
}

func watch(rows page.Rows, watchers []watcher) page.Rows {
	y := -1
	return func() ([]byte, error) {
		row, err := rows()
		if y++; err == nil {
			for _, w := range watchers {
				w(y, row)
			}
		}
		return row, err
	}
}
