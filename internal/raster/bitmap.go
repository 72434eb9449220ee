package raster

import (
	"bytes"
	"encoding/binary"
	"image"

	"pinfeed/internal/page"
)

// Bitmap is a picture of dots. As in every row of dots here, a set bit is ink,
// the high bit is leftmost and a row is padded to whole bytes.
type Bitmap struct {
	Width, Height int
	Bits          []byte
}

// NewBitmap returns a blank bitmap.
func NewBitmap(width, height int) *Bitmap {
	return &Bitmap{width, height, make([]byte, (width+7)/8*height)}
}

// Row returns row y itself, not a copy.
func (b *Bitmap) Row(y int) []byte {
	size := (b.Width + 7) / 8
	return b.Bits[y*size:][:size:size]
}

func (b *Bitmap) holds(x, y int) bool { return x >= 0 && y >= 0 && x < b.Width && y < b.Height }

// At reports whether a dot has ink.
func (b *Bitmap) At(x, y int) bool { return b.holds(x, y) && b.Row(y)[x/8]&(0x80>>(x%8)) != 0 }

// Set inks a dot, unless it lies outside.
func (b *Bitmap) Set(x, y int) {
	if b.holds(x, y) {
		b.Row(y)[x/8] |= 0x80 >> (x % 8)
	}
}

// Clear takes away a dot, unless it lies outside.
func (b *Bitmap) Clear(x, y int) {
	if b.holds(x, y) {
		b.Row(y)[x/8] &^= 0x80 >> (x % 8)
	}
}

// Fill inks a rectangle.
func (b *Bitmap) Fill(area image.Rectangle) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			b.Set(x, y)
		}
	}
}

var blankRow [MaxWidth]byte

// Blank reports whether a row of dots or of tones has no ink.
func Blank(row []byte) bool {
	return bytes.Equal(row[:min(len(row), MaxWidth)], blankRow[:min(len(row), MaxWidth)]) && (len(row) <= MaxWidth || Blank(row[MaxWidth:]))
}

// HasInk reports whether row has a dot from x = from up to, but not at, x = to.
func HasInk(row []byte, from, to int) bool {
	if from >= to {
		return false
	}
	first, last := from/8, (to-1)/8
	head, tail := byte(0xFF)>>(from%8), byte(0xFF)<<(7-(to-1)%8)
	if first == last {
		return row[first]&head&tail != 0
	}
	return row[first]&head != 0 || row[last]&tail != 0 || !Blank(row[first+1:last])
}

// Shift makes dst a row that holds the dots of src from x = from up to x = to,
// moved right by distance, which may be negative. They must fit.
func Shift(dst, src []byte, from, to, distance int) {
	clear(dst)
	if from >= to {
		return
	}
	start, end := from+distance, to+distance
	target := dst[start/8 : (end+7)/8]
	at := start&^7 - distance // the dot of src that lands on the first bit of target
	index, skew := at>>3, uint(at&7)
	if rest := target; skew == 0 {
		copy(target, src[index:])
	} else {
		if index < 0 {
			rest[0] = src[0] >> (8 - skew)
			rest, index = rest[1:], 0
		}
		shiftLeft(rest, src[index:], skew)
	}
	target[0] &= 0xFF >> (start % 8)
	target[len(target)-1] &= 0xFF << (7 - (end-1)%8)
}

// shiftLeft copies src without its first skew bits, of which there are 1 to 7.
func shiftLeft(dst, src []byte, skew uint) {
	for len(dst) >= 8 && len(src) > 8 {
		binary.BigEndian.PutUint64(dst, binary.BigEndian.Uint64(src)<<(skew%8)|uint64(src[8])>>((8-skew)%8))
		dst, src = dst[8:], src[8:]
	}
	for i := range dst {
		if dst[i] = src[i] << skew; i+1 < len(src) {
			dst[i] |= src[i+1] >> (8 - skew)
		}
	}
}

// Image returns the bitmap row by row.
func (b *Bitmap) Image(density page.Density) page.Image {
	y := -1
	return page.Image{Width: b.Width, Height: b.Height, Density: density, Depth: page.Dots, NextRow: func() ([]byte, error) {
		y++
		return b.Row(y), nil
	}}
}
