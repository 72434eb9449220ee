// Package render turns pages into a printer's language.
//
// A page is composed once, into a spool, and framed each time it is sent. So a
// page whose input is faulty is not sent at all, and copies cost no more work.
package render

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"pinfeed/internal/mark"
	"pinfeed/internal/page"
	"pinfeed/internal/render/canvas"
	"pinfeed/internal/render/ipdspage"
	"pinfeed/internal/render/pcospage"
	"pinfeed/internal/render/spool"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// language composes and frames pages for one kind of printer.
type language interface {
	// Compose adds a page to the spool, as one sheet or more.
	Compose(p *page.Page, number int) error

	AppendMark(dst []byte, m mark.Mark) []byte
	// AppendSheetStart also sets the printer up, before the first sheet.
	AppendSheetStart(dst []byte, sheet spool.Sheet) []byte
	AppendSheetEnd(dst []byte) []byte
	// AppendTornEnd leaves the printer safe after part of a sheet.
	AppendTornEnd(dst []byte) []byte
	AppendCopyBreak(dst []byte) []byte
	AppendTrailer(dst []byte) []byte
	// AppendRelease restores what other programs expect of the printer.
	AppendRelease(dst []byte) []byte
}

// Order says how often, and in what order, pages are sent.
type Order struct {
	Copies  int
	Collate bool // each copy is whole before the next begins; two-sided pages always are
	Reverse bool // the last page comes first
}

// Stream is one document on its way to a printer. If a method fails, or the context
// ends, the output stops between two commands.
type Stream struct {
	// Order may be set before a page. Only uncollated Copies can change after the first.
	Order Order
	// BeforePage and AfterPage, if set, are called round each page as it is sent.
	BeforePage func() error
	AfterPage  func()
	// OtherBackend says that no backend of ours will put the printer back as it was.
	OtherBackend bool

	ctx      context.Context
	out      io.Writer
	painter  *canvas.Painter
	language language
	spool    spool.Spool

	pages     int
	first     Order          // as it stood at the first page
	lastPaper page.Paper     // for a page that completes a two-sided sheet
	starts    []spool.Offset // of the pages that wait to be reversed
	pending   []byte         // not yet written
}

// NewStream checks the job's options, and writes nothing yet.
func NewStream(ctx context.Context, job *ticket.Ticket, out io.Writer) (*Stream, error) {
	s := &Stream{Order: Order{Copies: 1}, ctx: ctx, out: out, painter: canvas.NewPainter(ctx, job)}
	if job.Model.Language == ppd.IPDS {
		s.language, s.spool.WriteSize = ipdspage.New(job, s.painter, &s.spool), ipdspage.WriteSize
	} else {
		s.language, s.spool.WriteSize = pcospage.New(job, s.painter, &s.spool), pcospage.WriteSize
	}
	return s, job.Err()
}

// Pages returns how many pages Print has taken.
func (s *Stream) Pages() int { return s.pages }

// Request asks something of the backend. It must come before any page.
func (s *Stream) Request(m mark.Mark) error {
	s.pending = s.language.AppendMark(s.pending, m)
	return s.flush()
}

// Print is a [page.Sink]. It sends the page at once, unless the order is reversed.
func (s *Stream) Print(p *page.Page) error {
	if s.pages == 0 {
		s.first = s.Order
		s.first.Collate = s.Order.Collate || p.Paper.Sides != page.OneSided // or each page would be its own back
	}
	start := s.spool.Size()
	if err := s.compose(p); err != nil {
		return err
	}
	s.pages, s.lastPaper = s.pages+1, p.Paper
	switch {
	case s.first.Reverse:
		s.starts = append(s.starts, start)
		return nil
	case s.first.Collate && s.first.Copies > 1:
		return s.send(start, s.spool.Size(), original)
	}
	defer s.spool.Truncate(0)
	if s.first.Collate {
		return s.send(start, s.spool.Size(), original)
	}
	return s.sendCopies(start, s.spool.Size(), s.Order.Copies, original)
}

func (s *Stream) compose(p *page.Page) error {
	start, err := s.spool.Size(), s.ctx.Err()
	if err == nil {
		err = s.language.Compose(p, s.pages+1)
	}
	if err != nil {
		s.spool.Truncate(start)
	}
	return err
}

// Finish sends what was kept for the order's sake, and the end mark. A document without pages stays empty.
func (s *Stream) Finish() error {
	if s.pages == 0 {
		return nil
	}
	s.painter.WarnOfMissing()
	if err := s.sendKept(); err != nil {
		return err
	}
	if err := s.ctx.Err(); err != nil {
		return err
	}
	s.pending = s.language.AppendMark(s.language.AppendTrailer(s.pending), mark.End)
	if s.OtherBackend {
		s.pending = s.language.AppendRelease(s.pending)
	}
	return s.flush()
}

// Close frees what the stream holds. It sends nothing.
func (s *Stream) Close() { s.spool.Close() }

func (s *Stream) sendKept() error {
	if s.first.Reverse {
		if err := s.completeSheet(); err != nil {
			return err
		}
		if err := s.sendReversed(original); err != nil {
			return err
		}
	}
	for copies := 1; s.first.Collate && copies < s.first.Copies; copies++ {
		s.pending = s.language.AppendCopyBreak(s.pending)
		var err error
		if s.first.Reverse {
			err = s.sendReversed(duplicate)
		} else {
			err = s.send(0, s.spool.Size(), duplicate)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// completeSheet adds a blank back to an odd number of two-sided pages, so that reversing keeps their pairs.
func (s *Stream) completeSheet() error {
	if s.lastPaper.Sides == page.OneSided || s.pages%2 == 0 {
		return nil
	}
	s.starts = append(s.starts, s.spool.Size())
	return s.compose(&page.Page{Paper: s.lastPaper})
}

func (s *Stream) sendReversed(kind copyKind) error {
	end, copies := s.spool.Size(), s.first.Copies
	if s.first.Collate {
		copies = 1
	}
	for _, start := range slices.Backward(s.starts) {
		if err := s.sendCopies(start, end, copies, kind); err != nil {
			return err
		}
		end = start
	}
	return nil
}

func (s *Stream) sendCopies(from, to spool.Offset, copies int, kind copyKind) error {
	for range max(1, copies) {
		if err := s.send(from, to, kind); err != nil {
			return err
		}
		kind = duplicate
	}
	return nil
}

func (s *Stream) send(from, to spool.Offset, kind copyKind) error {
	v := sender{stream: s, kind: kind}
	err := s.spool.Visit(from, to, &v)
	if err != nil && v.place == inSheet && s.ctx.Err() != nil {
		s.pending = s.language.AppendTornEnd(s.pending)
		return errors.Join(err, s.flush())
	}
	return err
}

func (s *Stream) flush() error {
	if len(s.pending) == 0 {
		return nil
	}
	_, err := s.out.Write(s.pending)
	s.pending = s.pending[:0]
	if err != nil {
		return fmt.Errorf("cannot pass the job on to the backend (%w): check the printer, then restart the job", err)
	}
	return nil
}
