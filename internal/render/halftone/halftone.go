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
		if start+block <= 8*len(h.dots) && h.isFlat(h.margin.X+start) {
			tones := load(r.tones[h.margin.X+start:])
			left, right := h.screened(0, tones).dots(), h.screened(8, tones).dots()
			*(*[8]byte)(h.dots[start/8:]) = [8]byte{left, right, left, right, left, right, left, right}
			continue
		}
		for x := start; x < start+block; x += 8 {
			if tones := load(r.tones[h.margin.X+x:]); tones.greys()&^ones != 0 {
				h.dots[x/8] = h.decide(h.margin.X+x, tones).dots()
			}
		}
	}
}

// screened takes eight tones from a column of the image.
func (h *halftoner) screened(column int, tones word) lanes {
	return tones.atLeast(load(h.thresholds[column&(tile-1):]) + ones)
}

// decide chooses the dots among the eight tones from x.
func (h *halftoner) decide(x int, tones word) lanes {
	ink := tones.atLeast(solidTone * ones)
	grey := tones.atLeast((paperTone+1)*ones) &^ ink
	if grey == 0 {
		return ink
	}
	screened := h.screened(x-h.margin.X, tones)
	flat, cleared := h.tint(x, tones, grey)
	ink |= screened & flat
	if grey &^= flat | cleared; grey == 0 {
		return ink
	}
	if h.survey.isSmooth(x, h.y) {
		return screened
	}
	dark, light := h.starkEdges(x, tones)
	ink |= dark & grey
	for grey &^= dark | light; grey != 0; grey &= grey - 1 {
		lane := grey & -grey
		if h.inked(x+bits.TrailingZeros64(uint64(grey))/8, screened&lane != 0) {
			ink |= lane
		}
	}
	return ink
}

// inked decides a pixel that is neither paper nor solid, given what the screen makes of it.
func (h *halftoner) inked(x int, screened bool) bool {
	tone, ring := h.near[reach][x], h.ring(x, 1)
	switch contrast := ring.contrast(); {
	case contrast == 0:
		// In a flat colour an edge counts from further off. That fills bold grey
		// strokes, and keeps a tint's dots from touching the text on it.
		ring = h.ring(x, 2)
	case contrast >= starkContrast:
		return ring.inDarkHalf(tone) || tone >= lineContrast && h.onRidge(x)
	default:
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
