package raster

import (
	"bytes"
	"encoding/binary"
	"math"

	"pinfeed/ppd"
)

// Format is one of the encodings of a raster stream.
type Format int

// The formats. PWG is CUPSv2 with pages that hold the whole sheet.
const (
	CUPSv3 Format = iota
	CUPSv3BigEndian
	CUPSv2
	CUPSv2BigEndian
	CUPSv1
	CUPSv1BigEndian
	PWG
	Apple
)

// layout is what sets a format apart.
type layout struct {
	magic      string
	order      binary.ByteOrder
	headerSize int
	compressed bool
}

const (
	magicSize       = 4
	v1HeaderSize    = 420
	cupsHeaderSize  = 1796
	appleHeaderSize = 32
	applePreamble   = "UNIRAST\x00\x00\x00\x00\x00" // the last four bytes count the pages
	pwgMediaClass   = "PwgRaster\x00"
)

var layouts = [...]layout{
	CUPSv3:          {"3SaR", binary.LittleEndian, cupsHeaderSize, false},
	CUPSv3BigEndian: {"RaS3", binary.BigEndian, cupsHeaderSize, false},
	CUPSv2:          {"2SaR", binary.LittleEndian, cupsHeaderSize, true},
	CUPSv2BigEndian: {"RaS2", binary.BigEndian, cupsHeaderSize, true},
	CUPSv1:          {"tSaR", binary.LittleEndian, v1HeaderSize, false},
	CUPSv1BigEndian: {"RaSt", binary.BigEndian, v1HeaderSize, false},
	PWG:             {"RaS2", binary.BigEndian, cupsHeaderSize, true},
	Apple:           {applePreamble[:magicSize], binary.BigEndian, appleHeaderSize, true},
}

// Offsets in a CUPS or PWG page header.
const (
	atCollate      = 264
	atDuplex       = 272
	atResolution   = 276
	atWholeBox     = 284 // left, bottom, right and top in whole points
	atCopies       = 340
	atWholeSize    = 352
	atTumble       = 368
	atWidth        = 372
	atHeight       = 376
	atBitsPerColor = 384
	atBitsPerPixel = 388
	atRowSize      = 392
	atColorOrder   = 396
	atColorSpace   = 400
	atColors       = 420
	atExactSize    = 428
	atExactBox     = 436
)

// Offsets in an Apple page header, and the values of its duplex byte.
const (
	appleBitsPerPixel = 0
	appleSpace        = 1
	appleDuplex       = 2
	appleWidth        = 12
	appleHeight       = 16
	appleResolution   = 20

	appleShortEdge = 2
	appleLongEdge  = 3
)

var appleSpaces = map[byte]ColorSpace{0: SpaceGray, 1: SpaceSRGB, 3: SpaceAdobeRGB, 4: SpaceWhite, 5: SpaceRGB, 6: SpaceCMYK}

// fields is a page header in the stream's byte order.
type fields struct {
	raw   []byte
	order binary.ByteOrder
}

func (f fields) number(at int) int { return int(min(f.order.Uint32(f.raw[at:]), math.MaxInt32)) }

func (f fields) flag(at int) bool { return f.number(at) != 0 }

// lengths reads n lengths from their exact fields, or else from the whole ones.
func (f fields) lengths(exactAt, wholeAt, n int) (lengths [4]ppd.Points) {
	if len(f.raw) > v1HeaderSize {
		for i := range n {
			lengths[i] = ppd.Points(math.Float32frombits(f.order.Uint32(f.raw[exactAt+4*i:])))
		}
	}
	if lengths[n-1] == 0 {
		for i := range n {
			lengths[i] = ppd.Points(int32(f.order.Uint32(f.raw[wholeAt+4*i:])))
		}
	}
	return lengths
}

func (f fields) parseCUPS() (Header, error) {
	h := Header{
		Width: f.number(atWidth), Height: f.number(atHeight),
		Resolution:   ppd.Resolution{X: f.number(atResolution), Y: f.number(atResolution + 4)},
		Space:        ColorSpace(f.number(atColorSpace)),
		BitsPerColor: f.number(atBitsPerColor),
		Order:        ColorOrder(f.number(atColorOrder)),
		Copies:       max(f.number(atCopies), 1),
		Collate:      f.flag(atCollate), Duplex: f.flag(atDuplex), Tumble: f.flag(atTumble),
	}
	if err := h.checkPixels(); err != nil {
		return Header{}, err
	}
	switch {
	case f.number(atBitsPerPixel) != h.bitsPerPixel():
		return Header{}, damaged("%d bits per pixel where %d are due", f.number(atBitsPerPixel), h.bitsPerPixel())
	case f.number(atRowSize) != h.RowSize():
		return Header{}, damaged("%d bytes per line where %d are due", f.number(atRowSize), h.RowSize())
	}
	return h, f.parseSheet(&h)
}

// parseSheet finds the size of the sheet and where the pixels lie on it.
func (f fields) parseSheet(h *Header) error {
	width, length := Span(h.Width, h.Resolution.X), Span(h.Height, h.Resolution.Y)
	size, box := f.lengths(atExactSize, atWholeSize, 2), f.lengths(atExactBox, atWholeBox, 4)
	if bytes.HasPrefix(f.raw, []byte(pwgMediaClass)) {
		box = [4]ppd.Points{}
	}
	if size[0] == 0 && size[1] == 0 {
		h.PageWidth, h.PageLength = width, length
		return nil
	}
	const longest = MaxHeight * ppd.Inch
	if !(size[0] > 0 && size[0] <= longest && size[1] > 0 && size[1] <= longest) { // Also true of NaN.
		return damaged("a page size of %g by %g points", size[0], size[1])
	}
	h.PageWidth, h.PageLength = size[0], size[1]
	left, top := box[0], box[3]
	if !(left >= -longest && left <= longest && top >= -longest && top <= longest) {
		return damaged("an imageable area that starts at %g, %g points", left, top)
	}
	if top != 0 {
		h.Left, h.Top = left, h.PageLength-top
	}
	return nil
}

func (f fields) parseApple() (Header, error) {
	space, known := appleSpaces[f.raw[appleSpace]]
	if !known {
		return Header{}, unsupported("Apple raster colour space %d cannot be printed: send grey, RGB or CMYK", f.raw[appleSpace])
	}
	bits, duplex, dpi := int(f.raw[appleBitsPerPixel]), f.raw[appleDuplex], f.number(appleResolution)
	h := Header{
		Width: f.number(appleWidth), Height: f.number(appleHeight), Resolution: ppd.Resolution{X: dpi, Y: dpi},
		Space: space, BitsPerColor: bits / space.colors(), Copies: 1,
		Duplex: duplex == appleShortEdge || duplex == appleLongEdge, Tumble: duplex == appleShortEdge,
	}
	if bits != h.bitsPerPixel() {
		return Header{}, damaged("%d bits per pixel for %d colours", bits, space.colors())
	}
	if err := h.checkPixels(); err != nil {
		return Header{}, err
	}
	h.PageWidth, h.PageLength = Span(h.Width, dpi), Span(h.Height, dpi)
	return h, nil
}
