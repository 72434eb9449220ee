package pcossim

import (
	"golang.org/x/text/encoding/charmap"

	"pinfeed/pcos"
)

// characterSet gives the glyph of each byte.
type characterSet [256]rune

// controlGlyphs is what IBM character set II has below the space.
const controlGlyphs = " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼"

// codePages is keyed by the vendor's numbers. The printers have more, but the list was not seen.
var codePages = map[int]*charmap.Charmap{
	437: charmap.CodePage437, 850: charmap.CodePage850,
	860: charmap.CodePage860, 863: charmap.CodePage863, 865: charmap.CodePage865,
	1020: charmap.Windows1253, 1021: charmap.Windows1254, 1022: charmap.Windows1251,
	1032: charmap.Windows1255, 1034: charmap.Windows1257,
}

// codePage returns nil for an unknown number.
func codePage(number int) *characterSet {
	page, ok := codePages[number]
	if !ok {
		return nil
	}
	var set characterSet
	for b := range set {
		// The pages are older than the euro sign, which has to be placed.
		if set[b] = page.DecodeByte(byte(b)); set[b] == '€' {
			set[b] = '\uFFFD'
		}
	}
	copy(set[:], []rune(controlGlyphs))
	set[0x7F] = '⌂'
	return &set
}

func (p *Printer) setCharacters(c pcos.Command) bool {
	switch c.Op {
	case pcos.OpCodePage:
		number := int(c.Params[0])<<8 | int(c.Params[1])
		if set := codePage(number); set != nil {
			p.modes.characters = set
		} else {
			p.violate("code page %d is not known to be in the printer", number)
		}
	case pcos.OpEuro:
		p.modes.characters[c.Params[0]] = '€'
	default:
		return false
	}
	return true
}
