package port

import (
	"context"
	"errors"
	"net"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

var dialer = net.Dialer{
	Timeout: 10 * time.Second,
	// A printer that loses power sends no FIN. Probes find that out within a minute.
	KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: 15 * time.Second, Interval: 10 * time.Second, Count: 4},
}

const (
	// silenceLimit is how long the other end may leave what we send unacknowledged.
	silenceLimit = 40 * time.Second

	// tcpRTOMax is TCP_RTO_MAX_MS, which Linux has from 6.15. Without it, probes of a
	// printer that has long been stopped with its buffer full are two minutes apart.
	tcpRTOMax = 44
)

var errSilent = errors.New("the printer has stopped answering on the network")

type tcpConn struct {
	*net.TCPConn
	dead atomic.Bool
}

func dial(ctx context.Context, host string) (Conn, error) {
	conn, err := dialer.DialContext(ctx, "tcp", host)
	if err == nil {
		return newTCPConn(conn.(*net.TCPConn), silenceLimit), nil
	}
	var lookup *net.DNSError
	var malformed *net.AddrError
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.As(err, &malformed):
		return nil, failure(ErrNotPort, err, "%q is not a host and port (%s): check the device URI", host, malformed.Err)
	case errors.As(err, &lookup):
		return nil, failure(ErrAbsent, err, "cannot find the printer %s on the network: check its name", lookup.Name)
	case errors.Is(err, unix.ECONNREFUSED):
		return nil, failure(ErrBusy, err, "%s refuses the connection: the printer is in use, still starting, or on another port", host)
	}
	return nil, failure(ErrAbsent, err, "cannot reach the printer at %s: switch it on and check the network", host)
}

func newTCPConn(conn *net.TCPConn, limit time.Duration) *tcpConn {
	c := &tcpConn{TCPConn: conn}
	_ = control(c, func(fd int) error {
		return unix.SetsockoptInt(fd, unix.IPPROTO_TCP, tcpRTOMax, int((silenceLimit / 4).Milliseconds()))
	})
	go c.watch(limit)
	return c
}

// watch ends a connection whose other end has gone, and runs until it is closed. Keep-alive
// rests while data is waiting, and TCP_USER_TIMEOUT would also end the wait for a stopped printer.
func (c *tcpConn) watch(limit time.Duration) {
	for range time.Tick(limit / 8) {
		var info *unix.TCPInfo
		if control(c, func(fd int) (err error) {
			info, err = unix.GetsockoptTCPInfo(fd, unix.IPPROTO_TCP, unix.TCP_INFO)
			return err
		}) != nil {
			return
		}
		if isDead(info, limit) {
			c.dead.Store(true)
			_ = c.Discard() // so that old data cannot reach the printer once the link is back
			c.Close()
		}
	}
}

// isDead tells a silent peer from a stopped one, which takes no data and yet acknowledges each try.
func isDead(info *unix.TCPInfo, limit time.Duration) bool {
	heard := time.Duration(info.Last_ack_recv) * time.Millisecond
	sent := time.Duration(info.Last_data_sent) * time.Millisecond
	dataUnanswered := info.Retransmits > 1 && sent < heard && sent > limit/40
	return heard >= limit && (dataUnanswered || info.Probes > 1)
}

func (c *tcpConn) explain(err error) error {
	if err != nil && c.dead.Load() {
		return errSilent
	}
	return err
}

func (c *tcpConn) Read(p []byte) (int, error) {
	n, err := c.TCPConn.Read(p)
	return n, c.explain(err)
}

func (c *tcpConn) Write(p []byte) (int, error) {
	n, err := c.TCPConn.Write(p)
	return n, c.explain(err)
}

func (*tcpConn) Traits() Traits   { return Traits{Kind: TCP} }
func (*tcpConn) Signals() Signals { return Signals{} }
func (*tcpConn) Release() error   { return nil }
func (c *tcpConn) Discard() error { return c.SetLinger(0) }

func (c *tcpConn) Drain(ctx context.Context) error {
	return waitUntil(ctx, func() (drained bool, err error) {
		err = control(c, func(fd int) error {
			queued, err := unix.IoctlGetInt(fd, unix.SIOCOUTQ)
			if drained = queued == 0; drained || err != nil {
				return err
			}
			// The count stays up for ever on a connection that was reset.
			_, err = unix.Getpeername(fd)
			return err
		})
		return drained, c.explain(err)
	})
}

// control runs f on the descriptor, which stays open meanwhile.
func control(c syscall.Conn, f func(fd int) error) error {
	raw, err := c.SyscallConn()
	if err != nil {
		return err
	}
	var failed error
	if err := raw.Control(func(fd uintptr) { failed = f(int(fd)) }); err != nil {
		return err
	}
	return failed
}
