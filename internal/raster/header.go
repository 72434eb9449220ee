// Package raster holds pictures as rows: bitmaps of dots, and the CUPS, PWG
// and Apple raster formats, which it reads a row at a time.
//
// The formats are described at https://www.cups.org/doc/spec-raster.html and in
// PWG 5102.4.
package raster

import (
	"fmt"
	"slices"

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

// Header describes a page.
type Header struct {
	Width, Height int // in pixels
	Resolution    ppd.Resolution
	Space         ColorSpace
	BitsPerColor  int
	Order         ColorOrder

	PageWidth, PageLength ppd.Points // of the sheet
	Left, Top             ppd.Points // from the sheet's corner to the first pixel

	Copies         int // at least 1
	Collate        bool
	Duplex, Tumble bool
}

// bitsPerPixel is as the header states it. Three colours of less than a byte are padded to four.
func (h Header) bitsPerPixel() int {
	switch colors := h.Space.colors(); {
	case h.Order != Chunky:
		return h.BitsPerColor
	case colors == 3 && h.BitsPerColor < 8:
		return 4 * h.BitsPerColor
	default:
		return colors * h.BitsPerColor
	}
}

// RowSize is the number of bytes in a row.
func (h Header) RowSize() int {
	size := (h.Width*h.bitsPerPixel() + 7) / 8
	if h.Order == Banded {
		return size * h.Space.colors()
	}
	return size
}

// rows is how many the stream holds for the page.
func (h Header) rows() int {
	if h.Order == Planar {
		return h.Height * h.Space.colors()
	}
	return h.Height
}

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
	const remedy = "send black, grey, RGB or CMYK"
	switch {
	case h.Width < 1 || h.Height < 1:
		return damaged("a page of %d by %d pixels", h.Width, h.Height)
	case min(h.Resolution.X, h.Resolution.Y) < 1 || max(h.Resolution.X, h.Resolution.Y) > maxDPI:
		return damaged("a resolution of %v, not within 1 to %d", h.Resolution, maxDPI)
	case h.Space.colors() == 0:
		return unsupported("raster colour space %d cannot be printed: %s", h.Space, remedy)
	case !slices.Contains([]int{1, 2, 4, 8, 16}, h.BitsPerColor):
		return damaged("%d bits per colour", h.BitsPerColor)
	case h.Order > Planar:
		return damaged("colour order %d", h.Order)
	case h.Copies > MaxCopies:
		return unsupported("the raster asks for %d copies, over the limit of %d: ask for fewer", h.Copies, MaxCopies)
	}
	return CheckSize(h.Width, h.Height)
}

// CheckSize refuses a page that is past the limits.
func CheckSize(width, height int) error {
	const remedy = "choose a smaller PageSize or a lower Resolution"
	switch {
	case width > MaxWidth:
		return unsupported("the raster is %d dots wide, over the limit of 32,767: %s", width, remedy)
	case height > MaxHeight:
		return unsupported("the raster is %d rows long, over the limit of 1,000,000: %s", height, remedy)
	}
	return nil
}
