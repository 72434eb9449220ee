package ipdssim

import (
	"image"
	"math"

	"pinfeed/internal/sim/paper"
)

// paperColour is the colour that prints nothing.
const paperColour = 0xFF08

func (p *Printer) writeImageControl(data fields) *exception {
	p.beginObject(imImageState)
	if bad := data.checkSized(26); bad != nil {
		return bad
	}
	if bad := data.check(
		rule{"the output width", 0, 2, 0x024201, between(1, 0xFFFF)},
		rule{"the output width", 0, 2, 0x024301, extent},
		rule{"the output height", 2, 2, 0x024401, between(1, 0xFFFF)},
		rule{"the output height", 2, 2, 0x024501, extent},
		rule{"the input width", 4, 2, 0x024201, between(1, 0xFFFF)},
		rule{"the input width", 4, 2, 0x024301, extent},
		rule{"the input height", 6, 2, 0x024401, between(1, 0xFFFF)},
		rule{"the input height", 6, 2, 0x024501, extent},
		rule{"the format", 8, 2, 0x024601, zero},
		rule{"the magnification", 10, 2, 0x024701, oneOf(0x0101, 0x0202)},
		rule{"the scan direction", 12, 2, 0x024801, zero},
		rule{"the line sequence", 14, 2, 0x024901, oneOf(0x2D00)},
		rule{"the reference system", 16, 1, 0x024A01, referenceSystem},
		rule{"X", 17, 3, 0x024A01, distance},
		rule{"Y", 20, 4, 0x024A01, distance},
		rule{"the colour", 24, 2, 0x025301, oneOf(0xFF07, 0x0000, 0x0008, 0xFF00, paperColour)},
	); bad != nil {
		return bad
	}
	m := &p.model
	left, top := p.locate(data[16], data.s24(17), data.s24(21))
	im := imImage{
		input:         image.Pt(data.u16(4), data.u16(6)),
		output:        image.Rect(0, 0, data.u16(0), data.u16(2)).Add(image.Pt(m.pel(left), m.pel(top))),
		magnification: int(data[10]),
	}
	where := m.inches(im.output)
	if bad := p.keepOrder("an image", where); bad != nil {
		return bad
	}
	inside, bad := p.place("an image", where)
	// An impact printer drops the whole of an image that overhangs.
	visible := (inside || !m.impact()) && data.u16(24) != paperColour
	p.page.draw = func(pels fields) *exception {
		bad := im.checkSize(pels)
		if bad == nil && visible {
			im.draw(p.page, pels, m.pels(p.page.bounds))
		}
		return bad
	}
	return bad
}

func (p *profile) inches(r image.Rectangle) area {
	inches := func(pels int) paper.Inches { return paper.Inches(pels) / paper.Inches(p.resolution) }
	return area{inches(r.Min.X), inches(r.Min.Y), inches(r.Max.X), inches(r.Max.Y)}
}

// imImage is the shape of an IM image, whose rows are not padded.
type imImage struct {
	input         image.Point
	output        image.Rectangle
	magnification int
}

func (im imImage) checkSize(pels []byte) *exception {
	switch want := (im.input.X*im.input.Y + 7) / 8; {
	case len(pels) < want:
		return fail(0x026A01, "the image has %d of its %d bytes", len(pels), want)
	case len(pels) > want:
		return fail(0x026B01, "the image has %d bytes, not %d", len(pels), want)
	}
	return nil
}

// draw magnifies the input, and then trims or tiles it to the output size.
func (im imImage) draw(on *page, pels []byte, clip image.Rectangle) {
	visible := im.output.Intersect(clip)
	row := make([]byte, (visible.Dx()+7)/8)
	for y := visible.Min.Y; y < visible.Max.Y; y++ {
		start := (y - im.output.Min.Y) / im.magnification % im.input.Y * im.input.X
		clear(row)
		for x := range visible.Dx() {
			if bitAt(pels, start+(visible.Min.X+x-im.output.Min.X)/im.magnification%im.input.X) {
				row[x>>3] |= 0x80 >> (x & 7)
			}
		}
		on.sheet.SetRow(visible.Min.X, y, row)
		on.strokes.imageRow(visible.Min.X, y, row)
	}
}

func bitAt(packed []byte, index int) bool { return packed[index>>3]&(0x80>>(index&7)) != 0 }

// sample returns the image point under the middle of a pel, given the pels in
// a point.
func sample(pel int, scale float64) int { return int(math.Floor((float64(pel) + 0.5) / scale)) }
