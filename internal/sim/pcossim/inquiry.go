package pcossim

import (
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/pcos"
)

// inquiry is the byte after ENQ.
type inquiry byte

const (
	askDrawer1     inquiry = 1
	askDrawer2     inquiry = 2
	askPaperLow    inquiry = 3
	askPaperOut    inquiry = 4
	askSlipSensor  inquiry = 5
	askTopSensor   inquiry = 6
	askClamp       inquiry = 7
	askCover       inquiry = 8
	askBufferEmpty inquiry = 9
	askReset       inquiry = 10
	askPowerCycled inquiry = 11
	askCancelMICR  inquiry = 12
	askNoError     inquiry = 14
	askState       inquiry = 15
	askStateAsXON  inquiry = 17
	askAll         inquiry = 20
	askID          inquiry = 21
	askErrors      inquiry = 22
	askPaperSize   inquiry = 33
)

// Status replies keep clear of control bytes by an offset in the count and a fixed bit in each byte.
const (
	countOffset = 40
	statusBit   = 0x40
)

func (p *Printer) inquire(id inquiry) {
	if id == 0 {
		return
	}
	p.stats.Inquiries++
	switch {
	case !p.config.Profile.answers(id):
		if p.stats.Unanswered++; p.config.Profile.Thermal() && id >= askSlipSensor && id <= askClamp {
			p.violate("ENQ %d asks about forms, which this model does not take", id)
		}
	case id == askReset:
		p.reset()
	case p.config.MuteWhenStalled && p.stalled():
	default:
		p.answer(id)
	}
}

func (p *Printer) answer(id inquiry) {
	switch id {
	case askState, askStateAsXON:
		p.replyStatus(id, p.shortStatus()...)
	case askAll:
		p.replyFullStatus()
	case askPaperSize:
		p.replyStatus(id, pack(p.config.Profile.Narrow, !p.config.Profile.Narrow))
	case askErrors:
		knife := p.faults[fault.Knife]
		p.replyStatus(id, pack(p.faults[fault.CoverOpen], p.paperShort(), p.faults[fault.PaperOut], false, false, knife, true, knife))
	case askID:
		text := p.config.Profile.DeviceID()
		p.reply(pcos.ACK, append([]byte{byte(id), byte(len(text))}, text...)...)
	default:
		if id == askBufferEmpty && p.config.Port == Parallel && p.host != nil {
			p.host.replies = nil
		}
		if p.acknowledges(id) {
			p.reply(pcos.ACK, byte(id))
		} else {
			p.reply(pcos.NAK, byte(id))
		}
		if id == askPowerCycled {
			p.powerCycled, p.excuse.unheard = false, false
		}
	}
}

func (p *Printer) acknowledges(id inquiry) bool {
	switch id {
	case askDrawer1, askDrawer2:
		return !p.drawerOpen(int(id - askDrawer1))
	case askPaperLow:
		return !p.paperShort()
	case askPaperOut:
		return !p.faults[fault.PaperOut]
	case askSlipSensor:
		return p.media.present != slip
	case askTopSensor:
		return p.media.present != validation
	case askClamp:
		return !p.media.clampOpen
	case askCover:
		return !p.faults[fault.CoverOpen]
	case askNoError:
		return !p.inError()
	case askBufferEmpty:
		return p.bufferEmpty()
	case askPowerCycled:
		return p.powerCycled
	default:
		return true
	}
}

func (p *Printer) replyStatus(id inquiry, status ...byte) {
	reply := []byte{byte(id), byte(len(status) + countOffset)}
	for _, b := range status {
		reply = append(reply, b|statusBit)
	}
	p.reply(pcos.ACK, reply...)
}

func (p *Printer) shortStatus() []byte {
	coverClosed := p.config.Profile.answers(askCover) && !p.faults[fault.CoverOpen]
	return []byte{
		pack(!p.media.clampOpen, coverClosed, p.faults[fault.PaperOut], false, p.inError()),
		pack(false, false, p.media.wanted != nowhere || p.media.clearing),
	}
}

// replyFullStatus adds a thermal printer's ink levels and head alignment, here one that looks like ACK.
func (p *Printer) replyFullStatus() {
	reply := []byte{byte(askAll), 0}
	for _, b := range p.fullStatus() {
		reply = append(reply, b|statusBit)
	}
	if p.config.Profile.Thermal() {
		reply = append(reply, 140, 140, byte(pcos.ACK))
	}
	reply[1] = byte(len(reply) - 2 + countOffset)
	p.reply(pcos.ACK, reply...)
}

// volunteerStatus sends the status that a host has asked to have at intervals.
func (p *Printer) volunteerStatus() {
	if p.statusEvery == 0 || p.statusDue {
		return
	}
	p.statusDue = true
	p.after(p.statusEvery, func() {
		if p.statusDue {
			p.statusDue = false
			p.replyFullStatus()
			p.volunteerStatus()
		}
	})
}

func (p *Printer) fullStatus() []byte {
	m, profile := &p.media, p.config.Profile
	paperOut, coverOpen := p.faults[fault.PaperOut], p.faults[fault.CoverOpen]
	selected := max(m.wanted, m.clamped())
	return []byte{
		pack(p.drawerOpen(0), p.drawerOpen(1), paperOut, m.present == slip, p.paperShort(), m.present == validation),
		pack(!m.clampOpen, !coverOpen, p.bufferEmpty(), p.powerCycled, p.inError(), m.wanted == slip || m.clearing),
		pack(selected == nowhere, selected == validation, selected == slip || profile.Thermal() && p.faults[fault.Jam], m.wanted != nowhere, false, paperOut || coverOpen),
		pack(true, profile.Forms, false, profile.Cutter, profile.Cutter),
	}
}

// pack makes a byte of flags, the first in bit 0.
func pack(flags ...bool) (b byte) {
	for i, set := range flags {
		if set {
			b |= 1 << i
		}
	}
	return b
}

func (p *Printer) bufferEmpty() bool {
	return len(p.receiver.buffer) == 0 && (len(p.tasks) == 0 || p.config.EmptyEarly)
}

func (p *Printer) paperShort() bool { return p.faults[fault.PaperLow] || p.faults[fault.PaperOut] }

func (p *Printer) drawerOpen(drawer int) bool { return time.Now().Before(p.media.drawerShuts[drawer]) }
