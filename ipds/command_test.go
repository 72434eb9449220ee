package ipds_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"strings"
	"testing"

	"pinfeed/ipds"
)

func unhex(t testing.TB, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestCommandsRoundTrip(t *testing.T) {
	for text, name := range map[string]string{
		"0005 D697 00":             "Set Home State",
		"0007 D633 00 F200":        "Discard Buffered Data",
		"0007 D68F A0 F300":        "Obtain Printer Characteristics",
		"0009 D68F 40 000A 0500":   "Erase Residual Print Data",
		"0007 D603 C0 0013":        "No Operation",
		"0006 D6AA 00 01":          "command D6AA",
		"000A D68F 40 000E F50001": "Page Counters Control",
	} {
		want := unhex(t, text)
		command, err := ipds.NewReader(bytes.NewReader(want)).Next()
		if got := command.Append(nil); err != nil || command.String() != name || !bytes.Equal(got, want) {
			t.Errorf("%s: read as %v (%v) and written as % X", text, command, err, got)
		}
	}
}

func TestReaderSaysWhatIsWrongAndWhere(t *testing.T) {
	for text, want := range map[string]string{
		"0005D69700 0004D69700":   "impossible length 4 at byte 5",
		"8000D69700":              "impossible length 32768 at byte 0",
		"0006D6034000":            "impossible length 6 at byte 0",
		"0005D69700 255044462D":   "4446 is no IPDS command code at byte 5",
		"0005D69700 0009D6AF0000": "Begin Page at byte 5: unexpected EOF",
		"0005D6":                  "command at byte 0: unexpected EOF",
	} {
		var err error
		for reader := ipds.NewReader(bytes.NewReader(unhex(t, text))); err == nil; {
			_, err = reader.Next()
		}
		if !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %q, want %q", text, err, want)
		}
	}
}

func TestOpeningRecordsAreAsTraced(t *testing.T) {
	got := ipds.Record{Kind: ipds.RecordStart}.Append(ipds.OpenRecord().Append(nil))
	got = ipds.AppendDataRecord(got, ipds.ToPrinter, ipds.Command{Code: ipds.SenseTypeAndModel, Flags: ipds.FlagAcknowledge}.Append(nil))
	got = ipds.Record{Kind: ipds.RecordResume}.Append(got)
	want := unhex(t, `00000010 00000001 00000001 00000002  00000008 00000005
		00000015 0000000E 00000001 00000005 0005D6E480  00000008 0000000D`)
	if !bytes.Equal(got, want) {
		t.Errorf("got % X", got)
	}
}

func TestRecordLengthIsRefusedBeforeMemoryIsTaken(t *testing.T) {
	for _, text := range []string{"00100001", "FFFFFFFF", "00000007"} {
		_, err := ipds.ReadRecord(bytes.NewReader(unhex(t, text)))
		if _, ok := errors.AsType[*ipds.FormatError](err); !ok || !strings.Contains(err.Error(), "1 MiB") {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func FuzzCommands(f *testing.F) {
	f.Add(unhex(f, "0005D69700 0009D68F40000A0500 0007D603C00013"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		reader := ipds.NewReader(bytes.NewReader(stream))
		var again []byte
		command, err := reader.Next()
		for ; err == nil; command, err = reader.Next() {
			again = command.Append(again)
		}
		if !bytes.Equal(again, stream[:reader.Offset()]) || errors.Is(err, io.EOF) != (len(again) == len(stream)) {
			t.Errorf("read % X and then %v", again, err)
		}
	})
}

func FuzzRecords(f *testing.F) {
	f.Add(unhex(f, "00000008 00000006 0000001A 0000000E 00000000 0000000A 000AD6FF000000050000"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		source := bytes.NewReader(stream)
		var again []byte
		for record, err := ipds.ReadRecord(source); err == nil; record, err = ipds.ReadRecord(source) {
			again = record.Append(again)
			if commands, err := record.Commands(); err == nil && !bytes.HasSuffix(again, commands) {
				t.Errorf("% X are not the record's commands", commands)
			}
		}
		if !bytes.HasPrefix(stream, again) {
			t.Errorf("read % X", again)
		}
	})
}
