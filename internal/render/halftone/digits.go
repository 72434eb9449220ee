package halftone

import (
	"image"

	"pinfeed/internal/raster"
)

// The heights in rows of the digits that gain by thinning. Smaller ones would lose their shape,
// and larger ones have gaps to spare.
const leastDigit, mostDigit = 12, 20

// ClogsDigits reports whether a dot is two rows tall. A level stroke of two rows
// then prints as three, and narrows the gaps that tell a 3 from a 9.
func (d Device) ClogsDigits() bool { return d.DotSize >= 2*raster.Span(1, d.Resolution.Y) }

// ThinDigits takes the upper row from the level strokes of two rows, in each shape
// of a digit's height that lies wholly within an area.
func ThinDigits(dots *raster.Bitmap, area image.Rectangle) {
	if area = area.Intersect(dots.Bounds()); area.Dy() > 3*mostDigit { // Its type is larger, and the search would be long.
		return
	}
	unseen := raster.NewBitmap(area.Dx(), area.Dy())
	unseen.Paste(dots, area, image.Point{}.Sub(area.Min), unseen.Bounds())
	if isBold(unseen) { // Thinning would leave its curves ragged, and reads worse.
		return
	}
	var shape, spare []image.Point
	for y := range unseen.Height {
		for x := range raster.Inked(unseen.Row(y)) {
			if !unseen.At(x, y) { // It has gone with a shape since the loop began.
				continue
			}
			var bounds image.Rectangle
			shape, bounds = takeShape(shape[:0], unseen, image.Pt(x, y))
			if bounds.Dy() < leastDigit || bounds.Dy() > mostDigit || !bounds.Inset(-1).In(unseen.Bounds()) {
				continue
			}
			for _, dot := range shape {
				if dot = dot.Add(area.Min); topsStroke(dots, dot) {
					spare = append(spare, dot)
				}
			}
		}
	}
	for _, dot := range spare {
		dots.Clear(dot.X, dot.Y)
	}
}

// isBold reports whether few strokes are as narrow as one dot.
func isBold(word *raster.Bitmap) bool {
	const few = 6 // one in so many
	strokes, narrow := 0, 0
	for y := range word.Height {
		for x := range raster.Inked(word.Row(y)) {
			if word.At(x-1, y) {
				continue
			}
			if strokes++; !word.At(x+1, y) {
				narrow++
			}
		}
	}
	return few*narrow < strokes
}

// takeShape clears the dots that are joined to one, and returns them in shape's memory.
func takeShape(shape []image.Point, dots *raster.Bitmap, first image.Point) (_ []image.Point, bounds image.Rectangle) {
	dots.Clear(first.X, first.Y)
	shape = append(shape, first)
	for i := 0; i < len(shape); i++ {
		dot := shape[i]
		bounds = bounds.Union(image.Rect(dot.X, dot.Y, dot.X+1, dot.Y+1))
		for y := dot.Y - 1; y <= dot.Y+1; y++ {
			for x := dot.X - 1; x <= dot.X+1; x++ {
				if dots.At(x, y) {
					dots.Clear(x, y)
					shape = append(shape, image.Pt(x, y))
				}
			}
		}
	}
	return shape, bounds
}

// topsStroke reports whether a dot is in the upper row of a stroke that is two rows thick and at least three dots long.
func topsStroke(dots *raster.Bitmap, dot image.Point) bool {
	thick := func(offset int) bool { return dots.At(dot.X+offset, dot.Y) && dots.At(dot.X+offset, dot.Y+1) }
	return thick(0) && !dots.At(dot.X, dot.Y-1) && !dots.At(dot.X, dot.Y+2) &&
		(thick(-1) && (thick(-2) || thick(1)) || thick(1) && thick(2))
}
