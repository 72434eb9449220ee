package charset

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// EBCDIC code page 500 is code page 37 with seven characters in other places: ¢ | ! ¬ ^ [ ].
const (
	placesIn37  = "\x4A\x4F\x5A\x5F\xB0\xBA\xBB"
	placesIn500 = "\xB0\xBB\x4F\xBA\x5F\x4A\x5A"
)

func move(code byte, from, to string) byte {
	if i := strings.IndexByte(from, code); i >= 0 {
		return to[i]
	}
	return code
}

// from500 turns code page 500 into code page 37.
type from500 struct{ transform.NopResetter }

func (from500) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	n := min(len(dst), len(src))
	for i, code := range src[:n] {
		dst[i] = move(code, placesIn500, placesIn37)
	}
	if n < len(src) {
		err = transform.ErrShortDst
	}
	return n, n, err
}

// CodePage is the set of characters in a printer's fonts.
type CodePage struct {
	Number int
	table  *charmap.Charmap
}

// NewCodePage returns the code page that has the given IBM number.
func NewCodePage(number int) (CodePage, error) {
	table, ok := map[int]*charmap.Charmap{
		37: charmap.CodePage037, 500: charmap.CodePage037, 1140: charmap.CodePage1140,
		437: charmap.CodePage437, 850: charmap.CodePage850,
	}[number]
	if !ok {
		return CodePage{}, fmt.Errorf("there is no table for code page %d", number)
	}
	return CodePage{number, table}, nil
}

// Code returns the code of a character. Control characters have none,
// so nothing that it returns can start a printer command.
func (p CodePage) Code(r rune) (code byte, ok bool) {
	if unicode.IsControl(r) {
		return 0, false
	}
	code, ok = p.table.EncodeRune(r)
	if p.Number == 500 {
		code = move(code, placesIn37, placesIn500)
	}
	return code, ok
}
