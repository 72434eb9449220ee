package escp

import (
	"strings"

	"pinfeed/internal/charset"
	"pinfeed/internal/page"
)

// epson holds the commands of Epson's "ESC/P Reference Manual", for 9 pins, for 24, and of ESC/P 2.
var epson = withShared(commands{
	"\x12": plain(func(p *printer) { p.condensed, p.motionIndex = false, 0 }),

	"\x1B@": plain((*printer).initialise),

	"\x1BP":    plain(func(p *printer) { p.setPitch(inch / 10) }),
	"\x1BM":    plain(func(p *printer) { p.setPitch(inch / 12) }),
	"\x1Bg":    plain(func(p *printer) { p.setPitch(inch / 15) }),
	"\x1B!":    number((*printer).masterSelect),
	"\x1B\x20": number(func(p *printer, n int) { p.gap = ticks(n) * p.dot() }),
	"\x1Bc":    {size: fixed(2), valid: isMotionIndex, run: func(p *printer, n []byte) { p.motionIndex = ticks(word(n, 0)) * inch / 360 }},
	"\x1BX":    {size: fixed(3), valid: isPitchAndPoint, run: (*printer).selectPitchAndPoint},
	"\x1B4":    plain(func(p *printer) { p.setStyle(page.Italic, true) }),
	"\x1B5":    plain(func(p *printer) { p.setStyle(page.Italic, false) }),
	"\x1Bw":    toggle(func(p *printer, on bool) { p.tall = on }),
	"\x1Bx":    toggle(func(p *printer, on bool) { p.letterQuality = on }),
	"\x1Ba":    {size: fixed(1), valid: upTo(3), run: func(p *printer, n []byte) { p.justification = justification(choice(n)) }},
	"\x1Bp":    skippedIfOn("ESC p (proportional spacing)"),
	"\x1Bk":    harmless(1), // the typeface
	"\x1Bs":    harmless(1), // the speed
	"\x1Bi":    harmless(1), // printing each character at once
	"\x1Bq":    {size: fixed(1), valid: upTo(3), what: "outline or shadow"},
	"\x1Br":    {size: fixed(1), valid: upTo(6), run: (*printer).selectColour},

	"\x1B2": plain(func(p *printer) { p.spacing = inch / 6 }),
	"\x1BA": number(func(p *printer, n int) { p.spacing = ticks(n) * p.pinPitch }),
	"\x1B+": number(func(p *printer, n int) { p.spacing = ticks(n) * inch / 360 }),
	"\x1Bj": number(func(p *printer, n int) { p.feed(-ticks(n) * p.feedUnit) }),

	"\x1Bl":  number(func(p *printer, n int) { p.setMargins(ticks(n)*p.column(), p.right) }),
	"\x1BQ":  number(func(p *printer, n int) { p.setMargins(p.left, ticks(n)*p.column()) }),
	"\x1B$":  {size: fixed(2), run: func(p *printer, n []byte) { p.moveTo(p.left + ticks(word(n, 0))*p.unitOr(inch/60)) }},
	"\x1B\\": {size: fixed(2), run: func(p *printer, n []byte) { p.moveTo(p.x + ticks(int16(word(n, 0)))*p.unitOr(p.dot())) }},
	"\x1BD":  {size: stops(0), run: func(p *printer, n []byte) { p.tabs = positions(n, 0, p.column()) }},
	"\x1BB":  {size: stops(0), run: func(p *printer, n []byte) { p.channels[0] = positions(n, 0, p.spacing) }},
	"\x1Bb":  {size: stops(1), valid: upTo(7), run: func(p *printer, n []byte) { p.channels[choice(n)] = positions(n[1:], 0, p.spacing) }},
	"\x1B/":  {size: fixed(1), valid: upTo(7), run: func(p *printer, n []byte) { p.channel = choice(n) }},
	"\x1Be":  {size: fixed(2), valid: upTo(1), run: (*printer).setEvenTabs},
	"\x1Bf":  {size: fixed(2), valid: upTo(1), run: (*printer).skipBy},

	"\x1BR": {size: fixed(1), valid: isNationalSet, run: func(p *printer, n []byte) { p.national, _ = charset.National(n[0]) }},
	"\x1Bt": {size: fixed(1), valid: upTo(3), run: func(p *printer, n []byte) { p.table = choice(n) }},
	"\x1Bm": number(func(p *printer, n int) { p.upperControls = n == 0 }),
	"\x1BI": skippedIfOn("ESC I (control codes as characters)"),
	"\x1B%": skippedIfOn("ESC % (user-defined characters)"),
	"\x1B&": {size: userCharacters, valid: begins("\x00"), what: "user-defined characters"},
	"\x1B:": {size: fixed(3), valid: begins("\x00"), what: "user-defined characters"},
	"\x1B#": harmless(0),
	"\x1B=": skipped(fixed(0), "eighth bit off"),
	"\x1B>": skipped(fixed(0), "eighth bit on"),

	"\x1B?": {size: fixed(2), valid: isReassignment, run: func(p *printer, n []byte) { p.letterModes[strings.IndexByte(imageLetters, n[0])] = n[1] }},
	"\x1B^": {size: ninePinImage, valid: upTo(7), run: func(p *printer, n []byte) {
		p.printImage(imageMode{imageModes[byte(choice(n))].dotsPerInch, 9}, n[3:])
	}},
	"\x1B.": {size: raster, valid: upTo(1), what: "raster graphics"},

	"\x1B(":  {}, // a family
	"\x1B(U": extended(1, func(p *printer, n []byte) { p.unit = ticks(n[0]) * inch / 3600 }),
	"\x1B(C": extended(2, func(p *printer, n []byte) { p.setForm(p.units(word(n, 0))) }),
	"\x1B(c": extended(4, (*printer).setPageFormat),
	"\x1B(V": extended(2, func(p *printer, n []byte) { p.feed(p.top + p.units(word(n, 0)) - p.y) }),
	"\x1B(v": extended(2, func(p *printer, n []byte) { p.feed(p.units(int(int16(word(n, 0))))) }),
	"\x1B(t": extended(3, (*printer).assignTable),
	"\x1B(-": extended(3, (*printer).selectScore),
	"\x1B(G": extended(1, func(*printer, []byte) {}), // graphics mode
	"\x1B(^": {size: counted, run: func(p *printer, n []byte) { p.printAll(n[2:]) }},
	"\x1B(B": {size: counted, valid: isShort, what: "bar code"},
})

