package halftone

import "slices"

// profile is the tones along a row or a column, with the pixel in question at reach.
type profile [2*reach + 1]byte

// isRidge reports whether the middle of five pixels is the crest of a line one or two pixels wide.
func isRidge(first, before, crest, after, last byte) bool {
	return crest > before && crest >= after &&
		standsOut(crest, min(before, after), lineContrast) &&
		standsOut(crest, min(first, before), lineContrast) &&
		standsOut(crest, min(after, last), lineContrast)
}

// isFlank reports whether the pixel lies beside such a crest, where a screen would fray the line.
func (p *profile) isFlank() bool {
	before, after := p[reach-1], p[reach+1]
	return standsOut(before, max(p[reach-2], after), lineContrast) || standsOut(after, max(before, p[reach+2]), lineContrast)
}

// findRule reports whether the pixel lies in a straight rule up to reach
// pixels thick, and whether it is the rule's crest.
func findRule(across, down *profile) (crest, found bool) {
	if across.isEven() {
		crest, found = down.cutsRule()
	}
	if !found && down.isEven() {
		crest, found = across.cutsRule()
	}
	return crest, found
}

// isEven reports whether the pixel's tone goes on to one side at least.
func (p *profile) isEven() bool {
	even := func(a, b, c, d byte) bool {
		return max(int(a), int(b), int(c), int(d))-min(int(a), int(b), int(c), int(d)) <= paperTone
	}
	return even(p[0], p[1], p[2], p[3]) || even(p[3], p[4], p[5], p[6])
}

func (p *profile) cutsRule() (crest, found bool) {
	peak := slices.Max(p[:])
	start, end := reach, reach
	for start > 0 && !standsOut(peak, p[start-1], ruleContrast) {
		start--
	}
	for end < len(p) && !standsOut(peak, p[end], ruleContrast) {
		end++
	}
	first := slices.Index(p[:], peak)
	return first == reach, start > 0 && end < len(p) && end-start <= reach && start <= first && first < end
}

func standsOut(tone, ground byte, contrast int) bool {
	return int(tone) >= max(int(ground)+contrast, 2*int(ground))
}
