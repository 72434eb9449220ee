package pcossim

import (
	"errors"
	"io"
	"net"
	"time"

	"pinfeed/internal/sim/link"
	"pinfeed/pcos"
)

const (
	replyQueue = 256 // bytes that wait for a parallel host
	// maxReplies bounds what waits for any other host that does not read.
	maxReplies = 64 << 10
	// lineChunk is how much a line of limited speed delivers at a time.
	lineChunk = 16
)

// host is one connection.
type host struct {
	conn    io.ReadWriteCloser
	replies []byte
	heeds   bool // it stops when the printer's flow control says so
}

// Serve takes data from one connection until that ends, and closes it. A second
// connection waits for the first. The printer keeps all its state in between,
// even that of a command half received.
func (p *Printer) Serve(conn io.ReadWriteCloser) {
	defer conn.Close()
	h := &host{conn: conn, heeds: p.config.Port != Serial || p.config.Flow == ReadyBusy}
	if !p.admit(h) {
		link.Cut(conn)
		return
	}
	written := make(chan struct{})
	go func() {
		defer close(written)
		p.writeReplies(h)
	}()
	err := p.readFrom(h)
	p.change(func() {
		if p.host == h {
			p.hangUp()
		}
	})
	if !errors.Is(err, io.EOF) {
		conn.Close() // a host that only closed its own half still gets its replies
	}
	<-written
}

// ServeListener serves one connection after another until the listener or the printer is closed.
func (p *Printer) ServeListener(listener net.Listener) {
	defer p.closeWithPrinter(listener)()
	for {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		p.Serve(conn)
	}
}

// closeWithPrinter closes source when the printer is closed or the returned function is called.
func (p *Printer) closeWithPrinter(source io.Closer) (now func()) {
	done := false
	go func() {
		p.change(func() { p.waitFor(func() bool { return done }) })
		source.Close()
	}()
	return func() { p.change(func() { done = true }) }
}

func (p *Printer) admit(h *host) (admitted bool) {
	p.change(func() {
		p.waitFor(func() bool { return p.host == nil })
		if admitted = !p.closed && (p.outages == 0 || p.config.Port.cabled()); admitted {
			p.host, p.served = h, true
			p.logf("host connected")
			p.chatter(h, 0)
		}
	})
	return admitted
}

func (p *Printer) hangUp() {
	p.host = nil
	if len(p.receiver.command) > 0 {
		p.excuse = excuse{active: true, backlog: len(p.receiver.buffer)}
	}
	p.logf("host gone")
}

func (p *Printer) dropHost() {
	if h := p.host; h != nil {
		p.hangUp()
		h.replies = nil
		link.Cut(h.conn)
	}
}

func (p *Printer) readFrom(h *host) error {
	chunk := make([]byte, 1024)
	if p.config.LineSpeed > 0 {
		chunk = chunk[:lineChunk]
	}
	wire := wire{speed: p.config.LineSpeed}
	for {
		n, err := h.conn.Read(chunk)
		wire.carry(n)
		if n > 0 && !p.take(h, chunk[:n]) {
			return net.ErrClosed
		}
		if err != nil {
			return err
		}
	}
}

// wire delays bytes as a line of a given speed does.
type wire struct {
	speed int
	free  time.Time
}

func (w *wire) carry(bytes int) {
	const lateness = 2 * time.Millisecond // of a sleep, which is made up for
	if w.speed == 0 {
		return
	}
	if time.Since(w.free) > lateness {
		w.free = time.Now()
	}
	w.free = w.free.Add(time.Duration(bytes) * time.Second / time.Duration(w.speed))
	time.Sleep(time.Until(w.free))
}

// take receives data, and reports whether the connection still stands.
func (p *Printer) take(h *host, data []byte) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	defer p.changed.Broadcast()
	if tty, ok := h.conn.(*session); ok && !p.matchLine(h, tty) {
		return true
	}
	for _, b := range data {
		if p.holdsBack(h) {
			p.changed.Broadcast()
			p.waitFor(func() bool { return p.host != h || !p.holdsBack(h) })
		}
		if p.host != h {
			return false
		}
		p.receive(b)
	}
	return p.host == h
}

// holdsBack reports whether the host's next byte has to wait.
func (p *Printer) holdsBack(h *host) bool {
	switch {
	case p.config.Port.parallel() && (p.stalled() || p.receiver.resetting):
		return true
	case p.config.Port == Serial && p.config.Flow == XONXOFF:
		// A pseudo-terminal has already taken what a real port would still hold.
		return h.heeds && len(p.receiver.buffer) >= p.config.Buffer+slack
	default:
		return h.heeds && p.receiver.stopped
	}
}

// reply queues bytes for the host. Without one they are lost.
func (p *Printer) reply(kind pcos.Control, rest ...byte) {
	limit := maxReplies
	if p.config.Port == Parallel {
		limit = replyQueue
	}
	if h := p.host; h != nil && p.outages == 0 && p.config.Port != ParallelOneWay && len(h.replies) < limit {
		h.replies = append(append(h.replies, byte(kind)), rest...)
	}
}

func (p *Printer) writeReplies(h *host) {
	for {
		p.mu.Lock()
		p.waitFor(func() bool { return len(h.replies) > 0 || p.host != h })
		replies := h.replies
		h.replies = nil
		p.mu.Unlock()
		if len(replies) == 0 {
			return
		}
		if _, err := h.conn.Write(replies); err != nil {
			return
		}
	}
}

// chatter sends true status that nobody asked for, as dynamic status would.
func (p *Printer) chatter(h *host, turn int) {
	if p.config.Chatter <= 0 {
		return
	}
	p.after(p.config.Chatter, func() {
		if p.host != h {
			return
		}
		topics := []inquiry{askDrawer1, askPaperOut, askDrawer2, askClamp}
		if p.config.Profile.Thermal() {
			topics = []inquiry{askAll, askPaperOut, askAll, askCover}
		}
		if !p.receiver.resetting && !p.epson {
			p.answer(topics[turn%len(topics)])
		}
		p.chatter(h, turn+1)
	})
}
