package port

import (
	"context"
	"errors"
	"os"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"
)

// dsrChunk is how much is written between two looks at DSR. It is far below
// the 255 bytes that a printer still takes after it has dropped the line.
const dsrChunk = 32

type serialConn struct {
	*os.File
	traits    Traits
	readyLine int // the modem line that must be up before sending, or 0
	modem     func(fd int) (int, error)
	writeBy   deadline
}

// openSerial takes over the descriptor. The settings are not restored at Close:
// a terminal's usual echo would send the printer's replies back to it as data.
func openSerial(file *os.File, line Line) (*serialConn, error) {
	c := &serialConn{File: file, modem: func(fd int) (int, error) { return unix.IoctlGetInt(fd, unix.TIOCMGET) }}
	err := control(file, func(fd int) error {
		t, err := unix.IoctlGetTermios(fd, unix.TCGETS)
		if err != nil {
			return err
		}
		line.configure(t)
		switch {
		case line.Flow == FlowDSR:
			c.readyLine = unix.TIOCM_DSR
		case t.Cflag&unix.CRTSCTS != 0:
			c.readyLine = unix.TIOCM_CTS
		}
		if err := unix.IoctlSetTermios(fd, unix.TCSETS, t); err != nil {
			return err
		}
		// A driver keeps quiet about settings that it cannot have.
		if t, err = unix.IoctlGetTermios(fd, unix.TCGETS); err != nil {
			return err
		}
		c.traits = Traits{Kind: Serial, Baud: baudOf(t), SevenBit: t.Cflag&unix.CSIZE != unix.CS8}
		return unix.IoctlSetInt(fd, unix.TCFLSH, unix.TCIFLUSH) // replies to an earlier job
	})
	return c, err
}

func (c *serialConn) Traits() Traits    { return c.traits }
func (c *serialConn) CloseWrite() error { return errors.ErrUnsupported }

func (c *serialConn) Signals() Signals {
	var lines int
	err := control(c, func(fd int) (err error) {
		lines, err = c.modem(fd)
		return err
	})
	// A pseudo-terminal has no modem lines, and is always ready.
	return Signals{NotReady: err == nil && lines&c.readyLine != c.readyLine}
}

func (c *serialConn) SetWriteDeadline(t time.Time) error {
	c.writeBy.set(t)
	return c.File.SetWriteDeadline(t)
}

func (c *serialConn) Write(p []byte) (sent int, err error) {
	if c.readyLine != unix.TIOCM_DSR {
		return c.File.Write(p)
	}
	// The kernel knows nothing of DSR, so little is left in its hands at a time.
	for sent < len(p) && err == nil {
		if err = waitUntil(context.Background(), c.readyForChunk); err == nil {
			var n int
			n, err = c.File.Write(p[sent:min(sent+dsrChunk, len(p))])
			sent += n
		}
	}
	return sent, err
}

func (c *serialConn) readyForChunk() (bool, error) {
	if c.writeBy.passed() {
		return false, os.ErrDeadlineExceeded
	}
	queued, err := c.queued()
	return queued <= dsrChunk && !c.Signals().NotReady, err
}

// queued counts the bytes that the kernel and the UART still hold.
func (c *serialConn) queued() (n int, err error) {
	err = control(c, func(fd int) error {
		if n, err = unix.IoctlGetInt(fd, unix.TIOCOUTQ); n > 0 || err != nil {
			return err
		}
		if status, err := unix.IoctlGetInt(fd, unix.TIOCSERGETLSR); err == nil && status&unix.TIOCSER_TEMT == 0 {
			n = 1
		}
		return nil
	})
	return n, err
}

func (c *serialConn) Drain(ctx context.Context) error {
	return waitUntil(ctx, func() (bool, error) {
		n, err := c.queued()
		return n == 0, err
	})
}

func (c *serialConn) Discard() error {
	return control(c, func(fd int) error { return unix.IoctlSetInt(fd, unix.TCFLSH, unix.TCOFLUSH) })
}

func (c *serialConn) Release() error {
	return control(c, func(fd int) error {
		// TCOON lifts only a stop that TCOOFF made.
		if err := unix.IoctlSetInt(fd, unix.TCXONC, unix.TCOOFF); err != nil {
			return err
		}
		return unix.IoctlSetInt(fd, unix.TCXONC, unix.TCOON)
	})
}

func (c *serialConn) Close() error {
	drainBeforeClose(c)
	return c.File.Close()
}

// deadline is a time limit for a loop that polls, which another goroutine may move.
type deadline struct{ at atomic.Pointer[time.Time] }

func (d *deadline) set(t time.Time) { d.at.Store(&t) }

func (d *deadline) passed() bool {
	t := d.at.Load()
	return t != nil && !t.IsZero() && !time.Now().Before(*t)
}
