// Package barcode puts the modules of bar codes and QR codes on a printer's whole dots.
//
// A bar one and a half dots wide prints as one dot or as two, and then does not scan.
// So Regrid looks in the dots for what may be a symbol, measures its modules on a finer
// drawing, checks them against the rules of its symbology, and draws them again.
package barcode

import (
	"image"
	"math"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/halftone"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

const (
	// mostGrowth bounds a symbol's size on paper, against that in its document.
	mostGrowth = 1.5

	// mostMisses bounds the finer drawings that a page spends on what is no symbol.
	mostMisses = 12
)

// Page is a page that has been laid out and halftoned.
type Page struct {
	Dots   *raster.Bitmap
	Area   image.Rectangle // the dots that can be printed
	Device halftone.Device
	// Drawing is what the dots were made from, with the same origin.
	Drawing page.Drawing
	// Scale is how far layout has shrunk the document.
	Scale float64
}

// regridder is the work on one page.
type regridder struct {
	Page
	report *ticket.Report
	drawn  []image.Rectangle // symbols in their new places
	misses int
}

// Regrid redraws the symbols among a page's dots so that they scan, and warns of any that cannot.
func Regrid(p Page, report *ticket.Report) error {
	r := &regridder{Page: p, report: report}
	upright, turned := r.view(across), r.view(down)
	for _, triple := range findTriples(upright) {
		if !triple.corner.core().Overlaps(r.Area) {
			continue
		}
		if err := r.attempt(func() (bool, error) { return r.regridQR(upright, triple) }); err != nil {
			return err
		}
	}
	for _, s := range slices.Concat(findUprightStripes(upright), findTurnedStripes(turned)) {
		if !s.stick.Overlaps(s.view.area) || r.isDrawn(s.view.way.rect(s.stick)) {
			continue
		}
		if err := r.attempt(func() (bool, error) { return r.regridBars(s) }); err != nil {
			return err
		}
	}
	return nil
}

func (r *regridder) attempt(regrid func() (found bool, err error)) error {
	if r.misses == mostMisses {
		return nil
	}
	found, err := regrid()
	if !found {
		r.misses++
	}
	return err
}

func (r *regridder) isDrawn(area image.Rectangle) bool {
	return slices.ContainsFunc(r.drawn, area.In)
}

// growth is how much larger than it is on the page a symbol may become.
func (r *regridder) growth() float64 {
	const mostShrinking = 0.7 // that is made up for
	return mostGrowth / min(max(r.Scale, mostShrinking), 1)
}

func (r *regridder) warn(smallest ppd.Points) {
	r.report.WarnOnce("A bar code is too fine for this printer and cannot be enlarged enough where it stands, so it may not scan: "+
		"make its narrowest bar or cell at least %.2f mm on paper, or leave more blank paper around it",
		math.Ceil(float64(100*smallest/ppd.Millimetre))/100)
}
