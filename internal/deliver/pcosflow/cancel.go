package pcosflow

import (
	"context"
	"errors"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/pcos"
)

// lookTime is what clean-up can spend on a last look and still keep a reset's silence.
const lookTime = deliver.CleanUpTime - resetQuiet - 500*time.Millisecond

// abandon leaves the printer as clean as it can when a job ends early. Where it
// cannot, the memory of a job under way stays, and the next job cleans up.
func (s *session) abandon(ctx context.Context) {
	if !s.ready {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), deliver.CleanUpTime-writeSlice-100*time.Millisecond)
	defer cancel()
	clean, err := s.cleanUp(ctx)
	if err != nil {
		s.job.Report.Debug("The printer could not be left clean: " + err.Error())
		_ = s.wire.conn.Discard() // or it would print when the printer recovers
	}
	s.remember(!clean || err != nil)
	// What only this job was waiting for must not outlive it.
	s.status.WaitingForForm = false
	s.setPrompt(deliver.Condition{})
}

func (s *session) cleanUp(ctx context.Context) (clean bool, err error) {
	if s.opaque {
		return false, errors.New("the job is raw data")
	}
	if !s.blind {
		brief, cancel := context.WithTimeout(ctx, lookTime)
		err := s.poll(brief)
		cancel()
		if err == nil && s.resetHelps() {
			if outcome, err := s.wire.reset(ctx, s.dialect); err != nil || outcome != deliver.ResetRefused {
				s.habits.Unfed = s.habits.Unfed || !s.inForm && s.begun > 0
				// An unacknowledged reset may have been ignored, and a form may still be in.
				return outcome == deliver.ResetAccepted && (!s.inForm || s.status.WaitingForForm), err
			}
		}
		if err != nil && !errors.Is(err, context.DeadlineExceeded) {
			return false, err
		}
	}
	if err := s.wire.write(ctx, s.lastWords()); err != nil {
		return false, err
	}
	if s.blind {
		return true, s.wire.drain(ctx)
	}
	if stalled(s.status) {
		return len(s.flight.units) == 0 && !s.inForm, nil
	}
	// Pages that are wholly sent may yet be confirmed, and then need not be printed again.
	if err := s.settle(ctx); err != nil && !errors.Is(err, context.DeadlineExceeded) {
		return false, err
	}
	return len(s.flight.units) == 0 && !s.inForm, nil
}

// resetHelps reports whether a reset would drop this job's data or end its wait
// for a form. A printer that is running prints its buffer first, and one whose
// cover is open waits to do so, unless it is a model that always clears.
func (s *session) resetHelps() bool {
	st := s.status
	drops := st.PaperOut || st.Error || st.WaitingForForm || s.dialect.ResetClears && stalled(st)
	return drops && !st.CoverOpen && len(s.flight.pending()) > 0
}

// lastWords ends the line in hand and frees any form.
func (s *session) lastWords() (words []byte) {
	switch {
	case s.last.Kind == fragment && s.last.Inks:
		words = append(pcos.OpCancel.Append(nil), freshPaper...)
	case s.last.Inks && !s.last.Feeds:
		words = append(words, freshPaper...)
	}
	if s.inForm {
		words = pcos.OpCancel.Append(nil)
	}
	if s.inForm && !s.ejected {
		words = s.dialect.Eject.Append(words)
	}
	return words
}
