package raster

import (
	"bytes"
	"math"

	"pinfeed/ppd"
)

// Page is a whole page in memory, for tests and benchmarks.
type Page struct {
	Header
	Pixels []byte // Height rows of RowSize bytes
}

// Page returns the bitmap as a page that fills its sheet.
func (b *Bitmap) Page(resolution ppd.Resolution) Page {
	return Page{Header{
		Width: b.Width, Height: b.Height, Resolution: resolution, Space: SpaceBlack, BitsPerColor: 1, Copies: 1,
		PageWidth: Span(b.Width, resolution.X), PageLength: Span(b.Height, resolution.Y),
	}, b.Bits}
}

// Encode returns a whole stream. PWG and Apple have no place for Left and Top.
func (f Format) Encode(pages ...Page) []byte {
	stream := []byte(layouts[f].magic)
	if f == Apple {
		stream = []byte(applePreamble)
	}
	for _, page := range pages {
		stream = f.AppendPage(stream, page)
	}
	return stream
}

// AppendPage adds a page to a stream that Encode began.
func (f Format) AppendPage(stream []byte, page Page) []byte {
	header := fields{make([]byte, cupsHeaderSize), layouts[f].order}
	switch f {
	case Apple:
		header.putApple(page.Header)
	case PWG:
		header.putCUPS(page.Header)
		copy(header.raw, pwgMediaClass)
		clear(header.raw[atWholeBox : atWholeBox+16])
		clear(header.raw[atExactSize : atExactBox+16])
	default:
		header.putCUPS(page.Header)
	}
	stream = append(stream, header.raw[:layouts[f].headerSize]...)
	if !layouts[f].compressed {
		return append(stream, page.Pixels...)
	}
	for rest := page.Pixels; len(rest) > 0; {
		row := rest[:page.RowSize()]
		count := countRepeats(rest, row, 256)
		stream = appendRuns(append(stream, byte(count-1)), row, (page.bitsPerPixel()+7)/8)
		rest = rest[count*len(row):]
	}
	return stream
}

func (f fields) put(at int, values ...int) {
	for i, value := range values {
		f.order.PutUint32(f.raw[at+4*i:], uint32(value))
	}
}

func (f fields) putLengths(exactAt, wholeAt int, lengths ...ppd.Points) {
	for i, length := range lengths {
		f.put(exactAt+4*i, int(math.Float32bits(float32(length))))
		f.put(wholeAt+4*i, int(math.Round(float64(length))))
	}
}

func (f fields) putCUPS(h Header) {
	for at, set := range map[int]bool{atCollate: h.Collate, atDuplex: h.Duplex, atTumble: h.Tumble} {
		if set {
			f.put(at, 1)
		}
	}
	f.put(atResolution, h.Resolution.X, h.Resolution.Y)
	f.put(atCopies, h.Copies)
	f.put(atWidth, h.Width, h.Height)
	f.put(atBitsPerColor, h.BitsPerColor, h.bitsPerPixel(), h.RowSize())
	f.put(atColorOrder, int(h.Order), int(h.Space))
	f.put(atColors, h.Space.colors())
	f.putLengths(atExactSize, atWholeSize, h.PageWidth, h.PageLength)
	top := h.PageLength - h.Top
	f.putLengths(atExactBox, atWholeBox, h.Left, top-Span(h.Height, h.Resolution.Y), h.Left+Span(h.Width, h.Resolution.X), top)
}

func (f fields) putApple(h Header) {
	f.raw[appleBitsPerPixel] = byte(h.bitsPerPixel())
	for code, space := range appleSpaces {
		if space == h.Space {
			f.raw[appleSpace] = code
		}
	}
	if h.Tumble {
		f.raw[appleDuplex] = appleShortEdge
	} else if h.Duplex {
		f.raw[appleDuplex] = appleLongEdge
	}
	f.put(appleWidth, h.Width, h.Height, h.Resolution.X)
}

// countRepeats says how many times, up to most, data starts with pattern.
func countRepeats(data, pattern []byte, most int) (count int) {
	for count < most && bytes.HasPrefix(data[count*len(pattern):], pattern) {
		count++
	}
	return count
}

func appendRuns(stream, row []byte, unit int) []byte {
	const longest = 128
	repeats := func(at int) int { return countRepeats(row[at*unit:], row[at*unit:][:unit], longest) }
	for len(row) > 0 {
		count := 0
		for count < longest && count*unit < len(row) && repeats(count) == 1 {
			count++
		}
		if count > 1 {
			stream = append(append(stream, byte(257-count)), row[:count*unit]...)
		} else {
			count = repeats(0)
			stream = append(append(stream, byte(count-1)), row[:unit]...)
		}
		row = row[count*unit:]
	}
	return stream
}
