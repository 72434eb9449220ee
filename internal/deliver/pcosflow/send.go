package pcosflow

import (
	"context"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/pcos"
)

// slowLink is the round trip of a wide line from which the head would be seen to wait for each.
const slowLink = 10 * time.Millisecond

// freshPaper moves the head clear of a line that was printed and not fed.
var freshPaper = pcos.OpFeed.Append(pcos.OpReturn.Append(nil), byte(pcos.StepsPerInch/3))

// sendPart sends as much of a part as has been read.
func (s *session) sendPart(ctx context.Context, p *part) error {
	if !s.ready {
		if err := s.open(ctx); err != nil {
			return err
		}
	}
	if p.eightBit && s.wire.traits.SevenBit {
		return deliver.Failf(deliver.Retry, "this job needs a serial line of 8 data bits, and the port has 7: "+
			"set the printer to 8 and put bits=8 in the device URI")
	}
	if p.sent == 0 {
		if err := s.beginPart(ctx, p); err != nil {
			return err
		}
	}
	for p.sent < p.count {
		next, err := p.nextPiece()
		if err == nil {
			err = s.sendPiece(ctx, p, next)
		}
		if err != nil {
			return err
		}
	}
	if !p.last {
		return nil
	}
	return s.endPart(ctx, p)
}

func (s *session) beginPart(ctx context.Context, p *part) error {
	// A page is not started on a printer that has lost the one before, or its set-up.
	if !s.blind {
		stale := time.Since(s.polled) > routinePoll
		vouched := func() bool { return !s.flight.has(func(u unit) bool { return !u.vouched }) }
		if stale {
			if err := s.poll(ctx); err != nil {
				return err
			}
		}
		if err := s.until(ctx, vouched, s.needsAsking); err != nil {
			return err
		}
	}
	var lead []byte
	if p.first || !s.setUp {
		lead = append(lead, p.setup...)
	}
	if p.number != 0 && !p.form && (p.number <= s.begun || s.habits.Unfed) {
		lead, s.habits.Unfed = append(lead, freshPaper...), false
	}
	if s.setUp = true; len(lead) == 0 {
		return nil
	}
	return s.transmit(ctx, p, piece{pieceHead{Kind: line, Feeds: true}, lead})
}

func (s *session) sendPiece(ctx context.Context, p *part, next piece) error {
	switch {
	case next.Pulse != 0:
		return s.sendPulse(ctx, p, next)
	case next.Kind == loadForm:
		return s.loadForm(ctx, p, next)
	case next.Kind == freeForm:
		return s.freeForm(ctx, p, next)
	}
	return s.transmit(ctx, p, next)
}

// sendPulse opens a drawer once, and only when nothing waits ahead with which the pulse could be lost.
func (s *session) sendPulse(ctx context.Context, p *part, next piece) error {
	if int(next.Pulse) <= s.job.Ledger.State().DrawerPulses {
		return nil
	}
	if next.Kind != opaque && !s.blind {
		if err := s.until(ctx, func() bool { return len(s.flight.units) == 0 && !stalled(s.status) }, s.needsAsking); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil || !s.job.Ledger.ClaimDrawerPulse(int(next.Pulse), p.position) {
		return err
	}
	return s.transmit(ctx, p, next)
}

// transmit sends a piece when there is room for it.
func (s *session) transmit(ctx context.Context, p *part, next piece) error {
	u := unit{pulse: next.Pulse != 0}
	data, paced := next.data, !s.blind && next.Kind != opaque
	if paced {
		if s.dialect.Markers && (next.Kind == line || next.Kind == pulse && !p.raw) {
			u.marker = s.flight.nextMarker()
			data = pcos.OpMarker.Append(data, u.marker)
		}
		if err := s.awaitRoom(ctx, len(data)); err != nil {
			return err
		}
		if s.stored > capacity-longestLine {
			// A full buffer may have kept half of an inquiry, which would swallow the next byte.
			data = append([]byte{byte(pcos.NUL)}, data...)
		}
		s.stored = 0
	}
	if next.Inks && p.number != 0 {
		s.job.Ledger.Sending(p.page())
		s.begun = max(s.begun, p.number)
	}
	if s.opaque = next.Kind == opaque; len(next.data) > 0 {
		s.last = next.pieceHead
	}
	if !paced {
		return s.writeUnpaced(ctx, data)
	}
	return s.launch(ctx, u, data)
}

// launch puts a unit in flight, with an inquiry behind it if it is wide or one is due.
func (s *session) launch(ctx context.Context, u unit, data []byte) error {
	u.size = len(data)
	s.flight.add(u)
	began := time.Now()
	if err := s.wire.write(ctx, data); err != nil {
		if n := len(s.flight.units); n > 0 && len(s.wire.unsent) == 0 && !u.pulse {
			s.flight.units = s.flight.units[:n-1] // not a byte of it went out
		}
		return err
	}
	s.holds = 0
	if u.size <= window && time.Since(s.polled) < routinePoll && len(s.flight.units) < markers {
		return nil
	}
	err := s.poll(ctx)
	if trip := max(1, time.Since(began)); u.size > window && (s.wideTrip == 0 || trip < s.wideTrip) {
		s.wideTrip = trip
	}
	return err
}

// awaitRoom waits until size bytes can be sent without stopping the smallest
// buffer. A wider line goes alone, straight through to the parser. On a slow
// link it may also wait behind the line being printed, in the buffer's slack.
func (s *session) awaitRoom(ctx context.Context, size int) error {
	fits := func(data, polls int) bool {
		return len(s.flight.pending()) == 0 ||
			data+polls+size <= window && len(s.flight.pending()) < markers/2 ||
			(data == 0 || size > window) && data+polls+size <= safeLoad && s.wideTrip >= slowLink && !s.cramped
	}
	return s.until(ctx, func() bool { return !stalled(s.status) && fits(s.flight.load()) }, func() bool {
		if !s.flight.awaitsMarker() {
			return true
		}
		head := s.flight.pending()[0]
		data, polls := s.flight.load()
		return head.marker != 0 && !head.taken && len(s.flight.pending()) <= 2 && fits(data-head.size, polls)
	})
}

// endPart sees to it that the printer's progress will confirm the part.
func (s *session) endPart(ctx context.Context, p *part) error {
	switch {
	case s.blind:
		return s.endUnconfirmed(ctx, "")
	case s.opaque:
		return s.endOpaque(ctx, p)
	}
	if n := len(s.flight.units); s.dialect.Markers && s.last.Kind != line || n > 0 && s.flight.units[n-1].ends {
		if err := s.transmit(ctx, p, piece{pieceHead: pieceHead{Kind: line}}); err != nil {
			return err
		}
	}
	s.next++
	if n := len(s.flight.units); n > 0 {
		s.flight.units[n-1].ends = true
	} else {
		s.retire()
	}
	return nil
}
