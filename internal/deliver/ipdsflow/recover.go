package ipdsflow

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

const (
	maxNACKsInRow = 200 // no printer has so many exceptions queued
	patientFaults = 20  // a wait for an operator or a link counts for no more, since it may last all night
)

// depth is how much it takes to make a printer ready. Each includes those before it.
type depth int

const (
	printFirst    depth = iota // the pages that it has kept are good, and may print
	discardFirst               // they may be torn, or would come out of order
	rereadFirst                // its trays or forms have changed
	identifyFirst              // nothing is known of it
)

// recovery is what has gone wrong since the printer was last ready.
type recovery struct {
	depth    depth
	faults   int
	setback  error // the first that undid an attempt to print, unless an operator was to blame
	unplaced *nack // a data error whose page is not known yet
}

// note takes in a NACK that came in the given state.
func (r *recovery) note(fault *nack, was state) {
	known := fault.exception
	// A printer that refuses commands while it is jammed was cleared before it jammed again.
	if r.setback == nil && (was >= ready && known.reason == "" || was == recovering && known.reason == deliver.MediaJam) {
		r.setback = fault
	}
	if r.depth = max(r.depth, depths[known.remedy]); fault.page != nil && fault.page.side == back && known.remedy != refusePage {
		r.depth = max(r.depth, discardFirst) // Its front must not go out alone.
	}
	if known.reason != "" {
		r.faults = min(r.faults, patientFaults)
	}
}

// pause spaces the tries at a printer that has not moved for so long.
func (r *recovery) pause(stopped bool, still time.Duration) time.Duration {
	const quickTries, shortest, longest = 2, 100 * time.Millisecond, 2 * time.Second
	faults := time.Duration(r.faults)
	switch {
	case stopped:
		return min(max(still/8, shortest), faults*longest/4, longest)
	case faults > quickTries:
		return min(faults*minPoll, longest)
	}
	return 0
}

// react answers any fault that a step ended in, and leaves the dialog on its way to ready unless the job must end.
func (d *dialog) react(ctx context.Context, cause error) (err error) {
	fault, refused := errors.AsType[*nack](cause)
	_, final := errors.AsType[*deliver.Failure](cause)
	if final || !refused && !errors.Is(cause, errLost) && !errors.Is(cause, errNonsense) && !errors.Is(cause, errCounterJumped) {
		return cause
	}
	was := d.state
	if d.recovery.faults++; was != opening {
		d.state = recovering
	}
	if refused {
		err = d.reactToNACK(fault, was)
	} else {
		err = d.reactToLink(cause, was)
	}
	if err != nil || d.link != nil && len(d.link.nacks) > 0 {
		return err
	}
	return deliver.Sleep(ctx, d.recovery.pause(len(d.notices.conditions) > 0 || d.link == nil, time.Since(d.pace.moved)))
}

func (d *dialog) reactToLink(cause error, was state) error {
	d.notices.debug(cause.Error())
	// An adapter may hang up again and again while the printer waits for paper.
	stopped := len(d.notices.conditions) > 0
	if was >= ready && (!stopped || !errors.Is(cause, errLost)) {
		d.recovery.setback = cause
	}
	if errors.Is(cause, errCounterJumped) {
		d.recovery.depth = max(d.recovery.depth, discardFirst)
		return nil
	}
	d.disconnect()
	d.recovery.faults = min(d.recovery.faults, patientFaults)
	switch exhausted := errors.Is(cause, errNonsense) && d.nonsense.Fail(d.ledger.Confirmed()); {
	case exhausted && d.ledger.Begun() == 0:
		return deliver.Failf(deliver.Retry, "%w. Check the printer, then the device URI", cause)
	case exhausted:
		return deliver.Failf(deliver.Hold, "%w. Check the printer, then release the job", cause)
	case d.recovery.faults > 2 && !stopped:
		d.job.Report.Conditions(deliver.Condition{Reason: deliver.Connecting, Sentence: "Waiting for the printer: it keeps closing the connection"})
	}
	return nil
}

