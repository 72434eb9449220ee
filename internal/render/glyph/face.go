// Package glyph draws the characters that a printer has no font for.
package glyph

import (
	"image"
	"math"
	"sync"
	"unicode/utf8"

	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
)

// Replacement stands for a character that can be neither printed nor drawn.
const Replacement = '?'

// faceMemory is how many bytes of glyphs a Face keeps.
const faceMemory = 256 << 10

// Face draws characters into cells of a printer's dots, from the embedded Go Mono font.
type Face struct {
	Width     float64 // the distance from one column to the next
	Height    int     // the distance from one line to the next
	Baseline  int     // the rows above the baseline
	CapHeight int
	Widest    float64 // a letter may be, however far apart the columns are

	glyphs map[glyphKey]*raster.Bitmap
}

type glyphKey struct {
	page.Cell
	width int
}

// embeddedFont is parsed on first use, which most jobs never reach.
var embeddedFont = sync.OnceValue(func() *sfnt.Font {
	font, err := sfnt.Parse(gomono.TTF)
	if err != nil {
		panic("the embedded font is damaged: " + err.Error())
	}
	return font
})

// twins are characters that the font lacks and that look the same as one it has.
var twins = map[rune]rune{'‐': '-', '‑': '-', '‒': '–', 'ʼ': '’', '⋅': '·', '∗': '*', '∣': '|'}

// Has reports whether a character can be drawn.
func Has(r rune) bool {
	if Joins(r) {
		return r >= firstBlock || armsOf(r) != "0000"
	}
	return indexOf(r) != 0
}

func indexOf(r rune) sfnt.GlyphIndex {
	if twin, ok := twins[r]; ok {
		r = twin
	}
	index, err := embeddedFont().GlyphIndex(nil, r)
	if err != nil || r == utf8.RuneError {
		return 0
	}
	return index
}

// glyph returns a character in a cell of the given width. One that cannot be drawn is the Replacement.
func (f *Face) glyph(c page.Cell, width int) *raster.Bitmap {
	key := glyphKey{c, width}
	glyph, ok := f.glyphs[key]
	switch {
	case ok:
		return glyph
	case c.Rune == 0 || c.Rune == ' ':
		glyph = raster.NewBitmap(width, f.Height)
	case !Has(c.Rune):
		return f.glyph(page.Cell{Rune: Replacement, Style: c.Style}, width)
	case Joins(c.Rune):
		glyph = f.drawJoining(c.Rune, width)
	default:
		glyph = f.drawLetter(c, width)
	}
	switch {
	case c.Style&page.Reverse != 0:
		glyph = f.reversed(glyph)
	case c.Style&page.Underline != 0:
		top := min(f.Baseline+1, f.Height-f.strokeHeight())
		glyph.Fill(image.Rect(0, top, width, top+f.strokeHeight()))
	}
	if f.glyphs == nil || len(f.glyphs)*len(glyph.Bits) > faceMemory {
		f.glyphs = map[glyphKey]*raster.Bitmap{}
	}
	f.glyphs[key] = glyph
	return glyph
}

// reversed returns a glyph as white on black, moved down if its capitals would otherwise be open at the top.
func (f *Face) reversed(glyph *raster.Bitmap) *raster.Bitmap {
	down := max(0, min(f.strokeHeight()-(f.Baseline-f.CapHeight), f.Height-f.Baseline-1))
	negative := raster.NewBitmap(glyph.Width, glyph.Height)
	for y := range f.Baseline + down + (f.CapHeight+2)/3 {
		for x := range glyph.Width {
			if !glyph.At(x, y-down) {
				negative.Set(x, y)
			}
		}
	}
	return negative
}

// Draw adds a character to the top of a bitmap, in the cell from column left up to right, which must lie within it.
func (f *Face) Draw(dst *raster.Bitmap, c page.Cell, left, right int) {
	glyph := f.glyph(c, right-left)
	for y := range min(glyph.Height, dst.Height) {
		row := dst.Row(y)[left/8:]
		for i, dots := range glyph.Row(y) {
			row[i] |= dots >> (left % 8)
			if rest := dots << (8 - left%8); rest != 0 {
				row[i+1] |= rest
			}
		}
	}
}

func (f *Face) strokeWidth() int  { return max(1, int(math.Round(f.Width/7.5))) }
func (f *Face) strokeHeight() int { return max(1, int(math.Round(float64(f.CapHeight)/7.5))) }

func (f *Face) drawLetter(c page.Cell, width int) *raster.Bitmap {
	font := embeddedFont()
	outline, _ := font.LoadGlyph(nil, indexOf(c.Rune), fixed.Int26_6(font.UnitsPerEm()), nil) // The index is the font's own.
	glyph := f.fit(c, outline, width)
	// Ink spreads into white strokes, so they are made as wide as bold ones.
	if c.Style&(page.Bold|page.Reverse) != 0 {
		for range max(1, (f.CapHeight+4)/12) {
			embolden(glyph)
		}
	}
	return glyph
}

// embolden widens each stroke by a dot, except where that would close a narrow gap.
func embolden(glyph *raster.Bitmap) {
	for y := range glyph.Height {
		gap := glyph.Width
		for x := glyph.Width - 1; x >= 0; x-- {
			if !glyph.At(x, y) {
				gap++
				continue
			}
			if gap > 2 {
				glyph.Set(x+1, y)
			}
			gap = 0
		}
	}
}
