package escpos

import (
	"math"

	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// dots is a length on the printer that the file was written for.
type dots float64

const (
	epsonDPI = 203
	// slack keeps the rounding of lengths from costing a column.
	slack dots = 0.01

	// The lines of receipt printers: 32, 42 and 48 columns.
	shortLine, middleLine, longLine dots = 384, 512, 576

	narrowestArea = ppd.Inch
	// widestAdvance keeps a receipt near its size on a printer with wide fonts.
	widestAdvance = ppd.Inch / 12
)

// font is one of Epson's two.
type font uint8

const fontA, fontB font = 0, 1

var nominalWidths = [...]dots{fontA: 12, fontB: 9}

// geometry says how the file's dots lie on the paper.
type geometry struct {
	line   dots       // the length of the file's line
	paper  dots       // the width that can be printed
	dot    ppd.Points // the size of a dot on paper
	widths [2]dots    // of a character of each font, as the real printer has them
	ends   [2]dots    // where the real printer's line ends in each font
	indent dots       // that puts the line in the middle of a roll
	cells  bool       // the printer's text must start on whole cells
}

// endlessLine is for measuring. Its length only bounds the memory.
var endlessLine = geometry{
	line: 8 * longLine, paper: 8 * longLine, ends: [...]dots{8 * longLine, 8 * longLine}, dot: ppd.Inch / epsonDPI, widths: nominalWidths,
}

func (g *geometry) points(length dots) ppd.Points { return ppd.Points(length) * g.dot }

func (g *geometry) dots(length ppd.Points) dots { return dots(length / g.dot) }

// textHeight returns the height of a line, in whole dots so that pictures stay on them.
func (g *geometry) textHeight(tall uint8) dots {
	return dots(math.Ceil(float64(g.dots(page.CharacterHeight*ppd.Points(tall)) - slack)))
}

// widths gathers what a file shows of the length of its line.
type widths struct {
	widest dots
	times  int // that a line was as wide
}

// note takes the width of a line or a picture. One that no printer holds was meant to wrap.
func (w *widths) note(width dots) {
	switch {
	case width > longLine || width < w.widest:
	case width > w.widest:
		w.widest, w.times = width, 1
	default:
		w.times++
	}
}

// declare takes the width of a print area, which counts as much as two lines.
func (w *widths) declare(width dots) {
	w.note(width)
	w.note(width)
}

// filled reports whether the widest line is the whole of the file's line.
func (w *widths) filled() bool {
	fills := func(line dots) bool { return w.widest <= line && w.widest > line-nominalWidths[fontA] }
	return fills(shortLine) || fills(middleLine) || w.times > 1 && w.widest > shortLine
}

// fit chooses the widest font in which the file's line fits, and scales all else with that.
func fit(job *ticket.Ticket, area page.Rect, seen widths) geometry {
	cell := nominalWidths[fontA]
	widest, usual := widestAdvance, ppd.Inch/ppd.Points(job.Model.UsualPitch)
	if job.Model.Has(ppd.DotRows) { // Its dots are Epson's, so nothing need be scaled.
		widest = ppd.Points(cell) * ppd.Inch / epsonDPI
		usual = widest
	}
	g := geometry{line: seen.widest, cells: job.Model.Has(ppd.DotRows)}
	if !seen.filled() {
		g.line = max(g.line, min(longLine, cell*floor(dots(area.Width()/min(usual, widest)))))
	}
	advance, found := fontWithin(job, min(widest, area.Width()*ppd.Points(cell/g.line)))
	if !found && usual*ppd.Points(g.line/cell) <= area.Width() {
		advance = usual
	}
	g.dot = advance / ppd.Points(cell)
	g.paper = max(g.line, g.dots(area.Width()))

	small, found := fontWithin(job, g.points(nominalWidths[fontB]))
	if fonts := job.Fonts(); !found && job.Model.DotSize > 0 {
		// Impact dots cannot draw what is smaller than their smallest font.
		small = min(advance, ppd.Inch/ppd.Points(fonts[len(fonts)-1].Pitch))
	}
	g.widths = [...]dots{fontA: cell, fontB: g.dots(small)}
	for i, width := range g.widths {
		g.ends[i] = g.paper
		for _, f := range job.Fonts() {
			if f.Columns > 0 && math.Abs(float64(g.dots(ppd.Inch/ppd.Points(f.Pitch))-width)) < float64(slack) {
				g.ends[i] = width * min(dots(f.Columns), floor(g.paper/width))
			}
		}
	}
	if job.Model.Language == ppd.PcOS {
		g.indent = cell * floor((g.paper-g.line)/2/cell)
	}
	return g
}

// fontWithin returns the advance of the widest font that is no wider than a limit, or else the limit.
func fontWithin(job *ticket.Ticket, limit ppd.Points) (advance ppd.Points, found bool) {
	for _, f := range job.Fonts() {
		if advance = ppd.Inch / ppd.Points(f.Pitch); advance <= limit*1.0001 {
			return advance, true
		}
	}
	return limit, false
}

func floor(length dots) dots { return dots(math.Floor(float64(length + slack))) }

// nearest rounds a length to a multiple of a step.
func nearest(length, step dots) dots { return step * dots(math.Round(float64(length/step-slack))) }
