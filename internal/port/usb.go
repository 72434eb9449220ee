package port

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"
)

// usbBlock is the most that the usblp driver puts into one transfer.
const usbBlock = 8192

// usbConn is a port of the kernel's usblp driver. Without blocking, that driver counts
// a transfer as sent before it is, and never tells of its failure. So the port blocks,
// and one transfer at a time waits for its result in the background.
type usbConn struct {
	polledPort
	closed atomic.Bool

	mu   sync.Mutex
	last *usbTransfer
}

// A usbTransfer has its result once done is closed. No transfer follows a failed one,
// since nobody knows how much of it the printer took.
type usbTransfer struct {
	done chan struct{}
	err  error
}

func openUSB(d driver, path string, traits Traits) (Conn, error) {
	if err := d.block(); err != nil {
		d.close()
		return nil, deviceError(path, err)
	}
	none := &usbTransfer{done: make(chan struct{})}
	close(none.done)
	return &usbConn{polledPort: polledPort{driver: d, traits: traits}, last: none}, nil
}

func (c *usbConn) lastTransfer() *usbTransfer {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.last
}

// result waits for the transfer, for no longer than patience.
func (t *usbTransfer) result(patience time.Duration) (ended bool, err error) {
	select {
	case <-t.done:
	case <-time.After(patience):
	}
	select {
	case <-t.done:
		return true, t.err
	default:
		return false, nil
	}
}

func (c *usbConn) Read(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	return transfer(&c.readBy, func() (int, error) {
		switch ready, err := c.driver.readable(); {
		case err != nil:
			return 0, err
		case !ready: // A reply is not waited for if its question was lost.
			_, err := c.lastTransfer().result(0)
			return 0, err
		case c.traits.OneWay: // Such a port is ready only when the printer has gone.
			return 0, unix.ENODEV
		}
		n, err := c.driver.read(p)
		if errors.Is(err, unix.EINTR) {
			err = nil
		}
		return n, err
	})
}

func (c *usbConn) Write(p []byte) (sent int, err error) {
	for sent < len(p) {
		if c.writeBy.passed() {
			return sent, os.ErrDeadlineExceeded
		}
		ended, err := c.lastTransfer().result(pollLimit)
		if ended && err == nil {
			block := p[sent:min(sent+usbBlock, len(p))]
			if err = c.start(bytes.Clone(block)); err == nil {
				sent += len(block)
			}
		}
		if err != nil {
			return sent, err
		}
	}
	return sent, nil
}

func (c *usbConn) start(block []byte) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed.Load() {
		return os.ErrClosed
	}
	t := &usbTransfer{done: make(chan struct{})}
	c.last = t
	go func() {
		defer close(t.done)
		for len(block) > 0 && t.err == nil {
			// Even EINTR is final: the driver goes on with the transfer, so a second try would print it twice.
			n, err := c.driver.writeUndisturbed(block)
			if block = block[n:]; err != nil {
				t.err = fmt.Errorf("a USB transfer failed: %w", err)
			} else if len(block) > 0 && c.closed.Load() {
				t.err = os.ErrClosed
			}
		}
	}()
	return nil
}

func (c *usbConn) Drain(ctx context.Context) error {
	t := c.lastTransfer()
	select {
	case <-t.done:
		return t.err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (c *usbConn) Close() error {
	drainBeforeClose(c)
	c.closed.Store(true)
	for ended := false; !ended; {
		c.driver.interrupt()
		ended, _ = c.lastTransfer().result(pollEvery)
	}
	return c.driver.close()
}
