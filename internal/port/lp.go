package port

import (
	"context"
	"errors"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// LPGETSTATUS and its bits, from linux/lp.h. The USB printer driver offers it too.
const (
	lpGetStatus = 0x060b
	lpNoFault   = 0x08
	lpSelected  = 0x10
	lpPaperOut  = 0x20
)

// lpConn is a port of the kernel's USB printer or parallel printer driver. The
// parallel driver raises no events and the USB one reads empty packets that
// look like an end of file, so both are polled here.
type lpConn struct {
	file            *os.File
	traits          Traits
	readBy, writeBy deadline
}

func (c *lpConn) Traits() Traits    { return c.traits }
func (c *lpConn) Release() error    { return nil }
func (c *lpConn) CloseWrite() error { return errors.ErrUnsupported }

// Discard has nothing to do: closing the port cancels the one transfer that may be pending.
func (c *lpConn) Discard() error { return nil }

func (c *lpConn) SetReadDeadline(t time.Time) error  { c.readBy.set(t); return nil }
func (c *lpConn) SetWriteDeadline(t time.Time) error { c.writeBy.set(t); return nil }

func (c *lpConn) Read(p []byte) (int, error) {
	return c.transfer(&c.readBy, p, func(fd int, p []byte) (int, error) {
		if c.traits.OneWay {
			return 0, nil
		}
		return unix.Read(fd, p)
	})
}

func (c *lpConn) Write(p []byte) (sent int, err error) {
	for sent < len(p) && err == nil {
		var n int
		n, err = c.transfer(&c.writeBy, p[sent:], unix.Write)
		sent += n
	}
	return sent, err
}

// transfer repeats a system call until it moves at least one byte.
func (c *lpConn) transfer(limit *deadline, p []byte, call func(int, []byte) (int, error)) (n int, err error) {
	err = waitUntil(context.Background(), func() (bool, error) {
		if limit.passed() {
			return false, os.ErrDeadlineExceeded
		}
		err := control(c.file, func(fd int) (err error) {
			n, err = call(fd, p)
			return err
		})
		if c.passes(err) {
			return false, nil
		}
		return n > 0 || len(p) == 0, err
	})
	return max(n, 0), err
}

// passes reports whether an error only says that the printer is not ready.
func (c *lpConn) passes(err error) bool {
	if errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EINTR) || errors.Is(err, unix.ENOSPC) {
		return true
	}
	// A parallel printer that is off line; on USB these mean that it is gone.
	return c.traits.Kind == Parallel && (errors.Is(err, unix.EIO) || errors.Is(err, unix.ENXIO))
}

// Drain matters on USB, where a write returns while its transfer is under way.
func (c *lpConn) Drain(ctx context.Context) error {
	return waitUntil(ctx, func() (drained bool, err error) {
		err = control(c.file, func(fd int) error {
			fds := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLOUT}}
			if _, err := unix.Poll(fds, 0); err != nil && !errors.Is(err, unix.EINTR) {
				return err
			}
			if fds[0].Revents&(unix.POLLERR|unix.POLLHUP) != 0 {
				return unix.ENODEV
			}
			drained = fds[0].Revents&unix.POLLOUT != 0
			return nil
		})
		return drained, err
	})
}

func (c *lpConn) Signals() Signals {
	var status int
	err := control(c.file, func(fd int) (err error) {
		status, err = unix.IoctlGetInt(fd, lpGetStatus)
		return err
	})
	if err != nil {
		return Signals{}
	}
	return lpSignals(status)
}

func lpSignals(status int) Signals {
	return Signals{PaperOut: status&lpPaperOut != 0, Fault: status&lpNoFault == 0, NotReady: status&lpSelected == 0}
}

func (c *lpConn) Close() error {
	drainBeforeClose(c)
	return c.file.Close()
}
