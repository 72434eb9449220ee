package raster

import (
	"bytes"
	"encoding/binary"

	"pinfeed/internal/page"
)

// ColorSpace says what a pixel's value means, by CUPS's numbers.
type ColorSpace uint32

// The colour spaces that can be read.
const (
	SpaceWhite    ColorSpace = 0
	SpaceRGB      ColorSpace = 1
	SpaceRGBA     ColorSpace = 2
	SpaceBlack    ColorSpace = 3
	SpaceCMY      ColorSpace = 4
	SpaceYMC      ColorSpace = 5
	SpaceCMYK     ColorSpace = 6
	SpaceYMCK     ColorSpace = 7
	SpaceKCMY     ColorSpace = 8
	SpaceRGBW     ColorSpace = 17
	SpaceGray     ColorSpace = 18
	SpaceSRGB     ColorSpace = 19
	SpaceAdobeRGB ColorSpace = 20
)

// ColorOrder says how the colours of a page are interleaved.
type ColorOrder uint32

// The colour orders.
const (
	Chunky ColorOrder = iota // pixel by pixel
	Banded                   // row by row
	Planar                   // page by page
)

// How much the want of each light darkens a pixel, in 256ths, as ITU-R BT.601 has it.
const red, green, blue, black = 77, 150, 29, 256

// colorants says how dark each colour of a space is, and the value of every byte in a blank row.
var colorants = map[ColorSpace]struct {
	weights []uint32
	paper   byte
}{
	SpaceWhite: {[]uint32{black}, 0xFF}, SpaceGray: {[]uint32{black}, 0xFF}, SpaceBlack: {[]uint32{black}, 0},
	SpaceRGB: {[]uint32{red, green, blue}, 0xFF}, SpaceSRGB: {[]uint32{red, green, blue}, 0xFF},
	SpaceAdobeRGB: {[]uint32{red, green, blue}, 0xFF},
	SpaceRGBA:     {[]uint32{red, green, blue, 0}, 0xFF}, SpaceRGBW: {[]uint32{red, green, blue, black}, 0xFF},
	SpaceCMY: {[]uint32{red, green, blue}, 0}, SpaceYMC: {[]uint32{blue, green, red}, 0},
	SpaceCMYK: {[]uint32{red, green, blue, black}, 0}, SpaceYMCK: {[]uint32{blue, green, red, black}, 0},
	SpaceKCMY: {[]uint32{black, red, green, blue}, 0},
}

// colors is 0 for a space that cannot be read.
func (s ColorSpace) colors() int { return len(colorants[s].weights) }

func (s ColorSpace) paper() byte { return colorants[s].paper }

// Image returns the current page: as dots if it has one bit a pixel, and otherwise as tones.
func (r *Reader) Image() page.Image {
	h := r.header
	pixels := page.Image{Width: h.Width, Height: h.Height, Density: page.DensityOf(h.Resolution), Depth: page.Tones, NextRow: r.NextRow}
	if h.Space.colors() == 1 && (h.BitsPerColor == 1 || h.BitsPerColor == 8) {
		if h.BitsPerColor == 1 {
			pixels.Depth = page.Dots
		}
		if h.Space != SpaceBlack {
			pixels.NextRow = mapRows(r.NextRow, h.RowSize(), Invert)
		}
		return pixels
	}
	if h.Order == Planar {
		pixels.NextRow, h.Order = r.bandedRows(), Banded
	}
	m := mixer{Header: h, order: r.layout.order, blank: bytes.Repeat([]byte{h.Space.paper()}, h.RowSize()), sums: make([]uint32, h.Width)}
	pixels.NextRow = mapRows(pixels.NextRow, h.Width, m.mix)
	return pixels
}

// mapRows converts each row to one of size bytes.
func mapRows(rows page.Rows, size int, convert func(dst, src []byte)) page.Rows {
	dst := make([]byte, size)
	return func() ([]byte, error) {
		src, err := rows()
		if err != nil {
			return nil, err
		}
		convert(dst, src)
		return dst, nil
	}
}

// bandedRows stores a planar page, and then gives each row's colours side by side.
func (r *Reader) bandedRows() page.Rows {
	h, y := r.header, -1
	var bands []byte
	return func() (_ []byte, err error) {
		if y++; y == 0 {
			if r.planes, err = NewStore(r.NextRow, h.rows()); err != nil {
				return nil, err
			}
		}
		bands = bands[:0]
		for plane := range h.Space.colors() {
			row, err := r.planes.Row(plane*h.Height + y)
			if err != nil {
				return nil, err
			}
			bands = append(bands, row...)
		}
		return bands, nil
	}
}

// mixer makes tones of a chunky or banded row of any depth.
type mixer struct {
	Header
	order binary.ByteOrder
	blank []byte
	sums  []uint32
}

func (m mixer) mix(tones, row []byte) {
	if bytes.Equal(row, m.blank) {
		clear(tones)
		return
	}
	clear(m.sums)
	space := colorants[m.Space]
	for color, weight := range space.weights {
		// Samples are counted in units of BitsPerColor from the start of the row or the band.
		band, step := row, m.bitsPerPixel()/m.BitsPerColor
		first := step - len(space.weights) + color
		if m.Order == Banded {
			band, first = row[color*len(row)/len(space.weights):], 0
		}
		for x := range m.sums {
			m.sums[x] += weight * uint32(m.sample(band, first+x*step)^space.paper)
		}
	}
	for x, sum := range m.sums {
		tones[x] = byte(min(255, (sum+black/2)/black))
	}
}

// sample returns a sample as a byte.
func (m mixer) sample(row []byte, index int) byte {
	switch m.BitsPerColor {
	case 8:
		return row[index]
	case 16:
		return byte(m.order.Uint16(row[2*index:]) >> 8)
	}
	bit := index * m.BitsPerColor
	most := byte(1)<<m.BitsPerColor - 1
	return row[bit/8] >> (8 - m.BitsPerColor - bit%8) & most * (0xFF / most)
}
