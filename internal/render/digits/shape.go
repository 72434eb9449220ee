package digits

import (
	"image"
	"math/bits"

	"pinfeed/internal/raster"
)

// shape is dots that touch each other and no others, with their place on the page.
type shape struct {
	glyph
	at image.Point
}

// shapesIn returns the shapes of a digit's height that lie wholly in the box of a word.
// Bold type has none, as its weight must stay.
func shapesIn(dots *raster.Bitmap, box image.Rectangle, leastRows int) (shapes []shape) {
	const slack = 2 // dots by which a glyph may pass its box
	area := box.Inset(-slack).Intersect(dots.Bounds())
	if area.Dy() > 3*mostRows { // Its type is larger, and the search would be long.
		return nil
	}
	unseen := raster.NewBitmap(area.Dx(), area.Dy())
	unseen.Paste(dots, area, image.Point{}.Sub(area.Min), unseen.Bounds())
	if isBold(unseen) {
		return nil
	}
	var piece []image.Point
	for y := range unseen.Height {
		for x := range raster.Inked(unseen.Row(y)) {
			if !unseen.At(x, y) { // It has gone with a piece since the loop began.
				continue
			}
			var bounds image.Rectangle
			piece, bounds = takePiece(piece[:0], unseen, image.Pt(x, y))
			if bounds.Dy() < leastRows || bounds.Dy() > mostRows || bounds.Dx() > mostColumns || !bounds.Inset(-1).In(unseen.Bounds()) {
				continue
			}
			s := shape{glyph{size: bounds.Size()}, bounds.Min.Add(area.Min)}
			for _, dot := range piece {
				s.set(dot.Sub(bounds.Min))
			}
			shapes = append(shapes, s)
		}
	}
	return shapes
}

// replace puts another glyph in the shape's place on the page.
func (s *shape) replace(dots *raster.Bitmap, with glyph) {
	for y, row := range with.rows {
		for changed := row ^ s.rows[y]; changed != 0; changed &= changed - 1 {
			if x := bits.TrailingZeros32(changed); row>>x&1 != 0 {
				dots.Set(s.at.X+x, s.at.Y+y)
			} else {
				dots.Clear(s.at.X+x, s.at.Y+y)
			}
		}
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

// takePiece clears the dots that are joined to one, and returns them in piece's memory.
func takePiece(piece []image.Point, dots *raster.Bitmap, first image.Point) (_ []image.Point, bounds image.Rectangle) {
	dots.Clear(first.X, first.Y)
	piece = append(piece, first)
	for i := 0; i < len(piece); i++ {
		dot := piece[i]
		bounds = bounds.Union(image.Rect(dot.X, dot.Y, dot.X+1, dot.Y+1))
		for y := dot.Y - 1; y <= dot.Y+1; y++ {
			for x := dot.X - 1; x <= dot.X+1; x++ {
				if dots.At(x, y) {
					dots.Clear(x, y)
					piece = append(piece, image.Pt(x, y))
				}
			}
		}
	}
	return piece, bounds
}
