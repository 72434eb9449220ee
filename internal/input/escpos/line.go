package escpos

import (
	"slices"

	"pinfeed/internal/page"
)

// mostItems bounds a line, on which the head can go back without end.
const mostItems = 256

// descender is how much further an enlarged character reaches below its line, for each step of its height.
const descender = 2

// item is characters that look alike, or a picture, on a line.
type item struct {
	x, width dots
	look
	from, to int      // in the line's cells
	picture  *picture // or nil
}

// line is what waits to be printed.
type line struct {
	items []item
	cells []page.Cell
	x     dots // of the head, from the left margin
	align alignment
	// excess is how much wider the characters are than the file expects. The line still ends at the same one.
	excess dots
}

func (l *line) clear() { *l = line{items: l.items[:0], cells: l.cells[:0]} }

func (p *printer) advanceOf(l look) dots { return (p.geometry.widths[l.font] + l.gap) * dots(l.wide) }

func (p *printer) advance() dots { return min(p.advanceOf(p.look), p.geometry.line) }

// margin returns where the print area starts. It leaves room for a character.
func (p *printer) margin() dots { return min(p.left, p.geometry.line-nominalWidths[fontA]) }

// room returns the width of the print area.
func (p *printer) room() dots {
	if room := p.geometry.line - p.margin(); p.width == 0 || p.width > room {
		return room
	}
	return p.width
}

func (p *printer) addRune(r rune) {
	l, advance := &p.line, p.advance()
	excess := (p.geometry.widths[p.font] - nominalWidths[p.font]) * dots(p.wide)
	switch {
	case l.x == 0:
	case l.x-l.excess+advance-excess > p.room()+slack:
		p.printLine(p.spacing)
	case max(excess, l.excess) > slack && p.margin()+l.x+advance > p.geometry.ends[p.font]+slack:
		p.warnf("Lines in the small ESC/POS font are too long for this printer's smallest font, and are broken: " +
			"set the program to narrower paper")
		p.printLine(p.spacing)
	}
	if last := len(l.items) - 1; last < 0 || l.items[last].look != p.look || l.items[last].x+l.items[last].width != l.x {
		p.addItem(item{look: p.look})
	}
	l.cells = append(l.cells, page.Cell{Rune: r, Style: p.style})
	run := &l.items[len(l.items)-1]
	run.to, run.width = len(l.cells), run.width+advance
	l.x, l.excess = run.x+run.width, l.excess+excess
}

func (p *printer) addItem(next item) {
	l := &p.line
	if len(l.items) == mostItems {
		p.printLine(p.spacing)
	}
	if len(l.items) == 0 {
		l.align = p.align
	}
	next.x, next.from = l.x, len(l.cells)
	l.items, l.x = append(l.items, next), l.x+next.width
}

// endLine prints the line if it has anything.
func (p *printer) endLine() {
	if p.line.x = 0; len(p.line.items) > 0 {
		p.printLine(p.spacing)
	}
}

func (p *printer) feed(distance dots) {
	if p.pages != nil {
		p.pages.y += distance
	}
}

func (p *printer) heightOf(i *item) dots {
	if i.picture != nil {
		return i.picture.height()
	}
	return p.geometry.textHeight(i.tall)
}

// printLine prints the line with its items on one baseline, and feeds by its height or more.
func (p *printer) printLine(feed dots) {
	l := &p.line
	defer l.clear()
	var width, height, descent dots
	for i := range l.items {
		width, height = max(width, l.items[i].x+l.items[i].width), max(height, p.heightOf(&l.items[i]))
		descent = max(descent, floor(p.geometry.dots(descender)+0.5)*dots(max(l.items[i].tall, 1)-1))
	}
	if p.widths.note(p.margin() + width); p.pages == nil {
		return
	}
	// Strips of a picture are meant to meet, though printers differ in the unit of their spacing.
	if len(l.items) > 0 && len(l.cells) == 0 && feed <= 2*stripHeight {
		feed = 0
	}
	if len(l.items) > 0 {
		p.pages.reserve(height)
		p.placeItems(width, height)
	}
	p.feed(max(feed, height+descent))
}

// startOf returns where something of a width starts on the paper.
func (p *printer) startOf(width dots, align alignment) dots {
	x := p.margin() + floor(max(0, p.room()-width)*dots(align)/2)
	return max(0, min(p.geometry.indent+x, p.geometry.paper-width))
}

func (p *printer) placeItems(width, height dots) {
	l, g := &p.line, &p.geometry
	start := p.startOf(width, l.align)
	// A line in one font is moved to whole cells, where any printer can start its own characters.
	cell := g.widths[l.items[0].font]
	plain := !slices.ContainsFunc(l.items, func(i item) bool { return i.picture != nil || i.font != l.items[0].font || i.gap != 0 })
	if plain && l.align == centred {
		start = nearest(start, cell)
	}
	if plain {
		start = max(0, min(start, g.ends[l.items[0].font]-width))
	}
	for i := range l.items {
		it := &l.items[i]
		x := start + it.x
		if plain && g.cells {
			x = min(nearest(x, cell), cell*floor((g.paper-it.width)/cell))
		}
		if it.picture != nil {
			p.pages.addPicture(it.picture, x, height-it.picture.height())
			continue
		}
		text := page.Text{
			Advance: g.points(min(p.advanceOf(it.look), g.line)), Spacing: g.points(max(p.spacing, p.heightOf(it))),
			Wide: it.wide, Tall: it.tall, Cells: l.cells[it.from:it.to],
		}
		p.pages.addText(text, x, height)
	}
}
