package page

import (
	"image"
	"math"

	"pinfeed/ppd"
)

// Point is a place on a page.
type Point struct{ X, Y ppd.Points }

// Size is the extent of a page or of something on it.
type Size struct{ Width, Length ppd.Points }

// Rect is an upright rectangle on a page.
type Rect struct{ Left, Top, Right, Bottom ppd.Points }

// Rect returns the rectangle of this size at the top left corner.
func (s Size) Rect() Rect { return Rect{Right: s.Width, Bottom: s.Length} }

// Width returns the extent across.
func (r Rect) Width() ppd.Points { return r.Right - r.Left }

// Length returns the extent down.
func (r Rect) Length() ppd.Points { return r.Bottom - r.Top }

// Empty reports whether the rectangle has no area.
func (r Rect) Empty() bool { return r.Right <= r.Left || r.Bottom <= r.Top }

// Move returns the rectangle moved right by x and down by y.
func (r Rect) Move(x, y ppd.Points) Rect {
	return Rect{r.Left + x, r.Top + y, r.Right + x, r.Bottom + y}
}

// Grow returns the rectangle with a margin added all round.
func (r Rect) Grow(margin ppd.Points) Rect {
	return Rect{r.Left - margin, r.Top - margin, r.Right + margin, r.Bottom + margin}
}

// Union returns the smallest rectangle that holds both.
func (r Rect) Union(o Rect) Rect {
	switch {
	case r.Empty():
		return o
	case o.Empty():
		return r
	}
	return Rect{min(r.Left, o.Left), min(r.Top, o.Top), max(r.Right, o.Right), max(r.Bottom, o.Bottom)}
}

// Intersect returns what both rectangles cover, which may be empty.
func (r Rect) Intersect(o Rect) Rect {
	return Rect{max(r.Left, o.Left), max(r.Top, o.Top), min(r.Right, o.Right), min(r.Bottom, o.Bottom)}
}

// Holds reports whether o lies wholly within r.
func (r Rect) Holds(o Rect) bool {
	return o.Left >= r.Left && o.Top >= r.Top && o.Right <= r.Right && o.Bottom <= r.Bottom
}

// Density is a number of pixels to the inch, across and down.
type Density struct{ X, Y float64 }

// DensityOf returns the density of a printer's dots.
func DensityOf(r ppd.Resolution) Density { return Density{float64(r.X), float64(r.Y)} }

// Times returns the density multiplied by a factor.
func (d Density) Times(factor float64) Density { return Density{d.X * factor, d.Y * factor} }

// Pixel returns the corner between pixels that is nearest to a point.
func (d Density) Pixel(p Point) image.Point {
	return image.Pt(int(math.Round(float64(p.X/ppd.Inch)*d.X)), int(math.Round(float64(p.Y/ppd.Inch)*d.Y)))
}

// Pixels returns the whole pixels that are nearest to a rectangle.
func (d Density) Pixels(r Rect) image.Rectangle {
	return image.Rectangle{Min: d.Pixel(Point{r.Left, r.Top}), Max: d.Pixel(Point{r.Right, r.Bottom})}
}

// Point returns the place of a pixel's top left corner.
func (d Density) Point(p image.Point) Point {
	return Point{ppd.Points(float64(p.X)/d.X) * ppd.Inch, ppd.Points(float64(p.Y)/d.Y) * ppd.Inch}
}

// Rect returns the area that some pixels cover.
func (d Density) Rect(r image.Rectangle) Rect {
	from, to := d.Point(r.Min), d.Point(r.Max)
	return Rect{from.X, from.Y, to.X, to.Y}
}

// Turn is a rotation by so many right angles, clockwise.
type Turn uint8

// The turns.
const (
	Upright Turn = iota
	Clockwise
	UpsideDown
	Anticlockwise
)

// Then returns the turn that t and then next make together.
func (t Turn) Then(next Turn) Turn { return (t + next) % 4 }

// Undo returns the turn that takes t back.
func (t Turn) Undo() Turn { return (4 - t) % 4 }

// Sideways reports whether the turn swaps across and down.
func (t Turn) Sideways() bool { return t%2 == 1 }

// Size returns the size of a page once it is turned.
func (t Turn) Size(s Size) Size {
	if t.Sideways() {
		return Size{s.Length, s.Width}
	}
	return s
}

// Rect returns where r, on a page of size s, lies once that page is turned.
func (t Turn) Rect(r Rect, s Size) Rect {
	for range t {
		r, s = Rect{s.Length - r.Bottom, r.Left, s.Length - r.Top, r.Right}, Size{s.Length, s.Width}
	}
	return r
}
