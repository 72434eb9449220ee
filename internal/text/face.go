package text

import (
	"image"
	"math"
	"sync"
	"unicode/utf8"

	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"pinfeed/internal/raster"
)

// Face draws characters into cells of a printer's dots, from the embedded Go Mono font.
type Face struct {
	Width     float64 // the distance from one column to the next
	Height    int     // the distance from one line to the next
	Baseline  int     // the rows above the baseline
	CapHeight int

	glyphs map[glyphKey]*raster.Bitmap
}

type glyphKey struct {
	Cell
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

// Glyph returns a character in a cell of the given width, or nil if it cannot be drawn.
func (f *Face) Glyph(c Cell, width int) *raster.Bitmap {
	key := glyphKey{c, width}
	glyph, ok := f.glyphs[key]
	if ok {
		return glyph
	}
	if Joins(c.Rune) {
		glyph = f.drawJoining(c.Rune, width)
	} else {
		glyph = f.drawLetter(c, width)
	}
	if glyph == nil {
		return nil // Not remembered: a file can hold a million of these.
	}
	if c.Style&Underline != 0 {
		top := min(f.Baseline+1, f.Height-f.strokeHeight())
		glyph.Fill(image.Rect(0, top, width, top+f.strokeHeight()))
	}
	if f.glyphs == nil {
		f.glyphs = map[glyphKey]*raster.Bitmap{}
	}
	f.glyphs[key] = glyph
	return glyph
}

// Draw adds a character to a bitmap, in the cell from column left up to right whose top
// is at row top. It reports whether the character can be drawn.
func (f *Face) Draw(dst *raster.Bitmap, c Cell, left, right, top int) bool {
	glyph := f.Glyph(c, right-left)
	if glyph == nil {
		return false
	}
	for y := range glyph.Height {
		for x := range glyph.Width {
			if glyph.At(x, y) {
				dst.Set(left+x, top+y)
			}
		}
	}
	return true
}

// DrawString draws a line of text with its top left corner at x, y.
func (f *Face) DrawString(dst *raster.Bitmap, s string, x, y int) {
	edge := func(column int) int { return x + int(math.Round(float64(column)*f.Width)) }
	for column, r := range []rune(s) {
		if !f.Draw(dst, Cell{Rune: r}, edge(column), edge(column+1), y) {
			f.Draw(dst, Cell{Rune: '?'}, edge(column), edge(column+1), y)
		}
	}
}

func (f *Face) strokeWidth() int  { return max(1, int(math.Round(f.Width/7.5))) }
func (f *Face) strokeHeight() int { return max(1, int(math.Round(float64(f.CapHeight)/7.5))) }

func (f *Face) drawLetter(c Cell, width int) *raster.Bitmap {
	r := c.Rune
	if twin, ok := twins[r]; ok {
		r = twin
	}
	font := embeddedFont()
	index, err := font.GlyphIndex(nil, r)
	if err != nil || index == 0 || r == utf8.RuneError {
		return nil
	}
	outline, err := font.LoadGlyph(nil, index, fixed.Int26_6(font.UnitsPerEm()), nil)
	if err != nil {
		return nil
	}
	glyph := f.fit(r, outline, width)
	if c.Style&Bold != 0 {
		embolden(glyph)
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
