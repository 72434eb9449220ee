package page

import "pinfeed/ppd"

// CharacterHeight is that of a character's cell at its ordinary size.
const CharacterHeight = ppd.Inch / 8

// Text is a run of characters of one pitch on one line. A renderer prints it in a
// resident font where the printer has one that fits, and draws the rest.
type Text struct {
	At      Point      // the top left corner of the first cell
	Advance ppd.Points // from one column to the next
	Spacing ppd.Points // from this line to the next, which box characters span
	Cells   []Cell

	// Wide and Tall say how many times the characters are enlarged; 0 counts as 1.
	// Advance and Spacing include that. A tall cell grows down from At.
	Wide, Tall uint8
}

// Cell is one column of a Text. The zero Cell is blank; so is a space, but for its style.
type Cell struct {
	Rune  rune
	Style Style
}

// Style is how a character is printed.
type Style uint8

// The styles.
const (
	Bold Style = 1 << iota
	Underline
	Italic
	Reverse // white on black
)

// Word is what a Drawing claims to say at some place. The claim may be false:
// the word may be invisible, covered or wrongly encoded.
type Word struct {
	Text string
	Box  Rect
	Turn Turn // how far it is turned from upright
}

// Height returns the height of the word's type, which is a little more than its point size.
func (w Word) Height() ppd.Points {
	if w.Turn.Sideways() {
		return w.Box.Width()
	}
	return w.Box.Length()
}

// Column returns where a column of the text starts.
func (t *Text) Column(column int) ppd.Points { return t.At.X + t.Advance*ppd.Points(column) }

// Height returns the height of the text's cells.
func (t *Text) Height() ppd.Points { return CharacterHeight * ppd.Points(max(1, t.Tall)) }

// Blank reports whether the cell puts no ink on paper.
func (c Cell) Blank() bool { return c.Rune == 0 || c.Rune == ' ' && c.Style&(Underline|Reverse) == 0 }
