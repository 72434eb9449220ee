package mark

import (
	"bufio"
	"bytes"
	"io"
)

// spellings returns the mark's bytes in both languages.
func (m Mark) spellings() [2][]byte { return [2][]byte{m.IPDS().Append(nil), m.PcOS()} }

// CutShort reports whether a stream is empty, or is one that the filter began
// and did not finish.
func CutShort(stream *io.SectionReader) bool {
	holds := func(offset int64, want []byte) bool {
		got := make([]byte, len(want))
		n, _ := stream.ReadAt(got, offset)
		return bytes.Equal(got[:n], want[:n])
	}
	for language, begin := range Begin.spellings() {
		if holds(0, begin) {
			end := End.spellings()[language]
			offset := stream.Size() - int64(len(end))
			return offset < 0 || !holds(offset, end)
		}
	}
	return false
}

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
