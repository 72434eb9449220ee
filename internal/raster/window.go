package raster

import (
	"bytes"
	"crypto/subtle"
	"image"

	"pinfeed/internal/page"
)

// Window returns the part of an image that lies in crop, with paper wherever the image does not reach.
func Window(source page.Image, crop image.Rectangle) page.Image {
	if crop == image.Rect(0, 0, source.Width, source.Height) {
		return source
	}
	from := min(max(crop.Min.X, 0), source.Width)
	to := min(max(crop.Max.X, from), source.Width)
	row := make([]byte, crop.Dx())
	if source.Depth == page.Dots {
		row = row[:(crop.Dx()+7)/8]
	}
	y, read := crop.Min.Y-1, 0
	window := source
	window.Width, window.Height = crop.Dx(), crop.Dy()
	window.NextRow = func() ([]byte, error) {
		if y++; y < 0 || y >= source.Height || from == to {
			clear(row)
			return row, nil
		}
		var whole []byte
		for ; read <= y; read++ {
			var err error
			if whole, err = source.NextRow(); err != nil {
				return nil, err
			}
		}
		switch {
		case source.Depth == page.Dots:
			Shift(row, whole, from, to, -crop.Min.X)
		case to-from == len(row):
			return whole[from:to], nil
		default:
			copy(row[from-crop.Min.X:], whole[from:to])
		}
		return row, nil
	}
	return window
}

var allOnes = bytes.Repeat([]byte{0xFF}, 4096)

// Invert sets dst to src with every bit turned over, which makes tones of greys.
func Invert(dst, src []byte) {
	for len(src) > 0 {
		n := subtle.XORBytes(dst, src, allOnes)
		dst, src = dst[n:], src[n:]
	}
}
