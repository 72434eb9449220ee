package barcode

import (
	"image"
	"os"
	"path/filepath"
	"testing"

	"pinfeed/internal/input/pdf"
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/halftone"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed/legibility"
	"pinfeed/internal/testbed/sample"
	"pinfeed/internal/ticket"
	"pinfeed/internal/ticket/tickettest"
	"pinfeed/ppd"
)

// head is a printer's dots, and the size at which they really print.
type head struct {
	name    string
	device  halftone.Device
	dotSize ppd.Points
}

func newHead(name string, x, y int, assumed, printed ppd.Points) head {
	return head{name, halftone.Device{Resolution: ppd.Resolution{X: x, Y: y}, DotSize: assumed * ppd.Millimetre}, printed * ppd.Millimetre}
}

var (
	ipdsImpact = newHead("IPDS impact", 144, 144, 0.28, 0.25)
	ithaca72   = newHead("Ithaca 120x72", 120, 72, 0.38, 0.38)
	ithaca144  = newHead("Ithaca 120x144", 120, 144, 0.38, 0.38)
	thermal    = newHead("thermal", 203, 203, 0, 0)
	laser      = newHead("laser", 300, 300, 0, 0)
)

// printout is a PDF's page as dots, before and after Regrid.
type printout struct {
	before, after *raster.Bitmap
	closeUps      int
	warnings      []string
}

type countingDrawing struct {
	page.Drawing
	count *int
}

func (d countingDrawing) Draw(view page.View) (page.Image, error) {
	*d.count++
	return d.Drawing.Draw(view)
}

func (h head) print(t testing.TB, document []byte) (out printout) {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "codes.pdf")
	check(os.WriteFile(path, document, 0o600))
	file, err := os.Open(path)
	check(err)
	defer file.Close()
	log := &tickettest.Log{}
	report := &ticket.Report{Log: log}
	check(pdf.Read(t.Context(), file, nil, report, func(p *page.Page) error {
		density := page.DensityOf(h.device.Resolution)
		area := density.Pixels(p.Drawing.Size().Rect())
		tones, err := p.Drawing.Draw(page.View{Density: density, Crop: area})
		check(err)
		dots := (&halftone.Halftoner{Device: h.device}).Dots(tones)
		out.before, out.after = raster.NewBitmap(dots.Width, dots.Height), raster.NewBitmap(dots.Width, dots.Height)
		for y := range dots.Height {
			row, err := dots.NextRow()
			check(err)
			copy(out.before.Row(y), row)
		}
		copy(out.after.Bits, out.before.Bits)
		return Regrid(Page{Dots: out.after, Area: area, Scale: 1, Device: h.device, Drawing: countingDrawing{p.Drawing, &out.closeUps}}, report)
	}))
	out.warnings = log.Warnings
	return out
}

func (h head) sheet(dots *raster.Bitmap) paper.Sheet {
	sheet := paper.Sheet{Grid: paper.Grid(h.device.Resolution), Width: dots.Width, Height: dots.Height, DotSize: paper.Inches(h.dotSize / ppd.Inch)}
	for y := range dots.Height {
		sheet.SetRow(0, y, dots.Row(y))
	}
	return sheet
}

// press prints on the 2.8 in of a receipt, and keeps the last printout.
func (h head) press(t testing.TB, last *printout) legibility.Press {
	return legibility.Press{T: t, Page: sample.Inches(2.8, 1), Print: func(document []byte, _ ...string) paper.Sheet {
		*last = h.print(t, document)
		return h.sheet(last.after)
	}}
}

func inkBounds(dots *raster.Bitmap) image.Rectangle { return laser.sheet(dots).InkBounds() }

func (p printout) changed() bool { return p.changedIn(p.before.Bounds()) }

func (p printout) changedIn(area image.Rectangle) bool {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			if p.before.At(x, y) != p.after.At(x, y) {
				return true
			}
		}
	}
	return false
}
