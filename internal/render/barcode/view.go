package barcode

import (
	"image"
	"math"

	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

// way is the direction in which a symbol is read.
type way uint8

const (
	across way = iota
	down
)

// point turns a place on the page into one whose X runs this way, and back.
func (w way) point(p image.Point) image.Point {
	if w == down {
		return image.Pt(p.Y, p.X)
	}
	return p
}

func (w way) rect(r image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: w.point(r.Min), Max: w.point(r.Max)}
}

// view is the dots of a page with X running one way, so that a turned symbol is like any other.
type view struct {
	dots *raster.Bitmap
	way  way
	area image.Rectangle
	x, y axis
}

func (r *regridder) view(w way) view {
	dpi := w.point(image.Pt(r.Device.Resolution.X, r.Device.Resolution.Y))
	area := r.Area.Intersect(image.Rect(0, 0, r.Dots.Width, r.Dots.Height))
	return view{r.Dots, w, w.rect(area), axis{dpi.X, r.Device.DotSize}, axis{dpi.Y, r.Device.DotSize}}
}

func (v *view) at(x, y int) bool {
	if v.way == down {
		x, y = y, x
	}
	return v.dots.At(x, y)
}

func (v *view) set(x, y int, ink bool) {
	p := v.way.point(image.Pt(x, y))
	if ink {
		v.dots.Set(p.X, p.Y)
	} else {
		v.dots.Clear(p.X, p.Y)
	}
}

// paint sets each dot of an area as a function says.
func (v *view) paint(area image.Rectangle, ink func(x, y int) bool) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			v.set(x, y, ink(x, y))
		}
	}
}

func (v *view) paste(at image.Point, dots *raster.Bitmap) {
	v.paint(image.Rect(0, 0, dots.Width, dots.Height).Add(at), func(x, y int) bool { return dots.At(x-at.X, y-at.Y) })
}

// dots gives a length in whole dots, and at least one.
func (a axis) dots(length ppd.Points) int { return max(1, length.In(a.dpi)) }

func round(n float64) int { return int(math.Round(n)) }

func grow(r image.Rectangle, by image.Point) image.Rectangle {
	return image.Rectangle{Min: r.Min.Sub(by), Max: r.Max.Add(by)}
}

// span is a stretch along one axis, in dots.
type span struct{ from, to float64 }

func (s span) length() float64 { return s.to - s.from }

func (s span) middle() float64 { return (s.from + s.to) / 2 }

// touched gives the dots that a shape so wide and tall may have inked.
func touched(x, y span) image.Rectangle {
	return image.Rect(int(math.Floor(x.from)), int(math.Floor(y.from)), int(math.Ceil(x.to)), int(math.Ceil(y.to)))
}
