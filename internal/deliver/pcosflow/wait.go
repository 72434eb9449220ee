package pcosflow

import (
	"context"
	"errors"
	"time"

	"pinfeed/pcos"
)

// until attends to the printer until reached holds. It polls at once whenever
// urgent says that an answer would help, and otherwise when a poll is due.
func (s *session) until(ctx context.Context, reached, urgent func() bool) error {
	for began, polled := time.Now(), false; !reached(); {
		finished, fault := s.flight.finished, stalled(s.status)
		if polled || fault || !urgent() {
			if s.flight.moved.After(began) {
				began = s.flight.moved
			}
			_, err := s.wire.await(ctx, s.pollInterval(time.Since(began)), func(pcos.Reply) bool { return s.flight.finished != finished })
			if err == nil && !fault {
				polled = false
				continue
			}
			if err != nil && !errors.Is(err, errSilent) {
				return err
			}
		}
		finished = s.flight.finished
		if err := s.poll(ctx); err != nil {
			return err
		}
		polled = s.flight.finished == finished
	}
	return nil
}

// needsAsking reports whether some unit cannot be confirmed without an inquiry.
func (s *session) needsAsking() bool {
	return s.flight.has(func(u unit) bool { return !u.vouched }) || len(s.flight.units) > 0 && !s.flight.awaitsMarker()
}

// settle waits until all that was sent is confirmed.
func (s *session) settle(ctx context.Context) error {
	if s.blind {
		return s.wire.drain(ctx)
	}
	return s.until(ctx, func() bool { return len(s.flight.units) == 0 }, s.needsAsking)
}

// awaitInput waits for the reader, and meanwhile sees to what is in flight.
func (s *session) awaitInput(ctx context.Context) (fetched, error) {
	for began := time.Now(); ; {
		var replies <-chan []pcos.Reply
		var due <-chan time.Time
		if s.wire != nil {
			replies = s.wire.replies
		}
		if s.ready && !s.opaque && len(s.flight.units) > 0 {
			wait := s.pollInterval(time.Since(began))
			if s.flight.has(func(u unit) bool { return !u.arrived }) {
				wait = eagerPoll
			}
			due = time.After(wait)
		}
		got, polls, err := s.awaitInputUntil(ctx, replies, due)
		if polls {
			err = s.poll(ctx)
		}
		if !polls || err != nil {
			return got, err
		}
	}
}

func (s *session) awaitInputUntil(ctx context.Context, replies <-chan []pcos.Reply, due <-chan time.Time) (got fetched, polls bool, err error) {
	for {
		select {
		case got = <-s.fetching:
			return got, false, nil
		case <-due:
			return got, true, nil
		case <-ctx.Done():
			return got, false, ctx.Err()
		case heard, open := <-replies:
			finished := s.flight.finished
			if _, _, err := s.wire.hear(heard, open, nil); err != nil {
				return got, false, err
			}
			if s.flight.finished != finished && stalled(s.status) {
				return got, true, nil
			}
		}
	}
}
