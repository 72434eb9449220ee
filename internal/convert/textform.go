package convert

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pinfeed/internal/text"
	"pinfeed/ppd"
)

const (
	// characterHeight is that of the resident fonts' cells, on every model.
	characterHeight = ppd.Inch / 8

	// slack keeps the rounding of lengths from costing a column or a row.
	slack ppd.Points = 0.05

	// pitchTolerance lets cpi=17, CUPS's usual name for condensed print, choose 16.7 or 17.1.
	pitchTolerance = 0.021
)

// textForm is where a text job's columns and rows lie on the paper.
type textForm struct {
	text.Layout
	paper             sheet
	left, top         ppd.Points // of the first cell; the offsets may make them negative
	cellWidth, height ppd.Points
	endless           bool       // the paper has no bottom edge
	fonts             []ppd.Font // those that are installed
	font              ppd.Font   // the one of the job's pitch; zero if there is none
	codePage          text.CodePage
}

func newTextForm(doc *document) (textForm, error) {
	s := doc.settings
	size, err := s.pageSize()
	if err != nil {
		return textForm{}, err
	}
	var f textForm
	if f.paper, err = doc.language.sheetFor(size); err != nil {
		return f, err
	}
	f.choosePitch(doc)
	f.height = ppd.Inch / ppd.Points(s.number(ppd.OptionLPI, 1, 12))
	f.Wrap = !slices.Contains([]string{"false", "no", "off"}, strings.ToLower(s.value(ppd.OptionWrap)))
	number, _ := strconv.Atoi(s.choice(ppd.OptionCodePage))
	if f.codePage, err = text.NewCodePage(number); err != nil {
		return f, err
	}
	f.fitPaper(s, size)

	left, top := s.margin(ppd.OptionLeftMargin), s.margin(ppd.OptionTopMargin)
	f.left, f.top = left+s.offsetX, top+s.offsetY
	f.Columns = int((f.paper.Width - left - s.margin(ppd.OptionRightMargin) + slack) / f.cellWidth)
	f.Rows = int((f.paper.Length - top - s.margin(ppd.OptionBottomMargin) + slack) / f.height)
	if f.Columns < 1 || f.Rows < 1 {
		s.fail(fmt.Errorf("the margins leave no room for text on a page of %.3g x %.3g in: reduce them, or choose a larger PageSize",
			f.paper.Width/ppd.Inch, f.paper.Length/ppd.Inch))
	}
	return f, s.err
}

func (f *textForm) choosePitch(doc *document) {
	s := doc.settings
	pitch := s.number(ppd.OptionCPI, 1, 24)
	for _, font := range s.model.Fonts {
		if !s.installed(font.Requires) {
			continue
		}
		f.fonts = append(f.fonts, font)
		if math.Abs(pitch/font.Pitch-1) < pitchTolerance {
			f.font = font
		}
	}
	if f.font.Pitch > 0 {
		if math.Abs(pitch/f.font.Pitch-1) > pitchTolerance/2 {
			doc.Log.Infof("Printing cpi=%g in the printer's font of %.3g characters per inch", pitch, f.font.Pitch)
		}
		pitch = f.font.Pitch
	}
	f.cellWidth = ppd.Inch / ppd.Points(pitch)
}

// fitPaper gives the paper the line length that the printer has for text, which may pass
// its last whole dot: 132 columns on IPDS, and 34 at 12 to the inch on PcOS.
func (f *textForm) fitPaper(s *settings, size ppd.Size) {
	width := size.Width - 2*size.Strip
	fullLine := f.cellWidth * ppd.Points(f.font.Columns)
	switch {
	case width < f.paper.Width-1:
		f.paper.Width = width
	case s.model.Language == ppd.IPDS && width >= s.model.PrintWidth-slack:
		f.paper.Width = s.model.PrintWidth
	case fullLine > 0 && f.paper.Width == s.model.PrintWidth:
		f.paper.Width = fullLine
	}
	if s.source.MaxLength > 0 {
		f.paper.Length = min(f.paper.Length, s.source.MaxLength)
	}
}

// placedLine is a line of text with the position of its first cell.
type placedLine struct {
	x, y  ppd.Points
	cells []text.Cell
}

// place finds a line's position. Where an offset would push it off the paper it goes
// only as far as the edge, and held is true.
func (f textForm) place(line text.Line) (p placedLine, held bool) {
	p = placedLine{f.left, f.top + f.height*ppd.Points(line.Row), line.Cells}
	for p.x < -slack && p.cells[0].Rune == 0 {
		p.x, p.cells = p.x+f.cellWidth, p.cells[1:]
	}
	x := max(0, min(p.x, f.paper.Width-f.cellWidth*ppd.Points(len(p.cells))))
	y := p.y
	if !f.endless {
		y = max(0, min(y, f.paper.Length-characterHeight))
	}
	held = math.Abs(float64(x-p.x)) > 1 || math.Abs(float64(y-p.y)) > float64(max(1, characterHeight-f.height)+slack)
	p.x, p.y = x, y
	return p, held
}

// number returns an option that must lie from least to most.
func (s *settings) number(keyword string, least, most float64) float64 {
	value := s.value(keyword)
	if number, err := strconv.ParseFloat(value, 64); err == nil && number >= least && number <= most {
		return number
	}
	s.fail(fmt.Errorf("%s=%s cannot be printed: give a number from %g to %g", keyword, value, least, most))
	return least
}

func (s *settings) margin(keyword string) ppd.Points {
	margin := s.length(keyword)
	if margin < 0 {
		s.fail(fmt.Errorf("%s cannot be negative: use HorizontalOffset or VerticalOffset to move the print", keyword))
	}
	return margin
}
