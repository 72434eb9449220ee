package barcode

import (
	"math"
	"slices"
)

// elements is the widths in modules of a symbol's bars and spaces by turns, from its first bar to its last.
type elements []int

// reading is a linear symbol whose elements keep the rules of a symbology.
type reading struct {
	elements elements
	// ratio is that of wide to narrow, in a symbology of two widths. Its elements are then 1 and 2.
	ratio float64
	quiet float64 // the least quiet zone, in modules
}

// modular is a symbology whose elements are whole numbers of modules.
type modular struct {
	// modules gives the width of a symbol with so many elements, or 0 if there is none.
	modules func(count int) int
	endBar  int // the width of the first bar and of the last
	valid   func(elements) bool
	quiet   float64
}

var modularSymbologies = []modular{
	{characters(6, 11, 7, 13, 3), 2, isCode128, 10},
	{characters(6, 9, 7, 10, 4), 1, isCode93, 10},
	{exactly(59, 95), 1, isEAN, 7},
	{exactly(43, 67), 1, isEAN, 7},
	{exactly(33, 51), 1, isUPCE, 7},
}

var twoWidthSymbologies = []struct {
	// gapEvery is the length of a character with the gap after it, which may have any width; 0 if there are no gaps.
	gapEvery int
	valid    func(elements) bool
}{{10, isCode39}, {0, isInterleaved}, {8, isCodabar}}

func characters(elements, modules, stopElements, stopModules, fewest int) func(int) int {
	return func(count int) int {
		if count -= stopElements; count < fewest*elements || count%elements != 0 {
			return 0
		}
		return count/elements*modules + stopModules
	}
}

func exactly(elements, modules int) func(int) int {
	return func(count int) int {
		if count != elements {
			return 0
		}
		return modules
	}
}

func (e elements) sum() (sum int) {
	for _, width := range e {
		sum += width
	}
	return sum
}

// each reports whether the elements are whole characters of a length, and all of them valid.
func (e elements) each(length int, valid func(elements) bool) bool {
	for character := range slices.Chunk(e, length) {
		if len(character) != length || !valid(character) {
			return false
		}
	}
	return true
}

func (e elements) startsWith(start ...int) bool { return slices.Equal(e[:len(start)], start) }

func (e elements) endsWith(end ...int) bool { return slices.Equal(e[len(e)-len(end):], end) }

func (e elements) eitherWay(valid func(elements) bool) bool {
	backwards := slices.Clone(e)
	slices.Reverse(backwards)
	return valid(e) || valid(backwards)
}

func isCode128(e elements) bool {
	return e.startsWith(2, 1, 1) && e.endsWith(2, 3, 3, 1, 1, 1, 2) &&
		e[:len(e)-1].each(6, func(c elements) bool { return c.sum() == 11 && (c[0]+c[2]+c[4])%2 == 0 })
}

func isCode93(e elements) bool {
	return e.startsWith(1, 1, 1, 1, 4, 1) && e.endsWith(1, 1, 1, 1, 4, 1, 1) &&
		e[:len(e)-1].each(6, func(c elements) bool { return c.sum() == 9 })
}

func isDigit(c elements) bool { return c.sum() == 7 }

// evenDigits counts the digits of even parity on a symbol's left. One misplaced edge changes that count.
func (e elements) evenDigits() (count int) {
	for digit := range slices.Chunk(e, 4) {
		count += 1 - (digit[1]+digit[3])%2
	}
	return count
}

// isEAN takes in EAN-13, UPC-A and EAN-8.
func isEAN(e elements) bool {
	half := (len(e) - 5) / 2
	return e.startsWith(1, 1, 1) && e[half:].startsWith(1, 1, 1, 1, 1) && e.endsWith(1, 1, 1) && e[3:half].each(4, isDigit) &&
		(e[3:half].evenDigits() == 0 || len(e) == 59 && e[3:half].evenDigits() == 3) &&
		e[half+5:len(e)-3].each(4, func(c elements) bool { return isDigit(c) && (c[0]+c[2])%2 == 0 })
}

func isUPCE(e elements) bool {
	return e.startsWith(1, 1, 1) && e.endsWith(1, 1, 1, 1, 1, 1) && e[3:len(e)-6].each(4, isDigit) && e[3:len(e)-6].evenDigits() == 3
}

