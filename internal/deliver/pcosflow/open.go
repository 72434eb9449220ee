package pcosflow

import (
	"context"
	"errors"
	"fmt"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/port"
	"pinfeed/pcos"
)

// leftoverTime is how long an earlier job's data is given to print before the parser is suspected.
const leftoverTime = 3 * time.Second

var errHeld = errors.New("it takes no data: check that it is switched on, has paper and is closed")

// open connects if need be, and brings the printer into a known state.
func (s *session) open(ctx context.Context) error {
	first := contact{retried: true}
	if s.wire == nil {
		var greeting greeting
		_, err := s.job.Connect(ctx, func(ctx context.Context, conn deliver.Conn) (err error) {
			w := newWire(conn)
			if first, err = s.greet(ctx, w, &greeting); err != nil {
				w.detach()
				_ = w.conn.Discard() // the connection is closed next
				return err
			}
			s.wire = w
			return nil
		})
		if err != nil {
			return err
		}
		s.showing = false
	}
	s.wire.onMarker, s.wire.onHeld = s.reach, s.held
	ours := s.suspect || s.habits.MidJob
	s.remember(ours)
	s.dialect = pcos.ParseID(s.config.DeviceID).Dialect()
	if id := pcos.ParseID(s.wire.traits.DeviceID); id.Text != "" {
		s.dialect = id.Dialect()
		s.job.Report.Identified(id.Text)
	}
	var err error
	if s.blind {
		err = s.openBlind(ctx, ours)
	} else {
		err = s.prepare(ctx, first, ours)
	}
	if err == nil {
		s.ready, s.suspect = true, false
		s.remember(true)
	}
	return err
}

// greeting is what has been seen over the attempts of one wait for the printer.
type greeting struct {
	attempts int
	held     bool
}

// greet finds out whether a printer is there, or the port is one that cannot tell.
func (s *session) greet(ctx context.Context, w *wire, g *greeting) (contact, error) {
	s.saved = s.config.Memory.Load()
	if s.habits = s.saved; s.habits.Instance != w.traits.Instance {
		s.habits = Habits{Instance: w.traits.Instance}
	}
	if s.blind = w.traits.OneWay; s.blind {
		return contact{}, nil
	}
	first, err := s.knock(ctx, w, g)
	signals := w.conn.Signals()
	switch {
	case err == nil:
		s.habits.Answers, s.habits.Silent = true, false
	case !errors.Is(err, errSilent):
	case signals != port.Signals{}:
		err = errors.New(silentCondition(signals).Sentence)
	case s.habits.Answers:
		err = fmt.Errorf("it has answered here before and is silent now: check that it is switched on and has paper; %s", checkLink(w.traits))
	case w.strays > 0:
		err = nonsense(w.traits)
	default:
		s.blind, s.habits.Silent, err = true, true, nil
	}
	return first, err
}

// knock probes, with as much filling as the port's habits call for.
func (s *session) knock(ctx context.Context, w *wire, g *greeting) (contact, error) {
	const fillEvery = 8 // attempts, since NULs pile up in a printer that is stalled
	w.onHeld = func() error {
		if s.habits.Answers && !g.held {
			g.held = true
			return w.conn.Release() // an inquiry still fits after a stop, and its answer says why
		}
		return errHeld
	}
	g.held = false
	if g.attempts++; g.attempts == 1 && (s.suspect || s.habits.MidJob) {
		// A band's count may be missing, and must not be taken from an inquiry.
		if err := w.write(ctx, make([]byte, 2)); err != nil {
			return contact{}, err
		}
	}
	first, err := w.probe(ctx)
	if !errors.Is(err, errSilent) || s.habits.Silent || g.held || g.attempts%fillEvery != 1 || w.conn.Signals() != (port.Signals{}) {
		return first, err
	}
	return w.rouse(ctx)
}

