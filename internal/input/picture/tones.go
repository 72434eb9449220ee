package picture

import (
	"image"
	"image/color"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
)

// tonesOf returns a picture as it looks on white paper, with 0 for no ink. It may use the picture's memory.
func tonesOf(picture image.Image) *image.Gray {
	bounds := picture.Bounds()
	switch p := picture.(type) {
	case *image.Gray:
		raster.Invert(p.Pix, p.Pix)
		return p
	case *image.YCbCr:
		raster.Invert(p.Y, p.Y)
		return &image.Gray{Pix: p.Y, Stride: p.YStride, Rect: bounds}
	case *image.Paletted:
		var tones [256]byte
		for i, c := range p.Palette {
			r, g, b, a := c.RGBA()
			tones[i] = toneOf(color.RGBA64{uint16(r), uint16(g), uint16(b), uint16(a)})
		}
		for i, index := range p.Pix {
			p.Pix[i] = tones[index]
		}
		return &image.Gray{Pix: p.Pix, Stride: p.Stride, Rect: bounds}
	}
	tones := image.NewGray(bounds)
	colors := picture.(image.RGBA64Image) // as all of the standard library's are
	for y := range bounds.Dy() {
		row := tones.Pix[y*tones.Stride:][:bounds.Dx()]
		for x := range row {
			row[x] = toneOf(colors.RGBA64At(x, y))
		}
	}
	return tones
}

// toneOf weighs the lights as ITU-R BT.601 does. They are multiplied by alpha already.
func toneOf(c color.RGBA64) byte {
	light := (77*uint32(c.R) + 150*uint32(c.G) + 29*uint32(c.B)) >> 8
	return byte((uint32(c.A) - min(light, uint32(c.A))) >> 8)
}

// orientation is what must be done to stored pixels to show them: a flip from left to right, and then a turn.
type orientation struct {
	flip bool
	turn page.Turn
}

// exifOrientations is by the value of Exif's Orientation tag.
var exifOrientations = map[uint16]orientation{
	2: {true, page.Upright}, 3: {false, page.UpsideDown}, 4: {true, page.UpsideDown},
	5: {true, page.Anticlockwise}, 6: {false, page.Clockwise}, 7: {true, page.Clockwise}, 8: {false, page.Anticlockwise},
}

func (o orientation) apply(tones *image.Gray) *image.Gray {
	size := tones.Rect.Size()
	for y := 0; o.flip && y < size.Y; y++ {
		slices.Reverse(tones.Pix[y*tones.Stride:][:size.X])
	}
	if o.turn == page.Upright {
		return tones
	}
	turned := image.NewGray(raster.TurnRect(tones.Rect, o.turn, size))
	for y := range size.Y {
		for x, tone := range tones.Pix[y*tones.Stride:][:size.X] {
			at := raster.TurnPixel(image.Pt(x, y), o.turn, size)
			turned.Pix[at.Y*turned.Stride+at.X] = tone
		}
	}
	return turned
}
