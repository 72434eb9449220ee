package pcossim

import (
	"bytes"

	"pinfeed/pcos"
)

// slack is how many bytes a printer still takes after it has told the host to stop.
const slack = 255

// receiver is the part that runs as bytes arrive, however far behind the parser is.
type receiver struct {
	buffer      []byte
	command     []byte // the start of the command that is arriving
	afterENQ    bool
	afterIPCLOn bool // whose last byte is ENQ
	deaf        bool // inquiries are turned off
	stopped     bool // the host has been told to stop
	overflowed  bool // since the stop
	resetting   bool
}

func (p *Printer) receive(b byte) {
	p.stats.Received++
	if p.outages == 0 && !p.closed {
		p.sift(b)
		p.run()
	}
	if f, due := p.plan.AtByte(p.stats.Received); due {
		p.inject(f)
	}
}

// sift acts on an inquiry and stores the rest.
func (p *Printer) sift(b byte) {
	r := &p.receiver
	inside := len(r.command) > 0
	isID := r.afterENQ
	isENQ := !isID && pcos.Control(b) == pcos.ENQ
	p.checkForENQ(b, isENQ && inside)
	reading := p.config.PayloadInquiries
	r.afterENQ = isENQ && !r.deaf && !p.epson && (!inside || reading != PlainData)
	ofInquiry := isID || r.afterENQ
	if !ofInquiry || reading != ActedOnAndRemoved {
		p.followCommand(b)
	}
	switch {
	case r.resetting && isID:
		p.stats.Unanswered++
	case r.resetting && !ofInquiry:
		p.violate("data sent during a reset is lost")
	case r.resetting:
	case isID:
		p.inquire(inquiry(b))
		// Stored last, so that the inquiry is not what keeps the buffer from being empty.
		if reading == ActedOnAndKept && !r.resetting {
			p.store(byte(pcos.ENQ), b)
		}
	case !ofInquiry:
		p.store(b)
	}
}

func (p *Printer) checkForENQ(b byte, inCommand bool) {
	r := &p.receiver
	// No other command turns IPCL on, and it does no harm if what follows is no inquiry's number.
	unguarded := r.afterIPCLOn && pcos.Control(b) != pcos.NUL
	r.afterIPCLOn = inCommand && string(r.command) == "\x1by"
	if (inCommand && !r.afterIPCLOn || unguarded) && !p.config.Profile.enqIsData {
		p.violate("a 05 byte inside a command may be taken for an inquiry")
	}
}

// followCommand keeps track of the command boundaries that the parser will find.
func (p *Printer) followCommand(b byte) {
	r := &p.receiver
	r.command = append(r.command, b)
	if p.dropsData() || pcos.Split(r.command).Op != pcos.OpIncomplete {
		r.command = r.command[:0]
	}
}

func (p *Printer) store(data ...byte) {
	r := &p.receiver
	if len(r.buffer)+len(data) > p.config.Buffer+slack+1 {
		// Inquiries that no longer fit are answered all the same, and no print is lost with them.
		if !r.overflowed && !bytes.HasPrefix(data, []byte{byte(pcos.ENQ)}) {
			r.overflowed = true
			p.record("the input buffer of %d bytes overflowed", p.config.Buffer)
		}
		return
	}
	r.buffer = append(r.buffer, data...)
	p.stats.PeakBuffer = max(p.stats.PeakBuffer, len(r.buffer))
	if !r.stopped && len(r.buffer) >= p.config.Buffer {
		r.stopped = true
		p.stats.FlowStops++
		p.signalFlow(pcos.XOFF)
	}
}

// unstore takes the first bytes out of the buffer.
func (p *Printer) unstore(n int) {
	r := &p.receiver
	if n == len(r.buffer) {
		r.buffer = r.buffer[:0]
	} else {
		r.buffer = r.buffer[n:]
	}
	p.excuse.backlog -= n
	if r.stopped && len(r.buffer) <= p.config.Buffer/2 {
		r.stopped, r.overflowed = false, false
		p.signalFlow(pcos.XON)
	}
}

func (p *Printer) signalFlow(signal pcos.Control) {
	if p.config.Port == Serial && p.config.Flow == XONXOFF {
		p.reply(signal)
	}
}
