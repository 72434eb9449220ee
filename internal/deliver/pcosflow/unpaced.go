package pcosflow

import (
	"context"
	"errors"
	"time"

	"pinfeed/pcos"
)

const (
	// blindBacklog is how much is left in the kernel's hands, to go out even after a cancel.
	blindBacklog = 1 << 10
	// hangUpTime is how long a silent TCP peer is given to read the job and close.
	hangUpTime = 10 * time.Second
)

// openBlind starts a job on a port that cannot answer, where only flow control paces it.
func (s *session) openBlind(ctx context.Context) error {
	s.show()
	if s.suspect {
		return s.wire.fill(ctx, 0)
	}
	return nil
}

// writeUnpaced relies on the port's flow control.
func (s *session) writeUnpaced(ctx context.Context, data []byte) error {
	err := s.wire.write(ctx, data)
	if err == nil && s.wire.backlog > blindBacklog {
		err = s.wire.drain(ctx)
	}
	if err == nil {
		s.holds = 0
		s.show(conditionsOf(s.status, s.prompt)...)
	}
	return err
}

// endUnconfirmed counts the part in hand as done once it has left this computer.
func (s *session) endUnconfirmed(ctx context.Context, cause string) error {
	if err := s.wire.drain(ctx); err != nil {
		return err
	}
	s.show()
	switch {
	case cause != "":
	case s.wire.traits.OneWay:
		cause = "this port cannot carry the printer's replies"
	default:
		cause = "the printer does not answer on this port. If nothing prints, " + checkLink(s.wire.traits)
	}
	if !s.unconfirmed {
		s.unconfirmed = true
		s.job.Report.Warn("The job is unconfirmed: " + cause)
	}
	s.flight = flight{}
	for s.next++; s.next > 0; {
		s.retire()
	}
	return nil
}

// hangUp lets a TCP peer read to the end. Closing with unread data would reset the connection.
func (s *session) hangUp(ctx context.Context) {
	if s.wire.conn.CloseWrite() == nil {
		_ = s.wire.pause(ctx, hangUpTime) // ends when the peer closes
	}
	if s.habits.Silent && s.wire.asked[pcos.AskBufferEmpty] == 0 {
		s.habits.Silent, s.habits.Answers = false, true // it was only busy with another host
		s.remember(s.habits.MidJob)
	}
}

// endOpaque confirms, if it can, a raw stream that was not understood. It is
// not sent again for want of an answer: it may have silenced the printer itself.
func (s *session) endOpaque(ctx context.Context, p *part) error {
	err := s.confirmOpaque(ctx, p)
	switch {
	case err == nil:
		s.next++
		s.retire()
	case errors.Is(err, errSilent), errors.Is(err, errDataLost), errors.Is(err, errPowerCycled) && p.resets:
		err = s.endUnconfirmed(ctx, "it is raw data, and the printer's answers after it tell nothing")
		s.printer, s.suspect = printer{}, true
	}
	return err
}

func (s *session) confirmOpaque(ctx context.Context, p *part) error {
	if err := s.wire.drain(ctx); err != nil {
		return err
	}
	if p.torn {
		return errSilent // an inquiry would become part of its last command
	}
	if p.resets {
		if err := s.wire.pause(ctx, resetQuiet); err != nil {
			return err
		}
	}
	if p.mutes {
		if _, err := s.wire.ask(ctx, pcos.AskPaperPresent, strikes*answerTime); err != nil {
			return err
		}
	}
	// This also gets the answers to the job's own inquiries out of the way.
	if err := s.catchUp(ctx, pcos.AskBufferEmpty); err != nil {
		return err
	}
	var end unit
	var marker []byte
	if s.dialect.Markers {
		end.marker = s.flight.nextMarker()
		marker = pcos.OpMarker.Append(nil, end.marker)
	}
	s.flight.add(end)
	s.flight.each(func(u *unit) { u.arrived = true })
	if err := s.wire.write(ctx, marker); err != nil {
		return err
	}
	err := s.settle(ctx)
	s.opaque = err != nil
	return err
}
