package halftone

import "pinfeed/ppd"

// What counts as a blurred edge, such as CUPS makes in enlarging a picture: so
// great a change of tone, all one way, within so short a distance.
const (
	blurContrast            = 160
	widestBlur   ppd.Points = 9
)

// axis is the pixels in line with one, which are step apart in the window's tones.
type axis struct {
	tones    []byte
	at, step int
}

// toneAt wraps round, as the window's rows do.
func (a axis) toneAt(offset int) byte {
	at := a.at + offset*a.step
	switch {
	case at < 0:
		at += len(a.tones)
	case at >= len(a.tones):
		at -= len(a.tones)
	}
	return a.tones[at]
}

func (h *halftoner) blurredEdge(x int) (edge toneRange, found bool) {
	size := len(h.near[reach])
	at := h.y&(len(h.rows)-1)*size + x
	if edge, found = (axis{h.tones, at, 1}).blurredEdge(h.sight.X); found {
		return edge, true
	}
	return axis{h.tones, at, size}.blurredEdge(h.sight.Y)
}

// blurredEdge follows the tones both ways, for at most limit pixels each. A slope
// within reach is left to the rules for edges and lines, which keep narrow bars better.
func (a axis) blurredEdge(limit int) (edge toneRange, found bool) {
	darker := 1
	if a.toneAt(1) < a.toneAt(-1) {
		darker = -1
	}
	darkest, up := a.follow(darker, 0, limit)
	if darkest < blurContrast {
		return edge, false
	}
	palest, down := a.follow(-darker, 0xFF, limit-up)
	edge = toneRange{^palest, darkest}
	return edge, up+down > reach && up+down < limit && edge.contrast() >= blurContrast
}

// follow goes one way while the tones, with the bits of invert flipped, rise, and says
// where they stop. It passes over one level pixel, which rounding may leave in a slope.
func (a axis) follow(way int, invert byte, limit int) (end byte, length int) {
	end = a.tones[a.at] ^ invert
	for distance := 1; distance <= min(limit, length+2); distance++ {
		tone := a.toneAt(way*distance) ^ invert
		if tone < end {
			break
		}
		if tone > end {
			end, length = tone, distance
		}
	}
	return end, length
}

func (r toneRange) inDarkHalf(tone byte) bool { return 2*int(tone) > int(r.lightest)+int(r.darkest) }
