// Package raster reads CUPS, PWG and Apple raster a row at a time and turns
// the rows into the dots of a printer.
//
// The formats are described at https://www.cups.org/doc/spec-raster.html and in
// PWG 5102.4.
package raster

import (
	"fmt"

	"pinfeed/ppd"
)

// The limits of a page.
const (
	MaxWidth  = 32767
	MaxHeight = 1_000_000
	MaxCopies = 9999
	maxDPI    = 9600
)

// Span returns the length of a number of dots.
func Span(dots, dpi int) ppd.Points { return ppd.Points(dots) * ppd.Inch / ppd.Points(dpi) }

// ColorSpace says what a pixel's value means, by CUPS's numbers.
type ColorSpace uint32

// The colour spaces that can be read. Zero is paper in SpaceBlack and black in the rest.
const (
	SpaceWhite    ColorSpace = 0
	SpaceRGB      ColorSpace = 1
	SpaceBlack    ColorSpace = 3
	SpaceGray     ColorSpace = 18
	SpaceSRGB     ColorSpace = 19
	SpaceAdobeRGB ColorSpace = 20
)

// colors is 0 for a space that cannot be read.
func (s ColorSpace) colors() int {
	switch s {
	case SpaceWhite, SpaceBlack, SpaceGray:
		return 1
	case SpaceRGB, SpaceSRGB, SpaceAdobeRGB:
		return 3
	default:
		return 0
	}
}

// paper is the value of every byte in a blank row.
func (s ColorSpace) paper() byte {
	if s == SpaceBlack {
		return 0x00
	}
	return 0xFF
}

// Header describes a page.
type Header struct {
	Width, Height int // in pixels
	Resolution    ppd.Resolution
	Space         ColorSpace
	BitsPerColor  int

	PageWidth, PageLength ppd.Points // of the sheet
	Left, Top             ppd.Points // from the sheet's corner to the first pixel

	Copies         int // at least 1
	Collate        bool
	Duplex, Tumble bool
}

func (h Header) bitsPerPixel() int { return h.BitsPerColor * h.Space.colors() }

// RowSize is the number of bytes in a row.
func (h Header) RowSize() int { return (h.Width*h.bitsPerPixel() + 7) / 8 }

// FormatError reports input that is not raster, or is damaged.
type FormatError string

func (e FormatError) Error() string { return string(e) }

// UnsupportedError reports sound raster that is past a limit or of a kind that cannot be printed.
type UnsupportedError string

func (e UnsupportedError) Error() string { return string(e) }

func damaged(format string, values ...any) error {
	return FormatError("the raster header is damaged (" + fmt.Sprintf(format, values...) + "): print the document again")
}

func unsupported(format string, values ...any) error {
	return UnsupportedError(fmt.Sprintf(format, values...))
}

// checkPixels comes before any memory is taken for the page.
func (h Header) checkPixels() error {
	const remedy = "send 1- or 8-bit black or grey, or 8-bit RGB"
	switch {
	case h.Width < 1 || h.Height < 1:
		return damaged("a page of %d by %d pixels", h.Width, h.Height)
	case min(h.Resolution.X, h.Resolution.Y) < 1 || max(h.Resolution.X, h.Resolution.Y) > maxDPI:
		return damaged("a resolution of %v, not within 1 to %d", h.Resolution, maxDPI)
	case h.Space.colors() == 0:
		return unsupported("raster colour space %d cannot be printed: %s", h.Space, remedy)
	case h.BitsPerColor != 8 && h.bitsPerPixel() != 1:
		return unsupported("raster with %d bits per colour in colour space %d cannot be printed: %s", h.BitsPerColor, h.Space, remedy)
	case h.Copies > MaxCopies:
		return unsupported("the raster asks for %d copies, over the limit of %d: ask for fewer", h.Copies, MaxCopies)
	}
	return checkSize(h.Width, h.Height)
}

func checkSize(width, height int) error {
	const remedy = "choose a smaller PageSize or a lower Resolution"
	switch {
	case width > MaxWidth:
		return unsupported("the raster is %d dots wide, over the limit of 32,767: %s", width, remedy)
	case height > MaxHeight:
		return unsupported("the raster is %d rows long, over the limit of 1,000,000: %s", height, remedy)
	}
	return nil
}
