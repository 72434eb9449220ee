package pcossim

import (
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/port"
	"pinfeed/internal/sim/fault"
)

func serveTerminal(t *testing.T, config Config) (*Printer, *Terminal) {
	t.Helper()
	terminal, err := OpenTerminal()
	if err != nil {
		t.Fatal(err)
	}
	config.Port = Serial
	p := New(config)
	inBackground(t, p, func() { p.ServeTerminal(terminal) })
	return p, terminal
}

// inBackground also checks that closing the printer ends the serving.
func inBackground(t *testing.T, p *Printer, serve func()) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		serve()
	}()
	t.Cleanup(func() {
		p.Close()
		<-done
	})
}

func openSerial(t *testing.T, terminal *Terminal, line port.Line) port.Conn {
	t.Helper()
	conn, err := port.Open(t.Context(), port.Address{Path: terminal.Path, Line: line})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	return conn
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("never: %s", what)
		}
	}
}

func roundTrip(t *testing.T, conn io.ReadWriter, send, want string) {
	t.Helper()
	got := make([]byte, len(want))
	_, _ = io.WriteString(conn, send)
	if _, err := io.ReadFull(conn, got); err != nil || string(got) != want {
		t.Fatalf("reply % X, %v", got, err)
	}
}

func TestTerminalServesOneHostAfterAnother(t *testing.T) {
	p, terminal := serveTerminal(t, Config{Baud: 19200, TearOff: true})
	for range 2 {
		conn := openSerial(t, terminal, port.Line{Baud: 19200})
		roundTrip(t, conn, "a\r\n\x1bq\x01", "\x01\x01")
		conn.Close()
		eventually(t, "the host is gone", func() bool { return !p.State().Connected })
	}
	wantClean(t, p)
	wantSheets(t, p, "Roll:a", "Roll:a")
}

func TestTerminalNoticesTheWrongBaudRate(t *testing.T) {
	p, terminal := serveTerminal(t, Config{})
	_, _ = io.WriteString(openSerial(t, terminal, port.Line{Baud: 19200}), "a\r")
	eventually(t, "a violation", func() bool { return len(p.Violations()) > 0 })
	wantViolation(t, p, "19200 baud")
	wantSheets(t, p)
}

func TestTerminalFlowControl(t *testing.T) {
	for _, tc := range []struct {
		printer  Flow
		host     port.Flow
		overflow bool
	}{
		{XONXOFF, port.FlowSoft, false}, {ReadyBusy, port.FlowHard, false},
		{XONXOFF, port.FlowNone, true}, {ReadyBusy, port.FlowSoft, true},
	} {
		p, terminal := serveTerminal(t, Config{Flow: tc.printer, Buffer: 256})
		p.Inject(fault.Fault{Kind: fault.PaperOut})
		conn := openSerial(t, terminal, port.Line{Flow: tc.host})
		go func() { _, _ = io.WriteString(conn, strings.Repeat("a\r\n", 300)) }()
		if tc.overflow {
			eventually(t, "an overflow", func() bool { return len(p.Violations()) > 0 })
			continue
		}
		eventually(t, "a stop", func() bool { return p.Stats().FlowStops > 0 })
		p.Cure()
		eventually(t, "all lines", func() bool { return p.Stats().Passes == 300 })
		wantClean(t, p)
	}
}

func TestListener(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	p := New(Config{})
	inBackground(t, p, func() { p.ServeListener(listener) })
	for range 2 {
		conn, err := net.Dial("tcp", listener.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		roundTrip(t, conn, "\x05\x04", "\x06\x04")
		conn.Close()
	}
}
