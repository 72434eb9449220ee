// Package ipdsflow delivers jobs to IPDS printers over TCP, pacing them by
// acknowledgements and recovering from faults.
//
// One rule does the recovering. After any fault the printer is made to finish or
// drop all that it holds; its stacked-page counter then says exactly which page
// comes next. That holds whether a stopped printer repeats its NACK, holds its
// reply, stops reading or keeps its pages. Only when the counter itself is lost
// is a page's fate unknown.
package ipdsflow

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

// Config holds what a queue and a job choose about delivery.
type Config struct {
	// Device names the printer, so that its counter is never taken for another's.
	Device string
	// Window is the most pages sent and not yet confirmed; 0 suits it to the printer.
	Window int
	// CarryOn prints past errors in the data, with a warning, instead of failing the job.
	CarryOn bool
}

const (
	impactWindow = 4
	laserWindow  = 24 // more than the paper path of an office laser holds, two-sided
)

// session is one run of a job.
type session struct {
	job    *deliver.Job
	config Config
	ledger *deliver.Ledger

	batches <-chan batch
	queue   []*page // read and not yet confirmed, in order
	closing *batch  // what waits for the queue to empty

	link       *link
	printer    Report
	configured bool // the printer's settings are those before the next page
	inFlight   *page
	inPrelude  bool
	omitted    []ipds.Command // kinds of set-up that the printer has refused
	thrifty    bool           // the printer has run out of storage, so keep within it

	counter counter
	pace    pace
	faults  faults
}

// Deliver prints a job and returns nil once the printer has confirmed its last
// page. When ctx ends it has the printer drop the pages it still holds.
func Deliver(ctx context.Context, job *deliver.Job, config Config) error {
	reading, stopReading := context.WithCancel(ctx)
	defer stopReading()
	s := &session{job: job, config: config, ledger: job.Ledger, batches: readBatches(reading, job)}
	s.counter.resume(job.Ledger.State().Anchor, config.Device)
	defer s.disconnect()

	err := s.print(ctx)
	for recoverable(err) && ctx.Err() == nil {
		if err = s.recover(ctx, err); err == nil {
			err = s.print(ctx)
		}
	}
	if err != nil {
		s.withdraw(context.WithoutCancel(ctx))
		return cmp.Or(ctx.Err(), err)
	}
	return nil
}

// readBatches keeps one batch ahead, so that the filter works while the printer does.
func readBatches(ctx context.Context, job *deliver.Job) <-chan batch {
	batches := make(chan batch)
	go func() {
		for stream := newSplitter(job); ; {
			next := stream.next()
			select {
			case batches <- next:
			case <-ctx.Done():
				return
			}
			if next.err != nil {
				return
			}
		}
	}()
	return batches
}

// print goes on with the job until it is done, or something goes wrong.
func (s *session) print(ctx context.Context) error {
	for ctx.Err() == nil {
		var err error
		switch next := s.nextPage(); {
		case s.link == nil && (len(s.queue) > 0 || (s.closing != nil && s.closing.trailer != nil)):
			err = s.connect(ctx)
		case next != nil && s.hasRoomFor(next):
			err = s.offer(ctx, next)
		case len(s.queue) == 0 && s.closing != nil:
			if err = s.closeDocument(ctx); errors.Is(err, io.EOF) {
				return nil
			}
		default:
			err = s.wait(ctx, next)
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// outstanding returns the number of pages sent and not yet confirmed.
func (s *session) outstanding() int {
	state := s.ledger.State()
	return int(state.Sent - state.Confirmed)
}

// nextPage returns the first page that has been read and not sent, or nil.
func (s *session) nextPage() *page {
	if sent := s.outstanding(); sent < len(s.queue) {
		return s.queue[sent]
	}
	return nil
}

func (s *session) window() int {
	switch {
	case s.config.Window > 0:
		return s.config.Window
	case s.printer.continuous() || len(s.printer.Media) == 0:
		return impactWindow
	default:
		return laserWindow
	}
}

func (s *session) hasRoomFor(next *page) bool {
	sent := s.queue[:s.outstanding()]
	switch {
	case len(sent) == 0:
		return true
	case s.mustDrainFor(next):
		return false
	case next.isBack:
		return true
	}
	pages, bytes := len(sent)+1, next.body.Size()
	if next.opensSheet {
		pages++
	}
	for _, p := range sent {
		bytes += p.body.Size()
	}
	return pages <= s.window() && (!s.thrifty || bytes <= s.printer.Storage)
}

// mustDrainFor reports whether a page may follow only when the printer is empty.
func (s *session) mustDrainFor(next *page) bool {
	// A back whose front was refused has gone on a front, and must take its sheet along.
	return next.alone || next.flaw != nil || (s.queue[0].isBack && s.outstanding() == 1)
}

// accept takes in a batch, less the pages that an earlier run printed.
func (s *session) accept(next batch) {
	s.queue = append(s.queue, next.pages...)
	s.dropConfirmed()
	if next.closing {
		s.closing = &next
	}
}

func (s *session) dropConfirmed() {
	confirmed := s.ledger.Confirmed()
	s.queue = slices.DeleteFunc(s.queue, func(p *page) bool {
		if p.Number <= confirmed {
			p.release()
		}
		return p.Number <= confirmed
	})
}

// closeDocument is called once all pages before a closing batch are confirmed.
func (s *session) closeDocument(ctx context.Context) error {
	if trailer := s.closing.trailer; trailer != nil {
		if trailer.flaw != nil {
			return trailer.flaw.failure()
		}
		if err := s.sendPrelude(ctx, trailer); err != nil {
			return err
		}
		trailer.release()
	}
	err := s.closing.err
	s.closing = nil
	return err
}
