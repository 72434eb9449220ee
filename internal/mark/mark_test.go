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

func TestScannerFindsDocumentsHoweverTheStreamIsSplit(t *testing.T) {
	for language := range 2 {
		begin, end, page := Begin.spellings()[language], End.spellings()[language], []byte("page")
		whole := slices.Concat(begin, page, end)
		for _, c := range []struct {
			stream           []byte
			boundaries       []int
			unfinished, torn bool
		}{
			{nil, nil, true, false},
			{begin[:4], nil, true, false},
			{[]byte("a raw job"), nil, false, false},
			{slices.Concat(begin, page), []int{len(begin)}, true, false},
			{slices.Concat(whole, page), []int{len(begin), len(whole)}, false, false},
			{slices.Concat(begin, whole), []int{len(begin), 2 * len(begin), len(begin) + len(whole)}, false, true},
		} {
			for size := 1; size < 60; size++ {
				var scanner Scanner
				var boundaries []int
				for at := 0; at < len(c.stream); {
					n, boundary := scanner.Scan(c.stream[at:min(at+size, len(c.stream))])
					if at += n; boundary {
						boundaries = append(boundaries, at)
					}
				}
				if !slices.Equal(boundaries, c.boundaries) || scanner.Unfinished() != c.unfinished || scanner.Torn() != c.torn {
					t.Fatalf("% X by %d: boundaries at %v, and %+v", c.stream, size, boundaries, scanner)
				}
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
