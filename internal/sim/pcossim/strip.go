package pcossim

import (
	"time"

	"pinfeed/internal/sim/paper"
	"pinfeed/pcos"
)

// drawerOpenFor is how long the operator leaves a drawer open.
const drawerOpenFor = 5 * time.Second

// strip is a receipt or a form while it is in the printer.
type strip struct {
	sheet     paper.Sheet
	head      head
	y         rows // of the top wire
	first     rows // the least that y can be
	furthest  rows
	topOfForm rows
	limit     rows // below which nothing may print; 0 for none
	inkEnd    rows // just below the lowest ink
	lines     int  // printed on it
}

func (p *Printer) newStrip(stock paper.Stock, source string, y rows) *strip {
	profile := p.config.Profile
	head, zone := profile.head, profile.zone()
	return &strip{head: head, y: y, first: y, furthest: y, topOfForm: y, sheet: paper.Sheet{
		Grid: head.grid, Width: int(zone), Margin: (head.paperWidth(profile.Narrow) - head.across(zone)) / 2,
		DotSize: head.dotSize, Stock: stock, Source: source,
	}}
}

func (p *Printer) newReceipt() *strip {
	return p.newStrip(paper.Roll, "Roll", p.config.Profile.head.leader)
}

func (s *strip) printBand(b band, shift columns) {
	h := s.head
	row := make([]byte, h.bandWidth(len(b.data)*b.step)/8+1)
	for wire := range rows(pcos.Wires) {
		clear(row)
		top := s.y + wire*h.bandHeight/pcos.Wires
		end := top + 1
		if h.thermal {
			end = s.y + (wire+1)*h.bandHeight/pcos.Wires
		}
		for i, column := range b.data {
			if column&(0x80>>wire) == 0 {
				continue
			}
			left := h.bandWidth(i * b.step)
			right := left + 1
			if h.thermal {
				right = h.bandWidth((i + 1) * b.step)
			}
			for x := left; x < right; x++ {
				row[x/8] |= 0x80 >> (x % 8)
			}
			s.inkEnd = max(s.inkEnd, end)
		}
		for y := top; y < end; y++ {
			s.sheet.SetRow(int(b.x+shift), int(y), row)
		}
	}
}

func (s *strip) printChar(c paper.Char, shift columns) {
	baseline := s.head.rowAt(c.Baseline)
	c.X += s.head.across(shift)
	c.Baseline = s.head.down(s.y + baseline)
	s.sheet.Chars = append(s.sheet.Chars, c)
	s.inkEnd = max(s.inkEnd, s.y+s.head.textHeight*baseline/s.head.baseline)
}

func (s *strip) moveTo(y rows) { s.y, s.furthest = y, max(y, s.furthest) }

// finished returns the sheet as it would be if it came out now, with some paper below the print.
func (s *strip) finished() paper.Sheet {
	sheet := s.sheet
	sheet.Height = int(max(s.furthest, s.inkEnd+s.head.textHeight))
	return sheet
}

func (p *Printer) deliver(sheet paper.Sheet) {
	if p.stats.Sheets++; !p.config.Forget {
		p.sheets = append(p.sheets, sheet)
	}
	if !sheet.Spoiled && !sheet.Blank() {
		p.whole++
	}
	if p.config.OnSheet != nil {
		p.config.OnSheet(sheet)
	}
}

// TearOff ends the receipt in the printer, if it has ink, as an operator does at the tear bar.
func (p *Printer) TearOff() { p.change(p.tearOff) }

func (p *Printer) tearOff() {
	if roll := p.media.roll; roll.lines > 0 {
		p.deliver(roll.finished())
		p.media.roll = p.newReceipt()
	}
}

func (p *Printer) cut() {
	if p.media.form != nil {
		p.violate("a cut while a form is selected")
		return
	}
	if !p.config.Profile.Cutter {
		return
	}
	roll, next := p.media.roll, p.newReceipt()
	at := roll.y - roll.head.knife
	if roll.inkEnd > at {
		p.violate("the knife cuts %d/%d in above the end of the print", roll.inkEnd-at, roll.head.grid.Y)
		roll.splitAt(at, next)
	}
	roll.sheet.Height, roll.sheet.Cut = int(at), true
	p.stats.Cuts++
	p.logf("cut")
	p.deliver(roll.sheet)
	p.media.roll = next
	p.strikeAtCut()
}

// splitAt moves the print that has not passed the knife to the next receipt.
func (s *strip) splitAt(at rows, next *strip) {
	all := s.sheet
	s.sheet = next.sheet
	next.lines, next.inkEnd = 1, s.inkEnd-at
	for dot := range all.Dots() {
		if dot.Y < int(at) {
			s.sheet.Set(dot.X, dot.Y)
		} else {
			next.sheet.Set(dot.X, dot.Y-int(at))
		}
	}
	for _, c := range all.Chars {
		if y := s.head.rowAt(c.Baseline); y < at {
			s.sheet.Chars = append(s.sheet.Chars, c)
		} else {
			c.Baseline = s.head.down(y - at)
			next.sheet.Chars = append(next.sheet.Chars, c)
		}
	}
}

func (p *Printer) drawerCommand(c pcos.Command) {
	n := c.Params[0]
	if n == '1' || n == '2' {
		n -= '0'
	}
	if p.inRange(c, n, 1, 2) {
		p.pulseDrawer(n)
	}
}

func (p *Printer) pulseDrawer(n byte) {
	p.stats.DrawerPulses[n-1]++
	p.media.drawerShuts[n-1] = time.Now().Add(drawerOpenFor)
	p.logf("drawer %d opens", n)
}
