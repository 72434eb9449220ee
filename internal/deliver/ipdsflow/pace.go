package ipdsflow

import (
	"context"
	"time"

	"pinfeed/ipds"
)

const (
	minPoll, maxPoll         = 5 * time.Millisecond, 500 * time.Millisecond
	minPatience, maxPatience = time.Second, 2 * time.Minute
)

// pace chooses between two ways of waiting for pages. Polling the counter keeps
// the printer busy and leaves the host free to cancel. Draining, by Print
// Buffered Data, does neither, but some printers print nothing without it.
type pace struct {
	moved    time.Time // when the counter last advanced, or the printer was given work
	drained  time.Time
	pageTime time.Duration // the longest that a page has taken

	flowing bool // the printer has finished a page unasked
	lazy    bool // it sat on pages that, once asked, took it no time
}

func (p *pace) sending(outstanding int) {
	if outstanding == 1 {
		p.moved = time.Now()
	}
}

func (p *pace) advanced(pages int) {
	p.pageTime = max(p.pageTime, time.Since(p.moved)/time.Duration(pages))
	p.moved = time.Now()
}

func (p *pace) patience() time.Duration { return min(max(2*p.pageTime, minPatience), maxPatience) }

func (p *pace) pollInterval() time.Duration { return min(max(time.Since(p.moved)/8, minPoll), maxPoll) }

// overdue reports whether polling has shown nothing for too long.
func (p *pace) overdue() bool {
	return min(time.Since(p.moved), time.Since(p.drained)) > p.patience()
}

// wait lets the printer or the filter get on, when no page can be sent.
func (s *session) wait(ctx context.Context, next *page) error {
	var batches <-chan batch
	if next == nil && s.closing == nil {
		batches = s.batches
	}
	var poll <-chan time.Time
	if s.link != nil && s.outstanding() > 0 {
		if s.wantsDrain(next) {
			return s.hurry(ctx)
		}
		timer := time.NewTimer(s.pace.pollInterval())
		defer timer.Stop()
		poll = timer.C
	}
	select {
	case arrived := <-batches:
		s.accept(arrived)
		return nil
	case <-poll:
		_, err := s.ask(ctx, probe)
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s *session) wantsDrain(next *page) bool {
	if s.pace.overdue() {
		return true
	}
	// One drain that did not help is enough; and polling is what clears a condition promptly.
	if s.pace.drained.After(s.pace.moved) || (len(s.faults.conditions) > 0 && s.outstanding() > 1) {
		return false
	}
	final := (next == nil && s.closing != nil) || (next != nil && s.mustDrainFor(next))
	if !final && next == nil {
		return false
	}
	return s.outstanding() == 1 || (!s.pace.flowing && (final || s.pace.lazy))
}

// hurry drains the printer, and learns from how long that takes.
func (s *session) hurry(ctx context.Context) error {
	pages, waited, began := s.outstanding(), s.pace.overdue(), time.Now()
	if _, err := s.drain(ctx); err != nil {
		return err
	}
	s.pace.lazy = s.pace.lazy || (waited && pages > 1 && s.outstanding() == 0 && time.Since(began) < minPatience)
	if s.outstanding() > 0 {
		s.pace.drained = time.Now().Add(time.Nanosecond)
	}
	return nil
}

// drain asks the printer to finish all the pages that it holds. Impact printers
// accept Stack Received Pages and do nothing; for lasers the other order is too weak.
func (s *session) drain(ctx context.Context) (ipds.Reply, error) {
	if s.printer.Has(ipds.SetDeviceControl, ipds.PropertyStackPages) && !s.printer.continuous() {
		reply, err := s.ask(ctx, ipds.StackReceivedPages.Command())
		if err != nil || len(s.printer.Media) > 0 {
			return reply, err
		}
	}
	return s.ask(ctx, ipds.PrintBufferedData.Command())
}

// ask makes an exchange and takes in the counter of its reply.
func (s *session) ask(ctx context.Context, command ipds.Command) (ipds.Reply, error) {
	reply, err := s.link.ask(ctx, command)
	if err != nil {
		return reply, err
	}
	before := s.ledger.Confirmed()
	if err := s.count(reply.Stacked); err != nil {
		return reply, err
	}
	if s.ledger.Confirmed() > before {
		s.pace.flowing = s.pace.flowing || (command.Code == ipds.NoOperation && !s.faults.recovering)
		// While recovering, pages may still be coming out from ahead of the trouble.
		if !s.faults.recovering || s.outstanding() == 0 {
			s.show()
		}
	}
	return reply, nil
}