// prepare readies a printer that answers. If ours is set, what it holds was left by a job of this queue.
func (s *session) prepare(ctx context.Context, first contact, ours bool) error {
	if first.retried {
		if err := s.catchUp(ctx, pcos.AskBufferEmpty); err != nil {
			return err
		}
	}
	if err := s.learnDialect(ctx); err != nil {
		return err
	}
	abandoned := s.status.WaitingForForm
	if abandoned && (ours || first.empty) {
		// Nothing else ends a wait for a form, and no print is lost with it.
		s.job.Report.Info("Resetting the printer, which still waits for the form of an interrupted job")
		if _, err := s.wire.reset(ctx, s.dialect); err != nil {
			return err
		}
	}
	if err := s.resynchronise(ctx, ours || abandoned || !first.empty); err != nil {
		return err
	}
	if s.status.PowerCycled || !s.dialect.Knows(pcos.AskStatus) {
		if _, err := s.ask(ctx, pcos.AskPowerCycled); err != nil {
			return err
		}
	}
	s.wire.cycled, s.status.PowerCycled = false, false
	return s.clearFormPath(ctx, ours || abandoned)
}

// learnDialect takes the first status, and asks for the ID if the hint is missing or wrong.
func (s *session) learnDialect(ctx context.Context) error {
	if s.dialect.Name != "" {
		if err := s.look(ctx); !errors.Is(err, errIgnored) {
			return err
		}
	}
	if err := s.identify(ctx); err != nil {
		return err
	}
	if err := s.look(ctx); !errors.Is(err, errIgnored) {
		return err
	}
	s.dialect = pcos.ID{}.Dialect()
	return s.look(ctx)
}

func (s *session) identify(ctx context.Context) error {
	answer, err := s.ask(ctx, pcos.AskID)
	if err != nil && !errors.Is(err, errIgnored) {
		return err
	}
	id := pcos.ParseID(string(answer.Data))
	if s.dialect = id.Dialect(); id.Text != "" {
		s.job.Report.Identified(id.Text)
	}
	return nil
}

// resynchronise waits until the printer runs, and makes sure that its parser is between commands.
func (s *session) resynchronise(ctx context.Context, suspect bool) error {
	for round := 0; ; {
		if err := s.awaitRunning(ctx, suspect); err != nil {
			return err
		}
		if suspect {
			if err := s.wire.fill(ctx, round); err != nil {
				return err
			}
			round++
		}
		inStep, err := s.inStep(ctx, round, suspect)
		switch {
		case inStep || err != nil:
			return err
		case stalled(s.status):
			round = max(0, round-1) // the test proved nothing
		case round == len(fills):
			s.dialect.Markers = false
			return nil
		case round == 1: // or is its firmware too old for markers?
			if err := s.identify(ctx); err != nil {
				return err
			}
		}
		suspect = true
	}
}

// awaitRunning waits while the printer is stalled, and if asked to, a little for it to finish.
func (s *session) awaitRunning(ctx context.Context, finish bool) error {
	for began, running := time.Now(), time.Now(); ; {
		if finish || stalled(s.status) {
			if err := s.look(ctx, s.emptiness()...); err != nil {
				return err
			}
		}
		if stalled(s.status) {
			running = time.Now()
		} else if !finish || s.status.BufferEmpty || time.Since(running) > leftoverTime {
			return nil
		}
		if err := s.wire.pause(ctx, s.pollInterval(time.Since(began))); err != nil {
			return err
		}
	}
}

// inStep tests the parser with a marker, which an unfinished command swallows.
// Without markers there is no test, and a fill is trusted.
func (s *session) inStep(ctx context.Context, round int, filled bool) (bool, error) {
	if !s.dialect.Markers {
		if filled {
			return true, s.awaitRunning(ctx, true)
		}
		return true, nil
	}
	s.probes++
	marker := firstProbeMarker + byte(s.probes%(firstMarker-firstProbeMarker))
	if err := s.wire.write(ctx, pcos.OpMarker.Append(nil, marker)); err != nil {
		return false, err
	}
	patience := probeTime<<round + s.wire.traits.TransferTime(longestLine)
	_, err := s.wire.await(ctx, patience, func(r pcos.Reply) bool { return r.Lead == pcos.SOH && r.Marker == marker })
	if errors.Is(err, errSilent) {
		return false, s.look(ctx)
	}
	return err == nil, err
}
