package ipdspage

import (
	"cmp"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

// ruleSize is the most bytes that a rule takes, with the moves to its corner.
const ruleSize = 17

// rule is a rectangle of ink that the printer draws.
type rule struct{ left, top, right, bottom ipds.Length }

// addRule puts a rectangle on the printer's grid, at least a dot thick, and keeps it on the paper.
func (c *composer) addRule(rect page.Rect) {
	room := c.paper.Printable()
	c.canvas.Lost = c.canvas.Lost || !room.Grow(1).Holds(rect)
	if rect = rect.Intersect(room); rect.Empty() {
		return
	}
	dot := max(c.grid.x, length(ppd.Inch/ppd.Points(c.images.PelsPerInch)))
	floor := func(l ppd.Points, step ipds.Length) ipds.Length { return length(l) / step * step }
	r := rule{
		left: min(nearest(rect.Left, c.grid.x), floor(room.Right-points(dot), c.grid.x)),
		top:  min(nearest(rect.Top, c.grid.y), floor(room.Bottom-points(dot), c.grid.y)),
	}
	r.right = min(r.left+max(dot, nearest(rect.Width(), c.grid.x)), floor(room.Right, c.grid.x))
	r.bottom = min(r.top+max(dot, nearest(rect.Length(), c.grid.x)), floor(room.Bottom, c.grid.x))
	if r.left >= 0 && r.top >= 0 {
		c.rules = append(c.rules, r)
	}
}

// encodeRules draws as much of each rule as lies above bottom, and keeps the rest.
func (c *composer) encodeRules(bottom ipds.Length) {
	slices.SortStableFunc(c.rules, func(a, b rule) int { return cmp.Compare(a.top, b.top) })
	for i := range c.rules {
		r := &c.rules[i]
		width, height := r.right-r.left, min(r.bottom, bottom)-r.top
		if height <= 0 {
			continue
		}
		c.moveBaseline(r.top - c.sheetTop)
		if c.encoder.MoveInline(r.left); width >= height {
			c.encoder.Rule(width, height)
		} else {
			c.encoder.VerticalRule(height, width)
		}
		r.top += height
	}
	c.rules = slices.DeleteFunc(c.rules, func(r rule) bool { return r.top >= r.bottom })
}
