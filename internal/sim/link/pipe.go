// Package link is an in-memory connection with the bad habits of a real one:
// little room, latency, reads that split anywhere, and sudden cuts. It runs on
// the fake clock of testing/synctest as well as on the real one.
package link

import (
	"io"
	"math/rand/v2"
	"net"
	"os"
	"slices"
	"sync"
	"syscall"
	"time"
)

const defaultBuffer = 64 << 10

// Config describes a link. The zero value is a quick one that never splits.
type Config struct {
	Buffer  int           // bytes under way in each direction before Write blocks; 0 means 64 KiB
	Latency time.Duration // one way
	Jitter  time.Duration // the most that is added to Latency at random
	Split   bool          // reads return a random part of what has arrived
	Seed    uint64
}

// Conn is one end of a link. It is a net.Conn.
type Conn struct {
	wire    *wire
	peer    *Conn
	inbound []segment
	queued  int // bytes in inbound
	random  *rand.Rand

	closed                      bool
	readDeadline, writeDeadline time.Time
}

type segment struct {
	data    []byte
	arrival time.Time
}

// wire is what the two ends share. Its lock guards both.
type wire struct {
	Config
	mu      sync.Mutex
	changed sync.Cond
	cut     bool
}

// Pipe returns the two ends of a new link.
func Pipe(config Config) (host, printer *Conn) {
	if config.Buffer <= 0 {
		config.Buffer = defaultBuffer
	}
	w := &wire{Config: config}
	w.changed.L = &w.mu
	host = &Conn{wire: w, random: rand.New(rand.NewPCG(config.Seed, 1))}
	printer = &Conn{wire: w, random: rand.New(rand.NewPCG(config.Seed, 2)), peer: host}
	host.peer = printer
	return host, printer
}

// Read returns bytes that have arrived, and io.EOF once the peer has closed
// and all that it wrote has been read.
func (c *Conn) Read(p []byte) (int, error) {
	w := c.wire
	w.mu.Lock()
	defer w.mu.Unlock()
	for {
		if err := c.failure(c.readDeadline); err != nil || len(p) == 0 {
			return 0, err
		}
		switch {
		case len(c.inbound) == 0 && c.peer.closed:
			return 0, io.EOF
		case len(c.inbound) == 0:
			w.wait(c.readDeadline)
		case c.inbound[0].arrival.After(time.Now()):
			w.wait(earlier(c.readDeadline, c.inbound[0].arrival))
		default:
			return c.take(p), nil
		}
	}
}

func (c *Conn) take(p []byte) int {
	first := &c.inbound[0]
	n := min(len(p), len(first.data))
	if c.wire.Split {
		n = 1 + c.random.IntN(n)
	}
	copy(p, first.data[:n])
	if first.data = first.data[n:]; len(first.data) == 0 {
		c.inbound = c.inbound[1:]
	}
	c.queued -= n
	c.wire.changed.Broadcast()
	return n
}

// Write blocks while the link is full.
func (c *Conn) Write(p []byte) (int, error) {
	w := c.wire
	w.mu.Lock()
	defer w.mu.Unlock()
	for written := 0; ; {
		if err := c.failure(c.writeDeadline); err != nil {
			return written, err
		}
		if c.peer.closed {
			return written, syscall.EPIPE
		}
		if n := min(len(p)-written, w.Buffer-c.peer.queued); n > 0 {
			c.send(p[written : written+n])
			written += n
		}
		if written == len(p) {
			return written, nil
		}
		w.wait(c.writeDeadline)
	}
}

func (c *Conn) send(data []byte) {
	delay := c.wire.Latency
	if c.wire.Jitter > 0 {
		delay += time.Duration(c.random.Int64N(int64(c.wire.Jitter)))
	}
	c.peer.inbound = append(c.peer.inbound, segment{slices.Clone(data), time.Now().Add(delay)})
	c.peer.queued += len(data)
	c.wire.changed.Broadcast()
}

func (c *Conn) failure(deadline time.Time) error {
	switch {
	case c.closed:
		return net.ErrClosed
	case c.wire.cut:
		return syscall.ECONNRESET
	case !deadline.IsZero() && !deadline.After(time.Now()):
		return os.ErrDeadlineExceeded
	}
	return nil
}

// wait sleeps until something changes, or until limit if that is set.
func (w *wire) wait(limit time.Time) {
	if !limit.IsZero() {
		defer time.AfterFunc(time.Until(limit), func() { w.change(func() {}) }).Stop()
	}
	w.changed.Wait()
}

func (w *wire) change(edit func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	edit()
	w.changed.Broadcast()
}

func earlier(deadline, arrival time.Time) time.Time {
	if deadline.IsZero() || arrival.Before(deadline) {
		return arrival
	}
	return deadline
}

// Close ends this end. The peer still gets what was written.
func (c *Conn) Close() error {
	c.wire.change(func() { c.closed = true })
	return nil
}

// Cut breaks the link: bytes under way are lost and both ends get ECONNRESET.
func (c *Conn) Cut() { c.wire.change(func() { c.wire.cut = true }) }

// SetDeadline sets both deadlines, also for calls that are blocked now.
func (c *Conn) SetDeadline(t time.Time) error {
	c.wire.change(func() { c.readDeadline, c.writeDeadline = t, t })
	return nil
}

// SetReadDeadline is as in net.Conn.
func (c *Conn) SetReadDeadline(t time.Time) error {
	c.wire.change(func() { c.readDeadline = t })
	return nil
}

// SetWriteDeadline is as in net.Conn.
func (c *Conn) SetWriteDeadline(t time.Time) error {
	c.wire.change(func() { c.writeDeadline = t })
	return nil
}

// LocalAddr is as in net.Conn.
func (c *Conn) LocalAddr() net.Addr { return address{} }

// RemoteAddr is as in net.Conn.
func (c *Conn) RemoteAddr() net.Addr { return address{} }

type address struct{}

func (address) Network() string { return "link" }
func (address) String() string  { return "link" }

// Cut ends any connection as abruptly as its kind allows.
func Cut(conn io.Closer) {
	switch conn := conn.(type) {
	case *Conn:
		conn.Cut()
	case *net.TCPConn:
		_ = conn.SetLinger(0) // without it the close is merely polite
	}
	conn.Close()
}
