package port

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// Parity is the parity bit of a serial line.
type Parity string

// The parities that a line can have.
const (
	ParityNone Parity = "none"
	ParityEven Parity = "even"
	ParityOdd  Parity = "odd"
)

// Flow is the way in which a printer stops a serial line.
type Flow string

// The modes of flow control.
const (
	FlowNone Flow = "none"
	FlowSoft Flow = "soft"   // XON and XOFF
	FlowHard Flow = "hard"   // RTS and CTS
	FlowDSR  Flow = "dtrdsr" // the printer's DTR, seen here as DSR
)

// Line holds the settings of a serial line. A zero field keeps the port's own setting.
type Line struct {
	Baud     int
	DataBits int
	Parity   Parity
	StopBits int
	Flow     Flow
}

var speeds = map[int]uint32{
	300: unix.B300, 600: unix.B600, 1200: unix.B1200, 2400: unix.B2400, 4800: unix.B4800, 9600: unix.B9600,
	19200: unix.B19200, 38400: unix.B38400, 57600: unix.B57600, 115200: unix.B115200, 230400: unix.B230400,
}

// Set applies one option of a device URI, spelled as for CUPS's serial backend,
// and reports whether it is a serial option at all. Call it in the URI's order:
// bits also sets the parity, and some parities set the bits.
func (l *Line) Set(name, value string) (known bool, err error) {
	name, word := strings.ToLower(name), strings.ToLower(value)
	var ok bool
	var choices string
	switch name {
	case "baud":
		ok, choices = l.setBaud(word), baudChoices()
	case "bits":
		ok, choices = l.setBits(word), "7 or 8"
	case "parity":
		ok, choices = l.setParity(word), "none, even, odd, space or mark"
	case "stop":
		ok, choices = l.setStop(word), "1 or 2"
	case "flow":
		ok, choices = l.setFlow(word), "none, soft, hard, rtscts or dtrdsr"
	default:
		return false, nil
	}
	if !ok {
		return true, fmt.Errorf("%s=%q is not a serial setting: use %s", name, value, choices)
	}
	return true, nil
}

func baudChoices() string {
	var names []string
	for _, baud := range slices.Sorted(maps.Keys(speeds)) {
		names = append(names, strconv.Itoa(baud))
	}
	return "one of " + strings.Join(names, ", ")
}

func (l *Line) setBaud(word string) bool {
	baud, err := strconv.Atoi(word)
	if _, ok := speeds[baud]; err != nil || !ok {
		return false
	}
	l.Baud = baud
	return true
}

func (l *Line) setBits(word string) bool {
	switch word {
	case "7":
		l.DataBits, l.Parity = 7, ParityEven
	case "8":
		l.DataBits, l.Parity = 8, ParityNone
	default:
		return false
	}
	return true
}

func (l *Line) setParity(word string) bool {
	switch parity := Parity(word); parity {
	case ParityNone, ParityEven, ParityOdd:
		l.Parity = parity
	case "space": // an eighth data bit that is always clear
		l.DataBits, l.Parity = 8, ParityNone
	case "mark": // a second stop bit
		l.DataBits, l.Parity, l.StopBits = 7, ParityNone, 2
	default:
		return false
	}
	return true
}

func (l *Line) setStop(word string) bool {
	switch word {
	case "1":
		l.StopBits = 1
	case "2":
		l.StopBits = 2
	default:
		return false
	}
	return true
}

func (l *Line) setFlow(word string) bool {
	switch flow := Flow(word); flow {
	case FlowNone, FlowSoft, FlowHard, FlowDSR:
		l.Flow = flow
	case "rtscts":
		l.Flow = FlowHard
	default:
		return false
	}
	return true
}

// configure makes a terminal fully raw and gives it the line's settings.
func (l Line) configure(t *unix.Termios) {
	const xon, xoff = 0x11, 0x13
	// IXANY would let a status byte restart output, and IXOFF could put an XOFF
	// into the middle of a command.
	t.Iflag &= unix.IXON
	t.Oflag, t.Lflag = 0, 0
	t.Cflag |= unix.CLOCAL | unix.CREAD
	t.Cc[unix.VMIN], t.Cc[unix.VTIME] = 1, 0
	t.Cc[unix.VSTART], t.Cc[unix.VSTOP] = xon, xoff

	if l.Baud != 0 {
		t.Cflag = t.Cflag&^(unix.CBAUD|unix.CIBAUD) | speeds[l.Baud]
	}
	if l.DataBits != 0 {
		t.Cflag = t.Cflag&^unix.CSIZE | map[int]uint32{7: unix.CS7, 8: unix.CS8}[l.DataBits]
	}
	if l.Parity != "" {
		t.Cflag &^= unix.CMSPAR
		setFlag(&t.Cflag, unix.PARENB, l.Parity != ParityNone)
		setFlag(&t.Cflag, unix.PARODD, l.Parity == ParityOdd)
	}
	if l.StopBits != 0 {
		setFlag(&t.Cflag, unix.CSTOPB, l.StopBits == 2)
	}
	if l.Flow != "" {
		setFlag(&t.Iflag, unix.IXON, l.Flow == FlowSoft)
		setFlag(&t.Cflag, unix.CRTSCTS, l.Flow == FlowHard)
	}
}

func setFlag(flags *uint32, flag uint32, on bool) {
	*flags &^= flag
	if on {
		*flags |= flag
	}
}

// baudOf returns a terminal's speed, or 0 for one outside our table.
func baudOf(t *unix.Termios) int {
	for baud, code := range speeds {
		if t.Cflag&unix.CBAUD == code {
			return baud
		}
	}
	return 0
}
