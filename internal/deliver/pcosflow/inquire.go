package pcosflow

import (
	"context"
	"errors"
	"slices"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/port"
	"pinfeed/pcos"
)

const (
	// longSilence is more than a power cycle or a change of paper takes.
	longSilence = 30 * time.Second
	// maxIgnored is how many requests in a row show that a printer ignores them or talks nonsense.
	maxIgnored = 3
)

// errIgnored is for an inquiry that goes unanswered while others are answered.
var errIgnored = deliver.Failf(deliver.Retry, "the printer ignores an inquiry that every PcOS printer knows: "+
	"check that it is an Ithaca printer whose menu has the PcOS emulation")

// ask waits for the answer to an inquiry for as long as it takes. Any data behind it is the flight's last chunk.
func (s *session) ask(ctx context.Context, q pcos.Inquiry, behind ...byte) (pcos.Reply, error) {
	for ignored := 0; s.isOpen() || ignored < maxIgnored; behind = nil {
		owed, ahead := s.conn.owed[q], s.flight.sent-min(len(behind), 1)
		answer, err := s.try(ctx, q, behind...)
		if err == nil {
			s.flight.arrived = ahead
		}
		if !errors.Is(err, errSilent) {
			return answer, err
		}
		attentive, err := s.outlastSilence(ctx, q, owed)
		if err != nil {
			return answer, err
		}
		if ignored++; !attentive {
			ignored = 0
		}
	}
	return pcos.Reply{}, errIgnored
}

// try makes one inquiry, and clears the way for it if it may be stuck behind an XOFF.
func (s *session) try(ctx context.Context, q pcos.Inquiry, behind ...byte) (pcos.Reply, error) {
	const size = 2
	s.flight.addInquiry(size)
	if !s.dialect.ENQIsData {
		s.watchdog.stored += size
	}
	answer, err := s.conn.ask(ctx, q, answerTime, behind...)
	if errors.Is(err, errSilent) && s.conn.traits.Kind == port.Serial && s.slackSuffices(ctx) {
		s.pacer.stopped = true
		_ = s.conn.Release() // a port that has failed shows it at the next write
	}
	return answer, err
}

// slackSuffices reports whether what has not left this computer fits a buffer
// that has stopped the host, or else a marker would show that it did not.
func (s *session) slackSuffices(ctx context.Context) bool {
	const inquiry = 2
	if s.flight.load().data <= safeLoad || s.flight.awaitsMarker() || s.dialect.Thermal {
		return true
	}
	brief, cancel := context.WithTimeout(ctx, eagerPoll)
	defer cancel()
	return len(s.conn.unsent) <= inquiry && s.conn.Drain(brief) == nil
}

// outlastSilence follows an inquiry that met silence, and judges whether data was lost with it.
// It also reports whether the printer left it unanswered while attending to the next.
func (s *session) outlastSilence(ctx context.Context, q pcos.Inquiry, owed int) (ignored bool, err error) {
	// A printer that is mute in a fault keeps this marker, and a cable that is out loses it.
	marked := s.conn.cabled() && s.line == inPicture && s.dialect.Markers
	if marked {
		s.pacer.stopped = true
		if err := s.conn.write(ctx, s.addMarker()); err != nil && !errors.Is(err, errHeld) {
			return false, err
		}
	}
	began := time.Now()
	if err := s.catchUp(ctx, q); err != nil {
		return false, err
	}
	attentive := time.Since(began) < answerTime
	// The answer that catchUp heard may itself have been left over from an earlier silence.
	answered := func(pcos.Reply) bool { return s.conn.owed[q] <= owed }
	if !answered(pcos.Reply{}) {
		if err := s.conn.pauseUntil(ctx, probeTime, answered); err != nil {
			return false, err
		}
	}
	if answered(pcos.Reply{}) {
		return false, nil
	}
	if s.conn.cabled() && s.flight.mayHaveLostBytes() && (attentive || !marked) {
		return false, errDataLost
	}
	return attentive, nil
}

// catchUp waits until the printer answers an inquiry other than q. Answers come
// in order, so no late answer to q can be mistaken for a new one after that.
func (s *session) catchUp(ctx context.Context, q pcos.Inquiry) error {
	neverVolunteered := []pcos.Inquiry{pcos.AskNoForm, pcos.AskErrors, pcos.AskBufferEmpty, pcos.AskPowerCycled}
	other := neverVolunteered[slices.IndexFunc(neverVolunteered, func(o pcos.Inquiry) bool {
		return o != q && s.dialect.Knows(o) && (s.isOpen() || pcos.Dialect{}.Knows(o))
	})]
	for began, garbled := time.Now(), 0; ; {
		if _, err := s.try(ctx, other); !errors.Is(err, errSilent) {
			s.watchdog.stalled = time.Now()
			return err
		}
		if garbled++; s.conn.noise < 2 && s.conn.strays < maxNoise {
			garbled = 0
		} else if garbled == maxIgnored {
			return nonsense(s.conn.traits)
		}
		if err := s.bearSilence(ctx, time.Since(began)); err != nil {
			return err
		}
		if len(s.conn.unsent) > 0 {
			continue // writing it is the wait
		}
		err := s.conn.pauseUntil(ctx, s.pollInterval(time.Since(began)), func(r pcos.Reply) bool {
			return r.Lead == pcos.SOH || r.Inquiry == other
		})
		if err != nil {
			return err
		}
	}
}

// bearSilence shows a silence, and does what a cable calls for, since it never reports its own loss.
func (s *session) bearSilence(ctx context.Context, silence time.Duration) error {
	const filler = 32
	if silence > answerTime {
		s.showSilence()
	}
	switch patience := s.job.ConnectTimeout; {
	case !s.conn.cabled():
	case silence > longSilence && s.config.Flow == port.FlowSoft && !s.slackSuffices(ctx):
		return errDataLost // the XON may never come
	case stalled(s.status) && (!s.dialect.Thermal || silence < 4*longSilence):
	// The job will not wait for ever, or the printer may have started afresh in another emulation.
	case patience > 0 && silence > max(patience, longSilence), s.dialect.Thermal && silence > longSilence:
		return lost(errSilent)
	case silence > idleTime && len(s.conn.unsent) == 0 && (!s.isOpen() || s.flight.arrived < s.flight.sent):
		// The parser may be stuck in a command that lost its end in the cable, or its start in a power cycle.
		if err := s.conn.write(ctx, make([]byte, filler)); !errors.Is(err, errHeld) {
			return err
		}
	}
	return nil
}

// patiently repeats a write or a drain for as long as flow control holds it.
func (s *session) patiently(err error, again func() error) error {
	for began := time.Now(); errors.Is(err, errHeld); err = again() {
		if time.Since(began) > answerTime {
			s.showSilence()
		}
	}
	return err
}

func (s *session) write(ctx context.Context, data []byte) error {
	return s.patiently(s.conn.write(ctx, data), func() error { return s.conn.write(ctx, nil) })
}

func (s *session) drain(ctx context.Context) error {
	return s.patiently(errHeld, func() error { return s.conn.drain(ctx) })
}
