package paper

import (
	"image"
	"math"
)

// canvas gathers ink coverage, from 0 to 255 a pixel.
type canvas struct {
	*image.Alpha
	ppi    float64
	origin image.Point // of the sheet's grid
}

// pixels turns a distance into a whole number of pixels.
func pixels(distance Inches, ppi float64) int { return int(math.Round(float64(distance) * ppi)) }

func (c canvas) add(x, y int, coverage float64) {
	if coverage <= 0 || !image.Pt(x, y).In(c.Rect) {
		return
	}
	at := c.PixOffset(x, y)
	c.Pix[at] = uint8(min(255, float64(c.Pix[at])+coverage*255+0.5))
}

// disc inks a circle with a smooth edge.
func (c canvas) disc(centreX, centreY, radius float64) {
	for y := int(math.Floor(centreY - radius)); y <= int(centreY+radius); y++ {
		for x := int(math.Floor(centreX - radius)); x <= int(centreX+radius); x++ {
			dx, dy := float64(x)+0.5-centreX, float64(y)+0.5-centreY
			c.add(x, y, min(1, radius+0.5-math.Sqrt(dx*dx+dy*dy)))
		}
	}
}

// box inks a rectangle, giving each pixel its share of the area.
func (c canvas) box(left, top, right, bottom float64) {
	for y := math.Floor(top); y < bottom; y++ {
		for x := math.Floor(left); x < right; x++ {
			c.add(int(x), int(y), (min(x+1, right)-max(x, left))*(min(y+1, bottom)-max(y, top)))
		}
	}
}

// print draws the sheet's dots and characters.
func (c canvas) print(s Sheet) {
	pitchX, pitchY := c.ppi/float64(s.Grid.X), c.ppi/float64(s.Grid.Y)
	radius := float64(s.DotSize) * c.ppi / 2
	for dot := range s.Dots() {
		x, y := float64(c.origin.X)+float64(dot.X)*pitchX, float64(c.origin.Y)+float64(dot.Y)*pitchY
		if radius == 0 {
			c.box(x, y, x+pitchX, y+pitchY)
		} else {
			c.disc(x+pitchX/2, y+pitchY/2, radius)
		}
	}
	for _, char := range s.Chars {
		c.char(char)
	}
}
