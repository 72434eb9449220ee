package glyph

import (
	"image"
	"math"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
	"golang.org/x/text/unicode/norm"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
)

// Go Mono's measures in its own units, upwards from the baseline.
const (
	fontAdvance   = 1229
	fontXHeight   = 1086
	fontCapHeight = 1480
	fontAccentGap = 190
	fontDescender = -395
	fontOvershoot = 50 // of round letters beyond these lines
)

// italicSlant is how far an italic leans for its height. It is narrowed as much, to stay in its cell.
const italicSlant = 0.2

// A dot is inked when the outline covers half of it, or less along the crest of a thin stroke.
const (
	solidCover = 128
	crestCover = 56
)

// level maps a height in the font to a height in dots.
type level struct{ font, dots float64 }

// fit draws an outline into a cell of very few dots. Plain scaling would smear it, so the
// font's lines are put on whole rows, and it is moved sideways to where it is sharpest.
func (f *Face) fit(c page.Cell, outline sfnt.Segments, width int) *raster.Bitmap {
	levels := f.levels(c.Rune, outline.Bounds())
	slant := 0.0
	if c.Style&page.Italic != 0 {
		slant = italicSlant
	}
	var best *image.Alpha
	for _, shift := range []float64{0, -0.25, 0.25, -0.5} {
		if cover := f.cover(outline, levels, width, shift, slant); best == nil || sharpness(cover) > sharpness(best) {
			best = cover
		}
	}
	return inkCrests(best)
}

// levels returns the font's lines for one letter. An accent takes the rows that are free
// above the letter; a capital is shortened to free some.
func (f *Face) levels(r rune, bounds fixed.Rectangle26_6) []level {
	top, bottom := -float64(bounds.Min.Y), -float64(bounds.Max.Y)
	caps, room := float64(f.CapHeight), float64(f.Baseline)
	accentRows := max(2, math.Round(caps*0.29))
	levels := []level{{min(bottom, fontDescender), -min(float64(f.Height-f.Baseline), accentRows)}, {0, 0}}

	body := level{fontXHeight, math.Round(caps * fontXHeight / fontCapHeight)}
	peak := level{fontCapHeight, caps}
	switch {
	case top <= fontCapHeight+fontOvershoot:
	case unicode.IsUpper(r):
		body = level{fontCapHeight, min(caps, room-accentRows)}
		peak = level{top, body.dots + accentRows}
	default:
		peak = level{top, min(room, math.Round(caps*top/fontCapHeight))}
	}
	levels = append(levels, body)
	// In a single row a slanted accent would look like a dot, so it takes the gap below it too.
	if slanted := strings.ContainsAny(norm.NFD.String(string(r)), "\u0300\u0301\u0302\u030C"); slanted &&
		peak.dots-body.dots <= 2 && peak.font > body.font+fontAccentGap {
		levels = append(levels, level{body.font + fontAccentGap, body.dots + 0.1})
	}
	return append(levels, peak)
}

func heightInDots(levels []level, height float64) float64 {
	i := 1
	for i < len(levels)-1 && height > levels[i].font {
		i++
	}
	low, high := levels[i-1], levels[i]
	return low.dots + (height-low.font)*(high.dots-low.dots)/(high.font-low.font)
}

// cover returns how much of each dot the outline covers.
func (f *Face) cover(outline sfnt.Segments, levels []level, width int, shift, slant float64) *image.Alpha {
	// The font's serifs reach the cell's edges, where impact dots would run letters together.
	gap := float64(f.strokeWidth())
	inked := max(1, min(float64(width)-gap, f.Widest))
	left := (float64(width)-gap-inked)/2 + shift
	place := func(p fixed.Point26_6) (x, y float32) {
		across := float64(p.X)*(1-slant) - float64(p.Y)*slant
		return float32(left + across*inked/fontAdvance), float32(float64(f.Baseline) - heightInDots(levels, -float64(p.Y)))
	}
	pen := vector.NewRasterizer(width, f.Height)
	for _, segment := range outline {
		x, y := place(segment.Args[0])
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			pen.MoveTo(x, y)
		case sfnt.SegmentOpLineTo:
			pen.LineTo(x, y)
		default: // TrueType has only quadratic curves.
			endX, endY := place(segment.Args[1])
			pen.QuadTo(x, y, endX, endY)
		}
	}
	cover := image.NewAlpha(pen.Bounds())
	pen.Draw(cover, cover.Rect, image.Opaque, image.Point{})
	return cover
}

func sharpness(cover *image.Alpha) (sum int) {
	for _, a := range cover.Pix {
		sum += int(a) * int(a)
	}
	return sum
}

func inkCrests(cover *image.Alpha) *raster.Bitmap {
	glyph := raster.NewBitmap(cover.Rect.Dx(), cover.Rect.Dy())
	at := func(x, y int) int { return int(cover.AlphaAt(x, y).A) }
	for y := range glyph.Height {
		for x := range glyph.Width {
			a := at(x, y)
			crest := func(before, after int) bool { return a > before && a >= after }
			if a >= solidCover || (a >= crestCover && (crest(at(x-1, y), at(x+1, y)) || crest(at(x, y-1), at(x, y+1)))) {
				glyph.Set(x, y)
			}
		}
	}
	return glyph
}
