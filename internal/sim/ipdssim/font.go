package ipdssim

import (
	"maps"
	"math"
	"slices"

	"golang.org/x/text/encoding/charmap"

	"pinfeed/internal/sim/paper"
)

// font is a resident font as a font equivalence selects it.
type font struct {
	hostID   int
	width    paper.Inches
	height   paper.Inches // of the cell
	style    paper.Style
	codePage uint16
	absent   bool // the printer waits for it to be downloaded
}

const (
	courier10       = 0x000B
	defaultCodePage = 37
	mostSerialFonts = 20
	flagResident    = 0x80
)

var defaultFont = font{width: 1.0 / 10, height: cellHeight, codePage: defaultCodePage}

// typefaces holds the fixed-pitch fonts by FGID.
var typefaces = func() map[uint16]font {
	faces := map[uint16]font{}
	for _, family := range []struct {
		width               paper.Inches
		plain, bold, italic uint16
	}{
		{144 * twip, 0x001A, 0x001C, 0x013A}, {144 * twip, courier10, 0x002E, 0x0012},
		{120 * twip, 0x0057, 0x006E, 0x006D}, {120 * twip, 0x0055, 0x006C, 0x005C},
		{108 * twip, 0x00CC, 0x00CF, 0x00D0},
		{96 * twip, 0x00DE, 0x00DC, 0x00D9}, {96 * twip, 0x00DF, 0x00D6, 0x00D7},
		{86 * twip, 0x0190, 0x0194, 0x0198},
		{80 * twip, 0x0102, 0x0127, 0x0128},
	} {
		faces[family.plain] = font{width: family.width, height: cellHeight}
		faces[family.bold] = font{width: family.width, height: cellHeight, style: paper.Bold}
		faces[family.italic] = font{width: family.width, height: cellHeight, style: paper.Italic}
	}
	return faces
}()

// scalableCourier holds a laser's Courier, whose size follows from the font width.
var scalableCourier = map[uint16]paper.Style{0x01A0: 0, 0x01A4: paper.Bold, 0x01A8: paper.Italic, 0x01AC: paper.Bold | paper.Italic}

// scaledCourier rounds the size to whole points, as lasers do. A character is 0.6 em wide.
func scaledCourier(style paper.Style, width int) (font, *exception) {
	points := paper.Inches(math.Round(float64(width) / 12))
	if points == 0 || width > 0x7FFF {
		return font{}, fail(0x021D02, "a scalable font cannot have the width %04X", width)
	}
	return font{width: 0.6 * points / 72, height: points / 12 * cellHeight, style: style}, nil
}

var styleFlags = map[byte]paper.Style{
	0x10: paper.DoubleHigh, 0x08: paper.Italic, 0x04: paper.DoubleStrike, 0x02: paper.Bold, 0x01: paper.DoubleWide,
}

// codePage500 holds the characters in which that code page differs from 37.
var codePage500 = map[byte]rune{0x4A: '[', 0x4F: '!', 0x5A: ']', 0x5F: '^', 0xB0: '¢', 0xBA: '¬', 0xBB: '|'}

func (f font) decode(point byte) (r rune, defined bool) {
	if r, differs := codePage500[point]; differs && f.codePage == 500 {
		return r, true
	}
	table := charmap.CodePage037
	if f.codePage == 1140 {
		table = charmap.CodePage1140
	}
	return table.DecodeByte(point), point >= 0x40 && point != 0xFF
}

// loadFontEquivalence replaces the table in home state, and adds to it in a page.
func (p *Printer) loadFontEquivalence(data fields) *exception {
	const entrySize = 16
	if len(data) == 0 || len(data)%entrySize != 0 {
		return fail(badLength, "%d bytes are no whole number of entries", len(data))
	}
	table := map[byte]font{}
	if p.state == pageState {
		maps.Copy(table, p.fonts)
	}
	for entry := range slices.Chunk(data, entrySize) {
		f, bad := p.fontEntry(entry)
		if bad != nil {
			return bad
		}
		if _, taken := table[entry[0]]; taken {
			return fail(0x021902, "local ID %d is given twice", entry[0])
		}
		if slices.ContainsFunc(slices.Collect(maps.Values(table)), func(other font) bool { return other.hostID == f.hostID && other != f }) {
			return fail(0x021F02, "host ID %d names two fonts", f.hostID)
		}
		table[entry[0]] = f
	}
	if p.model.serialText && len(table) > mostSerialFonts {
		return fail(0x021202, "%d fonts are more than the printer holds", len(table))
	}
	p.fonts = table
	for _, f := range table {
		p.remember(resource{codedFont, f.hostID})
	}
	return nil
}

func (p *Printer) fontEntry(entry fields) (font, *exception) {
	m := &p.model
	listed := func(ids []uint16) func(int) bool {
		return func(v int) bool { return v == useDefault || slices.Contains(ids, uint16(v)) }
	}
	// Only the serial printers are known to take flags and high local IDs.
	localIDs, unused, flags := between(0, 0x7F), between(0, 0xFFFF), zero
	if m.serialText {
		localIDs, unused, flags = between(0, 0xFE), zero, onlyBits(0x9F)
	}
	if bad := entry.check(
		rule{"the local ID", 0, 1, 0x021802, localIDs},
		rule{"the host ID", 1, 2, 0x021802, between(1, 0x7EFF)},
		rule{"the rotation", 3, 2, 0x024702, zero},
		rule{"the character set", 5, 2, 0x021D02, unused},
		rule{"the code page", 7, 2, 0x021D02, listed(m.codePages)},
		rule{"the typeface", 9, 2, 0x021D02, listed(m.typefaces)},
		rule{"the font width", 11, 2, 0x021D02, unused},
		rule{"byte 13", 13, 1, badReserved, zero},
		rule{"the flags", 14, 1, 0x021D02, flags},
		rule{"byte 15", 15, 1, badReserved, zero},
	); bad != nil {
		return font{}, bad
	}
	f, named := typefaces[uint16(entry.u16(9))]
	if style, scalable := scalableCourier[uint16(entry.u16(9))]; scalable && m.scalableFonts {
		var bad *exception
		if f, bad = scaledCourier(style, entry.u16(11)); bad != nil {
			return font{}, bad
		}
	} else if !named {
		f = defaultFont
	}
	f.hostID, f.codePage = entry.u16(1), uint16(entry.u16(7))
	f.absent = m.serialText && entry[14]&flagResident == 0
	for flag, style := range styleFlags {
		if entry[14]&flag != 0 {
			f.style |= style
		}
	}
	if f.style&paper.DoubleWide != 0 {
		f.width *= 2
	}
	if f.style&paper.DoubleHigh != 0 {
		f.height *= 2
	}
	return f, nil
}

func (p *Printer) deactivateFont(data fields) *exception {
	const oneFont = 0x11
	if bad := data.checkSized(6, rule{"the type", 0, 1, 0x021702, oneOf(oneFont, 0x1E, 0x1F)}); bad != nil {
		return bad
	}
	named := resource{codedFont, data.u16(1)}
	switch {
	case data[0] != oneFont:
		p.forget(codedFont)
	case !p.resources[named]:
		return fail(0x021402, "host ID %d is not active", named.id)
	}
	delete(p.resources, named)
	maps.DeleteFunc(p.fonts, func(_ byte, f font) bool { return !p.resources[resource{codedFont, f.hostID}] })
	return nil
}
