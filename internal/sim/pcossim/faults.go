package pcossim

import (
	"maps"
	"slices"
	"time"

	"pinfeed/internal/sim/fault"
)

// Inject makes a fault strike now. A jam or an exception puts the printer in
// error mode. A power cycle spoils the receipt in the printer, and the operator
// tears it off. Faults that the model cannot have are ignored.
func (p *Printer) Inject(f fault.Fault) { p.change(func() { p.inject(f) }) }

// Cure ends the lasting faults of the given kinds, or all of them if none is given.
func (p *Printer) Cure(kinds ...fault.Kind) {
	p.change(func() {
		if len(kinds) == 0 {
			kinds = slices.Sorted(maps.Keys(p.faults))
		}
		for _, kind := range kinds {
			p.cure(kind)
		}
	})
}

func (p *Printer) inject(f fault.Fault) {
	if f.Kind == fault.CancelKey || f.Kind == fault.CoverOpen && !p.config.Profile.answers(askCover) {
		return
	}
	if (f.Kind == fault.Knife || f.Kind == fault.StandBy) && !p.config.Profile.Thermal() {
		return
	}
	p.logf("fault: %s", f.Kind)
	if f.Kind == fault.StandBy {
		p.standBy, p.parser.command = true, nil
		p.excuse = excuse{active: true, backlog: len(p.receiver.buffer)}
		return
	}
	if f.Kind.Lasts() {
		p.faults[f.Kind] = true
		if f.CureAfter > 0 {
			p.after(f.CureAfter, func() { p.cure(f.Kind) })
		}
		return
	}
	if f.Kind == fault.LinkCut || !p.config.Port.cabled() {
		p.dropHost()
	}
	if f.Kind == fault.PowerCycle {
		p.losePower()
	}
	if p.config.Port.cabled() {
		// The host may go on sending, unaware of what was lost.
		p.excuse = excuse{active: true, backlog: len(p.receiver.buffer), unheard: f.Kind == fault.PowerCycle}
	}
	if f.CureAfter > 0 {
		p.outages++
		p.after(f.CureAfter, func() { p.outages-- })
	}
}

func (p *Printer) cure(kind fault.Kind) {
	const operatorsPatience = 2 * time.Minute
	switch {
	case !p.faults[kind]:
	case kind == fault.Knife && p.config.KnifeFreezes:
		p.after(operatorsPatience, func() {
			if p.faults[kind] {
				p.inject(fault.Fault{Kind: fault.PowerCycle})
			}
		})
	default:
		delete(p.faults, kind)
		p.logf("cured: %s", kind)
	}
}

func (p *Printer) losePower() {
	if form := p.media.form; form != nil {
		form.sheet.Spoiled = true
	}
	p.media.roll.sheet.Spoiled = p.media.roll.lines > 0
	p.tearOff()
	p.receiver.stopped = false // no guide promises an XON at power-on
	p.wipe()
	p.media.roll = p.newReceipt()
	p.powerCycled, p.epson = true, p.config.Epson
}

// strikeAtPage lets the faults planned for the sheet in the printer strike.
func (p *Printer) strikeAtPage() {
	page := p.whole + 1
	for f, due := p.plan.AtPage(page); due; f, due = p.plan.AtPage(page) {
		p.inject(f)
	}
}

// strikeAtCut is a power supply too weak for the knife.
func (p *Printer) strikeAtCut() {
	if p.config.RestartsAtCut {
		p.inject(fault.Fault{Kind: fault.PowerCycle})
	}
}

func (p *Printer) inError() bool {
	return p.faults[fault.Jam] || p.faults[fault.Exception] || p.faults[fault.Knife]
}

// stalled reports whether a fault holds up the parser and the mechanism.
func (p *Printer) stalled() bool {
	return len(p.faults) > 0 && (p.inError() || p.faults[fault.CoverOpen] || p.faults[fault.Offline] ||
		p.faults[fault.PaperOut] && !p.modes.ignorePaperOut)
}
