package pcossim

import "pinfeed/pcos"

// parser is the part that empties the input buffer.
type parser struct {
	command  []byte  // as much of the next command as it has taken
	recent   [3]byte // the last bytes that were dropped
	resetDue bool
}

// parse takes a byte from the buffer, or an IPCL command, and reports whether it could.
func (p *Printer) parse() bool {
	buffer := p.receiver.buffer
	if len(buffer) == 0 {
		return false
	}
	if p.dropsData() {
		p.overhear(buffer[0])
		return true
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

func (p *Printer) dropsData() bool { return p.epson || p.standBy || p.deselected }

// overhear drops a byte, unless it ends the one command that brings the printer back.
func (p *Printer) overhear(b byte) {
	p.unstore(1)
	r := &p.parser.recent
	*r = [3]byte{r[1], r[2], b}
	switch *r {
	case [3]byte{byte(pcos.ESC), 'y', standByOff}:
		p.standBy = false
	case [3]byte{byte(pcos.ESC), '<', 1}:
		p.deselected = false
	case [3]byte{byte(pcos.ESC), 'y', reinitialize}:
		if p.epson {
			p.epson, p.modes = false, p.menuModes()
			p.logf("back in PcOS")
		}
	}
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
	case p.config.Model50 && c.Op == pcos.OpBell:
		p.pulseDrawer(1)
	case p.config.Model50 && c.Op == pcos.OpBackspace:
		p.pulseDrawer(2)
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
		p.line, p.rows.held, p.rows.planes = line{}, nil, nil
		p.backInStep()
	case pcos.OpInitialize:
		p.reinitialize()
	case pcos.OpSelectPrinter:
		p.deselected = c.Params[0]&1 == 0
	case pcos.OpBell:
		p.stats.Buzzes++
		p.logf("buzzer")
	case pcos.OpFeature:
		p.setFeature(c)
	case pcos.OpMarker:
		p.marker(c.Params[0])
	case pcos.OpCut:
		p.printLine()
		p.then(p.cut)
	case pcos.OpDrawer:
		p.drawerCommand(c)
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
	if p.excuse.backlog < 0 && !p.excuse.unheard {
		p.excuse.active = false
	}
}

// The parameters of ESC y.
const (
	quietOff     = 0
	quietOn      = 1
	reinitialize = 2
	emulateEpson = 3
	ipclOff      = 4
	ipclOn       = 5
	inquiriesOff = 6
	inquiriesOn  = 7
	standByOn    = 17
	standByOff   = 18
)

func (p *Printer) setFeature(c pcos.Command) {
	profile := p.config.Profile
	switch n := c.Params[0]; {
	case n == quietOff, n == quietOn && !profile.Thermal():
		p.modes.quiet = n == quietOn
	case n == reinitialize:
		p.reinitialize()
	case n == emulateEpson:
		p.reinitialize()
		p.epson = true
	case n == ipclOff:
		p.modes.ipcl = false
		p.backInStep()
	case n == ipclOn:
		p.modes.ipcl = true
	case (n == inquiriesOff || n == inquiriesOn) && profile.inquirySwitch:
		p.receiver.deaf = n == inquiriesOff
	case (n == standByOn || n == standByOff) && profile.Thermal():
		p.standBy = n == standByOn
	default:
		p.violate("feature %d is not simulated for this model", n)
	}
}

func (p *Printer) reinitialize() {
	p.printLine()
	p.modes, p.line, p.rows = p.menuModes(), line{}, rowState{}
}

func (p *Printer) marker(n byte) {
	if c := pcos.Control(n); c == pcos.XON || c == pcos.XOFF {
		p.violate("progress marker %v comes back as flow control", c)
	}
	if p.rows.printing && p.config.Rows.MarkerGap {
		p.rows.held = append(p.rows.held, nil)
	}
	p.printLine()
	p.then(func() {
		p.stats.Markers++
		p.reply(pcos.SOH, n)
	})
}
