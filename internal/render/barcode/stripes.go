package barcode

import (
	"bytes"
	"encoding/binary"
	"image"
	"math/bits"
	"slices"

	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

// What may be a linear symbol: so many straight bars side by side.
const (
	fewestBars  = 8
	shortestBar = 3.7 * ppd.Millimetre // taller than body type
	stickLength = 2.5 * ppd.Millimetre // of the line along a bar that tells it from type
	widestRun   = 3.4 * ppd.Millimetre // of a bar or a space
	stickDots   = 5                    // how many are looked at
)

// stripes is a part of the dots that looks like a linear symbol.
type stripes struct {
	view  view
	stick image.Rectangle // the band in which they were found
	box   image.Rectangle // about all that they cover
}

// tracer follows stripes from dots that may lie in a bar.
type tracer struct {
	view
	stick, widest int
	seen          []image.Rectangle
	found         []stripes
}

func newTracer(v view) *tracer {
	return &tracer{view: v, stick: v.y.dots(stickLength), widest: v.x.dots(widestRun)}
}

// wordAt returns 64 dots from byte i of a row, with paper past its end.
func wordAt(row []byte, i int) uint64 {
	if i+8 <= len(row) {
		return binary.BigEndian.Uint64(row[i:])
	}
	var last [8]byte
	copy(last[:], row[i:])
	return binary.BigEndian.Uint64(last[:])
}

// eachDot calls visit with the x of each dot in a word from byte i.
func eachDot(word uint64, i int, visit func(x int)) {
	for word != 0 {
		bit := bits.LeadingZeros64(word)
		word &^= 1 << 63 >> bit
		visit(8*i + bit)
	}
}

// findUprightStripes starts from the straight left edges that some rows have in common.
func findUprightStripes(v view) []stripes {
	t := newTracer(v)
	for y := 0; y+t.stick < v.dots.Height; y += (t.stick + 1) / 2 {
		top, middle, bottom := v.dots.Row(y), v.dots.Row(y+t.stick/2), v.dots.Row(y+t.stick)
		if raster.Blank(top) || raster.Blank(middle) || raster.Blank(bottom) {
			continue
		}
		next := 0
		for i := 0; i < len(top); i += 8 {
			a, b, c := wordAt(top, i), wordAt(middle, i), wordAt(bottom, i)
			eachDot(a&b&c&^((a|b|c)>>1|1<<63), i, func(x int) {
				if x >= next {
					next = t.trace(x, y)
				}
			})
		}
	}
	return t.found
}

// findTurnedStripes starts from the solid bytes of some rows.
func findTurnedStripes(v view) []stripes {
	t := newTracer(v)
	for y := 0; y < v.dots.Height; y += v.x.dots(0.8*ppd.Millimetre) | 1 {
		row := v.dots.Row(y)
		for i := 0; i < len(row); i += max(1, t.stick/16) {
			skipped := bytes.IndexByte(row[i:], 0xFF)
			if skipped < 0 {
				break
			}
			if i += skipped; alternates(v.dots, i, y, t.widest) {
				t.trace(y, 8*i+4-t.stick/2)
			}
		}
	}
	return t.found
}

// alternates reports whether paper and then ink follow closely below or above a solid byte.
// It spares the tracer most of the rules of a table, and solid ink.
func alternates(dots *raster.Bitmap, i, y, widest int) bool {
	for _, step := range [...]int{1, -1} {
		wanted := byte(0)
		for at, left := y+step, widest; left > 0 && at >= 0 && at < dots.Height; at, left = at+step, left-1 {
			if dots.Row(at)[i] != wanted {
				continue
			}
			if wanted != 0 {
				return true
			}
			wanted, left = 0xFF, widest+1
		}
	}
	return false
}

// shade is what lies under a stick.
type shade uint8

const (
	blank shade = iota
	ink
	mixed
)

func (t *tracer) shadeAt(x, y int) shade {
	inked := 0
	for i := range stickDots {
		if t.at(x, y+i*t.stick/(stickDots-1)) {
			inked++
		}
	}
	return [stickDots + 1]shade{blank, blank, mixed, mixed, ink, ink}[inked]
}

// trace follows stripes both ways from a stick that hangs from x, y. It returns the x after them.
func (t *tracer) trace(x, y int) int {
	if t.shadeAt(x, y) != ink {
		return x + 1
	}
	middle := image.Pt(x, y+t.stick/2)
	if i := slices.IndexFunc(t.seen, middle.In); i >= 0 {
		return t.seen[i].Max.X
	}
	left, before := t.follow(x, y, -1)
	right, after := t.follow(x, y, 1)
	if before+1+after < fewestBars {
		return right + 1
	}
	s := stripes{view: t.view, stick: image.Rect(left, y, right+1, y+t.stick+1)}
	shades := make([]shade, s.stick.Dx())
	for i := range shades {
		shades[i] = t.shadeAt(left+i, y)
	}
	s.box = image.Rect(left, t.end(shades, left, middle.Y, -1), right+1, t.end(shades, left, middle.Y, 1)+1)
	if s.box.Dy() < t.y.dots(shortestBar) {
		return right + 1
	}
	// The band lies in the middle of the bars, clear of any digits under them.
	s.stick = s.stick.Add(image.Pt(0, (s.box.Min.Y+s.box.Max.Y-t.stick-1)/2-y))
	if t.seen = append(t.seen, s.box); t.mayBeSymbol(shades) {
		t.found = append(t.found, s)
	}
	return right + 1
}

// follow returns the last x of the last bar one way, and how many bars it came to.
// It bears a few mixed sticks, which a noisy picture has, but type has too many.
func (t *tracer) follow(x, y, step int) (last, bars int) {
	const mixedCost, mostCredit = 2, 12
	last = x
	previous, run, credit := ink, 0, mostCredit/3
	for ; run <= t.widest && credit >= 0; run++ {
		x += step
		now := t.shadeAt(x, y)
		if now == mixed {
			credit -= mixedCost
			continue
		}
		if now != previous {
			previous, run, credit = now, 0, min(credit+1, mostCredit)
			if now == ink {
				bars++
			}
		}
		if now == ink {
			last = x
		}
	}
	return last, bars
}

// end returns about the last row, one way from y, that has the same stripes.
func (t *tracer) end(shades []shade, left, y, step int) int {
	for step *= max(1, t.stick/8); ; y += step {
		var count, wrong [mixed + 1]int
		for i, s := range shades {
			if count[s]++; t.at(left+i, y+step) != (s == ink) {
				wrong[s]++
			}
		}
		if 4*wrong[ink] > count[ink] || 3*wrong[blank] > count[blank] {
			return y
		}
	}
}

// mayBeSymbol rules out what needs no closer look: thin rules with paper between
// them, hatching, and bars so wide that they scan as they are.
func (t *tracer) mayBeSymbol(shades []shade) bool {
	var runs, periods []int
	inked, previous := 0, mixed
	for _, s := range shades {
		if s != previous && s != mixed {
			runs, previous = append(runs, 0), s
		}
		if runs[len(runs)-1]++; previous == ink {
			inked++
		}
	}
	for i := 1; i < len(runs); i++ {
		periods = append(periods, runs[i-1]+runs[i])
	}
	slices.Sort(runs)
	slices.Sort(periods)
	short, long := periods[len(periods)/10], periods[len(periods)*9/10]
	even := short >= 3 && long-short <= 1
	return 4*inked > len(shades) && !even && runs[len(runs)/6] < max(5, t.x.dots(0.6*ppd.Millimetre))
}
