package barcode

import (
	"image"
	"math"
	"slices"

	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

// The sizes of the solid square in a finder pattern that are looked for. Larger symbols scan as they are.
const (
	smallestCore = 0.7 * ppd.Millimetre
	largestCore  = 4.5 * ppd.Millimetre
)

// mostFinders bounds the work on a page that is covered with such squares.
const mostFinders = 1500

// crossing is the six edges that a line through the middle of a finder pattern meets.
type crossing [6]int

// cross walks both ways from 0, which must be ink. No run may be longer than limit. Where modules are drawn
// one by one, rounding leaves seams between some of them, so a gap of one in the core may have to be passed over.
func cross(inked func(offset int) bool, limit int) (c crossing, found bool) {
	for _, seams := range [...][2]int{{0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 0}, {0, 2}} {
		before, whole := walk(inked, -1, limit, seams[0])
		if !whole && seams == [2]int{} {
			break
		}
		after, both := walk(inked, 1, limit, seams[1])
		if c = (crossing{1 - before[2], 1 - before[1], 1 - before[0], after[0], after[1], after[2]}); whole && both && c.isFinder() {
			return c, true
		}
		if seams == [2]int{} && before[1]-before[0] != 1 && after[1]-after[0] != 1 {
			break
		}
	}
	return c, false
}

// walk returns how far off the core ends, and the two rings.
func walk(inked func(offset int) bool, step, limit, seams int) (ends [3]int, whole bool) {
	at := 0
	for ring := range ends {
		start := at
		for ; at-start <= limit; at++ {
			if inked(at*step) == (ring != 1) {
				continue
			}
			if seams == 0 || !inked((at+1)*step) {
				break
			}
			seams--
		}
		if at == start || at-start > limit || seams > 0 {
			return ends, false
		}
		ends[ring] = at
	}
	return ends, true
}

func (c crossing) isFinder() bool {
	// A small picture that was enlarged smoothly has half a module more of its outer ring on one side.
	module := c.module()
	for i, want := range [...]struct{ modules, slack float64 }{{1, 0.8}, {1, 0.4}, {3, 0.4}, {1, 0.4}, {1, 0.8}} {
		if math.Abs(float64(c[i+1]-c[i])-want.modules*module) > want.slack*module+0.9 {
			return false
		}
	}
	return true
}

// module goes from left edge to left edge and from right to right, which bold ink does not change.
func (c crossing) module() float64 { return float64(c[3]-c[1]+c[4]-c[2]) / 8 }

func (c crossing) middle() float64 { return float64(c[1]+c[2]+c[3]+c[4]) / 4 }

func (c crossing) moved(by int) crossing {
	for i := range c {
		c[i] += by
	}
	return c
}

// finder is one of the three nested squares in the corners of a QR code.
type finder struct{ x, y crossing }

func (f finder) core() image.Rectangle { return image.Rect(f.x[2], f.y[2], f.x[3], f.y[3]) }

func (f finder) along(w way) crossing { return [...]crossing{across: f.x, down: f.y}[w] }

// finderAt looks for a finder pattern whose core has x, y in it. Three lines vote, so a stray dot does no harm.
func finderAt(inked func(x, y int) bool, x, y int, limit image.Point) (f finder, found bool) {
	vote := func(x, y, dx, dy int) bool {
		if before := inked(x-dx, y-dy); before == inked(x+dx, y+dy) {
			return before
		}
		return inked(x, y)
	}
	if f.x, found = cross(func(i int) bool { return vote(x+i, y, 0, 1) }, limit.X); !found {
		return f, false
	}
	f.x = f.x.moved(x)
	x = (f.x[2] + f.x[3]) / 2
	f.y, found = cross(func(i int) bool { return vote(x, y+i, 1, 0) }, limit.Y)
	f.y = f.y.moved(y)
	return f, found
}

// findFinders starts from the left edges of small solid squares.
func findFinders(v view) (finders []finder) {
	side, limit := image.Pt(v.x.dots(smallestCore), v.y.dots(smallestCore)), image.Pt(v.x.dots(largestCore), v.y.dots(largestCore))
	open := 0 // the finders before this one lie wholly above
	for y := 0; y+side.Y <= v.dots.Height && len(finders) < mostFinders; y += max(1, side.Y/2) {
		top, middle, bottom := v.dots.Row(y), v.dots.Row(y+side.Y/2), v.dots.Row(y+side.Y-1)
		if raster.Blank(top) || raster.Blank(bottom) {
			continue
		}
		for open < len(finders) && finders[open].y[3] <= y {
			open++
		}
		// Words overlap, so that each square and the dot before it are whole in one of them.
		const stride = 5
		for i := 0; i < len(top); i += stride {
			solid := wordAt(top, i) & wordAt(middle, i) & wordAt(bottom, i)
			starts := solid &^ (solid >> 1)
			starts &= ^(^uint64(0) >> (8*stride + 1)) // The rest are the next word's,
			if i > 0 {
				starts &^= 1 << 63 // and the first was the last one's.
			}
			for shift := 1; shift < side.X && starts != 0; shift++ {
				starts &= solid << shift
			}
			eachDot(starts, i, func(x int) {
				at := image.Pt(x+side.X/2, y+side.Y/2)
				if slices.ContainsFunc(finders[open:], func(f finder) bool { return at.In(f.core()) }) {
					return
				}
				if f, found := finderAt(v.dots.At, at.X, at.Y, limit); found && isSquare(v, f.x.module(), f.y.module(), 1.8) {
					finders = append(finders, f)
				}
			})
		}
	}
	return finders
}

// isSquare reports whether the sides of so many dots are equal on paper, within a factor.
func isSquare(v view, width, height, factor float64) bool {
	aspect := width * float64(v.y.dpi) / (height * float64(v.x.dpi))
	return aspect <= factor && aspect >= 1/factor
}

// triple is the finder patterns of one QR code, which may be turned by any right angle.
type triple struct{ corner, beside, under finder }

func findTriples(v view) (triples []triple) {
	finders := findFinders(v)
	for _, corner := range finders {
		for _, toward := range [...]image.Point{{1, 1}, {-1, 1}, {1, -1}, {-1, -1}} {
			beside, width := corner.nearest(finders, across, toward.X)
			under, height := corner.nearest(finders, down, toward.Y)
			if width > 0 && height > 0 && isSquare(v, width, height, 1.5) &&
				corner.hasTiming(v, across, beside, toward.Y) && corner.hasTiming(v, down, under, toward.X) {
				triples = append(triples, triple{corner, beside, under})
			}
		}
	}
	return triples
}

// nearest returns the next finder in line one way, and how far off it is; 0 if there is none.
func (f finder) nearest(finders []finder, w way, step int) (next finder, distance float64) {
	for _, other := range finders {
		far := float64(step) * (other.along(w).middle() - f.along(w).middle())
		inLine := math.Abs(other.along(1-w).middle()-f.along(1-w).middle()) < f.along(1-w).module()/2+0.5
		if inLine && far > 11*f.along(w).module() && (distance == 0 || far < distance) {
			next, distance = other, far
		}
	}
	return next, distance
}

// hasTiming reports whether ink and paper take turns between the inner sides of two finders,
// as they do not between two symbols.
func (f finder) hasTiming(v view, w way, other finder, side int) bool {
	ring := f.along(1 - w)
	line := (ring[4] + ring[5] - 1) / 2
	if side < 0 {
		line = (ring[0] + ring[1] - 1) / 2
	}
	from, to := min(f.along(w)[5], other.along(w)[5]), max(f.along(w)[0], other.along(w)[0])
	v.way = w
	turns := 0
	for at := from; at < to; at++ {
		if v.at(at, line) != v.at(at+1, line) {
			turns++
		}
	}
	return turns >= 3 && float64(turns) >= 0.5*float64(to-from)/f.along(w).module()
}
