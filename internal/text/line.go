package text

import "unicode"

// Style is how a character is printed.
type Style uint8

// The styles that overstriking gives.
const (
	Bold Style = 1 << iota
	Underline
)

// Cell is one column of a line. The zero Cell is blank.
type Cell struct {
	Rune  rune
	Style Style
}

// maxLayers bounds the different characters that can be struck into one column.
const maxLayers = 4

// strikes is a line as a typewriter leaves it. The first layer holds the text, and each
// further one the characters struck over it.
type strikes [maxLayers][]Cell

// strike adds a character, and reports whether there was room for it.
func (s *strikes) strike(column int, c Cell) bool {
	for i := range s {
		if missing := column + 1 - len(s[i]); missing > 0 {
			s[i] = append(s[i], make([]Cell, missing)...)
		}
		switch under := &s[i][column]; {
		case under.Rune == 0:
			*under = c
		case under.Rune == c.Rune:
			under.Style |= c.Style | Bold
		case under.Rune == '_':
			*under = Cell{c.Rune, c.Style | Underline}
		case c.Rune == '_':
			under.Style |= Underline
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
func segment(layer []Cell, from, columns int) []Cell {
	cells := layer[min(from, len(layer)):min(from+columns, len(layer))]
	for len(cells) > 0 && cells[len(cells)-1].Rune == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}
