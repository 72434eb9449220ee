package pcosflow

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"pinfeed/internal/port"
	"pinfeed/pcos"
)

const (
	// unpacedBacklog is how much is left in the kernel's hands, to go out even after a cancel.
	unpacedBacklog = 1 << 10
	// hangUpTime is how long a silent TCP peer is given to read the job and close.
	hangUpTime = 10 * time.Second
	// undoTime is how long a muted printer is given to print its buffer, and so reach the command that undoes that.
	undoTime = 2 * time.Minute
)

// writeUnpaced relies on the port's flow control.
func (s *session) writeUnpaced(ctx context.Context, data []byte) error {
	err := s.write(ctx, data)
	if err == nil && s.conn.unasked > unpacedBacklog && !s.streams() {
		err = s.drain(ctx)
	}
	if err == nil {
		s.showStatus()
	}
	return err
}

func oneWayCause(t port.Traits) string {
	if t.OneWay {
		return "this port cannot carry the printer's replies, so check the paper"
	}
	return "the printer does not answer on this port. If nothing prints, " + checkLink(t)
}

// endUnconfirmed counts the segment in hand as done once it has left this computer.
func (s *session) endUnconfirmed(ctx context.Context, cause string) error {
	if err := s.drain(ctx); err != nil {
		return err
	}
	s.show()
	if !s.unconfirmed || s.state != oneWay {
		s.unconfirmed = true
		s.job.Report.Warn("The job is unconfirmed: " + cause)
	}
	s.backlog.sent++
	s.backlog.retire(math.MaxInt)
	return nil
}

// hangUp lets a TCP peer read to the end. Closing with unread data would reset the connection.
func (s *session) hangUp(ctx context.Context) {
	if s.conn.CloseWrite() == nil {
		_ = s.conn.pause(ctx, hangUpTime) // ends when the peer closes
	}
	if s.port.Silent && !s.conn.traits.OneWay && s.conn.owed[pcos.AskBufferEmpty] == 0 {
		s.port.Silent, s.port.Answers = false, true // it was only busy with another host
		s.port.setMidJob(s.port.MidJob)
	}
}

// endUnpaced confirms, if it can, raw data that was not followed. That is not sent
// again for what it may have done to the printer itself, since it would do so again.
func (s *session) endUnpaced(ctx context.Context, g *segment) error {
	mayReset := g.hazards.found&resets != 0 || g.hazards.found&resetsFromData != 0 && !s.dialect.ENQIsData
	cause := "it is raw data, and the printer's answers after it tell nothing"
	switch err := s.confirmUnpaced(ctx, g.hazards, mayReset); {
	case err == nil:
		s.state = confirming
		s.noteSent(g)
		return nil
	case errors.Is(err, errPowerCycled) && mayReset:
		cause = "the printer was reset, perhaps by the job's own raw data"
	case !errors.Is(err, errSilent) && !errors.Is(err, errDataLost):
		return err
	}
	if g.page.Number != 0 {
		cause += fmt.Sprintf(", so page %d may or may not have printed: check the paper", g.page.Number)
	}
	err := s.endUnconfirmed(ctx, cause)
	s.state, s.printer = interrupted, printer{}
	return err
}

func (s *session) confirmUnpaced(ctx context.Context, h hazards, mayReset bool) error {
	if err := s.drain(ctx); err != nil {
		return err
	}
	if h.found&endsInCommand != 0 {
		return errSilent
	}
	if mayReset {
		if err := s.conn.pause(ctx, resetTime(s.dialect)); err != nil {
			return err
		}
	}
	if h.found&mutes != 0 {
		if err := s.unmute(ctx, h.undo); err != nil {
			return err
		}
	}
	// This also gets the answers to the job's own inquiries out of the way.
	if err := s.catchUp(ctx, pcos.AskBufferEmpty); err != nil {
		return err
	}
	if !s.dialect.Markers {
		s.flight.add(sentChunk{})
	} else if err := s.write(ctx, s.addMarker()); err != nil {
		return err
	}
	s.flight.arrived = s.flight.sent
	return s.settle(ctx)
}

// unmute returns errSilent unless the printer answers in good time.
func (s *session) unmute(ctx context.Context, undo []byte) error {
	patience := maxIgnored * answerTime
	if len(undo) > 0 {
		patience = undoTime
	}
	err := s.write(ctx, undo)
	for began := time.Now(); err == nil || errors.Is(err, errSilent) && time.Since(began) < patience; {
		if _, err = s.conn.ask(ctx, pcos.AskPaperPresent, answerTime); err == nil {
			break
		}
	}
	return err
}
