package raster

import "encoding/binary"

// Tones run from 0 for paper to 255 for solid ink.
const (
	paperTone = 6   // up to here is paper: JPEG noise must not sprinkle dots
	solidTone = 250 // from here is solid
	darkTone  = 112 // a shape this dark gets a sharp outline; a lighter one is a tint

	edgeContrast = 96 // between neighbours, marks the edge of a shape
	lineContrast = 36 // against both sides, marks a thin line
)

// reach is how many pixels to each side the halftoner looks.
const reach = 2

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
	above, level, below := h.window[reach-1][x:][:5], h.window[reach][x:][:5], h.window[reach+1][x:][:5]
	lightest := min(above[1], above[2], above[3], level[1], tone, level[3], below[1], below[2], below[3])
	darkest := max(above[1], above[2], above[3], level[1], tone, level[3], below[1], below[2], below[3])
	if darkest-lightest >= lineContrast {
		column := [5]byte{h.window[0][x+reach], above[2], tone, below[2], h.window[2*reach][x+reach]}
		if isRidge([5]byte(level)) || isRidge(column) {
			return true
		}
		if darkest-lightest >= edgeContrast && darkest >= darkTone {
			return 2*int(tone) > int(lightest)+int(darkest)
		}
		if isFlank([5]byte(level)) || isFlank(column) {
			return false
		}
	}
	return tone > h.screen.thresholds[h.y%tile][x%tile]
}

// isRidge reports whether the middle of five tones is the crest of a line one
// or two pixels wide.
func isRidge(tones [5]byte) bool {
	crest := tones[2]
	return crest > tones[1] && crest >= tones[3] && (standsOut(crest, tones[1]) || standsOut(crest, tones[3])) &&
		standsOut(crest, min(tones[0], tones[1])) && standsOut(crest, min(tones[3], tones[4]))
}

// isFlank reports whether the middle of five tones lies beside such a crest,
// where a screen would fray the line.
func isFlank(tones [5]byte) bool {
	return standsOut(tones[1], max(tones[0], tones[3])) || standsOut(tones[3], max(tones[1], tones[4]))
}

func standsOut(tone, ground byte) bool {
	return int(tone) >= max(int(ground)+lineContrast, 2*int(ground))
}
