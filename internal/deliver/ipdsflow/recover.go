package ipdsflow

import (
	"context"
	"errors"
	"fmt"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

const (
	// A page that brings the printer down this often, with no operator involved
	// and no long pause between, is not worth more paper.
	maxSetbacks, setbackMemory = 6, time.Minute
	// No printer has this many exceptions queued.
	maxNACKsInRow = 200

	greetingPatience = 3 * time.Second
	// IBM's hosts wait this long for a shared printer before they call again.
	greetingLimit = 170 * time.Second

	maxStrayLogs = 20
)

// faults is the state of recovery.
type faults struct {
	conditions []deliver.Condition
	warned     []string
	strays     int

	recovering bool // from a fault until the printer is empty and its counter exact
	opening    bool // the same, from the start of a connection
	greeted    bool // the opening has had no NACK yet
	// What recovery must do besides draining:
	identify, discard, reread bool
	unplaced                  *nack // a data error whose page is not known yet

	attempted     bool // some of the job has been sent since the last recovery
	resourcesSent bool
	inRow         int // faults since the last recovery
	setbacks      int
	lastSetback   time.Time
}

func recoverable(err error) bool {
	_, refused := errors.AsType[*nack](err)
	_, final := errors.AsType[*deliver.Failure](err)
	return !final && (refused || errors.Is(err, errLost) || errors.Is(err, errNonsense) || errors.Is(err, errCounterJumped))
}

func (s *session) show(conditions ...deliver.Condition) {
	s.faults.conditions = conditions
	s.job.Report.Conditions(conditions...)
}

func (s *session) showException(known exception) {
	paper := "paper"
	if len(s.queue) > 0 {
		if id, selected := s.queue[0].within.source(); selected && s.printer.continuous() {
			paper = "forms on " + s.printer.sourceName(id)
		} else if selected && len(s.printer.Media) > 0 {
			paper = "paper in " + s.printer.sourceName(id)
		}
	}
	s.show(known.condition(paper))
}

func (s *session) nacked(fault *nack) {
	known := diagnose(fault.Sense)
	if s.faults.inRow < maxStrayLogs && len(s.link.nacks) <= 1 {
		s.job.Report.Debug(fmt.Sprintf("NACK %v, action %02X, stacked-page counter %d", fault.ID, uint8(fault.Action), fault.stacked))
	}
	if known.reason != "" {
		s.showException(known)
	}
}

func (s *session) strayRecord(record ipds.Record) {
	if s.faults.strays++; s.faults.strays <= maxStrayLogs {
		s.job.Report.Debug(fmt.Sprintf("Skipped an unknown record from the printer: code %02X, %d bytes: %.64X",
			uint32(record.Kind), len(record.Payload), record.Payload))
	}
	if known, ok := linkCondition(record.Payload); ok {
		s.showException(known)
	}
}

// recover answers one fault. Its error may be the next.
func (s *session) recover(ctx context.Context, cause error) error {
	s.faults.inRow++
	var err error
	if fault, ok := errors.AsType[*nack](cause); ok {
		err = s.react(fault)
	} else {
		err = s.reactToLink(cause)
	}
	s.faults.recovering, s.faults.attempted, s.configured = true, false, false
	s.inFlight, s.inPrelude = nil, false
	if err != nil {
		return err
	}
	if err := deliver.Sleep(ctx, s.pause()); err != nil || s.link == nil {
		return err
	}
	return s.resynchronise(ctx)
}

// pause spaces the probes of a printer that stays stopped.
func (s *session) pause() time.Duration {
	const quick, step, longest = 2, 100 * time.Millisecond, 2 * time.Second
	switch {
	case s.link != nil && len(s.link.nacks) > 0:
		return 0
	case len(s.faults.conditions) > 0 || s.link == nil:
		return min(max(time.Since(s.pace.moved)/8, step), time.Duration(s.faults.inRow)*longest/4, longest)
	case s.faults.inRow > quick:
		return min(time.Duration(s.faults.inRow)*step/20, longest)
	default:
		return 0
	}
}

func (s *session) reactToLink(cause error) error {
	s.job.Report.Debug(cause.Error())
	if errors.Is(cause, errCounterJumped) {
		s.faults.discard = true
		return s.setback(cause)
	}
	s.disconnect()
	// An adapter may hang up again and again while the printer waits for paper.
	if errors.Is(cause, errNonsense) || (s.faults.attempted && len(s.faults.conditions) == 0) {
		return s.setback(cause)
	}
	if s.faults.inRow > 2 && len(s.faults.conditions) == 0 {
		s.job.Report.Conditions(deliver.Condition{Reason: deliver.Connecting, Sentence: "Waiting for the printer: it keeps closing the connection"})
	}
	return nil
}

func (s *session) react(fault *nack) error {
	known := diagnose(fault.Sense)
	if known.remedy == refusePage || known.remedy == freeStorage {
		if !s.faults.opening { // Otherwise it is left over from another job.
			s.blame(fault)
		}
	}
	if err := s.countNACK(fault, known); err != nil {
		return err
	}
	if s.faults.greeted { // Whatever its ID, a NACK to the first command is routine until it comes again.
		if s.faults.greeted = false; known.remedy == holdJob || known.remedy == stopQueue {
			return nil
		}
	}
	switch known.remedy {
	case discardFirst:
		s.faults.discard = true
	case restart:
		s.faults.identify, s.faults.reread = true, true
	case reread:
		s.faults.reread = true
	case reconnect:
		s.disconnect()
	case cancelJob:
		if !s.faults.opening {
			return deliver.Failf(deliver.Abandon, "the job was cancelled with the printer's Cancel key")
		}
	case holdJob:
		return deliver.Failf(deliver.Hold, "%s, then release the job", known.condition("paper").Sentence)
	case stopQueue:
		return deliver.Failf(deliver.StopQueue, "%s, then resume the queue", known.condition("paper").Sentence)
	}
	if fault.Action == ipds.ActionFunctionLacking {
		s.warnOnce(fmt.Sprintf("The printer cannot do all that the job asks (IPDS exception %v); going on", fault.ID))
	}
	cause := fmt.Errorf("%w (%s)", fault, known.what)
	switch {
	case known.reason != "":
		s.faults.inRow = min(s.faults.inRow, maxStrayLogs)
		return nil
	case s.faults.inRow > maxNACKsInRow:
		return deliver.Failf(deliver.Retry, "the printer refuses every command with %w: switch it off and on", cause)
	case s.faults.attempted:
		return s.setback(cause)
	default:
		return nil
	}
}

// countNACK takes in a NACK's counter. One that makes no sense is left for the
// next positive reply to judge.
func (s *session) countNACK(fault *nack, known exception) error {
	if known.remedy == restart {
		s.counter.restarted = true
		s.loseCounter("The printer restarted")
		return nil
	}
	if s.counter.state == counterTied && fault.stacked.Since(s.counter.base) > s.outstanding() {
		return nil
	}
	if err := s.count(fault.stacked); !errors.Is(err, errCounterJumped) {
		return err
	}
	return nil
}

// setback counts a fault that will cost a resend, and ends a loop of them.
func (s *session) setback(cause error) error {
	if time.Since(s.faults.lastSetback) > setbackMemory {
		s.faults.setbacks = 0
	}
	s.faults.lastSetback = time.Now()
	if s.faults.setbacks++; s.faults.setbacks < maxSetbacks {
		return nil
	}
	fate, todo := deliver.Hold, "release the job"
	if s.ledger.Sent() == 0 && s.faults.opening {
		fate, todo = deliver.Retry, "the device URI"
	}
	return deliver.Failf(fate, "page %d failed %d times in a row: %w. Check the printer, then %s",
		s.ledger.Confirmed()+1, maxSetbacks, cause, todo)
}

// resynchronise empties the printer and brings the ledger into line with it.
func (s *session) resynchronise(ctx context.Context) error {
	stacked, err := s.empty(ctx)
	if err != nil {
		return err
	}
	if s.counter.ambiguous && s.outstanding() > 0 {
		// With no page left to move it, one more connection shows whether the counter survives.
		s.counter.emptied = true
		s.disconnect()
		return nil
	}
	if s.faults.reread {
		if err := s.printer.readCharacteristics(ctx, s.ask); err != nil {
			return err
		}
		s.faults.reread = false
		s.job.Report.Identified(s.printer.DeviceID())
	}
	if err := s.reviewFlaws(); err != nil {
		return err
	}
	err = s.tie(stacked)
	s.faults.recovering, s.faults.opening, s.faults.greeted, s.faults.inRow = false, false, false, 0
	s.show(s.faults.conditions...)
	return err
}

// empty has the printer finish or drop every page, and returns its counter.
func (s *session) empty(ctx context.Context) (ipds.PageCounter, error) {
	if s.faults.identify {
		if err := s.printer.readType(ctx, s.ask); err != nil {
			return 0, err
		}
		s.faults.identify = false
	}
	if !s.faults.discard {
		if _, err := s.ask(ctx, probe); err != nil {
			return 0, err
		}
		// A stopped printer might acknowledge this and still keep pages, so those
		// that it does not count are discarded before they are sent again.
		if reply, err := s.drain(ctx); err != nil || (s.outstanding() == 0 && reply.Committed == reply.Stacked) {
			return reply.Stacked, err
		}
	}
	if _, err := s.ask(ctx, discardPages); err != nil {
		return 0, err
	}
	s.faults.discard = false
	if s.faults.opening && s.printer.Has(ipds.SetDeviceControl, ipds.PropertyManageDialog) {
		if err := s.link.send(ctx, ipds.Command{Code: ipds.ManageDialog, Data: []byte{0}}); err != nil {
			return 0, err
		}
	}
	reply, err := s.drain(ctx)
	// A laser that cannot be told to stack its pages gets there in its own time.
	const longestPaperPath = 256
	for err == nil && reply.Committed != reply.Stacked && reply.Committed.Since(reply.Stacked) < longestPaperPath {
		if err = deliver.Sleep(ctx, maxPoll); err == nil {
			reply, err = s.ask(ctx, probe)
		}
	}
	return reply.Stacked, err
}

// connect opens a dialog. A killed job may have left a page open, which Set Home
// State would print, or pages still printing, which would be taken for ours.
func (s *session) connect(ctx context.Context) error {
	_, err := s.job.Connect(ctx, func(ctx context.Context, conn deliver.Conn) error {
		greeted := s.job.ExplainWait(greetingPatience, errNoGreeting)
		defer greeted()
		return s.greet(ctx, conn)
	})
	if err != nil {
		return err
	}
	s.show(s.faults.conditions...)
	return s.resynchronise(ctx)
}

func (s *session) greet(ctx context.Context, conn deliver.Conn) error {
	ctx, cancel := context.WithTimeout(ctx, greetingLimit)
	defer cancel()
	s.link = newLink(conn, s)
	if err := s.link.handshake(ctx); err != nil {
		s.disconnect()
		return explainGreeting(err)
	}
	f := &s.faults
	f.recovering, f.opening, f.identify, f.discard, f.reread = true, true, true, true, true
	f.greeted, f.resourcesSent, s.configured = true, false, false
	return nil
}

func (s *session) disconnect() {
	if s.link != nil {
		s.link.close()
		s.link = nil
		s.counter.disconnected()
	}
}
