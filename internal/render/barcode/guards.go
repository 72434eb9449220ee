package barcode

import (
	"image"
	"math"
)

// guards is the bars of a retail symbol that run on between its digits.
type guards struct {
	bars     []int // as elements
	from, to int   // rows
}

// takeEnds erases what the old bars leave beyond the rows that they fill, and returns their guards.
func (l *linear) takeEnds(m *room, c *closeUp) (found guards) {
	for _, end := range [...]struct{ y, step int }{{l.top - 1, -1}, {l.bottom, 1}} {
		if g := l.guardsFrom(c, end.y, end.step, m.y.dots(longestGuard)); len(g.bars) > 0 {
			found = g
			for _, i := range g.bars {
				bar := grow(touched(l.element(i), span{float64(g.from), float64(g.to)}), image.Pt(0, 1))
				// In the dots a bar may have been rounded to one side.
				m.paint(grow(bar, image.Pt(1, 0)), func(x, y int) bool {
					tone, _ := c.tone(dot(x), dot(y))
					return m.at(x, y) && !image.Pt(x, y).In(bar) && c.isInk(tone)
				})
			}
		}
		// A row that the bars partly cover has some of their dots. A rule there stays, and so do the tops of digits.
		if _, spaces := l.faults(c, end.y); 5*spaces < len(l.elements) {
			m.paint(image.Rect(m.old.Min.X, end.y, m.old.Max.X, end.y+1), func(x, y int) bool {
				beyond := y + end.step
				return m.at(x, y) && (m.at(x-1, beyond) || m.at(x, beyond) || m.at(x+1, beyond))
			})
		}
	}
	return found
}

// guardsFrom finds the bars that go on from row y just as far as the first and the last do.
func (l *linear) guardsFrom(c *closeUp, y, step, longest int) (g guards) {
	length := func(i int) (rows int) {
		for at := y; rows <= longest && l.inked(c, i, at) && (rows == 0 || !l.inked(c, i-1, at) || !l.inked(c, i+1, at)); at += step {
			rows++
		}
		return rows
	}
	rows := length(0)
	matches := func(i int) bool { return length(i) >= 2 && math.Abs(float64(length(i)-rows)) <= 1 }
	if rows > longest || l.ratio != 0 || !matches(0) || !matches(2) || !matches(len(l.elements)-1) {
		return g
	}
	for i := 0; i < len(l.elements); i += 2 {
		if matches(i) {
			g.bars = append(g.bars, i)
		}
	}
	if g.from, g.to = y, y+rows; step < 0 {
		g.from, g.to = y-rows+1, y+1
	}
	return g
}

// redraw gives a symbol its guards again, unless one of them would now run into a digit.
func (g guards) redraw(m *room, place image.Rectangle, edges []int, trim image.Point) {
	var bars []image.Rectangle
	for _, i := range g.bars {
		bar := image.Rect(place.Min.X+edges[i], g.from, place.Min.X+edges[i+1]-trim.X, g.to)
		for around, n := grow(bar, image.Pt(1, 0)), 0; n < around.Dx()*around.Dy(); n++ {
			if m.at(around.Min.X+n%around.Dx(), around.Min.Y+n/around.Dx()) {
				return
			}
		}
		bars = append(bars, bar.Intersect(m.area))
	}
	for _, bar := range bars {
		m.paint(bar, func(int, int) bool { return true })
	}
}
