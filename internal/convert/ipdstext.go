package convert

import (
	"image"
	"math"
	"slices"

	"pinfeed/internal/raster"
	"pinfeed/internal/text"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

// Serial printers cut positions down to whole pels, and baselines to every second one.
// Only the advance of a character is finer, so a column between pels is reached by spaces.
const (
	textPelsPerInch = 144
	pel             = ipds.Inch / textPelsPerInch
	baselineStep    = 2 * pel

	baselinePels  = 16 // from the top of a resident character's cell
	capHeightPels = 13
)

const (
	plainFont, boldFont ipds.FontID = 1, 2

	ebcdicSpace = 0x40
	moveSize    = 6 // the bytes of a move along the line
	lost        = -1

	// widestFit is how much wider than its column a font may be before its letters collide.
	widestFit = 1.21

	textCommandSize = 8 << 10
)

// ipdsText prints text with Write Text, and what the fonts lack as IM images.
type ipdsText struct {
	*textJob
	encoder   ipds.TextEncoder
	images    ipds.ImageEncoder
	strip     *raster.Bitmap
	commands  []byte
	typeface  ppd.Font // zero if every character must be drawn
	increment ipds.Length

	// The printer's state on the open page.
	selected         ipds.FontID
	margin, baseline ipds.Length
	column           int // or lost
}

func newIPDSText(job *textJob) *ipdsText {
	t := &ipdsText{textJob: job, images: ipds.ImageEncoder{PelsPerInch: textPelsPerInch}, typeface: job.font}
	t.increment = nearest(job.height, baselineStep)
	job.face = text.Face{
		Width:    float64(job.cellWidth / ppd.Inch * textPelsPerInch),
		Height:   2 * int(math.Ceil(float64(max(job.height, characterHeight)-slack))),
		Baseline: baselinePels, CapHeight: capHeightPels,
	}
	t.strip = raster.NewBitmap(int(ipdsLength(job.paper.Width)/pel), job.face.Height)
	if t.typeface.Pitch == 0 {
		fits := func(f ppd.Font) bool { return ppd.Inch/ppd.Points(f.Pitch) <= widestFit*job.cellWidth }
		if i := slices.IndexFunc(job.fonts, fits); i >= 0 {
			t.typeface = job.fonts[i]
		}
		job.doc.Log.Infof("The queue has no font of %.3g characters per inch, so each character is placed by itself, which is slower",
			ppd.Inch/job.cellWidth)
	}
	if t.typeface.Pitch > 0 {
		job.doc.setUp = t.loadFonts().Append(nil)
	}
	return t
}

func nearest(length ppd.Points, step ipds.Length) ipds.Length {
	return ipds.Length(length.In(int(ipds.Inch/step))) * step
}

// loadFonts gives each font a host id of its own, since the printer keeps those from job to job.
func (t *ipdsText) loadFonts() ipds.Command {
	model := t.doc.settings.model
	number := slices.Index(model.CodePages, t.codePage.Number)*len(model.Fonts) + slices.Index(model.Fonts, t.typeface)
	plain := ipds.Font{
		ID: plainFont, HostID: uint16(2*number + 1), CodePage: uint16(t.codePage.Number),
		Typeface: t.typeface.ID, Width: ipds.DefaultFontWidth,
	}
	bold := plain
	bold.ID, bold.HostID, bold.Typeface = boldFont, plain.HostID+1, t.typeface.BoldID
	if model.Has(ppd.FontFlags) {
		plain.Width, plain.Flags = 0, ipds.FontResident
		bold.Width, bold.Flags, bold.Typeface = 0, ipds.FontResident|ipds.FontBold, plain.Typeface
	}
	return ipds.LoadFonts(plain, bold)
}

func (t *ipdsText) beginPage(bool) { t.selected, t.margin, t.baseline = 0, lost, lost }

func (t *ipdsText) line(l placedLine) error {
	// Rounding down leaves room for the last column.
	left := nearest(l.x, pel)
	if left+ipdsLength(t.cellWidth*ppd.Points(len(l.cells))) > ipdsLength(t.paper.Width) {
		left = max(0, left-pel)
	}
	top := min(nearest(l.y, baselineStep), max(0, ipdsLength(t.paper.Length-characterHeight))/baselineStep*baselineStep)
	baseline := top + baselinePels*pel
	begun, drawn := false, false
	for column, cell := range l.cells {
		if cell.Rune == 0 {
			continue
		}
		cell = t.printable(cell)
		code, resident := t.codePage.Code(cell.Rune)
		if !resident || !t.fontFits(left, column) {
			cell.Style &^= text.Underline
			t.draw(t.strip, textPelsPerInch, ppd.Points(left)*ppd.Inch/ppd.Points(ipds.Inch), column, cell)
			drawn = true
			continue
		}
		if !begun {
			t.beginLine(left, baseline)
			begun = true
		}
		t.character(column, code, cell.Style)
	}
	t.underline(l.cells, left, baseline)
	t.commands = t.commands[:0]
	if t.encoder.Len() > textCommandSize {
		t.commands = t.encoder.Flush(t.commands)
	}
	if drawn {
		t.appendStrip(int(top / pel))
	}
	_, err := t.doc.Write(t.commands)
	return err
}

// position returns where a column starts, on a line that starts at left.
func (t *ipdsText) position(left ipds.Length, column int) ipds.Length {
	return left + ipdsLength(t.cellWidth*ppd.Points(column))
}

func isWhole(length ppd.Points, step ipds.Length) bool {
	return math.Abs(math.Remainder(float64(length/ppd.Inch)*float64(ipds.Inch), float64(step))) < 1e-6
}

func nearestPel(x ipds.Length) ipds.Length { return (x + pel/2) / pel * pel }

// fontFits reports whether a resident character in a column stays on the paper.
func (t *ipdsText) fontFits(left ipds.Length, column int) bool {
	if t.typeface.Pitch == 0 || t.paper.Length < characterHeight {
		return false
	}
	x := t.position(left, column)
	if t.typeface != t.font {
		x = nearestPel(x)
	}
	return x+ipdsLength(ppd.Inch/ppd.Points(t.typeface.Pitch)) <= ipdsLength(t.paper.Width)
}

func (t *ipdsText) beginLine(left, baseline ipds.Length) {
	const mostNewLines = 3 // beyond which a move is shorter
	if left != t.margin {
		t.margin = left
		t.encoder.SetLines(left, t.increment)
	}
	distance := baseline - t.baseline
	if t.baseline != lost && distance > 0 && distance <= mostNewLines*t.increment && distance%t.increment == 0 {
		for range distance / t.increment {
			t.encoder.BeginLine()
		}
	} else {
		t.encoder.MoveBaseline(baseline)
		t.encoder.MoveInline(left)
	}
	t.baseline, t.column = baseline, 0
}

func (t *ipdsText) character(column int, code byte, style text.Style) {
	font := plainFont
	if style&text.Bold != 0 {
		font = boldFont
	}
	if font != t.selected {
		t.selected = font
		t.encoder.SelectFont(font)
	}
	if t.typeface == t.font {
		t.spaceTo(column)
	} else {
		t.encoder.MoveInline(nearestPel(t.position(t.margin, column)))
	}
	t.encoder.Character(code)
	t.column = column + 1
}

// spaceTo crosses a wide gap by a move to the last column that lies on a whole pel.
func (t *ipdsText) spaceTo(column int) {
	first := t.column + 2*moveSize
	if !isWhole(t.cellWidth, 1) { // A printer may round such a width, so the line is put right wherever it can be.
		first = max(1, t.column)
	}
	for anchor := column; anchor >= first; anchor-- {
		if isWhole(t.cellWidth*ppd.Points(anchor), pel) {
			t.encoder.MoveInline(t.position(t.margin, anchor))
			t.column = anchor
			break
		}
	}
	for range column - t.column {
		t.encoder.Character(ebcdicSpace)
	}
}

// underline draws rules, because the manuals disagree on the length of the underscore control.
func (t *ipdsText) underline(cells []text.Cell, left, baseline ipds.Length) {
	for end := 0; end < len(cells); end++ {
		start := end
		for end < len(cells) && cells[end].Style&text.Underline != 0 {
			end++
		}
		if end == start {
			continue
		}
		if y := min(baseline+baselineStep, (ipdsLength(t.paper.Length)-pel)/baselineStep*baselineStep); y != t.baseline {
			t.baseline = y
			t.encoder.MoveBaseline(y)
		}
		x := nearestPel(t.position(left, start))
		t.encoder.MoveInline(x)
		t.encoder.Rule(min(nearestPel(t.position(left, end)), ipds.Length(t.strip.Width)*pel)-x, pel)
	}
}

// appendStrip sends the drawn characters of a line, and clears them.
func (t *ipdsText) appendStrip(top int) {
	rows := min(t.strip.Height, t.paper.Length.In(textPelsPerInch)-top)
	t.commands = t.images.Append(t.commands, image.Pt(0, top), t.strip.Width, t.strip.Bits[:rows*len(t.strip.Row(0))])
	t.doc.sheet.PelsPerInch = textPelsPerInch
	clear(t.strip.Bits)
}

func (t *ipdsText) endPage(bool) error {
	_, err := t.doc.Write(t.encoder.Flush(t.commands[:0]))
	return err
}
