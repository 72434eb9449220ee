package port

import (
	"context"
	"errors"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// polledPort is what USB and parallel ports share. The parallel driver raises no
// events, and the USB one reads empty packets that look like an end of file.
type polledPort struct {
	driver          driver
	traits          Traits
	readBy, writeBy deadline
}

func (p *polledPort) Traits() Traits    { return p.traits }
func (p *polledPort) Signals() Signals  { return signalsOf(p.driver) }
func (p *polledPort) Release() error    { return nil }
func (p *polledPort) CloseWrite() error { return errors.ErrUnsupported }

// Discard has nothing to do: closing the port cancels the one transfer that may be pending.
func (p *polledPort) Discard() error { return nil }

func (p *polledPort) SetReadDeadline(t time.Time) error  { p.readBy.set(t); return nil }
func (p *polledPort) SetWriteDeadline(t time.Time) error { p.writeBy.set(t); return nil }

// transfer repeats an attempt until it moves at least one byte.
func transfer(limit *deadline, attempt func() (int, error)) (n int, err error) {
	err = waitUntil(context.Background(), func() (bool, error) {
		if limit.passed() {
			return false, os.ErrDeadlineExceeded
		}
		var err error
		n, err = attempt()
		return n > 0, err
	})
	return n, err
}

// parallelConn is a port of the kernel's lp driver, opened without blocking.
type parallelConn struct {
	polledPort
	abortedBefore bool // the driver keeps LPABORT for the next program
}

// openParallel learns whether the printer can reply, which it does in IEEE 1284's nibble mode.
// Without that it would answer on the paper-out wire, and so stop the kernel's driver.
func openParallel(d driver, path string, traits Traits) (Conn, error) {
	flags, err := d.query(lpGetFlags)
	if err == nil {
		err = d.set(lpAbort, 1) // Otherwise a write to a stopped printer sleeps for 10 s, even without blocking.
	}
	if err != nil {
		d.close()
		return nil, deviceError(path, err)
	}
	c := &parallelConn{polledPort: polledPort{driver: d, traits: traits}, abortedBefore: flags&lpAbortFlag != 0}
	readyBefore := c.isReady()
	_, err = d.read(make([]byte, 512)) // What it reads are replies to an earlier job.
	if c.traits.OneWay = err != nil && !errors.Is(err, unix.EAGAIN) && !errors.Is(err, unix.EINTR); !c.traits.OneWay {
		return c, nil
	}
	// A printer that is off, or still starting, fails the test too.
	if !readyBefore || !c.isReady() {
		c.Close()
		return nil, failure(ErrAbsent, err, "the printer at %s is not ready: switch it on, and check its paper and its cable", path)
	}
	return c, nil
}

func (c *parallelConn) isReady() bool {
	status, err := c.driver.query(lpGetStatus)
	return err == nil && status&lpNotBusy != 0 && lpSignals(status) == Signals{}
}

func (c *parallelConn) Read(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	return transfer(&c.readBy, func() (int, error) {
		if c.traits.OneWay {
			_, err := c.driver.query(lpGetFlags) // fails once the port is closed
			return 0, err
		}
		return unlessStopped(c.driver.read(p))
	})
}

func (c *parallelConn) Write(p []byte) (sent int, err error) {
	for sent < len(p) && err == nil {
		var n int
		n, err = transfer(&c.writeBy, func() (int, error) { return unlessStopped(c.driver.write(p[sent:])) })
		sent += n
	}
	return sent, err
}

// unlessStopped drops the errors which only say that the printer is busy, off line or out of paper.
func unlessStopped(n int, err error) (int, error) {
	for _, stopped := range []error{unix.EAGAIN, unix.EINTR, unix.ENOSPC, unix.EIO, unix.ENXIO} {
		if errors.Is(err, stopped) {
			return 0, nil
		}
	}
	return n, err
}

// Drain has nothing to wait for, as the driver counts only what the printer has taken.
func (c *parallelConn) Drain(context.Context) error { return nil }

func (c *parallelConn) Close() error {
	if !c.abortedBefore {
		_ = c.driver.set(lpAbort, 0) // The port is closed either way.
	}
	return c.driver.close()
}