func isCode39(e elements) bool {
	asterisk := elements{1, 2, 1, 1, 2, 1, 2, 1, 1}
	return len(e) >= 29 && e.startsWith(asterisk...) && e.endsWith(asterisk...) &&
		slices.Concat(e, elements{1}).each(10, func(c elements) bool { return c.sum() == 13 })
}

// isInterleaved is for Interleaved 2 of 5.
func isInterleaved(e elements) bool {
	return len(e) >= 27 && e.startsWith(1, 1, 1, 1) && e.endsWith(2, 1, 1) &&
		e[4:len(e)-3].each(10, func(c elements) bool { return c.sum() == 14 && c[0]+c[2]+c[4]+c[6]+c[8] == 7 })
}

func isCodabar(e elements) bool {
	isEnd := func(c elements) bool { return c.sum() == 10 && c[1]+c[3]+c[5] == 5 }
	return len(e) >= 31 && isEnd(e[:7]) && isEnd(e[len(e)-7:]) &&
		e[8:len(e)-7].each(8, func(c elements) bool {
			bars, spaces := c[0]+c[2]+c[4]+c[6], c[1]+c[3]+c[5]
			return bars == 5 && spaces == 4 || bars == 7 && spaces == 3
		})
}

// read finds the symbology of the bars between some edges, of which the first and the last are the symbol's own.
func read(edges []float64) (reading, bool) {
	for _, s := range modularSymbologies {
		if e := s.measure(edges); e != nil && e.eitherWay(s.valid) {
			return reading{elements: e, quiet: s.quiet}, true
		}
	}
	for _, s := range twoWidthSymbologies {
		if e, ratio := measureTwoWidths(edges, s.gapEvery); e != nil && e.eitherWay(s.valid) {
			return reading{elements: e, ratio: ratio, quiet: 10}, true
		}
	}
	return reading{}, false
}

// measure fits the edges to a grid. Left and right edges each have their own,
// so it does not matter if all the bars are too wide or too narrow.
func (s modular) measure(edges []float64) elements {
	const mostError = 0.42 // of a module
	last, total := len(edges)-1, s.modules(len(edges)-1)
	if total == 0 {
		return nil
	}
	module := (edges[last-1] - edges[0] + edges[last] - edges[1]) / 2 / float64(total-s.endBar)
	var phases [2]complex128
	for i, edge := range edges {
		sin, cos := math.Sincos(2 * math.Pi * (edge - edges[0]) / module)
		phases[i%2] += complex(cos, sin)
	}
	e, previous := make(elements, 0, last), 0.0
	for i, edge := range edges {
		at := (edge-edges[0])/module - math.Atan2(imag(phases[i%2]), real(phases[i%2]))/(2*math.Pi)
		whole := math.Round(at)
		if math.Abs(at-whole) > mostError || i > 0 && (whole-previous < 1 || whole-previous > 4) {
			return nil
		}
		if i > 0 {
			e = append(e, int(whole-previous))
		}
		previous = whole
	}
	return e
}

// measureTwoWidths sorts bars, and then spaces, into narrow and wide. It wants a clear step between the two.
func measureTwoWidths(edges []float64, gapEvery int) (e elements, ratio float64) {
	const leastStep, leastRatio, mostRatio = 0.4, 1.7, 3.6 // The step is a share of that between their means.
	e = slices.Repeat(elements{1}, len(edges)-1)
	var means [2]float64 // narrow and wide, each of a bar and a space together
	for colour := range 2 {
		var members []int
		var widths []float64
		for i := colour; i < len(e); i += 2 {
			if gapEvery == 0 || (i+1)%gapEvery != 0 {
				members, widths = append(members, i), append(widths, edges[i+1]-edges[i])
			}
		}
		sorted := slices.Sorted(slices.Values(widths))
		split, _ := slices.BinarySearch(sorted, (sorted[0]+sorted[len(sorted)-1])/2)
		if split == 0 || sorted[split]-sorted[split-1] < leastStep*(mean(sorted[split:])-mean(sorted[:split])) {
			return nil, 0
		}
		for i, width := range widths {
			if width >= sorted[split] {
				e[members[i]] = 2
			}
		}
		means[0], means[1] = means[0]+mean(sorted[:split]), means[1]+mean(sorted[split:])
	}
	if ratio = means[1] / means[0]; ratio < leastRatio || ratio > mostRatio {
		return nil, 0
	}
	return e, min(max(ratio, 2), 3)
}

func mean(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}
