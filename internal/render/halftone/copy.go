package halftone

import (
	"slices"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
)

// Copy holds an image in memory, to be read more than once. A row without greys is kept as dots.
type Copy struct {
	shape page.Image // without its rows
	rows  [][]byte   // nil if blank; shorter than the width if dots
}

// NewCopy reads an image to its end.
func NewCopy(source page.Image) (*Copy, error) {
	source = Resample(source, source.Density)
	c := &Copy{shape: source, rows: make([][]byte, source.Height)}
	c.shape.NextRow = nil
	dots := make([]byte, roundUp(source.Width, block)/8)
	var grey []int
	for y := range c.rows {
		tones, err := source.NextRow()
		if err != nil {
			return nil, err
		}
		if raster.Blank(tones) {
			continue
		}
		if grey = pack(dots, tones, grey[:0]); len(grey) == 0 && len(dots) < len(tones) {
			tones = dots
		}
		c.rows[y] = slices.Clone(tones)
	}
	return c, nil
}

// Density returns that of the image.
func (c *Copy) Density() page.Density { return c.shape.Density }

// Image returns the tones from their top.
func (c *Copy) Image() page.Image {
	image, y := c.shape, -1
	blank, tones := make([]byte, image.Width), make([]byte, roundUp(image.Width, block))
	image.NextRow = func() ([]byte, error) {
		y++
		switch row := c.rows[y]; {
		case row == nil:
			return blank, nil
		case c.isDots(row):
			unpack(tones, row)
			return tones[:image.Width], nil
		default:
			return row, nil
		}
	}
	return image
}

// isDots reports whether a row is kept as dots. A blank one is.
func (c *Copy) isDots(row []byte) bool { return len(row) < c.shape.Width }

// at returns the tone of a pixel, which is paper outside the image.
func (c *Copy) at(x, y int) byte {
	if uint(x) >= uint(c.shape.Width) || uint(y) >= uint(len(c.rows)) || c.rows[y] == nil {
		return 0
	}
	row := c.rows[y]
	if c.isDots(row) {
		return -(row[x/8] >> (7 - x%8) & 1)
	}
	return row[x]
}

// hasGrey reports whether any of some rows, which may pass the last, has tones besides paper and solid.
func (c *Copy) hasGrey(from, to int) bool {
	return slices.ContainsFunc(c.rows[min(from, len(c.rows)):min(to, len(c.rows))], func(row []byte) bool { return !c.isDots(row) })
}
