package resident

import (
	"encoding/binary"
	"image"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"pinfeed/internal/page"
	"pinfeed/internal/render/resident/shape"
)

// mostVerdicts bounds the memory for the glyphs that have been checked.
const mostVerdicts = 10_000

// verdict is what a glyph was found to be.
type verdict struct {
	honest           bool
	misfit, boldness float64
}

// checker compares words with the ink at their places.
type checker struct {
	fixed, proportional *shape.Set
	// verdicts is keyed by a glyph's very pixels and all else that its verdict depends on.
	// A rasteriser has only a few ways to draw each glyph of a font.
	verdicts map[string]verdict

	patch  patch
	owners []owner
	glyphs [][]shape.Span
	key    []byte
}

func (c *checker) setOf(g group) *shape.Set {
	set, load := &c.proportional, shape.Proportional
	if g.pitch != proportional {
		set, load = &c.fixed, shape.Fixed
	}
	if *set == nil {
		*set = load()
	}
	return *set
}

// check returns the words that the sheet shows just as they claim.
func (c *checker) check(s *sheet, groups []group) (passed []*word) {
	done := map[page.Rect]bool{} // A word may be in two groups.
	for _, g := range groups {
		g.words = slices.DeleteFunc(g.words, func(w *word) bool { return done[w.box] })
		t, found := c.survey(s, g)
		if !found {
			continue
		}
		isLong := func(w *word) bool { return len(w.text) > 1 }
		hadLong := slices.ContainsFunc(g.words, isLong)
		g.words = slices.DeleteFunc(g.words, func(w *word) bool { return !c.checkWord(s, w, &t) })
		if hadLong && !slices.ContainsFunc(g.words, isLong) { // A lone letter may pass by chance.
			continue
		}
		for _, w := range g.words {
			// The rasteriser moves a baseline up to a whole pixel.
			w.baseline, w.height = w.box.Bottom-points(t.rise-0.5), points(t.height)
			passed, done[w.box] = append(passed, w), true
		}
	}
	return passed
}

func (c *checker) checkWord(s *sheet, w *word, t *typeface) bool {
	const above, below, beside, longerThanLetters = 1.6, 0.7, 0.35, 1.25 // in heights of a digit
	frame := t.frame(w)
	c.patch.read(s, image.Rect(
		round(pixels(w.box.Left)-beside*t.height), frame.Baseline-round(above*t.height),
		round(pixels(w.box.Right)+beside*t.height), frame.Baseline+round(below*t.height)))
	if !slices.Contains(w.text, '_') {
		c.patch.dropUnderline(s, frame.Baseline+1, round(min(longerThanLetters*t.height, max(0.95*pixels(w.box.Width()), 0.7*t.height))))
	}
	c.patch.label()

	faces := t.set.Faces(t.kin)
	if t.fixed {
		return c.try(s, w, w.text, predictEdges(w, w.text, faces[0]), t)
	}
	apart := c.patch.edgesOfBlobs(w, frame)
	for _, text := range spellings(w.text) {
		if len(apart) == len(text)+1 && slices.IsSorted(apart) && c.try(s, w, text, apart, t) {
			return true
		}
		for _, face := range faces {
			if c.try(s, w, text, predictEdges(w, text, face), t) {
				return true
			}
		}
	}
	return false
}

// spellings returns a word as it is listed, and with the ligatures that may have been drawn for it.
func spellings(text []rune) [][]rune {
	joined := string(text)
	for ligature, letters := range ligatures {
		joined = strings.ReplaceAll(joined, letters, string(ligature))
	}
	if joined == string(text) {
		return [][]rune{text}
	}
	return [][]rune{text, []rune(joined)}
}

