package pcosflow

import (
	"context"
	"errors"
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
	// maxNoise is the noise after which an answer may be a mere coincidence.
	maxNoise = 256
)

var (
	errSilent = errors.New("the printer does not answer")
	errHeld   = errors.New("it takes no data: check that it is switched on, has paper and is closed")
)

// conn sends bytes and inquiries to a printer, and hears its replies.
type conn struct {
	port.Conn
	traits port.Traits

	replies       chan []pcos.Reply // closed once readErr is set
	readErr       error
	stop, stopped chan struct{}
	onMarker      func(n byte)

	unsent    []byte        // what flow control has held back
	unasked   int           // bytes written since the last answer
	roundTrip time.Duration // the quickest of any inquiry

	owed          [256]int // answers, by inquiry
	noise, strays int      // bytes that are no reply, and answers to nothing, since the last inquiry
	powerCycled   bool     // an answer, however late and whoever asked, has said so
}

func newConn(to deliver.Conn) *conn {
	full, ok := to.(port.Conn)
	if !ok {
		full = plainConn{to}
	}
	c := &conn{
		Conn: full, traits: full.Traits(), onMarker: func(byte) {}, roundTrip: answerTime,
		replies: make(chan []pcos.Reply, 16), stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	go c.listen()
	return c
}

func (c *conn) listen() {
	defer close(c.stopped)
	defer close(c.replies)
	var parser pcos.ReplyParser
	for buffer := make([]byte, 512); c.readErr == nil; {
		var n int
		n, c.readErr = c.Read(buffer)
		if replies := parser.Parse(buffer[:n]); len(replies) > 0 {
			select {
			case c.replies <- replies:
			case <-c.stop:
				return
			}
		}
	}
}

// detach stops listening and leaves the connection open.
func (c *conn) detach() {
	close(c.stop)
	_ = c.SetReadDeadline(time.Now()) // fails only on a connection whose reads have ended
	<-c.stopped
	_ = c.SetReadDeadline(time.Time{})
	_ = c.SetWriteDeadline(time.Time{})
}

// cabled reports whether the port drops bytes without a word when its cable is out.
func (c *conn) cabled() bool { return c.traits.Kind == port.Serial || c.traits.Kind == port.Parallel }

// write sends whole commands. What an error such as errHeld leaves unsent, the next write sends first.
func (c *conn) write(ctx context.Context, data []byte) error {
	for c.unsent = append(c.unsent, data...); len(c.unsent) > 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		limit := time.Now().Add(writeSlice)
		if end, ok := ctx.Deadline(); ok && end.Before(limit) {
			limit = end
		}
		_ = c.SetWriteDeadline(limit) // a dead connection fails the write as well
		n, err := c.Write(c.unsent)
		c.unsent, c.unasked = c.unsent[n:], c.unasked+n
		switch {
		case err != nil && !errors.Is(err, os.ErrDeadlineExceeded):
			return lost(err)
		case err != nil && n == 0:
			return c.held(ctx)
		}
	}
	return nil
}

// held hears what has come meanwhile, which may be the end of the connection.
func (c *conn) held(ctx context.Context) error {
	if err := c.pause(ctx, time.Millisecond); err != nil {
		return err
	}
	return errHeld
}

// takeBack drops the last write, if none of it has gone out.
func (c *conn) takeBack(size int) bool {
	if len(c.unsent) < size {
		return false
	}
	c.unsent = c.unsent[:len(c.unsent)-size]
	return true
}

// dropOutput forgets what has not left this computer.
func (c *conn) dropOutput() {
	if c.unsent = nil; c.cabled() {
		_ = c.Discard() // what stays is only more for the opening to clear
	}
}

// drain waits a while for what was written to leave this computer, and then returns errHeld.
func (c *conn) drain(ctx context.Context) error {
	if err := c.write(ctx, nil); err != nil {
		return err
	}
	slice, cancel := context.WithTimeout(ctx, writeSlice+c.traits.TransferTime(c.unasked))
	defer cancel()
	switch err := c.Drain(slice); {
	case err == nil:
		c.unasked = 0
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case !errors.Is(err, context.DeadlineExceeded):
		return lost(err)
	}
	return c.held(ctx)
}

// ask makes one inquiry, with any data behind it. It returns errSilent if the answer does not come in time.
func (c *conn) ask(ctx context.Context, q pcos.Inquiry, patience time.Duration, behind ...byte) (pcos.Reply, error) {
	const longestID = 258
	var err error
	if len(behind) == 0 {
		err = c.write(ctx, nil) // or inquiries would pile up behind a stop
	}
	began := time.Now()
	if err == nil {
		c.owed[q]++
		c.noise, c.strays = 0, 0
		err = c.write(ctx, append(q.Append(nil), behind...))
	}
	if errors.Is(err, errHeld) {
		return pcos.Reply{}, errors.Join(errSilent, err)
	} else if err != nil {
		return pcos.Reply{}, err
	}
	bytes := min(c.unasked, 2*longestLine)
	if q == pcos.AskID {
		bytes += longestID
	}
	answer, err := c.await(ctx, patience+c.traits.TransferTime(bytes), func(r pcos.Reply) bool {
		return r.Inquiry == q && c.noise < maxNoise
	})
	if err == nil {
		c.unasked, c.roundTrip = len(behind), min(c.roundTrip, time.Since(began))
	}
	return answer, err
}

// await hears replies until it meets the wanted one, or returns errSilent after limit.
func (c *conn) await(ctx context.Context, limit time.Duration, wanted func(pcos.Reply) bool) (found pcos.Reply, err error) {
	timer := time.NewTimer(limit)
	defer timer.Stop()
	for err = errSilent; err != nil; {
		select {
		case replies, open := <-c.replies:
			if !open {
				return found, lost(c.readErr)
			}
			for _, r := range replies {
				if c.hear(r); err != nil && wanted(r) {
					found, err = r, nil
				}
			}
		case <-timer.C:
			return found, errSilent
		case <-ctx.Done():
			return found, ctx.Err()
		}
	}
	return found, nil
}

func (c *conn) hear(r pcos.Reply) {
	switch {
	case r.Lead == pcos.NUL:
		c.noise++
	case r.Lead == pcos.SOH:
		if c.noise < maxNoise {
			c.onMarker(r.Marker)
		}
	case c.owed[r.Inquiry] == 0:
		c.strays++
	default:
		c.owed[r.Inquiry]--
	}
	c.powerCycled = c.powerCycled || r.Inquiry == pcos.AskPowerCycled && r.Lead == pcos.ACK && c.noise < maxNoise
}

// pauseUntil hears replies for a while, or until the wanted one.
func (c *conn) pauseUntil(ctx context.Context, limit time.Duration, wanted func(pcos.Reply) bool) error {
	if _, err := c.await(ctx, limit, wanted); !errors.Is(err, errSilent) {
		return err
	}
	return nil
}

func (c *conn) pause(ctx context.Context, d time.Duration) error {
	return c.pauseUntil(ctx, d, func(pcos.Reply) bool { return false })
}

// plainConn is a connection with none of a port's extras.
type plainConn struct{ deliver.Conn }

func (plainConn) Traits() port.Traits         { return port.Traits{} }
func (plainConn) Signals() port.Signals       { return port.Signals{} }
func (plainConn) Drain(context.Context) error { return nil }
func (plainConn) Discard() error              { return nil }
func (plainConn) Release() error              { return nil }
func (plainConn) CloseWrite() error           { return errors.ErrUnsupported }
