package raster

import "encoding/binary"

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

// reach is how many pixels to each side the halftoner looks.
const reach = 3

// halftoner screens tints and photographs, but decides the edges of dark shapes
// and thin lines by a threshold. That keeps text, rules and bar codes sharp.
type halftoner struct {
	source     Rows
	screen     *screen
	height     int
	y, fetched int
	// The rows around y, with reach pixels of paper on the left and more on the right.
	window [2*reach + 1][]byte
	dots   []byte
}

func halftone(source Rows, width, height int, screen *screen) Rows {
	h := &halftoner{source: source, screen: screen, height: height, dots: make([]byte, (width+7)/8)}
	for i := range h.window {
		h.window[i] = make([]byte, 8*len(h.dots)+2*reach)
	}
	return h.nextRow
}

func (h *halftoner) nextRow() ([]byte, error) {
	for h.fetched <= h.y+reach {
		if err := h.slide(); err != nil {
			return nil, err
		}
	}
	row := h.window[reach][reach:]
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
	newest := h.window[0]
	copy(h.window[:], h.window[1:])
	h.window[2*reach] = newest
	if h.fetched++; h.fetched > h.height {
		clear(newest)
		return nil
	}
	row, err := h.source()
	copy(newest[reach:], row)
	return err
}

// inked decides a pixel that is neither paper nor solid.
func (h *halftoner) inked(x int, tone byte) bool {
	lightest, darkest := h.ring(x, 1, tone)
	if lightest == darkest {
		// In a flat colour an edge counts from further off. That fills bold grey
		// strokes, and keeps a tint's dots from touching the text on it.
		lightest, darkest = h.ring(x, 2, tone)
	}
	if contrast := darkest - lightest; contrast >= ruleContrast {
		across, down := h.profiles(x)
		switch {
		case contrast >= lineContrast && (across.isRidge() || down.isRidge()):
			return true
		case contrast >= edgeContrast && darkest >= darkTone:
			return 2*int(tone) > int(lightest)+int(darkest)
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

// ring gives the range of tone and of eight pixels at a distance around it.
func (h *halftoner) ring(x, distance int, tone byte) (lightest, darkest byte) {
	above, level, below := h.window[reach-distance], h.window[reach], h.window[reach+distance]
	left, middle, right := x+reach-distance, x+reach, x+reach+distance
	return min(above[left], above[middle], above[right], level[left], tone, level[right], below[left], below[middle], below[right]),
		max(above[left], above[middle], above[right], level[left], tone, level[right], below[left], below[middle], below[right])
}

func (h *halftoner) profiles(x int) (across, down profile) {
	for i, row := range h.window {
		down[i] = row[x+reach]
	}
	return profile(h.window[reach][x:]), down
}
