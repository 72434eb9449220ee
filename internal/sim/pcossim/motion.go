package pcossim

import "pinfeed/pcos"

// maxReverse is how far a receipt may go back without leaving the knife.
const maxReverse = pcos.StepsPerInch * 4 / 10

func (p *Printer) move(c pcos.Command) bool {
	m := &p.modes
	switch c.Op {
	case pcos.OpReturn:
		p.returnHead()
		if m.autoLF {
			p.feed(m.spacing)
		}
	case pcos.OpLineFeed, pcos.OpVerticalTab:
		p.feedInColumn(m.spacing)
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
		p.feed(m.formLength - (s.y-s.topOfForm)%m.formLength)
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
	p.line.x = 0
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
	p.travel(inches(max(distance, -distance)), p.config.FeedSpeed)
	p.then(func() {
		s := p.media.underHead()
		to := s.y + distance
		if to < s.first || s == p.media.roll && to < s.furthest-maxReverse {
			p.violate("the paper cannot go back so far")
			return
		}
		s.y, s.furthest = to, max(to, s.furthest)
	})
}
