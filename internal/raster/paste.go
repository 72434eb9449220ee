package raster

import (
	"encoding/binary"
	"image"
	"iter"
	"math/bits"
	"slices"

	"pinfeed/internal/page"
)

// Reset makes the bitmap blank and of another size, in the memory that it has if that is enough.
func (b *Bitmap) Reset(width, height int) {
	size := (width + 7) / 8 * height
	b.Width, b.Height, b.Bits = width, height, slices.Grow(b.Bits[:0], size)[:size]
	clear(b.Bits)
}

// Bounds returns the bitmap's dots.
func (b *Bitmap) Bounds() image.Rectangle { return image.Rect(0, 0, b.Width, b.Height) }

// Merge adds the ink of src to dst, which is no shorter.
func Merge(dst, src []byte) {
	for len(src) >= 8 {
		binary.NativeEndian.PutUint64(dst, binary.NativeEndian.Uint64(dst)|binary.NativeEndian.Uint64(src))
		dst, src = dst[8:], src[8:]
	}
	for i, dots := range src {
		dst[i] |= dots
	}
}

// Inked yields the x of each dot of a row, from the left.
func Inked(row []byte) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, dots := range row {
			for ; dots != 0; dots &^= 0x80 >> bits.LeadingZeros8(dots) {
				if !yield(8*i + bits.LeadingZeros8(dots)) {
					return
				}
			}
		}
	}
}

// Count returns the number of dots in a row.
func Count(row []byte) (count int) {
	for _, dots := range row {
		count += bits.OnesCount8(dots)
	}
	return count
}

// Paste adds the ink that src has in from, moved by shift, as far as it lands in area.
// It reports whether any fell outside.
func (b *Bitmap) Paste(src *Bitmap, from image.Rectangle, shift image.Point, area image.Rectangle) (lost bool) {
	from = from.Intersect(src.Bounds())
	kept := from.Intersect(area.Intersect(b.Bounds()).Sub(shift))
	shifted := make([]byte, (b.Width+7)/8)
	for y := from.Min.Y; y < from.Max.Y; y++ {
		row := src.Row(y)
		switch {
		case !HasInk(row, from.Min.X, from.Max.X):
		case y < kept.Min.Y || y >= kept.Max.Y:
			lost = true
		default:
			lost = lost || HasInk(row, from.Min.X, kept.Min.X) || HasInk(row, kept.Max.X, from.Max.X)
			Shift(shifted, row, kept.Min.X, kept.Max.X, shift.X)
			Merge(b.Row(y+shift.Y), shifted)
		}
	}
	return lost
}

// Turned returns the bitmap turned, which is b itself if the turn is none.
func (b *Bitmap) Turned(turn page.Turn) *Bitmap {
	if turn == page.Upright {
		return b
	}
	size := TurnRect(b.Bounds(), turn, b.Bounds().Max).Max
	turned := NewBitmap(size.X, size.Y)
	for y := range b.Height {
		if Blank(b.Row(y)) {
			continue
		}
		for x := range Inked(b.Row(y)) {
			at := TurnPixel(image.Pt(x, y), turn, b.Bounds().Max)
			turned.Set(at.X, at.Y)
		}
	}
	return turned
}

// TurnPixel returns where a pixel of an image of some size lies once that is turned.
func TurnPixel(p image.Point, turn page.Turn, size image.Point) image.Point {
	switch turn {
	case page.Clockwise:
		return image.Pt(size.Y-1-p.Y, p.X)
	case page.UpsideDown:
		return image.Pt(size.X-1-p.X, size.Y-1-p.Y)
	case page.Anticlockwise:
		return image.Pt(p.Y, size.X-1-p.X)
	default:
		return p
	}
}

// TurnRect is TurnPixel for a rectangle.
func TurnRect(r image.Rectangle, turn page.Turn, size image.Point) image.Rectangle {
	for range turn {
		r, size = image.Rect(size.Y-r.Max.Y, r.Min.X, size.Y-r.Min.Y, r.Max.X), image.Pt(size.Y, size.X)
	}
	return r
}
