package halftone

import "slices"

// cell is the side of the squares that a survey judges at once.
const cell = 8

// survey finds the range of tones in cells, as they are asked for. That spares
// most pixels of a photograph from being looked at one by one.
type survey struct {
	window *window
	cells  [][]surveyed // as many rows of cells as the window has, used in turn
}

type surveyed struct {
	// The rows of cells, from 1, for which the range and the verdict hold.
	ranged, judged int32
	toneRange
	smooth bool
}

type toneRange struct{ lightest, darkest byte }

func (r toneRange) with(o toneRange) toneRange {
	return toneRange{min(r.lightest, o.lightest), max(r.darkest, o.darkest)}
}

func (r toneRange) contrast() byte { return r.darkest - r.lightest }

// isCalm reports whether the tones are too alike for an edge or a line.
func (r toneRange) isCalm() bool {
	return r.contrast() < edgeContrast && !standsOut(r.darkest, r.lightest, ruleContrast)
}

// cellsOf returns a row of cells.
func (s *survey) cellsOf(row int) []surveyed {
	if s.cells == nil {
		s.cells = slices.Collect(slices.Chunk(make([]surveyed, len(s.window.tones)/cell/cell), len(s.window.rows[0].tones)/cell))
	}
	return s.cells[row&(len(s.cells)-1)]
}

// isSmooth reports whether no edge or line can pass a place in the window's tones, so that the screen alone decides.
func (s *survey) isSmooth(x, y int) bool {
	column, row := x/cell, y/cell
	c := &s.cellsOf(row)[column]
	if c.judged != int32(row+1) {
		c.judged, c.smooth = int32(row+1), s.judge(column, row)
	}
	return c.smooth
}

func (s *survey) judge(column, row int) bool {
	own := s.rangeOf(column, row)
	near, across, down := own, own, own
	for i := range 9 {
		if !near.isCalm() {
			return false
		}
		near = near.with(s.rangeOf(column+i%3-1, row+i/3-1))
	}
	for i := 1; i <= s.window.margin.X/cell; i++ {
		across = across.with(s.rangeOf(column-i, row)).with(s.rangeOf(column+i, row))
	}
	for i := 1; i <= s.window.margin.Y/cell; i++ {
		down = down.with(s.rangeOf(column, row-i)).with(s.rangeOf(column, row+i))
	}
	return near.isCalm() && max(across.contrast(), down.contrast()) < blurContrast
}

// rangeOf may be too wide by one tone at each end.
func (s *survey) rangeOf(column, row int) toneRange {
	c := &s.cells[row&(len(s.cells)-1)][column]
	if int(c.ranged) != row+1 {
		s.measure(c, column, row)
	}
	return c.toneRange
}

func (s *survey) measure(c *surveyed, column, row int) {
	lightest, darkest := ^word(highBits), word(0)
	for y := row * cell; y < (row+1)*cell; y++ {
		tones := load(s.window.row(y).tones[column*cell:]).halved()
		lightest -= lightest.excess(tones)
		darkest += tones.excess(darkest)
	}
	for shift := 32; shift >= 8; shift /= 2 {
		lightest -= lightest.excess(lightest >> shift)
		darkest += (darkest >> shift).excess(darkest)
	}
	c.ranged, c.toneRange = int32(row+1), toneRange{2 * byte(lightest), 2*byte(darkest) + 1}
}
