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

// Extractor serves the pages of one job, and remembers the glyphs that it has checked.
type Extractor struct {
	job     *ticket.Ticket
	printer printer
	checker checker
	sheet   sheet
}

// NewExtractor notes a faulty option in the job.
func NewExtractor(job *ticket.Ticket) *Extractor {
	return &Extractor{job: job, printer: printerOf(job)}
}

// FineDensity is that at which Find draws a page.
func FineDensity() page.Density { return fine }

// Expects reports whether Find would draw a page with these words.
func (e *Extractor) Expects(words []page.Word) bool {
	return e.printer.choice != graphics && len(e.printer.group(words)) > 0
}

// Find returns the text of a page that can go in the printer's fonts. It is valid until the next call.
func (e *Extractor) Find(placed page.Drawing, r ppd.Resolution) (Found, error) {
	if size := placed.Size(); e.printer.choice == graphics || pixels(size.Width)*pixels(size.Length) > largestSheet {
		return Found{}, nil
	}
	words, err := placed.Words()
	if err != nil {
		return Found{}, err
	}
	groups := e.printer.group(words)
	if len(groups) == 0 {
		return Found{}, nil
	}
	if err := e.sheet.draw(placed, e.printer.darkest()); err != nil {
		return Found{}, err
	}
	setter := setter{printer: &e.printer, sheet: &e.sheet, dot: ppd.Inch / ppd.Points(r.X), width: placed.Size().Width}
	setter.set(e.checker.check(&e.sheet, groups))
	e.job.Debugf("%d words of %d go in the printer's fonts", len(setter.placed), len(words))
	if len(setter.placed) == 0 {
		return Found{}, nil
	}

	found := Found{Texts: setter.texts, eraser: eraser{sheet: &e.sheet, density: page.DensityOf(r)}, hasRules: e.printer.hasRules}
	for _, w := range setter.placed {
		found.eraser.lift(w.ink)
	}
	if !e.printer.hasRules {
		for i := range found.Texts {
			found.eraser.lift(e.sheet.underline(&found.Texts[i], e.printer.baseline(found.Texts[i].Tall)))
		}
	}
	return found, nil
}

// Found is the text of a page that goes in the printer's fonts. The zero Found is none.
type Found struct {
	Texts []page.Text

	eraser   eraser
	hasRules bool
}

// Erase takes the text's ink out of the page's dots, and then the rules that the printer can draw, which it returns.
func (f *Found) Erase(dots *raster.Bitmap) (rules []page.Rect) {
	if len(f.Texts) == 0 {
		return nil
	}
	f.eraser.dots = dots
	if f.eraser.erase(); !f.hasRules {
		return nil
	}
	return f.eraser.takeRules()
}
