package ipds

import (
	"fmt"
	"testing"
)

func TestWriteText(t *testing.T) {
	for _, c := range []struct {
		name  string
		write func(*TextEncoder)
		codes string
		want  string
	}{
		// The first three are from the coding example in the 4247's manual, whose
		// first has a misprint in its command code.
		{"a chain", func(e *TextEncoder) { e.SelectFont(7); e.MoveInline(2520); e.MoveBaseline(3960) },
			"\xF2\xF8", "0014D62D002BD303F10704C709D804D20F78F2F8"},
		{"a move", func(e *TextEncoder) { e.MoveInline(8280) }, "\xF9\xF9", "000DD62D002BD304C62058F9F9"},
		{"another", func(e *TextEncoder) { e.MoveInline(5040) }, "\xF8\xF0\xF0", "000ED62D002BD304C613B0F8F0F0"},
		{"a rule", func(e *TextEncoder) { e.Rule(288, 10) }, "", "000ED62D002BD307E40120000A00"},
		{"two rules from one corner", func(e *TextEncoder) {
			e.MoveBaseline(1440)
			e.MoveInline(1440)
			e.Rule(2880, 20)
			e.VerticalRule(1440, 20)
		}, "", "001DD62D002BD304D305A004C705A007E50B4000140007E605A0001400"},
		{"spacing", func(e *TextEncoder) { e.SetSpacing(10); e.SetSpacing(-20) }, "", "0011D62D002BD305C3000A0005C2001401"},
		{"a control's prefix stays text", func(*TextEncoder) {}, "\x2B\xD3", "000BD62D002BD303DA2BD3"},
		{"nothing", func(*TextEncoder) {}, "", ""},
	} {
		var e TextEncoder
		c.write(&e)
		for _, code := range []byte(c.codes) {
			e.Character(code)
		}
		if got := fmt.Sprintf("%X", e.Flush(nil)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestLoadFonts(t *testing.T) {
	for want, font := range map[string]Font{
		"010002" + "00000000" + "0025000B0000" + "008200": {ID: 1, HostID: 2, CodePage: 37, Typeface: 11, Flags: FontResident | FontBold},
		"010001" + "0000FFFF" + "002501A00078" + "000000": {
			ID: 1, HostID: 1, CharacterSet: DefaultCharacterSet, CodePage: 37, Typeface: 0x01A0, Width: 120,
		},
	} {
		if got := fmt.Sprintf("%X", LoadFonts(font).Append(nil)); got != "0015D63F00"+want {
			t.Errorf("got %s, want an entry of %s", got, want)
		}
	}
}
