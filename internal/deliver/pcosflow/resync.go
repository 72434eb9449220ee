package pcosflow

import (
	"context"
	"errors"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/pcos"
)

const (
	// leftoverTime is how long an earlier job's data is given to print before a fill.
	// A printer may count an unfinished command as data, which only the fill gets rid of.
	leftoverTime = 3 * time.Second
	// stuckTime is how long a fill is given to get through before a longer one follows.
	stuckTime = time.Minute
)

// resynchronise waits until the printer runs, with an empty buffer and its parser between commands.
// If inquiries may have been lost, the parser may have taken a later one for a band's count.
func (s *session) resynchronise(ctx context.Context, suspect, lossy bool) error {
	round := 0
	if lossy && !s.dialect.Markers {
		round = 1 // nothing would show that the first fill fell short
	}
	for ; ; suspect = true {
		if suspect || stalled(s.status) {
			if err := s.watchUntil(ctx, leftoverTime, func() bool { return !suspect || s.status.BufferEmpty }); err != nil {
				return err
			}
		}
		if suspect {
			if err := s.wire.fill(ctx, round); err != nil {
				return err
			}
		}
		inStep, err := s.inStep(ctx, suspect)
		switch {
		case inStep || err != nil:
			return err
		case !suspect, !s.dialect.Markers && s.status.BufferEmpty:
			continue
		case round == len(fills)-1:
			s.dialect.Markers = false
			round = 0
			continue
		case round == 0: // or is its firmware too old for markers?
			if err := s.identify(ctx); err != nil {
				return err
			}
		}
		if s.dialect.Markers || !s.status.BufferEmpty {
			round++
		}
	}
}

// watchUntil takes the status until the printer runs, and reached holds or limit has passed without a stall.
func (s *session) watchUntil(ctx context.Context, limit time.Duration, reached func() bool) error {
	for began, running := time.Now(), time.Now(); ; {
		if err := s.look(ctx, s.emptiness()...); err != nil {
			return err
		}
		switch waited := time.Since(running); {
		case stalled(s.status):
			running = time.Now()
		case reached() || waited > limit:
			return nil
		case waited > leftoverTime:
			s.prompt = notReady
		}
		_, err := s.wire.await(ctx, s.pollInterval(time.Since(began)), func(r pcos.Reply) bool { return r.Lead == pcos.SOH })
		if err != nil && !errors.Is(err, errSilent) {
			return err
		}
	}
}

// inStep tests the parser with a marker, which an unfinished command swallows.
// Without markers a fill is trusted, unless it may have met a full buffer or a stall.
func (s *session) inStep(ctx context.Context, filled bool) (reached bool, err error) {
	defer s.setPrompt(deliver.Condition{})
	if !s.dialect.Markers {
		if !filled {
			return true, nil
		}
		hadRoom := s.status.BufferEmpty
		if err := s.look(ctx); err != nil {
			return false, err
		}
		hadRoom = hadRoom && !stalled(s.status)
		err := s.watchUntil(ctx, stuckTime, func() bool { return s.status.BufferEmpty })
		return hadRoom && s.status.BufferEmpty, err
	}
	s.probes++
	marker := firstProbeMarker + byte(s.probes%(firstMarker-firstProbeMarker))
	s.wire.onMarker = func(n byte) { reached = reached || n == marker }
	defer func() { s.wire.onMarker = s.reach }()
	if err := s.wire.write(ctx, pcos.OpMarker.Append(nil, marker)); err != nil {
		return false, err
	}
	_, err = s.wire.await(ctx, probeTime+s.wire.traits.TransferTime(longestLine), func(pcos.Reply) bool { return reached })
	if errors.Is(err, errSilent) {
		err = s.watchUntil(ctx, stuckTime, func() bool { return reached || s.status.BufferEmpty })
	}
	return reached, err
}
