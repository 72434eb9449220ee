package compose

import (
	"pinfeed/internal/layout"
	"pinfeed/internal/render/barcode"
)

// regrid puts the bar codes of a page that has been pasted on whole dots.
func (c *Composer) regrid(placed *placed, plan layout.Plan) error {
	area := c.area()
	if c.cells > 1 {
		cell := layout.Piece{Scale: plan.Scale, Shift: plan.Shift}.Place(plan.Turn.Size(placed.source.Size()).Rect())
		area = area.Intersect(c.density().Pixels(cell))
	}
	return barcode.Regrid(barcode.Page{
		Dots: &c.dots, Area: area, Scale: min(plan.Scale.X, plan.Scale.Y), Device: c.device(), Drawing: placed,
	}, c.job.Report)
}
