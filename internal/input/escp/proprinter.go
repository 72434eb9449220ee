package escp

import (
	"strconv"

	"pinfeed/internal/charset"
	"pinfeed/internal/page"
)

// proprinter holds the commands of IBM's Proprinter XL and X24. They count columns and lines from 1.
var proprinter = withShared(commands{
	"\x12":  plain(func(p *printer) { p.pitch, p.condensed = inch/10, false }),
	"\x1B:": plain(func(p *printer) { p.pitch, p.condensed = inch/12, false }),
	"\x1BI": number((*printer).selectPrintMode),
	"\x1BP": skippedIfOn("ESC P (proportional spacing)"),
	"\x1B_": skippedIfOn("ESC _ (overscore)"),

	"\x1BA": number(func(p *printer, n int) { p.storedSpacing = ticks(n) * p.pinPitch }),
	"\x1B2": plain(func(p *printer) { p.spacing = p.storedSpacing }),
	"\x1B5": toggle(func(p *printer, on bool) { p.returnFeeds = on }),
	"\x1B]": plain(func(p *printer) { p.feed(-p.spacing) }),
	"\x1B4": plain(func(p *printer) {
		if p.y != 0 {
			p.skip("ESC 4 (a new top of form)")
		}
	}),

	"\x1BX": {size: fixed(2), run: (*printer).setBothMargins},
	"\x1BD": {size: stops(0), run: func(p *printer, n []byte) { p.tabs = positions(n, 1, p.column()) }},
	"\x1BB": {size: stops(0), run: func(p *printer, n []byte) {
		if p.channels[0] = positions(n, 1, p.spacing); len(n) == 1 {
			p.channels[0] = nil
		}
	}},
	"\x1BR": plain(func(p *printer) { p.tabs, p.channels[0] = nil, nil }),
	"\x1Bd": {size: fixed(2), run: func(p *printer, n []byte) { p.moveTo(min(p.right, p.x+ticks(word(n, 0))*inch/120)) }},
	"\x1Be": {size: fixed(2), run: func(p *printer, n []byte) { p.moveTo(p.x - ticks(word(n, 0))*inch/120) }},
	"\x1Bj": harmless(0), // stop for the operator
	"\x1BQ": {size: fixed(1), valid: isPrinterNumber, run: func(*printer, []byte) {}},

	"\x1B\\": {size: counted, run: func(p *printer, n []byte) { p.printAll(n[2:]) }},
	"\x1B^":  {size: fixed(1), run: (*printer).printAll},
	"\x1B=":  skipped(counted, "user-defined characters"),

	"\x1B[":   {}, // a family
	"\x1B[@":  {size: counted, valid: isShort, run: (*printer).setPresentation},
	"\x1B[T":  extended(4, (*printer).selectCodePage),
	"\x1B[\\": extended(4, (*printer).setFeedUnit),
	"\x1B[g":  {size: counted, valid: isHighResolution, run: (*printer).printHighResolution},
	"\x1B[K":  {size: counted, valid: isShort, run: func(p *printer, _ []byte) { p.initialise() }},
	"\x1B[d":  extended(1, func(*printer, []byte) {}), // print quality
	"\x1B[I":  {size: counted, valid: isShort, what: "font by number"},
})

// isPrinterNumber allows the models that ESC Q can deselect.
func isPrinterNumber(params []byte) bool {
	return params[0] == 3 || params[0] == 22 || params[0] == 35 || params[0] == 36
}

// selectPrintMode takes the pitch from ESC I, whose other bits choose the quality.
func (p *printer) selectPrintMode(mode int) {
	const elite, condensed = 0x08, 0x10
	switch {
	case mode >= '0':
	case mode&elite != 0:
		p.pitch, p.condensed = inch/12, false
	case mode&condensed != 0:
		p.pitch, p.condensed = inch/10, true
	}
}

// setBothMargins leaves a margin whose parameter is zero as it is.
func (p *printer) setBothMargins(params []byte) {
	left, right := p.left, p.right
	if params[0] > 0 {
		left = ticks(params[0]-1) * p.column()
	}
	if params[1] > 0 {
		right = ticks(params[1]) * p.column()
	}
	p.setMargins(left, right)
}

// setPresentation takes 1 for single, 2 for double and 0 for no change, in each half of a byte.
func (p *printer) setPresentation(params []byte) {
	set := func(double *bool, value int) {
		if value == 1 || value == 2 {
			*double = value == 2
		}
	}
	set(&p.tall, at(params, 4)&0x0F)
	set(&p.doubleSpaced, at(params, 4)>>4)
	set(&p.wide, at(params, 5)&0x0F)
	if italic := at(params, 2) & 0x03; italic != 0 {
		p.setStyle(page.Italic, italic == 1)
	}
}

func (p *printer) selectCodePage(params []byte) {
	table, err := charset.Table("cp" + strconv.Itoa(int(params[2])<<8|int(params[3])))
	if err != nil {
		p.skip("ESC [ T (a code page that is not known)")
		return
	}
	p.tables[p.table] = table
}

// setFeedUnit accepts either order of the two bytes, on which the manuals differ.
func (p *printer) setFeedUnit(params []byte) {
	if perInch := ticks(params[2]) + ticks(params[3]); perInch == 180 || perInch == 216 {
		p.feedUnit = inch / perInch
	} else {
		p.skip("ESC [ \\ (a unit of feed other than 1/180 and 1/216 in)")
	}
}

// highResolutionModes gives the mode of ESC * for each one of ESC [ g.
var highResolutionModes = map[int]byte{0: 0, 1: 1, 2: 2, 3: 3, 8: 32, 9: 33, 11: 39, 12: 40}

func isHighResolution(params []byte) bool {
	_, known := highResolutionModes[at(params, 2)]
	return known && len(params) > 2
}

func (p *printer) printHighResolution(params []byte) {
	p.printImage(imageModes[highResolutionModes[at(params, 2)]], params[3:])
}
