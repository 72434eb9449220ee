package pcossim

import (
	"pinfeed/internal/sim/fault"
	"pinfeed/pcos"
)

// reset starts what ENQ 10 asks for. The Series 90PLUS acknowledges, prints what
// it can and then starts afresh; the Series 150 starts afresh and then acknowledges.
func (p *Printer) reset() {
	clears, parallel := p.config.Profile.resetClears, p.config.Port.parallel()
	switch {
	case p.config.Reset == ResetInhibited, p.config.Reset == ResetRefused && parallel && !clears:
		return
	case p.config.Reset == ResetRefused, clears && parallel:
		p.reply(pcos.NAK, byte(askReset))
		return
	case !clears && !parallel:
		p.reply(pcos.ACK, byte(askReset))
	}
	p.logf("reset")
	p.stats.Resets++
	p.receiver.resetting = true
	p.parser.resetDue = true
}

// resetCanStart reports whether a reset has nothing more to print first. An
// open cover is waited out, but an error or a wait for the operator is not.
func (p *Printer) resetCanStart() bool {
	stuck := p.inError() || p.faults[fault.PaperOut] || p.media.wanted != nowhere || p.media.clearing
	return p.config.Profile.resetClears || stuck || p.idle() && !p.stalled()
}

func (p *Printer) finishReset() {
	if !p.idle() {
		p.logf("the reset drops what was not printed")
	}
	p.wipe()
	p.receiver.resetting = true
	ready := func() {
		p.receiver.resetting = false
		p.powerCycled = true
		if p.config.Profile.resetClears {
			p.reply(pcos.ACK, byte(askReset))
		}
	}
	if p.config.ResetTime > 0 {
		p.after(p.config.ResetTime, ready)
	} else {
		ready()
	}
}

// wipe returns to the state of power-on.
func (p *Printer) wipe() {
	p.unstore(len(p.receiver.buffer))
	delete(p.faults, fault.Knife)
	p.volatile = volatile{modes: p.menuModes()}
	p.media.wanted, p.media.clearing, p.media.givenUp = nowhere, false, false
	p.releaseForm()
	p.media.clampOpen = false
}
