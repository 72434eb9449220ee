package ipdsflow

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"

	"pinfeed/internal/deliver"
	"pinfeed/internal/mark"
	"pinfeed/ipds"
)

// side is a page's place on its sheet.
type side int

const (
	single    side = iota
	loneFront      // two-sided, with nothing on the back
	front          // its back follows, and nothing may eject it in between
	back
)

// page is a page of the job, kept until the printer has stacked it.
type page struct {
	deliver.Page
	id   uint32 // from Begin Page
	side side

	before, within settings        // in force before the set-up, and for the page itself
	setUp          *deliver.Buffer // the commands between the last page and this one
	body           *deliver.Buffer // Begin Page to End Page
	needs          imageNeeds

	alone   bool     // all earlier pages must be out of the printer first
	refusal *refusal // what the printer has against the page
	retried bool     // it has had its second try
}

func (p *page) release() {
	p.setUp.Release()
	p.body.Release()
}

func (p *page) changesMedia() bool {
	return !bytes.Equal(p.before.data(mediaSize), p.within.data(mediaSize)) || !bytes.Equal(p.before.data(mediaSource), p.within.data(mediaSource))
}

func (p *page) hasResources() bool { return len(p.within.resources) > 0 }

// boundary is a point at which the printer must have finished all pages.
type boundary struct {
	trailer *page // has only a set-up: the commands after a document's last page
	err     error // what ends the job there; io.EOF at its proper end
}

// batch is the pages of one sheet, and any boundary after them.
type batch struct {
	pages []*page
	end   *boundary
}

// splitter finds pages, sheets and documents in a job's stream.
type splitter struct {
	job      *deliver.Job
	commands *ipds.Reader
	settings settings
	scratch  []byte

	current    *page
	front      *page     // of a two-sided sheet, waiting for its back
	open       ipds.Code // what began the page, overlay or page segment that is open; else 0
	inDocument bool      // between the filter's marks
}

// readBatches keeps one batch ahead, so that the filter works while the printer does.
func readBatches(ctx context.Context, job *deliver.Job) <-chan batch {
	batches := make(chan batch)
	s := &splitter{job: job, commands: ipds.NewReader(job.Input)}
	s.startPage()
	go func() {
		for next := (batch{}); next.end == nil || next.end.err == nil; {
			next = s.next()
			select {
			case batches <- next:
			case <-ctx.Done():
				return
			}
		}
	}()
	return batches
}

func (s *splitter) startPage() {
	s.current = &page{before: s.settings, setUp: s.job.Spool.NewBuffer(), body: s.job.Spool.NewBuffer()}
}

func (s *splitter) next() (ready batch) {
	for ready.end == nil && len(ready.pages) == 0 {
		command, err := s.commands.Next()
		if err == nil {
			ready, err = s.take(command)
		}
		if err != nil {
			return s.stop(err)
		}
	}
	return ready
}

// stop gives the last batch, which keeps every whole page and drops a torn one.
func (s *splitter) stop(err error) batch {
	_, malformed := errors.AsType[*ipds.FormatError](err)
	switch {
	case errors.Is(err, io.EOF) && !s.inDocument && s.open == 0:
		return s.endDocument(io.EOF)
	case s.inDocument && (malformed || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)):
		// A front stays with its back, to be printed with it when the job is released.
		return batch{end: &boundary{err: deliver.ErrTruncated}}
	case malformed || (errors.Is(err, io.ErrUnexpectedEOF) && s.commands.Offset() == 0):
		err = deliver.Failf(deliver.Abandon, "the print data is not IPDS (%w): print it without the raw option, to a queue with a Pinfeed driver", err)
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		err = deliver.Failf(deliver.Abandon, "the IPDS data is cut off after %d whole pages: make the file again", s.job.Input.Pages())
	}
	return batch{s.takeFront(loneFront), &boundary{err: err}}
}

func (s *splitter) takeFront(as side) (pages []*page) {
	if s.front != nil {
		s.front.side = as
		pages, s.front = append(pages, s.front), nil
	}
	return pages
}

func (s *splitter) endDocument(err error) batch {
	end := &boundary{err: err}
	if s.current.setUp.Size() > 0 {
		end.trailer, s.current.within = s.current, s.settings
		s.startPage()
	}
	return batch{s.takeFront(loneFront), end}
}

func (s *splitter) take(command ipds.Command) (ready batch, err error) {
	if m, ok := mark.FromIPDS(command); ok {
		return s.takeMark(m)
	}
	if pelsPerInch, ok := mark.ResolutionFrom(command); ok {
		s.settings.pelsPerInch = int(pelsPerInch)
		return batch{}, nil
	}
	command.Flags = 0 // The dialog is the backend's: a raw job's own requests for replies are void.
	if s.open == ipds.BeginPage || s.open == 0 && command.Code == ipds.BeginPage {
		return s.takeInPage(command)
	}
	if s.front != nil && s.settings.startsSheet(command) {
		ready = batch{s.takeFront(loneFront), &boundary{}}
	}
	k := kindOf(command)
	s.current.alone = s.current.alone || k.is(ipds.DiscardBufferedData, ipds.PageCountersControl)
	s.settings.note(command, s.open != 0)
	if command.Code == ipds.BeginOverlay || command.Code == ipds.BeginPageSegment {
		s.open = command.Code
	} else if k.goesHome() {
		s.open = 0
	}
	return ready, s.keep(s.current.setUp, command)
}

func (s *splitter) takeMark(m mark.Mark) (batch, error) {
	switch {
	case m == mark.Begin && s.inDocument, m == mark.End && s.open == ipds.BeginPage:
		return batch{}, io.ErrUnexpectedEOF
	case m == mark.Part:
		s.job.Input.NextIsPart()
	case m == mark.Begin || m == mark.End:
		if s.inDocument = m == mark.Begin; !s.inDocument || s.job.Input.Pages() > 0 {
			return s.endDocument(nil), nil
		}
	}
	return batch{}, nil
}

func (s *splitter) takeInPage(command ipds.Command) (batch, error) {
	p, k := s.current, kindOf(command)
	if s.open == 0 && len(command.Data) >= 4 {
		p.id = binary.BigEndian.Uint32(command.Data)
	}
	if s.open = ipds.BeginPage; k.goesHome() {
		s.open = 0
	}
	if k.is(ipds.DiscardBufferedData) { // The job abandons this page.
		p.body.Release()
		p.body, p.needs = s.job.Spool.NewBuffer(), imageNeeds{}
		return batch{}, nil
	}
	p.needs.note(command)
	if err := s.keep(p.body, command); err != nil || s.open != 0 {
		return batch{}, err
	}
	p.Page, p.within = s.job.Input.EndPage(), s.settings
	s.startPage()
	if s.front != nil {
		p.side = back
	} else if s.settings.duplex() {
		s.front = p
		return batch{}, nil
	}
	return batch{pages: append(s.takeFront(front), p)}, nil
}

func (s *splitter) keep(buffer *deliver.Buffer, command ipds.Command) error {
	s.scratch = command.Append(s.scratch[:0])
	_, err := buffer.Write(s.scratch)
	return err
}
