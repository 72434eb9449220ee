package pcossim

import (
	"bytes"
	"math"
	"slices"
	"unicode"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/paper"
	"pinfeed/pcos"
)

// line is what has been composed and waits to be printed.
type line struct {
	x     columns // of the head, from the left margin
	gaps  float64 // the fraction of a column that ESC V has added to x
	wide  bool    // until the line ends
	bands []band
	chars []paper.Char // their baselines are from the top wire
}

// band is the data of one graphics command.
type band struct {
	x         columns
	step      int // in 1/120 in
	data      []byte
	halfSpeed bool
}

func (l *line) inked() bool {
	return slices.ContainsFunc(l.bands, func(b band) bool { return len(bytes.Trim(b.data, "\x00")) > 0 }) ||
		slices.ContainsFunc(l.chars, func(c paper.Char) bool {
			return !unicode.IsSpace(c.Rune) || c.Style&paper.Underline != 0
		})
}

func (p *Printer) compose(c pcos.Command) bool {
	switch c.Op {
	case pcos.OpText:
		p.addCharacter(c.Data[0]) // the parser takes text a byte at a time
	case pcos.OpGlyph:
		p.addCharacter(c.Params[0])
	case pcos.OpTab:
		p.tab()
	case pcos.OpGraphics60, pcos.OpGraphics120, pcos.OpGraphics120Fast:
		p.addBand(c)
	case pcos.OpGraphicsMode:
		p.selectRows(c)
	case pcos.OpRow:
		p.addRow(c)
	case pcos.OpBarCode:
		p.barCode(c)
	default:
		return false
	}
	return true
}

func (p *Printer) addCharacter(b byte) {
	m, head := &p.modes, p.config.Profile.head
	limit := p.lineLength() * m.pitch.width
	if m.right > 0 {
		limit = min(limit, m.right)
	}
	limit -= m.left
	if p.line.x+p.characterWidth() > limit {
		p.newLine()
	}
	width := p.characterWidth()
	char := paper.Char{
		Rune: m.characters[b], Style: m.style,
		X: head.across(m.left+p.line.x) + head.across(1)*paper.Inches(p.line.gaps), Width: head.across(width),
		Baseline: head.down(head.baseline), Height: head.down(head.textHeight),
	}
	if width > m.pitch.width {
		char.Style |= paper.DoubleWide
	}
	if m.style&paper.DoubleHigh != 0 {
		char.Height *= 2
		if head.thermal {
			char.Baseline *= 2 // the paper cannot go back to make room above
		}
	}
	if m.quality == draft && !head.thermal {
		char.Style &^= paper.Underline | paper.Bold | paper.DoubleStrike
	}
	p.line.chars = append(p.line.chars, char)
	whole, fraction := math.Modf(p.line.gaps + m.characterGap())
	p.line.x, p.line.gaps = p.line.x+width+columns(whole), fraction
	if p.config.FullLineFeeds && p.line.x+width > limit {
		p.newLine()
	}
}

func (p *Printer) characterWidth() columns {
	if p.line.wide || p.modes.style&paper.DoubleWide != 0 {
		return 2 * p.modes.pitch.width
	}
	return p.modes.pitch.width
}

func (p *Printer) tab() {
	width := p.modes.pitch.width
	if p.modes.tabs == nil {
		p.line.x = (p.line.x/(8*width) + 1) * 8 * width
	}
	for _, stop := range p.modes.tabs {
		if x := (columns(stop) - 1) * width; x > p.line.x {
			p.line.x = x
			return
		}
	}
}

