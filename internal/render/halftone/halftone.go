package halftone

import (
	"encoding/binary"
	"image"

	"pinfeed/internal/page"
)

// Tones run from 0 for paper to 255 for solid ink.
const (
	paperTone = 6   // up to here is paper: JPEG noise must not sprinkle dots
	solidTone = 250 // from here is solid
	darkTone  = 112 // a shape this dark gets a sharp outline; a lighter one is a tint

	edgeContrast = 96 // between neighbours, marks the edge of a shape
	lineContrast = 36 // against both sides, marks a thin line
	ruleContrast = 14 // the same for a straight and even one
)

// dottedPitch is the distance between the dots of a very pale rule.
const dottedPitch = 3

// reach is how many pixels to each side tell a line from its ground.
const reach = 3

// halftoner screens tints and photographs, but decides the edges of dark shapes
// and thin lines by a threshold. That keeps text, rules and bar codes sharp.
type halftoner struct {
	source     page.Rows
	screen     *screen
	height     int
	y, fetched int
	// sight is how far from a pixel the halftoner looks.
	sight image.Point
	// The rows within sight of y, with paper as far as sight to their left and right.
	window [][]byte
	dots   []byte
}

func halftone(source page.Rows, width, height int, screen *screen) page.Rows {
	h := &halftoner{source: source, screen: screen, height: height, dots: make([]byte, (width+7)/8)}
	resolution := screen.device.Resolution
	h.sight = image.Pt(max(reach, widestBlur.In(resolution.X)), max(reach, widestBlur.In(resolution.Y)))
	for range 2*h.sight.Y + 1 {
		h.window = append(h.window, make([]byte, 8*len(h.dots)+2*h.sight.X))
	}
	return h.nextRow
}

func (h *halftoner) nextRow() ([]byte, error) {
	for h.fetched <= h.y+h.sight.Y {
		if err := h.slide(); err != nil {
			return nil, err
		}
	}
	row := h.window[h.sight.Y][h.sight.X:]
	for i := range h.dots {
		h.dots[i] = 0
		if eight := row[8*i:][:8]; binary.NativeEndian.Uint64(eight) != 0 {
			for bit, tone := range eight {
				if tone >= solidTone || tone > paperTone && h.inked(8*i+bit, tone) {
					h.dots[i] |= 0x80 >> bit
				}
			}
		}
	}
	h.y++
	return h.dots, nil
}

// slide moves the window down a row.
func (h *halftoner) slide() error {
	newest := recycle(h.window)
	if h.fetched++; h.fetched > h.height {
		return nil
	}
	row, err := h.source()
	copy(newest[h.sight.X:], row)
	return err
}

// toneAt returns the tone in column x, so many rows below y.
func (h *halftoner) toneAt(x, below int) byte { return h.window[h.sight.Y+below][h.sight.X+x] }

// inked decides a pixel that is neither paper nor solid.
func (h *halftoner) inked(x int, tone byte) bool {
	lightest, darkest := h.ring(x, 1, tone)
	if lightest == darkest {
		// In a flat colour an edge counts from further off. That fills bold grey
		// strokes, and keeps a tint's dots from touching the text on it.
		lightest, darkest = h.ring(x, 2, tone)
	} else if edge, found := h.blurredEdge(x); found {
		return darkHalf(tone, edge.lightest, edge.darkest)
	}
	if contrast := darkest - lightest; contrast >= ruleContrast {
		across, down := h.profiles(x)
		switch {
		case contrast >= lineContrast && (across.isRidge() || down.isRidge()):
			return true
		case contrast >= edgeContrast && darkest >= darkTone:
			return darkHalf(tone, lightest, darkest)
		case contrast >= lineContrast && (across.isFlank() || down.isFlank()):
			return false
		}
		// The screen could miss a pale rule altogether, so its crest is drawn, dotted if very pale.
		if crest, found := findRule(across, down); found {
			return crest && (tone >= lineContrast || (x+h.y)%dottedPitch == 0)
		}
	}
	return tone > h.screen.thresholds[h.y%tile][x%tile]
}

func (h *halftoner) blurredEdge(x int) (edge slope, found bool) {
	if edge = slopeAt(func(offset int) byte { return h.toneAt(x+offset, 0) }, h.sight.X); edge.isBlurredEdge(h.sight.X) {
		return edge, true
	}
	edge = slopeAt(func(offset int) byte { return h.toneAt(x, offset) }, h.sight.Y)
	return edge, edge.isBlurredEdge(h.sight.Y)
}

// ring gives the range of tone and of eight pixels at a distance around it.
func (h *halftoner) ring(x, distance int, tone byte) (lightest, darkest byte) {
	above, level, below := h.window[h.sight.Y-distance], h.window[h.sight.Y], h.window[h.sight.Y+distance]
	middle := x + h.sight.X
	left, right := middle-distance, middle+distance
	return min(above[left], above[middle], above[right], level[left], tone, level[right], below[left], below[middle], below[right]),
		max(above[left], above[middle], above[right], level[left], tone, level[right], below[left], below[middle], below[right])
}

func (h *halftoner) profiles(x int) (across, down profile) {
	for i := range down {
		across[i], down[i] = h.toneAt(x+i-reach, 0), h.toneAt(x, i-reach)
	}
	return across, down
}
