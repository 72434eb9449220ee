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
	// longSilence is more than a power cycle or a change of paper takes.
	longSilence = 30 * time.Second
	// strikes is how many inquiries in a row show that a printer ignores them or talks nonsense.
	strikes = 3
)

// errIgnored is for an inquiry that goes unanswered while others are answered.
var errIgnored = deliver.Failf(deliver.Retry, "the printer ignores an inquiry that every PcOS printer knows: "+
	"check that it is an Ithaca printer in its standard emulation")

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
		attentive := time.Since(began) < answerTime
		unanswered, err := s.staysUnanswered(ctx, q, owed)
		if err != nil {
			return answer, err
		}
		// Only a marker could show whether the data before an inquiry was lost with it.
		if unanswered && s.wire.cabled() && s.flight.has(func(u unit) bool { return !u.arrived && u.marker == 0 }) {
			return answer, errDataLost
		}
		if !unanswered || !attentive {
			ignored = 0
		}
		if ignored == strikes && !s.ready {
			return answer, errIgnored
		}
	}
}

// staysUnanswered gives a late answer its last chance, since the answer that
// catchUp heard may itself have been left over from an earlier silence.
func (s *session) staysUnanswered(ctx context.Context, q pcos.Inquiry, owed int) (bool, error) {
	if s.wire.asked[q] > owed {
		_, err := s.wire.await(ctx, probeTime, func(pcos.Reply) bool { return s.wire.asked[q] <= owed })
		if errors.Is(err, errSilent) {
			return true, nil
		} else if err != nil {
			return false, err
		}
	}
	s.flight.each(func(u *unit) { u.arrived = true })
	return false, nil
}

// catchUp waits until the printer answers an inquiry other than q. Answers come
// in order, so no late answer to q can be mistaken for a new one after that.
func (s *session) catchUp(ctx context.Context, q pcos.Inquiry) error {
	// A printer never volunteers the answers to these.
	others := []pcos.Inquiry{pcos.AskNoForm, pcos.AskBufferEmpty, pcos.AskPowerCycled}
	other := others[slices.IndexFunc(others, func(o pcos.Inquiry) bool { return o != q && s.dialect.Knows(o) })]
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
		if s.seemsGone(time.Since(began)) {
			return lost(errSilent)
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

// seemsGone reports whether silence should count as a lost connection, which a
// cable never reports. That matters only to a job that will not wait for ever.
func (s *session) seemsGone(silence time.Duration) bool {
	patience := s.job.ConnectTimeout
	return patience > 0 && silence > max(patience, longSilence) && s.wire.cabled() && !stalled(s.status)
}

// nudge feeds NULs to a long silent printer, which may be stuck in a command
// that lost its end in a cable or its start in a power cycle.
func (s *session) nudge(ctx context.Context, silence time.Duration) error {
	const size = 32
	if silence < longSilence || !s.wire.cabled() || stalled(s.status) || s.ready && !s.flight.has(func(u unit) bool { return !u.arrived }) {
		return nil
	}
	return s.wire.write(ctx, make([]byte, size))
}
