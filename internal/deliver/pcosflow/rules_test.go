package pcosflow

import (
	"testing"
	"time"

	"pinfeed/pcos"
)

// at is a moment for the rules that are handed the time.
func at(seconds float64) time.Time {
	return time.Unix(1, 0).Add(time.Duration(seconds * float64(time.Second)))
}

func TestFlightConfirms(t *testing.T) {
	healthy := func(f *flight) { f.report(f.sent, true, false) }
	empty := func(f *flight) { f.report(f.sent, true, true) }
	reach := func(marker byte) func(*flight) { return func(f *flight) { f.reach(marker) } }
	for name, tc := range map[string]struct {
		markers   string // of the chunks, with NUL for none
		events    []func(*flight)
		confirmed int
		data      int // in the buffer, of 10 bytes a chunk
	}{
		"nothing by a marker alone":          {"AB", []func(*flight){reach('A')}, 0, 10},
		"a marker and then a status":         {"AB", []func(*flight){reach('A'), healthy}, 1, 0},
		"a status and then a marker":         {"AB", []func(*flight){healthy, reach('A')}, 1, 10},
		"nothing by a marker out of turn":    {"AB", []func(*flight){healthy, reach('B')}, 0, 10},
		"unmarked chunks by a later marker":  {"\x00\x00A", []func(*flight){healthy, reach('A')}, 3, 0},
		"unmarked chunks by an empty buffer": {"\x00\x00A", []func(*flight){empty}, 2, 10},
		"no marked chunk by an empty buffer": {"A", []func(*flight){empty}, 0, 0},
		"nothing while it is stalled":        {"\x00", []func(*flight){func(f *flight) { f.report(1, false, true) }}, 0, 10},
		"nothing sent after the inquiry":     {"\x00\x00", []func(*flight){func(f *flight) { f.report(1, true, true) }}, 1, 10},
	} {
		var f flight
		for _, marker := range []byte(tc.markers) {
			f.add(sentChunk{size: 10, marker: marker})
		}
		for _, event := range tc.events {
			event(&f)
		}
		if f.confirmed != tc.confirmed || f.load().data != tc.data || f.empty() != (tc.confirmed == len(tc.markers)) {
			t.Errorf("%s: %d confirmed, with %+v", name, f.confirmed, f.load())
		}
	}
}

