package pcossim

import (
	"bytes"
	"slices"
	"unicode"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/paper"
	"pinfeed/pcos"
)

// columns is a distance across the paper in 1/120 inch.
type columns int

const columnsPerInch = 120

func (c columns) inches() paper.Inches { return paper.Inches(c) / columnsPerInch }

func inches(s pcos.Steps) paper.Inches { return paper.Inches(s.Inches()) }

const (
	lineHeight = 9 * pcos.WirePitch
	baseline   = 7 * pcos.WirePitch // below the top wire
)

// line is what has been composed and waits to be printed.
type line struct {
	x     columns // of the head, from the left margin
	wide  bool    // until the line ends
	bands []band
	chars []paper.Char // their baselines are from the top wire
}

// band is the data of one graphics command.
type band struct {
	x, step   columns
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
	case pcos.OpBarCode:
		p.barCode(c)
	default:
		return false
	}
	return true
}

func (p *Printer) addCharacter(b byte) {
	m := &p.modes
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
		X: (m.left + p.line.x).inches(), Width: width.inches(),
		Baseline: inches(baseline), Height: inches(lineHeight),
	}
	if width > m.pitch.width {
		char.Style |= paper.DoubleWide
	}
	if m.style&paper.DoubleHigh != 0 {
		char.Height *= 2
	}
	if m.quality == draft {
		char.Style &^= paper.Underline | paper.Bold | paper.DoubleStrike
	}
	p.line.chars = append(p.line.chars, char)
	p.line.x += width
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
	if room := max(0, int((p.config.Profile.zone()-b.x)/b.step)); len(b.data) > room {
		p.violate("graphics pass the print zone by %d columns", len(b.data)-room)
		b.data = b.data[:room]
	}
	if c.Op == pcos.OpGraphics120Fast && dropAdjacent(b.data) {
		p.violate("fast graphics with adjacent dots, which a wire cannot strike")
	}
	p.line.bands = append(p.line.bands, b)
	p.line.x += columns(len(b.data)) * b.step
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
	if !p.inRange(c, c.Params[0], 0, lastSymbology) {
		return
	}
	for _, b := range bytes.TrimSuffix(c.Data, []byte{byte(pcos.ETX)}) {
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
	done := p.line
	p.line = line{x: done.x}
	if !done.inked() {
		return
	}
	m := &p.modes
	shift := max(0, p.config.Profile.zone()-m.left-done.x) * columns(m.justify) / 2
	passes := p.passesFor(done)
	p.awaitPaper()
	p.travel(p.headTravel(done)*paper.Inches(passes), p.config.HeadSpeed)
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
	travel := l.x.inches()
	if slices.ContainsFunc(l.bands, func(b band) bool { return b.halfSpeed }) {
		travel *= 2
	}
	if p.modes.unidirectional {
		travel += l.x.inches()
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
