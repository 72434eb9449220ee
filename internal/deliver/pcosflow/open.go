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

// opener holds what only the opening needs.
type opener struct {
	*session
	suspect  bool // the printer may be in the middle of something
	contact  contact
	silences int // probes that have gone unanswered
	markers  int
	backedUp bool // data was seen waiting while a marker was due
}

// open connects if need be, and brings the printer into a known state.
func (s *session) open(ctx context.Context) error {
	o := &opener{session: s, suspect: s.state == interrupted, contact: afterSilence}
	s.state, s.dialect = opening, pcos.ParseID(s.config.DeviceID).Dialect()
	if s.conn == nil {
		if _, err := s.job.Connect(ctx, o.greet); err != nil {
			return err
		}
		s.shown = nil
	}
	if s.conn.onMarker = s.reachMarker; o.suspect {
		s.modes = leftoverModes
	}
	s.port.setMidJob(true)
	if id := pcos.ParseID(s.conn.traits.DeviceID); id.Text != "" {
		s.adopt(id)
	}
	if s.conn.traits.OneWay || s.port.Silent {
		return o.openOneWay(ctx)
	}
	for _, step := range []func(context.Context) error{
		o.skipLateAnswers, o.learnDialect, o.endAbandonedWait, o.resynchronise, o.clearPowerFlag, o.clearFormPath,
	} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}

// greet finds out whether a printer is there, or the port is one that cannot tell.
func (o *opener) greet(ctx context.Context, to deliver.Conn) (err error) {
	c := newConn(to)
	first := o.port.saved == nil
	o.port.load(c.traits)
	o.suspect = o.suspect || first && o.port.MidJob
	o.port.setMidJob(true)
	if !c.traits.OneWay {
		err = o.judge(c, o.firstAnswer(ctx, &prober{conn: c}))
	}
	if err != nil {
		c.detach()
		_ = c.Discard() // the connection is closed next
		return err
	}
	o.conn = c
	return nil
}

// expectsAnswer reports whether silence is a printer that is off, and not a one-way cable.
func (o *opener) expectsAnswer() bool { return o.port.Answers || o.dialect.Thermal }

// firstAnswer probes, with as much filling as the port's history calls for.
func (o *opener) firstAnswer(ctx context.Context, p *prober) (err error) {
	const fillEvery = 8 // silences, since NULs pile up in a printer that is stalled
	if o.silences == 0 && o.suspect {
		p.unsent = make([]byte, 2) // A band's count may be missing, and must not be taken from an inquiry.
	}
	o.contact, err = p.probe(ctx)
	if errors.Is(err, errHeld) && o.expectsAnswer() {
		_ = p.Release() // An inquiry still fits after a stop, and its answer says why.
		if o.contact, err = p.probe(ctx); errors.Is(err, errSilent) {
			return err
		}
	}
	if o.silences > 0 {
		o.contact = afterSilence
	}
	if !errors.Is(err, errSilent) {
		return err
	}
	switch o.silences++; {
	case o.port.Silent && !o.dialect.Thermal || p.Signals() != port.Signals{}:
	case o.silences == 1 && o.expectsAnswer():
		return p.wake(ctx, o.dialect, 1)
	case o.silences == 1 || o.silences%fillEvery == 0:
		return p.wake(ctx, o.dialect, 2)
	}
	return err
}

// judge returns the cause for which the printer has to be waited for, if any.
func (o *opener) judge(c *conn, probed error) error {
	switch signals := c.Signals(); {
	case probed == nil:
		o.port.Answers, o.port.Silent = true, false
	case !errors.Is(probed, errSilent):
		return probed
	case signals != port.Signals{}:
		return errors.New(silentCondition(signals).Sentence)
	case o.expectsAnswer():
		return fmt.Errorf("it does not answer: check that it is switched on and has paper; %s. "+
			"If the cable carries no replies, add replies=no to the device URI", checkLink(c.traits))
	case c.strays > 0:
		return nonsense(c.traits)
	default:
		o.port.Silent = true
	}
	return nil
}

func (o *opener) openOneWay(ctx context.Context) (err error) {
	o.show()
	if o.suspect {
		err = o.conn.fill(ctx, 0, o.write)
	}
	if err == nil && o.dialect.Thermal {
		err = o.write(ctx, wakeCommands(o.dialect))
	}
	if err == nil {
		o.state = oneWay
	}
	return err
}

func (o *opener) skipLateAnswers(ctx context.Context) error {
	if o.contact != afterSilence {
		return nil
	}
	return o.catchUp(ctx, pcos.AskBufferEmpty)
}

// learnDialect takes the first status, and asks for the ID if the queue's is missing or wrong.
func (o *opener) learnDialect(ctx context.Context) error {
	if o.dialect.Name != "" {
		if err := o.takeStatus(ctx); !errors.Is(err, errIgnored) {
			return err
		}
	}
	if err := o.identify(ctx); err != nil {
		return err
	}
	if err := o.takeStatus(ctx); !errors.Is(err, errIgnored) {
		return err
	}
	o.dialect = pcos.ID{}.Dialect()
	return o.takeStatus(ctx)
}

func (o *opener) identify(ctx context.Context) error {
	answer, err := o.ask(ctx, pcos.AskID)
	if err != nil && !errors.Is(err, errIgnored) {
		return err
	}
	o.adopt(pcos.ParseID(string(answer.Data)))
	return nil
}

// adopt goes by a printer's own ID. A thermal printer's may not name its model, and then the queue's word stands.
func (s *session) adopt(id pcos.ID) {
	if d := id.Dialect(); d.Name != "" || !s.dialect.Thermal {
		s.dialect = d
	}
	if id.Text != "" {
		s.job.Report.Identified(id.Text)
	}
}

// endAbandonedWait resets a printer that waits for a form for which it has no print, or only a dead job's.
func (o *opener) endAbandonedWait(ctx context.Context) error {
	if !o.status.WaitingForForm {
		return nil
	}
	abandoned := o.port.Form || o.contact == atOnceIdle
	if o.suspect, o.form = true, formWanted; !abandoned {
		return nil
	}
	o.job.Report.Info("Resetting the printer, which still waits for the form of an interrupted job")
	_, err := o.conn.reset(ctx, o.dialect)
	return err
}

// clearPowerFlag is the last step after which a restart goes unnoticed, so the dialog is confirming from here on.
func (o *opener) clearPowerFlag(ctx context.Context) error {
	if o.status.PowerCycled || !o.dialect.Knows(pcos.AskStatus) {
		if err := o.update(ctx, pcos.AskPowerCycled); err != nil {
			return err
		}
	}
	o.conn.powerCycled, o.status.PowerCycled = false, false
	o.state, o.pacer, o.watchdog.polled = confirming, pacer{pace: o.choosePace()}, time.Now()
	return nil
}

func (o *opener) choosePace() pace {
	switch {
	case o.conn.traits.Kind == port.Serial && (o.config.Flow == "" || o.config.Flow == port.FlowNone):
		return byWindow
	case o.dialect.Thermal:
		return byLink
	}
	return byBursts
}
