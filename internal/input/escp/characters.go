package escp

import (
	"unicode"
	"unicode/utf8"

	"pinfeed/internal/page"
)

// controlGlyphs are the characters that an IBM PC shows for the codes below 32.
var controlGlyphs = []rune(" ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼")

func (p *printer) setPitch(pitch ticks) { p.pitch, p.motionIndex = pitch, 0 }

func (p *printer) setStyle(style page.Style, on bool) {
	if p.style &^= style; on {
		p.style |= style
	}
}

// column returns the width in which margins and tab stops are counted.
func (p *printer) column() ticks {
	switch {
	case p.motionIndex > 0:
		return p.motionIndex
	case p.condensed && p.pitch == inch/10:
		return 7 * inch / 120
	case p.condensed && p.pitch == inch/12:
		return inch / 20
	}
	return p.pitch
}

func (p *printer) widthFactor() uint8 {
	if p.wide || p.wideLine {
		return 2
	}
	return 1
}

func (p *printer) advance() ticks { return (p.column() + p.gap) * ticks(p.widthFactor()) }

// printText prints bytes that are no controls.
func (p *printer) printText(text []byte) {
	const firstUpper, lastUpperControl = 0x80, 0x9F
	for len(text) > 0 {
		code, size, table := text[0], 1, p.tables[p.table]
		r, style := rune(code), page.Style(0)
		switch {
		case code < firstUpper:
			if national, replaced := p.national[code]; replaced {
				r = national
			}
		case p.codePage == nil:
			r, size = utf8.DecodeRune(text)
		case table == nil:
			r, style = r-firstUpper, page.Italic
		case code > lastUpperControl || !p.upperControls:
			r = table[code]
		}
		p.print(r, style)
		text = text[size:]
	}
}

// printAll prints a character for every byte, even for those that are otherwise controls.
func (p *printer) printAll(text []byte) {
	for i, code := range text {
		if int(code) < len(controlGlyphs) {
			p.print(controlGlyphs[code], 0)
		} else {
			p.printText(text[i : i+1])
		}
	}
}

func (p *printer) print(r rune, style page.Style) {
	if r >= 0x7F && unicode.In(r, unicode.Cc, unicode.Cf, unicode.Mn) {
		return
	}
	if p.doubleStrike {
		style |= page.Bold
	}
	cell := page.Cell{Rune: r, Style: p.style | style}
	if unicode.IsSpace(r) {
		if cell.Rune = ' '; cell.Style&page.Underline == 0 {
			p.x = min(p.x+p.advance(), p.right) // Blanks at a line's end do not wrap.
			return
		}
	}
	if p.x+p.advance() > p.right && p.x > p.left {
		p.wrapped = p.wrapped || p.right == p.carriage
		p.lineFeed()
		p.x = p.left
	}
	where := run{x: p.x, y: p.y, advance: p.advance(), spacing: p.spacing, wide: p.widthFactor(), tall: 1}
	if p.tall {
		where.tall = 2
	}
	if p.x+where.advance > p.carriage || !p.strike(where, cell, p.lineStart) {
		p.lost = true
	}
	p.x += where.advance
}

// cancelLine drops the characters that have not been printed yet.
func (p *printer) cancelLine() {
	if p.lineStart < len(p.runs) {
		p.cells, p.runs = p.cells[:p.runs[p.lineStart].from], p.runs[:p.lineStart]
	}
	p.x = p.left
}

// endLine prints the characters that have gathered.
func (p *printer) endLine() {
	line := p.runs[p.lineStart:]
	if p.lineStart = len(p.runs); p.justification != centred && p.justification != flushRight {
		return
	}
	// A printer with no right margin set is taken to be one of 80 columns.
	spare := p.right
	if spare == p.carriage {
		spare = min(spare, 8*inch)
	}
	right := spare
	for _, r := range line {
		spare = min(spare, right-r.end())
	}
	if p.justification == centred {
		spare /= 2
	}
	for i := range line {
		line[i].x += max(0, spare)
	}
}
