// Package port opens TCP, serial, USB and parallel connections to a printer
// behind one small interface.
package port

import (
	"context"
	"io"
	"time"
)

// Kind is the sort of link that leads to a printer.
type Kind int

// The kinds of port. A pseudo-terminal counts as Serial.
const (
	TCP Kind = iota
	Serial
	USB
	Parallel
)

func (k Kind) String() string {
	return [...]string{"TCP", "serial", "USB", "parallel"}[k]
}

// Address says where a printer is. Either Host or Path is set; the kind of a
// local port is learnt from the device itself.
type Address struct {
	Host string // "host:port"
	Path string // a device such as /dev/ttyS0
	Line Line   // applied if the device is a serial port
	// SerialNumber names a USB printer, whichever number the kernel has given it this time.
	SerialNumber string
}

// IsNetwork reports whether the address is reached over TCP.
func (a Address) IsNetwork() bool { return a.Path == "" }

func (a Address) String() string {
	switch {
	case a.IsNetwork():
		return a.Host
	case a.SerialNumber != "":
		return "USB printer " + a.SerialNumber
	}
	return a.Path
}

// Node returns the device that a local address leads to now, or "" if no printer has its serial number.
func (a Address) Node() string {
	path, _ := host.nodeOf(a)
	return path
}

// Traits are the fixed properties of an open port.
type Traits struct {
	Kind Kind
	// OneWay is set when the port is known to carry no replies. A port without
	// it may still be silent, as a serial cable with no return wire is.
	OneWay bool
	// Baud is the speed of a serial line, and otherwise 0.
	Baud int
	// NominalBaud is set when no wire runs at that speed: the printer itself poses as a serial
	// port on USB, or the port is a pseudo-terminal for which no speed was named.
	NominalBaud bool
	// SevenBit is set when a serial line drops the top bit of every byte.
	SevenBit bool
	// DeviceID is the IEEE 1284 ID that the kernel read from a USB or parallel printer.
	DeviceID string
	// SerialNumber is that of a USB printer, if it has one.
	SerialNumber string
	// Instance tells apart the unrelated pseudo-terminals that bear one name in turn.
	Instance int64
}

// TransferTime is the longest that n bytes take on the wire when nothing stops them.
func (t Traits) TransferTime(n int) time.Duration {
	const longestFrame = 12 // start, eight data, parity and two stop bits
	if t.Baud == 0 {
		return 0
	}
	return time.Duration(n) * longestFrame * time.Second / time.Duration(t.Baud)
}

// Signals is what a port shows of the printer without asking it anything.
// A port that has no such wires shows nothing amiss.
type Signals struct {
	PaperOut bool
	Fault    bool
	NotReady bool // deselected, or the serial handshake line is down
}

// Conn is an open port. Read and Write may run at the same time; a passed
// deadline ends them with os.ErrDeadlineExceeded. Close waits a second at most
// for pending output.
type Conn interface {
	io.ReadWriteCloser
	SetReadDeadline(time.Time) error
	SetWriteDeadline(time.Time) error

	Traits() Traits
	Signals() Signals
	// Drain waits until all that was written has left this computer.
	Drain(context.Context) error
	// Discard drops output that has not left yet. Over TCP that happens at Close.
	Discard() error
	// Release forgets an XOFF, whose XON may never come after a power cycle.
	Release() error
	// CloseWrite tells a TCP peer that no more will come. Other ports return errors.ErrUnsupported.
	CloseWrite() error
}

// Open connects to the address. Its errors are of type *Error, or else the context's.
func Open(ctx context.Context, a Address) (Conn, error) {
	if a.IsNetwork() {
		return dial(ctx, a.Host)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return openDevice(a)
}

const (
	closeWait = time.Second
	pollEvery = 2 * time.Millisecond
	pollLimit = 20 * time.Millisecond
)

// waitUntil polls for a state that the kernel offers no event for.
func waitUntil(ctx context.Context, done func() (bool, error)) error {
	for pause := pollEvery; ; pause = min(pause+pause/4, pollLimit) {
		if ok, err := done(); ok || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

// drainBeforeClose gives pending output its last chance, and drops what stays
// so that the kernel's own close cannot hang on a stuck line.
func drainBeforeClose(c Conn) {
	ctx, cancel := context.WithTimeout(context.Background(), closeWait)
	defer cancel()
	if c.Drain(ctx) != nil {
		_ = c.Discard() // the port is about to be closed either way
	}
}
