package port

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func listen(t *testing.T) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { listener.Close() })
	return listener
}

func connect(t *testing.T) (conn Conn, printer *net.TCPConn) {
	t.Helper()
	listener := listen(t)
	conn = open(t, Address{Host: listener.Addr().String()})
	accepted, err := listener.Accept()
	must(t, err)
	t.Cleanup(func() { accepted.Close() })
	return conn, accepted.(*net.TCPConn)
}

func TestTCPCarriesBothWaysAndKeepsAlive(t *testing.T) {
	conn, printer := connect(t)
	send(t, conn, "job")
	must(t, conn.Drain(t.Context()), conn.CloseWrite())
	if got, err := io.ReadAll(printer); string(got) != "job" || err != nil {
		t.Errorf("read %q, %v", got, err)
	}
	send(t, printer, "reply")
	expect(t, conn, "reply")
	must(t, control(conn.(*tcpConn), func(fd int) error {
		on, err := unix.GetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_KEEPALIVE)
		if on == 0 {
			t.Error("keep-alive is off")
		}
		return err
	}))
}

func TestDrainWaitsForAStalledPeerAndNotForADeadOne(t *testing.T) {
	conn, printer := connect(t)
	for err := error(nil); !errors.Is(err, os.ErrDeadlineExceeded); {
		_ = conn.SetWriteDeadline(time.Now().Add(10 * moment))
		_, err = conn.Write(make([]byte, 1<<20))
	}
	brief, cancel := context.WithTimeout(t.Context(), moment)
	defer cancel()
	if err := conn.Drain(brief); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("drain of a stalled connection: %v", err)
	}
	must(t, printer.SetLinger(0), printer.Close())
	long, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	if err := conn.Drain(long); err == nil || errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("drain of a connection that was reset: %v", err)
	}
}

// watched returns a connection that takes the given silence for the end of the link.
func watched(t *testing.T, limit time.Duration) (conn Conn, printer *net.TCPConn) {
	t.Helper()
	plain, printer := connect(t)
	return newTCPConn(plain.(*tcpConn).TCPConn, limit), printer
}

// pullCable has the kernel drop every packet for the printer's end.
func pullCable(t *testing.T, printer *net.TCPConn) {
	t.Helper()
	dropAll := unix.SockFprog{Len: 1, Filter: &unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K}}
	must(t, control(printer, func(fd int) error {
		return unix.SetsockoptSockFprog(fd, unix.SOL_SOCKET, unix.SO_ATTACH_FILTER, &dropAll)
	}))
}

func TestADeadLinkIsNoticedWhileDataIsUnacknowledged(t *testing.T) {
	t.Parallel()
	conn, printer := watched(t, time.Second)
	pullCable(t, printer)
	send(t, conn, "job")
	must(t, conn.SetReadDeadline(time.Now().Add(patience)))
	if _, err := conn.Read(make([]byte, 1)); !errors.Is(err, errSilent) {
		t.Errorf("read: %v", err)
	}
}

func TestAStoppedPrinterIsWaitedForUntilItsLinkDies(t *testing.T) {
	t.Parallel()
	const limit = 300 * time.Millisecond
	conn, printer := watched(t, limit)
	job := make([]byte, 32<<20)
	must(t, conn.SetWriteDeadline(time.Now().Add(6*limit)))
	if _, err := conn.Write(job); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatalf("write to a stopped printer: %v", err)
	}
	pullCable(t, printer)
	must(t, conn.SetWriteDeadline(time.Now().Add(2*patience)))
	if _, err := conn.Write(job); !errors.Is(err, errSilent) {
		t.Errorf("write after the cable was pulled: %v", err)
	}
}

func TestDialErrorsTellWaitingFromGivingUp(t *testing.T) {
	listener := listen(t)
	listener.Close()
	if _, err := Open(t.Context(), Address{Host: listener.Addr().String()}); !Temporary(err) {
		t.Errorf("refused: %v", err)
	}
	if _, err := Open(t.Context(), Address{Host: "127.0.0.1"}); !errors.Is(err, ErrNotPort) {
		t.Errorf("no port number: %v", err)
	}
}
