package canvas

import (
	"image"
	"math"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// Symbol is the kind of a bar code, as far as its size depends on that.
type Symbol uint8

// The kinds of symbol.
const (
	Linear Symbol = iota
	Matrix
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
func Module(job *ticket.Ticket, kind Symbol) (smallest, dot ppd.Points) {
	dot = ppd.Inch / ppd.Points(Legible(job.Model, job.Resolution).X)
	return dot * ppd.Points(fewestDots(kind, dot, job.Model.DotSize)), dot
}

func fewestDots(kind Symbol, dot, dotSize ppd.Points) int {
	least := max(0.24*ppd.Millimetre, 1.1*dotSize)
	if kind == Matrix {
		least = max(0.36*ppd.Millimetre, 1.85*dotSize)
	}
	return max(2, int(math.Ceil(float64(least/dot))))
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
	spread := image.Pt(min(module.X-1, spreadOf(dotSize, dot.X)), 0)
	kind := Linear
	if count.Y > 1 {
		kind = Matrix
		module.Y = max(1, int((code.Box.Length()+Slack)/dot.Y)/count.Y)
		spread.Y = min(module.Y-1, spreadOf(dotSize, dot.Y))
	}
	size := image.Pt(module.X*count.X, module.Y*count.Y)
	at := box.Min.Add(image.Pt((box.Dx()-size.X)/2, 0))
	line, y := raster.NewBitmap(size.X, 1), -1
	c.Add(at, page.Image{Width: size.X, Height: size.Y, NextRow: func() ([]byte, error) {
		if y++; y%module.Y == 0 || y%module.Y == module.Y-spread.Y {
			// The last rows of a module are inked only where the one below it is too.
			below := (y + spread.Y) / module.Y
			clear(line.Bits)
			if below < count.Y {
				drawModules(line, code.Modules[y/module.Y], code.Modules[below], module.X, spread.X)
			}
		}
		return line.Bits, nil
	}})
	return module.X >= fewestDots(kind, dot.X, dotSize)
}

func spreadOf(dotSize, pitch ppd.Points) int {
	return max(0, int(math.Round(float64(dotSize/pitch-1))))
}

func drawModules(line *raster.Bitmap, row, below []bool, width, spread int) {
	inked := func(i int) bool { return i < len(row) && row[i] && below[i] }
	for i := range row {
		switch {
		case inked(i) && inked(i+1):
			line.Fill(image.Rect(i*width, 0, (i+1)*width, 1))
		case inked(i):
			line.Fill(image.Rect(i*width, 0, (i+1)*width-spread, 1))
		}
	}
}
