package mark

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"io"
	"slices"
	"testing"

	"pinfeed/ipds"
)

func TestMarksAreRecognised(t *testing.T) {
	for m := range count {
		if got, ok := FromIPDS(m.IPDS()); !ok || got != m {
			t.Errorf("IPDS %v read as %v", m, got)
		}
		if got, ok := FromPcOS(append(m.PcOS(), "more"...)); !ok || got != m || bytes.IndexByte(m.PcOS(), 0x05) >= 0 {
			t.Errorf("PcOS %v read as %v", m, got)
		}
	}
	if got, ok := ResolutionFrom(Resolution(144)); !ok || got != 144 {
		t.Errorf("resolution read as %d", got)
	}
	if _, ok := FromIPDS(ipds.Command{Code: ipds.WriteText, Data: End.IPDS().Data}); ok {
		t.Error("text was taken for a mark")
	}
}

func TestSpellingNeverChanges(t *testing.T) {
	if got := hex.EncodeToString(End.IPDS().Append(End.PcOS())); got != "1b79041b79041b35001b79041b7904"+"000dd6030050696e6665656403" {
		t.Errorf("End is spelled %s", got)
	}
}

func TestCutShort(t *testing.T) {
	for language := range 2 {
		begin, end := Begin.spellings()[language], End.spellings()[language]
		for _, c := range []struct {
			stream []byte
			want   bool
		}{
			{nil, true},
			{begin[:4], true},
			{slices.Concat(begin, []byte("page")), true},
			{slices.Concat(begin, []byte("page"), end), false},
			{[]byte("a raw job"), false},
		} {
			if got := CutShort(io.NewSectionReader(bytes.NewReader(c.stream), 0, int64(len(c.stream)))); got != c.want {
				t.Errorf("% X: got %v", c.stream, got)
			}
		}
	}
}

func TestRequestsAreTakenOffTheHeadOnly(t *testing.T) {
	stream := bufio.NewReader(bytes.NewReader(slices.Concat(Reset.PcOS(), ReportStatus.IPDS().Append(nil), Begin.PcOS())))
	var got []Mark
	for m, ok := NextRequest(stream); ok; m, ok = NextRequest(stream) {
		got = append(got, m)
	}
	if rest, _ := io.ReadAll(stream); !slices.Equal(got, []Mark{Reset, ReportStatus}) || !bytes.Equal(rest, Begin.PcOS()) {
		t.Errorf("got %v, leaving % X", got, rest)
	}
}
