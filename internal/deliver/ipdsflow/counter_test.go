package ipdsflow

import (
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

var noon = time.Date(2026, time.March, 2, 12, 0, 0, 0, time.UTC)

func TestFirstReadingDecidesWhetherTheCounterIsBelieved(t *testing.T) {
	const open = 4
	for name, c := range map[string]struct {
		before      trust
		base, first uint16
		absence     time.Duration
		want        trust
		pages       int
	}{
		"unmoved":                     {exact, 100, 100, time.Second, exact, 0},
		"unmoved after a week":        {exact, 100, 100, 7 * 24 * time.Hour, exact, 0},
		"moved":                       {exact, 100, 104, time.Minute, exact, 4},
		"wrapped":                     {exact, 65535, 2, time.Minute, ambiguous, 3},
		"moved in a long absence":     {exact, 100, 101, maxAbsence, lost, 0},
		"moved too far":               {exact, 100, 105, time.Second, lost, 0},
		"moved back":                  {exact, 100, 99, time.Second, lost, 0},
		"zero":                        {exact, 65534, 0, time.Second, lost, 0},
		"zero as before":              {exact, 0, 0, time.Second, lowerBound, 0},
		"low enough to be reset":      {exact, 1, 2, time.Second, ambiguous, 1},
		"as low in an empty printer":  {rechecking, 2, 2, time.Second, exact, 0},
		"reset with an empty printer": {rechecking, 2, 0, time.Second, lost, 0},
	} {
		subject := counter{trust: c.before}
		subject.connected(deliver.Anchor{Counter: c.base, Seen: noon}, true)
		pages := subject.read(ipds.PageCounter(c.first), open, noon.Add(c.absence))
		anchored := subject.anchor(noon) != deliver.Anchor{}
		if subject.trust != c.want || pages != c.pages || anchored != (c.want == exact || c.want == ambiguous) {
			t.Errorf("%s: trust %d, %d pages, anchored %t; want trust %d and %d pages", name, subject.trust, pages, anchored, c.want, c.pages)
		}
	}
}

func TestDoubtOutlastsAConnectionUntilTheCounterIsTied(t *testing.T) {
	var c counter
	c.restarted()
	c.connected(deliver.Anchor{Counter: 7, Seen: noon}, true)
	if pages := c.read(8, 4, noon); pages != 0 || c.doubt != "The printer restarted" || c.jumps(900, 4) {
		t.Errorf("%d pages counted, with the doubt %q", pages, c.doubt)
	}
	c.tie(8)
	if c.jumps(12, 4) || !c.jumps(13, 4) || !c.jumps(7, 4) || c.read(10, 4, noon) != 2 || c.doubt != "" {
		t.Errorf("once tied: %+v", c)
	}
}

func TestAnotherJobsOpenPagesAreSettled(t *testing.T) {
	for name, c := range map[string]struct {
		base           uint16
		first, stacked ipds.PageCounter
		printed        int
		isExact        bool
	}{
		"some came out":          {100, 101, 102, 2, true},
		"more than it had sent":  {100, 101, 104, 0, false},
		"the printer restarted":  {100, 0, 0, 0, false},
		"low enough to be reset": {1, 2, 3, 2, false},
	} {
		subject := counter{first: c.first}
		printed, isExact := subject.settle(deliver.Anchor{Counter: c.base, Seen: noon}, 3, c.stacked, noon)
		if printed != c.printed || isExact != c.isExact {
			t.Errorf("%s: %d printed, exact %t", name, printed, isExact)
		}
	}
}
