package ipdsflow

import (
	"testing"
	"time"

	"pinfeed/ipds"
)

func TestWhenToDrain(t *testing.T) {
	const soon, later = 100 * time.Millisecond, 3 * time.Second
	for name, c := range map[string]struct {
		pace      pace
		situation situation
		still     time.Duration
		want      bool
	}{
		"a full window":                 {pace{}, situation{outlook: windowFull, open: 4}, soon, false},
		"with nothing to show for it":   {pace{}, situation{outlook: windowFull, open: 4}, later, true},
		"on a printer known to be slow": {pace{pageTime: 2 * time.Second}, situation{outlook: windowFull, open: 4}, later, false},
		"on one that waits to be asked": {pace{habit: printsWhenAsked}, situation{outlook: windowFull, open: 4}, 0, true},
		"a laser's first pages":         {pace{}, situation{mechanism: cutSheetLaser, outlook: mustEmpty, open: 20}, later, false},
		"a short job's end":             {pace{}, situation{outlook: mustEmpty, open: 3}, 0, true},
		"a long job's end":              {pace{habit: printsUnasked}, situation{outlook: mustEmpty, open: 3}, soon, false},
		"its last page":                 {pace{habit: printsUnasked}, situation{outlook: mustEmpty, open: 1}, 0, true},
		"a stopped printer":             {pace{}, situation{outlook: mustEmpty, open: 3, stopped: true}, soon, false},
		"a slow filter":                 {pace{}, situation{outlook: awaitingInput, open: 1}, soon, false},
		"a drain that did not help":     {pace{drained: noon}, situation{outlook: mustEmpty, open: 1}, soon, false},
		"forms that still move":         {pace{}, situation{continuousLaser, mustEmpty, 6, 6, false}, soon, false},
		"forms that have stopped":       {pace{}, situation{continuousLaser, mustEmpty, 6, 6, false}, time.Second, true},
		"forms with more to come":       {pace{}, situation{continuousLaser, awaitingInput, 6, 6, false}, time.Hour, false},
	} {
		c.pace.moved = noon
		if got := c.pace.shouldDrain(c.situation, noon.Add(c.still)); got != c.want {
			t.Errorf("%s: drains %t", name, got)
		}
	}
}

func TestWhatADrainTeaches(t *testing.T) {
	for name, c := range map[string]struct {
		known        habit
		waited, took time.Duration
		want         habit
	}{
		"pages that took no time once asked for": {habitUnknown, 2 * time.Second, time.Millisecond, printsWhenAsked},
		"slow pages":                             {habitUnknown, 2 * time.Second, 20 * time.Second, habitUnknown},
		"pages not waited for":                   {habitUnknown, 0, time.Millisecond, habitUnknown},
		"a printer that has printed unasked":     {printsUnasked, 2 * time.Second, time.Millisecond, printsUnasked},
	} {
		p, began := pace{habit: c.known, moved: noon}, noon.Add(c.waited)
		if p.learn(situation{open: 4}, p.overdue(impact, began), 0, began, began.Add(c.took)); p.habit != c.want {
			t.Errorf("%s: habit %d, want %d", name, p.habit, c.want)
		}
	}
}

func TestWhichNACKsCountAsFailedAttempts(t *testing.T) {
	for _, c := range []struct {
		id      ipds.ExceptionID
		was     state
		side    side
		setback bool
		depth   depth
	}{
		{0x400100, printing, single, false, printFirst}, {0x400100, printing, back, false, discardFirst},
		{0x40E000, printing, single, false, discardFirst}, {0x40E000, recovering, single, true, discardFirst},
		{0x010000, opening, single, false, identifyFirst}, {0x010000, printing, single, true, identifyFirst},
		{0x010100, ready, single, true, rereadFirst}, {0x08C100, printing, back, true, printFirst},
	} {
		var r recovery
		if r.note(&nack{exception: diagnose(ipds.Sense{ID: c.id}), page: &page{side: c.side}}, c.was); (r.setback != nil) != c.setback || r.depth != c.depth {
			t.Errorf("%+v: setback %v, depth %d", c, r.setback, r.depth)
		}
	}
}

func TestPollsAndRetriesSlowDownWhileNothingMoves(t *testing.T) {
	p := pace{moved: noon}
	for still, want := range map[time.Duration]time.Duration{0: minPoll, 800 * time.Millisecond: 100 * time.Millisecond, time.Hour: maxPoll} {
		if got := p.pollInterval(noon.Add(still)); got != want {
			t.Errorf("still for %v: polls every %v, want %v", still, got, want)
		}
	}
	for _, c := range []struct {
		faults      int
		stopped     bool
		still, want time.Duration
	}{
		{2, false, time.Hour, 0}, {10, false, 0, 50 * time.Millisecond},
		{1, true, 0, 100 * time.Millisecond}, {1, true, time.Hour, 500 * time.Millisecond}, {20, true, time.Hour, 2 * time.Second},
	} {
		if got := (&recovery{faults: c.faults}).pause(c.stopped, c.still); got != c.want {
			t.Errorf("%+v: pauses for %v", c, got)
		}
	}
}
