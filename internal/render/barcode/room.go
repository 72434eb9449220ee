package barcode

import (
	"cmp"
	"image"
	"slices"

	"pinfeed/internal/raster"
)

// room is the paper around a symbol, and what else is printed there.
type room struct {
	view
	box   image.Rectangle // all that is known
	old   image.Rectangle // the symbol as it was
	near  image.Rectangle // with its halo
	taken *raster.Bitmap  // from the corner of box
}

// roomAround takes neither the screen of a tinted ground for print, nor what the symbol
// itself has left within halo: a JPEG's ringing, or edges that were rounded outwards.
func (r *regridder) roomAround(v view, c *closeUp, old image.Rectangle, halo image.Point) *room {
	const faint, plain = 10, 80 // tones
	m := &room{view: v, box: c.box, old: old, near: grow(old, halo), taken: raster.NewBitmap(c.box.Dx(), c.box.Dy())}
	isPrint := func(p image.Point) bool {
		around := grow(image.Rectangle{Min: p, Max: p.Add(image.Pt(1, 1))}, image.Pt(1, 1))
		switch {
		case around.Overlaps(old):
			return c.darkest(around.Inset(1)) > c.ground+plain
		case p.In(m.near):
			return c.darkest(around) > c.ground+plain
		}
		return c.ground < faint/2 || c.darkest(around) > c.ground+faint
	}
	for y := c.box.Min.Y; y < c.box.Max.Y; y++ {
		for x := c.box.Min.X; x < c.box.Max.X; x++ {
			if p := image.Pt(x, y); v.at(x, y) && !p.In(old) && isPrint(p) {
				m.taken.Set(x-c.box.Min.X, y-c.box.Min.Y)
			}
		}
	}
	for _, symbol := range r.drawn {
		m.taken.Fill(v.way.rect(symbol).Intersect(c.box).Sub(c.box.Min))
	}
	return m
}

func (m *room) isBlank(area image.Rectangle) bool {
	if !area.In(m.box) {
		return false
	}
	area = area.Sub(m.box.Min)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		if raster.HasInk(m.taken.Row(y), area.Min.X, area.Max.X) {
			return false
		}
	}
	return true
}

// find returns the place nearest to centred at which a symbol is within reach of the head,
// still covers its old place but for slack, and has blank paper all round as far as quiet.
func (m *room) find(centred image.Rectangle, slack, quiet image.Point) (image.Rectangle, bool) {
	var moves []image.Point
	for y := -slack.Y; y <= slack.Y; y++ {
		for x := -slack.X; x <= slack.X; x++ {
			moves = append(moves, image.Pt(x, y))
		}
	}
	slices.SortStableFunc(moves, func(a, b image.Point) int { return cmp.Compare(a.X*a.X+a.Y*a.Y, b.X*b.X+b.Y*b.Y) })
	// What lies beyond the head's reach is blank, but there may be little of it.
	for _, margin := range []image.Point{{X: quiet.X}, {}} {
		for _, move := range moves {
			if place := centred.Add(move); grow(place, margin).In(m.area) && m.isBlank(grow(place, quiet)) {
				return place, true
			}
		}
	}
	return image.Rectangle{}, false
}

// redraw puts a symbol in the place of the old one, and clears its quiet zone of any tint.
func (r *regridder) redraw(m *room, place image.Rectangle, quiet image.Point, symbol *raster.Bitmap) {
	for _, area := range [...]image.Rectangle{m.near, grow(place, quiet)} {
		m.paint(area.Intersect(m.box), func(x, y int) bool {
			return symbol.At(x-place.Min.X, y-place.Min.Y) || m.at(x, y) && m.taken.At(x-m.box.Min.X, y-m.box.Min.Y)
		})
	}
	r.drawn = append(r.drawn, m.way.rect(place))
}

// centred returns so many dots about the middle of a span.
func centred(s span, count int) (from, to int) {
	from = round(s.middle() - float64(count)/2)
	return from, from + count
}
