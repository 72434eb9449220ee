package text

import (
	"bytes"
	"errors"
	"io"
	"unicode"

	"golang.org/x/text/width"
)

const (
	tabWidth  = 8
	escape    = 0x1B
	endOfFile = 0x1A // Ctrl-Z
	nextLine  = 0x85 // EBCDIC's line end

	// heldColumns is about how much of a wrapped line stays open to overstriking.
	heldColumns = 4096
)

// Layout is the grid of a form. It needs at least one column and one row.
type Layout struct {
	Columns, Rows int
	Wrap          bool // otherwise a long line is cut off
}

// Line is one row of a form that has ink. Characters that overprint it follow as
// further Lines with the same Page and Row.
type Line struct {
	Page  int // from 1; pages that are passed over are blank
	Row   int // from 0
	Cells []Cell

	// AfterFormFeed tells a page break that the text asked for from one that a full form caused.
	AfterFormFeed bool
}

// Flow lays out all of source, and gives each Line to emit, which must not keep its Cells.
// Characters that have no place on paper are added to leftOut.
func (l Layout) Flow(source *Decoder, leftOut *RuneSet, emit func(Line) error) error {
	f := flow{Layout: l, source: source, leftOut: leftOut, emit: emit, page: 1}
	f.held = (heldColumns/l.Columns + 1) * l.Columns
	for f.err == nil {
		r, _, err := source.runes.ReadRune()
		if errors.Is(err, io.EOF) {
			f.endLine()
			break
		}
		if err != nil {
			return err
		}
		f.take(r)
	}
	return f.err
}

type flow struct {
	Layout
	source  *Decoder
	leftOut *RuneSet
	emit    func(Line) error
	err     error

	page, row     int // of the next line; row reaches Rows when the page is full
	afterFormFeed bool

	line     strikes // what earlier passes of the carriage struck
	pass     strikes // what has been struck since the last carriage return
	column   int
	released int // columns of this line that have been sent on already
	held     int // the most columns that line and pass hold; a whole number of rows
}

func (f *flow) take(r rune) {
	switch {
	case r > ' ' && r < 0x7F:
		f.put(r)
	case r == ' ':
		f.column++
	case r == '\n', r == '\v', r == nextLine, r == '\u2028', r == '\u2029', r == '\r' && f.source.returnEndsLine:
		f.endLine()
		if r == '\r' {
			f.skipLineFeed()
		}
	case r == '\r':
		f.endPass()
	case r == '\f':
		f.endPage()
	case r == '\t':
		f.column += tabWidth - (f.released+f.column)%tabWidth
	case r == '\b':
		f.column = max(0, f.column-1)
	default:
		f.takeRare(r)
	}
}

func (f *flow) takeRare(r rune) {
	switch {
	case r == endOfFile, unicode.In(r, unicode.Cf, unicode.Variation_Selector):
		// Invisible by nature: byte-order marks, soft hyphens, joiners.
	case r == escape:
		f.leftOut.Add(r)
		f.skipColourCode()
	case isControl(r), unicode.In(r, unicode.Mn, unicode.Me):
		f.leftOut.Add(r)
	default:
		if !unicode.Is(unicode.Zs, r) {
			f.put(r)
		} else {
			f.column++
		}
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			f.column++
		}
	}
}

func (f *flow) skipLineFeed() {
	if next, _ := f.source.runes.Peek(1); string(next) == "\n" {
		_, _ = f.source.runes.Discard(1) // It is in the buffer.
	}
}

// skipColourCode drops the rest of a terminal's ESC [ … m, which would push the columns along.
func (f *flow) skipColourCode() {
	const longest = 32
	ahead, _ := f.source.runes.Peek(longest)
	parameters, isCode := bytes.CutPrefix(ahead, []byte("["))
	if rest := bytes.TrimLeft(parameters, "0123456789;"); isCode && bytes.HasPrefix(rest, []byte("m")) {
		_, _ = f.source.runes.Discard(len(ahead) - len(rest) + 1) // It is in the buffer.
	}
}

func (f *flow) put(r rune) {
	for f.Wrap && f.column >= f.held {
		rest := f.column - f.held
		f.endPass()
		f.release(f.held / f.Columns)
		f.column, f.released = rest, f.released+f.held
	}
	if (f.Wrap || f.column < f.Columns) && !f.pass.strike(f.column, Cell{Rune: r}) {
		f.leftOut.Add(r)
	}
	f.column++
}

// endPass strikes the pass over the line, unless that would garble it:
// then the carriage return before it was a line end.
func (f *flow) endPass() {
	f.column = 0
	if f.line.garbles(&f.pass) {
		f.release(1)
	}
	if len(f.line[0]) == 0 {
		f.line, f.pass = f.pass, f.line
		return
	}
	for _, layer := range f.pass {
		for column, cell := range layer {
			if cell.Rune != 0 && !f.line.strike(column, cell) {
				f.leftOut.Add(cell.Rune)
			}
		}
	}
	f.pass.clear()
}

func (f *flow) endLine() {
	f.endPass()
	f.release(1)
	f.released = 0
}

// endPage does nothing at the very start, where the paper is at the top of a form already.
func (f *flow) endPage() {
	f.endPass()
	f.release(0)
	f.released = 0
	if f.page > 1 || f.row > 0 {
		f.page, f.row, f.afterFormFeed = f.page+1, 0, true
	}
}

// release sends the line on, over as many rows as it needs and at least minRows.
func (f *flow) release(minRows int) {
	rows := max(minRows, (len(f.line[0])+f.Columns-1)/f.Columns)
	for i := range rows {
		if f.row == f.Rows {
			f.page, f.row = f.page+1, 0
		}
		for _, layer := range f.line {
			if cells := segment(layer, i*f.Columns, f.Columns); len(cells) > 0 && f.err == nil {
				f.err = f.emit(Line{Page: f.page, Row: f.row, Cells: cells, AfterFormFeed: f.afterFormFeed})
				f.afterFormFeed = false
			}
		}
		f.row++
	}
	f.line.clear()
}
