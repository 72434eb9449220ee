package port

import (
	"bytes"
	"errors"
	"io"
	"os"
	"sync/atomic"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

const (
	patience = 30 * time.Second
	moment   = 30 * time.Millisecond
)

// terminal returns the printer's end of a pseudo-terminal, and the path of the host's.
func terminal(t *testing.T) (printer *os.File, path string) {
	t.Helper()
	printer, host, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { printer.Close(); host.Close() })
	return printer, host.Name()
}

func open(t *testing.T, a Address) Conn {
	t.Helper()
	conn, err := Open(t.Context(), a)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	return conn
}

func send(t *testing.T, w io.Writer, data string) {
	t.Helper()
	if _, err := io.WriteString(w, data); err != nil {
		t.Fatal(err)
	}
}

func expect(t *testing.T, r io.Reader, want string) {
	t.Helper()
	got := make([]byte, len(want))
	if _, err := io.ReadFull(r, got); err != nil || string(got) != want {
		t.Fatalf("read %.40q, %v; want %.40q", got, err, want)
	}
}

func wantHeld(t *testing.T, conn Conn) {
	t.Helper()
	_ = conn.SetWriteDeadline(time.Now().Add(moment))
	if n, err := conn.Write([]byte("held")); n != 0 || !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatalf("wrote %d bytes to a stopped line: %v", n, err)
	}
	_ = conn.SetWriteDeadline(time.Now().Add(patience))
}

func TestEveryByteCrossesASerialLineUnchanged(t *testing.T) {
	var every []byte
	for b := range 256 {
		every = append(every, byte(b))
	}
	for baud := range speeds {
		printer, path := terminal(t)
		conn := open(t, Address{Path: path, Line: Line{Baud: baud, Flow: FlowNone}})
		if traits := conn.Traits(); traits.Kind != Serial || traits.Baud != baud || traits.OneWay || traits.SevenBit {
			t.Errorf("at %d baud: %+v", baud, traits)
		}
		send(t, printer, string(every))
		expect(t, conn, string(every))
		send(t, conn, "not an echo"+string(every))
		expect(t, printer, "not an echo"+string(every))
	}
}

func TestOnlyXONOrReleaseRestartsOutput(t *testing.T) {
	printer, path := terminal(t)
	conn := open(t, Address{Path: path, Line: Line{Flow: FlowSoft}})
	for _, restart := range []func(){func() { send(t, printer, "\x11") }, func() { _ = conn.Release() }} {
		send(t, printer, "\x13\x15\x04")
		expect(t, conn, "\x15\x04")
		wantHeld(t, conn)
		restart()
		send(t, conn, "free")
		expect(t, printer, "free")
	}
}

func TestOutputWaitsForDSR(t *testing.T) {
	printer, path := terminal(t)
	conn := open(t, Address{Path: path, Line: Line{Flow: FlowDSR}})
	send(t, conn, "no modem lines")
	expect(t, printer, "no modem lines")

	var lines atomic.Int32
	conn.(*serialConn).modem = func(int) (int, error) { return int(lines.Load()), nil }
	lines.Store(unix.TIOCM_CTS)
	if wantHeld(t, conn); !conn.Signals().NotReady {
		t.Error("DSR is down and the printer shows as ready")
	}
	time.AfterFunc(moment, func() { lines.Store(unix.TIOCM_DSR) })
	long := string(bytes.Repeat([]byte("x"), 5*dsrChunk+1))
	send(t, conn, long)
	expect(t, printer, long)
}

func TestTheTailOutlivesClose(t *testing.T) {
	printer, path := terminal(t)
	conn := open(t, Address{Path: path})
	send(t, conn, "last bytes")
	if err := errors.Join(conn.Drain(t.Context()), conn.Close()); err != nil {
		t.Fatal(err)
	}
	expect(t, printer, "last bytes")
}

func TestCloseEndsABlockedReadAndWrite(t *testing.T) {
	_, path := terminal(t)
	conn := open(t, Address{Path: path})
	ended := make(chan error)
	go func() { _, err := conn.Read(make([]byte, 1)); ended <- err }()
	go func() { _, err := conn.Write(make([]byte, 1<<20)); ended <- err }()
	time.Sleep(moment)
	conn.Close()
	for range 2 {
		if <-ended == nil {
			t.Error("a call on a closed port succeeded")
		}
	}
}

func TestASecondOpenerIsBusyAndChangesNothing(t *testing.T) {
	printer, path := terminal(t)
	first := open(t, Address{Path: path, Line: Line{Baud: 9600}})
	send(t, printer, "reply")
	if _, err := Open(t.Context(), Address{Path: path, Line: Line{Baud: 300}}); !errors.Is(err, ErrBusy) || !Temporary(err) {
		t.Fatalf("second open: %v", err)
	}
	expect(t, first, "reply")
	first.Close()
	if again := open(t, Address{Path: path}).Traits(); again.Baud != 9600 || again.Instance != first.Traits().Instance {
		t.Errorf("traits %+v, then %+v", first.Traits(), again)
	}
}
