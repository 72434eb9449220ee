package charset

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// charsetAliases are names in common use that IANA does not list.
var charsetAliases = map[string]string{
	"ebcdic": "ibm037", "cp37": "ibm037", "ibm37": "ibm037", "cp1047": "ibm1047",
	"cp1140": "ibm01140", "ibm1140": "ibm01140", "cp858": "ibm00858", "ibm858": "ibm00858",
	"latin9": "iso-8859-15", "utf8sig": "utf-8", "ascii": "us-ascii",
}

// decoderFor returns a decoder for an IANA name or one of its usual aliases.
func decoderFor(name string) (transform.Transformer, error) {
	bare := strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name))
	switch bare {
	case "ibm500", "cp500", "csibm500", "ebcdiccpbe", "ebcdiccpch":
		return transform.Chain(from500{}, charmap.CodePage037.NewDecoder()), nil
	case "utf32", "utf32be":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM).NewDecoder(), nil
	case "utf32le":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM).NewDecoder(), nil
	}
	if characters, found := upperHalves[strings.TrimPrefix(strings.TrimPrefix(bare, "cp"), "ibm")]; found {
		return upperHalf{characters: []rune(characters)}, nil
	}
	hyphenated := strings.NewReplacer("cp125", "windows-125", "windows", "windows-", "iso8859", "iso-8859-", "utf", "utf-").Replace(bare)
	for _, spelling := range []string{charsetAliases[bare], name, bare, hyphenated} {
		if known, _ := ianaindex.IANA.Encoding(spelling); known != nil {
			return known.NewDecoder(), nil
		}
	}
	return nil, fmt.Errorf("charset=%q is not known: use a name such as utf-8, windows-1252, cp850 or IBM037", name)
}

// markedEncoding returns the encoding that a byte-order mark declares, or nil.
func markedEncoding(start []byte) encoding.Encoding {
	begins := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch {
	case begins("\xEF\xBB\xBF"):
		return unicode.UTF8
	case begins("\xFF\xFE\x00\x00"), begins("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case begins("\xFF\xFE"), begins("\xFE\xFF"):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// unmarkedUTF16 recognises UTF-16 by its high bytes, which are tiny in European scripts.
func unmarkedUTF16(start []byte) encoding.Encoding {
	var tiny [2]int
	for i, b := range start {
		if b <= 0x04 {
			tiny[i%2]++
		}
	}
	switch most := len(start) / 4; {
	case len(start)%2 != 0:
	case tiny[1] > most && tiny[1] > 4*tiny[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case tiny[0] > most && tiny[0] > 4*tiny[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// looksEBCDIC recognises text with EBCDIC's letters and spaces or line ends, and none of ASCII's.
func looksEBCDIC(start []byte) bool {
	var letters, spaces, lineEnds int
	for _, b := range start {
		switch {
		case b == ' ' || b == '\n':
			return false
		case b == 0x40:
			spaces++
		case b == 0x15 || b == 0x25:
			lineEnds++
		case b > 0x80:
			letters++
		}
	}
	return spaces+lineEnds > 0 && 2*letters > len(start)-spaces-lineEnds && !looksUTF8(start)
}

// looksUTF8 tolerates damage: legacy text forms a valid sequence only by rare chance.
func looksUTF8(sample []byte) bool {
	var valid, invalid int
	for len(sample) > 0 {
		r, size := utf8.DecodeRune(sample)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
		}
		sample = sample[size:]
	}
	return valid >= invalid
}

// looksDOS recognises the ruled lines of a DOS report, which Windows-1252 reads as ÄÄÄÄ or ÍÍÍÍ.
func looksDOS(sample []byte) bool {
	return bytes.Contains(sample, []byte("\xC4\xC4\xC4\xC4")) || bytes.Contains(sample, []byte("\xCD\xCD\xCD\xCD"))
}
