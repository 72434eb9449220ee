package legibility

import (
	"image"
	"math"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed/sample"
)

// Rules prints thin rules, across and down, and counts those that have no gap
// longer than 1/16 in. They are filled rectangles, as browsers draw borders.
func (p Press) Rules() Score {
	p.T.Helper()
	const length, pitch, side = 144, 8.2, 160
	inks, weights := []Ink{Black, DarkGrey, 0x99 / 255.0, 0xDD / 255.0}, []sample.Points{0.1, 0.25, 0.5, 0.75}
	page := sample.NewPage(p.Page)
	page.Box(p.margin(), p.margin(), 2, 2) // The corner from which the rules are found.
	count := len(inks) * len(weights)
	for i := range count {
		at := float64(i+1) * pitch
		page.Gray(inks[i/len(weights)])
		page.Box(p.margin(), p.margin()+at, length, weights[i%len(weights)])
		page.Box(p.margin()+at, p.margin()+side, weights[i%len(weights)], length)
	}
	sheet := p.Print(sample.PDF(page))
	corner, score := sheet.InkBounds().Min, Score{Printed: 2 * count}
	for i := range count {
		const longestGap, slack = 72.0 / 16, 3
		at := float64(i+1)*pitch - slack
		across, down := 1, 1
		for along := 0.0; along < length-longestGap; along++ {
			across = min(across, dotsIn(sheet, corner, box{along, at, longestGap, 2 * slack}))
			down = min(down, dotsIn(sheet, corner, box{at, side + along, 2 * slack, longestGap}))
		}
		score.Read += across + down
	}
	return score
}

// StrayDots prints a JPEG of a black disc in a black frame, on a ground that is
// white but for a scanner's noise. It counts the dots over 1 mm from both.
func (p Press) StrayDots() (strays int) {
	p.T.Helper()
	const side, frame, radius, clearance = 400, 6, 80, 8
	picture := image.NewGray(image.Rect(0, 0, side, side))
	isGround := func(x, y, clearance float64) bool {
		return min(x, y, side-x, side-y) > frame+clearance && math.Hypot(x-side/2, y-side/2) > radius+clearance
	}
	for i := range picture.Pix {
		if isGround(float64(i%side), float64(i/side), 0) {
			picture.Pix[i] = uint8(255 - i*i/7%5)
		}
	}
	sheet := p.Print(EncodeJPEG(p.T, picture), "ppi=200")
	ink := sheet.InkBounds()
	if ink.Empty() {
		p.T.Fatalf("the JPEG printed blank")
	}
	for dot := range sheet.Dots() {
		if at := dot.Sub(ink.Min); isGround(side*float64(at.X)/float64(ink.Dx()), side*float64(at.Y)/float64(ink.Dy()), clearance) {
			strays++
		}
	}
	return strays
}

// dotsIn counts the dots in an area that is measured from corner.
func dotsIn(sheet paper.Sheet, corner image.Point, area box) (count int) {
	dots := func(length sample.Points, dpi int) int { return int(math.Round(length * float64(dpi) / 72)) }
	for y := dots(area.y, sheet.Grid.Y); y < dots(area.y+area.height, sheet.Grid.Y); y++ {
		for x := dots(area.x, sheet.Grid.X); x < dots(area.x+area.width, sheet.Grid.X); x++ {
			if sheet.At(corner.X+x, corner.Y+y) {
				count++
			}
		}
	}
	return count
}
