package ipdssim

import (
	"math"
	"slices"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/paper"
	"pinfeed/ipds"
)

// executeOrder runs an XOA or XOH command.
func (p *Printer) executeOrder(fields) *exception {
	order, parameters := p.current.Order()
	data := fields(parameters)
	// Every printer has these two, whether or not it lists them.
	known := order == ipds.PrintBufferedData || order == ipds.ObtainCharacteristics
	switch {
	case order == 0:
		return fail(badLength, "there is no order code")
	case !known && !slices.Contains(p.model.orders, order):
		return fail(unknownCommand, "this printer has no such order")
	}
	var bad *exception
	switch order {
	case ipds.RequestResourceList:
		p.answer, bad = p.resourceList(data)
	case ipds.ExceptionHandlingControl:
		bad = p.exceptionHandlingControl(data)
	case ipds.PrintQualityControl:
		if bad = data.checkSized(1, rule{"the quality", 0, 1, 0x029202, between(1, 0xFF)}); bad == nil {
			p.quality = data[0]
		}
	case ipds.SetMediaSize:
		bad = p.setMediaSize(data)
	case ipds.SelectInputMediaSource:
		bad = p.selectSource(data)
	case ipds.SetMediaOrigin:
		if bad = data.checkSized(1, rule{"the origin", 0, 1, badReserved, between(0, 3)}); bad == nil {
			p.corner = data[0]
		}
	case ipds.PageCountersControl:
		if bad = data.checkSized(1, rule{"the counter update", 0, 1, badReserved, oneOf(0, 1)}); bad == nil {
			p.eject()
			p.printBuffered()
		}
	default:
		if bad = data.checkSized(0); bad == nil {
			p.executeBareOrder(order)
		}
	}
	return bad
}

// executeBareOrder runs an order that has no parameters.
func (p *Printer) executeBareOrder(order ipds.Order) {
	switch order {
	case ipds.ObtainCharacteristics:
		p.answer = p.characteristics()
	case ipds.DiscardBufferedData:
		p.dropBuffered()
		// An impact printer has begun on an ordered page, and can only eject it.
		p.leavePage(p.model.impact() && p.ordered)
	case ipds.PrintBufferedData:
		p.printBuffered()
	case ipds.EraseResidualPrintData:
		p.printBuffered()
		p.forget(overlay, pageSegment)
	case ipds.EraseResidualFontData:
		p.forget(codedFont)
		p.fonts = nil
	case ipds.EjectToFrontFacing:
		p.eject()
	case ipds.StackReceivedPages:
		if !p.model.impact() {
			p.runOut()
			p.await(func() bool { return p.unstacked() == 0 })
		}
	case ipds.ActivateAlarm:
		p.logf("the alarm sounds")
	}
}

// printBuffered waits until the pages are on paper, or on a laser only until
// they are committed. Half a duplex sheet stays behind.
func (p *Printer) printBuffered() {
	p.await(func() bool { return len(p.buffered) == 0 && (len(p.path) == 0 || !p.model.impact()) })
}

func (p *Printer) exceptionHandlingControl(data fields) *exception {
	bad := data.checkSized(3,
		rule{"the reporting byte", 0, 1, badReserved, onlyBits(0xC1)},
		rule{"the recovery byte", 1, 1, badReserved, onlyBits(0x01)},
		rule{"the continuation byte", 2, 1, badReserved, onlyBits(0x03)},
	)
	if bad == nil {
		p.handling = parseErrorHandling(data)
	}
	return bad
}

func (p *Printer) setMediaSize(data fields) *exception {
	if bad := data.checkSized(7); bad != nil {
		return bad
	}
	m := &p.model
	bases := m.unitBases()
	if m.anyUnits {
		bases = oneOf(0, 1)
	}
	if bad := data.check(
		rule{"the unit base", 0, 1, 0x027402, bases},
		rule{"units per base", 1, 2, 0x027002, m.unitsPer(data[0])},
	); bad != nil {
		return bad
	}
	units := logicalPage{unit: unitOf(data[0], data.u16(1))}
	fits := func(low, high paper.Inches) func(int) bool {
		return func(v int) bool {
			size := units.measure(v, low)
			return extentOrDefault(v) && size > low-slack && size < high+slack
		}
	}
	if bad := data.check(
		rule{"the width", 3, 2, 0x027202, fits(m.smallest.Width, m.largest.Width)},
		rule{"the length", 5, 2, 0x027302, fits(m.smallest.Length, m.largest.Length)},
	); bad != nil {
		return bad
	}
	panel := m.paperIn(p.source)
	size := Size{units.measure(data.u16(3), panel.Width), units.measure(data.u16(5), panel.Length)}
	changed := m.stock == paper.Fanfold && math.Abs(float64(size.Length-p.size.Length)) > slack
	p.size = size
	p.announceMedia(changed)
	return nil
}

func (p *Printer) selectSource(data fields) *exception {
	if bad := data.checkSized(1); bad != nil {
		return bad
	}
	if !slices.Contains(p.model.sources, data[0]) {
		return p.tolerate(fail(0x02C801, "there is no source %02X", data[0]))
	}
	changed := data[0] != p.source
	p.source = data[0]
	p.announceMedia(changed)
	return nil
}

func (p *Printer) announceMedia(changed bool) {
	if changed && p.config.AnnouncesMedia {
		p.strike(fault.Fault{Kind: fault.Exception, ID: 0x010100})
	}
}
