package ipdssim

import (
	"bytes"
	"errors"
	"image"
	"io"
	"math"

	"golang.org/x/image/ccitt"

	"pinfeed/internal/sim/paper"
)

// The self-defining fields of Write Image Control 2.
const (
	areaPosition    = 0xAC6B
	outputControl   = 0xA66B
	imageDescriptor = 0xA6FB
)

// The ways of fitting an image to its area.
const (
	scaleToFit      = 0x10
	centreAndTrim   = 0x20
	positionAndTrim = 0x30
	pointToPel      = 0x41
	pointToPelTwice = 0x42
)

// The compression algorithms that the simulated printers have.
const (
	uncompressed = 0x03
	group4       = 0x82
)

// cutField splits off a self-defining field of a known ID and size.
func cutField(data fields, id, size int) (field, rest fields, bad *exception) {
	switch {
	case len(data) < 4 || data.u16(2) != id:
		return nil, nil, fail(0x020B05, "field %04X is missing", id)
	case data.u16(0) != size || len(data) < size:
		return nil, nil, fail(0x020205, "field %04X is not %d bytes long", id, size)
	}
	return data[:size], data[size:], nil
}

// ioImage is where an IO image goes.
type ioImage struct {
	size           image.Point // in points
	origin         image.Point // in pels
	scaleX, scaleY float64     // pels in a point
	clip           image.Rectangle
}

func (p *Printer) writeImageControl2(data fields) *exception {
	p.beginObject(ioImageState)
	position, control, descriptor, bad := splitImageControl(data)
	if bad != nil {
		return bad
	}
	m := &p.model
	im := ioImage{
		size:   image.Pt(descriptor.u16(11), descriptor.u16(13)),
		scaleX: float64(m.resolution*10) / float64(descriptor.u16(7)),
		scaleY: float64(m.resolution*10) / float64(descriptor.u16(9)),
	}
	left, top := p.locate(position[10], position.s16(4), position.s16(6))
	im.origin = image.Pt(m.pel(left), m.pel(top))
	im.clip = im.extent()
	if control != nil {
		p.fit(&im, control, left, top)
	}
	where := m.inches(im.clip)
	if bad := p.keepOrder("an image", where); bad != nil {
		return bad
	}
	im.clip = im.clip.Intersect(m.pels(p.page.bounds))
	p.page.draw = func(segment fields) *exception { return p.drawSegment(im, segment) }
	_, bad = p.place("an image", where)
	return bad
}

func splitImageControl(data fields) (position, control, descriptor fields, bad *exception) {
	if position, data, bad = cutField(data, areaPosition, 11); bad != nil {
		return nil, nil, nil, bad
	}
	if len(data) >= 4 && data.u16(2) == outputControl {
		if control, data, bad = cutField(data, outputControl, 16); bad != nil {
			return nil, nil, nil, bad
		}
	}
	if descriptor, data, bad = cutField(data, imageDescriptor, 15); bad != nil {
		return nil, nil, nil, bad
	}
	for _, bad := range []*exception{
		data.checkSized(0),
		position.check(
			rule{"the angle", 8, 2, 0x020305, zero},
			rule{"the reference system", 10, 1, 0x020405, referenceSystem},
		),
		control.check(
			rule{"the area's unit base", 4, 1, 0x020505, zero},
			rule{"the area's units", 5, 2, 0x020605, oneOf(0x3840, 0x0960)},
			rule{"the area's width", 7, 2, 0x020705, extentOrDefault},
			rule{"the area's height", 9, 2, 0x020705, extentOrDefault},
			rule{"the mapping", 11, 1, 0x020805, oneOf(scaleToFit, centreAndTrim, positionAndTrim, pointToPel, pointToPelTwice)},
			rule{"the X offset", 12, 2, 0x020905, distance},
			rule{"the Y offset", 14, 2, 0x020905, distance},
		),
		descriptor.check(
			rule{"the image's unit base", 4, 3, 0x020505, zero},
			rule{"the X resolution", 7, 2, 0x020605, extent},
			rule{"the Y resolution", 9, 2, 0x020605, extent},
			rule{"the image's width", 11, 2, 0x020705, extent},
			rule{"the image's height", 13, 2, 0x020705, extent},
		),
	} {
		if bad != nil {
			return nil, nil, nil, bad
		}
	}
	return position, control, descriptor, nil
}

