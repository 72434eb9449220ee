package mark

import (
	"bufio"
	"bytes"
)

// spellings returns the mark's bytes in both languages.
func (m Mark) spellings() [2][]byte { return [2][]byte{m.IPDS().Append(nil), m.PcOS()} }

// NextRequest consumes a request mark, in either language, at the head of stream.
func NextRequest(stream *bufio.Reader) (Mark, bool) {
	for m := ReportStatus; m < count; m++ {
		for _, spelled := range m.spellings() {
			if startsWith(stream, spelled) {
				_, _ = stream.Discard(len(spelled))
				return m, true
			}
		}
	}
	return 0, false
}

// startsWith waits for no more input than it takes to see a difference.
func startsWith(stream *bufio.Reader, want []byte) bool {
	for n := 1; n <= len(want); n++ {
		if got, _ := stream.Peek(n); !bytes.Equal(got, want[:n]) {
			return false
		}
	}
	return true
}
