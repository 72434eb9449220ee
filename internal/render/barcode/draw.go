package barcode

import (
	"image"
	"math"

	"pinfeed/internal/raster"
	"pinfeed/internal/render/halftone"
	"pinfeed/ppd"
)

// Kind is the kind of a symbol, as far as its size depends on that.
type Kind uint8

// The kinds of symbol.
const (
	Linear Kind = iota
	Matrix
)

// axis is a printer's dots in one direction.
type axis struct {
	dpi     int
	dotSize ppd.Points
}

func (a axis) pitch() ppd.Points { return ppd.Inch / ppd.Points(a.dpi) }

// Smallest returns the smallest module that scans on a device: a bar's width, or the side of a cell.
func Smallest(kind Kind, device halftone.Device) ppd.Points {
	smallest := axis{device.Resolution.X, device.DotSize}.smallest(kind)
	if kind == Matrix {
		smallest = max(smallest, axis{device.Resolution.Y, device.DotSize}.smallest(kind))
	}
	return smallest
}

func (a axis) smallest(kind Kind) ppd.Points { return a.pitch() * ppd.Points(a.fewestDots(kind)) }

// fewestDots gives the smallest module that scans. A bar cannot be thinner than
// one dot prints, and common scanners resolve no finer than the lengths here.
func (a axis) fewestDots(kind Kind) int {
	least := max(0.24*ppd.Millimetre, 0.9*a.dotSize)
	if kind == Matrix {
		least = max(0.33*ppd.Millimetre, 1.3*a.dotSize)
	}
	return int(math.Ceil(float64(least / a.pitch())))
}

// trim is how many dots are taken from each bar, because the ink spreads by about as much.
func (a axis) trim(module int) int {
	return max(0, min(round(float64(a.dotSize/a.pitch())-1), module-1))
}

// The sizes in dots from which modules scan although their edges are rounded.
const (
	fineModule   = 3.5
	unevenModule = 2.5 // of a QR code, with less to spare
)

// modules lists the sizes in dots that a module may be given, the best first.
func (a axis) modules(kind Kind, size float64) []float64 {
	const mostShrinking = 0.7
	if size >= fineModule {
		return []float64{size}
	}
	fewest := float64(a.fewestDots(kind))
	if whole := math.Round(size); whole >= 2 && whole < fewest && a.dotSize == 0 && math.Abs(size-whole) < 0.1 {
		return []float64{whole} // Its maker has fitted it to these very dots.
	}
	smaller, larger := math.Floor(size), max(math.Ceil(size), fewest)
	switch {
	case smaller < fewest || smaller < mostShrinking*size:
		return []float64{larger}
	case size-smaller < 0.3:
		return []float64{smaller, larger}
	}
	return []float64{larger, smaller}
}

// edges gives where each of so many modules starts, and where the last ends.
func edges(count int, module float64) []int {
	at := make([]int, count+1)
	for i := range at {
		at[i] = round(float64(i) * module)
	}
	return at
}

// Draw returns a symbol whose modules are so many dots wide and tall, thinned by what the ink will spread.
// Modules holds its rows, true for ink.
func Draw(modules [][]bool, module image.Point, device halftone.Device) *raster.Bitmap {
	trim := image.Pt(axis{device.Resolution.X, device.DotSize}.trim(module.X), 0)
	if len(modules) > 1 {
		trim.Y = axis{device.Resolution.Y, device.DotSize}.trim(module.Y)
	}
	return draw(modules, edges(len(modules[0]), float64(module.X)), edges(len(modules), float64(module.Y)), trim)
}

// draw inks the cells between the edges, less trim wherever paper lies to the right or below.
func draw(cells [][]bool, xs, ys []int, trim image.Point) *raster.Bitmap {
	dots := raster.NewBitmap(xs[len(xs)-1], ys[len(ys)-1])
	inked := func(x, y int) bool { return y < len(cells) && x < len(cells[y]) && cells[y][x] }
	for y := range len(ys) - 1 {
		for x := range len(xs) - 1 {
			if !inked(x, y) {
				continue
			}
			cell := image.Rect(xs[x], ys[y], xs[x+1], ys[y+1])
			core := cell.Max.Sub(trim)
			dots.Fill(image.Rectangle{Min: cell.Min, Max: core})
			right, below := inked(x+1, y), inked(x, y+1)
			if right {
				dots.Fill(image.Rect(core.X, cell.Min.Y, cell.Max.X, core.Y))
			}
			if below {
				dots.Fill(image.Rect(cell.Min.X, core.Y, core.X, cell.Max.Y))
			}
			if right && below && inked(x+1, y+1) {
				dots.Fill(image.Rectangle{Min: core, Max: cell.Max})
			}
		}
	}
	return dots
}
