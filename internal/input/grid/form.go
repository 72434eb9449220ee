package grid

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

const (
	// slack keeps the rounding of lengths from costing a column or a row.
	slack ppd.Points = 0.05

	// optionColumns is CUPS's option for text in blocks side by side, as in a newspaper.
	optionColumns = "columns"
	mostBlocks    = 20
	gutter        = ppd.Inch / 2

	// reportRows is the page that programs assume: 11 in at 6 lines to the inch.
	reportRows = 66
)

// Paper returns the job's paper with the line length that the printer has for text,
// which may pass its last whole dot.
func Paper(job *ticket.Ticket) (page.Paper, error) {
	size, err := job.PageSize()
	if err != nil {
		return page.Paper{}, err
	}
	paper, err := job.Paper(size)
	width := size.Width - 2*size.Strip
	if job.Model.Language == ppd.PcOS {
		width -= size.Margins.Left + size.Margins.Right
	}
	switch {
	case width < paper.Width-1:
		paper.Width = width
	case job.Model.Language == ppd.IPDS && width >= job.Model.PrintWidth-slack:
		paper.Width = job.Model.PrintWidth
	}
	if job.Source.MaxLength > 0 {
		paper.Length = min(paper.Length, job.Source.MaxLength)
	}
	return paper, err
}

// textArea returns the part of the paper that the job's margins and the printer's border leave.
func textArea(job *ticket.Ticket, paper page.Paper) page.Rect {
	margin := func(keyword string) ppd.Points {
		length := job.Length(keyword)
		if length < 0 {
			job.Fail(fmt.Errorf("%s cannot be negative: use HorizontalOffset or VerticalOffset to move the print", keyword))
		}
		return length
	}
	return paper.Printable().Intersect(page.Rect{
		Left: margin(ppd.OptionLeftMargin), Right: paper.Width - margin(ppd.OptionRightMargin),
		Top: margin(ppd.OptionTopMargin), Bottom: paper.Length - margin(ppd.OptionBottomMargin),
	})
}

// form is where a text's columns and rows lie on the paper, at one pitch.
type form struct {
	layout
	font             ppd.Font // has only a Pitch if the model has none such
	paper            page.Paper
	area             page.Rect
	advance, spacing ppd.Points

	blocks    int // side by side on a sheet; the carriage takes each for a page
	blockStep ppd.Points
}

func newForm(job *ticket.Ticket, paper page.Paper, font ppd.Font) form {
	f := form{font: font, paper: paper, blocks: 1, advance: ppd.Inch / ppd.Points(font.Pitch)}
	if font.Columns > 0 && paper.Width == job.Model.PrintWidth {
		f.paper.Width = f.advance * ppd.Points(font.Columns) // 34 at 12 to the inch pass the zone a little.
	}
	f.area = textArea(job, f.paper)
	f.spacing = ppd.Inch / ppd.Points(job.Number(ppd.OptionLPI, 1, 12))
	f.rows = int((f.area.Length() + slack) / f.spacing)
	f.columns = int((f.area.Width() + slack) / f.advance)
	if job.Value(optionColumns) != "" && paper.Kind == page.Sheet {
		between := int(gutter / f.advance)
		f.blocks = int(job.Number(optionColumns, 1, mostBlocks))
		f.columns = (f.columns - between*(f.blocks-1)) / f.blocks
		f.blockStep = f.advance * ppd.Points(f.columns+between)
	}
	switch {
	case slices.Contains([]string{"false", "no", "off"}, strings.ToLower(job.Value(ppd.OptionWrap))):
		f.overflow = cutOff
	case choosesPitch(job):
		f.overflow = wrapAtSpaces
	default:
		f.overflow = wrapAnywhere
	}
	return f
}

// choosesRows reports whether the lines may be closed up, since nobody has asked for their spacing.
func choosesRows(job *ticket.Ticket, paper page.Paper) bool {
	_, given := job.Given(ppd.OptionLPI)
	return paper.Kind == page.Sheet && !given && job.Value(ppd.OptionLPI) == job.Model.Defaults[ppd.OptionLPI] &&
		job.Length(ppd.OptionTopMargin) == 0 && job.Length(ppd.OptionBottomMargin) == 0
}

// fitRows puts each of a report's pages on one sheet, although the border takes some of its length.
func (f *form) fitRows(longestPage int) {
	// A fixed-pitch font's size is 5/3 of its advance, and its letters take 0.85 of that.
	closest := f.advance * 5 / 3 * 0.85
	rows := f.rows
	switch formRows := int((f.paper.Length + slack) / f.spacing); {
	case longestPage <= f.rows:
	case longestPage <= max(formRows, reportRows):
		rows = max(longestPage, formRows)
	case math.Abs(float64(f.rows-reportRows)) <= 2: // Letter or A4, and a text that counts lines instead of feeding forms.
		rows = reportRows
	}
	if spacing := min(f.spacing, f.area.Length()/ppd.Points(rows)); spacing >= closest {
		f.rows, f.spacing = rows, spacing
	}
}
