// Package escp reads what programs write for dot-matrix printers: Epson's ESC/P, and the
// codes of IBM's Proprinter, which grew from the same root.
package escp

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"pinfeed/internal/charset"
	"pinfeed/internal/input/grid"
	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
)

// Dialect is the printer that a file was written for.
type Dialect uint8

// The dialects.
const (
	Epson   Dialect = iota // of 9 pins, unless the file has commands that need 24
	Epson24                // which feeds in 1/180 in, where the others feed in 1/216
	Proprinter
)

// String returns the name of the dialect's language.
func (d Dialect) String() string {
	if d == Proprinter {
		return "Proprinter"
	}
	return "ESC/P"
}

// ReadOn makes the pages that a printer of the dialect would print.
func (d Dialect) ReadOn(ctx context.Context, in *bufio.Reader, job *ticket.Ticket, paper page.Paper, sink page.Sink) error {
	start, _ := in.Peek(in.Size()) // Any error comes again below.
	s, err := d.setUp(start, job, paper)
	if err != nil {
		return err
	}
	ink := measureInk(s, start)
	if paper.Kind == page.Sheet && ink.overflows && s.defaultForm < longSheet {
		// Pages for A4 or 12 in paper that end in form feeds are kept whole on a shorter sheet.
		longer := s
		longer.defaultForm = longSheet
		if whole := measureInk(longer, start); !whole.overflows && bytes.Contains(start, []byte("\f")) {
			s, ink = longer, whole
		}
	}
	pages := &pager{fit: newFit(job, paper, ink), job: job, send: func(p *page.Page) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return sink(p)
	}}
	s.carriage, s.longestForm = pages.carriage(), pages.longestForm(ink)
	s.defaultForm = min(s.longestForm, s.defaultForm)
	p := newPrinter(s, pages.add)
	if err := p.obey(in, job); err != nil {
		return err
	}
	if err := p.finish(); err != nil {
		return err
	}
	p.report(job, pages.fit)
	if !pages.sent {
		return grid.Blank(job, paper, sink)
	}
	return nil
}

// setUp works out from the start of a file how its printer was set.
func (d Dialect) setUp(start []byte, job *ticket.Ticket, paper page.Paper) (s setup, err error) {
	e := Weigh(start, d)
	s = setup{dialect: d, pins: e.pins, carriage: wideCarriage, defaultForm: ticksOf(paper.Length)}
	s.longestForm = max(longestForm, s.defaultForm)
	if d == Epson24 {
		s.pins = 24
	} else if d == Epson && s.pins == 9 && e.spacingDependsOnPins {
		job.Infof("The job is read as for an Epson of 9 pins; if its lines are too close together, set DataLanguage=ESCP24")
	}
	// A Proprinter's LF keeps the column, but a file without CR is for one whose switch adds it.
	s.feedKeepsColumn = d == Proprinter && 2*e.returns > e.lineFeeds
	switch name := charset.Of(job); {
	case name != "":
		s.codePage, err = charset.Table(name)
		if err == nil && s.codePage[0xC3] == utf8.RuneError && s.codePage[0xE9] == utf8.RuneError {
			s.codePage = nil
		}
	case len(e.upper) == 0 || !utf8.Valid(e.upper):
		s.codePage, err = charset.Table("cp437")
	}
	return s, err
}

// measureInk prints the start of a file on a wide carriage. Lines that even this wraps
// are prose, which is not narrowed.
func measureInk(s setup, start []byte) (ink reach) {
	p := newPrinter(s, func(form *sheet) error {
		ink.add(form)
		return nil
	})
	p.obeyAll(start, true)
	_ = p.finish() // Adding cannot fail.
	if p.wrapped {
		ink.right = 0
	}
	return ink
}

// obey carries out a whole file.
func (p *printer) obey(in *bufio.Reader, log ticket.Log) error {
	for p.err == nil {
		data, err := in.Peek(in.Size())
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		used := p.obeyAll(data, err != nil)
		if used == 0 && err == nil {
			return errors.New("a command of the file is longer than the limit of 1 MiB: check DataLanguage")
		}
		if err != nil {
			if rest := data[used:]; len(rest) > 0 && p.err == nil {
				log.Warnf("The file ends inside the command %s, which was left out: check that the whole file was sent", spell(rest[:min(2, len(rest))]))
			}
			break
		}
		_, _ = in.Discard(used) // It is in the buffer.
	}
	return p.err
}

// obeyAll carries out the whole commands in data, and returns their length.
func (p *printer) obeyAll(data []byte, last bool) (used int) {
	language := epson
	if p.dialect == Proprinter {
		language = proprinter
	}
	for used < len(data) && p.err == nil {
		piece := language.split(data[used:])
		switch {
		case piece.kind == cutShort:
			return used
		case piece.kind == text:
			if !last && used+piece.length() == len(data) && p.codePage == nil {
				// The last character may go on in the next piece.
				piece.params = bytes.TrimRightFunc(piece.params, func(r rune) bool { return r == utf8.RuneError })
				p.printText(piece.params)
				return max(used+piece.length(), len(data)-utf8.UTFMax)
			}
			p.printText(piece.params)
		case piece.kind == unknown:
			p.skip(spell(piece.name) + " (unknown)")
		case piece.run == nil:
			p.skip(spell(piece.name) + " (" + piece.what + ")")
		default:
			piece.run(p, piece.params)
		}
		used += piece.length()
	}
	return used
}

func (p *printer) report(log ticket.Log, f fit) {
	const hardToRead = 0.45
	if len(p.skipped) > 0 {
		log.Warnf("These %s commands are not carried out, and were skipped: %s. If the page needs them, turn them off in the program", p.dialect, strings.Join(p.skipped, ", "))
	}
	switch {
	case p.lost:
		log.Warnf("Some of the print has no room on the paper, and was left out: choose a wider PageSize, or another printer")
	case p.wrapped:
		log.Warnf("Some lines are longer than the paper is wide, and continue on the next line: choose a wider PageSize, or another printer")
	case f.across < 1 && f.paper.Kind == page.Form:
		log.Warnf("The print is wider than the form, and was narrowed to %.0f%%: for its true width choose a wider PageSize", 100*f.across)
	case f.across < hardToRead:
		log.Warnf("The print is far wider than the paper, and was narrowed to %.0f%%, so it may be hard to read: choose a wider printer", 100*f.across)
	case f.across < 1:
		log.Infof("The print is wider than the paper, and was narrowed to %.0f%%", 100*f.across)
	}
}