func TestPacerAdmits(t *testing.T) {
	short, wide, marked := sentChunk{size: 40}, sentChunk{size: 296}, sentChunk{size: 347, marker: 'A'}
	holding := func(data int) load { return load{chunks: 1, data: data} }
	for name, tc := range map[string]struct {
		pacer pacer
		load  load
		next  sentChunk
		want  bool
	}{
		"a wide line into an empty buffer":  {pacer{}, load{}, wide, true},
		"a short line within the window":    {pacer{}, holding(160), short, true},
		"not when inquiries take the room":  {pacer{}, load{chunks: 1, data: 160, inquiries: 2}, short, false},
		"no line ahead on a quick link":     {pacer{pace: byBursts, lineTrip: time.Millisecond}, holding(0), marked, false},
		"one line ahead on a slow link":     {pacer{lineTrip: slowLink}, holding(0), marked, true},
		"no burst without flow control":     {pacer{lineTrip: slowLink}, holding(296), wide, false},
		"a burst with it":                   {pacer{pace: byBursts, lineTrip: slowLink}, holding(888), wide, true},
		"but not too far ahead":             {pacer{pace: byBursts, lineTrip: slowLink}, holding(1184), wide, false},
		"nor of lines that have markers":    {pacer{pace: byBursts, lineTrip: slowLink}, holding(347), marked, false},
		"anything where the link paces":     {pacer{pace: byLink}, holding(1 << 20), wide, true},
		"but no more markers than are safe": {pacer{pace: byLink}, load{chunks: 31, markers: 31}, marked, false},
		"nothing after a stop was lifted":   {pacer{pace: byLink, stopped: true}, holding(0), short, false},
	} {
		if got := tc.pacer.fits(tc.load, tc.next); got != tc.want {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestABurstGrowsAsFarAsTheHeadKeepsUp(t *testing.T) {
	for emptyAt, want := range map[float64]int{1.01: longestBurst, 2: 2 * burstLead, 2001: burstLead} {
		p := pacer{stopped: true}
		p.sent(600, at(0), at(0.5))
		p.sent(600, at(0.5), at(1))
		if p.emptied(at(emptyAt)); p.burst != want || p.stopped || p.lineTrip != time.Second/2 {
			t.Errorf("empty at %v s: %+v", emptyAt, p)
		}
	}
}

func TestRowsStopWhereNothingElseWouldStopThem(t *testing.T) {
	for _, tc := range []struct {
		pace        pace
		empty, want bool
	}{{byWindow, true, false}, {byWindow, false, true}, {byLink, false, false}} {
		p := pacer{pace: tc.pace}
		if p.overruns(300, tc.empty) || p.overruns(300, tc.empty) != tc.want || p.stopped != tc.want {
			t.Errorf("%+v: %+v", tc, p)
		}
	}
}

func TestPollsSlowDown(t *testing.T) {
	for _, tc := range []struct {
		waited          time.Duration
		stored          int
		marker, stalled bool
		want            time.Duration
	}{
		{0, 0, false, false, eagerPoll},
		{time.Second, 0, false, false, briskPoll},
		{0, 0, true, false, routinePoll},
		{0, 0, false, true, routinePoll / 5},
		{time.Hour, 0, false, true, time.Second},
		{time.Hour, safeLoad, false, true, 10 * time.Second},
		{time.Hour, safeLoad, true, true, longestPoll},
	} {
		w := watchdog{stored: tc.stored}
		if got := w.interval(tc.waited, 100, tc.marker, tc.stalled); got != tc.want {
			t.Errorf("%+v: %v", tc, got)
		}
	}
}

func TestWatchdogVerdicts(t *testing.T) {
	for name, tc := range map[string]struct {
		status               pcos.Status // at 0 s and again at the end
		end                  float64
		idle, overdue, reset bool
	}{
		"at work":                 {pcos.Status{}, 9, false, false, false},
		"idle without a cause":    {pcos.Status{}, 11, true, false, false},
		"out of paper":            {pcos.Status{PaperOut: true, BufferEmpty: true}, 100, false, false, false},
		"a marker that is late":   {pcos.Status{BufferEmpty: true}, 4, false, false, false},
		"a marker that is lost":   {pcos.Status{BufferEmpty: true}, 6, false, true, false},
		"a fresh serious error":   {pcos.Status{Frozen: true}, 19, false, false, false},
		"an old one":              {pcos.Status{Frozen: true}, 20, false, false, true},
		"with hands in the knife": {pcos.Status{Frozen: true, CoverOpen: true}, 100, false, false, false},
	} {
		w, end := watchdog{moved: at(0)}, at(tc.end)
		w.observe(at(0), tc.status)
		w.observe(end, tc.status)
		if w.idle(end) != tc.idle || w.markerOverdue(end) != tc.overdue || w.resetDue(end) != tc.reset || w.resetDue(end) {
			t.Errorf("%s: %+v", name, w)
		}
	}
}

func TestFormOutcomes(t *testing.T) {
	waiting, sensed := pcos.Status{WaitingForForm: true}, pcos.Status{FormAtTop: true, ClampClosed: true}
	for name, tc := range map[string]struct {
		id       string
		statuses []pcos.Status // a second and a half apart
		want     formOutcome
	}{
		"still waiting":             {"MDL:S90", []pcos.Status{waiting, waiting, waiting}, formPending},
		"selected":                  {"MDL:S90", []pcos.Status{waiting, {FormSelected: true}}, formClamped},
		"sensed and not selected":   {"MDL:S90", []pcos.Status{waiting, sensed}, formPending},
		"sensed, with no more said": {"MDL:S150", []pcos.Status{waiting, sensed}, formClamped},
		"given up":                  {"MDL:S150", []pcos.Status{waiting, {}}, formTimedOut},
		"slow to start waiting":     {"MDL:S150", []pcos.Status{{}, {}}, formPending},
		"never waiting":             {"MDL:S150", []pcos.Status{{}, {}, {}}, formIgnored},
	} {
		w, got := formWait{dialect: pcos.ParseID(tc.id).Dialect()}, formPending
		for i, status := range tc.statuses {
			got = w.observe(at(1.5*float64(i)), status, true)
		}
		if got != tc.want {
			t.Errorf("%s: outcome %d", name, got)
		}
	}
}
