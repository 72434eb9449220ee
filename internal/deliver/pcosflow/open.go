package pcosflow

import (
	"context"
	"errors"
	"fmt"

	"pinfeed/internal/deliver"
	"pinfeed/internal/port"
	"pinfeed/pcos"
)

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
	s.remember(true)
	s.dialect = pcos.ParseID(s.config.DeviceID).Dialect()
	if id := pcos.ParseID(s.wire.traits.DeviceID); id.Text != "" {
		s.dialect = id.Dialect()
		s.job.Report.Identified(id.Text)
	}
	var err error
	if s.blind {
		err = s.openBlind(ctx)
	} else {
		err = s.prepare(ctx, first)
	}
	if err == nil {
		s.ready, s.suspect = true, false
	}
	return err
}

// greeting is what has been seen over the attempts of one wait for the printer.
type greeting struct {
	silences int
	held     bool // by flow control, in the present attempt
}

// greet finds out whether a printer is there, or the port is one that cannot tell.
func (s *session) greet(ctx context.Context, w *wire, g *greeting) (contact, error) {
	if !s.greeted {
		s.greeted, s.saved = true, s.config.Memory.Load()
		if s.habits = s.saved; s.habits.Instance != w.traits.Instance {
			s.habits = Habits{Instance: w.traits.Instance}
		}
	}
	s.suspect = s.suspect || s.habits.MidJob
	s.remember(true)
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
	const fillEvery = 8 // silences, since NULs pile up in a printer that is stalled
	w.onHeld = func() error {
		if s.habits.Answers && !g.held {
			g.held = true
			return w.conn.Release() // an inquiry still fits after a stop, and its answer says why
		}
		return errHeld
	}
	g.held = false
	if g.silences == 0 && s.suspect {
		// A band's count may be missing, and must not be taken from an inquiry.
		if err := w.write(ctx, make([]byte, 2)); err != nil {
			return contact{}, err
		}
	}
	first, err := w.probe(ctx)
	if !errors.Is(err, errSilent) {
		first.retried = first.retried || g.silences > 0
		return first, err
	}
	g.silences++
	switch {
	case s.habits.Silent || g.held || w.conn.Signals() != port.Signals{}:
	case g.silences == 1 && s.habits.Answers:
		return w.rouse(ctx, 1)
	case g.silences == 1 || g.silences%fillEvery == 0:
		return w.rouse(ctx, 2)
	}
	return first, err
}

// prepare readies a printer that answers.
func (s *session) prepare(ctx context.Context, first contact) error {
	if first.retried {
		if err := s.catchUp(ctx, pcos.AskBufferEmpty); err != nil {
			return err
		}
	}
	if err := s.learnDialect(ctx); err != nil {
		return err
	}
	abandoned := s.status.WaitingForForm
	if abandoned && (s.habits.Form || first.empty) {
		// Nothing else ends a wait for a form, and no print is lost with it.
		s.job.Report.Info("Resetting the printer, which still waits for the form of an interrupted job")
		if _, err := s.wire.reset(ctx, s.dialect); err != nil {
			return err
		}
	}
	if err := s.resynchronise(ctx, s.suspect || abandoned || !first.empty, first.retried && s.wire.cabled()); err != nil {
		return err
	}
	if s.status.PowerCycled || !s.dialect.Knows(pcos.AskStatus) {
		if _, err := s.ask(ctx, pcos.AskPowerCycled); err != nil {
			return err
		}
	}
	s.wire.cycled, s.status.PowerCycled = false, false
	return s.clearFormPath(ctx, s.habits.Form || abandoned)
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
