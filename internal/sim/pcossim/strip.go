package pcossim

import (
	"math"
	"time"

	"pinfeed/internal/sim/paper"
	"pinfeed/pcos"
)

// Where things are on the paper.
const (
	// Leader is the blank paper above the first possible dot of a receipt, 1.5 in.
	Leader pcos.Steps = 324
	// KnifeDistance is how far above the top wire the knife cuts, 0.9 in.
	KnifeDistance pcos.Steps = 194

	rollWidth paper.Inches = 3.25
	dotSize   paper.Inches = 0.015
)

// drawerOpenFor is how long the operator leaves a drawer open.
const drawerOpenFor = 5 * time.Second

// strip is a receipt or a form while it is in the printer.
type strip struct {
	sheet     paper.Sheet
	y         pcos.Steps // of the top wire
	first     pcos.Steps // the least that y can be
	furthest  pcos.Steps
	topOfForm pcos.Steps
	limit     pcos.Steps // below which nothing may print; 0 for none
	inkEnd    pcos.Steps // just below the lowest ink
	lines     int        // printed on it
}

func (p *Printer) newStrip(stock paper.Stock, source string, y pcos.Steps) *strip {
	zone := p.config.Profile.zone()
	return &strip{y: y, first: y, furthest: y, topOfForm: y, sheet: paper.Sheet{
		Grid:  paper.Grid{X: columnsPerInch, Y: int(pcos.StepsPerInch)},
		Width: int(zone), Margin: (rollWidth - zone.inches()) / 2, DotSize: dotSize, Stock: stock, Source: source,
	}}
}

func (p *Printer) newReceipt() *strip { return p.newStrip(paper.Roll, "Roll", Leader) }

func (s *strip) printBand(b band, shift columns) {
	x := int(b.x + shift)
	row := make([]byte, len(b.data)*int(b.step)/8+1)
	for wire := range pcos.Wires {
		clear(row)
		y := s.y + pcos.Steps(wire)*pcos.WirePitch
		for i, column := range b.data {
			if at := i * int(b.step); column&(0x80>>wire) != 0 {
				row[at/8] |= 0x80 >> (at % 8)
				s.inkEnd = max(s.inkEnd, y+1)
			}
		}
		s.sheet.SetRow(x, int(y), row)
	}
}

func (s *strip) printChar(c paper.Char, shift columns) {
	c.X += shift.inches()
	c.Baseline = inches(s.y + baseline)
	s.sheet.Chars = append(s.sheet.Chars, c)
	s.inkEnd = max(s.inkEnd, s.y+lineHeight)
}

// finished returns the sheet as it would be if it came out now, with some paper below the print.
func (s *strip) finished() paper.Sheet {
	sheet := s.sheet
	sheet.Height = int(max(s.furthest, s.inkEnd+lineHeight))
	return sheet
}

func (p *Printer) deliver(sheet paper.Sheet) {
	if !p.config.Forget {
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
	at := roll.y - KnifeDistance
	if roll.inkEnd > at {
		p.violate("the knife cuts %d/216 in above the end of the print", roll.inkEnd-at)
		roll.splitAt(at, next)
	}
	roll.sheet.Height, roll.sheet.Cut = int(at), true
	p.stats.Cuts++
	p.logf("cut")
	p.deliver(roll.sheet)
	p.media.roll = next
}

// splitAt moves the print that has not passed the knife to the next receipt.
func (s *strip) splitAt(at pcos.Steps, next *strip) {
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
		if y := pcos.Steps(math.Round(float64(c.Baseline) * float64(pcos.StepsPerInch))); y < at {
			s.sheet.Chars = append(s.sheet.Chars, c)
		} else {
			c.Baseline = inches(y - at)
			next.sheet.Chars = append(next.sheet.Chars, c)
		}
	}
}

func (p *Printer) pulseDrawer(c pcos.Command) {
	n := c.Params[0]
	if n == '1' || n == '2' {
		n -= '0'
	}
	if p.inRange(c, n, 1, 2) {
		p.stats.DrawerPulses[n-1]++
		p.media.drawerShuts[n-1] = time.Now().Add(drawerOpenFor)
		p.logf("drawer %d opens", n)
	}
}
