package pcosflow

import (
	"cmp"
	"context"
	"errors"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/port"
	"pinfeed/pcos"
)

// freshPaper moves the head clear of a line that was printed and not fed.
var freshPaper = pcos.OpFeed.Append(pcos.OpReturn.Append(nil), byte(pcos.StepsPerInch/3))

// sendSegment sends as much of a segment as has been read.
func (s *session) sendSegment(ctx context.Context, g *segment) error {
	if !s.isOpen() {
		if err := s.open(ctx); err != nil {
			return err
		}
	}
	if g.eightBit && s.conn.traits.SevenBit {
		return deliver.Failf(deliver.Retry, "this job needs a serial line of 8 data bits, and the port has 7: "+
			"set the printer to 8 and put bits=8 in the device URI")
	}
	if g.taken == 0 {
		if err := s.beginSegment(ctx, g); err != nil {
			return err
		}
	}
	for g.taken < g.chunks {
		if err := s.sendChunk(ctx, g); err != nil {
			return err
		}
	}
	if !g.complete {
		return nil
	}
	return s.endSegment(ctx, g)
}

// beginSegment sends what the segment depends on.
func (s *session) beginSegment(ctx context.Context, g *segment) error {
	if err := s.awaitTurn(ctx); err != nil {
		return err
	}
	var lead []byte
	if g.origin == raw && s.modes.mayLackIPCL() {
		lead = pcos.AppendEnd(lead)
	}
	if g.origin == documentStart || s.modes < documentModes {
		lead = append(lead, g.setUp...)
	}
	if number := g.page.Number; number != 0 && !g.onForm && (number <= s.job.Ledger.Begun() || s.port.Unfed) {
		lead, s.port.Unfed = append(lead, freshPaper...), false
	}
	if s.modes = documentModes; g.origin == raw {
		s.modes = rawModes
	}
	if len(lead) == 0 {
		return nil
	}
	return s.transmit(ctx, g, chunk{data: lead})
}

// awaitTurn keeps a page from being started on a printer that has lost the one before, or its
// set-up, and few pages in doubt. Without markers only an empty buffer can confirm the one before.
func (s *session) awaitTurn(ctx context.Context) error {
	if s.state == oneWay {
		return nil
	}
	if s.watchdog.pollDue(time.Now()) {
		if err := s.poll(ctx); err != nil {
			return err
		}
	}
	ahead := 0
	if s.dialect.Markers {
		ahead = 1
	}
	return s.until(ctx, func() bool { return s.flight.powered == s.flight.sent && s.backlog.sent <= ahead }, s.flight.needsInquiry)
}

// streams reports whether chunks are joined. On a cable each has its own check, to show bytes that were lost.
func (s *session) streams() bool { return s.pacer.pace == byLink && !s.conn.cabled() }

func (s *session) sendChunk(ctx context.Context, g *segment) error {
	const usbTransfer = 8 << 10
	size := 0
	if s.streams() {
		if size = streamSize(s.conn.roundTrip); s.conn.traits.Kind == port.USB {
			size = max(size, usbTransfer)
		}
	}
	switch next, err := g.take(size); {
	case err != nil:
		return err
	case next.Pulse != 0:
		return s.sendPulse(ctx, g, next)
	case next.Kind == loadForm:
		return s.loadForm(ctx, g, next)
	case next.Kind == ejectForm:
		return s.finishForm(ctx, g, next)
	default:
		return s.transmit(ctx, g, next)
	}
}

