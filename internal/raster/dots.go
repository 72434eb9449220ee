package raster

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"pinfeed/ppd"
)

// Rows gives the rows of a page from the top. Each is valid until the next call
// and must not be changed.
type Rows func() ([]byte, error)

// Device is what matters about a printer to the dots made for it.
type Device struct {
	Resolution ppd.Resolution
	DotSize    ppd.Points // the diameter of an impact dot; 0 for a laser
}

// Dots is a page as a device's dots. Bits that pad a row may be set.
type Dots struct {
	Width, Height int
	NextRow       Rows
}

// Dots returns the bitmap row by row.
func (b *Bitmap) Dots() Dots {
	y := -1
	return Dots{b.Width, b.Height, func() ([]byte, error) {
		y++
		return b.Row(y), nil
	}}
}

// Dots returns the current page for device. One-bit rows of the device's
// resolution pass dot for dot. Others are resampled if need be, and halftoned.
func (r *Reader) Dots(device Device) (Dots, error) {
	h := r.header
	if h.Resolution == device.Resolution && h.BitsPerColor == 1 {
		if h.Space == SpaceBlack {
			return Dots{h.Width, h.Height, r.NextRow}, nil
		}
		return Dots{h.Width, h.Height, mapRows(r.NextRow, h.RowSize(), invert)}, nil
	}
	width, height, tones := h.Width, h.Height, toneRows(r.NextRow, h)
	if h.Resolution != device.Resolution {
		across, down := newScale(h.Width, h.Resolution.X, device.Resolution.X), newScale(h.Height, h.Resolution.Y, device.Resolution.Y)
		width, height = across.count, down.count
		if err := checkSize(width, height); err != nil {
			return Dots{}, fmt.Errorf("page %d at %v: %w", r.page, device.Resolution, err)
		}
		tones = resample(tones, h.Width, h.Height, across, down)
	}
	if r.screen == nil || r.screen.device != device {
		r.screen = newScreen(device)
	}
	return Dots{width, height, thinBars(halftone(tones, width, height, r.screen), width, height, device)}, nil
}

// mapRows converts each row to one of size bytes.
func mapRows(rows Rows, size int, convert func(dst, src []byte)) Rows {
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

// toneRows converts rows to a byte a pixel, from 0 for paper to 255 for solid ink.
func toneRows(rows Rows, h Header) Rows {
	var convert func(dst, src []byte)
	switch {
	case h.BitsPerColor == 1:
		convert = func(dst, src []byte) { unpack(dst, src, h.Space.paper()) }
	case h.Space == SpaceBlack:
		return rows
	case h.Space.colors() == 1:
		convert = invert
	default:
		convert = darkness
	}
	blank := bytes.Repeat([]byte{h.Space.paper()}, h.RowSize())
	return mapRows(rows, h.Width, func(dst, src []byte) {
		if bytes.Equal(src, blank) {
			clear(dst)
		} else {
			convert(dst, src)
		}
	})
}

func invert(dst, src []byte) {
	for len(src) >= 8 {
		binary.NativeEndian.PutUint64(dst, ^binary.NativeEndian.Uint64(src))
		dst, src = dst[8:], src[8:]
	}
	for i, b := range src {
		dst[i] = ^b
	}
}

func unpack(dst, src []byte, paper byte) {
	for x := range dst {
		dst[x] = -((src[x/8] ^ paper) >> (7 - x%8) & 1)
	}
}

// darkness weighs red, green and blue as ITU-R BT.601 does.
func darkness(dst, src []byte) {
	for x := range dst {
		pixel := src[3*x:][:3]
		dst[x] = ^byte((77*uint(pixel[0]) + 150*uint(pixel[1]) + 29*uint(pixel[2]) + 128) >> 8)
	}
}
