package halftone

import (
	"image"
	"math/bits"

	"pinfeed/internal/page"
)

// Tones run from 0 for paper to 255 for solid ink.
const (
	paperTone = 6   // up to here is paper: JPEG noise must not sprinkle dots
	solidTone = 250 // from here is solid
	darkTone  = 112 // a shape this dark gets a sharp outline; a lighter one is a tint

	starkContrast = 192 // between neighbours, leaves no room for a blur
	edgeContrast  = 96  // between neighbours, marks the edge of a shape
	lineContrast  = 36  // against both sides, marks a thin line
	ruleContrast  = 14  // the same for a straight and even one
)

// dottedPitch is the distance between the dots of a very pale rule.
const dottedPitch = 3

// reach is how many pixels to each side tell a line from its ground.
const reach = 3

// halftoner screens tints and photographs, but decides the edges of dark shapes
// and thin lines by a threshold. That keeps text, rules and bar codes sharp.
// Its x counts from the left of the window's margin.
type halftoner struct {
	window
	survey survey
	screen func() *screen
	sight  image.Point // how far from a pixel a blurred edge is followed
	dots   []byte

	y          int
	near       [2*reach + 1][]byte // the tones of the rows around y
	thresholds *[tile]byte         // the screen's for row y
}

func newHalftoner(source page.Image, device Device, screen func() *screen) *halftoner {
	sight := image.Pt(max(reach, widestBlur.In(device.Resolution.X)), max(reach, widestBlur.In(device.Resolution.Y)))
	h := &halftoner{window: newWindow(source.NextRow, source.Width, source.Height, sight), screen: screen, sight: sight, y: -1}
	h.survey.window, h.dots = &h.window, make([]byte, (source.Width+7)/8)
	return h
}

func (h *halftoner) nextRow() ([]byte, error) {
	h.y++
	if err := h.moveTo(h.y); err != nil {
		return nil, err
	}
	if r := h.row(h.y); len(r.grey) == 0 {
		return r.dots[:len(h.dots)], nil
	}
	h.decideGreys()
	return h.dots, nil
}

func (h *halftoner) decideGreys() {
	h.unpackAround(h.y)
	for i := range h.near {
		h.near[i] = h.row(h.y + i - reach).tones
	}
	h.thresholds = &h.screen().thresholds[h.y%tile]
	r := h.row(h.y)
	copy(h.dots, r.dots)
	for _, start := range r.grey {
		for x := start; x < start+block; x += 8 {
			if tones := load(r.tones[h.margin.X+x:]); tones.greys()&^ones != 0 {
				h.dots[x/8] = h.decide(h.margin.X+x, tones).dots()
			}
		}
	}
}

// decide chooses the dots among the eight tones from x.
func (h *halftoner) decide(x int, tones word) lanes {
	ink := tones.atLeast(solidTone * ones)
	grey := tones.atLeast((paperTone+1)*ones) &^ ink
	if grey == 0 {
		return ink
	}
	screened := tones.atLeast(load(h.thresholds[(x-h.margin.X)&(tile-1):]) + ones)
	flat, cleared := h.tint(x, tones, grey)
	ink |= screened & flat
	if grey &^= flat | cleared; grey == 0 {
		return ink
	}
	terrain := h.survey.terrainAt(x, h.y)
	if terrain == smooth {
		return screened
	}
	dark, light := h.starkEdges(x, tones)
	ink |= dark & grey
	for grey &^= dark | light; grey != 0; grey &= grey - 1 {
		lane := grey & -grey
		if h.inked(x+bits.TrailingZeros64(uint64(grey))/8, terrain, screened&lane != 0) {
			ink |= lane
		}
	}
	return ink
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

// inked decides a pixel that is neither paper nor solid, given what the screen makes of it.
func (h *halftoner) inked(x int, terrain terrain, screened bool) bool {
	tone, ring := h.near[reach][x], h.ring(x, 1)
	switch contrast := ring.contrast(); {
	case contrast == 0:
		// In a flat colour an edge counts from further off. That fills bold grey
		// strokes, and keeps a tint's dots from touching the text on it.
		ring = h.ring(x, 2)
	case contrast >= starkContrast:
		return ring.inDarkHalf(tone) || tone >= lineContrast && h.onRidge(x)
	case terrain == blurred:
		if edge, found := h.blurredEdge(x); found {
			return edge.inDarkHalf(tone)
		}
	}
	contrast := ring.contrast()
	switch {
	case contrast < ruleContrast:
		return screened
	case contrast >= lineContrast && h.onRidge(x):
		return true
	case contrast >= edgeContrast && ring.darkest >= darkTone:
		return ring.inDarkHalf(tone)
	}
	across, down := h.profiles(x)
	if contrast >= lineContrast && (across.isFlank() || down.isFlank()) {
		return false
	}
	// The screen could miss a pale rule altogether, so its crest is drawn, dotted if very pale.
	if crest, found := findRule(across, &down); found {
		return crest && (tone >= lineContrast || (x-h.margin.X+h.y)%dottedPitch == 0)
	}
	return screened
}

// ring gives the range of a pixel and of eight at a distance around it.
func (h *halftoner) ring(x, distance int) toneRange {
	above, level, below := h.near[reach-distance], h.near[reach], h.near[reach+distance]
	left, right := x-distance, x+distance
	a, b, c := uint(above[left]), uint(above[x]), uint(above[right])
	d, e, f := uint(level[left]), uint(level[x]), uint(level[right])
	g, i, j := uint(below[left]), uint(below[x]), uint(below[right])
	return toneRange{byte(min(a, b, c, d, e, f, g, i, j)), byte(max(a, b, c, d, e, f, g, i, j))}
}

func (h *halftoner) onRidge(x int) bool {
	level, n := h.near[reach][x-2:][:5], &h.near
	return isRidge(level[0], level[1], level[2], level[3], level[4]) ||
		isRidge(n[reach-2][x], n[reach-1][x], level[2], n[reach+1][x], n[reach+2][x])
}

func (h *halftoner) profiles(x int) (across *profile, down profile) {
	for i := range down {
		down[i] = h.near[i][x]
	}
	return (*profile)(h.near[reach][x-reach:]), down
}
