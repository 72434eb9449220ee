package resident

import (
	"image"
	"slices"
	"strings"

	"pinfeed/internal/render/resident/shape"
)

// typeface is what the sheet shows of a group's type, in pixels.
type typeface struct {
	set    *shape.Set
	fixed  bool
	kin    shape.Kin
	rise   float64 // of the baseline above the bottom of a word's box
	height float64 // of a digit
}

// frame returns where a word's glyphs should stand.
func (t *typeface) frame(w *word) shape.Frame {
	frame := shape.Frame{Baseline: round(pixels(w.box.Bottom) - t.rise), Height: t.height, Width: t.height}
	if t.fixed {
		frame.Width = float64(round(pixels(w.advance())*2)) / 2
	}
	return frame
}

// usualHeight returns the height, as a part of a digit's, of a character that is one blob and stands on the baseline.
func usualHeight(r rune) (height float64, stands bool) {
	switch {
	case r >= '0' && r <= '9':
		return 1, true
	case r >= 'A' && r <= 'Z' && r != 'J' && r != 'Q':
		return 0.97, true
	case strings.ContainsRune("bdhkl", r):
		return 1.04, true
	case strings.ContainsRune("acemnorsuvwxz", r):
		return 0.74, true
	}
	return 0, false
}

// standing is a blob that should be a character which stands on the baseline.
type standing struct {
	word   *word
	claim  rune
	bounds image.Rectangle
	ink    []shape.Span
}

// survey measures a group's type on words from all over it. The heights of a text layer's boxes
// come from the font's own claims, so they say little. It fails if the sheet shows no letter or
// digit, or does not bear out a pitch that is in doubt.
func (c *checker) survey(s *sheet, g group) (t typeface, ok bool) {
	const enough, mostWords = 32, 64
	t = typeface{set: c.setOf(g), fixed: g.pitch != proportional}
	var glyphs []standing
	strides := (len(g.words) + 7) / 8
	for n := 0; n < min(8*strides, mostWords) && len(glyphs) < enough; n++ {
		if i := n%8*strides + n/8; i < len(g.words) {
			glyphs = c.appendStanding(glyphs, s, g.words[i], &t)
		}
	}
	if len(glyphs) == 0 {
		return t, false
	}
	var rises, tall, short []float64
	for _, glyph := range glyphs {
		rises = append(rises, pixels(glyph.word.box.Bottom)-float64(glyph.bounds.Max.Y))
		if usual, _ := usualHeight(glyph.claim); usual > 0.9 {
			tall = append(tall, float64(glyph.bounds.Dy())/usual)
		} else {
			short = append(short, float64(glyph.bounds.Dy())/usual)
		}
	}
	if len(tall) == 0 { // The height of small letters differs more between typefaces.
		tall = short
	}
	t.rise, t.height = median(rises), float64(round(median(tall)))
	const fewestRows = 12
	if t.height < fewestRows {
		return t, false
	}
	poll := t.set.Poll()
	for _, glyph := range glyphs {
		poll.Add(shape.Of(glyph.ink, t.frame(glyph.word)), glyph.claim)
	}
	t.kin = poll.Kin()
	return t, g.pitch != perhapsFixed || t.kin.IsSame()
}

// appendStanding takes only blobs that look like their characters, so that spoilt words do not mislead.
func (c *checker) appendStanding(glyphs []standing, s *sheet, w *word, t *typeface) []standing {
	const bodies, mostPerWord = 0.58, 8 // how far down a box the bodies of small letters are sure to lie
	p := &c.patch
	p.read(s, fine.Pixels(w.box.Grow(w.box.Length()/3)))
	p.label()
	edges, middle := predictEdges(w, w.text, t.set.Usual()), round(pixels(w.box.Top+bodies*w.box.Length()))
	most := len(glyphs) + mostPerWord
	for blob, bounds := range p.blobs {
		first, last := edges.covered(bounds)
		if first != last || first < 0 || bounds.Min.Y > middle || bounds.Max.Y <= middle || !p.encloses(bounds) || len(glyphs) == most {
			continue
		}
		usual, stands := usualHeight(w.text[first])
		if !stands {
			continue
		}
		glyph := standing{word: w, claim: w.text[first], bounds: bounds, ink: make([]shape.Span, 0, 2*bounds.Dy())}
		for i, span := range p.spans {
			if p.blob[i] == blob || areaOf(span).In(bounds) { // The dot of a zero is a blob of its own.
				glyph.ink = append(glyph.ink, span)
			}
		}
		own := typeface{fixed: t.fixed, height: float64(bounds.Dy()) / usual, rise: pixels(w.box.Bottom) - float64(bounds.Max.Y)}
		if t.set.Resembles(shape.Of(glyph.ink, own.frame(w)), glyph.claim) {
			glyphs = append(glyphs, glyph)
		}
	}
	return glyphs
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}
