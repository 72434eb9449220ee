package main

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"net"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"pinfeed/internal/testbed"
	"pinfeed/ipds"
)

// runningSimulator is the simulate command on a terminal of its own.
type runningSimulator struct {
	t        *testing.T
	keyboard *os.File
	lines    *bufio.Scanner
	uri      *url.URL
}

func startSimulateCommand(t *testing.T, line string) runningSimulator {
	t.Helper()
	keyboard, terminal, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	output, console := io.Pipe()
	root := newRootCommand()
	root.SetArgs(strings.Fields(line))
	root.SetIn(terminal)
	root.SetOut(console)
	ctx, cancel := context.WithTimeout(t.Context(), testbed.Patience)
	go func() { console.CloseWithError(root.ExecuteContext(ctx)) }()
	s := runningSimulator{t: t, keyboard: keyboard, lines: bufio.NewScanner(output)}
	t.Cleanup(func() {
		defer cancel()
		defer terminal.Close()
		defer keyboard.Close()
		_, _ = io.Copy(io.Discard, output) // the test's context has ended the command
		if settings, err := unix.IoctlGetTermios(int(terminal.Fd()), unix.TCGETS); err != nil || settings.Lflag&unix.ECHO == 0 {
			t.Errorf("the terminal was not given back: %v", err)
		}
	})
	if s.uri, err = url.Parse(s.await("listening on ")); err != nil {
		t.Fatal(err)
	}
	s.await("keys:")
	return s
}

// await returns the rest of the next line with this start.
func (s runningSimulator) await(start string) string {
	s.t.Helper()
	for s.lines.Scan() {
		if rest, found := strings.CutPrefix(s.lines.Text(), start); found {
			return rest
		}
	}
	s.t.Fatalf("no line starts with %q: %v", start, s.lines.Err())
	return ""
}

func (s runningSimulator) send(to io.Writer, data []byte) {
	s.t.Helper()
	if _, err := to.Write(data); err != nil {
		s.t.Fatal(err)
	}
}

func TestSimulateTakesFaultsByFlagAndByKey(t *testing.T) {
	inScratch(t, map[string][]byte{"note.txt": []byte("one\ftwo\n"), "sheet-001.png": []byte("from an earlier run")})
	mustRunLine(t, "preview note.txt --model ibm-6400 --stream note.ipds")
	s := startSimulateCommand(t, "simulate ibm-6400 --listen 127.0.0.1:0 --fault jam@2 --reading says-nothing")
	conn, err := net.Dial("tcp", s.uri.Host)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	handshake := ipds.Record{Kind: ipds.RecordStart}.Append(ipds.OpenRecord().Append(nil))
	s.send(conn, ipds.AppendDataRecord(handshake, ipds.ToPrinter, contentOf(t, "note.ipds")))
	s.await("sheet-003.png (spoiled)")
	s.await("fault: jam")
	s.send(s.keyboard, []byte(" "))
	s.await("sheet-004.png")
	if !bytes.Equal(contentOf(t, "sheet-004.png"), contentOf(t, "note-002.png")) {
		t.Error("the reprinted page differs from its preview")
	}
	s.send(s.keyboard, []byte("cq"))
	s.await("fault: cover-open")
	for s.lines.Scan() {
		t.Log(s.lines.Text())
	}
	if err := s.lines.Err(); err != nil {
		t.Errorf("quitting gave %v", err)
	}
}

func TestSimulateServesAPseudoTerminal(t *testing.T) {
	inScratch(t, nil)
	s := startSimulateCommand(t, "simulate ithaca-90plus --pty --plain")
	line, err := os.OpenFile(s.uri.Path, os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Fatal(err)
	}
	s.send(line, []byte("Thank you\r\n"))
	line.Close()
	s.await("sheet-001.png")
	if words := wordsIn(t, "sheet-001.png"); !strings.Contains(words, "Thank you") {
		t.Errorf("the receipt reads %q", words)
	}
}
