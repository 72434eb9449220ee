package pcosflow

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/port"
	"pinfeed/pcos"
)

const (
	// answerTime is how long an inquiry may take once it has crossed the wire.
	answerTime = time.Second
	// writeSlice is how long a write is left alone before it counts as held.
	writeSlice = 400 * time.Millisecond
	// drowned is the noise after which an answer may be a mere coincidence.
	drowned = 256
)

var (
	errSilent   = errors.New("the printer does not answer")
	errLinkLost = errors.New("the connection to the printer was lost")
)

// wire sends bytes and inquiries to a printer, and hears its replies.
type wire struct {
	conn   port.Conn
	traits port.Traits

	replies chan []pcos.Reply // closed once readErr is set
	readErr error
	stop    chan struct{}
	stopped chan struct{}

	// onMarker hears progress markers. onHeld is called while flow control
	// holds a write back, and may end it with an error.
	onMarker func(n byte)
	onHeld   func() error

	unsent  []byte // the rest of a write that was cut short
	backlog int    // bytes written since the last answer

	asked         [256]int // by inquiry, and not yet answered
	noise, strays int      // since the last inquiry
	garble        int      // the noise that probes have met
	cycled        bool     // an answer, however late, has told of a power cycle
}

func newWire(conn deliver.Conn) *wire {
	full, ok := conn.(port.Conn)
	if !ok {
		full = plainConn{conn}
	}
	w := &wire{
		conn: full, traits: full.Traits(),
		replies: make(chan []pcos.Reply, 4), stop: make(chan struct{}), stopped: make(chan struct{}),
		onMarker: func(byte) {}, onHeld: func() error { return errSilent },
	}
	go w.listen()
	return w
}

func (w *wire) listen() {
	defer close(w.stopped)
	defer close(w.replies)
	var parser pcos.ReplyParser
	for buffer := make([]byte, 512); w.readErr == nil; {
		var n int
		n, w.readErr = w.conn.Read(buffer)
		if replies := parser.Parse(buffer[:n]); len(replies) > 0 {
			select {
			case w.replies <- replies:
			case <-w.stop:
				return
			}
		}
	}
}

// detach stops listening and leaves the connection open.
func (w *wire) detach() {
	close(w.stop)
	_ = w.conn.SetReadDeadline(time.Now()) // fails only on a connection whose reads have ended
	<-w.stopped
	_ = w.conn.SetReadDeadline(time.Time{})
	_ = w.conn.SetWriteDeadline(time.Time{})
}

// cabled reports whether the port drops bytes without a word when its cable is out.
func (w *wire) cabled() bool { return w.traits.Kind == port.Serial || w.traits.Kind == port.Parallel }

func lost(err error) error { return fmt.Errorf("%w (%w)", errLinkLost, err) }

// write sends whole commands. If it fails half way, the next write finishes them first.
func (w *wire) write(ctx context.Context, data []byte) error {
	fresh := len(data)
	if len(w.unsent) > 0 {
		data = append(w.unsent, data...)
	}
	defer func() {
		if w.unsent = data; len(data) >= fresh {
			w.unsent = data[:len(data)-fresh]
		}
	}()
	for len(data) > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		limit := time.Now().Add(writeSlice)
		if end, ok := ctx.Deadline(); ok && end.Before(limit) {
			limit = end
		}
		_ = w.conn.SetWriteDeadline(limit) // a dead connection fails the write as well
		n, err := w.conn.Write(data)
		data, w.backlog = data[n:], w.backlog+n
		switch {
		case err == nil:
		case !errors.Is(err, os.ErrDeadlineExceeded):
			return lost(err)
		case n == 0:
			if err := w.held(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *wire) held(ctx context.Context) error {
	if _, err := w.await(ctx, time.Millisecond, nil); !errors.Is(err, errSilent) {
		return err
	}
	return w.onHeld()
}

// drain waits until what was written has left this computer.
func (w *wire) drain(ctx context.Context) error {
	for {
		slice, cancel := context.WithTimeout(ctx, writeSlice+w.traits.TransferTime(w.backlog))
		err := w.conn.Drain(slice)
		cancel()
		switch {
		case err == nil:
			w.backlog = 0
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case !errors.Is(err, context.DeadlineExceeded):
			return lost(err)
		}
		if err := w.held(ctx); err != nil {
			return err
		}
	}
}

// ask makes one inquiry, and returns errSilent if its answer does not come in time.
func (w *wire) ask(ctx context.Context, q pcos.Inquiry, patience time.Duration) (pcos.Reply, error) {
	const longestID = 258
	if err := w.write(ctx, q.Append(nil)); err != nil {
		return pcos.Reply{}, err
	}
	w.asked[q]++
	w.noise, w.strays = 0, 0
	bytes := min(w.backlog, 2*longestLine)
	if q == pcos.AskID {
		bytes += longestID
	}
	answer, err := w.await(ctx, patience+w.traits.TransferTime(bytes), func(r pcos.Reply) bool {
		return r.Inquiry == q && w.noise < drowned
	})
	if err == nil {
		w.backlog = 0
	}
	return answer, err
}

// await hears replies until it meets the wanted one, or returns errSilent after limit.
func (w *wire) await(ctx context.Context, limit time.Duration, wanted func(pcos.Reply) bool) (pcos.Reply, error) {
	timer := time.NewTimer(limit)
	defer timer.Stop()
	for {
		select {
		case replies, open := <-w.replies:
			if found, ok, err := w.hear(replies, open, wanted); ok || err != nil {
				return found, err
			}
		case <-timer.C:
			return pcos.Reply{}, errSilent
		case <-ctx.Done():
			return pcos.Reply{}, ctx.Err()
		}
	}
}

// hear takes in what was received from w.replies.
func (w *wire) hear(replies []pcos.Reply, open bool, wanted func(pcos.Reply) bool) (found pcos.Reply, ok bool, err error) {
	if !open {
		return found, false, lost(w.readErr)
	}
	for _, r := range replies {
		switch {
		case r.Lead == pcos.NUL:
			w.noise++
		case r.Lead == pcos.SOH:
			if w.noise < drowned {
				w.onMarker(r.Marker)
			}
		case w.asked[r.Inquiry] == 0:
			w.strays++
		default:
			w.asked[r.Inquiry]--
			w.cycled = w.cycled || r.Inquiry == pcos.AskPowerCycled && r.Lead == pcos.ACK
		}
		if !ok && wanted != nil && wanted(r) {
			found, ok = r, true
		}
	}
	return found, ok, nil
}

// pause hears replies for a while.
func (w *wire) pause(ctx context.Context, d time.Duration) error {
	if _, err := w.await(ctx, d, nil); !errors.Is(err, errSilent) {
		return err
	}
	return nil
}

// plainConn is a connection with none of a port's extras.
type plainConn struct{ deliver.Conn }

func (plainConn) Traits() port.Traits         { return port.Traits{} }
func (plainConn) Signals() port.Signals       { return port.Signals{} }
func (plainConn) Drain(context.Context) error { return nil }
func (plainConn) Discard() error              { return nil }
func (plainConn) Release() error              { return nil }
func (plainConn) CloseWrite() error           { return errors.ErrUnsupported }
