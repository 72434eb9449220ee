// Package ipdsflow delivers jobs to IPDS printers over TCP, pacing them by
// acknowledgements and recovering from faults. docs/ipds-dialog.md is its map.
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

	"pinfeed/internal/deliver"
)

// Config holds what a queue and a job choose about delivery.
type Config struct {
	// Window is the most pages sent and not yet confirmed; 0 suits it to the printer.
	Window int
	// CarryOn prints past errors in the data, with a warning, instead of failing the job.
	CarryOn bool
	// Review, if set, sees the printer's report before any page is sent. Its error ends the run.
	Review func(Report) error
}

// state is how far the dialog has got.
type state int

const (
	disconnected state = iota // leads to opening, once there is something to send
	opening                   // the printer may hold another job's pages and exceptions; leads to ready
	recovering                // after a NACK the printer is being emptied; leads to ready
	ready                     // it is empty and its counter exact, but its settings may be anyone's
	printing                  // its settings are those of the last page sent
	finished                  // the job's last page is confirmed
)

// dialog is one run of a job.
type dialog struct {
	job    *deliver.Job
	ledger *deliver.Ledger
	config Config

	batches <-chan batch
	queue   []*page   // read and not yet confirmed, in order; the first ledger.Open() are sent
	end     *boundary // what waits for the queue to empty

	state   state
	link    *link
	printer Report
	omitted []kind // of set-up that the printer has refused

	counter  counter
	window   window
	pace     pace
	recovery recovery
	nonsense deliver.Attempts
	notices  notices
}

// Deliver prints a job and returns nil once the printer has confirmed its last
// page. When ctx ends it has the printer drop the pages it still holds.
func Deliver(ctx context.Context, job *deliver.Job, config Config) error {
	reading, stopReading := context.WithCancel(ctx)
	defer stopReading()
	d := &dialog{
		job: job, ledger: job.Ledger, config: config, batches: readBatches(reading, job),
		window: window{chosen: config.Window}, nonsense: deliver.Attempts{Limit: deliver.MaxAttempts}, notices: notices{report: job.Report},
	}
	defer d.disconnect()
	for d.state != finished {
		if err := d.react(ctx, d.step(ctx)); err != nil {
			if !d.withdraw(context.WithoutCancel(ctx)) && ctx.Err() != nil && d.ledger.Open() > 0 {
				d.notices.warn("The printer did not give back the job in time: it may still print up to page %d, so check the paper", job.Input.Shown(d.ledger.Sent()))
			}
			d.warnIfInMidForm()
			return cmp.Or(ctx.Err(), err)
		}
	}
	return nil
}

// step does the one thing that is due.
func (d *dialog) step(ctx context.Context) error {
	switch next := d.nextPage(); {
	case ctx.Err() != nil:
		return ctx.Err()
	case d.state == disconnected && (len(d.queue) > 0 || d.end != nil && d.end.trailer != nil):
		return d.connect(ctx)
	case d.state == opening || d.state == recovering:
		return d.resynchronise(ctx)
	case next != nil && d.window.admits(next, d.sent(), d.printer.mechanism()):
		return d.sendPage(ctx, next)
	case len(d.queue) == 0 && d.end != nil:
		return d.passBoundary(ctx)
	default:
		return d.wait(ctx, next)
	}
}

// sent returns the pages that are sent and not yet confirmed, as far as this run has read them.
func (d *dialog) sent() []*page { return d.queue[:min(d.ledger.Open(), len(d.queue))] }

// nextPage returns the first page that has been read and not sent, or nil.
func (d *dialog) nextPage() *page {
	if open := d.ledger.Open(); open < len(d.queue) {
		return d.queue[open]
	}
	return nil
}

// dropConfirmed forgets the pages that this run or an earlier one has printed.
func (d *dialog) dropConfirmed() {
	for confirmed := d.ledger.Confirmed(); len(d.queue) > 0 && d.queue[0].Number <= confirmed; d.queue = d.queue[1:] {
		d.queue[0].release()
	}
}

// passBoundary is called once all pages before the boundary are confirmed.
func (d *dialog) passBoundary(ctx context.Context) error {
	if trailer := d.end.trailer; trailer != nil {
		if trailer.refusal != nil {
			return trailer.refusal.failure()
		}
		if err := d.setUp(ctx, trailer); err != nil {
			return err
		}
		trailer.release()
	}
	err := d.end.err
	if d.end = nil; errors.Is(err, io.EOF) {
		d.state, err = finished, nil
	}
	return err
}
