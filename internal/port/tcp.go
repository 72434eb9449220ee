package port

import (
	"context"
	"errors"
	"net"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

var dialer = net.Dialer{
	Timeout: 10 * time.Second,
	// A printer that loses power sends no FIN. Probes find that out within a minute.
	KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: 15 * time.Second, Interval: 10 * time.Second, Count: 4},
}

type tcpConn struct{ *net.TCPConn }

func dial(ctx context.Context, host string) (Conn, error) {
	conn, err := dialer.DialContext(ctx, "tcp", host)
	if err == nil {
		return tcpConn{conn.(*net.TCPConn)}, nil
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

func (tcpConn) Traits() Traits   { return Traits{Kind: TCP} }
func (tcpConn) Signals() Signals { return Signals{} }
func (tcpConn) Release() error   { return nil }
func (c tcpConn) Discard() error { return c.SetLinger(0) }

func (c tcpConn) Drain(ctx context.Context) error {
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
		return drained, err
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
