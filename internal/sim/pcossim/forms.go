package pcossim

import (
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/paper"
	"pinfeed/pcos"
)

// station is a place where a form goes in.
type station int

const (
	nowhere station = iota
	validation
	slip
)

// String gives the station's name as an InputSlot.
func (s station) String() string { return [...]string{"Roll", "Validation", "Slip"}[s] }

// media is the paper and what holds it.
type media struct {
	roll *strip
	form *strip // nil unless a form is clamped for printing

	present   station // where a form is sensed
	printed   bool    // that form has been through the printer already
	wanted    station // where the printer waits for one
	clearing  bool    // it waits for the last one to be taken
	givenUp   bool    // none came in time, and the host has yet to show that it knows
	clampOpen bool
	deeds     int // counts the operator's, so that a late one can be called off

	drawerShuts [2]time.Time
}

func (m *media) underHead() *strip {
	if m.form != nil {
		return m.form
	}
	return m.roll
}

func (m *media) clamped() station {
	if m.form == nil {
		return nowhere
	}
	return m.present
}

// InsertForm puts a form in the station where the printer waits for one, or else in the top slot.
func (p *Printer) InsertForm() { p.change(p.insertForm) }

// RemoveForm takes away a form that is not clamped.
func (p *Printer) RemoveForm() { p.change(p.removeForm) }

func (p *Printer) insertForm() {
	if m := &p.media; m.present == nowhere && p.config.Profile.Forms {
		m.present, m.printed = max(m.wanted, validation), false
		m.deeds++
		p.logf("form inserted")
	}
}

func (p *Printer) removeForm() {
	if m := &p.media; m.present != nowhere && m.form == nil {
		m.present = nowhere
		m.deeds++
		p.logf("form removed")
	}
}

// operate has the operator do something after a delay, unless something else has been done by then.
func (p *Printer) operate(delay time.Duration, deed func()) {
	deeds := p.media.deeds
	switch {
	case delay == 0:
		deed()
	case delay > 0:
		p.after(delay, func() {
			if p.media.deeds == deeds {
				deed()
			}
		})
	}
}

func (p *Printer) handleForm(c pcos.Command) bool {
	var act func()
	switch c.Op {
	case pcos.OpSetting:
		p.setting(c)
		return true
	case pcos.OpSelectReceipt:
		act = func() { p.then(p.selectReceipt) }
	case pcos.OpSelectSlip:
		act = func() { p.selectStation(slip) }
	case pcos.OpSelectValidation, pcos.OpSelectValidationAt:
		act = func() { p.selectStation(validation) }
	case pcos.OpOpenClamp:
		act = func() { p.then(p.openClamp) }
	case pcos.OpCloseClamp:
		act = func() { p.then(p.closeClamp) }
	case pcos.OpEject, pcos.OpRelease:
		act = func() { p.then(p.releaseForm) }
	default:
		return false
	}
	if !p.config.Profile.Forms && c.Op != pcos.OpSelectReceipt {
		p.violate("%v on a printer that takes no forms", c.Op)
		return true
	}
	p.returnHead()
	p.modes.justify, p.media.givenUp = left, false
	act()
	return true
}

func (p *Printer) selectReceipt() {
	p.releaseForm()
	p.media.clampOpen = false
}

// openClamp either frees a printed form or invites the next, for a host that polls the sensor.
func (p *Printer) openClamp() {
	if p.media.form != nil {
		p.releaseForm()
		return
	}
	p.media.clampOpen = true
	p.operate(p.config.InsertAfter, p.offerForm)
}

// offerForm is an operator who inserts a form only while the printer is open for one.
func (p *Printer) offerForm() {
	if p.media.clampOpen {
		p.insertForm()
	}
}

func (p *Printer) closeClamp() {
	m := &p.media
	m.clampOpen = false
	if m.form != nil || m.present == nowhere {
		return
	}
	if m.printed {
		p.violate("the clamp closes on a form that has been printed already")
	}
	if m.present == slip {
		m.form = p.newStrip(paper.CutSheet, slip.String(), rows(p.modes.slipTop))
	} else {
		m.form = p.newStrip(paper.CutSheet, validation.String(), 0)
		m.form.limit = rows(p.config.Profile.validationLines * lineHeight)
	}
}

func (p *Printer) selectStation(where station) {
	m := &p.media
	pathClear := func() bool { return m.present == nowhere || !m.printed && m.form == nil && m.present == where }
	p.then(func() { m.clearing = !pathClear() })
	p.await(pathClear, p.modes.pathWait, func() {
		if !pathClear() {
			p.violate("a station was selected with the last form still in the path")
			p.inject(fault.Fault{Kind: fault.Jam})
		}
	})
	p.await(pathClear, 0, func() {
		m.clearing, m.clampOpen, m.wanted = false, true, where
		p.logf("waiting for a form: %v", where)
		p.operate(p.config.InsertAfter, p.offerForm)
	})
	p.await(func() bool { return m.present == where }, p.modes.formWait[where], func() {
		m.wanted = nowhere
		if m.present != where {
			p.logf("no form came in time")
			m.givenUp = true
		}
		p.closeClamp()
	})
}

// releaseForm opens the clamp. The form stays in the path until the operator takes it.
func (p *Printer) releaseForm() {
	m := &p.media
	m.clampOpen = true
	if m.form == nil {
		return
	}
	if m.form.lines > 0 || !m.form.sheet.Spoiled {
		p.deliver(m.form.finished())
	}
	m.form, m.printed = nil, true
	p.logf("form ejected")
	p.operate(p.config.RemoveAfter, p.removeForm)
}

// awaitPaper queues the wait that receipt data makes while a form lies in the open clamp.
func (p *Printer) awaitPaper() {
	m := &p.media
	if m.form != nil || m.present == nowhere && !m.clampOpen {
		return
	}
	p.await(func() bool { return m.present == nowhere }, p.modes.clampOpen, func() {
		m.clampOpen = false
		if m.present != nowhere {
			p.violate("receipt data prints on the form that is still in the printer")
		}
	})
}
