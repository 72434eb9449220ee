package pcos

import (
	"bytes"
	"strings"
	"testing"
)

func TestFeedsAddUpWithoutDangerousBytes(t *testing.T) {
	for distance := range Steps(1000) {
		stream, sum := AppendFeed(nil, distance), Steps(0)
		if bytes.ContainsAny(stream, "\x05&") {
			t.Fatalf("%d steps: % X", distance, stream)
		}
		for ; len(stream) > 0; stream = stream[3:] {
			sum += Steps(stream[2])
		}
		if sum != distance {
			t.Fatalf("%d steps became %d", distance, sum)
		}
	}
}

func TestBands(t *testing.T) {
	wide := strings.Repeat("\x80", 261)
	for name, c := range map[string]struct{ columns, want string }{
		"blank":               {"\x00\x00", ""},
		"cut at the last dot": {"\x00\xFF\x00", "\x1bL\x02\x00\x00\xFF\r"},
		"a count of 5":        {"ABCDE", "\x1bL\x06\x00ABCDE\x00\r"},
		"a count of 261":      {wide, "\x1bL\x06\x01" + wide + "\x00\r"},
		"a reset":             {"\x01\x05\x0A", "\x1bL\x03\x00\x01\x04\x0A\r\x1bL\x02\x00\x00\x01\r"},
		"ENQ in column 5":     {"AAAA\x05A", "\x1bL\x06\x00AAAA\x04A\r\x1bL\x06\x00\x00\x00\x00\x00\x01\x00\r"},
		"an IPCL drawer kick": {"&%D1", "\x1bL\x04\x00&$D1\r\x1bL\x02\x00\x00\x01\r"},
		"a lone percent sign": {"%&", "\x1bL\x02\x00%&\r"},
	} {
		if got := string(AppendBand(nil, Density120, []byte(c.columns))); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestBandsArePlacedForFewestBytesAndPasses(t *testing.T) {
	column := func(ys ...int) map[int][]byte {
		rows := map[int][]byte{}
		for _, y := range ys {
			rows[y] = []byte{0x80}
		}
		return rows
	}
	longBelowShort := column(0, 1, 2, 3)
	for y := 4; y < 12; y++ {
		longBelowShort[y] = []byte{0x00, 0x40}
	}
	for name, c := range map[string]struct {
		rowsPerInch int
		rows        map[int][]byte
		want        string
	}{
		"eight rows in one pass":         {72, column(3, 10), "\x1bJ\x09\x1bK\x01\x00\x81\r\x1bJ\x33"},
		"a short band before a long one": {72, longBelowShort, "\x1bK\x01\x00\xF0\r\x1bJ\x0C\x1bK\x0A\x00" + strings.Repeat("\x00", 9) + "\xFF\r\x1bJ\x30"},
		"odd rows in their own pass":     {144, column(0, 1, 2, 15), "\x1bK\x01\x00\xC0\r\x1bJ\x02\x1bK\x01\x00\x81\r\x1bJ\x1C"},
		"seven rows rather than ENQ": {72, map[int][]byte{0: {0x80}, 5: {0x40}, 7: {0x40}, 14: {0x80}},
			"\x1bK\x02\x00\x80\x04\r\x1bJ\x15\x1bK\x02\x00\x01\x80\r\x1bJ\x27"},
	} {
		var got strings.Builder
		writer := NewGraphicsWriter(&got, Density60, c.rowsPerInch)
		for y := range 20 {
			if err := writer.WriteRow(y, c.rows[y]); err != nil {
				t.Fatal(err)
			}
		}
		if err := writer.Finish(20); err != nil || got.String() != c.want {
			t.Errorf("%s: got %q, want %q; error %v", name, got.String(), c.want, err)
		}
	}
}
