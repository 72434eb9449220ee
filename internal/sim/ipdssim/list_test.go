package ipdssim

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode"
)

func TestListShowsEachCommandUpToAFlaw(t *testing.T) {
	stream := wire("D633 80 F600 C10101", beginPage, "D62D 00 2BD3 03F107 04C611 94 F1F2 15", wic(8, 2, 10, 20), wic2, endPage)
	var got strings.Builder
	err := List(&got, bytes.NewReader(stream[:len(stream)-1]))
	want := `       0  D633 80    10  Exception-Handling Control  C1 01 01
      10  D6AF 00     9  Begin Page  1
      19  D62D 00    17  Write Text  <F1 07> <C6 11 94> "12\u0085"
      36  D63D 00    31  Write Image Control  8 x 2 pels at 10, 20, magnified by 1
      67  D63E 00    31  Write Image Control 2  8 x 2 points at 1440, 1440, 300 an inch
`
	if got.String() != want || !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %v after\n%s", err, &got)
	}
}

func FuzzList(f *testing.F) {
	for _, c := range mistakes {
		f.Add(wire(c.commands...))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		var listing strings.Builder
		_ = List(&listing, bytes.NewReader(stream)) // most inputs are no IPDS
		if strings.ContainsFunc(listing.String(), func(r rune) bool { return unicode.IsControl(r) && r != '\n' }) {
			t.Errorf("the listing could steer a terminal: %q", &listing)
		}
	})
}
