package ipdspage

import (
	"math"

	"pinfeed/internal/page"
	"pinfeed/internal/render/canvas"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

const (
	descent         ppd.Points = 1 // from the baseline to the foot of a cell
	underlineWeight ppd.Points = 0.5

	ebcdicSpace = 0x40
	moveSize    = 6 // the bytes of a move along the line
	unknown     = -1

	fontStyles = page.Bold | page.Italic
)

// cursor is the state of the printer's text on the open sheet.
type cursor struct {
	encoder           ipds.TextEncoder
	selected          ipds.FontID
	margin, increment ipds.Length
	baseline          ipds.Length
	lastLeft          ipds.Length // where the last line started
}

func (c *cursor) resetCursor() {
	c.selected, c.margin, c.baseline, c.lastLeft = 0, unknown, unknown, unknown
}

func (c *cursor) moveBaseline(y ipds.Length) {
	if y != c.baseline {
		c.baseline = y
		c.encoder.MoveBaseline(y)
	}
}

// beginLine moves to the start of a text. Where lines share a margin, that takes one short control.
func (c *cursor) beginLine(left, baseline, spacing ipds.Length) {
	const mostNewLines = 3 // beyond which a move is shorter
	distance := baseline - c.baseline
	if distance > 0 && left == c.lastLeft && left != c.margin && spacing > 0 {
		c.margin, c.increment = left, spacing
		c.encoder.SetLines(left, spacing)
	}
	if distance != 0 {
		c.lastLeft = left
	}
	if left == c.margin && distance > 0 && distance <= mostNewLines*c.increment && distance%c.increment == 0 {
		for range distance / c.increment {
			c.encoder.BeginLine()
		}
		c.baseline = baseline
	} else {
		c.moveBaseline(baseline)
		c.encoder.MoveInline(left)
	}
}

// run is a text on the printer's grid.
type run struct {
	*page.Text
	face      typeface
	exact     bool // the font's own advance is the text's
	left, top ipds.Length
	columns   int // in which a resident character stays on the paper
	next      int // the column at which the printer stands, or unknown
}

func (c *composer) newRun(t *page.Text) run {
	r := run{Text: t, left: nearest(t.At.X, c.grid.x), next: unknown}
	room := c.paper.Printable()
	if r.position(len(t.Cells)) > length(room.Right) { // Rounding down leaves room for the last column.
		r.left = max(0, r.left-c.grid.x)
	}
	r.top = min(nearest(t.At.Y, c.grid.y), max(0, length(room.Bottom-t.Height()))/c.grid.y*c.grid.y)
	t.At = page.Point{X: points(r.left), Y: points(r.top)}

	var found bool
	if r.face, found = c.fonts.typefaceFor(t); !found || room.Length() < t.Height() {
		return r
	}
	if r.exact = canvas.Matches(t, r.face.advance, drift); r.exact {
		t.Advance = r.face.advance
	} else if !c.toldOfFont && c.job.Model.Has(ppd.Impact) {
		c.toldOfFont = true
		c.job.Infof("The queue has no font of %.3g characters per inch, so each character is placed by itself, which is slower",
			ppd.Inch/t.Advance*ppd.Points(t.Wide))
	}
	r.columns = len(t.Cells)
	for r.columns > 0 && c.startOf(&r, r.columns-1)+length(r.face.advance) > length(room.Right) {
		r.columns--
	}
	return r
}

func (r *run) position(column int) ipds.Length { return r.left + length(r.Advance*ppd.Points(column)) }

// startOf returns where the printer puts a column. Only the advance of a character is finer than the grid.
func (c *composer) startOf(r *run, column int) ipds.Length {
	if r.exact {
		return r.position(column)
	}
	return c.onGrid(r.position(column))
}

func (c *composer) onGrid(x ipds.Length) ipds.Length { return (x + c.grid.x/2) / c.grid.x * c.grid.x }

// printText sends what the printer has fonts for, and leaves the rest on the canvas.
func (c *composer) printText(t *page.Text) error {
	r := c.newRun(t)
	if err := c.reach(&r); err != nil {
		return err
	}
	var leftover canvas.Leftover
	var styles page.Style
	style, font := ^page.Style(0), ipds.FontID(0)
	for column, cell := range t.Cells {
		if styles |= cell.Style; cell.Rune == 0 || cell.Rune == ' ' && cell.Style&page.Reverse == 0 {
			continue
		}
		code := c.painter.Code(cell.Rune)
		resident := code != 0 && column < r.columns && cell.Style&page.Reverse == 0
		if resident && cell.Style&fontStyles != style {
			style = cell.Style & fontStyles
			font = c.fontFor(r.face, style)
		}
		if !resident || font == 0 {
			cell.Style &^= page.Underline
			leftover.Keep(t, column, cell)
			continue
		}
		if column != r.next || !r.exact || !isWhole(t.Advance, 1) {
			c.moveTo(&r, column, font)
		}
		c.selectFont(font)
		c.encoder.Character(code)
		r.next = column + 1
	}
	if leftover.Cells != nil {
		c.canvas.Text(leftover.Text)
	}
	if styles&page.Underline != 0 {
		c.underline(&r)
	}
	if c.encoder.Len() > textCommandSize {
		return c.flushText()
	}
	return nil
}

// reach sends the dots above a run, and ends the sheet there if the printer could not hold the run's rows as well.
func (c *composer) reach(r *run) error {
	if c.storage == math.MaxInt {
		return nil
	}
	size := (moveSize + 1) * len(r.Cells)
	if !c.canvas.Empty() || r.columns == 0 {
		if err := c.printDotsAbove(points(r.top).In(c.images.PelsPerInch)); err != nil {
			return err
		}
	}
	size += max(r.Spacing, r.Height()).In(c.images.PelsPerInch) * c.canvas.Area.Dx() / 8
	return c.makeRoom(r.top, size)
}

// fontFor returns the local ID of a font for the open sheet, or 0 if there is none.
func (c *composer) fontFor(face typeface, style page.Style) ipds.FontID {
	id := c.fonts.id(face, style)
	fonts := fontSet(c.sheet.Fonts) | only(id)
	if id == 0 || fonts.count() > mostPageFonts {
		return 0
	}
	c.sheet.Fonts = uint64(fonts)
	return id
}

func (c *cursor) selectFont(font ipds.FontID) {
	if font != c.selected {
		c.selected = font
		c.encoder.SelectFont(font)
	}
}

func isWhole(l ppd.Points, step ipds.Length) bool {
	units := float64(l/ppd.Inch) * float64(ipds.Inch) / float64(step)
	return math.Abs(units-math.Floor(units+0.5)) < 1e-6
}

// moveTo takes the printer to a column of a run. It crosses a wide gap by a move to the last
// column that lies on the grid, and the rest by spaces.
func (c *composer) moveTo(r *run, column int, font ipds.FontID) {
	if r.next == unknown {
		foot := r.top + length(r.Height())
		c.beginLine(r.left, foot-length(descent)-c.sheetTop, nearest(r.Spacing, c.grid.y))
		r.next, c.textFoot = 0, max(c.textFoot, foot)
	}
	if !r.exact {
		c.encoder.MoveInline(c.startOf(r, column))
		return
	}
	first := r.next + 2*moveSize
	if !isWhole(r.Advance, 1) { // A printer may round such a width, so the line is put right wherever it can be.
		first = max(1, r.next)
	}
	for anchor := column; anchor >= first; anchor-- {
		if isWhole(r.Advance*ppd.Points(anchor), c.grid.x) {
			c.encoder.MoveInline(r.position(anchor))
			r.next = anchor
			break
		}
	}
	c.selectFont(font)
	for range column - r.next {
		c.encoder.Character(ebcdicSpace)
	}
}

// underline adds rules, because the manuals disagree on the length of the underscore control.
func (c *composer) underline(r *run) {
	room := c.paper.Printable()
	top := min(r.At.Y+r.Height(), room.Bottom-underlineWeight)
	for end := 0; end < len(r.Cells); end++ {
		start := end
		for end < len(r.Cells) && r.Cells[end].Style&(page.Underline|page.Reverse) == page.Underline {
			end++
		}
		if end > start {
			left, right := points(c.onGrid(r.position(start))), points(c.onGrid(r.position(end)))
			c.addRule(page.Rect{Left: left, Top: top, Right: right, Bottom: top + underlineWeight})
		}
	}
}