// extended makes a command whose parameters follow their count.
func extended(count int, run func(p *printer, params []byte)) command {
	return command{
		size:  counted,
		valid: func(params []byte) bool { return len(params) == 2+count },
		run:   func(p *printer, params []byte) { run(p, params[2:]) },
	}
}

func isMotionIndex(params []byte) bool { return word(params, 0) > 0 && word(params, 0) <= 1080 }

func isPitchAndPoint(params []byte) bool { return params[0] < 0x80 && word(params, 1) <= 64 }

func isNationalSet(params []byte) bool {
	_, known := charset.National(params[0])
	return known
}

func isReassignment(params []byte) bool {
	return strings.IndexByte(imageLetters, params[0]) >= 0 && isImageMode(params[1:])
}

// dot returns the unit of relative moves and of the gap between characters.
func (p *printer) dot() ticks {
	if p.letterQuality && p.pins == 24 {
		return inch / 180
	}
	return inch / 120
}

func (p *printer) unitOr(usual ticks) ticks {
	if p.unit > 0 {
		return p.unit
	}
	return usual
}

func (p *printer) units(count int) ticks { return ticks(count) * p.unitOr(inch/360) }

func (p *printer) masterSelect(bits int) {
	const elite, proportional, condensed, bold, doubleStrike, wide, italic, underline = 1, 2, 4, 8, 16, 32, 64, 128
	if p.setPitch(inch / 10); bits&elite != 0 {
		p.setPitch(inch / 12)
	}
	if bits&proportional != 0 {
		p.skip("ESC ! (proportional spacing)")
	}
	p.condensed, p.doubleStrike, p.wide = bits&condensed != 0, bits&doubleStrike != 0, bits&wide != 0
	p.setStyle(page.Bold, bits&bold != 0)
	p.setStyle(page.Italic, bits&italic != 0)
	p.setStyle(page.Underline, bits&underline != 0)
}

func (p *printer) selectPitchAndPoint(params []byte) {
	const narrowest, usualSize = 5, 21 // in 1/360 in, and in half points
	if params[0] >= narrowest {
		p.setPitch(ticks(params[0]) * inch / 360)
	}
	if size := word(params, 1); params[0] == 1 || size != 0 && size != usualSize {
		p.skip("ESC X (point size or proportional spacing)")
	}
}

func (p *printer) selectColour(params []byte) {
	if choice(params) != 0 {
		p.skip("ESC r (colour)")
	}
}

func (p *printer) selectScore(params []byte) {
	const underline = 1
	switch {
	case params[1] == underline:
		p.setStyle(page.Underline, params[2] != 0)
	case params[2] != 0:
		p.skip("ESC ( - (strikethrough or overscore)")
	}
}

func (p *printer) setPageFormat(params []byte) {
	if top, bottom := p.units(word(params, 0)), min(p.form, p.units(word(params, 2))); top < bottom {
		p.top, p.perforation, p.y = top, p.form-bottom, max(p.y, top)
	}
}

func (p *printer) setEvenTabs(params []byte) {
	if step := ticks(params[1]); choice(params) == 0 {
		p.tabs = evenly(step * p.column())
	} else {
		p.channels[0] = evenly(step * p.spacing)
	}
}

func (p *printer) skipBy(params []byte) {
	for range params[1] {
		if choice(params) == 0 {
			p.print(' ', 0)
		} else {
			p.lineFeed()
		}
	}
}

// epsonTables names the character tables that ESC ( t can assign, by its last two parameters.
var epsonTables = map[[2]byte]string{
	{1, 0}: "cp437", {3, 0}: "cp850", {6, 0}: "cp855", {7, 0}: "cp860", {8, 0}: "cp863", {9, 0}: "cp865",
	{10, 0}: "cp852", {11, 0}: "cp857", {12, 0}: "cp862", {14, 0}: "cp866", {15, 0}: "cp869", {24, 0}: "cp861",
	{1, 16}: "cp737", {29, 7}: "iso-8859-7", {29, 16}: "iso-8859-1",
	{31, 0}: "iso-8859-9", {127, 1}: "iso-8859-1", {127, 2}: "iso-8859-2", {127, 7}: "iso-8859-7",
}

func (p *printer) assignTable(params []byte) {
	slot, id := choice(params)%len(p.tables), [2]byte(params[1:])
	table, err := charset.Table(epsonTables[id])
	if err != nil && id != [2]byte{} {
		p.skip("ESC ( t (a character table that is not known)")
		return
	}
	p.tables[slot] = table
}
