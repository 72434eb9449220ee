package escp

import (
	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// reach is how far a job's ink goes, on a printer with a wide carriage.
type reach struct {
	right, bottom ticks
	advance       ticks // of the characters that go furthest right; zero if an image does
	hasText       bool
	overflows     bool // a form was full before any form feed
}

func (r *reach) add(s *sheet) {
	r.overflows = r.overflows || s.end == page.Full
	for _, run := range s.runs {
		if run.end() > r.right {
			r.right, r.advance = run.end(), run.advance/ticks(run.wide)
		}
		r.bottom, r.hasText = max(r.bottom, min(s.form, run.y+run.height())), true
	}
	for _, b := range s.canvas.blocks(s.form) {
		if right := ticks(b.to) * dotWidth; right > r.right {
			r.right, r.advance = right, 0
		}
		r.bottom = max(r.bottom, b.bottom)
	}
}

// fit maps the printer that a program expects onto the real paper, in one way for a whole job.
type fit struct {
	paper        page.Paper
	across, down float64 // the scales, which are 1 wherever the ink fits
}

func newFit(job *ticket.Ticket, paper page.Paper, ink reach) fit {
	const closestLines = 0.7 // of their spacing, below which they would touch
	f := fit{paper: paper, across: 1, down: 1}
	area := paper.Printable()
	if room := float64(area.Width() / ink.right.points()); room < 1 {
		f.across = narrowing(job, ink.advance, room)
	}
	if room := float64(area.Length() / ink.bottom.points()); paper.Kind == page.Sheet && room < 1 && room >= closestLines {
		f.down = room
	}
	if !ink.hasText && paper.Kind != page.Form { // A picture keeps its shape where no form binds its length.
		f.across = min(f.across, f.down)
		f.down = f.across
	}
	return f
}

// narrowing returns a scale of at most room that turns an advance into one of the model's
// pitches, or 1 if none is narrow enough.
func narrowing(job *ticket.Ticket, advance ticks, room float64) float64 {
	if advance == 0 {
		return room
	}
	for _, fonts := range [][]ppd.Font{job.Fonts(), job.Model.Fonts} {
		for _, font := range fonts {
			if scale := float64(ppd.Inch/advance.points()) / font.Pitch; scale <= room*1.0001 {
				return scale
			}
		}
	}
	return 1
}

// carriage returns the longest line that the paper holds.
func (f fit) carriage() ticks {
	return min(wideCarriage, ticksOf(f.paper.Printable().Width()/ppd.Points(f.across))+inch/720)
}

// longestForm returns the longest form whose ink the paper holds. A continuous form takes any length.
func (f fit) longestForm(ink reach) ticks {
	room := ticksOf(f.paper.Printable().Length() / ppd.Points(f.down))
	if f.paper.Kind == page.Form || f.paper.Kind == page.Roll || f.paper.Kind == page.Sheet && ink.bottom <= room+1 {
		return max(longestForm, room)
	}
	return room
}

func (f fit) point(x, y ticks) page.Point {
	return page.Point{
		X: f.paper.Border.Left + x.points()*ppd.Points(f.across),
		Y: f.paper.Border.Top + y.points()*ppd.Points(f.down),
	}
}

// pager makes pages of forms. It holds blank ones back until ink follows them.
type pager struct {
	fit
	job  *ticket.Ticket
	send page.Sink

	blank  page.Page
	blanks int
	sent   bool
	texts  []page.Text
}

func (p *pager) add(s *sheet) error {
	if p.paper.Kind == page.Sheet { // This page may be longer than all that were measured.
		var ink reach
		ink.add(s)
		p.down = min(p.down, float64(p.paper.Printable().Length()/ink.bottom.points()))
	}
	out := page.Page{Paper: p.paperFor(s.form), End: s.end, Extent: p.point(0, s.fed).Y}
	p.texts = p.texts[:0]
	for _, r := range s.runs {
		p.texts = append(p.texts, p.text(r, s.cells[r.from:r.to], out.Paper))
		if s.end != page.Full {
			out.Extent = max(out.Extent, p.point(0, r.y+r.height()).Y)
		}
	}
	out.Texts = p.texts
	for _, b := range s.canvas.blocks(s.form) {
		image := b.image()
		image.Density = page.Density{X: image.Density.X / p.across, Y: image.Density.Y / p.down}
		out.Pictures = append(out.Pictures, page.Picture{At: p.point(ticks(b.from)*dotWidth, b.top), Image: image})
	}
	if out.Blank() {
		p.blank, p.blanks = out, p.blanks+1
		return nil
	}
	for p.sent = true; p.blanks > 0; p.blanks-- {
		blank := p.blank
		if err := p.send(&blank); err != nil {
			return err
		}
	}
	return p.send(&out)
}

// paperFor gives continuous paper the length of the file's form.
func (p *pager) paperFor(form ticks) page.Paper {
	paper := p.paper
	if form != ticksOf(paper.Length) && (paper.Kind == page.Form || paper.Kind == page.Roll) {
		dpi := p.job.Resolution.Y
		paper.Length = ppd.Points(p.point(0, form).Y.In(dpi)) * ppd.Inch / ppd.Points(dpi)
	}
	return paper
}

// text lifts a line that would straddle the end of a form.
func (p *pager) text(r run, cells []page.Cell, paper page.Paper) page.Text {
	at := p.point(r.x, r.y)
	if paper.Kind != page.Roll {
		at.Y = max(paper.Border.Top, min(at.Y, paper.Printable().Bottom-r.height().points()))
	}
	spacing := max(r.height(), min(r.spacing, 2*r.height()))
	return page.Text{
		At: at, Advance: r.advance.points() * ppd.Points(p.across), Spacing: spacing.points() * ppd.Points(p.down),
		Cells: cells, Wide: r.wide, Tall: r.tall,
	}
}
