package ipdssim

import (
	"image"
	"math"

	"pinfeed/internal/sim/paper"
)

// settings hold from one page to the next.
type settings struct {
	logicalPage
	originX, originY paper.Inches
	size             Size // from Set Media Size
	source           byte
	corner           byte // from Set Media Origin
	duplex, tumble   bool
	quality          byte
	handling         errorHandling
	fonts            map[byte]font // by local ID
}

// logicalPage is a Logical Page Descriptor.
type logicalPage struct {
	unit           paper.Inches
	extent         Size
	ordered        bool
	startI, startB paper.Inches
	margin         paper.Inches
	spacing        paper.Inches
	lineIncrement  paper.Inches
	fontID         byte
}

const (
	defaultLineIncrement paper.Inches = 1.0 / 6
	defaultFontID                     = 0xFF
)

func (p *profile) powerOnSettings() settings {
	return settings{
		logicalPage: logicalPage{
			unit: twip, extent: p.paper, startB: 160 * twip, lineIncrement: defaultLineIncrement, fontID: defaultFontID,
		},
		size:     p.paper,
		source:   p.sources[0],
		quality:  0xFF,
		handling: parseErrorHandling(fields{0xC1, 0x01, 0x01}),
	}
}

// unitOf is the length of one unit, given a unit base and the units in it.
func unitOf(base byte, perBase int) paper.Inches {
	if base == 1 {
		return 10 / 2.54 / paper.Inches(perBase)
	}
	return 10 / paper.Inches(perBase)
}

func (p *profile) unitBases() func(int) bool {
	if p.metricUnits {
		return oneOf(0, 1)
	}
	return zero
}

func (p *profile) unitsPer(base byte) func(int) bool {
	switch {
	case p.anyUnits && base == 1:
		return between(0x1626, 0x7FFF)
	case p.anyUnits:
		return between(0x05A0, 0x7FFF)
	case base == 1:
		return oneOf(0x1626, 0x03B1)
	}
	return oneOf(0x3840, 0x0960)
}

// measure turns a field into a distance, or into fallback if it asks for that.
func (l logicalPage) measure(value int, fallback paper.Inches) paper.Inches {
	if value == useDefault {
		return fallback
	}
	return paper.Inches(value) * l.unit
}

func (p *Printer) logicalPageDescriptor(data fields) *exception {
	if bad := data.checkSized(43); bad != nil {
		return bad
	}
	colour := oneOf(0xFF07, useDefault)
	if p.model.serialText {
		colour = blackInk
	}
	if bad := data.check(
		rule{"the unit base", 0, 1, 0x026402, p.model.unitBases()},
		rule{"byte 1", 1, 1, badReserved, zero},
		rule{"X units per base", 2, 2, 0x026002, p.model.unitsPer(data[0])},
		rule{"Y units per base", 4, 2, 0x026102, oneOf(data.u16(2))},
		rule{"the page width", 6, 4, 0x026202, extent},
		rule{"the page length", 10, 4, 0x026302, extent},
		rule{"the flags", 14, 2, badReserved, oneOf(0, 0x80)},
		rule{"bytes 16-23", 16, 8, badReserved, zero},
		rule{"the inline direction", 24, 2, 0x026802, oneOf(0, useDefault)},
		rule{"the baseline direction", 26, 2, 0x026902, oneOf(0x2D00, useDefault)},
		rule{"the first I", 28, 2, 0x026A02, distance},
		rule{"the first B", 30, 2, 0x026B02, distance},
		rule{"the margin", 32, 2, 0x021001, distanceOrDefault},
		rule{"the character spacing", 34, 2, 0x021201, distanceOrDefault},
		rule{"bytes 36-37", 36, 2, badReserved, zero},
		rule{"the line increment", 38, 2, 0x021101, distanceOrDefault},
		rule{"the colour", 41, 2, 0x025803, colour},
	); bad != nil {
		return bad
	}
	l := logicalPage{unit: unitOf(data[0], data.u16(2)), ordered: data[15] != 0, fontID: data[40]}
	l.extent = Size{l.measure(data.u16(8), 0), l.measure(data.u16(12), 0)}
	l.startI, l.startB = l.measure(data.u16(28), 0), l.measure(data.u16(30), 0)
	l.margin, l.spacing = l.measure(data.u16(32), 0), l.measure(data.u16(34), 0)
	l.lineIncrement = l.measure(data.u16(38), defaultLineIncrement)
	p.logicalPage = l
	return nil
}

