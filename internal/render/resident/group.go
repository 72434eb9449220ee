package resident

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"pinfeed/internal/page"
	"pinfeed/internal/render/resident/shape"
	"pinfeed/ppd"
)

// word is a word of the text layer.
type word struct {
	text []rune
	box  page.Rect

	// What the check finds. A word that has not passed has no cells.
	cells    []page.Cell
	ink      []shape.Span
	baseline ppd.Points
	height   ppd.Points // of a digit in its type

	tall uint8 // of the resident characters
}

func (w *word) advance() ppd.Points { return w.box.Width() / ppd.Points(len(w.text)) }

// group is the words of a page that seem to be in one type.
type group struct {
	words []*word
	pitch pitch
}

// pitch is what the text layer says of a group's character widths.
type pitch uint8

const (
	proportional pitch = iota
	perhapsFixed
	fixed
)

// listed is a word as the text layer lists it.
type listed struct {
	page.Word
	height  int // of its box, in steps that hide the rounding of its edges
	advance ppd.Points
}

// group picks the words that are worth checking. A text layer names no fonts, but the
// boxes of one font are equally high, and in fixed pitch as wide as their words are long.
func (p *printer) group(words []page.Word) (groups []group) {
	const steps, lowest, highest = 20, 2, ppd.Inch
	all := make([]listed, 0, len(words))
	for _, w := range words {
		if count := utf8.RuneCountInString(w.Text); w.Turn == page.Upright && count > 0 && w.Box.Width() > 0 &&
			w.Box.Length() >= lowest && w.Box.Length() <= highest {
			all = append(all, listed{w, int(w.Box.Length()*steps + 0.37), w.Box.Width() / ppd.Points(count)})
		}
	}
	slices.SortStableFunc(all, func(a, b listed) int {
		return cmp.Or(cmp.Compare(a.height, b.height), cmp.Compare(a.advance, b.advance))
	})

	var others []group
	for _, font := range split(all, func(first, w listed) bool { return w.height == first.height }) {
		readGlyphNumbers(font)
		for _, alike := range fixedPitches(font) {
			// Words of different lengths prove a pitch. A lone word has one in any font, so it must match exactly.
			const exact = 0.004
			kind, tolerance := perhapsFixed, exact
			if slices.ContainsFunc(alike, func(w listed) bool { return len(w.Text) != len(alike[0].Text) }) {
				kind, tolerance = fixed, p.pitchTolerance()
			}
			if _, has := p.fontOf(alike[len(alike)/2].advance, tolerance); has || p.choice == nearest {
				groups = append(groups, group{p.pieces(alike), kind})
			}
		}
		if p.choice == nearest {
			others = append(others, group{p.wholeWords(font), proportional})
		}
	}
	return slices.DeleteFunc(append(groups, others...), func(g group) bool { return len(g.words) == 0 })
}

// readGlyphNumbers mends the words of a font that has no character map, as those of CUPS's
// texttopdf have none. The text layer then holds the glyphs' numbers, which in most TrueType
// fonts run through ASCII from 3 for the space. That is a guess, but is checked like any claim.
func readGlyphNumbers(font []listed) {
	const space = 3
	if !slices.ContainsFunc(font, func(w listed) bool { return strings.ContainsRune(w.Text, space) }) {
		return
	}
	for i := range font {
		font[i].Text = strings.Map(func(number rune) rune {
			if r := number - space + ' '; r >= ' ' && r <= '~' {
				return r
			}
			return unicode.ReplacementChar
		}, font[i].Text)
	}
}

// split divides a list wherever an item does not belong with the first of its part.
func split[T any](list []T, belongs func(first, item T) bool) (parts [][]T) {
	for len(list) > 0 {
		end := 1
		for end < len(list) && belongs(list[0], list[end]) {
			end++
		}
		parts, list = append(parts, list[:end]), list[end:]
	}
	return parts
}

// fixedPitches returns the words, sorted by advance, of each advance that too many share for chance.
func fixedPitches(font []listed) (pitches [][]listed) {
	const (
		spread, reach = 1.005, 0.03
		// It takes most of a few words, or a good part of many: a proportional font may have boxes of the same height.
		mostShare, many, leastShare = 0.6, 6, 0.25
	)
	total, taken := telling(font), 0
	for from, to := 0, 0; from < len(font); from = max(from+1, taken) {
		for to = max(to, from); to < len(font) && font[to].advance <= spread*font[from].advance; {
			to++
		}
		if float64(to-from) < leastShare*total || from > 0 && font[from].advance == font[from-1].advance {
			continue
		}
		if count := telling(font[from:to]); to-from == len(font) || count >= max(2, min(many, mostShare*total), leastShare*total) {
			// Applications round the place of each glyph, so that short words stray further.
			near := func(w listed) bool { return math.Abs(float64(w.advance/font[(from+to)/2].advance)-1) <= reach }
			start, end := from, to
			for start > taken && near(font[start-1]) {
				start--
			}
			for end < len(font) && near(font[end]) {
				end++
			}
			pitches, taken = append(pitches, font[start:end]), end
		}
	}
	return pitches
}

// telling counts the words whose equal advances would be no accident. Lone characters and whole numbers are often
// equally wide in any font. So are repeated words and prices of one length, which therefore count once.
func telling(words []listed) float64 {
	patterns := map[string]bool{}
	var pattern []byte
	for _, w := range words {
		pattern = append(pattern[:0], w.Text...)
		digits := 0
		for i, b := range pattern {
			if b >= '0' && b <= '9' {
				pattern[i], digits = '0', digits+1
			}
		}
		if len(pattern) > max(1, digits) && !patterns[string(pattern)] {
			patterns[string(pattern)] = true
		}
	}
	return float64(len(patterns))
}

// pieces returns words of fixed pitch, divided at the signs and box characters that must be drawn.
func (p *printer) pieces(words []listed) (pieces []*word) {
	for _, w := range words {
		text := []rune(w.Text)
		if slices.ContainsFunc(text, func(r rune) bool { return !p.prints(r) && unicode.In(r, unicode.L, unicode.M) || ligatures[r] != "" }) {
			continue
		}
		for start := 0; start < len(text); start++ {
			end := start
			for end < len(text) && p.prints(text[end]) {
				end++
			}
			if end > start {
				box := w.Box
				box.Left, box.Right = box.Left+w.advance*ppd.Points(start), box.Left+w.advance*ppd.Points(end)
				pieces = append(pieces, &word{text: text[start:end], box: box})
			}
			start = end
		}
	}
	return pieces
}

func (p *printer) wholeWords(words []listed) (whole []*word) {
	for _, w := range words {
		if text := []rune(w.Text); !slices.ContainsFunc(text, func(r rune) bool { return !p.prints(r) }) {
			whole = append(whole, &word{text: text, box: w.Box})
		}
	}
	return whole
}
