package pcosflow

import (
	"context"
	"slices"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/pcos"
)

const (
	// The intervals of polling: while a marker is due, and at least and at most while a buffer empties.
	routinePoll = 500 * time.Millisecond
	eagerPoll   = 5 * time.Millisecond
	briskPoll   = 50 * time.Millisecond
	longestPoll = time.Minute

	// markerTime is how long a marker may lag behind an empty buffer.
	markerTime = 5 * time.Second
	// idleTime is how long a printer that reports nothing amiss may print nothing.
	idleTime = 10 * time.Second
)

// watch is what polling has shown.
type watch struct {
	status     pcos.Status
	prompt     deliver.Condition
	polled     time.Time
	stalledAt  time.Time // when the printer was last seen stalled
	emptySince time.Time // since when a marker has been missing from an empty buffer
	stored     int       // bytes of inquiries that may be in the buffer
	holds      int       // slices of time for which a write has been held
	asking     bool      // the write in hand is an inquiry
	probes     int

	// wideTrip is the quickest that a wide line and an inquiry have made the round trip.
	wideTrip time.Duration
	// cramped is set once the printer has failed to answer with a wide line waiting.
	cramped bool
}

func (s *session) show(now ...deliver.Condition) {
	if !s.showing || !slices.Equal(now, s.shown) {
		s.shown, s.showing = now, true
		s.job.Report.Conditions(now...)
	}
}

// showSilence keeps a known fault on show: it is the likely cause.
func (s *session) showSilence() {
	if !stalled(s.status) {
		s.show(silentCondition(s.wire.conn.Signals()))
	}
}

// emptiness is the inquiry that tells an empty buffer, unless the status does.
func (s *session) emptiness() []pcos.Inquiry {
	if s.dialect.Knows(pcos.AskStatus) {
		return nil
	}
	return []pcos.Inquiry{pcos.AskBufferEmpty}
}

// look takes the status after making any other inquiries, and shows it.
func (s *session) look(ctx context.Context, first ...pcos.Inquiry) error {
	err := status(s.dialect, &s.status, func(q pcos.Inquiry) (pcos.Reply, error) { return s.ask(ctx, q) }, first...)
	if err != nil {
		return err
	}
	if s.polled = time.Now(); s.status.BufferEmpty {
		s.stored = 0
	}
	if s.ready && s.status.WaitingForForm {
		s.claimForm() // that a raw job has asked for
	}
	now := conditionsOf(s.status, s.prompt)
	if s.idleWithoutCause() {
		now = append([]deliver.Condition{notReady}, now...)
	}
	s.show(now...)
	return nil
}

func (s *session) idleWithoutCause() bool {
	if stalled(s.status) {
		s.stalledAt = time.Now()
	}
	// After a long stall the polls are far apart, so its end is known only roughly.
	idle := time.Since(s.flight.moved) > idleTime && time.Since(s.stalledAt) > idleTime+longestPoll
	return idle && len(s.flight.pending()) > 0 && !s.opaque && s.prompt.Reason == ""
}

// poll brings the flight up to date.
func (s *session) poll(ctx context.Context) error {
	whole, err := s.survey(ctx)
	if err != nil || !whole {
		return err
	}
	if s.status.PowerCycled || s.wire.cycled {
		return errPowerCycled
	}
	s.flight.each(func(u *unit) { u.vouched = true })
	running := !stalled(s.status) && !s.status.FormBusy
	if pending := s.flight.pending(); running && len(pending) > 0 && pending[0].marker != 0 {
		pending[0].taken = true // all before it is done, so the parser is at it
	}
	if running && s.status.BufferEmpty {
		s.flight.emptied()
	}
	s.collect()

	switch {
	case !running || !s.status.BufferEmpty || len(s.flight.pending()) == 0:
		s.emptySince = time.Time{}
	case s.emptySince.Before(s.flight.moved):
		s.emptySince = time.Now()
	case time.Since(s.emptySince) > markerTime:
		return errDataLost
	}
	return nil
}

// survey asks as little as it can, and reports whether it has asked everything.
func (s *session) survey(ctx context.Context) (whole bool, err error) {
	if s.dialect.Knows(pcos.AskStatus) {
		return true, s.look(ctx)
	}
	if stalled(s.status) {
		s.status.BufferEmpty = false
		if err := s.look(ctx); err != nil || stalled(s.status) {
			return false, err
		}
	}
	// The order matters: the buffer was empty, no fault held its last line back, and no power cycle emptied it.
	answer, err := s.ask(ctx, pcos.AskBufferEmpty)
	if s.status.Update(answer); err != nil || !s.status.BufferEmpty && time.Since(s.polled) < routinePoll {
		return false, err
	}
	if err := s.look(ctx); err != nil {
		return false, err
	}
	if s.prompt.Reason != "" && s.seesForms() { // after the status, whose wait the form may just have ended
		if answer, err = s.ask(ctx, pcos.AskNoForm); err != nil {
			return false, err
		}
		s.status.Update(answer)
	}
	_, err = s.ask(ctx, pcos.AskPowerCycled)
	return true, err
}

// reach takes in a progress marker.
func (s *session) reach(marker byte) {
	s.flight.reach(marker)
	s.collect()
}

// collect acts on the units that have been confirmed.
func (s *session) collect() {
	for _, u := range s.flight.confirmed() {
		if u.ends {
			s.retire()
		}
	}
}

// pollInterval grows with the wait, and further once our own inquiries, which
// some printers store, could be filling the buffer.
func (s *session) pollInterval(waited time.Duration) time.Duration {
	const brisklyFor, longest, longestWhenFull = 2 * time.Second, time.Second, 10 * time.Second
	data, _ := s.flight.load()
	full := data+s.stored > safeLoad
	switch marker := s.flight.awaitsMarker(); {
	case marker && full:
		return min(max(routinePoll, waited/4), longestPoll)
	case full:
		return min(max(routinePoll, waited/4), longestWhenFull)
	case marker:
		return min(max(routinePoll, waited/4), longest)
	case waited < brisklyFor && !stalled(s.status):
		return min(max(eagerPoll, waited/8), briskPoll)
	}
	return min(max(2*briskPoll, waited/4), longest)
}
