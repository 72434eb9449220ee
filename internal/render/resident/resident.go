// Package resident finds the text of a drawn page that a printer can set in its own fonts,
// and the rules that it can draw itself, which an impact head prints far faster than dots.
//
// A document's text layer only says where to look. Every glyph is checked against a fine
// drawing of the page, and a word with one doubtful glyph stays among the dots.
package resident

import (
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// patience is how many pages without resident text suggest prose. Listing its words would nearly
// double the work, so from then on they are listed only for a page whose dots look promising.
const patience = 2

// Extractor serves the pages of one job, and remembers the glyphs that it has checked.
type Extractor struct {
	job     *ticket.Ticket
	printer printer
	checker checker
	sheet   sheet
	barren  int // pages in a row whose words were listed in vain
}

// NewExtractor notes a faulty option in the job.
func NewExtractor(job *ticket.Ticket) *Extractor {
	return &Extractor{job: job, printer: printerOf(job)}
}

// Extract returns the texts and rules to send as such, and erases their ink from dots.
// Those are the page at resolution r, with the same origin as the drawing.
func (e *Extractor) Extract(dots *raster.Bitmap, r ppd.Resolution, placed page.Drawing) ([]page.Text, []page.Rect, error) {
	if size := placed.Size(); e.printer.choice == graphics || pixels(size.Width)*pixels(size.Length) > largestSheet {
		return nil, nil, nil
	}
	if e.printer.choice == faithful && e.barren >= patience && !hasRhythm(dots, r, e.printer.fonts) {
		return nil, nil, nil
	}
	e.barren++
	words, err := placed.Words()
	if err != nil {
		return nil, nil, err
	}
	groups := e.printer.group(words)
	if len(groups) == 0 {
		return nil, nil, nil
	}
	if err := e.sheet.draw(placed, e.printer.darkest()); err != nil {
		return nil, nil, err
	}
	setter := setter{printer: &e.printer, sheet: &e.sheet, dot: ppd.Inch / ppd.Points(r.X)}
	setter.width = min(placed.Size().Width, setter.dot*ppd.Points(dots.Width))
	setter.set(e.checker.check(&e.sheet, groups))
	e.job.Debugf("%d words of %d go in the printer's fonts", len(setter.placed), len(words))
	if len(setter.placed) == 0 {
		return nil, nil, nil
	}
	e.barren = 0

	eraser := eraser{sheet: &e.sheet, dots: dots, density: page.DensityOf(r)}
	for _, w := range setter.placed {
		eraser.lift(w.ink)
	}
	if !e.printer.hasRules {
		for i := range setter.texts {
			eraser.lift(e.sheet.underline(&setter.texts[i], e.printer.baseline(setter.texts[i].Tall)))
		}
	}
	eraser.erase()
	if !e.printer.hasRules {
		return setter.texts, nil, nil
	}
	return setter.texts, eraser.takeRules(), nil
}
