package grid

import (
	"unicode"

	"golang.org/x/text/width"

	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
)

const (
	tabWidth  = 8
	endOfFile = 0x1A // Ctrl-Z

	// heldColumns is about how much of a wrapped line stays open to overstriking.
	heldColumns = 4096
)

// overflow says what becomes of a line that is too long.
type overflow uint8

const (
	cutOff overflow = iota
	wrapAnywhere
	wrapAtSpaces
)

// layout is the grid of a page. It needs at least one column and one row.
type layout struct {
	columns, rows int
	overflow      overflow
}

// line is one row that has ink. Characters that overprint it follow as further lines.
type line struct {
	page  int // from 1; pages that are passed over are blank
	row   int // from 0
	cells []page.Cell

	// afterFormFeed tells a page break that the text asked for from one that a full page caused.
	afterFormFeed bool
}

// Carriage puts characters in rows and columns, as a typewriter does. Its memory
// depends neither on the length of a file nor on that of a line.
type Carriage struct {
	layout
	emit    func(line) error // must not keep the cells
	err     error
	leftOut *ticket.RuneSet
	extent  extent

	page, row     int // of the open line; row reaches rows when the page is full
	afterFormFeed bool

	line     strikes // what earlier passes struck
	pass     strikes // what has been struck since the last return
	column   int
	released int // columns of this line that have been sent on already
}

func newCarriage(l layout, leftOut *ticket.RuneSet, emit func(line) error) *Carriage {
	return &Carriage{layout: l, leftOut: leftOut, emit: emit, page: 1}
}

// Err returns the first error in sending a page on. Nothing is printed after it.
func (c *Carriage) Err() error { return c.err }

// Row returns the row of the open line, from 0. It equals Rows once the page is full.
func (c *Carriage) Row() int { return c.row }

// Rows returns the number of rows on a page.
func (c *Carriage) Rows() int { return c.rows }

// Type prints a character, or moves as a space, tab or backspace does.
// Other controls are left out, and named in a warning.
func (c *Carriage) Type(r rune) {
	switch {
	case r > ' ' && r < 0x7F:
		c.put(r)
	case r == ' ':
		c.column++
	case r == '\t':
		c.column += tabWidth - (c.released+c.column)%tabWidth
	case r == '\b':
		c.column = max(0, c.column-1)
	case r == endOfFile, unicode.In(r, unicode.Cf, unicode.Variation_Selector):
		// Invisible by nature: byte-order marks, soft hyphens, joiners.
	case unicode.IsControl(r), unicode.In(r, unicode.Mn, unicode.Me):
		c.leftOut.Add(r)
	case unicode.Is(unicode.Zs, r):
		c.column += 1 + extraColumns(r)
	default:
		c.put(r)
		c.column += extraColumns(r)
	}
}

func extraColumns(r rune) int {
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 1
	}
	return 0
}

func (c *Carriage) put(r rune) {
	c.extent.mark(c.released + c.column)
	if c.overflow != cutOff && c.column > heldColumns+c.columns {
		c.releaseEarlyRows()
	}
	if (c.overflow != cutOff || c.column < c.columns) && !c.pass.strike(c.column, page.Cell{Rune: r}) {
		c.leftOut.Add(r)
	}
	c.column++
}

// Return goes back to the first column. If what was typed since the last return
// would garble the line, that return is taken to have been a line end.
func (c *Carriage) Return() {
	if c.line.garbles(&c.pass) {
		c.release(1)
	}
	c.Overprint()
}

// Overprint goes back to the first column, and keeps all that was typed on the one line.
func (c *Carriage) Overprint() {
	c.column = 0
	if len(c.line[0]) == 0 {
		c.line, c.pass = c.pass, c.line
		return
	}
	for _, layer := range c.pass {
		for column, cell := range layer {
			if cell.Rune != 0 && !c.line.strike(column, cell) {
				c.leftOut.Add(cell.Rune)
			}
		}
	}
	c.pass.clear()
}

// EndLine goes to the start of the next line.
func (c *Carriage) EndLine() { c.closeLine(1) }

// EndPage goes to the top of the next page, unless the paper has not yet moved at all.
func (c *Carriage) EndPage() {
	c.closeLine(0)
	if c.page > 1 || c.row > 0 {
		c.page, c.row, c.afterFormFeed = c.page+1, 0, true
	}
}

// StartPage is EndPage, but stays on the first page as long as nothing has been printed.
func (c *Carriage) StartPage() {
	if c.EndPage(); c.extent.longestLine == 0 {
		c.page, c.row = 1, 0
	}
}

func (c *Carriage) closeLine(minRows int) {
	c.Return()
	c.extent.endLine(c.row)
	c.release(minRows)
	c.released = 0
}

// release sends the line on, over as many rows as it needs and at least minRows.
func (c *Carriage) release(minRows int) {
	for from, rows := 0, 0; from < len(c.line[0]) || rows < minRows; rows++ {
		from = c.releaseRow(from)
	}
	c.line.clear()
}

// releaseEarlyRows sends on the rows of a long line that lie wholly behind the carriage.
func (c *Carriage) releaseEarlyRows() {
	column, from := c.column, 0
	c.Return()
	for from+c.columns < column {
		from = c.releaseRow(from)
	}
	from = min(from, column)
	c.line.drop(from)
	c.column, c.released = column-from, c.released+from
}

// releaseRow sends on the row that starts at a column of the line, and returns where the next starts.
func (c *Carriage) releaseRow(from int) int {
	if c.row == c.rows {
		c.page, c.row = c.page+1, 0
	}
	to := from + c.columns
	if c.overflow == wrapAtSpaces {
		to = c.wordBreak(from, to)
	}
	for _, layer := range c.line {
		if cells := segment(layer, from, min(to, from+c.columns)); len(cells) > 0 && c.err == nil {
			c.err = c.emit(line{page: c.page, row: c.row, cells: cells, afterFormFeed: c.afterFormFeed})
			c.afterFormFeed = false
		}
	}
	c.row++
	return to
}

// wordBreak returns where the first word begins that a row has no room for.
// A word that is longer than the row is broken at the row's end.
func (c *Carriage) wordBreak(from, end int) int {
	if c.line.blank(end) {
		for end < len(c.line[0]) && c.line.blank(end) {
			end++
		}
		return end
	}
	for from < end && c.line.blank(from) {
		from++
	}
	for start := end; start > from; start-- {
		if c.line.blank(start - 1) {
			return start
		}
	}
	return end
}
