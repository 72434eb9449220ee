package resident

import (
	"encoding/binary"
	"image"
	"math"
	"math/bits"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/resident/shape"
	"pinfeed/ppd"
)

const (
	// pixelsPerPoint gives the smallest digit that is checked 15 rows, enough to tell 6 from 8.
	pixelsPerPoint = 4
	// largestSheet, in pixels, holds 200 in of any roll.
	largestSheet = 50e6
	// paperTone is the darkest tone that prints as paper.
	paperTone = 6
)

var fine = page.Density{X: pixelsPerPoint * float64(ppd.Inch), Y: pixelsPerPoint * float64(ppd.Inch)}

func pixels(length ppd.Points) float64 { return float64(length) * pixelsPerPoint }

func points(pixels float64) ppd.Points { return ppd.Points(pixels / pixelsPerPoint) }

// sheet is a page drawn finely.
type sheet struct {
	black  raster.Bitmap
	marked raster.Bitmap // whatever is not paper
}

// draw replaces the sheet by a page, in which tones from darkest up are black.
func (s *sheet) draw(drawing page.Drawing, darkest byte) error {
	tones, err := drawing.Draw(page.View{Density: fine, Crop: fine.Pixels(drawing.Size().Rect()), Edges: page.SharpEdges})
	if err != nil {
		return err
	}
	s.black.Reset(tones.Width, tones.Height)
	s.marked.Reset(tones.Width, tones.Height)
	for y := range tones.Height {
		row, err := tones.NextRow()
		if err != nil {
			return err
		}
		if !raster.Blank(row) {
			threshold(s.black.Row(y), s.marked.Row(y), row, darkest)
		}
	}
	return nil
}

func threshold(black, marked, tones []byte, darkest byte) {
	const lowBits, gather = 0x0101_0101_0101_0101, 0x8040_2010_0804_0201
	for i := range black {
		eight := tones[8*i:]
		if len(eight) >= 8 {
			word := binary.LittleEndian.Uint64(eight)
			if low := word & lowBits; word == low*0xFF { // Each is paper or solid.
				black[i] = byte(low * gather >> 56)
				marked[i] = black[i]
				continue
			}
			eight = eight[:8]
		}
		for bit, tone := range eight {
			if tone >= darkest {
				black[i] |= 0x80 >> bit
			}
			if tone > paperTone {
				marked[i] |= 0x80 >> bit
			}
		}
	}
}

// hasInk reports whether a bitmap has any ink in an area, which may pass its edges.
func hasInk(b *raster.Bitmap, area image.Rectangle) bool {
	area = area.Intersect(b.Bounds())
	for y := area.Min.Y; y < area.Max.Y; y++ {
		if raster.HasInk(b.Row(y), area.Min.X, area.Max.X) {
			return true
		}
	}
	return false
}

// eachByte calls visit for the bytes of a bitmap that an area touches, with a mask of the dots within it.
func eachByte(b *raster.Bitmap, area image.Rectangle, visit func(index int, mask byte)) {
	area = area.Intersect(b.Bounds())
	first, last := area.Min.X/8, (area.Max.X-1)/8
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for i := first; i <= last; i++ {
			mask := byte(0xFF)
			if i == first {
				mask >>= area.Min.X % 8
			}
			if i == last {
				mask &= 0xFF << (7 - (area.Max.X-1)%8)
			}
			visit(y*((b.Width+7)/8)+i, mask)
		}
	}
}

// clearSpan takes a span that lies within the bitmap.
func clearSpan(b *raster.Bitmap, span shape.Span) {
	row := b.Row(span.Y)[span.From/8 : (span.To+7)/8]
	head, tail := row[0]&^(0xFF>>(span.From%8)), row[len(row)-1]&(0xFF>>(1+(span.To-1)%8))
	for i := range row {
		row[i] = 0
	}
	row[0] |= head
	row[len(row)-1] |= tail
}

func clearArea(b *raster.Bitmap, area image.Rectangle) {
	area = area.Intersect(b.Bounds())
	for y := area.Min.Y; y < area.Max.Y; y++ {
		clearSpan(b, shape.Span{Y: y, From: area.Min.X, To: area.Max.X})
	}
}

// hasTint reports whether an area holds anything but black and paper.
func (s *sheet) hasTint(area image.Rectangle) bool {
	var tint byte
	eachByte(&s.marked, area, func(index int, mask byte) { tint |= s.marked.Bits[index] &^ s.black.Bits[index] & mask })
	return tint != 0
}

// appendSpans appends the ink of row y of a bitmap that lies between two columns.
func appendSpans(spans []shape.Span, b *raster.Bitmap, y, from, to int) []shape.Span {
	if y < 0 || y >= b.Height {
		return spans
	}
	const step = 56 // dots that eight bytes hold wherever they start
	row, start := b.Row(y), -1
	from, to = max(from, 0), min(to, b.Width)
	for x := from; x < to; x += step {
		var dots uint64
		if rest := row[x/8:]; len(rest) >= 8 {
			dots = binary.BigEndian.Uint64(rest)
		} else {
			var padded [8]byte
			copy(padded[:], rest)
			dots = binary.BigEndian.Uint64(padded[:])
		}
		dots <<= x % 8
		changes := dots ^ dots>>1
		if start >= 0 {
			changes ^= 1 << 63
		}
		for changes &^= math.MaxUint64 >> min(step, to-x); changes != 0; {
			at := bits.LeadingZeros64(changes)
			if changes &^= 1 << 63 >> at; start < 0 {
				start = x + at
			} else {
				spans, start = append(spans, shape.Span{Y: y, From: start, To: x + at}), -1
			}
		}
	}
	if start >= 0 {
		spans = append(spans, shape.Span{Y: y, From: start, To: to})
	}
	return spans
}

func areaOf(span shape.Span) image.Rectangle {
	return image.Rectangle{Min: image.Pt(span.From, span.Y), Max: image.Pt(span.To, span.Y+1)}
}
