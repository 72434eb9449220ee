package digits

import "image"

// mostColumns is the width of the widest glyph.
const mostColumns = 24

// glyph is the dots of one character. Bit x of a row is column x.
type glyph struct {
	size image.Point
	rows [mostRows]uint32
}

func (g *glyph) set(dot image.Point) { g.rows[dot.Y] |= 1 << dot.X }

func (g *glyph) row(y int) uint32 {
	if y < 0 || y >= len(g.rows) {
		return 0
	}
	return g.rows[y]
}

// joined returns the glyph with a dot in the upper corner of each diagonal step.
func (g *glyph) joined() glyph {
	joined := *g
	for y, row := range g.rows {
		below := g.row(y + 1)
		alone := row &^ below
		joined.rows[y] |= below & (alone<<1 | alone>>1)
	}
	return joined
}

// liesOn reports whether each dot is within a column and two rows of one of another glyph's.
func (g *glyph) liesOn(other *glyph) bool {
	for y, row := range g.rows {
		near := other.row(y-2) | other.row(y-1) | other.row(y) | other.row(y+1) | other.row(y+2)
		if row&^(near|near<<1|near>>1) != 0 {
			return false
		}
	}
	return true
}
