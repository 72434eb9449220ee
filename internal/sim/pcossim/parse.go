package pcossim

import "pinfeed/pcos"

// parser is the part that empties the input buffer.
type parser struct {
	command  []byte // as much of the next command as it has taken
	resetDue bool
}

// parse takes a byte from the buffer, or an IPCL command, and reports whether it could.
func (p *Printer) parse() bool {
	buffer := p.receiver.buffer
	if len(buffer) == 0 {
		return false
	}
	if p.modes.ipcl && len(p.parser.command) == 0 && buffer[0] == '&' {
		switch command, length := translateIPCL(buffer); {
		case length > len(buffer) && !p.parser.resetDue:
			return false
		case command != nil:
			p.logf("IPCL command %q", buffer[:length])
			p.unstore(length)
			p.parser.command = command
			p.executeIfWhole()
			return true
		}
	}
	p.parser.command = append(p.parser.command, buffer[0])
	p.unstore(1)
	p.executeIfWhole()
	return true
}

func (p *Printer) executeIfWhole() {
	if command := pcos.Split(p.parser.command); command.Op != pcos.OpIncomplete {
		p.parser.command = p.parser.command[:0]
		p.execute(command)
	}
}

func (p *Printer) execute(c pcos.Command) {
	switch {
	case c.Op == pcos.OpUnknown:
		p.violate("unknown command % X", c.Bytes)
	case !p.config.Profile.has(c.Op):
		p.violate("%v (% .3X) is not a command for this model", c.Op, c.Bytes)
	// Each of these carries out a command of its own group, and reports whether it was one.
	case p.compose(c), p.move(c), p.control(c), p.handleForm(c):
	case p.setSpacing(c), p.setLayout(c), p.setFont(c), p.setAttribute(c), p.setCharacters(c):
	default:
		p.violate("%v (% .3X) is not simulated", c.Op, c.Bytes)
	}
}

// inRange checks a parameter.
func (p *Printer) inRange(c pcos.Command, n, low, high byte) bool {
	if n < low || n > high {
		p.violate("%v (% .8X): %d is outside %d to %d", c.Op, c.Bytes, n, low, high)
		return false
	}
	return true
}

// isOn reads the parameter of a command that takes 0 or 1.
func (p *Printer) isOn(c pcos.Command) bool {
	return p.inRange(c, c.Params[0], 0, 1) && c.Params[0] == 1
}

func (p *Printer) control(c pcos.Command) bool {
	switch c.Op {
	case pcos.OpNull, pcos.OpInquire, pcos.OpPaperSensor:
	case pcos.OpCancel:
		p.line = line{}
		p.backInStep()
	case pcos.OpFeature:
		p.setFeature(c)
	case pcos.OpMarker:
		p.marker(c.Params[0])
	case pcos.OpCut:
		p.printLine()
		p.then(p.cut)
	case pcos.OpDrawer:
		p.pulseDrawer(c)
	case pcos.OpIgnorePaperOut, pcos.OpObeyPaperOut:
		p.modes.ignorePaperOut = c.Op == pcos.OpIgnorePaperOut
	case pcos.OpUnidirectional:
		p.modes.unidirectional = p.isOn(c)
	default:
		return false
	}
	return true
}

// backInStep is for commands with which a host starts afresh.
func (p *Printer) backInStep() {
	p.media.givenUp = false
	if p.excuse.backlog < 0 {
		p.excuse.active = false
	}
}

// The parameters of ESC y.
const (
	quietOff     = 0
	quietOn      = 1
	reinitialize = 2
	ipclOff      = 4
	ipclOn       = 5
	inquiriesOff = 6
	inquiriesOn  = 7
)

func (p *Printer) setFeature(c pcos.Command) {
	switch n := c.Params[0]; n {
	case quietOff, quietOn:
		p.modes.quiet = n == quietOn
	case reinitialize:
		p.printLine()
		p.modes, p.line = p.menuModes(), line{}
	case ipclOff:
		p.modes.ipcl = false
		p.backInStep()
	case ipclOn:
		p.modes.ipcl = true
	case inquiriesOff, inquiriesOn:
		p.receiver.deaf = n == inquiriesOff
		p.violate("the guides disagree on which of ESC y 6 and 7 turns inquiries off")
	default:
		p.violate("feature %d is not simulated", n)
	}
}

func (p *Printer) marker(n byte) {
	if c := pcos.Control(n); c == pcos.XON || c == pcos.XOFF {
		p.violate("progress marker %v comes back as flow control", c)
	}
	p.printLine()
	p.then(func() {
		p.stats.Markers++
		p.reply(pcos.SOH, n)
	})
}
