package pcosflow

import "time"

const (
	// window is how much may wait in the printer's input buffer. The smallest one of an
	// impact printer stops the host at 256 bytes; the rest is room for inquiries.
	window = 200
	// capacity is what that buffer takes, after its stop, before it drops bytes.
	capacity = 256 + 255
	// safeLoad leaves room in that for the inquiries of a stall.
	safeLoad = capacity - 100

	// slowLink is the time for a wide line from which the head would be seen to wait for each.
	slowLink = 10 * time.Millisecond
	// burstLead is how far a burst is meant to get ahead of the head. With the line being printed, that fits a buffer of 1024.
	burstLead     = 1000
	shortestBurst = 1200
	longestBurst  = 6 << 10

	// streamRate is twice the bytes a second that rows can take at 300 mm/s.
	streamRate = 370e3
)

// pace is what keeps the printer's buffer from overflowing.
type pace int

const (
	// byWindow: nothing stops the host, so it never sends more than the smallest buffer takes.
	byWindow pace = iota
	// byBursts: the same, but flow control lets chunks without markers go in bursts on a slow link.
	byBursts
	// byLink: a thermal printer is too quick to wait for, so flow control does it all.
	byLink
)

// pacer says when a chunk may be sent. It aims to keep the head busy, and the
// buffer so far from full that an inquiry gets through when the printer stops.
type pacer struct {
	pace pace
	// lineTrip is the quickest that a wide line and an inquiry have made the round trip.
	lineTrip time.Duration
	// stopped is set while flow control cannot be counted on, until the buffer has emptied.
	stopped  bool
	rowBytes int // sent since the buffer was last seen empty

	burst           int // bytes that the next may have
	burstBytes      int // sent in the present one
	began, lastSent time.Time
	// How long the printer went on after the last burst was sent, and that burst's bytes.
	tail      time.Duration
	tailBytes int
}

func (p *pacer) fits(l load, next sentChunk) bool {
	total := l.data + l.inquiries + next.size
	switch {
	case l.chunks == 0: // A wide line goes alone, straight through to the parser.
		return true
	case p.stopped || l.markers >= markerValues/2:
		return false
	case p.pace == byLink || total <= window:
		return true
	case p.lineTrip < slowLink:
		return false
	case (l.data == 0 || next.size > window) && total <= safeLoad: // It waits in the buffer's slack.
		return true
	}
	return p.pace == byBursts && !next.marked() && l.markers == 0 && l.data+next.size <= max(p.burst, shortestBurst)
}

// sent takes in a chunk, and when it was begun and had arrived.
func (p *pacer) sent(size int, began, now time.Time) {
	if p.burstBytes == 0 {
		p.began = began
	}
	p.burstBytes, p.lastSent = p.burstBytes+size, now
	if trip := max(1, now.Sub(began)); size > window && (p.lineTrip == 0 || trip < p.lineTrip) {
		p.lineTrip = trip
	}
}

// emptied takes in that all is printed. How long the printer went on after the last chunk
// shows how much of the burst was still waiting then, and so how long the next may be.
func (p *pacer) emptied(now time.Time) {
	if p.burstBytes > window {
		p.tail, p.tailBytes = max(1, now.Sub(p.lastSent)), p.burstBytes
		waiting := float64(p.tail) / float64(max(1, now.Sub(p.began)))
		p.burst = int(min(burstLead/waiting, longestBurst))
	}
	p.burstBytes, p.stopped = 0, false
}

// overruns takes in rows that were sent behind a status. If nothing else would stop them
// and they are not being printed, it stops, and a marker has to show when they are.
func (p *pacer) overruns(size int, bufferWasEmpty bool) bool {
	if p.rowBytes += size; bufferWasEmpty {
		p.rowBytes = size
	}
	if p.pace != byWindow || p.rowBytes <= safeLoad {
		return false
	}
	p.rowBytes, p.stopped = 0, true
	return true
}

// busyUntil is a time before which the buffer is unlikely to be empty, so that polls need not fill it.
func (p *pacer) busyUntil() time.Time {
	share := min(1, float64(p.burstBytes)/float64(max(1, p.tailBytes)))
	return p.lastSent.Add(time.Duration(0.75 * share * float64(p.tail)))
}

// streamSize is how much is to follow each inquiry, so that the paper does not wait for the answer.
func streamSize(roundTrip time.Duration) int {
	const least, most = 1536, 32 << 10
	return min(max(least, int(streamRate*roundTrip.Seconds())), most)
}