func (p *Printer) logicalPagePosition(data fields) *exception {
	if bad := data.checkSized(10,
		rule{"X", 0, 4, 0x02AD01, distance},
		rule{"Y", 4, 4, 0x02AD01, distance},
		rule{"the orientation", 8, 2, 0x02AD01, zero},
	); bad != nil {
		return bad
	}
	p.originX, p.originY = p.measure(data.u16(2), 0), p.measure(data.u16(6), 0)
	return nil
}

// The keywords of a copy subgroup, and the values of the first.
const (
	keywordSides       = 0xC1
	keywordSuppression = 0xD1
	keywordOverlay     = 0xE1

	simplex = 0
	tumbled = 2
)

func (p *Printer) loadCopyControl(data fields) *exception {
	var sides []byte
	for len(data) > 0 || len(sides) == 0 {
		if len(data) < 2 || data[0] < 2 || data[0]%2 != 0 || int(data[0]) > len(data) {
			return fail(0x023401, "a copy subgroup has a bad length")
		}
		mode, bad := p.copySubgroup(data[:data[0]])
		if bad != nil {
			return bad
		}
		sides, data = append(sides, mode), data[data[0]:]
	}
	switch {
	case sides[0] == simplex && len(sides) == 1:
	case sides[0] != simplex && len(sides) == 2 && sides[1] == sides[0]:
	default:
		return fail(0x023601, "there must be one simplex subgroup or two duplex ones that agree")
	}
	p.duplex, p.tumble = sides[0] != simplex, sides[0] == tumbled
	p.eject()
	return nil
}

func (p *Printer) copySubgroup(group fields) (sides byte, bad *exception) {
	if group[1] != 1 {
		return 0, fail(0x023101, "this printer makes one copy, not %d", group[1])
	}
	for at := 2; at < len(group); at += 2 {
		switch keyword, value := group[at], group[at+1]; {
		case keyword == keywordSuppression || keyword == keywordOverlay:
			p.logUndrawn()
		case keyword != keywordSides:
			return 0, fail(0x023201, "there is no keyword %02X", keyword)
		case value > tumbled || value != simplex && !p.model.duplex:
			return 0, fail(0x023601, "this printer has no duplex mode %02X", value)
		default:
			sides = value
		}
	}
	return sides, nil
}

// medium is the size that the printer takes its paper to be.
func (p *Printer) medium() Size {
	if p.config.AnyPaper || p.model.stock == paper.Fanfold && !p.config.PanelLimits {
		return p.size
	}
	loaded := p.model.paperIn(p.source)
	return Size{min(p.size.Width, loaded.Width), min(p.size.Length, loaded.Length)}
}

// area is a rectangle on the medium.
type area struct{ left, top, right, bottom paper.Inches }

// slack absorbs the error of floating-point sums, and is far below any unit.
const slack = 1e-7

func (p *profile) printable(size Size) area {
	return area{p.border, p.border, min(size.Width-p.border, p.printableWidth), size.Length - p.border}
}

func (a area) intersect(b area) area {
	return area{max(a.left, b.left), max(a.top, b.top), min(a.right, b.right), min(a.bottom, b.bottom)}
}

func (a area) within(b area) bool {
	return a.left > b.left-slack && a.top > b.top-slack && a.right < b.right+slack && a.bottom < b.bottom+slack
}

// pel cuts a distance down to whole pels.
func (p *profile) pel(distance paper.Inches) int {
	return int(math.Floor(float64(distance+slack) * float64(p.resolution)))
}

func (p *profile) pels(a area) image.Rectangle {
	return image.Rectangle{Min: image.Pt(p.pel(a.left), p.pel(a.top)), Max: image.Pt(p.pel(a.right), p.pel(a.bottom))}
}