// extent is the pels that the whole image would cover.
func (im ioImage) extent() image.Rectangle {
	size := image.Pt(int(math.Round(float64(im.size.X)*im.scaleX)), int(math.Round(float64(im.size.Y)*im.scaleY)))
	return image.Rectangle{Max: size}.Add(im.origin)
}

// fit maps the image into the area that its output control describes.
func (p *Printer) fit(im *ioImage, control fields, left, top paper.Inches) {
	m := &p.model
	units := logicalPage{unit: unitOf(0, control.u16(5))}
	frame := m.pels(area{left, top, left + units.measure(control.u16(7), p.extent.Width), top + units.measure(control.u16(9), p.extent.Length)})
	switch mapping := control[11]; mapping {
	case positionAndTrim:
		im.origin = image.Pt(m.pel(left+units.measure(control.u16(12), 0)), m.pel(top+units.measure(control.u16(14), 0)))
	case pointToPel:
		im.scaleX, im.scaleY = 1, 1
	case pointToPelTwice:
		im.scaleX, im.scaleY = 2, 2
	default:
		if mapping == scaleToFit {
			zoom := min(float64(frame.Dx())/(float64(im.size.X)*im.scaleX), float64(frame.Dy())/(float64(im.size.Y)*im.scaleY))
			im.scaleX, im.scaleY = im.scaleX*zoom, im.scaleY*zoom
		}
		im.origin = frame.Min.Add(frame.Size().Sub(im.extent().Size()).Div(2))
	}
	im.clip = im.extent().Intersect(frame)
}

func (p *Printer) drawSegment(im ioImage, data fields) *exception {
	content, bad := parseSegment(data)
	if bad != nil {
		return bad
	}
	if content.size.X > im.size.X || content.size.Y > im.size.Y {
		return fail(0x05A902, "an image of %v points overflows its space of %v", content.size, im.size)
	}
	im.size = content.size
	stride := (im.size.X + 7) / 8
	var rows io.Reader = bytes.NewReader(content.data)
	switch {
	case content.compression == group4 && p.model.g4:
		rows = ccitt.NewReader(rows, ccitt.MSB, ccitt.Group4, stride*8, im.size.Y, &ccitt.Options{Invert: true})
	case content.compression != uncompressed:
		return fail(0x059510, "this printer has no compression %02X", content.compression)
	case len(content.data) != stride*im.size.Y:
		return fail(0x059401, "the image has %d bytes, not %d", len(content.data), stride*im.size.Y)
	}
	if err := im.draw(&p.page.sheet, rows); err != nil {
		return fail(0x059511, "the image cannot be decompressed: %v", err)
	}
	return nil
}

// draw reads rows that are padded to whole bytes.
func (im ioImage) draw(sheet *paper.Sheet, rows io.Reader) error {
	visible := im.extent().Intersect(im.clip)
	row, scaled := make([]byte, (im.size.X+7)/8), make([]byte, (visible.Dx()+7)/8)
	y := visible.Min.Y
	for line := range im.size.Y {
		if _, err := io.ReadFull(rows, row); err != nil {
			return err
		}
		im.scaleRow(scaled, row, visible)
		for ; y < visible.Max.Y && sample(y-im.origin.Y, im.scaleY) <= line; y++ {
			sheet.SetRow(visible.Min.X, y, scaled)
		}
	}
	if _, err := rows.Read(row); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

func (im ioImage) scaleRow(scaled, row []byte, visible image.Rectangle) {
	if im.scaleX == 1 && visible.Min.X == im.origin.X && len(scaled) > 0 {
		copy(scaled, row)
		scaled[len(scaled)-1] &= 0xFF << (len(scaled)*8 - visible.Dx())
		return
	}
	clear(scaled)
	for x := range visible.Dx() {
		if bitAt(row, min(sample(visible.Min.X+x-im.origin.X, im.scaleX), im.size.X-1)) {
			scaled[x>>3] |= 0x80 >> (x & 7)
		}
	}
}
