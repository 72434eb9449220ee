package halftone

import "bytes"

// isFlat reports whether the block from x lies well inside an even tint.
func (h *halftoner) isFlat(x int) bool {
	around := func(row int) []byte { return h.near[reach+row][x-2 : x+block+2] }
	level := around(0)
	return load(level) == load(level[1:]) && bytes.Equal(level[1:], level[:len(level)-1]) &&
		bytes.Equal(level, around(-2)) && bytes.Equal(level, around(2)) && bytes.Equal(level, around(-1)) && bytes.Equal(level, around(1))
}

// tint settles at once what inked would find of an even tint: the pixels that lie well
// inside it, and those that stay clear because they lie beside dark ink printed on it.
// A tone that has all the bits of another is at least as dark.
func (h *halftoner) tint(x int, tones word, among lanes) (flat, cleared lanes) {
	around := func(row int) *[12]byte { return (*[12]byte)(h.near[reach+row][x-2:]) }
	level := around(0)
	a, b, c, d := load(level[0:]), load(level[1:]), load(level[3:]), load(level[4:])
	common, some := a&b&c&d&tones, a|b|c|d
	if among &= (common ^ tones).zeros(); among == 0 {
		return 0, 0
	}
	above, below := around(-1), around(1)
	a, b, c = load(above[1:]), load(above[2:]), load(above[3:])
	common, some = common&a&b&c, some|a|b|c
	a, b, c = load(below[1:]), load(below[2:]), load(below[3:])
	common, some = common&a&b&c, some|a|b|c
	above, below = around(-2), around(2)
	a, b, c = load(above[0:]), load(above[2:]), load(above[4:])
	common, some = common&a&b&c, some|a|b|c
	a, b, c = load(below[0:]), load(below[2:]), load(below[4:])
	common, some = common&a&b&c, some|a|b|c
	among &= (common ^ tones).zeros()
	return among & (some ^ tones).zeros(), among & lanes(some&^tones)
}

// starkEdges settles at once what inked would find of most pixels on the edges of black shapes.
// It works in halved tones, and leaves out those for which that or a thin line may matter.
func (h *halftoner) starkEdges(x int, tones word) (dark, light lanes) {
	lightest, darkest := tones.halved(), tones.halved()
	for _, row := range h.near[reach-1 : reach+2] {
		around := (*[10]byte)(row[x-1:])
		a, b, c := load(around[0:]).halved(), load(around[1:]).halved(), load(around[2:]).halved()
		excess := a.excess(b)
		low, high := a-excess, b+excess
		excess = c.excess(lightest)
		lightest, darkest = c-excess, darkest+c.excess(darkest)
		lightest, darkest = lightest-lightest.excess(low), darkest+high.excess(darkest)
	}
	stark := (darkest - lightest).atLeast((starkContrast/2 + 1) * ones)
	both, twice := lightest+darkest, tones&^ones
	left, right := load(h.near[reach][x-1:]), load(h.near[reach][x+1:])
	above, below := load(h.near[reach-1][x:]), load(h.near[reach+1][x:])
	crests := tones.atLeast(right)&^left.atLeast(tones) | tones.atLeast(below)&^above.atLeast(tones)
	return stark &^ (both + ones).atLeast(twice), stark & both.atLeast(twice+ones) &^ crests
}
