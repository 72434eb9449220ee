package ipdssim

import (
	"cmp"
	"slices"
	"time"

	"pinfeed/internal/sim/fault"
)

// troubles is the faults to come, those in force, and those to be reported.
type troubles struct {
	planned       fault.Plan
	plannedInPage fault.Plan // exceptions that the data of a page seems to cause
	stops         []*stop
	reports       []sense

	curedAt          time.Time
	unreachableUntil time.Time
	restarted        bool // by a power cycle that no host has been told of
}

// stop is a fault that lasts until the operator cures it.
type stop struct {
	kind    fault.Kind
	sense   sense
	freezes bool // the committed sheets stand still too
}

func (t *troubles) stopped() bool { return len(t.stops) > 0 }

// Plan adds faults that strike when their page or byte is reached.
func (p *Printer) Plan(faults ...fault.Fault) {
	p.lock()
	defer p.unlock()
	for _, f := range faults {
		if f.Page > 0 && p.senseOf(f).action.inPage() {
			p.plannedInPage = append(p.plannedInPage, f)
		} else {
			p.planned = append(p.planned, f)
		}
	}
}

// Inject makes a fault strike now, whatever its Page and Byte. An exception of
// the data stream strikes the next page to end.
func (p *Printer) Inject(f fault.Fault) {
	p.lock()
	defer p.unlock()
	p.strike(f)
	p.advance()
}

// Cure ends the lasting faults of the given kinds, or all if none is given.
func (p *Printer) Cure(kinds ...fault.Kind) {
	p.lock()
	defer p.unlock()
	p.cure(func(s *stop) bool { return len(kinds) == 0 || slices.Contains(kinds, s.kind) })
}

// Stopped reports whether the printer waits for a fault to be cured.
func (p *Printer) Stopped() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.stopped()
}

func (p *Printer) cure(chosen func(*stop) bool) {
	before := len(p.stops)
	if p.stops = slices.DeleteFunc(p.stops, chosen); len(p.stops) == before {
		return
	}
	p.curedAt = time.Now()
	if !p.stopped() {
		p.logf("ready")
	}
	p.advance()
}

// senseOf returns what the printer would report for a fault, if anything.
func (p *Printer) senseOf(f fault.Fault) sense {
	id := map[fault.Kind]exceptionID{
		fault.PaperOut:  0x400100,
		fault.CoverOpen: 0x40E600,
		fault.Offline:   0x400000,
		fault.Jam:       p.model.jam,
		fault.CancelKey: p.model.cancelKey,
		fault.Exception: exceptionID(f.ID),
	}[f.Kind]
	if id == 0 {
		return sense{}
	}
	return sense{id: id, action: cmp.Or(action(f.Action), usualAction(id))}
}

// tearsPaper reports whether a planned fault strikes in the middle of its sheet
// rather than before it.
func (p *Printer) tearsPaper(f fault.Fault) bool {
	return f.Kind == fault.PowerCycle || p.senseOf(f).action.losesPath()
}

// strike makes a fault happen. The caller advances the engine afterwards.
func (p *Printer) strike(f fault.Fault) {
	report := p.senseOf(f)
	if report.action.inPage() {
		f.Page = 1
		p.plannedInPage = append(p.plannedInPage, f)
		return
	}
	switch {
	case f.Kind == fault.PowerCycle:
		p.restart()
		p.stops, p.reports, p.restarted = nil, nil, true
		f.CureAfter = max(f.CureAfter, p.config.BootTime)
		fallthrough
	case f.Kind == fault.LinkCut:
		p.cutLink()
		p.unreachableUntil = later(p.unreachableUntil, time.Now().Add(f.CureAfter))
	case report.id == 0:
		return
	case report.action == actionRestart:
		p.restart()
		p.report(report)
	default:
		p.deviceException(f, report)
	}
	p.logf("fault: %s", f.Kind)
}

func (p *Printer) restart() {
	p.spoilPath()
	p.dropBuffered()
	p.resetInterpreter()
	p.stacked = 0
}

func (p *Printer) deviceException(f fault.Fault, report sense) {
	lasts := report.needsOperator()
	// Only the plain kinds follow the readings: an exception is asked for as it is.
	silent := lasts && f.Kind != fault.Exception && p.config.WhenStopped == SaysNothing
	saysAction := p.model.longSense || p.model.longCounters
	keeps := silent || report.action.keepsPages()
	if lasts && f.Kind != fault.Exception && p.config.KeepPages && (!saysAction || !report.action.losesPath()) {
		keeps, report.action = true, actionOperator
	}
	// An impact printer has nowhere to finish a page that is interrupted.
	if p.tearsPaper(f) || p.model.impact() && !keeps {
		p.spoilPath()
	}
	if !keeps {
		p.dropBuffered()
	}
	if !silent {
		p.report(report)
	}
	if !lasts {
		return
	}
	s := &stop{kind: f.Kind, sense: report, freezes: p.model.impact() || f.Kind == fault.CoverOpen}
	p.stops = append(p.stops, s)
	if f.CureAfter > 0 {
		p.after(f.CureAfter, func() { p.cure(func(other *stop) bool { return other == s }) })
	}
	if h := p.host; p.config.UnknownRecords && h != nil && h.phase == flowing {
		h.send(recordNotReady, sense{id: report.id, action: actionOperator}.bytes(true))
	}
}

// report queues an asynchronous exception, which displaces synchronous ones.
func (p *Printer) report(report sense) {
	p.abandonPage()
	p.reports = append(slices.DeleteFunc(p.reports, sense.synchronous), report)
}

// repeatStop queues the NACK of a stopped printer again, under that reading.
func (p *Printer) repeatStop() {
	if !p.stopped() || p.config.WhenStopped != RepeatsNACK {
		return
	}
	p.report(p.stops[0].sense)
}

// survivesInjected raises a planned exception at the end of the open page, and
// reports whether the page prints all the same.
func (p *Printer) survivesInjected(f fault.Fault) bool {
	report := p.senseOf(f)
	bad := &exception{id: report.id, action: report.action}
	p.logf("fault: exception %06X", f.ID)
	if report.action == actionUnavailable {
		p.hold(p.record(bad, p.current))
		return true
	}
	if bad.id == positionCheck || bad.id == undefinedChar {
		bad = p.tolerate(bad)
	}
	if bad != nil {
		p.raise(bad, p.current)
	}
	return p.page != nil
}
