package compose

import (
	"pinfeed/internal/layout"
	"pinfeed/internal/page"
	"pinfeed/internal/render/barcode"
	"pinfeed/internal/render/halftone"
)

// regrid puts the bar codes of a page that has been pasted on whole dots. What came as dots stays as it is.
func (c *Composer) regrid(source *source, plan layout.Plan) error {
	if source.depth != page.Tones || len(plan.Pieces) == 0 {
		return nil
	}
	area := c.area()
	if c.cells > 1 {
		cell := layout.Piece{Scale: plan.Scale, Shift: plan.Shift}.Place(plan.Turn.Size(source.Size()).Rect())
		area = area.Intersect(c.density().Pixels(cell))
	}
	return barcode.Regrid(barcode.Page{
		Dots: &c.dots, Area: area, Scale: min(plan.Scale.X, plan.Scale.Y),
		Device:  halftone.Device{Resolution: c.resolution, DotSize: c.job.Model.DotSize},
		Drawing: newPlaced(source, plan, c.density(), c.density().Rect(c.dots.Bounds())),
	}, c.job.Report)
}
