package pcosflow

import (
	"time"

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
	// frozenTime is how long a serious error is left to the operator before a reset is tried.
	frozenTime = 20 * time.Second
)

// watchdog says when to poll, and when the printer has been too long about something.
type watchdog struct {
	polled  time.Time // the last whole poll
	moved   time.Time // a chunk was last sent or printed
	stalled time.Time // the printer was last seen stalled or silent

	emptySince, frozenSince time.Time
	stored                  int // bytes of inquiries that may be in the buffer
}

func (w *watchdog) pollDue(now time.Time) bool { return now.Sub(w.polled) >= routinePoll }

// interval grows with the wait, and further once our own inquiries could be filling the buffer.
func (w *watchdog) interval(waited time.Duration, data int, awaitsMarker, stalled bool) time.Duration {
	const brisklyFor, longest, longestWhenFull = 2 * time.Second, time.Second, 10 * time.Second
	if data > capacity {
		data = 0 // so much waits only where flow control guards the buffer
	}
	switch full := data+w.stored > safeLoad; {
	case awaitsMarker && full:
		return min(max(routinePoll, waited/4), longestPoll)
	case full:
		return min(max(routinePoll, waited/4), longestWhenFull)
	case awaitsMarker:
		return min(max(routinePoll, waited/4), longest)
	case waited < brisklyFor && !stalled:
		return min(max(eagerPoll, waited/8), briskPoll)
	}
	return min(max(routinePoll/5, waited/4), longest)
}

// observe takes in a status.
func (w *watchdog) observe(now time.Time, s pcos.Status) {
	if stalled(s) {
		w.stalled = now
	}
	if s.BufferEmpty {
		w.stored = 0
	}
	if !s.BufferEmpty || stalled(s) || s.FormBusy {
		w.emptySince = time.Time{}
	} else if w.emptySince.IsZero() || w.emptySince.Before(w.moved) {
		w.emptySince = now
	}
	if !s.Frozen || s.CoverOpen {
		w.frozenSince = time.Time{}
	} else if w.frozenSince.IsZero() {
		w.frozenSince = now
	}
}

// idle reports whether nothing has been printed for no known cause. After a
// long stall the polls are far apart, so its end is known only roughly.
func (w *watchdog) idle(now time.Time) bool {
	return now.Sub(w.moved) > idleTime && now.Sub(w.stalled) > idleTime+longestPoll
}

func (w *watchdog) markerOverdue(now time.Time) bool {
	return !w.emptySince.IsZero() && now.Sub(w.emptySince) > markerTime
}

// resetDue says yes once in each frozenTime of a serious error.
func (w *watchdog) resetDue(now time.Time) bool {
	if w.frozenSince.IsZero() || now.Sub(w.frozenSince) < frozenTime {
		return false
	}
	w.frozenSince = time.Time{}
	return true
}
