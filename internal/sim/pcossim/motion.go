package pcossim

import (
	"pinfeed/internal/sim/paper"
	"pinfeed/pcos"
)

// maxReverse is how far a receipt may go back without leaving the knife.
const maxReverse = rows(pcos.StepsPerInch * 4 / 10)

func (p *Printer) move(c pcos.Command) bool {
	m := &p.modes
	switch c.Op {
	case pcos.OpReturn:
		p.returnHead()
		if m.autoLF {
			p.feed(m.spacing)
		}
	case pcos.OpLineFeed, pcos.OpVerticalTab:
		if len(p.rows.held)+len(p.rows.planes) > 0 && !p.config.Rows.FlushFeeds {
			p.printRows()
		} else {
			p.feedInColumn(m.spacing)
		}
	case pcos.OpFeed:
		p.feedInColumn(pcos.Steps(c.Params[0]))
	case pcos.OpReverseLine:
		p.feedInColumn(-m.spacing)
	case pcos.OpFeedLines:
		p.returnHead()
		p.feed(pcos.Steps(c.Params[0]) * m.spacing)
	case pcos.OpFormFeed:
		p.returnHead()
		s := p.media.underHead()
		p.feed(m.formLength - pcos.Steps(s.head.down(s.y-s.topOfForm)*paper.Inches(pcos.StepsPerInch)+0.5)%m.formLength)
	case pcos.OpTopOfForm:
		s := p.media.underHead()
		s.topOfForm = s.y
	default:
		return false
	}
	return true
}

func (p *Printer) returnHead() {
	p.printLine()
	p.line = line{}
}

func (p *Printer) newLine() {
	p.returnHead()
	p.feed(p.modes.spacing)
}

func (p *Printer) feedInColumn(distance pcos.Steps) {
	if p.line.x != 0 {
		p.violate("a feed without CR first: models and menus differ on where that leaves the head")
	}
	p.printLine()
	if p.config.AutoCR {
		p.line.x = 0
	}
	p.feed(distance)
}

func (p *Printer) feed(distance pcos.Steps) {
	head := p.config.Profile.head
	length := head.rowsIn(distance, p.config.Rows.Truncates)
	if p.rows.afterBand { // so that the next band meets it
		length = rows(distance) * head.bandHeight / rows(pcos.Wires*pcos.WirePitch)
	}
	p.rows.afterBand = false
	p.advance(max(length, -length))
	p.then(func() {
		s := p.media.underHead()
		to := s.y + length
		if to < s.first || s == p.media.roll && to < s.furthest-maxReverse {
			p.violate("the paper cannot go back so far")
			return
		}
		s.moveTo(to)
	})
}
