package escpos

import (
	"slices"

	"pinfeed/internal/input/grid"
	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

const (
	// longestReceipt is where a receipt without a cut is divided into pages, which leaves no trace.
	longestReceipt = 100 * ppd.Inch
	// rounding is the room that a scaled picture needs to end on a whole row.
	rounding ppd.Points = 1
	// heaviestPage is how many bytes a page of a roll holds before it is divided.
	heaviestPage = 1 << 20
	textWeight   = 256
)

// placed is a picture on a page.
type placed struct {
	picture
	x, y dots
}

// pager gathers lines into pages.
type pager struct {
	geometry
	job  *ticket.Ticket
	form page.Paper
	area page.Rect
	sink page.Sink
	err  error

	page     page.Page
	cells    []page.Cell
	pictures []placed
	weight   int
	y        dots // of the next line, from the top margin
	sent     int
}

func (p *pager) blank() bool { return p.page.Blank() && len(p.pictures) == 0 }

// depth returns how much of a page can be printed.
func (p *pager) depth() dots {
	if p.form.Kind == page.Roll {
		return p.dots(longestReceipt)
	}
	return p.dots(p.area.Length() - rounding)
}

// reserve goes on to a page that has room for something of a height. A page
// that was cut is kept until then, because its drawer pulse often follows the cut.
func (p *pager) reserve(height dots) {
	switch {
	case p.page.End == page.Cut && p.blank(): // The file began with a cut.
		p.page.End, p.y = page.Break, 0
	case p.page.End == page.Cut:
		fed := p.y
		p.send(page.Cut)
		if p.form.Kind == page.Roll {
			p.y = min(fed, longestFeed)
		}
	case p.y+height <= p.depth()+slack && (p.weight < heaviestPage || p.form.Kind != page.Roll):
	case p.blank():
		p.y = 0
	default:
		p.page.Extent = p.at(0, min(p.y, p.depth()+longestFeed)).Y
		p.send(page.Full)
	}
}

func (p *pager) at(x, y dots) page.Point {
	return page.Point{X: p.area.Left + p.points(x), Y: p.area.Top + p.points(y)}
}

// addText puts a text on the line, with its foot so far below the line's top.
func (p *pager) addText(t page.Text, x, foot dots) {
	if !slices.ContainsFunc(t.Cells, func(c page.Cell) bool { return !c.Blank() }) {
		return
	}
	t.At = p.at(x, p.y+foot)
	t.At.Y = max(p.area.Top, t.At.Y-t.Height())
	from := len(p.cells)
	p.weight += textWeight
	p.cells = append(p.cells, t.Cells...)
	t.Cells = slices.Clip(p.cells[from:])
	p.page.Texts = append(p.page.Texts, t)
}

// addPicture puts a picture so far below the line's top. Strips become one picture, so that scaling leaves no seams.
func (p *pager) addPicture(next *picture, x, down dots) {
	p.weight += len(next.rows) * (next.width/8 + 1)
	if len(p.pictures) > 0 {
		last := &p.pictures[len(p.pictures)-1]
		if last.x == x && last.y+last.height() == p.y+down && last.shape == next.shape {
			last.rows = append(last.rows, next.rows...)
			return
		}
	}
	p.pictures = append(p.pictures, placed{picture{next.shape, slices.Clip(next.rows)}, x, p.y + down})
}

// addBarCode puts a symbol on a line of its own, and feeds past it.
func (p *pager) addBarCode(modules [][]bool, x dots, size page.Size, quiet ppd.Points) {
	height := -floor(-p.dots(size.Length + 2*quiet))
	p.reserve(height)
	corner := p.at(x, p.y)
	p.page.BarCodes = append(p.page.BarCodes, page.BarCode{Box: size.Rect().Move(corner.X, corner.Y+quiet), Modules: modules})
	p.weight += len(modules) * len(modules[0])
	p.y += height
}

// cut ends the page. A cut that would give only a blank stub is left out, unless it is all that the file does.
func (p *pager) cut() {
	if p.page.End != page.Cut {
		p.page.End, p.page.Extent = page.Cut, p.at(0, min(p.y, p.depth())).Y
	}
	p.y = 0
}

func (p *pager) openDrawer(drawer page.Drawer) {
	drawers := &p.page.OpenAfter
	if p.blank() && p.page.End != page.Cut {
		drawers = &p.page.OpenBefore
	}
	switch {
	case !p.job.Model.Has(ppd.CashDrawers):
		p.job.WarnOnce("The %s has no cash drawer, so none was opened: print on a receipt printer", p.job.Model.Title())
	case !slices.Contains(*drawers, drawer):
		*drawers = append(*drawers, drawer)
	}
}

func (p *pager) send(end page.End) {
	out := &p.page
	out.Paper, out.End = p.form, end
	if p.form.Kind == page.Roll {
		out.Paper.Length = max(out.Extent+rounding, page.CharacterHeight)
	}
	for i := range p.pictures {
		placed := &p.pictures[i]
		dot := p.dots(ppd.Inch / ppd.Points(p.job.Resolution.X))
		at := p.at(dot*floor(placed.x/dot), placed.y) // Rounding down leaves room for the last dot.
		out.Pictures = append(out.Pictures, page.Picture{At: at, Image: placed.image(p.dot, p.job.Resolution)})
	}
	if p.err == nil && (!p.blank() || p.form.Kind == page.Roll || len(out.OpenBefore)+len(out.OpenAfter) > 0) {
		p.err = p.sink(out)
		p.sent++
	}
	*out = page.Page{Texts: out.Texts[:0]}
	p.cells, p.pictures, p.weight, p.y = p.cells[:0], nil, 0, 0
}

func (p *pager) finish() error {
	switch {
	case p.page.End == page.Cut:
		p.send(page.Cut)
	case !p.blank() || len(p.page.OpenBefore) > 0:
		p.page.Extent = p.at(0, min(p.y, p.depth()+longestFeed)).Y
		p.send(page.Break)
	}
	if p.sent == 0 {
		return grid.Blank(p.job, p.form, p.sink)
	}
	return p.err
}
