package pcosflow

import (
	"context"
	"errors"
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
	// strikes is how many inquiries in a row show that a printer ignores them or talks nonsense.
	strikes = 3
)

// errIgnored is for an inquiry that goes unanswered while others are answered.
var errIgnored = deliver.Failf(deliver.Retry, "the printer ignores an inquiry that every PcOS printer knows: "+
	"check that it is an Ithaca printer in its standard emulation")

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

// held is called while flow control holds our output back. A paced job's data
// fits the slack that a printer has after XOFF, so its inquiries may pass.
func (s *session) held() error {
	if s.holds++; s.holds > 2 {
		s.showSilence()
	}
	if data, _ := s.flight.load(); s.ready && !s.blind && !s.opaque && data <= safeLoad || s.asking {
		return s.wire.conn.Release()
	}
	return nil
}

// try makes one inquiry.
func (s *session) try(ctx context.Context, q pcos.Inquiry) (pcos.Reply, error) {
	const size = 2
	if s.stored += size; len(s.flight.units) > 0 {
		s.flight.units[len(s.flight.units)-1].polls += size
	}
	s.asking = !s.opaque
	defer func() { s.asking, s.holds = false, 0 }()
	answer, err := s.wire.ask(ctx, q, answerTime)
	if errors.Is(err, errSilent) && s.asking {
		_ = s.wire.conn.Release() // the inquiry may be queued behind an XOFF
	}
	return answer, err
}

// ask waits for the answer to an inquiry for as long as it takes.
func (s *session) ask(ctx context.Context, q pcos.Inquiry) (pcos.Reply, error) {
	for ignored := 1; ; ignored++ {
		owed := s.wire.asked[q]
		answer, err := s.try(ctx, q)
		if !errors.Is(err, errSilent) {
			s.flight.each(func(u *unit) { u.arrived = u.arrived || err == nil })
			return answer, err
		}
		s.cramped = true
		began := time.Now()
		if err := s.catchUp(ctx, q); err != nil {
			return answer, err
		}
		// Only a marker could show whether the data before an inquiry was lost with it.
		unanswered := s.wire.asked[q] > owed
		if unanswered && s.wire.cabled() && s.flight.has(func(u unit) bool { return !u.arrived && u.marker == 0 }) {
			return answer, errDataLost
		}
		if !unanswered || time.Since(began) >= answerTime {
			ignored = 0
		}
		if ignored == strikes && !s.ready {
			return answer, errIgnored
		}
	}
}

// catchUp waits until the printer answers an inquiry other than q. Answers come
// in order, so no late answer to q can be mistaken for a new one after that.
func (s *session) catchUp(ctx context.Context, q pcos.Inquiry) error {
	other := pcos.AskNoForm // which a printer never volunteers
	if q == other || !s.dialect.Knows(other) {
		other = pcos.AskPaperPresent
	}
	if q == other {
		other = pcos.AskBufferEmpty
	}
	for began, garbled := time.Now(), 0; ; {
		if _, err := s.try(ctx, other); !errors.Is(err, errSilent) {
			s.stalledAt = time.Now()
			return err
		}
		if garbled++; s.wire.noise < 2 && s.wire.strays < drowned {
			garbled = 0
		}
		if garbled == strikes {
			return nonsense(s.wire.traits)
		}
		s.showSilence()
		if err := s.nudge(ctx, time.Since(began)); err != nil {
			return err
		}
		_, err := s.wire.await(ctx, s.pollInterval(time.Since(began)), func(r pcos.Reply) bool {
			return r.Lead == pcos.SOH || r.Inquiry == other
		})
		if err != nil && !errors.Is(err, errSilent) {
			return err
		}
	}
}

// nudge feeds NULs to a long silent printer, which may be stuck in a command
// that lost its end in a cable or its start in a power cycle.
func (s *session) nudge(ctx context.Context, silence time.Duration) error {
	const after, size = 30 * time.Second, 32
	if silence < after || !s.wire.cabled() || stalled(s.status) || s.ready && !s.flight.has(func(u unit) bool { return !u.arrived }) {
		return nil
	}
	return s.wire.write(ctx, make([]byte, size))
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
