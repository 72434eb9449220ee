package ipdssim

import (
	"bytes"
	"math"

	"pinfeed/internal/sim/paper"
)

const (
	escape      = 0x2B
	escapeClass = 0xD3

	// A character's cell, as the serial printers' manuals give it.
	cellHeight  = 180 * twip
	cellDescent = 20 * twip

	nearLetterQuality = 0xAB

	// mostChars bounds a page, since a few bytes can repeat a string without end.
	mostChars = 1 << 18
)

// textState is where and how the next character prints.
type textState struct {
	i, b          paper.Inches // on the logical page
	shift         paper.Inches // of a subscript or superscript
	margin        paper.Inches
	lineIncrement paper.Inches
	spacing       paper.Inches
	spaceWidth    paper.Inches // negative: the font's own
	fontID        byte
	underscore    byte // the flags of the last underscore control
	overstrike    byte // a code point, or 0

	points  int    // taken so far
	carry   []byte // the start of a control that the next Write Text must finish
	chained bool   // a control comes next, without an escape
}

func newTextState(l logicalPage) textState {
	return textState{
		i: l.startI, b: l.startB, margin: l.margin, lineIncrement: l.lineIncrement,
		spacing: l.spacing, spaceWidth: -1, fontID: l.fontID,
	}
}

func (t *textState) inControl() bool { return len(t.carry) > 0 || t.chained }

func (p *Printer) writeText(data fields) *exception {
	t := &p.page.text
	data, t.carry = append(t.carry, data...), nil
	for len(data) > 0 {
		used, bad := p.takeText(data)
		if bad != nil {
			t.chained = false
			return bad
		}
		if used == 0 {
			t.carry = data
			break
		}
		data = data[used:]
	}
	return nil
}

// takeText acts on the start of data. It uses nothing if that is incomplete.
func (p *Printer) takeText(data fields) (used int, bad *exception) {
	t := &p.page.text
	switch {
	case t.chained && data[0] < 2:
		return 0, fail(0x021E01, "a control cannot be %d bytes long", data[0])
	case t.chained && len(data) < int(data[0]):
		return 0, nil
	case t.chained:
		t.chained = data[1]&1 != 0
		return int(data[0]), p.textControl(data[1]&^1, data[2:data[0]])
	case data[0] != escape:
		run, _, _ := bytes.Cut(data, []byte{escape})
		return len(run), p.printPoints(run)
	case len(data) < 2:
		return 0, nil
	case data[1] != escapeClass:
		return 0, fail(0x021C01, "the escape 2B is followed by %02X", data[1])
	}
	t.chained = true
	return 2, nil
}

func (p *Printer) printPoints(points []byte) *exception {
	t := &p.page.text
	if t.points += len(points); t.points > mostChars {
		return fail(pageTooBig, "the page has more than %d characters", mostChars)
	}
	f, bad := p.fontFor(t.fontID)
	if bad != nil {
		return bad
	}
	for _, point := range points {
		if bad := p.printPoint(f, point); bad != nil {
			return bad
		}
	}
	return nil
}

func (p *Printer) fontFor(id byte) (font, *exception) {
	if f, loaded := p.fonts[id]; loaded && !f.absent {
		return f, nil
	}
	if id == defaultFontID {
		return defaultFont, nil
	}
	return defaultFont, p.tolerate(fail(0x021802, "font %d is not in the printer", id))
}

// The flags of the underscore control that matter to characters.
const (
	underscoreSkipsSpaces = 0x02
	underscoreOn          = 0x0F
)

func (p *Printer) printPoint(f font, point byte) *exception {
	t := &p.page.text
	r, defined := f.decode(point)
	if !defined {
		if bad := p.tolerate(fail(undefinedChar, "code point %02X is undefined", point)); bad != nil {
			return bad
		}
		r = '\uFFFD'
	}
	char := paper.Char{Rune: r, X: p.originX + t.i, Baseline: p.baseline(), Width: f.width, Height: f.height, Style: f.style}
	space := r == ' '
	if space && t.spaceWidth >= 0 {
		char.Width = t.spaceWidth
	}
	t.i += char.Width + t.spacing
	if t.underscore&underscoreOn != 0 && (!space || t.underscore&underscoreSkipsSpaces == 0) {
		char.Style |= paper.Underline
	} else if space {
		return nil
	}
	if bad := p.keepOrder("a character", area{char.X, char.Baseline, char.X + char.Width, char.Baseline}); bad != nil {
		return bad
	}
	bottom := char.Baseline + cellDescent
	inside, bad := p.place("a character", area{char.X, bottom - char.Height, char.X + char.Width, bottom})
	if inside {
		p.page.sheet.Chars = append(p.page.sheet.Chars, char)
		if char.Rune, defined = f.decode(t.overstrike); defined {
			p.page.sheet.Chars = append(p.page.sheet.Chars, char)
		}
	}
	return bad
}

// baseline is where the current line falls on the medium. A serial printer has
// only every other position below letter quality.
func (p *Printer) baseline() paper.Inches {
	y := p.originY + p.page.text.b + p.page.text.shift
	if p.model.serialText && (p.quality < nearLetterQuality || p.quality == 0xFF) {
		return cutDown(y, 72)
	}
	return p.onGrid(y)
}

// onGrid is a distance as the printer can move it.
func (p *Printer) onGrid(distance paper.Inches) paper.Inches {
	if p.model.serialText {
		return cutDown(distance, 144)
	}
	return distance
}

func cutDown(distance paper.Inches, perInch float64) paper.Inches {
	return paper.Inches(math.Floor(float64(distance+slack)*perInch) / perInch)
}
