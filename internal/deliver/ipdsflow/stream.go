package ipdsflow

import (
	"encoding/binary"
	"errors"
	"io"

	"pinfeed/internal/deliver"
	"pinfeed/internal/mark"
	"pinfeed/ipds"
)

// page is a page of the job, kept until the printer has stacked it.
type page struct {
	deliver.Page
	id uint32 // from Begin Page

	before, within settings        // in force before the prelude, and for the page itself
	prelude        *deliver.Buffer // the commands between the last page and this one
	body           *deliver.Buffer // Begin Page to End Page; empty after a document's last page
	needs          imageNeeds

	// alone is set if all earlier pages must be out of the printer first.
	alone bool
	// opensSheet marks a front whose back follows; nothing may eject it in between.
	opensSheet bool
	isBack     bool

	flaw    *flaw // what the printer has against the page
	retried bool  // it has been refused once, and is given a second chance alone
}

func (p *page) release() {
	p.prelude.Release()
	p.body.Release()
}

// batch is the pages of one sheet, and what comes after them.
type batch struct {
	pages []*page
	// closing is set if the printer must finish all pages before the job goes on.
	closing bool
	trailer *page // commands after a document's last page
	err     error // io.EOF at the proper end of the job
}

// splitter finds pages, sheets and documents in a job's stream.
type splitter struct {
	input    *deliver.Input
	commands *ipds.Reader
	spool    *deliver.Spool
	settings settings
	scratch  []byte

	current    *page
	front      *page // of a two-sided sheet, waiting for its back
	inPage     bool
	inResource bool // between Begin Overlay or Begin Page Segment and End Page
	inDocument bool // between the filter's marks
}

func newSplitter(job *deliver.Job) *splitter {
	s := &splitter{input: job.Input, commands: ipds.NewReader(job.Input), spool: job.Spool}
	s.startPage()
	return s
}

func (s *splitter) startPage() {
	s.current = &page{before: s.settings, prelude: s.spool.NewBuffer(), body: s.spool.NewBuffer()}
}

// next returns the next batch. After one with an error there is no other.
func (s *splitter) next() batch {
	for {
		command, err := s.commands.Next()
		if err != nil {
			return s.stop(err)
		}
		ready, err := s.take(command)
		if err != nil {
			return s.stop(err)
		}
		if ready.closing || len(ready.pages) > 0 {
			return ready
		}
	}
}

// stop gives the last batch, which keeps every whole page and drops a torn one.
func (s *splitter) stop(err error) batch {
	_, malformed := errors.AsType[*ipds.FormatError](err)
	switch {
	case errors.Is(err, io.EOF) && !s.inDocument && !s.inPage && !s.inResource:
		last := s.closeDocument()
		last.err = io.EOF
		return last
	case s.inDocument && (malformed || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)):
		// A front stays with its back, to be printed with it when the job is released.
		return batch{closing: true, err: deliver.ErrTruncated}
	case malformed || (errors.Is(err, io.ErrUnexpectedEOF) && s.commands.Offset() == 0):
		err = deliver.Failf(deliver.Abandon, "the print data is not IPDS (%w): print it without the raw option, to a queue with a Pinfeed driver", err)
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		err = deliver.Failf(deliver.Abandon, "the IPDS data is cut off after %d whole pages: make the file again", s.input.Pages())
	}
	return batch{pages: s.loneFront(), closing: true, err: err}
}

func (s *splitter) loneFront() []*page {
	front := s.front
	if s.front = nil; front == nil {
		return nil
	}
	return []*page{front}
}

func (s *splitter) closeDocument() batch {
	last := batch{pages: s.loneFront(), closing: true}
	if s.current.prelude.Size() > 0 {
		last.trailer, s.current.within = s.current, s.settings
		s.startPage()
	}
	return last
}

func (s *splitter) take(command ipds.Command) (batch, error) {
	if m, ok := mark.FromIPDS(command); ok {
		return s.takeMark(m)
	}
	if pelsPerInch, ok := mark.ResolutionFrom(command); ok {
		s.settings.pelsPerInch = int(pelsPerInch)
		return batch{}, nil
	}
	// The dialog is the backend's: a raw job's own requests for replies are void.
	command.Flags = 0
	if s.inPage || (command.Code == ipds.BeginPage && !s.inResource) {
		return s.takeInPage(command)
	}
	var ready batch
	order, _ := command.Order()
	if s.front != nil && s.settings.startsSheet(command) {
		ready = batch{pages: s.loneFront(), closing: true}
	}
	s.current.alone = s.current.alone || order == ipds.DiscardBufferedData || order == ipds.PageCountersControl
	opens := command.Code == ipds.BeginOverlay || command.Code == ipds.BeginPageSegment
	s.settings.note(command, s.inResource)
	s.inResource = opens || (s.inResource && !goesHome(command))
	return ready, s.keep(s.current.prelude, command)
}

func (s *splitter) takeMark(m mark.Mark) (batch, error) {
	switch {
	case m == mark.Begin && s.inDocument, m == mark.End && s.inPage:
		return batch{}, io.ErrUnexpectedEOF
	case m == mark.Begin || m == mark.End:
		s.inDocument = m == mark.Begin
		if s.inDocument && s.input.Pages() == 0 {
			return batch{}, nil
		}
		return s.closeDocument(), nil
	case m == mark.Part:
		s.input.NextIsPart()
	}
	return batch{}, nil
}

func (s *splitter) takeInPage(command ipds.Command) (batch, error) {
	p := s.current
	if !s.inPage && len(command.Data) >= 4 {
		p.id = binary.BigEndian.Uint32(command.Data)
	}
	s.inPage = !goesHome(command)
	if order, _ := command.Order(); order == ipds.DiscardBufferedData { // The job abandons this page.
		p.body.Release()
		p.body, p.needs = s.spool.NewBuffer(), imageNeeds{}
		return batch{}, nil
	}
	p.needs.note(command)
	if err := s.keep(p.body, command); err != nil || s.inPage {
		return batch{}, err
	}
	p.Page, p.within = s.input.EndPage(), s.settings
	s.startPage()
	switch {
	case s.front != nil:
		s.front.opensSheet, p.isBack = true, true
		return batch{pages: append(s.loneFront(), p)}, nil
	case s.settings.duplex():
		s.front = p
		return batch{}, nil
	default:
		return batch{pages: []*page{p}}, nil
	}
}

func (s *splitter) keep(buffer *deliver.Buffer, command ipds.Command) error {
	s.scratch = command.Append(s.scratch[:0])
	_, err := buffer.Write(s.scratch)
	return err
}

// goesHome reports whether a command ends the page or resource that is open.
func goesHome(command ipds.Command) bool {
	order, _ := command.Order()
	return command.Code == ipds.EndPage || command.Code == ipds.SetHomeState || order == ipds.DiscardBufferedData
}
