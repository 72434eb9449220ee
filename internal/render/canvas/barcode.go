package canvas

import (
	"image"
	"math"

	"pinfeed/internal/page"
	"pinfeed/internal/render/barcode"
	"pinfeed/internal/render/halftone"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// Symbol is the kind of a bar code, as far as its size depends on that.
type Symbol = barcode.Kind

// The kinds of symbol.
const (
	Linear = barcode.Linear
	Matrix = barcode.Matrix
)

// legibleDPI is the least density across at which text and bar codes are drawn.
const legibleDPI = 120

// Legible returns r, or the model's next resolution if that is too coarse for text and bar codes.
func Legible(model ppd.Model, r ppd.Resolution) ppd.Resolution {
	for _, finer := range model.Resolutions {
		if r.X < legibleDPI {
			r = finer
		}
	}
	return r
}

// Module returns the smallest module that scans on a job's printer, and the dot by which a module can grow.
func Module(job *ticket.Ticket, kind Symbol) (smallest ppd.Points, dot page.Point) {
	r := Legible(job.Model, job.Resolution)
	dot = page.DensityOf(r).Point(image.Pt(1, 1))
	smallest = barcode.Smallest(kind, halftone.Device{Resolution: r, DotSize: job.Model.DotSize})
	return dot.X * ppd.Points(math.Ceil(float64(smallest/dot.X)-0.01)), dot
}

// BarCode draws a symbol in the middle of its box, with modules of whole dots, and takes from each
// bar what an impact dot of dotSize spreads. It reports whether the box had room for modules that scan.
func (c *Canvas) BarCode(code page.BarCode, dotSize ppd.Points) (scans bool) {
	if len(code.Modules) == 0 || len(code.Modules[0]) == 0 {
		return true
	}
	dot := c.Density.Point(image.Pt(1, 1))
	count := image.Pt(len(code.Modules[0]), len(code.Modules))
	box := c.Density.Pixels(code.Box)
	module := image.Pt(max(1, int((code.Box.Width()+Slack)/dot.X)/count.X), max(1, box.Dy()))
	if count.Y > 1 {
		module.Y = max(1, int((code.Box.Length()+Slack)/dot.Y)/count.Y)
	}
	kind := Linear // as are the rows of PDF417
	if count.X == count.Y {
		kind = Matrix
	}
	device := halftone.Device{Resolution: ppd.Resolution{X: int(c.Density.X), Y: int(c.Density.Y)}, DotSize: dotSize}
	symbol := barcode.Draw(code.Modules, module, device)
	c.Add(box.Min.Add(image.Pt((box.Dx()-symbol.Width)/2, 0)), symbol.Image(c.Density))
	return ppd.Points(module.X)*dot.X+Slack >= barcode.Smallest(kind, device)
}
