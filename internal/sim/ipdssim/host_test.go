package ipdssim

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"pinfeed/internal/sim/link"
	"pinfeed/ipds"
)

const (
	s828       = "printronix-s828"
	linePrint  = "ibm-6400"
	laserModel = "ipds-laser"

	// Commands are written as their code, flags and data; wire adds the length.
	beginPage = "D6AF 00 00000001"
	endPage   = "D6BF 00"
	end       = "D65D 00"
	askNOP    = "D603 80"
	askPBD    = "D68F 80 0100"
	askSRP    = "D68F 80 0D00"
	askDBD    = "D633 80 F200"
	duplex    = "D69F 00 0401C101 0401C101"
)

func unhex(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

func wire(commands ...string) []byte {
	var stream []byte
	for _, command := range commands {
		body := unhex(command)
		stream = append(binary.BigEndian.AppendUint16(stream, uint16(2+len(body))), body...)
	}
	return stream
}

// lpd describes a Letter page in 1/1440 in.
func lpd(flags string) string {
	return "D6CF 00 0000 3840 3840 00002FD0 00003DE0 00" + flags + "0000000000000000 0000 2D00 0000 0000 0000 0000 0000 FFFF FF FF07"
}

func wic(width, height, x, y int) string {
	return fmt.Sprintf("D63D 00 %04X%04X %04X%04X 0000 0101 0000 2D00 A0%06X 00%06X FF07", width, height, width, height, x, y)
}

func pages(from, to int) []string {
	var commands []string
	for id := from; id <= to; id++ {
		commands = append(commands, fmt.Sprintf("D6AF 00 %08X", id), endPage)
	}
	return commands
}

func printed(t *testing.T, config Config, commands ...string) *Printer {
	t.Helper()
	p := New(config)
	if err := p.PrintStream(bytes.NewReader(wire(commands...))); err != nil {
		t.Fatal(err)
	}
	return p
}

// output lists the stacked pages, as in "1 2! 2 3b": spoiled and back sides are marked.
func output(p *Printer) string {
	var names []string
	for _, s := range p.Sheets() {
		name := fmt.Sprint(s.Page)
		if s.Back {
			name += "b"
		}
		if s.Spoiled {
			name += "!"
		}
		names = append(names, name)
	}
	return strings.Join(names, " ")
}

// testHost speaks to a printer on the fake clock.
type testHost struct {
	*testing.T
	printer *Printer
	conn    *link.Conn
}

// withHost runs script with a host that has connected to a new printer.
func withHost(t *testing.T, config Config, script func(h *testHost)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		h := &testHost{T: t, printer: New(config)}
		defer h.printer.Close()
		h.connect()
		script(h)
	})
}

func (h *testHost) dial() {
	conn, far := link.Pipe(link.Config{Split: true, Buffer: 4096})
	h.conn = conn
	go h.printer.Serve(far)
	_, _ = conn.Write(unhex("00000010 00000001 00000001 00000002")) // a refusal shows in the reply
}

func (h *testHost) connect() {
	h.Helper()
	h.dial()
	h.finishHandshake()
}

func (h *testHost) finishHandshake() {
	h.Helper()
	h.expectRecord(ipds.RecordOpenReply)
	h.write(unhex("00000008 00000005"))
	h.expectRecord(ipds.RecordStartReply)
}

func (h *testHost) write(data []byte) {
	h.Helper()
	if _, err := h.conn.Write(data); err != nil {
		h.Fatal(err)
	}
}

func (h *testHost) send(commands ...string) {
	h.Helper()
	h.write(ipds.AppendDataRecord(nil, ipds.ToPrinter, wire(commands...)))
	synctest.Wait()
}

func (h *testHost) resume() { h.write(unhex("00000008 0000000D")) }

func (h *testHost) read() (ipds.Record, error) {
	_ = h.conn.SetReadDeadline(time.Now().Add(time.Minute))
	return ipds.ReadRecord(h.conn)
}

func (h *testHost) expectRecord(kind ipds.RecordKind) ipds.Record {
	h.Helper()
	record, err := h.read()
	if err != nil || record.Kind != kind {
		h.Fatalf("got record %X (%v), want %X", record.Kind, err, kind)
	}
	return record
}

// expect reads a reply, given from its flags on.
func (h *testHost) expect(reply string) {
	h.Helper()
	if got, want := h.expectRecord(ipds.RecordData).Payload[8:], wire("D6FF"+reply); !bytes.Equal(got, want) {
		h.Fatalf("got reply\n%X, want\n%X", got, want)
	}
}

func (h *testHost) ask(command, reply string) {
	h.Helper()
	h.send(command)
	h.expect(reply)
}

func (h *testHost) expectSilence() {
	h.Helper()
	if record, err := h.read(); err == nil {
		h.Fatalf("got %X, want silence", record.Payload)
	}
}

func (h *testHost) expectOutput(want string) {
	h.Helper()
	time.Sleep(time.Minute)
	if got := output(h.printer); got != want {
		h.Fatalf("stacked %q, want %q", got, want)
	}
}

// query joins the parts of a reply in the short form.
func (h *testHost) query(command string) (data []byte, parts int) {
	h.Helper()
	for more := true; more; command = "D603 A0" {
		h.send(command)
		part := h.expectRecord(ipds.RecordData).Payload[8:]
		if len(part) > 255 {
			h.Fatalf("a reply of %d bytes", len(part))
		}
		data, parts, more = slices.Concat(data, part[10:]), parts+1, part[4]&0x20 != 0
	}
	return data, parts
}

// long spells the long form's counters.
func long(received, committed, stacked int) string {
	return fmt.Sprintf("%04X %04X0000", received, committed) + strings.Repeat(fmt.Sprintf("%04X0000", stacked), 3)
}

// device spells 24 bytes of sense data about a device condition.
func device(id, action string) string {
	return id[:4] + action + "00BF02" + strings.Repeat("00", 13) + id[4:] + "00000000"
}