func (p *Printer) addBand(c pcos.Command) {
	b := band{x: p.modes.left + p.line.x, step: 1, data: slices.Clone(c.Data), halfSpeed: c.Op == pcos.OpGraphics120}
	if c.Op == pcos.OpGraphics60 {
		b.step = 2
	}
	if len(b.data) == 0 {
		p.violate("graphics with no columns")
	}
	if p.modes.ipcl && bytes.Contains(c.Bytes, []byte(ipclLead)) {
		p.violate("%s inside graphics may be taken for IPCL, which is on", ipclLead)
	}
	head := p.config.Profile.head
	if room := head.bandRoom(min(p.config.Profile.zone(), head.bandZone)-b.x) / b.step; len(b.data) > room {
		p.violate("graphics pass the print zone by %d columns", len(b.data)-room)
		b.data = b.data[:room]
	}
	if c.Op == pcos.OpGraphics120Fast && dropAdjacent(b.data) {
		p.violate("fast graphics with adjacent dots, which a wire cannot strike")
	}
	p.line.bands = append(p.line.bands, b)
	p.line.x += head.bandWidth(len(b.data) * b.step)
	p.rows.selected = false
}

func dropAdjacent(data []byte) (dropped bool) {
	for i := 1; i < len(data); i++ {
		dropped = dropped || data[i]&data[i-1] != 0
		data[i] &^= data[i-1]
	}
	return dropped
}

// barCode takes the room of a bar code and prints its data in place of the bars.
func (p *Printer) barCode(c pcos.Command) {
	const lastSymbology, usualPasses = 7, 4
	if p.rows.selected = false; !p.config.Profile.Thermal() && !p.inRange(c, c.Params[0], 0, lastSymbology) {
		return
	}
	for _, b := range bytes.TrimRight(c.Data, "\x00\x03\r") {
		p.addCharacter(b)
	}
	passes := pcos.Steps(p.modes.barCodePasses)
	if passes == 0 {
		passes = usualPasses
	}
	p.returnHead()
	p.feed(passes * pcos.Wires * pcos.WirePitch)
}

// printLine queues the printing of what has been composed. The head keeps its column.
func (p *Printer) printLine() {
	p.printRows()
	done := p.line
	p.line = line{x: done.x}
	if !done.inked() {
		return
	}
	m := &p.modes
	shift := max(0, p.config.Profile.zone()-m.left-done.x) * columns(m.justify) / 2
	passes := p.passesFor(done)
	p.awaitPaper()
	if p.rows.afterBand = len(done.bands) > 0; !p.config.Profile.Thermal() {
		p.sweep(p.headTravel(done), passes)
	}
	p.then(func() {
		p.stats.Passes += passes
		p.strike(done, shift)
	})
}

func (p *Printer) passesFor(l line) int {
	passes := 1
	twice := func(c paper.Char) bool {
		return p.modes.quality >= letterSerif || c.Style&(paper.DoubleStrike|paper.DoubleHigh) != 0
	}
	if slices.ContainsFunc(l.chars, twice) {
		passes *= 2
	}
	if p.modes.quiet {
		passes *= 2
	}
	return passes
}

// headTravel is how far the head would go at full speed in the time of one pass.
func (p *Printer) headTravel(l line) paper.Inches {
	width := impactHead.across(l.x)
	travel := width
	if slices.ContainsFunc(l.bands, func(b band) bool { return b.halfSpeed }) {
		travel *= 2
	}
	if p.modes.unidirectional {
		travel += width
	}
	return travel
}

// strike puts a line's ink on whatever is under the head.
func (p *Printer) strike(l line, shift columns) {
	s := p.media.underHead()
	if s == p.media.roll && p.faults[fault.PaperOut] {
		p.record("printing without paper")
		return
	}
	if p.media.givenUp {
		p.media.givenUp = false
		p.violate("no form came in time, so its data goes to the roll")
	}
	if s.head.thermal && s.inkEnd > s.y+1 {
		p.violate("a line head cannot print on the same paper twice")
	}
	for _, b := range l.bands {
		s.printBand(b, shift)
	}
	for _, c := range l.chars {
		s.printChar(c, shift)
	}
	if s.limit > 0 && s.inkEnd > s.limit {
		p.violate("print passes the end of the validation area by %d/216 in", s.inkEnd-s.limit)
	}
	s.lines++
	p.strikeAtPage()
}
