package escp

import (
	"maps"
	"slices"

	"pinfeed/internal/page"
)

// imageMode is the density of a bit image, and the dots in each of its columns.
type imageMode struct{ dotsPerInch, pins int }

// imageModes holds the modes of ESC *.
var imageModes = map[byte]imageMode{
	0: {60, 8}, 1: {120, 8}, 2: {120, 8}, 3: {240, 8}, 4: {80, 8}, 5: {72, 8}, 6: {90, 8}, 7: {144, 8},
	32: {60, 24}, 33: {120, 24}, 38: {90, 24}, 39: {180, 24}, 40: {360, 24},
	64: {60, 48}, 65: {120, 48}, 70: {90, 48}, 71: {180, 48}, 72: {360, 48}, 73: {360, 48},
}

// imageLetters are the commands that stand for the first modes.
const imageLetters = "KLYZ"

func isImageMode(params []byte) bool { return imageModes[params[0]].pins > 0 }

// printImage prints columns of dots, the top one in the high bit. What passes the right margin is dropped.
func (p *printer) printImage(mode imageMode, data []byte) {
	width, height, size := inch/ticks(mode.dotsPerInch), p.pinPitch, (mode.pins+7)/8
	if mode.pins >= 24 {
		height = 24 * inch / 180 / ticks(mode.pins)
	}
	columns := min(len(data)/size, int(max(0, p.right-p.x)/width))
	if p.right == p.carriage && slices.ContainsFunc(data[columns*size:], func(b byte) bool { return b != 0 }) {
		p.lost = true
	}
	left, step := int(p.x/dotWidth), int(width/dotWidth)
	for pin := range mode.pins {
		r := p.canvas.row(p.y+ticks(pin)*height, height, gcd(left, step))
		for column := range columns {
			if data[column*size+pin/8]&(0x80>>(pin%8)) != 0 {
				r.fill(left+column*step, step)
			}
		}
	}
	p.x += ticks(columns) * width
}

// The grid of a canvas. Every density of a bit image, and every usual feed, falls on it.
const dotWidth, dotHeight = inch / 720, inch / 1080

// canvas holds the rows of dots that the pins have passed over, by their distance from the top of the form.
type canvas struct {
	rows  map[ticks]*row
	spare []*row
}

// row is one pin's track.
type row struct {
	height   ticks
	grain    int // all its ink starts and ends on multiples of this many dots
	from, to int // the dots that hold its ink
	bits     [wideCarriage / dotWidth / 8]byte
}

func (r *row) fill(from, count int) {
	if r.to == 0 || from < r.from {
		r.from = from
	}
	r.to = max(r.to, from+count)
	for x := from; x < from+count; x++ {
		r.bits[x/8] |= 0x80 >> (x % 8)
	}
}

func (c *canvas) row(y, height ticks, grain int) *row {
	y -= y % dotHeight
	r := c.rows[y]
	if r == nil {
		if last := len(c.spare) - 1; last >= 0 {
			r, c.spare = c.spare[last], c.spare[:last]
			*r = row{}
		} else {
			r = &row{}
		}
		if c.rows == nil {
			c.rows = map[ticks]*row{}
		}
		c.rows[y] = r
	}
	r.height, r.grain = max(r.height, height), gcd(r.grain, grain)
	return r
}

func (c *canvas) inked() bool {
	for _, r := range c.rows {
		if r.to > 0 {
			return true
		}
	}
	return false
}

// scroll drops the rows above a length, and moves the rest up by it.
func (c *canvas) scroll(length ticks) {
	length -= length % dotHeight
	for _, y := range slices.Sorted(maps.Keys(c.rows)) {
		r := c.rows[y]
		if delete(c.rows, y); y < length {
			c.spare = append(c.spare, r)
		} else {
			c.rows[y-length] = r
		}
	}
}

// block is rows that touch, with the coarsest grid that holds all their dots.
type block struct {
	rows        []*row
	heights     []ticks
	top, bottom ticks
	from, to    int
	across      int
	down        ticks
}

// blocks returns the images above a length. Where passes are woven between each other for a
// finer resolution, a dot reaches only as far as the next row.
func (c *canvas) blocks(length ticks) (blocks []block) {
	length -= length % dotHeight
	tops := slices.DeleteFunc(slices.Sorted(maps.Keys(c.rows)), func(y ticks) bool { return y >= length })
	var b block
	for i, y := range tops {
		r, next := c.rows[y], length
		if i+1 < len(tops) {
			next = tops[i+1]
		}
		b.add(r, y, min(r.height, next-y))
		if b.bottom < next || next == length {
			if b.to > 0 {
				blocks = append(blocks, b)
			}
			b = block{}
		}
	}
	return blocks
}

func (b *block) add(r *row, y, height ticks) {
	if b.rows == nil {
		b.top = y
	}
	b.rows, b.heights = append(b.rows, r), append(b.heights, height)
	b.bottom, b.down = y+height, gcd(b.down, height)
	if r.to > 0 {
		if b.to == 0 || r.from < b.from {
			b.from = r.from
		}
		b.to, b.across = max(b.to, r.to), gcd(b.across, r.grain)
	}
}

// image returns the block's dots, which are valid until the canvas changes.
func (b block) image() page.Image {
	width := (b.to - b.from) / b.across
	dots := make([]byte, (width+7)/8)
	next, repeats := 0, ticks(0)
	return page.Image{
		Width: width, Height: int((b.bottom - b.top) / b.down), Depth: page.Dots,
		Density: page.Density{X: float64(inch/dotWidth) / float64(b.across), Y: float64(inch) / float64(b.down)},
		NextRow: func() ([]byte, error) {
			if repeats == 0 {
				clear(dots)
				r := b.rows[next]
				for x := r.from; x < r.to; x += b.across {
					if column := (x - b.from) / b.across; r.bits[x/8]&(0x80>>(x%8)) != 0 {
						dots[column/8] |= 0x80 >> (column % 8)
					}
				}
				next, repeats = next+1, b.heights[next]/b.down
			}
			repeats--
			return dots, nil
		},
	}
}

func gcd[N ~int](a, b N) N {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
