package pcosflow

import (
	"slices"
	"time"
)

const (
	// window is how much may wait in the printer's input buffer. The smallest
	// one stops the host at 256 bytes; the rest is room for inquiries.
	window = 200
	// capacity is what the smallest buffer takes, after its stop, before it drops bytes.
	capacity = 256 + 255
	// safeLoad leaves room in that for the inquiries of a stall.
	safeLoad = capacity - 100
)

// unit is a piece that has been sent.
type unit struct {
	size   int
	polls  int  // bytes of the inquiries behind it, which some printers store too
	marker byte // that ends it, or 0
	pulse  bool
	ends   bool // it is the last of its part

	arrived bool // an inquiry behind it has been answered
	vouched bool // and the power had not failed by then
	taken   bool // the parser has it, so that it needs no room in the buffer
	done    bool // the printer has got past it
}

// flight is the units that the printer has yet to confirm, oldest first. A unit
// is confirmed when it is done and vouched for: alone, a marker could come from
// a printer that was restarted in the middle of the page.
type flight struct {
	units      []unit
	lastMarker byte
	finished   int       // counts the units done
	moved      time.Time // when a unit was last sent or done
}

// Markers are printable, which keeps them clear of ENQ, XON and XOFF. Those of
// the opening come from another range than those of the job.
const (
	firstProbeMarker = 0x28
	firstMarker      = 0x40
	markers          = 0x3f
)

func (f *flight) nextMarker() byte {
	f.lastMarker = (f.lastMarker + 1) % markers
	return firstMarker + f.lastMarker
}

func (f *flight) add(u unit) {
	f.units, f.moved = append(f.units, u), time.Now()
}

// pending returns the units that are not done.
func (f *flight) pending() []unit {
	if i := slices.IndexFunc(f.units, func(u unit) bool { return !u.done }); i >= 0 {
		return f.units[i:]
	}
	return nil
}

// load returns the most that the pending units take of the buffer, and their inquiries besides.
func (f *flight) load() (data, polls int) {
	for _, u := range f.pending() {
		if polls += u.polls; !u.taken {
			data += u.size
		}
	}
	return data, polls
}

// awaitsMarker reports whether the printer will tell unasked when it gets on.
func (f *flight) awaitsMarker() bool {
	pending := f.pending()
	return len(pending) > 0 && pending[len(pending)-1].marker != 0
}

// reach takes in a marker. Only the oldest one counts: a later one without it means that bytes were lost.
func (f *flight) reach(marker byte) {
	pending := f.pending()
	if i := slices.IndexFunc(pending, func(u unit) bool { return u.marker != 0 }); i >= 0 && pending[i].marker == marker {
		f.finish(pending[:i+1])
	}
}

// emptied takes in a healthy printer's word that its buffer is empty.
func (f *flight) emptied() {
	pending := f.pending()
	if i := slices.IndexFunc(pending, func(u unit) bool { return u.marker != 0 }); i >= 0 {
		pending = pending[:i]
	}
	f.finish(pending)
}

func (f *flight) finish(units []unit) {
	for i := range units {
		units[i].done, f.moved = true, time.Now()
		f.finished++
	}
}

func (f *flight) each(change func(*unit)) {
	for i := range f.units {
		change(&f.units[i])
	}
}

func (f *flight) has(test func(unit) bool) bool { return slices.ContainsFunc(f.units, test) }

// confirmed takes out the units that are confirmed.
func (f *flight) confirmed() []unit {
	n := slices.IndexFunc(f.units, func(u unit) bool { return !u.done || !u.vouched })
	if n < 0 {
		n = len(f.units)
	}
	confirmed := f.units[:n:n]
	f.units = f.units[n:]
	return confirmed
}
