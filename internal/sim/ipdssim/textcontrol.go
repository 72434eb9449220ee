package ipdssim

import (
	"bytes"
	"slices"

	"pinfeed/internal/sim/paper"
)

// The text controls, by their unchained type.
const (
	overstrike           = 0x72
	setColour            = 0x74
	underscore           = 0x76
	temporaryMove        = 0x78
	setInlineMargin      = 0xC0
	setCharacterSpacing  = 0xC2
	setSpaceWidth        = 0xC4
	absoluteMoveInline   = 0xC6
	relativeMoveInline   = 0xC8
	setLineIncrement     = 0xD0
	absoluteMoveBaseline = 0xD2
	relativeMoveBaseline = 0xD4
	beginLine            = 0xD8
	transparentData      = 0xDA
	drawInlineRule       = 0xE4
	drawBaselineRule     = 0xE6
	repeatString         = 0xEE
	selectFont           = 0xF0
	beginSuppression     = 0xF2
	endSuppression       = 0xF4
	setOrientation       = 0xF6
	noOperation          = 0xF8
)

// textSyntax gives each control's lengths of parameters (nil for any) and the
// rule for its value.
var textSyntax = map[byte]struct {
	sizes []int
	rules []rule
}{
	overstrike:           {sizes: []int{3}},
	setColour:            {[]int{2, 3}, []rule{{"the colour", 0, 2, 0x025803, blackInk}}},
	underscore:           {sizes: []int{1}},
	temporaryMove:        {[]int{1, 4}, []rule{{"the direction", 0, 1, 0x029803, between(0, 3)}}},
	setInlineMargin:      {[]int{2}, []rule{{"the margin", 0, 2, 0x021001, distanceOrDefault}}},
	setCharacterSpacing:  {[]int{2, 3}, []rule{{"the spacing", 0, 2, 0x021201, distanceOrDefault}}},
	setSpaceWidth:        {[]int{2}, []rule{{"the width of a space", 0, 2, 0x021701, distanceOrDefault}}},
	absoluteMoveInline:   {[]int{2}, []rule{{"the inline position", 0, 2, 0x021401, distance}}},
	relativeMoveInline:   {sizes: []int{2}},
	setLineIncrement:     {[]int{2}, []rule{{"the line increment", 0, 2, 0x021101, distanceOrDefault}}},
	absoluteMoveBaseline: {[]int{2}, []rule{{"the baseline", 0, 2, 0x021301, distance}}},
	relativeMoveBaseline: {sizes: []int{2}},
	beginLine:            {sizes: []int{0}},
	transparentData:      {},
	drawInlineRule:       {sizes: []int{2, 5}},
	drawBaselineRule:     {sizes: []int{2, 5}},
	repeatString:         {rules: []rule{{"the repeat length", 0, 2, 0x021901, distance}}},
	selectFont:           {sizes: []int{1}},
	beginSuppression:     {sizes: []int{1}},
	endSuppression:       {sizes: []int{1}},
	setOrientation:       {[]int{4}, []rule{{"the orientation", 0, 4, 0x020F01, oneOf(0x00002D00, 0xFFFFFFFF)}}},
	noOperation:          {},
}

func (p *Printer) textControl(control byte, data fields) *exception {
	syntax, known := textSyntax[control]
	if !known {
		return p.tolerate(fail(0x020001, "there is no text control %02X", control))
	}
	if syntax.sizes != nil && !slices.Contains(syntax.sizes, len(data)) {
		return fail(0x021E01, "text control %02X cannot be %d bytes long", control, len(data)+2)
	}
	if bad := data.check(syntax.rules...); bad != nil {
		return bad
	}
	switch control {
	case transparentData:
		return p.printPoints(data)
	case repeatString:
		return p.repeat(data)
	case drawInlineRule, drawBaselineRule:
		return p.drawRule(data, control == drawBaselineRule)
	case selectFont:
		return p.selectFont(data[0])
	case absoluteMoveInline, relativeMoveInline, absoluteMoveBaseline, relativeMoveBaseline, beginLine:
		return p.move(control, data)
	}
	p.setTextState(control, data)
	return nil
}

func (p *Printer) move(control byte, data fields) *exception {
	t := &p.page.text
	from := t.b
	switch control {
	case absoluteMoveInline:
		t.i = p.onGrid(p.measure(data.u16(0), 0))
	case relativeMoveInline:
		t.i += p.onGrid(paper.Inches(data.s16(0)) * p.unit)
	case absoluteMoveBaseline:
		t.b = p.measure(data.u16(0), 0)
	case relativeMoveBaseline:
		t.b += p.onGrid(paper.Inches(data.s16(0)) * p.unit)
	case beginLine:
		t.i, t.b = p.onGrid(t.margin), t.b+p.onGrid(t.lineIncrement)
	}
	if p.ordered && t.b < from-slack {
		return fail(0x021403, "the baseline moves up in an ordered page")
	}
	return nil
}

func (p *Printer) setTextState(control byte, data fields) {
	t := &p.page.text
	switch control {
	case setInlineMargin:
		t.margin = p.measure(data.u16(0), p.margin)
	case setLineIncrement:
		t.lineIncrement = p.measure(data.u16(0), p.lineIncrement)
	case setSpaceWidth:
		t.spaceWidth = p.measure(data.u16(0), -1)
	case setCharacterSpacing:
		if t.spacing = p.onGrid(p.measure(data.u16(0), p.spacing)); len(data) == 3 && data[2] == 1 {
			t.spacing = -t.spacing
		}
	case underscore:
		t.underscore = data[0]
	case overstrike:
		if t.overstrike = 0; data[0] != 0 {
			t.overstrike = data[2]
		}
	case temporaryMove:
		step := t.lineIncrement / 2
		if len(data) == 4 {
			step = p.measure(data.u16(2), step)
		}
		t.shift += [...]paper.Inches{0, -t.shift, step, -step}[data[0]]
	}
}

// selectFont keeps the current font if the new one is not there.
func (p *Printer) selectFont(id byte) *exception {
	if id == 0 && p.model.impact() {
		return p.tolerate(fail(0x021802, "text cannot select local ID 0"))
	}
	if id == defaultFontID {
		id = p.fontID
	}
	f, bad := p.fontFor(id)
	if f.hostID != 0 || id == defaultFontID {
		p.page.text.fontID = id
	}
	return bad
}

func (p *Printer) repeat(data fields) *exception {
	if len(data) < 2 {
		return fail(0x021E01, "a repeated string has no length")
	}
	length, pattern := data.u16(0), data[2:]
	switch {
	case length == 0:
		return nil
	case len(pattern) == 0:
		return fail(0x021F01, "there is nothing to repeat")
	}
	return p.printPoints(bytes.Repeat(pattern, length/len(pattern)+1)[:length])
}

func (p *Printer) drawRule(data fields, vertical bool) *exception {
	width, height := p.onGrid(paper.Inches(data.s16(0))*p.unit), 1/paper.Inches(p.model.resolution)
	if p.model.serialText {
		height *= 5
	}
	if len(data) > 2 && data.u16(2) != useDefault {
		height = p.onGrid(paper.Inches(data.s16(2)) * p.unit)
	}
	if vertical {
		width, height = height, width
	}
	x, y := p.originX+p.page.text.i, p.baseline()
	where := area{min(x, x+width), min(y, y+height), max(x, x+width), max(y, y+height)}
	if _, bad := p.place("a rule", where); bad != nil {
		return bad
	}
	pels := p.model.pels(where.intersect(p.page.bounds))
	p.page.sheet.Fill(pels)
	p.page.strokes.rule(pels)
	return nil
}
