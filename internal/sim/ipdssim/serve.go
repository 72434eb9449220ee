package ipdssim

import (
	"errors"
	"io"
	"net"
	"sync"
	"time"

	"pinfeed/internal/sim/link"
	"pinfeed/ipds"
)

// host is one connection. A reader and a writer move its bytes, so that the
// interpreter never blocks on the wire while it holds the printer's lock.
type host struct {
	conn   io.ReadWriteCloser
	inbox  []ipds.Record
	queued int // bytes in inbox
	outbox []byte
	ended  bool // nothing more will arrive
	gone   bool // nothing more counts

	dialog
}

// ServeListener serves every connection of listener until the printer or the
// listener is closed.
func (p *Printer) ServeListener(listener net.Listener) error {
	p.lock()
	p.listeners = append(p.listeners, listener)
	if p.closed {
		listener.Close()
	}
	p.unlock()
	for {
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return nil
		}
		if err != nil {
			return err
		}
		go p.Serve(conn)
	}
}

// Serve talks to one host until either side ends the connection, and closes it.
// While another host is connected this one waits in silence.
func (p *Printer) Serve(conn io.ReadWriteCloser) {
	h := &host{conn: conn}
	if !p.admit(h) {
		link.Cut(conn)
		return
	}
	var movers sync.WaitGroup
	movers.Go(func() { p.read(h) })
	movers.Go(func() { p.write(h) })
	p.converse(h)
	conn.Close()
	movers.Wait()
}

func (p *Printer) admit(h *host) bool {
	p.lock()
	defer p.unlock()
	if p.host != nil && p.config.RefuseWhenBusy {
		return false
	}
	p.wait(func() bool { return p.host == nil })
	if p.closed || time.Now().Before(p.unreachableUntil) {
		return false
	}
	p.host = h
	p.logf("host connected")
	return true
}

// converse acts on the host's records, and on faults that strike between them.
func (p *Printer) converse(h *host) {
	p.lock()
	defer p.unlock()
	for {
		p.wait(func() bool {
			ready := len(h.inbox) > 0 && !p.deaf()
			return h.gone || len(h.outbox) == 0 && (ready || p.owesNACK() || h.ended && (len(h.inbox) == 0 || p.deaf()))
		})
		switch {
		case !h.gone && p.owesNACK():
			p.sendNACK(ipds.Command{})
		case h.gone || len(h.inbox) == 0 || p.deaf():
			p.release(h)
			return
		default:
			record := h.inbox[0]
			h.inbox, h.queued = h.inbox[1:], h.queued-len(record.Payload)-1
			p.changed.Broadcast()
			p.takeRecord(record)
		}
	}
}

// deaf reports whether the printer has stopped taking bytes.
func (p *Printer) deaf() bool {
	return p.config.WhenStopped == StopsReading && p.stopped() && len(p.reports) == 0 && p.host.phase == flowing
}

func (p *Printer) release(h *host) {
	h.gone, p.host = true, nil
	p.logf("host disconnected")
	if h.phase != flowing {
		return
	}
	p.reports = nil
	p.resources = nil
	if p.config.DropOnClose {
		p.dropBuffered()
		p.abandonPage()
	}
}

// cutLink breaks the connection. Its host is released as soon as it notices.
func (p *Printer) cutLink() {
	if h := p.host; h != nil && !h.gone {
		h.gone = true
		link.Cut(h.conn)
	}
}

func (p *Printer) read(h *host) {
	for {
		record, err := ipds.ReadRecord(meter{p, h})
		p.lock()
		if format := (*ipds.FormatError)(nil); errors.As(err, &format) {
			p.violate("not a TCP record: %v", err)
		}
		if err != nil {
			h.ended = true
			h.gone = h.gone || !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF)
			p.unlock()
			return
		}
		h.inbox, h.queued = append(h.inbox, record), h.queued+len(record.Payload)+1
		p.wait(func() bool { return h.gone || h.queued < p.config.InputBuffer && !p.deaf() })
		gone := h.gone
		p.unlock()
		if gone {
			return
		}
	}
}

// meter counts the bytes read, and sets off the faults planned by that count.
type meter struct {
	printer *Printer
	host    *host
}

func (m meter) Read(buffer []byte) (int, error) {
	n, err := m.host.conn.Read(buffer)
	p := m.printer
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stats.Bytes += int64(n)
	for f, due := p.planned.AtByte(p.stats.Bytes); due; f, due = p.planned.AtByte(p.stats.Bytes) {
		p.strike(f)
		p.advance()
		p.changed.Broadcast()
	}
	return n, err
}

func (p *Printer) write(h *host) {
	p.lock()
	defer p.unlock()
	for {
		p.wait(func() bool { return h.gone || len(h.outbox) > 0 })
		if h.gone {
			return
		}
		batch := h.outbox
		p.mu.Unlock()
		_, err := h.conn.Write(batch)
		p.mu.Lock()
		h.outbox = h.outbox[len(batch):]
		h.gone = h.gone || err != nil
	}
}
