package ipdssim

import (
	"encoding/binary"
	"math"

	"pinfeed/internal/sim/paper"
)

// page is a page, overlay or page segment that is being received.
type page struct {
	sheet    paper.Sheet
	resource resource // zero for a page
	bounds   area     // where ink may fall
	storage  int
	strokes  strokes
	last     area // what was last placed, for the rule of ordered pages

	text   textState
	object []byte                  // the data of the open image
	draw   func(fields) *exception // what End does with it
}

func (p *Printer) beginPage(data fields) *exception {
	if bad := data.checkSized(4); bad != nil {
		return bad
	}
	p.repeatStop()
	if !p.await(func() bool { return countPages(p.buffered) < p.config.PageBuffer }) {
		return nil
	}
	if p.corner != 0 {
		p.violate("a page begins with media origin %d in force, which would turn it", p.corner)
	}
	p.openPage()
	p.page.sheet.Page = int(binary.BigEndian.Uint32(data))
	return nil
}

func (p *Printer) openPage() {
	m := &p.model
	size := p.medium()
	logical := area{p.originX, p.originY, p.originX + p.extent.Width, p.originY + p.extent.Length}
	bounds := m.printable(size).intersect(logical)
	if m.stock == paper.CutSheet && !p.config.AnyPaper {
		size = m.paperIn(p.source)
	}
	pels := func(distance paper.Inches) int { return int(math.Round(float64(distance) * float64(m.resolution))) }
	p.state = pageState
	p.page = &page{
		sheet: paper.Sheet{
			Grid: paper.Grid{X: m.resolution, Y: m.resolution}, Width: pels(size.Width), Height: pels(size.Length),
			DotSize: m.dotSize, Stock: m.stock, Source: m.sourceName(p.source),
		},
		bounds: bounds,
		text:   newTextState(p.logicalPage),
	}
}

// store finds room for more of the open page, waiting for earlier pages to
// print if need be.
func (p *Printer) store(size int) (stored bool, bad *exception) {
	if p.ordered && p.config.StreamImages {
		return true, nil
	}
	open := p.page
	if open.storage += size; open.storage > p.model.storage {
		return false, fail(pageTooBig, "the page needs more than %d bytes of storage", p.model.storage)
	}
	return p.await(func() bool { return open.storage+p.storageInUse() <= p.model.storage }) && p.page == open, nil
}

func (p *Printer) endPage(fields) *exception {
	if done := p.page.resource; done != (resource{}) {
		p.remember(done)
		p.leavePage(false)
		return nil
	}
	if f, due := p.plannedInPage.AtPage(p.wholePages + p.unstacked() + 1); due && !p.survivesInjected(f) {
		return nil
	}
	p.finishPage(false)
	return nil
}

// leavePage returns to home state before the page's end, printing what there is
// of it if asked to.
func (p *Printer) leavePage(printTorn bool) {
	if p.page != nil && (!printTorn || p.page.resource != (resource{})) {
		p.page = nil
	}
	p.finishPage(true)
}

// finishPage returns to home state and hands the page, if any, to the engine.
func (p *Printer) finishPage(torn bool) {
	done := p.page
	p.reports = append(p.reports, p.held...)
	p.abandonPage()
	if done != nil {
		done.sheet.Spoiled = torn
		if head := p.model.head; head != nil {
			p.stats.HeadTime += headTime(head, done, p.quality)
		}
		p.accept(done.sheet, done.storage)
	}
}

// abandonPage returns to home state and leaves no trace of an open page.
func (p *Printer) abandonPage() {
	p.state, p.page, p.skipTo, p.held = homeState, nil, nil, nil
}

// place checks that something may be printed in a. If not, and the host allows
// the alternate action, inside is false and the caller must clip or drop it.
func (p *Printer) place(what string, a area) (inside bool, bad *exception) {
	if p.page.resource != (resource{}) || a.within(p.page.bounds) {
		return true, nil
	}
	b := p.page.bounds
	return false, p.tolerate(fail(positionCheck, "%s at %.4f,%.4f to %.4f,%.4f in is outside the printable %.4f,%.4f to %.4f,%.4f in",
		what, a.left, a.top, a.right, a.bottom, b.left, b.top, b.right, b.bottom))
}

// keepOrder holds an ordered page to its promise: each thing lies to the right
// of the last one, or below it.
func (p *Printer) keepOrder(what string, a area) *exception {
	last := p.page.last
	beside := math.Abs(float64(a.top-last.top)) < slack
	if beside {
		a.bottom = max(a.bottom, last.bottom)
	}
	p.page.last = a
	if !p.ordered || beside && a.left > last.right-slack || !beside && a.top > last.bottom-slack {
		return nil
	}
	return fail(0x020502, "%s at %.4f,%.4f in goes back in an ordered page", what, a.left, a.top)
}

// locate turns an object's offsets, in one of the reference systems, into a
// place on the medium.
func (p *Printer) locate(system byte, x, y int) (left, top paper.Inches) {
	left, top = p.originX+paper.Inches(x)*p.unit, p.originY+paper.Inches(y)*p.unit
	if system == 0x40 || system == 0x60 {
		left += p.page.text.i
	}
	if system == 0x20 || system == 0x60 {
		top += p.page.text.b
	}
	return left, top
}

func (p *Printer) writeObjectData(data fields) *exception {
	p.page.object = append(p.page.object, data...)
	return nil
}

func (p *Printer) endObject(fields) *exception {
	data, draw := p.page.object, p.page.draw
	p.state, p.page.object, p.page.draw = pageState, nil, nil
	if draw == nil {
		return nil
	}
	return draw(data)
}

// beginObject enters an object's state even if its control command turns out to
// be faulty, so that skipping can find the object's end.
func (p *Printer) beginObject(s state) {
	p.state, p.page.object, p.page.draw = s, nil, nil
}
