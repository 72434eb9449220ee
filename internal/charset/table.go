package charset

import (
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// Table returns what each byte means by itself in the named charset.
func Table(name string) (*[256]rune, error) {
	decoder, err := decoderFor(name)
	if err != nil {
		return nil, err
	}
	var table [256]rune
	for code := range table {
		decoded, _, _ := transform.Bytes(decoder, []byte{byte(code)}) // What fails is left as U+FFFD.
		table[code], _ = utf8.DecodeRune(decoded)
	}
	return &table, nil
}

// nationalCodes are the ASCII codes that a national set gives to other characters.
const nationalCodes = "#$@[\\]^`{|}~"

// nationalSets holds Epson's sets by their number in ESC R.
var nationalSets = map[byte]string{
	0:  nationalCodes,
	1:  "#$à°ç§^`éùè¨",  // France
	2:  "#$§ÄÖÜ^`äöüß",  // Germany
	3:  "£$@[\\]^`{|}~", // United Kingdom
	4:  "#$@ÆØÅ^`æøå~",  // Denmark I
	5:  "#¤ÉÄÖÅÜéäöåü",  // Sweden
	6:  "#$@°\\é^ùàòèì", // Italy
	7:  "₧$@¡Ñ¿^`¨ñ}~",  // Spain I
	8:  "#$@[¥]^`{|}~",  // Japan
	9:  "#¤ÉÆØÅÜéæøåü",  // Norway
	10: "#$ÉÆØÅÜéæøåü",  // Denmark II
	11: "#$á¡Ñ¿é`íñóú",  // Spain II
	12: "#$á¡Ñ¿éüíñóú",  // Latin America
	13: "#$@[₩]^`{|}~",  // Korea
	64: "#$§°’”¶`©®†™",  // legal
}

// National returns the characters that one of Epson's national sets puts in the place of ASCII's.
func National(set byte) (map[byte]rune, bool) {
	characters, known := nationalSets[set]
	replaced := map[byte]rune{}
	for i, r := range []rune(characters) {
		if r != rune(nationalCodes[i]) {
			replaced[nationalCodes[i]] = r
		}
	}
	return replaced, known
}

// LooksWide reports whether a file starts as UTF-16 or UTF-32 does, with a byte-order mark or without.
func LooksWide(start []byte) bool {
	return unmarkedUTF16(start) != nil || markedEncoding(start) != nil && start[0] != 0xEF
}