// try checks a word with its characters at some edges, and fills it in if it passes.
func (c *checker) try(s *sheet, w *word, text []rune, e edges, t *typeface) bool {
	frame := t.frame(w)
	glyphs := c.divide(text, e, frame, t)
	bounds := make([]image.Rectangle, len(text))
	var feet []float64
	for i, ink := range glyphs {
		if bounds[i] = shape.Bounds(ink); len(ink) == 0 || c.isTinted(s, bounds[i]) {
			return false
		}
		if _, stands := usualHeight(text[i]); stands {
			feet = append(feet, float64(bounds[i].Max.Y))
			const offCentre = 0.2 // of a cell; beyond it the pitch is not fixed after all
			if t.fixed && math.Abs(float64(bounds[i].Min.X+bounds[i].Max.X)/2-e.centre(i)) > offCentre*frame.Width {
				return false
			}
		}
	}
	if c.hasBlot(text, bounds) {
		return false
	}
	if len(feet) > 0 {
		frame.Baseline = min(max(int(median(feet)), frame.Baseline-1), frame.Baseline+1)
	}
	// One glyph may be ragged. If several are, the type is of another kind, such as italic.
	const usualMisfit, ragged = 0.8, 0.8
	boldness, excess := make([]float64, len(text)), 0.0
	for i, ink := range glyphs {
		v := c.judge(ink, bounds[i], t.claim(w, text[i], bounds, i), frame, t)
		if !v.honest {
			return false
		}
		boldness[i] = v.boldness
		if slices.Index(text, text[i]) == i {
			excess += v.misfit - usualMisfit
		}
	}
	if excess > ragged {
		return false
	}
	w.cells = cellsOf(text, boldness)
	w.ink = slices.DeleteFunc(slices.Concat(glyphs...), func(span shape.Span) bool { return c.patch.isUnderline(span.Y) })
	return true
}

// isTinted reports whether there is grey in or around a glyph. The edges of an underline may be grey.
func (c *checker) isTinted(s *sheet, glyph image.Rectangle) bool {
	area := glyph.Inset(-1)
	if line := c.patch.underline; line.top < line.bottom {
		area.Max.Y = min(area.Max.Y, line.top-1)
	}
	return s.hasTint(area)
}

// claim returns what glyph i of a word is said to be. In Times only the room that it has tells 1 from l.
func (t *typeface) claim(w *word, r rune, glyphs []image.Rectangle, i int) shape.Claim {
	const digitRoom = 0.68 // in heights of a digit
	if t.fixed || r != '1' && r != 'l' {
		return shape.Claim{Rune: r}
	}
	left, right := pixels(w.box.Left), pixels(w.box.Right)
	if i > 0 {
		left = float64(glyphs[i-1].Max.X)
	}
	if i+1 < len(glyphs) {
		right = float64(glyphs[i+1].Min.X)
	}
	if right-left < digitRoom*t.height {
		return shape.Claim{Rune: r}
	}
	return shape.Claim{Rune: r, RuledOut: "lI"}
}

func (c *checker) judge(ink []shape.Span, bounds image.Rectangle, claim shape.Claim, frame shape.Frame, t *typeface) verdict {
	c.key = t.kin.AppendKey(strconv.AppendBool(c.key[:0], t.fixed))
	for _, n := range [...]int{int(claim.Rune), len(claim.RuledOut), int(frame.Height), int(2 * frame.Width), frame.Baseline - bounds.Min.Y} {
		c.key = binary.AppendVarint(c.key, int64(n))
	}
	for _, span := range ink {
		for _, n := range [...]int{span.Y - bounds.Min.Y, span.From - bounds.Min.X, span.To - span.From} {
			c.key = binary.AppendUvarint(c.key, uint64(n))
		}
	}
	v, known := c.verdicts[string(c.key)]
	if !known {
		glyph := shape.Of(ink, frame)
		v.misfit, v.honest = t.set.Shows(glyph, claim, t.kin)
		v.boldness = t.set.Boldness(glyph, claim.Rune, t.kin)
		if c.verdicts == nil || len(c.verdicts) == mostVerdicts {
			c.verdicts = map[string]verdict{}
		}
		c.verdicts[string(c.key)] = v
	}
	return v
}

// cellsOf makes a letter or digit bold if it clearly is. Other characters, whose
// few pixels say little, go with the letter or digit before them, or else the next.
func cellsOf(text []rune, boldness []float64) (cells []page.Cell) {
	const clearly = 0.35 // from the middle between regular and bold
	telling := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	var sum float64
	for i, r := range text {
		if telling(r) || !slices.ContainsFunc(text, telling) {
			sum += boldness[i] - 0.5
		}
	}
	isBold := func(i int) bool {
		if math.Abs(boldness[i]-0.5) > clearly {
			return boldness[i] > 0.5
		}
		return sum > 0
	}
	bold := sum > 0
	if first := slices.IndexFunc(text, telling); first >= 0 {
		bold = isBold(first)
	}
	for i, r := range text {
		var style page.Style
		if telling(r) {
			bold = isBold(i)
		}
		if bold {
			style = page.Bold
		}
		letters := ligatures[r]
		if letters == "" {
			cells = append(cells, page.Cell{Rune: shape.Plain(r), Style: style})
		}
		for _, letter := range letters {
			cells = append(cells, page.Cell{Rune: letter, Style: style})
		}
	}
	return cells
}
