package escp

import (
	"maps"

	"pinfeed/internal/page"
)

// withShared adds the commands that Epson and IBM have in common to a language's own.
func withShared(own commands) commands {
	all := commands{
		"\x00": harmless(0),
		"\a":   harmless(0),
		"\b":   plain((*printer).backspace),
		"\t":   plain((*printer).tab),
		"\n":   plain((*printer).lineFeed),
		"\v":   plain((*printer).verticalTab),
		"\f":   plain((*printer).formFeed),
		"\r":   plain((*printer).carriageReturn),
		"\x0E": plain(func(p *printer) { p.wideLine = true }),
		"\x0F": plain(func(p *printer) { p.condensed, p.motionIndex = true, 0 }),
		"\x11": harmless(0), // select the printer
		"\x13": harmless(0), // and deselect it
		"\x14": plain(func(p *printer) { p.wideLine = false }),
		"\x18": plain((*printer).cancelLine),
		"\x1A": harmless(0), // DOS's end of file

		"\x1B\x19": skipped(fixed(1), "sheet feeder"),
		"\x1B*":    {size: bitImage, valid: isImageMode, run: func(p *printer, params []byte) { p.printImage(imageModes[params[0]], params[3:]) }},
		"\x1B-":    toggle(func(p *printer, on bool) { p.setStyle(page.Underline, on) }),
		"\x1B0":    plain(func(p *printer) { p.spacing = inch / 8 }),
		"\x1B1":    plain(func(p *printer) { p.spacing = 7 * inch / 72 }),
		"\x1B3":    number(func(p *printer, n int) { p.spacing = ticks(n) * p.feedUnit }),
		"\x1B6":    plain(func(p *printer) { p.upperControls = false }),
		"\x1B7":    plain(func(p *printer) { p.upperControls = true }),
		"\x1B8":    harmless(0), // the paper-out sensor
		"\x1B9":    harmless(0),
		"\x1B<":    harmless(0), // the direction of printing
		"\x1BU":    harmless(1),
		"\x1BC":    {size: formLength, run: (*printer).setFormLength},
		"\x1BE":    plain(func(p *printer) { p.setStyle(page.Bold, true) }),
		"\x1BF":    plain(func(p *printer) { p.setStyle(page.Bold, false) }),
		"\x1BG":    plain(func(p *printer) { p.doubleStrike = true }),
		"\x1BH":    plain(func(p *printer) { p.doubleStrike = false }),
		"\x1BJ":    number(func(p *printer, n int) { p.feed(ticks(n) * p.feedUnit) }),
		"\x1BN":    number((*printer).setPerforationSkip),
		"\x1BO":    plain(func(p *printer) { p.top, p.perforation = 0, 0 }),
		"\x1BS":    {size: fixed(1), valid: upTo(1), what: "superscript or subscript"},
		"\x1BT":    harmless(0),
		"\x1BW":    toggle(func(p *printer, on bool) { p.wide, p.wideLine = on, false }),
	}
	all["\x1B\x0E"], all["\x1B\x0F"] = all["\x0E"], all["\x0F"]
	for i, letter := range imageLetters {
		all["\x1B"+string(letter)] = command{size: counted, run: func(p *printer, params []byte) {
			p.printImage(imageModes[p.letterModes[i]], params[2:])
		}}
	}
	maps.Copy(all, own)
	return all
}