func (d *dialog) reactToNACK(fault *nack, was state) error {
	known := fault.exception
	d.recovery.note(fault, was)
	if was != opening && (known.remedy == refusePage || known.remedy == freeStorage) { // Or else it is another job's.
		d.blame(fault, was)
	}
	if err := d.countNACK(fault); err != nil {
		return err
	}
	switch routine := was == opening && fault.first; { // Whatever its ID, until it comes again.
	case known.remedy == cancelJob && was != opening:
		return deliver.Failf(deliver.Abandon, "the job was cancelled with the printer's Cancel key: print it again if that was a mistake")
	case known.remedy == holdJob && !routine:
		return deliver.Failf(deliver.Hold, "%s, then release the job", known.condition("paper").Sentence)
	case known.remedy == stopQueue && !routine:
		return deliver.Failf(deliver.StopQueue, "%s, then resume the queue", known.condition("paper").Sentence)
	case d.recovery.faults > maxNACKsInRow:
		return deliver.Failf(deliver.Retry, "the printer refuses every command with %w: switch it off and on", fault)
	case known.remedy == reconnect:
		d.disconnect()
	case known.remedy == reread && was >= ready:
		d.window.announcesMedia = true
	case fault.Action == ipds.ActionFunctionLacking:
		d.notices.warn("The printer cannot do all that the job asks (IPDS exception %v); going on, so check the paper", fault.ID)
	}
	return nil
}

// countNACK takes in a NACK's counter. One that makes no sense is left for the
// next positive reply to judge.
func (d *dialog) countNACK(fault *nack) (err error) {
	if fault.exception.remedy == restart {
		d.counter.restarted()
		d.confirm(0)
	} else if !d.counter.jumps(fault.stacked, d.ledger.Open()) {
		_, err = d.count(fault.stacked)
	}
	return err
}

// resynchronise empties the printer and brings the ledger into line with it.
func (d *dialog) resynchronise(ctx context.Context) error {
	stacked, err := d.empty(ctx)
	if err != nil {
		return err
	}
	if d.counter.trust == ambiguous && d.ledger.Open() > 0 {
		d.counter.trust = rechecking
		d.disconnect()
		return nil
	}
	if d.recovery.depth >= rereadFirst {
		if err := d.printer.readCharacteristics(ctx, d.ask); err != nil {
			return err
		}
		if d.job.Report.Identified(d.printer.DeviceID()); d.printer.Storage < smallStorage {
			d.window.storage = d.printer.Storage
		}
	}
	if d.config.Review != nil && d.ledger.Begun() == 0 {
		err = d.config.Review(d.printer)
	}
	if err = cmp.Or(err, d.reviewRefusals()); err != nil {
		return err
	}
	if d.state == opening {
		d.ledger.SettlePrevious(func(other deliver.Anchor, open int) (int, bool) {
			return d.counter.settle(other, open, stacked, time.Now())
		})
	}
	return d.startAfresh(stacked)
}

// empty has the printer finish or drop every page, and returns its counter. It never
// sends Set Home State, which would print a page that a killed job left open.
func (d *dialog) empty(ctx context.Context) (ipds.PageCounter, error) {
	if d.recovery.depth == identifyFirst {
		if err := d.printer.readType(ctx, d.ask); err != nil {
			return 0, err
		}
	}
	// Printing leaves behind a front without its back, and all that a stopped printer keeps.
	commands := []ipds.Command{probe, printPages, discardPages}
	if d.recovery.depth >= discardFirst {
		commands = commands[2:]
	}
	if d.state == opening && d.printer.can(ipds.PropertyManageDialog) {
		commands = append(commands, ipds.Command{Code: ipds.ManageDialog, Data: []byte{0}})
	}
	for _, command := range commands {
		if _, err := d.ask(ctx, command); err != nil {
			return 0, err
		}
	}
	reply, err := d.drain(ctx)
	// A laser that cannot be told to stack its pages gets there in its own time.
	for err == nil && reply.Committed != reply.Stacked && reply.Committed.Since(reply.Stacked) < longestPaperPath {
		if err = deliver.Sleep(ctx, maxPoll); err == nil {
			reply, err = d.ask(ctx, probe)
		}
	}
	return reply.Stacked, err
}

// startAfresh ends a recovery. What the counter does not cover by now has not printed,
// unless it is in doubt. Either way the attempt has failed, and attempts are bounded.
func (d *dialog) startAfresh(stacked ipds.PageCounter) (err error) {
	if d.counter.doubt != "" || len(d.notices.conditions) > 0 {
		d.warnIfInMidForm()
	}
	setback, sent := d.recovery.setback, d.ledger.Sent()
	if doubt := d.counter.doubt; doubt != "" && d.ledger.Open() > 0 {
		setback, err = errors.New(strings.ToLower(doubt[:1])+doubt[1:]), d.ledger.Doubt(doubt)
	}
	d.ledger.Recall()
	d.counter.tie(stacked)
	d.confirm(0)
	d.state, d.recovery = ready, recovery{}
	if err != nil || setback == nil {
		return err
	}
	d.window.setback(d.ledger.Confirmed(), sent)
	return d.ledger.FailedAttempt(setback, "Check the printer")
}
