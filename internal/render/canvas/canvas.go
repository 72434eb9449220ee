// Package canvas lays the parts of a page over each other as dots, a row at a time,
// and does what else the renderers of all languages have in common.
package canvas

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/glyph"
)

// Endless stands for the edge of a roll that has none.
const Endless = math.MaxInt32

// Canvas gives the inked rows of a page from the top. It holds a row of each
// part that the current row crosses, so a page may be of any length.
type Canvas struct {
	Density page.Density
	Area    image.Rectangle // the dots that can be printed
	Lost    bool            // some ink lay outside the area

	ctx     context.Context
	family  *glyph.Family
	waiting []*layer // not yet reached
	sorted  bool
	active  []*layer
	y       int // the next row
	row     []byte
	scratch []byte
}

// layer is a rectangle of dots that are read once, from the top.
type layer struct {
	image.Rectangle
	next  page.Rows
	ahead [][]byte // rows that were looked at before their turn
}

// New returns a blank canvas, which draws text in the faces of a family.
func New(ctx context.Context, density page.Density, area image.Rectangle, family *glyph.Family) *Canvas {
	return &Canvas{Density: density, Area: area, ctx: ctx, family: family, y: -Endless}
}

// Empty reports whether no part is left to be read.
func (c *Canvas) Empty() bool { return len(c.waiting)+len(c.active) == 0 }

// Add lays dots of the canvas's density on it. They must not start above a row that was read.
func (c *Canvas) Add(at image.Point, dots page.Image) {
	if dots.Width > 0 && dots.Height > 0 {
		bounds := image.Rectangle{at, at.Add(image.Pt(dots.Width, dots.Height))}
		c.sorted = len(c.waiting) == 0 || c.sorted && c.waiting[len(c.waiting)-1].Min.Y <= at.Y
		c.waiting = append(c.waiting, &layer{Rectangle: bounds, next: dots.NextRow})
	}
}

// Rule inks a rectangle, which is at least a dot thick.
func (c *Canvas) Rule(rule page.Rect) {
	corner := c.Density.Pixel(page.Point{X: rule.Left, Y: rule.Top})
	size := c.Density.Pixel(page.Point{X: rule.Width(), Y: rule.Length()})
	whole := image.Rectangle{corner, corner.Add(image.Pt(max(1, size.X), max(1, size.Y)))}
	dots := whole.Intersect(c.Area)
	c.Lost = c.Lost || !whole.Inset(1).In(c.Area.Inset(-1))
	solid := slices.Repeat([]byte{0xFF}, (dots.Dx()+7)/8)
	c.Add(dots.Min, page.Image{Width: dots.Dx(), Height: dots.Dy(), NextRow: func() ([]byte, error) { return solid, nil }})
}

// Text draws characters. Their cells must last until the canvas has been read.
func (c *Canvas) Text(t page.Text) {
	face := c.family.Face(&t, c.Density)
	top := c.Density.Pixel(t.At).Y
	height := min(face.Height, c.Area.Max.Y-top)
	c.Lost = c.Lost || height < face.Baseline
	var rows page.Rows
	c.Add(image.Pt(c.Area.Min.X, top), page.Image{Width: c.Area.Dx(), Height: height, NextRow: func() ([]byte, error) {
		if rows == nil {
			rows = c.drawText(&t, face, height).Image(c.Density).NextRow
		}
		return rows()
	}})
}

func (c *Canvas) drawText(t *page.Text, face *glyph.Face, height int) *raster.Bitmap {
	strip := raster.NewBitmap(c.Area.Dx(), height)
	edge := func(column int) int { return c.Density.Pixel(page.Point{X: t.Column(column)}).X - c.Area.Min.X }
	for column, cell := range t.Cells {
		if cell.Blank() {
			continue
		}
		// A line of text may pass the last whole dot, so a cell that is mostly inside is narrowed.
		left, right := edge(column), edge(column+1)
		if from, to := max(left, 0), min(right, strip.Width); 2*(to-from) < right-left {
			c.Lost = true
		} else if to > from {
			face.Draw(strip, cell, from, to)
		}
	}
	return strip
}

// Until gives each inked row above end to emit, with its first dot at the left of the area.
func (c *Canvas) Until(end int, emit func(y int, dots []byte) error) error {
	for !c.Empty() {
		c.sort()
		if len(c.active) == 0 {
			c.y = c.waiting[0].Min.Y
		}
		if c.y >= end {
			return nil
		}
		for len(c.waiting) > 0 && c.waiting[0].Min.Y <= c.y {
			c.active, c.waiting[0], c.waiting = append(c.active, c.waiting[0]), nil, c.waiting[1:]
		}
		inked, err := c.compose()
		if err == nil && c.y%256 == 0 {
			err = c.ctx.Err()
		}
		if err == nil && inked {
			err = emit(c.y, c.row)
		}
		if err != nil {
			return err
		}
		c.y++
		c.active = slices.DeleteFunc(c.active, func(l *layer) bool { return l.Empty() })
	}
	return nil
}

func (c *Canvas) sort() {
	if !c.sorted {
		slices.SortStableFunc(c.waiting, func(a, b *layer) int { return cmp.Compare(a.Min.Y, b.Min.Y) })
		c.sorted = true
	}
}

// compose takes a row from each active layer.
func (c *Canvas) compose() (inked bool, err error) {
	if c.row == nil {
		c.row, c.scratch = make([]byte, (c.Area.Dx()+7)/8), make([]byte, (c.Area.Dx()+7)/8)
	}
	for _, l := range c.active {
		dots, err := l.take()
		if err != nil {
			return false, err
		}
		from := min(max(c.Area.Min.X-l.Min.X, 0), l.Dx())
		to := min(max(c.Area.Max.X-l.Min.X, from), l.Dx())
		if c.y < c.Area.Min.Y || c.y >= c.Area.Max.Y {
			to = from
		}
		c.Lost = c.Lost || raster.HasInk(dots, 0, from) || raster.HasInk(dots, to, l.Dx())
		switch {
		case !raster.HasInk(dots, from, to):
		case !inked:
			raster.Shift(c.row, dots, from, to, l.Min.X-c.Area.Min.X)
			inked = true
		default:
			raster.Shift(c.scratch, dots, from, to, l.Min.X-c.Area.Min.X)
			for i, b := range c.scratch {
				c.row[i] |= b
			}
		}
	}
	return inked, nil
}

// take removes the layer's top row.
func (l *layer) take() (dots []byte, err error) {
	if l.Min.Y++; len(l.ahead) == 0 {
		return l.next()
	}
	dots, l.ahead = l.ahead[0], l.ahead[1:]
	return dots, nil
}

// BlankUntil reports whether the rows that are left above end have no ink.
func (c *Canvas) BlankUntil(end int) (bool, error) {
	c.sort()
	for _, layers := range [][]*layer{c.active, c.waiting} {
		for _, l := range layers {
			if l.Min.Y >= end {
				break
			}
			if blank, err := l.blankUntil(end); !blank {
				return false, err
			}
		}
	}
	return true, nil
}

func (l *layer) blankUntil(end int) (bool, error) {
	for i := range min(end, l.Max.Y) - l.Min.Y {
		if i == len(l.ahead) {
			dots, err := l.next()
			if err != nil {
				return false, err
			}
			l.ahead = append(l.ahead, slices.Clone(dots))
		}
		if raster.HasInk(l.ahead[i], 0, l.Dx()) {
			return false, nil
		}
	}
	return true, nil
}
