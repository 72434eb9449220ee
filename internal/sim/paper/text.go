package paper

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"
)

// Style is a set of character attributes.
type Style uint8

// The attributes that resident fonts have.
const (
	Bold Style = 1 << iota
	Italic
	Underline
	DoubleStrike
	DoubleWide
	DoubleHigh
)

// Char is a character printed in one of the printer's own fonts.
type Char struct {
	Rune     rune
	X        Inches // left edge of the cell
	Baseline Inches
	Width    Inches // of the cell, any doubling included
	Height   Inches // of the cell, likewise; about 1/8 in for ordinary text
	Style    Style
}

func (c Char) visible() bool { return !unicode.IsSpace(c.Rune) || c.Style&Underline != 0 }

// Line is the characters that share a baseline.
type Line struct {
	Baseline Inches
	Text     string // from the left edge of the sheet, with gaps as spaces
}

// Lines reads the resident-font text back, top to bottom. Where characters are
// overstruck, the last one that is not an underscore shows.
func (s Sheet) Lines() []Line {
	chars := slices.DeleteFunc(slices.Clone(s.Chars), func(c Char) bool { return unicode.IsSpace(c.Rune) })
	slices.SortStableFunc(chars, func(a, b Char) int {
		return cmp.Or(cmp.Compare(a.Baseline, b.Baseline), cmp.Compare(a.X, b.X))
	})
	var lines []Line
	for len(chars) > 0 {
		n := 1
		for n < len(chars) && chars[n].Baseline == chars[0].Baseline {
			n++
		}
		lines = append(lines, Line{chars[0].Baseline, spell(chars[:n])})
		chars = chars[n:]
	}
	return lines
}

func spell(chars []Char) string {
	var text []rune
	var end Inches
	for _, c := range chars {
		gap := 0
		if c.Width > 0 {
			gap = int(math.Round(float64((c.X - end) / c.Width)))
		}
		switch {
		case gap >= 0 || len(text) == 0:
			text = append(append(text, slices.Repeat([]rune{' '}, max(gap, 0))...), c.Rune)
		case c.Rune != '_':
			text[len(text)-1] = c.Rune
		}
		end = c.X + c.Width
	}
	return string(text)
}

// Text is the text of Lines, joined by newlines. Blank lines are left out.
func (s Sheet) Text() string {
	var texts []string
	for _, line := range s.Lines() {
		texts = append(texts, line.Text)
	}
	return strings.Join(texts, "\n")
}
