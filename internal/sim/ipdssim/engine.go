package ipdssim

import (
	"slices"
	"time"

	"pinfeed/internal/sim/paper"
)

// engine moves sheets from the page buffer, past the print station and along
// the paper path to the stacker. The page counters follow from where they are.
type engine struct {
	front    *sheet   // a duplex sheet that waits for its back
	buffered []*sheet // received
	path     []*sheet // committed
	stacked  uint16

	wholePages  int       // stacked in the printer's life, and not spoiled
	stationFree time.Time // when the last committed sheet leaves the print station
	frozenSince time.Time // zero while the paper path moves
	timer       *time.Timer
}

type sheet struct {
	sides    []paper.Sheet
	storage  int
	received time.Time
	stacksAt time.Time
	runsOut  bool // it needs no later sheet to push it to the stacker
}

func countPages(sheets []*sheet) int {
	pages := 0
	for _, s := range sheets {
		pages += len(s.sides)
	}
	return pages
}

func (e *engine) unstacked() int {
	pages := countPages(e.buffered) + countPages(e.path)
	if e.front != nil {
		pages++
	}
	return pages
}

// storageInUse leaves out a waiting front, which nothing but its back could free.
func (e *engine) storageInUse() int {
	used := 0
	for _, s := range slices.Concat(e.buffered, e.path) {
		used += s.storage
	}
	return used
}

// accept takes a page that has been received.
func (p *Printer) accept(side paper.Sheet, storage int) {
	p.stats.MostHeld = max(p.stats.MostHeld, p.unstacked()+1)
	if p.front == nil {
		p.front = &sheet{}
	}
	side.Back, side.Tumble = len(p.front.sides) == 1, p.tumble
	p.front.sides = append(p.front.sides, side)
	p.front.storage += storage
	if side.Back || !p.duplex {
		p.eject()
	}
}

// eject lets the sheet in hand go, whether or not it has a back.
func (p *Printer) eject() {
	if p.front != nil {
		p.front.received = time.Now()
		p.buffered, p.front = append(p.buffered, p.front), nil
		p.advance()
	}
}

// runOut sends all that has been received on to the stacker.
func (p *Printer) runOut() {
	p.eject()
	for i, s := range slices.Concat(p.path, p.buffered) {
		if i < len(p.path) && p.isHeld(i) {
			s.stacksAt = later(s.stacksAt, time.Now().Add(p.config.PageTime*time.Duration(countPages(p.path[:i+1]))))
		}
		s.runsOut = true
	}
	p.advance()
}

// isHeld reports whether a sheet of continuous forms is too near the end to reach the stacker.
func (p *Printer) isHeld(place int) bool {
	return !p.path[place].runsOut && countPages(p.path[place+1:]) < p.model.heldPages
}

// advance does all that is due, and sets the timer for what comes next.
func (p *Printer) advance() {
	now := time.Now()
	p.freezeOrThaw(now)
	for p.frozenSince.IsZero() {
		var next time.Time
		moving := len(p.path) > 0 && !p.isHeld(0)
		if moving {
			next = p.path[0].stacksAt
		}
		waiting := len(p.buffered) > 0 && !p.stopped()
		switch {
		case moving && !next.After(now):
			p.stack()
			continue
		case waiting && !p.stationFree.After(now):
			p.commit(now)
			p.freezeOrThaw(now)
			continue
		case waiting && (next.IsZero() || p.stationFree.Before(next)):
			next = p.stationFree
		}
		if p.timer != nil {
			p.timer.Stop()
		}
		if !next.IsZero() {
			p.timer = p.after(next.Sub(now), p.advance)
		}
		return
	}
}

func (p *Printer) freezeOrThaw(now time.Time) {
	frozen := slices.ContainsFunc(p.stops, func(s *stop) bool { return s.freezes })
	switch {
	case frozen && p.frozenSince.IsZero():
		p.frozenSince = now
	case !frozen && !p.frozenSince.IsZero():
		lost := now.Sub(p.frozenSince)
		for _, s := range p.path {
			s.stacksAt = s.stacksAt.Add(lost)
		}
		if len(p.path) > 0 {
			p.stationFree = p.stationFree.Add(lost)
		}
		p.frozenSince = time.Time{}
	}
}

// commit starts the next sheet, unless a planned fault gets in first.
func (p *Printer) commit(now time.Time) {
	s := p.buffered[0]
	f, due := p.planned.AtPage(p.wholePages + countPages(p.path) + len(s.sides))
	for _, side := range s.sides {
		if !due {
			f, due = p.config.PageFaults[side.Page]
		}
	}
	if due && !p.tearsPaper(f) {
		p.strike(f)
		return
	}
	if !p.stationFree.IsZero() {
		p.stats.Idle += max(0, s.received.Sub(later(p.stationFree, p.curedAt)))
	}
	printing := p.config.PageTime * time.Duration(len(s.sides))
	p.stats.Busy += printing
	p.stationFree = now.Add(printing)
	s.stacksAt = p.stationFree.Add(p.config.Transit)
	p.buffered, p.path = p.buffered[1:], append(p.path, s)
	if due {
		p.strike(f)
	}
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

func (p *Printer) stack() {
	s := p.path[0]
	p.path = p.path[1:]
	for _, side := range s.sides {
		p.stacked++
		if !side.Spoiled {
			p.wholePages++
		}
		p.deliver(side)
	}
}

func (p *Printer) deliver(side paper.Sheet) {
	if !p.config.Forget {
		p.sheets = append(p.sheets, side)
	}
	if p.config.OnSheet != nil {
		p.config.OnSheet(side)
	}
}

func (e *engine) dropBuffered() { e.front, e.buffered = nil, nil }

// spoilPath ruins the committed sheets. Their pages go back into the buffer.
func (p *Printer) spoilPath() {
	for _, s := range p.path {
		for _, side := range s.sides {
			side.Spoiled = true
			p.deliver(side)
		}
	}
	if len(p.path) > 0 {
		p.stationFree = time.Now()
	}
	p.buffered, p.path = slices.Concat(p.path, p.buffered), nil
}
