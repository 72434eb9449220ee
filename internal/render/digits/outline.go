package digits

import (
	"math/bits"
	"slices"
)

// side is what the left or the right of a digit looks like.
type side uint8

const (
	plain     side = iota // as both of a 0
	waisted               // as both of an 8
	openAbove             // as the right of a 6
	openBelow             // as the left of a 9
	openTwice             // as the left of a 3
)

// outline is the two sides of a glyph.
type outline struct{ left, right side }

// outlines names the digits that have gaps to lose. A gap that the rasteriser has closed
// leaves a waist, so that a 6 does not then pass for an 8, nor a 5 for a 6.
var outlines = map[outline]rune{
	{plain, plain}: '0', {openAbove, openBelow}: '2', {openTwice, waisted}: '3', {openBelow, openAbove}: '5',
	{plain, openAbove}: '6', {waisted, waisted}: '8', {openBelow, plain}: '9',
}

func (g *glyph) outline() outline {
	var left, right [mostRows]int
	for y, row := range g.rows[:g.size.Y] {
		left[y], right[y] = bits.TrailingZeros32(row), g.size.X-bits.Len32(row)
	}
	return outline{sideOf(left[:g.size.Y], g.size.X), sideOf(right[:g.size.Y], g.size.X)}
}

// sideOf takes how far in from the side the ink of each row begins.
func sideOf(depths []int, width int) side {
	var above, below, dented bool
	for y := 1; y < len(depths)-1; y++ {
		dent := depths[y] - max(slices.Min(depths[:y]), slices.Min(depths[y+1:]))
		dented = dented || dent > 0
		if open := dent >= 2 && 2*depths[y] >= width; open {
			above, below = above || 8*y < 3*len(depths), below || 5*y > 3*len(depths)
		}
	}
	switch {
	case above && below:
		return openTwice
	case above:
		return openAbove
	case below:
		return openBelow
	case dented:
		return waisted
	}
	return plain
}

// digit returns the digit that a glyph looks like, if it has a design.
func (g *glyph) digit() (digit rune, found bool) {
	if g.isSeven() {
		return '7', true
	}
	switch digit, found = outlines[g.outline()]; {
	case !found || digit == '2':
		return digit, found
	case digit == '9':
		return digit, g.hasRoundEnds()
	}
	return digit, g.hasRoundEnds() && g.hasBelly()
}

// isSeven reports whether a glyph is a bar across the top, with one thin stroke in its lower half.
func (g *glyph) isSeven() bool {
	return bits.OnesCount32(g.rows[0]|g.rows[1]) >= g.size.X-1 && !slices.ContainsFunc(g.rows[g.size.Y/2:g.size.Y], func(row uint32) bool {
		return row>>bits.TrailingZeros32(row) > 0b11 || bits.Len32(row) == g.size.X
	})
}

// hasRoundEnds tells the curves of a 3 or an 8 from the peak of a 4 and the spikes of $, # and %.
func (g *glyph) hasRoundEnds() bool {
	bottom := g.rows[g.size.Y-1]
	curve := bottom >> bits.TrailingZeros32(bottom)
	return curve > 1 && curve&(curve+1) == 0 && bits.Len32(bottom) < g.size.X && 2*bits.TrailingZeros32(g.rows[1]) < g.size.X
}

// hasBelly reports whether the lower half is full on the right, where a 2 is hollow.
func (g *glyph) hasBelly() bool {
	from := 3 * g.size.Y / 5
	return !slices.ContainsFunc(g.rows[from:from+2], func(row uint32) bool { return bits.Len32(row) < g.size.X-1 })
}
