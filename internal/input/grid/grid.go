// Package grid sets characters of one pitch in the rows and columns of a form.
// It serves the readers of plain text and of line data, which tell its carriage what to do.
package grid

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// sampleSize is how much of a text decides its pitch.
const sampleSize = 1 << 20

// Typist types all of a file, and stops early if the carriage has an error.
// It may be called for the start of the file first, to measure that.
type Typist func(file io.Reader, carriage *Carriage) error

// Print makes the pages of a file. Blank pages at its end are left out.
func Print(ctx context.Context, in *bufio.Reader, job *ticket.Ticket, paper page.Paper, sink page.Sink, typist Typist) error {
	if _, err := in.Peek(1); errors.Is(err, io.EOF) {
		return errors.New("the text file is empty: there is nothing to print, so check the program that wrote it")
	}
	f, err := chooseForm(in, job, paper, typist)
	if err != nil {
		return err
	}
	pages := &pager{form: f, send: func(p *page.Page) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return sink(p)
	}}
	carriage := newCarriage(f.layout, &job.Unprintable, pages.add)
	if err := typist(in, carriage); err != nil {
		return err
	}
	if carriage.EndLine(); carriage.err != nil {
		return carriage.err
	}
	warnOfLongLines(job, paper, f, carriage.extent)
	if pages.number == 0 {
		return Blank(job, f.paper, sink)
	}
	return pages.end(page.Break)
}

// Blank ends a job that has no ink. A blank line is how tills open the drawer without a sale.
func Blank(job *ticket.Ticket, paper page.Paper, sink page.Sink) error {
	if drawer := job.Choice(ppd.OptionCashDrawer); drawer != "" && drawer != ppd.None {
		return sink(&page.Page{Paper: paper})
	}
	job.Warnf("The text is blank, so nothing was printed: check the program that wrote it")
	return nil
}

func chooseForm(in *bufio.Reader, job *ticket.Ticket, paper page.Paper, typist Typist) (form, error) {
	font := namedFont(job)
	var text extent
	if choosesPitch(job) || choosesRows(job, paper) {
		text = measure(in, typist)
	}
	if fits, _, found := fitting(job, paper, text); found && choosesPitch(job) {
		font = fits
	}
	f := newForm(job, paper, font)
	if f.columns < 1 || f.rows < 1 {
		job.Fail(fmt.Errorf("the margins leave no room for text on a page of %.3g x %.3g in: reduce them, or choose a larger PageSize",
			f.paper.Width/ppd.Inch, f.paper.Length/ppd.Inch))
	}
	if choosesRows(job, paper) {
		f.fitRows(text.longestPage)
	}
	if blocks := job.Value(optionColumns); blocks != "" && blocks != "1" && paper.Kind != page.Sheet {
		job.Warnf("Only a laser prints text in columns, so columns=%s is ignored: print a PDF instead", blocks)
	}
	return f, job.Err()
}

// measure types the start of a file on endless paper. Whoever reads the file meets any error again.
func measure(in *bufio.Reader, typist Typist) extent {
	start, _ := in.Peek(min(sampleSize, in.Size()))
	carriage := newCarriage(layout{columns: 1, rows: math.MaxInt}, &ticket.RuneSet{}, func(line) error { return nil })
	_ = typist(bytes.NewReader(start), carriage)
	carriage.EndLine()
	return carriage.extent
}

// pager gathers lines into pages.
type pager struct {
	form
	send page.Sink

	number int // of the open page; 0 before the first
	texts  []page.Text
	cells  []page.Cell
	foot   ppd.Points // of the last line
}

// add puts a line on its page, after sending any pages before that.
func (p *pager) add(l line) error {
	number, block := (l.page-1)/p.blocks+1, (l.page-1)%p.blocks
	end := page.Full
	if l.afterFormFeed {
		end = page.Break
	}
	for p.number = max(p.number, 1); p.number < number; p.number++ {
		if err := p.end(end); err != nil {
			return err
		}
	}
	at := page.Point{X: p.area.Left + p.blockStep*ppd.Points(block), Y: p.area.Top + p.spacing*ppd.Points(l.row)}
	from := len(p.cells)
	p.cells = append(p.cells, l.cells...)
	p.texts = append(p.texts, page.Text{At: at, Advance: p.advance, Spacing: p.spacing, Cells: p.cells[from:len(p.cells):len(p.cells)]})
	p.foot = max(p.foot, at.Y+max(p.spacing, page.CharacterHeight))
	return nil
}

func (p *pager) end(end page.End) error {
	if end == page.Full {
		p.foot = p.area.Top + p.spacing*ppd.Points(p.rows)
	}
	err := p.send(&page.Page{Paper: p.paper, Texts: p.texts, TopMargin: p.area.Top, Extent: p.foot, End: end})
	p.texts, p.cells, p.foot = p.texts[:0], p.cells[:0], 0
	return err
}
