package ipdsflow

import (
	"context"
	"errors"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

// noticeableAbsence is long enough for another host's short job.
const noticeableAbsence = 30 * time.Second

var errCounterJumped = errors.New("the printer's page counter jumped")

// wait lets the printer or the filter get on, when no page can be sent.
func (d *dialog) wait(ctx context.Context, next *page) error {
	s := situation{d.printer.mechanism(), mustEmpty, d.ledger.Open(), d.window.inPath, len(d.notices.conditions) > 0}
	var batches <-chan batch
	if next == nil && d.end == nil {
		s.outlook, batches = awaitingInput, d.batches
	} else if next != nil && !d.window.needsEmptyPrinter(next, d.sent(), s.mechanism) {
		s.outlook = windowFull
	}
	var poll <-chan time.Time
	if now := time.Now(); d.state == printing && s.open > 0 {
		if d.pace.shouldDrain(s, now) {
			overdue := d.pace.overdue(s.mechanism, now)
			_, err := d.drain(ctx)
			d.pace.learn(s, overdue, d.ledger.Open(), now, time.Now())
			return err
		}
		poll = time.After(d.pace.pollInterval(now))
	}
	select {
	case arrived := <-batches:
		d.queue, d.end = append(d.queue, arrived.pages...), arrived.end
		d.dropConfirmed()
		return nil
	case <-poll:
		_, err := d.ask(ctx, probe)
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// drain has the printer finish all the pages that it holds. That takes the first
// order on an impact printer, which ignores the second, and the second on a laser.
func (d *dialog) drain(ctx context.Context) (ipds.Reply, error) {
	reply, err := d.ask(ctx, printPages)
	if err != nil || !d.printer.can(ipds.PropertyStackPages) || d.state == printing && d.ledger.Open() == 0 {
		return reply, err
	}
	return d.ask(ctx, ipds.StackReceivedPages.Command())
}

// ask makes an exchange and takes in the counters of its reply.
func (d *dialog) ask(ctx context.Context, command ipds.Command) (ipds.Reply, error) {
	reply, err := d.link.ask(ctx, command)
	if err != nil {
		return reply, err
	}
	if d.counter.jumps(reply.Stacked, d.ledger.Open()) {
		d.counter.lose("The printer's page counter jumped")
		d.confirm(0)
		return reply, errCounterJumped
	}
	stacked, err := d.count(reply.Stacked)
	inPath := min(reply.Committed.Since(reply.Stacked), d.ledger.Open())
	moved := max(stacked, stacked+inPath-d.window.inPath)
	if d.window.inPath = inPath; moved > 0 && d.state == printing {
		d.pace.advanced(moved, time.Now())
	}
	if stacked > 0 && d.state == printing && command.Code == ipds.NoOperation {
		d.pace.habit = printsUnasked
	}
	// While recovering, pages may still be coming out from ahead of the trouble.
	if stacked > 0 && (d.state == printing || d.ledger.Open() == 0) {
		d.notices.show()
	}
	return reply, err
}

// count confirms the pages that a reading of the counter covers.
func (d *dialog) count(stacked ipds.PageCounter) (pages int, err error) {
	first := !d.counter.firstRead
	pages = d.counter.read(stacked, d.ledger.Open(), time.Now())
	if first && pages > 0 && time.Since(d.counter.seen) > noticeableAbsence {
		d.notices.warn("The printer counted the job up to page %d while it was out of reach: "+
			"if another computer printed on it meanwhile, check that the pages came out", d.job.Input.Shown(d.ledger.Confirmed()+deliver.PageNumber(pages)))
	}
	for i, p := range d.queue[:min(pages, len(d.queue))] {
		if p.refusal != nil && !p.refusal.tolerated { // The printer counts a page that it broke off.
			d.counter.lose("The printer refused a page")
			d.confirm(i)
			return i, p.refusal.failure()
		}
	}
	if first || pages > 0 {
		d.confirm(pages)
	}
	return pages, nil
}

// confirm records so many more pages as on paper, and where the counter stands.
func (d *dialog) confirm(pages int) {
	d.ledger.ConfirmAt(d.ledger.Confirmed()+deliver.PageNumber(pages), d.counter.anchor(time.Now()))
	d.dropConfirmed()
}
