package pcosflow

import (
	"context"
	"errors"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/pcos"
)

// abandon leaves the printer as clean as it can when a job ends early. Where it
// cannot, the memory of a job under way stays, and the next job cleans up.
func (s *session) abandon(ctx context.Context) {
	if !s.isOpen() {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), deliver.CleanUpTime-writeSlice-100*time.Millisecond)
	defer cancel()
	clean, err := s.cleanUp(ctx)
	if err != nil {
		s.job.Report.Debug("The printer could not be left clean: " + err.Error())
		_ = s.conn.Discard() // or it would print when the printer recovers
	}
	s.port.setMidJob(!clean || err != nil)
	// What only this job was waiting for must not outlive it.
	s.status.WaitingForForm = false
	s.setPrompt(deliver.Condition{})
}

func (s *session) cleanUp(ctx context.Context) (clean bool, err error) {
	switch s.state {
	case unpaced:
		return false, errors.New("the job is raw data")
	case oneWay:
		if err := s.write(ctx, s.closingCommands()); err != nil {
			return false, err
		}
		return true, s.drain(ctx)
	}
	// A reset's silence has to fit in what is left after this poll.
	brief, cancel := context.WithTimeout(ctx, deliver.CleanUpTime-resetTime(s.dialect)-500*time.Millisecond)
	defer cancel()
	if err := s.poll(brief); err != nil && !errors.Is(err, context.DeadlineExceeded) {
		return false, err
	} else if err == nil && resetDrops(s.dialect, s.status) && len(s.flight.unprinted()) > 0 {
		if outcome, err := s.conn.reset(ctx, s.dialect); err != nil || outcome != deliver.ResetRefused {
			s.port.Unfed = s.port.Unfed || s.form == noForm && s.job.Ledger.Begun() > 0
			// An unacknowledged reset may have been ignored, and a form may still be in.
			return outcome == deliver.ResetAccepted && (s.form == noForm || s.status.WaitingForForm), err
		}
	}
	if err := s.write(ctx, s.closingCommands()); err != nil {
		return false, err
	}
	// Pages that are wholly sent may yet be confirmed, and then need not be printed again.
	if !stalled(s.status) {
		if err := s.settle(ctx); err != nil && !errors.Is(err, context.DeadlineExceeded) {
			return false, err
		}
	}
	return s.flight.empty() && s.form == noForm, nil
}

// resetDrops reports whether a reset would drop the printer's data or end its
// wait for a form. A printer that is running prints its buffer first, and one
// whose cover is open waits to do so, unless it is a model that always clears.
func resetDrops(d pcos.Dialect, s pcos.Status) bool {
	return (s.PaperOut || failed(s) || s.WaitingForForm || d.ResetClears && stalled(s)) && !s.CoverOpen
}

// closingCommands end the line in hand, free any form, and turn IPCL back on.
func (s *session) closingCommands() (commands []byte) {
	if s.dialect.Thermal && s.line != fed { // In stand-by it would drop the feed, and the next job would print on this one.
		commands = pcos.StandByOff.Append(commands)
	}
	if !s.line.ended() || s.form != noForm {
		commands = pcos.OpCancel.Append(commands)
	}
	switch {
	case s.form == formWanted:
		commands = s.dialect.Eject.Append(commands)
	case s.form == noForm && s.line != fed:
		commands = append(commands, freshPaper...)
	}
	if s.modes.mayLackIPCL() {
		commands = pcos.AppendEnd(commands)
	}
	return commands
}
