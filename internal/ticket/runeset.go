package ticket

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const maxNamed = 16

// RuneSet gathers characters for one message. It keeps only the first few.
type RuneSet struct {
	runes []rune
	more  bool
}

// Add puts a character in the set.
func (s *RuneSet) Add(r rune) {
	switch {
	case slices.Contains(s.runes, r):
	case len(s.runes) < maxNamed:
		s.runes = append(s.runes, r)
	default:
		s.more = true
	}
}

// String names the characters, and is empty if there are none.
func (s *RuneSet) String() string {
	var names []string
	for _, r := range s.runes {
		switch {
		case r == utf8.RuneError:
			names = append(names, "U+FFFD (bytes that are not in the file's encoding; set charset)")
		case unicode.IsGraphic(r) && !unicode.IsMark(r):
			names = append(names, fmt.Sprintf("%c (%U)", r, r))
		default:
			names = append(names, fmt.Sprintf("%U", r))
		}
	}
	if s.more {
		names = append(names, "and others")
	}
	return strings.Join(names, ", ")
}