// sendPulse opens a drawer once, and only when nothing waits ahead with which the pulse could be lost.
func (s *session) sendPulse(ctx context.Context, g *segment, next chunk) error {
	if int(next.Pulse) <= s.job.Ledger.State().DrawerPulses {
		return nil
	}
	if next.Kind != opaque && s.state != oneWay {
		if err := s.until(ctx, func() bool { return s.flight.empty() && !stalled(s.status) }, s.flight.needsInquiry); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil || !s.job.Ledger.ClaimPulse(int(next.Pulse)) {
		return err
	}
	return s.transmit(ctx, g, next)
}

// transmit sends a chunk when there is room for it. The segment is nil for a chunk that belongs to none.
func (s *session) transmit(ctx context.Context, g *segment, next chunk) error {
	if next.Kind == opaque && s.state == confirming {
		s.state = unpaced
	}
	if s.state != confirming {
		s.noteSending(g, next)
		return s.writeUnpaced(ctx, next.data)
	}
	sent := sentChunk{size: len(next.data), pulse: next.Kind == pulse}
	if s.wantsMarker(g, next) {
		sent.marker = s.flight.nextMarker()
		next.data = pcos.OpMarker.Append(next.data, sent.marker)
		sent.size = len(next.data)
	}
	if next.Leaves == inPicture && s.dialect.Thermal {
		sent.size = 0 // The head takes rows as they come, and nothing short of a marker shows that it has.
	}
	for {
		if err := s.awaitRoom(ctx, sent); err != nil {
			return err
		}
		s.noteSending(g, next)
		if err := s.launch(ctx, sent, next.data); !errors.Is(err, errTakenBack) {
			return err
		}
	}
}

// wantsMarker leaves raw data alone until its end, since a marker could spoil its lines.
func (s *session) wantsMarker(g *segment, next chunk) bool {
	switch {
	case !s.dialect.Markers || g == nil || next.Kind == loadForm || next.Kind == ejectForm:
		return false
	case g.complete && g.taken == g.chunks:
		return true
	}
	return g.origin != raw && next.Leaves.ended() && (next.Kind == pulse || !s.streams())
}

func (s *session) noteSending(g *segment, next chunk) {
	if next.Inks && g.page.Number != 0 {
		s.job.Ledger.Sending(g.page)
	}
	s.line = next.Leaves
}

func (s *session) awaitRoom(ctx context.Context, next sentChunk) error {
	fits := func() bool {
		return !stalled(s.status) && s.pacer.fits(s.flight.load(), next)
	}
	// A poll helps unless a marker is due, or it may show that the parser has taken the first chunk.
	return s.until(ctx, fits, func() bool {
		if !s.flight.awaitsMarker() {
			return true
		}
		first, l := s.flight.unprinted()[0], s.flight.load()
		l.data -= first.size
		return first.marked() && s.flight.parsed <= s.flight.printed && l.chunks <= 2 && s.pacer.fits(l, next)
	})
}

// errTakenBack is for a chunk that flow control has kept from starting, so that inquiries may go first.
var errTakenBack = errors.New("the chunk was not sent")

// launch puts a chunk in flight, with whatever inquiry is to go with it.
func (s *session) launch(ctx context.Context, sent sentChunk, data []byte) error {
	if s.watchdog.stored > capacity-longestLine {
		// A full buffer may have kept half of an inquiry, which would swallow the next byte.
		data = append([]byte{byte(pcos.NUL)}, data...)
	}
	began := time.Now()
	s.flight.add(sent)
	s.watchdog.moved, s.watchdog.stored = began, 0
	if s.pacer.pace == byLink || sent.size == 0 {
		return s.stream(ctx, data)
	}
	err := s.conn.write(ctx, data)
	if err != nil && !sent.pulse && s.conn.takeBack(len(data)) {
		s.flight.withdraw()
		if s.pacer.stopped = true; errors.Is(err, errHeld) {
			err = cmp.Or(s.poll(ctx), errTakenBack)
		}
		return err
	}
	switch {
	case err != nil && !errors.Is(err, errHeld):
	case err != nil || s.watchdog.pollDue(began) || len(s.flight.chunks) >= markerValues:
		err = s.poll(ctx)
	case sent.size > window || !sent.marked() && s.conn.unasked > window/2:
		err = s.check(ctx)
	}
	s.pacer.sent(sent.size, began, time.Now())
	return err
}

// check learns at the least cost that the last chunk has arrived, and that the printer has not stopped.
func (s *session) check(ctx context.Context) error {
	if s.dialect.Knows(pcos.AskStatus) {
		return s.poll(ctx)
	}
	s.status.BufferEmpty = false
	return s.takeStatus(ctx)
}

// stream checks the chunks before this one while this one is on its way.
func (s *session) stream(ctx context.Context, data []byte) error {
	answer, err := s.ask(ctx, pcos.AskStatus, data...)
	if err != nil {
		return err
	}
	if s.status.Update(answer); s.status.PowerCycled {
		return errPowerCycled
	}
	if s.showStatus(); !s.pacer.overruns(len(data), s.status.BufferEmpty) {
		return nil
	}
	return s.write(ctx, s.addMarker())
}

// addMarker puts a marker in flight, and returns its bytes.
func (s *session) addMarker() []byte {
	marker := s.flight.nextMarker()
	data := pcos.OpMarker.Append(nil, marker)
	s.flight.add(sentChunk{size: len(data), marker: marker})
	s.watchdog.moved, s.line = time.Now(), min(s.line, printed)
	return data
}

// endSegment sees to it that the printer's progress will confirm the segment.
func (s *session) endSegment(ctx context.Context, g *segment) error {
	switch {
	case s.state == oneWay:
		return s.endUnconfirmed(ctx, oneWayCause(s.conn.traits))
	case s.state == unpaced:
		return s.endUnpaced(ctx, g)
	case s.dialect.Markers && g.origin == raw && !s.flight.awaitsMarker(): // its end was not known when it was sent
		if err := s.transmit(ctx, g, chunk{chunkHead: chunkHead{Leaves: s.line}}); err != nil {
			return err
		}
	}
	s.noteSent(g)
	return nil
}

func (s *session) noteSent(g *segment) {
	g.inFlight = s.flight.sent
	s.backlog.sent++
	s.backlog.retire(s.flight.confirmed)
}
