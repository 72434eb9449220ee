package escpos

import (
	"image"

	"pinfeed/internal/render/canvas"
	"pinfeed/ppd"
)

// finderSize is the side, in modules, of the squares in three corners of a QR code.
const finderSize = 7

// remakeQR prints a picture that is nothing but a QR code as a bar code, where scaling or small
// modules would spoil it. Libraries send such pictures, since not every printer makes QR codes.
func (p *printer) remakeQR(pic *picture) bool {
	modules, side := readQR(pic)
	if modules == nil {
		return false
	}
	module := dots(side*pic.wide) * pic.shrink
	smallest, dot := canvas.Module(p.job, canvas.Matrix)
	same := func(a, b ppd.Points) bool { return a < 1.001*b && b < 1.001*a }
	if same(p.geometry.points(pic.shrink), dot.X) && same(dot.X, dot.Y) && p.geometry.points(module) > smallest-dot.X/2 {
		return false // It prints dot for dot, and scans.
	}
	return p.printMatrix(modules, module)
}

// readQR returns the modules of a picture, and their side in pixels, if all its ink is a QR code of whole pixels.
func readQR(pic *picture) (modules [][]bool, side int) {
	if pic.wide != pic.tall || len(pic.rows) > 2*pic.width {
		return nil, 0
	}
	var ink image.Rectangle
	for y := range pic.rows {
		for x := range pic.width {
			if pic.at(x, y) {
				ink = ink.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	for side < ink.Dx() && pic.at(ink.Min.X+side, ink.Min.Y) {
		side++
	}
	if side /= finderSize; side == 0 || ink.Dx() != ink.Dy() || ink.Dx()%side != 0 || ink.Dx()/side < 3*finderSize {
		return nil, 0
	}
	for y := range ink.Dy() {
		if y%side == 0 {
			modules = append(modules, make([]bool, ink.Dx()/side))
		}
		for x := range ink.Dx() {
			module, inked := &modules[y/side][x/side], pic.at(ink.Min.X+x, ink.Min.Y+y)
			if x%side == 0 && y%side == 0 {
				*module = inked
			} else if *module != inked {
				return nil, 0
			}
		}
	}
	if far := len(modules) - finderSize; !hasFinder(modules, 0, 0) || !hasFinder(modules, far, 0) || !hasFinder(modules, 0, far) {
		return nil, 0
	}
	return modules, side
}

func hasFinder(modules [][]bool, left, top int) bool {
	const middle, whiteRing = 3, 2
	for y := range finderSize {
		for x := range finderSize {
			if ring := max(x-middle, middle-x, y-middle, middle-y); modules[top+y][left+x] == (ring == whiteRing) {
				return false
			}
		}
	}
	return true
}
