package escpos

import "pinfeed/internal/page"

// alignment is a parameter of ESC a: how many halves of a line's spare room go before it.
type alignment uint8

const centred, flushRight alignment = 1, 2

const (
	usualSpacing dots = 30
	longestFeed  dots = 40 * epsonDPI
)

// look is how characters are printed.
type look struct {
	font       font
	wide, tall uint8
	gap        dots // after each character
}

// modes is what ESC @ resets.
type modes struct {
	look
	style                    page.Style
	emphasized, doubleStrike bool
	characters

	align        alignment
	left, width  dots // of the print area; a width of 0 is the rest of the line
	spacing      dots
	tabs         []dots
	unitX, unitY dots

	bars    barModes
	symbols map[byte]*symbolModes
}

func (p *printer) reset() {
	p.modes = modes{
		look: look{wide: 1, tall: 1}, characters: characters{table: p.initial},
		spacing: usualSpacing, tabs: usualTabs, unitX: 1, unitY: 1, bars: usualBars,
	}
	p.graphics.buffered = nil
}

var usualTabs = func() (tabs []dots) {
	for stop := range mostTabs {
		tabs = append(tabs, dots(stop+1)*8*nominalWidths[fontA])
	}
	return tabs
}()

func (m *modes) switchStyle(style page.Style, on bool) {
	if m.style &^= style; on {
		m.style |= style
	}
}

func (p *printer) setStyle(c command) bool {
	if len(c.data) != 1 {
		return false
	}
	n := c.data[0]
	switch c.op {
	case esc | '!':
		p.font, p.emphasized, p.tall, p.wide = font(n&1), n&0x08 != 0, 1+n>>4&1, 1+n>>5&1
		p.switchStyle(page.Underline, n&0x80 != 0)
	case gs | '!':
		p.wide, p.tall = 1+n>>4&7, 1+n&7
	case esc | 'M':
		p.font = font(min(choice(n), byte(fontB)))
	case esc | 'E':
		p.emphasized = n&1 != 0
	case esc | 'G':
		p.doubleStrike = n&1 != 0
	case esc | '-':
		p.switchStyle(page.Underline, choice(n) != 0)
	case esc | '4':
		p.switchStyle(page.Italic, n&1 != 0)
	case gs | 'B':
		p.switchStyle(page.Reverse, n&1 != 0)
	case esc | ' ':
		p.gap = dots(n) * p.unitX
	default:
		return false
	}
	p.switchStyle(page.Bold, p.emphasized || p.doubleStrike)
	return true
}

func (p *printer) setLayout(c command) bool {
	switch c.op {
	case esc | 'a':
		p.align = min(alignment(choice(c.data[0])), flushRight)
	case gs | 'L':
		p.left = dots(number(c.data)) * p.unitX
	case gs | 'W':
		p.width = dots(number(c.data)) * p.unitX
		p.widths.declare(p.left + p.width)
	case gs | 'P':
		p.unitX, p.unitY = motionUnit(c.data[0]), motionUnit(c.data[1])
	case esc | '2':
		p.spacing = usualSpacing
	case esc | '3':
		p.spacing = dots(c.data[0]) * p.unitY
	case esc | '+': // This and the next are other makers', in fixed units.
		p.spacing = dots(c.data[0]) * 180 / 360
	case esc | 'A':
		p.spacing = dots(c.data[0]) * 180 / 60
	case esc | 'D':
		p.tabs = nil
		for _, column := range c.data {
			if column != 0 {
				p.tabs = append(p.tabs, dots(column)*p.advance())
			}
		}
	default:
		return false
	}
	return true
}

// motionUnit returns the length of 1/perInch in. A unit that suits a head of 180 dots to the inch is meant for one.
func motionUnit(perInch byte) dots {
	switch {
	case perInch == 0:
		return 1
	case 180%perInch == 0:
		return 180 / dots(perInch)
	}
	return epsonDPI / dots(perInch)
}

// move carries out the commands that move the head or the paper.
func (p *printer) move(c command) bool {
	switch c.op {
	case '\n':
		p.printLine(p.spacing)
	case '\f', esc | '\f':
		p.endLine()
	case gs | 'T':
		if choice(c.data[0]) == 0 {
			p.line.clear()
		}
		p.endLine()
	case esc | 'd':
		p.printLine(min(dots(c.data[0]), 1) * p.spacing)
		p.feed(min(max(dots(c.data[0])-1, 0)*p.spacing, longestFeed))
	case esc | 'J':
		p.printLine(dots(c.data[0]) * p.unitY)
	case '\t':
		for _, stop := range p.tabs {
			if stop > p.line.x+slack {
				p.line.x = min(stop, p.room())
				break
			}
		}
	case esc | '$':
		p.moveTo(dots(number(c.data)) * p.unitX)
	case esc | '\\':
		p.moveTo(p.line.x + dots(int16(number(c.data)))*p.unitX)
	default:
		return false
	}
	return true
}

// moveTo ignores a position outside the print area, as Epson's printers do.
func (p *printer) moveTo(x dots) {
	if x >= 0 && x <= p.room() {
		p.line.x = x
	}
}
