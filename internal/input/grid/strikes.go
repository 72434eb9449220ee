package grid

import (
	"unicode"

	"pinfeed/internal/page"
)

// maxLayers bounds the different characters that can be struck into one column.
const maxLayers = 4

// strikes is a line as a typewriter leaves it. The first layer holds the text, and each
// further one the characters struck over it.
type strikes [maxLayers][]page.Cell

// strike adds a character, and reports whether there was room for it.
func (s *strikes) strike(column int, c page.Cell) bool {
	for i := range s {
		if missing := column + 1 - len(s[i]); missing > 0 {
			s[i] = append(s[i], make([]page.Cell, missing)...)
		}
		switch under := &s[i][column]; {
		case under.Rune == 0:
			*under = c
		case under.Rune == c.Rune:
			under.Style |= c.Style | page.Bold
		case under.Rune == '_':
			*under = page.Cell{Rune: c.Rune, Style: c.Style | page.Underline}
		case c.Rune == '_':
			under.Style |= page.Underline
		default:
			continue
		}
		return true
	}
	return false
}

func (s *strikes) clear() {
	for i := range s {
		s[i] = s[i][:0]
	}
}

// drop removes the first columns.
func (s *strikes) drop(columns int) {
	for i, layer := range s {
		s[i] = layer[:copy(layer, layer[min(columns, len(layer)):])]
	}
}

// blank reports whether a column has no ink.
func (s *strikes) blank(column int) bool { return column >= len(s[0]) || s[0][column].Rune == 0 }

// garbles reports whether other would put one letter or digit on another, which nobody
// does on purpose, unless to cross it out with X.
func (s *strikes) garbles(other *strikes) bool {
	legible := func(r rune) bool { return r != 'X' && r != 'x' && (unicode.IsLetter(r) || unicode.IsDigit(r)) }
	for column := range min(len(s[0]), len(other[0])) {
		if under, over := s[0][column].Rune, other[0][column].Rune; under != over && legible(under) && legible(over) {
			return true
		}
	}
	return false
}

// segment returns the cells of one row of a layer, without trailing blanks.
func segment(layer []page.Cell, from, to int) []page.Cell {
	cells := layer[min(from, len(layer)):min(to, len(layer))]
	for len(cells) > 0 && cells[len(cells)-1].Rune == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}
