package convert

import (
	"math"

	"pinfeed/internal/raster"
	"pinfeed/internal/text"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

const (
	textDensity = int(pcos.Density120)

	// capitalWires is the height of the resident capitals, which start at the top wire.
	capitalWires = 7
)

// pcosText prints text in the resident font, and what that lacks in a second pass of graphics.
type pcosText struct {
	*textJob
	receipt    *pcosLanguage
	mode       pcos.TextMode
	characters []pcos.Character
	strip      *raster.Bitmap // what is drawn on the current row, overprints included
	drawn      bool
	commands   []byte

	trims    bool       // the blank rows above the first line are still to be left out
	skipped  ppd.Points // how much was
	row      pcos.Steps // the top of the current row; negative before the first
	position pcos.Steps // of the paper
}

func newPcOSText(job *textJob, receipt *pcosLanguage) *pcosText {
	t := &pcosText{textJob: job, receipt: receipt}
	t.mode = pcos.TextMode{
		Pitch: byte(job.font.ID), Columns: min(job.font.Columns, int((receipt.zone+slack)/job.cellWidth)),
		Quality: receipt.quality.Code, CodePage: uint16(job.codePage.Number), Spacing: steps(job.height),
	}
	if job.font.Pitch == 0 {
		t.mode.Pitch = byte(job.fonts[0].ID)
		job.doc.Log.Infof("The printer has no font of %.3g characters per inch, so the text is drawn, which is slower",
			ppd.Inch/job.cellWidth)
	}
	if job.endless = receipt.onRoll && receipt.trimBottom; job.endless {
		job.top = max(0, job.top)
	}
	job.doc.setUp = t.mode.Append(nil)
	job.face = text.Face{
		Width:    float64(job.cellWidth/ppd.Inch) * float64(textDensity),
		Height:   max(pcos.Wires, int(math.Ceil(float64(job.height-slack)))),
		Baseline: capitalWires, CapHeight: capitalWires,
	}
	t.strip = raster.NewBitmap(receipt.zone.In(textDensity), job.face.Height)
	return t
}

func steps(length ppd.Points) pcos.Steps { return pcos.Steps(length.In(int(pcos.StepsPerInch))) }

// unbroken reports whether a page break must leave no trace, as it only counts pages on a roll.
func (t *pcosText) unbroken(flows bool) bool {
	return flows && t.endless && !t.receipt.cutsAfterPages()
}

func (t *pcosText) beginPage(flows bool) {
	t.trims = t.receipt.trimTop && !t.unbroken(flows)
	t.skipped, t.row, t.position = 0, -1, 0
	if t.unbroken(flows) {
		t.skipped = t.top
	}
}

func (t *pcosText) line(l placedLine) error {
	if t.trims {
		t.trims, t.skipped = false, l.y-t.top
	}
	if row := steps(l.y - t.skipped); row != t.row {
		if err := t.printStrip(); err != nil {
			return err
		}
		t.row = row
	}
	// Whole columns of the margin are spaces, and the rest blank graphics.
	spaces := int((l.x + slack) / t.cellWidth)
	indent := (l.x - t.cellWidth*ppd.Points(spaces)).In(textDensity)
	t.characters = t.characters[:0]
	for column, cell := range l.cells {
		if cell.Rune == 0 {
			continue
		}
		cell = t.printable(cell)
		code, resident := t.codePage.Code(cell.Rune)
		// The resident box characters are too short to join lines that lie further apart.
		if !resident || t.font.Pitch == 0 || (text.Joins(cell.Rune) && t.height > characterHeight) {
			t.draw(t.strip, textDensity, l.x, column, cell)
			t.drawn = true
			continue
		}
		for len(t.characters) < spaces+column {
			t.characters = append(t.characters, pcos.Character{Code: ' '})
		}
		t.characters = append(t.characters,
			pcos.Character{Code: code, Bold: cell.Style&text.Bold != 0, Underline: cell.Style&text.Underline != 0})
	}
	if len(t.characters) == 0 {
		return nil
	}
	return t.write(t.mode.AppendLine(t.feedTo(t.row), indent, t.characters))
}

// feedTo starts a write with the feed to a position, unless the paper is past it.
func (t *pcosText) feedTo(position pcos.Steps) []byte {
	distance := max(0, position-t.position)
	t.position += distance
	return t.mode.AppendFeed(t.commands[:0], distance)
}

func (t *pcosText) write(commands []byte) error {
	t.commands = commands
	_, err := t.doc.Write(commands)
	return err
}

// printStrip prints the drawn characters of the current row, and clears them.
func (t *pcosText) printStrip() error {
	if !t.drawn {
		return nil
	}
	t.drawn = false
	defer clear(t.strip.Bits)
	for top := 0; top < t.strip.Height; top += pcos.Wires {
		columns := make([]byte, t.strip.Width)
		for wire := range min(pcos.Wires, t.strip.Height-top) {
			for x := range columns {
				if t.strip.At(x, top+wire) {
					columns[x] |= 0x80 >> wire
				}
			}
		}
		if raster.Blank(columns) {
			continue
		}
		if err := t.write(pcos.AppendBand(t.feedTo(t.row+pcos.Steps(top)*pcos.WirePitch), pcos.Density120, columns)); err != nil {
			return err
		}
	}
	return nil
}

func (t *pcosText) endPage(flows bool) error {
	if err := t.printStrip(); err != nil || !t.receipt.onRoll {
		return err
	}
	var end pcos.Steps
	switch {
	case t.unbroken(flows):
		end = steps(t.top + t.height*ppd.Points(t.Rows) - t.skipped)
	case !t.endless:
		end = steps(t.paper.Length)
	case t.row >= 0:
		end = t.row + steps(max(t.height, characterHeight))
	}
	return t.write(t.feedTo(end))
}
