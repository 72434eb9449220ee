package escpos

import (
	"fmt"
	"strings"
	"sync"
	"unicode/utf8"

	"pinfeed/internal/charset"
	"pinfeed/internal/ticket"
)

// table gives the characters of the bytes from 128 up. It is nil for UTF-8.
type table *[256]rune

// characters is how bytes are read as text.
type characters struct {
	table    table
	number   byte // by which the table was selected
	national map[byte]rune
	partial  []byte // the start of a character in UTF-8
}

// tableNames holds the parameters of ESC t.
var tableNames = map[byte]string{
	0: "cp437", katakana: "shift_jis", 2: "cp850", 3: "cp860", 4: "cp863", 5: "cp865", 13: "cp857", 14: "cp737",
	15: "iso-8859-7", 16: "windows-1252", 17: "cp866", 18: "cp852", 19: "IBM00858", 33: "cp775", 34: "cp855",
	35: "cp861", 36: "cp862", 38: "cp869", 39: "iso-8859-2", 40: "iso-8859-15", 44: "cp1125",
	45: "windows-1250", 46: "windows-1251", 47: "windows-1253", 48: "windows-1254", 49: "windows-1255",
	50: "windows-1256", 51: "windows-1257", 52: "windows-1258",
}

const katakana = 1

// katakanaGraphics is what Epson adds to that table, by its first code. Programs in any language rule lines with it.
// Round corners are made square, which every printer has.
var katakanaGraphics = map[int]string{0x80: "▁▂▃▄▅▆▇█▏▎▍▌▋▊▉┼┴┬┤├▔─│▕┌┐└┘┌┐└┘ ", 0xE0: "═╞╪╡◢◣◥◤♠♥♦♣●○╱╲╳"}

// tables makes each table when it is first selected.
var tables = func() map[byte]func() table {
	all := map[byte]func() table{}
	for number, name := range tableNames {
		all[number] = sync.OnceValue(func() table {
			t, _ := charset.Table(name) // A test holds that every name is known.
			if number == katakana {
				for first, characters := range katakanaGraphics {
					copy(t[first:], []rune(characters))
				}
			}
			return t
		})
	}
	return all
}()

// unknownTable stands for one that we lack. Its characters print as "?", which is safer than wrong ones.
var unknownTable table = new([256]rune)

// initialTable returns the table in force until the file selects one: Epson's, or the job's charset.
func initialTable(job *ticket.Ticket) table {
	switch name := charset.Of(job); strings.ReplaceAll(strings.ToLower(name), "-", "") {
	case "":
		return tables[0]()
	case "utf8":
		return nil
	default:
		t, err := charset.Table(name)
		if err != nil {
			job.Fail(err)
		}
		return t
	}
}

func (p *printer) setCharacters(c command) bool {
	const selectEncoding, unicode = "C\x02\x000", 2
	switch {
	case c.op == esc|'t':
		if p.table, p.number = unknownTable, c.data[0]; tables[c.data[0]] != nil {
			p.table = tables[c.data[0]]()
		}
	case c.op == esc|'R':
		var known bool
		if p.national, known = charset.National(c.data[0]); !known {
			p.skip(c, fmt.Sprint("national set ", c.data[0]))
		}
	case c.op == fs|'(' && strings.HasPrefix(string(c.data), selectEncoding):
		if p.table = tables[0](); choice(c.data[len(selectEncoding)]) == unicode {
			p.table = nil
		}
	default:
		return false
	}
	return true
}

// character adds a byte of text to the line.
func (p *printer) character(b byte) {
	switch {
	case b < utf8.RuneSelf:
		if r, replaced := p.national[b]; replaced {
			p.addRune(r)
		} else if b != 0x7F {
			p.addRune(rune(b))
		}
	case p.table == unknownTable:
		p.skip(command{op: esc | 't'}, fmt.Sprint("character table ", p.number))
		p.addRune('?')
	case p.table != nil:
		p.addRune(p.table[b])
	default:
		if p.partial = append(p.partial, b); utf8.FullRune(p.partial) {
			r, _ := utf8.DecodeRune(p.partial)
			p.partial = p.partial[:0]
			p.addRune(r)
		}
	}
}
