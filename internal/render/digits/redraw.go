package digits

import (
	"image"
	"math/bits"
	"strings"

	"pinfeed/internal/raster"
)

// The signs that a number may have, by their width in proportional type.
const narrowSigns, wideSigns = ".,:;'’-/()", "+−*#%$€£¥"

// redraw puts designs made for large dots in the place of a number's digits. A text layer
// can lie, so a shape is redrawn only if it is plainly one digit, and the text names that digit there.
func redraw(dots *raster.Bitmap, box image.Rectangle, text string) {
	// Any other character, such as a B or an upright bar, might pass for the digit beside it.
	if !hasDigit(text) || strings.Trim(text, numerals+narrowSigns+wideSigns) != "" {
		return
	}
	for _, s := range shapesIn(dots, box, leastRedrawn) {
		place := (float64(s.at.X-box.Min.X) + float64(s.size.X)/2) / float64(box.Dx())
		if stem, bare := s.bareStem(); bare && names(text, '1', place) {
			markOne(dots, s.at.Add(image.Pt(stem, 0)), s.size)
		} else if digit, design, found := identify(&s.glyph); found && names(text, digit, place) {
			s.replace(dots, design)
		}
	}
}

// names reports whether a word has a character at a share of its width, in fixed pitch or in proportional type.
func names(text string, character rune, place float64) bool {
	for _, punctuation := range [...]float64{1, 0.5} {
		advance := func(r rune) float64 {
			if strings.ContainsRune(narrowSigns, r) {
				return punctuation
			}
			return 1
		}
		var width, left float64
		for _, r := range text {
			width += advance(r)
		}
		for _, r := range text {
			if r == character && left <= place*width && place*width < left+1 {
				return true
			}
			left += advance(r)
		}
	}
	return false
}

// identify returns the digit that a glyph plainly is, and its design.
func identify(g *glyph) (digit rune, design glyph, found bool) {
	const narrowest, widest = 5, 10
	digit, found = g.digit()
	if !found || g.size.X < narrowest || g.size.X > widest {
		return 0, design, false
	}
	design = designOf(digit, g.size)
	return digit, design, g.liesOn(&design) && design.liesOn(g)
}

// bareStem returns the column of a glyph that is one upright stroke, with at most a scrap of a foot.
func (g *glyph) bareStem() (column int, bare bool) {
	for _, row := range g.rows[:g.size.Y-1] {
		if row != g.rows[0] {
			return 0, false
		}
	}
	return bits.TrailingZeros32(g.rows[0]), bits.OnesCount32(g.rows[0]) == 1 && g.size.X <= 3
}

// markOne gives back to a 1 the hairlines that fell between the dots, without which it reads as an l.
func markOne(dots *raster.Bitmap, top, size image.Point) {
	dots.Fill(image.Rect(top.X-2, top.Y+1, top.X, top.Y+2))
	if size.X > 1 {
		dots.Fill(image.Rect(top.X-1, top.Y+size.Y-1, top.X+2, top.Y+size.Y))
	}
}
