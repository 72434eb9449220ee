package halftone

import "pinfeed/ppd"

// What counts as a blurred edge, such as CUPS makes in enlarging a picture: so
// great a change of tone, all one way, within so short a distance.
const (
	blurContrast            = 160
	widestBlur   ppd.Points = 9
)

// slope is a run of pixels whose tones change all one way.
type slope struct {
	lightest, darkest byte
	length            int
}

// slopeAt follows the tones both ways from toneAt(0), for at most limit pixels each.
func slopeAt(toneAt func(offset int) byte, limit int) slope {
	darker := 1
	if toneAt(1) < toneAt(-1) {
		darker = -1
	}
	darkest, up := follow(toneAt, darker, 1, limit)
	lightest, down := follow(toneAt, -darker, -1, limit)
	return slope{lightest, darkest, up + down}
}

// follow goes by step while the tones change by sign, and says where they stop.
// It passes over one level pixel, which rounding may leave in a slope.
func follow(toneAt func(offset int) byte, step, sign, limit int) (end byte, length int) {
	end = toneAt(0)
	for distance := 1; distance <= min(limit, length+2); distance++ {
		tone := toneAt(step * distance)
		switch change := sign * (int(tone) - int(end)); {
		case change < 0:
			return end, length
		case change > 0:
			end, length = tone, distance
		}
	}
	return end, length
}

// isBlurredEdge needs the limit that the slope was followed to. A slope within
// reach is left to the rules for edges and lines, which keep narrow bars better.
func (s slope) isBlurredEdge(limit int) bool {
	return s.length > reach && s.length < limit && s.darkest-s.lightest >= blurContrast
}

func darkHalf(tone, lightest, darkest byte) bool { return 2*int(tone) > int(lightest)+int(darkest) }
