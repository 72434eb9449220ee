// Package escpos reads Epson's ESC/POS, as till programs write it, into pages.
//
// It plays an Epson printer whose characters are 12 and 9 dots wide. That printer's line is
// as long as the file's own lines show it to be, and is scaled to a font of the real one.
package escpos

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"pinfeed/internal/input/grid"
	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
)

const (
	// sampleSize is how much of a file decides the length of its line.
	sampleSize = 1 << 20
	// mostNamed bounds the commands that the warning lists.
	mostNamed = 12
)

// Read gives the receipts of an ESC/POS file to sink. Each cut ends a page.
func Read(ctx context.Context, in *bufio.Reader, job *ticket.Ticket, sink page.Sink) error {
	paper, err := grid.Paper(job)
	if err != nil {
		return err
	}
	area := paper.Printable()
	if area.Width() < narrowestArea || area.Length() < page.CharacterHeight+rounding {
		job.Fail(errors.New("the page is too small for a receipt: choose a larger PageSize"))
	}
	table := initialTable(job)
	if job.Err() != nil {
		return job.Err()
	}
	sample, _ := in.Peek(min(sampleSize, in.Size())) // An error is met again below.
	trial := newPrinter(nil, table, endlessLine, nil)
	_ = trial.run(ctx, bytes.NewReader(sample)) // It may well end within a command.

	fitted := fit(job, area, trial.widths)
	pages := &pager{geometry: fitted, job: job, form: paper, area: area, sink: sink}
	p := newPrinter(job, table, fitted, pages)
	if err := p.run(ctx, in); err != nil {
		return err
	}
	if len(p.skipped) > 0 {
		job.Warnf("These ESC/POS commands are not carried out, and were skipped: %s. If the receipt needs them, turn them off in the program",
			strings.Join(p.skipped, ", "))
	}
	return pages.finish()
}

// printer carries out commands. With no job and no pager it only measures lines.
type printer struct {
	job      *ticket.Ticket
	pages    *pager
	geometry geometry
	initial  table

	modes
	line     line
	graphics graphics
	widths   widths
	disabled bool // data is meant for a customer display
	skipped  []string
}

func newPrinter(job *ticket.Ticket, initial table, g geometry, pages *pager) *printer {
	p := &printer{job: job, pages: pages, geometry: g, initial: initial}
	p.reset()
	return p
}

func (p *printer) run(ctx context.Context, in source) error {
	s := scanner{in: in}
	for {
		c, err := s.next()
		switch {
		case errors.Is(err, io.ErrUnexpectedEOF):
			p.warnf("The file ends in the middle of an ESC/POS command, so only what comes before that is printed: " +
				"check that the program sends the whole job")
			fallthrough
		case errors.Is(err, io.EOF):
			p.endLine()
			return p.err()
		case err != nil:
			return fmt.Errorf("cannot read the job (%w): check the disk that holds CUPS's spool, then restart the job", err)
		}
		if p.obey(c); c.op < ' ' || c.lead() != 0 || len(p.line.cells) == 1 {
			if err := errors.Join(ctx.Err(), p.err()); err != nil {
				return err
			}
		}
	}
}

func (p *printer) err() error {
	if p.pages == nil {
		return nil
	}
	return p.pages.err
}

func (p *printer) warnf(format string, values ...any) {
	if p.job != nil {
		p.job.WarnOnce(format, values...)
	}
}

func (p *printer) obey(c command) {
	switch {
	case c.op == esc|'=':
		p.disabled = c.data[0]&1 == 0
	case p.disabled && c.lead() != dle:
	case c.state != whole:
		p.skip(c, "")
	case c.lead() == 0 && c.op >= ' ':
		p.character(byte(c.op))
	case p.move(c) || p.setStyle(c) || p.setLayout(c) || p.setCharacters(c) || p.picture(c) || p.barCode(c) || p.operate(c):
	case c.lead() != 0 && !leavesNoTrace(c):
		p.skip(c, purposes[c.op])
	}
}

// operate carries out the commands for the mechanism.
func (p *printer) operate(c command) bool {
	const pulse = 1
	switch {
	case c.op == esc|'@':
		p.reset()
	case c.op == gs|'V', c.op == esc|'i', c.op == esc|'m':
		if p.endLine(); p.pages != nil {
			p.pages.cut()
		}
	case c.op == esc|'p':
		p.openDrawer(c.data[0])
	case c.op == dle|dc4 && c.data[0] == pulse:
		p.openDrawer(c.data[1])
	default:
		return false
	}
	return true
}

func (p *printer) openDrawer(pin byte) {
	if p.pages != nil {
		p.pages.openDrawer(page.Drawer(pin&1 + 1))
	}
}

// leavesNoTrace reports whether a receipt is the same without a command: a status request,
// a setting of the mechanism or of the heat, or the end of a mode that is never begun.
func leavesNoTrace(c command) bool {
	switch c.op {
	case dle | eot, dle | enq, dle | dc4, gs | 'I', gs | 'r', gs | 'a', gs | 'j', gs | 'g', gs | 'z', esc | 'u', esc | 'v',
		esc | 'c', esc | 'U', esc | '<', esc | '7', esc | '?', esc | 'S', esc | 'r', gs | 'b', gs | '|', gs | 'E',
		fs | '.', fs | 'C', fs | '!', fs | '-', fs | 'S', fs | 'W':
		return true
	case esc | '{', esc | 'V', esc | '%':
		return c.data[0]&3 == 0
	case gs | '(':
		return strings.IndexByte("DEHKN", c.data[0]) >= 0
	case fs | '(':
		return c.data[0] == 'A' || c.data[0] == 'e'
	}
	return false
}

// purposes explains the skipped commands that programs really send.
var purposes = map[op]string{
	esc | 'L': "page mode", esc | '{': "upside-down print", esc | 'V': "turned print", esc | 'B': "buzzer",
	esc | '&': "user-defined characters", esc | '%': "user-defined characters", esc | 'K': "reverse feed", esc | 'e': "reverse feed",
	fs | '&': "Kanji", gs | ':': "macro", gs | '^': "macro",
}

// skip notes a command for the warning.
func (p *printer) skip(c command, purpose string) {
	name := c.String()
	if purpose != "" {
		name += " (" + purpose + ")"
	}
	switch {
	case slices.Contains(p.skipped, name):
	case len(p.skipped) < mostNamed:
		p.skipped = append(p.skipped, name)
	case len(p.skipped) == mostNamed:
		p.skipped = append(p.skipped, "and others")
	}
}
