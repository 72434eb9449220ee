package compose

import (
	"image"

	"pinfeed/internal/layout"
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/resident"
	"pinfeed/ppd"
)

func (c *Composer) density() page.Density { return page.DensityOf(c.resolution) }

// area returns the dots of the side that the printer can reach.
func (c *Composer) area() image.Rectangle {
	area := c.density().Pixels(c.target.Paper.Printable())
	if c.job.Model.Language == ppd.PcOS {
		area.Max.Y = c.dots.Height
	}
	return area
}

// beginSide makes blank dots: for the whole of a form, but for no more of a roll than the plan uses.
func (c *Composer) beginSide(plan layout.Plan) {
	length := plan.Length
	if c.job.Model.Language == ppd.PcOS && c.cells == 1 && c.border == noBorder {
		length = 0
		for _, piece := range plan.Pieces {
			length = max(length, piece.Place(piece.From).Bottom+layout.Headroom)
		}
	}
	size := c.density().Pixel(page.Point{X: c.target.Paper.Width, Y: length})
	c.dots.Reset(size.X, size.Y)
}

// print puts a page among the side's dots, but for what prints better or sooner in another form, which it gives to side.
func (c *Composer) print(side *page.Page, source *source, plan layout.Plan, first *proof) (err error) {
	placed := newPlaced(source, plan, c.density(), c.density().Rect(c.dots.Bounds()))
	var found resident.Found
	if c.cells == 1 && len(plan.Pieces) > 0 {
		if found, err = c.fonts.Find(placed, c.resolution); err != nil {
			return err
		}
	}
	if err := c.paste(source, plan, first); err != nil {
		return err
	}
	c.drawBorder(source.Size(), plan)
	if source.depth == page.Dots || len(plan.Pieces) == 0 { // What came as dots stays as it is.
		return nil
	}
	if err := c.regrid(placed, plan); err != nil {
		return err
	}
	side.Texts, side.Rules = found.Texts, found.Erase(&c.dots)
	return c.fitDigits(placed)
}

// paste puts the plan's pieces on the side, from the first proof where that has the right scale.
func (c *Composer) paste(source *source, plan layout.Plan, first *proof) error {
	area, lost := c.area(), plan.Cropped
	for _, pieces := range byScale(plan.Pieces) {
		wanted := aspect{plan.Turn, pieces[0].Scale, c.resolution}
		proof := first
		if !first.shows(wanted) {
			var crop image.Rectangle
			for _, piece := range pieces {
				crop = crop.Union(wanted.turnedDensity().Pixels(piece.From).Intersect(area.Sub(c.density().Pixel(piece.Shift)).Inset(-1)))
			}
			var err error
			if proof, err = c.drawer.draw(source, wanted, crop); err != nil {
				return err
			}
			first = nil // Its memory has been used again.
		}
		dots := proof.turned(plan.Turn)
		for _, piece := range pieces {
			from := wanted.turnedDensity().Pixels(piece.From).Sub(proof.origin)
			lost = c.dots.Paste(dots, from, c.density().Pixel(piece.Shift).Add(proof.origin), area) || lost
		}
	}
	if lost {
		c.job.WarnOnce("Part of page %d does not fit the paper (%.4g in wide) at the size that the job asks for, and is not printed: "+
			"leave out print-scaling, ppi and scaling, or choose a larger PageSize", c.number, c.target.Paper.Width/ppd.Inch)
	}
	return nil
}

// byScale groups pieces, keeping their order.
func byScale(pieces []layout.Piece) (groups [][]layout.Piece) {
	index := map[layout.Scale]int{}
	for _, piece := range pieces {
		if _, found := index[piece.Scale]; !found {
			index[piece.Scale], groups = len(groups), append(groups, nil)
		}
		groups[index[piece.Scale]] = append(groups[index[piece.Scale]], piece)
	}
	return groups
}

// drawBorder frames the page as the option page-border asks.
func (c *Composer) drawBorder(size page.Size, plan layout.Plan) {
	const inset ppd.Points = 2.25
	edge := layout.Piece{Scale: plan.Scale, Shift: plan.Shift}.Place(plan.Turn.Size(size).Rect()).Intersect(c.density().Rect(c.area()))
	for line := range c.border.lines {
		frame := c.density().Pixels(edge.Grow(-inset * ppd.Points(1+line)))
		stroke := c.density().Pixel(page.Point{X: c.border.thickness, Y: c.border.thickness})
		x, y := max(1, stroke.X), max(1, stroke.Y)
		c.dots.Fill(image.Rect(frame.Min.X, frame.Min.Y, frame.Max.X, frame.Min.Y+y))
		c.dots.Fill(image.Rect(frame.Min.X, frame.Max.Y-y, frame.Max.X, frame.Max.Y))
		c.dots.Fill(image.Rect(frame.Min.X, frame.Min.Y, frame.Min.X+x, frame.Max.Y))
		c.dots.Fill(image.Rect(frame.Max.X-x, frame.Min.Y, frame.Max.X, frame.Max.Y))
	}
}

func (c *Composer) endSide(side *page.Page, length ppd.Points) error {
	side.Paper = c.target.Paper
	side.Paper.Length = length
	if side.Paper.Kind == page.Roll && c.options.Trim == layout.TrimBoth {
		side.Gap = lineGap
	}
	if hasInk(&c.dots) {
		side.Pictures = []page.Picture{{Image: c.dots.Image(c.density())}}
	}
	c.resolution = c.job.Resolution
	return c.sink(side)
}

func hasInk(dots *raster.Bitmap) bool {
	for y := range dots.Height {
		if !raster.Blank(dots.Row(y)) {
			return true
		}
	}
	return false
}
