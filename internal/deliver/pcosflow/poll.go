package pcosflow

import (
	"context"
	"errors"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/pcos"
)

// update makes inquiries and takes in their answers.
func (s *session) update(ctx context.Context, inquiries ...pcos.Inquiry) error {
	for _, q := range inquiries {
		answer, err := s.ask(ctx, q)
		if err != nil {
			return err
		}
		s.status.Update(answer)
	}
	return nil
}

// takeStatus asks why printing may have stopped, and shows it.
func (s *session) takeStatus(ctx context.Context) error {
	if err := s.update(ctx, s.dialect.Status...); err != nil {
		return err
	}
	now := time.Now()
	s.watchdog.observe(now, s.status)
	if s.isOpen() && s.status.WaitingForForm {
		s.claimForm() // that a raw job has asked for
	}
	conditions := conditionsOf(s.status, s.prompt)
	if s.watchdog.idle(now) && len(s.flight.unprinted()) > 0 && s.state == confirming && s.prompt.Reason == "" {
		conditions = append([]deliver.Condition{notReady}, conditions...)
	}
	s.show(conditions...)
	if !s.watchdog.resetDue(now) {
		return nil
	}
	s.job.Report.Info("Resetting the printer, which reports nothing new after a serious error")
	_, err := s.conn.reset(ctx, s.dialect)
	return err
}

// poll brings the flight up to date.
func (s *session) poll(ctx context.Context) error {
	sent, printed := s.flight.sent, s.flight.printed
	whole, err := s.survey(ctx)
	if err != nil || !whole {
		return err
	}
	if s.status.PowerCycled || s.conn.powerCycled {
		return errPowerCycled
	}
	s.watchdog.polled = time.Now()
	s.flight.report(sent, !stalled(s.status) && !s.status.FormBusy, s.status.BufferEmpty)
	s.noteProgress(printed)
	if s.flight.printed == printed && printed < sent && s.watchdog.markerOverdue(time.Now()) {
		return errDataLost
	}
	return nil
}

// survey asks as little as it can, and reports whether it has asked everything.
func (s *session) survey(ctx context.Context) (whole bool, err error) {
	if s.dialect.Knows(pcos.AskStatus) {
		return true, s.takeStatus(ctx)
	}
	if s.status.BufferEmpty = false; stalled(s.status) {
		if err := s.takeStatus(ctx); err != nil || stalled(s.status) {
			return false, err
		}
	}
	// The order matters: the buffer was empty, no fault held its last line back, and no power cycle emptied it.
	if err := s.update(ctx, pcos.AskBufferEmpty); err != nil || !s.status.BufferEmpty && !s.watchdog.pollDue(time.Now()) {
		return false, err
	}
	if err := s.takeStatus(ctx); err != nil {
		return false, err
	}
	if s.prompt.Reason != "" && s.seesForms() { // after the status, whose wait the form may just have ended
		return true, s.update(ctx, pcos.AskNoForm, pcos.AskPowerCycled)
	}
	return true, s.update(ctx, pcos.AskPowerCycled)
}

func (s *session) reachMarker(marker byte) {
	printed := s.flight.printed
	s.flight.reach(marker)
	s.noteProgress(printed)
}

// noteProgress follows news of the flight, of which so many chunks were printed before.
func (s *session) noteProgress(printed int) {
	if s.flight.printed > printed {
		s.watchdog.moved = time.Now()
	}
	if s.flight.printed == s.flight.sent {
		s.pacer.emptied(time.Now())
	}
	s.backlog.retire(s.flight.confirmed)
}

func (s *session) pollInterval(waited time.Duration) time.Duration {
	if early := time.Until(s.pacer.busyUntil()); !s.flight.awaitsMarker() {
		if early > 0 {
			return min(early, routinePoll)
		}
		waited = min(waited, time.Since(s.pacer.busyUntil()))
	}
	return s.watchdog.interval(waited, s.flight.load().data, s.flight.awaitsMarker(), stalled(s.status))
}

// until attends to the printer until reached holds. It polls at once whenever
// urgent says that an answer would help, and otherwise when a poll is due.
func (s *session) until(ctx context.Context, reached, urgent func() bool) error {
	began, fruitless := time.Now(), -1 // how much was printed when a poll last brought nothing
	for !reached() {
		printed, stopped := s.flight.printed, stalled(s.status)
		if printed == fruitless || stopped || !urgent() {
			waited := min(time.Since(began), time.Since(s.watchdog.moved))
			if err := s.conn.pauseUntil(ctx, s.pollInterval(waited), func(pcos.Reply) bool { return s.flight.printed > printed }); err != nil {
				return err
			}
			if s.flight.printed > printed && !stopped {
				continue
			}
		}
		fruitless = s.flight.printed
		if err := s.poll(ctx); err != nil {
			return err
		}
	}
	return nil
}

// settle waits until all that was sent is confirmed.
func (s *session) settle(ctx context.Context) error {
	if s.state == oneWay {
		return s.drain(ctx)
	}
	return s.until(ctx, s.flight.empty, s.flight.needsInquiry)
}

// awaitInput waits for the next batch, and meanwhile sees to what is in flight.
func (s *session) awaitInput(ctx context.Context) error {
	reading := s.backlog.request()
	wait, stop := context.WithCancel(ctx)
	defer stop()
	defer context.AfterFunc(reading, stop)()
	for began := time.Now(); s.conn != nil && wait.Err() == nil; {
		polls := s.state == confirming && !s.flight.empty()
		interval, printed := s.pollInterval(time.Since(began)), s.flight.printed
		if !polls {
			interval = longestPoll
		} else if s.flight.arrived < s.flight.sent {
			interval = eagerPoll
		}
		err := s.conn.pauseUntil(wait, interval, func(pcos.Reply) bool { return s.flight.printed > printed && stalled(s.status) })
		if err == nil && polls {
			err = s.poll(ctx)
		}
		if err != nil && !errors.Is(err, context.Canceled) {
			return err
		}
	}
	if <-wait.Done(); ctx.Err() == nil {
		s.backlog.accept()
	}
	return ctx.Err()
}
