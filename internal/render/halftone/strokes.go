package halftone

import (
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
)

// dotSpansTwoRows reports whether one row of dots already prints as thick as two rows of the grid.
func (d Device) dotSpansTwoRows() bool { return d.DotSize >= 2*raster.Span(1, d.Resolution.Y) }

// thinStrokes takes the upper row from solid level strokes that are two rows thick.
// The second row would close the gaps that tell a small 3 from a 9.
func thinStrokes(source page.Rows, width, height int) page.Rows {
	var above, level, next, below, thinned []byte // the rows from y-1 to y+2, and y as it will print
	fetched := 0
	advance := func() error {
		above, level, next, below = level, next, below, above
		if fetched++; fetched > height {
			clear(below)
			return nil
		}
		row, err := source()
		copy(below, row)
		return err
	}
	return func() ([]byte, error) {
		if thinned == nil {
			for _, row := range []*[]byte{&above, &level, &next, &below, &thinned} {
				*row = make([]byte, width)
			}
		}
		for more := true; more; more = fetched < 3 {
			if err := advance(); err != nil {
				return nil, err
			}
		}
		if raster.Blank(level) {
			return level, nil
		}
		copy(thinned, level)
		solid := func(x int) bool { return x >= 0 && x < width && level[x] >= solidTone && next[x] >= solidTone }
		for x, tone := range level {
			if tone >= solidTone && above[x] <= paperTone && below[x] <= paperTone && solid(x) && (solid(x-1) || solid(x+1)) {
				thinned[x] = 0
			}
		}
		return thinned, nil
	}
}
