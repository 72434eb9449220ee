package pcosflow

import "slices"

// Markers are printable, which keeps them clear of ENQ, XON and XOFF. Those of
// the opening come from another range than those of the job.
const (
	firstOpeningMarker = 0x28
	firstMarker        = 0x40
	markerValues       = 0x3F
)

// sentChunk is what is kept of a chunk in flight.
type sentChunk struct {
	size      int  // that it may take of the printer's buffer
	inquiries int  // bytes of those behind it, which some printers store too
	marker    byte // that ends it, or 0
	pulse     bool
}

func (c sentChunk) marked() bool { return c.marker != 0 }

// load is the most that unprinted chunks take of the printer's buffer.
type load struct{ chunks, markers, data, inquiries int }

// flight is the chunks that the printer has yet to confirm. A chunk is confirmed once it is
// printed and the printer has said, after it arrived, that the power has not failed: alone,
// a marker could come from a printer that was restarted in the middle of the page.
type flight struct {
	chunks []sentChunk // from the first unconfirmed one

	// Counts of chunks since the opening.
	sent      int
	arrived   int // an inquiry behind them has been answered
	powered   int // and the power had not failed by then
	parsed    int // they need no more room in the buffer
	printed   int
	confirmed int

	lastMarker byte
}

func (f *flight) nextMarker() byte {
	f.lastMarker = (f.lastMarker + 1) % markerValues
	return firstMarker + f.lastMarker
}

func (f *flight) add(c sentChunk) { f.chunks, f.sent = append(f.chunks, c), f.sent+1 }

// withdraw takes back the last chunk, of which no byte has gone out.
func (f *flight) withdraw() { f.chunks, f.sent = f.chunks[:len(f.chunks)-1], f.sent-1 }

func (f *flight) addInquiry(size int) {
	if n := len(f.chunks); n > 0 && f.chunks[n-1].size > 0 {
		f.chunks[n-1].inquiries += size
	}
}

func (f *flight) empty() bool { return len(f.chunks) == 0 }

func (f *flight) unprinted() []sentChunk { return f.chunks[f.printed-f.confirmed:] }

func (f *flight) load() (l load) {
	for i, c := range f.unprinted() {
		if l.chunks, l.inquiries = i+1, l.inquiries+c.inquiries; f.printed+i >= f.parsed {
			l.data += c.size
		}
		if c.marked() {
			l.markers++
		}
	}
	return l
}

// awaitsMarker reports whether the printer will tell unasked when it has printed all.
func (f *flight) awaitsMarker() bool {
	return f.printed < f.sent && f.chunks[len(f.chunks)-1].marked()
}

// needsInquiry reports whether some chunk cannot be confirmed without one.
func (f *flight) needsInquiry() bool {
	return f.powered < f.sent || f.printed < f.sent && !f.awaitsMarker()
}

// mayHaveLostBytes reports whether a chunk has neither an answer nor a marker behind it to show that it came whole.
func (f *flight) mayHaveLostBytes() bool {
	return slices.ContainsFunc(f.chunks[max(0, f.arrived-f.confirmed):], func(c sentChunk) bool { return !c.marked() })
}

func (f *flight) holdsPulse() bool {
	return slices.ContainsFunc(f.chunks, func(c sentChunk) bool { return c.pulse })
}

// reach takes in a marker. Only the oldest one counts: a later one without it means that bytes were lost.
func (f *flight) reach(marker byte) {
	if i := slices.IndexFunc(f.unprinted(), sentChunk.marked); i >= 0 && f.unprinted()[i].marker == marker {
		f.printed += i + 1
		f.confirm()
	}
}

// report takes in a status that was asked for behind so many chunks, and shows no power cycle.
func (f *flight) report(behind int, running, bufferEmpty bool) {
	f.powered = behind
	if unprinted := f.unprinted(); running && len(unprinted) > 0 {
		unmarked := slices.IndexFunc(unprinted, sentChunk.marked)
		if unmarked < 0 {
			unmarked = len(unprinted)
		}
		if unmarked == 0 {
			f.parsed = f.printed + 1 // all before it is printed, so the parser is at it
		} else if bufferEmpty {
			f.printed = max(f.printed, min(f.printed+unmarked, behind))
		}
	}
	f.confirm()
}

func (f *flight) confirm() {
	confirmed := min(f.printed, f.powered)
	f.chunks, f.confirmed = f.chunks[confirmed-f.confirmed:], confirmed
}
