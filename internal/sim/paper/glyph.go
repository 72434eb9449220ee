package paper

import (
	"image"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/gofont/gomonobold"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// Go Mono stands in for every resident font. Outlines are loaded at this size
// and stretched to the character's cell.
const (
	outlineSize = 1024
	italicSlant = 0.2
)

var (
	regularFace = sync.OnceValue(func() *sfnt.Font { return embeddedFace(gomono.TTF) })
	boldFace    = sync.OnceValue(func() *sfnt.Font { return embeddedFace(gomonobold.TTF) })
)

func embeddedFace(ttf []byte) *sfnt.Font {
	face, err := sfnt.Parse(ttf)
	if err != nil {
		panic(err) // the font is compiled in
	}
	return face
}

func (c canvas) char(char Char) {
	left := float64(c.origin.X) + float64(char.X)*c.ppi
	baseline := float64(c.origin.Y) + float64(char.Baseline)*c.ppi
	width, height := float64(char.Width)*c.ppi, float64(char.Height)*c.ppi
	if char.Style&Underline != 0 {
		c.box(left, baseline+height*0.12, left+width, baseline+height*0.2)
	}
	face := regularFace()
	if char.Style&(Bold|DoubleStrike) != 0 {
		face = boldFace()
	}
	outline, advance := loadOutline(face, char.Rune)
	if len(outline) == 0 {
		return
	}
	slant := 0.0
	if char.Style&Italic != 0 {
		slant = italicSlant
	}
	cell := image.Rect(int(left-width), int(baseline-height*1.5), int(left+2*width)+1, int(baseline+height/2)+1)
	mask := fillOutline(outline, cell.Size(), func(p fixed.Point26_6) (x, y float32) {
		down := float64(p.Y) / 64 / outlineSize * height * 1.1
		across := float64(p.X)/float64(advance)*width - down*slant
		return float32(left + across - float64(cell.Min.X)), float32(baseline + down - float64(cell.Min.Y))
	})
	for i, coverage := range mask.Pix {
		c.add(cell.Min.X+i%mask.Stride, cell.Min.Y+i/mask.Stride, float64(coverage)/255)
	}
}

// loadOutline gives the font's box for a character that it lacks.
func loadOutline(face *sfnt.Font, r rune) (sfnt.Segments, fixed.Int26_6) {
	index, err := face.GlyphIndex(nil, r)
	if err != nil {
		return nil, 0
	}
	advance, err := face.GlyphAdvance(nil, index, fixed.I(outlineSize), font.HintingNone)
	if err != nil || advance == 0 {
		return nil, 0
	}
	outline, err := face.LoadGlyph(nil, index, fixed.I(outlineSize), nil)
	if err != nil {
		return nil, 0
	}
	return outline, advance
}

func fillOutline(outline sfnt.Segments, size image.Point, place func(fixed.Point26_6) (x, y float32)) *image.Alpha {
	pen := vector.NewRasterizer(size.X, size.Y)
	for _, segment := range outline {
		x0, y0 := place(segment.Args[0])
		x1, y1 := place(segment.Args[1])
		x2, y2 := place(segment.Args[2])
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			pen.MoveTo(x0, y0)
		case sfnt.SegmentOpLineTo:
			pen.LineTo(x0, y0)
		case sfnt.SegmentOpQuadTo:
			pen.QuadTo(x0, y0, x1, y1)
		case sfnt.SegmentOpCubeTo:
			pen.CubeTo(x0, y0, x1, y1, x2, y2)
		}
	}
	mask := image.NewAlpha(pen.Bounds())
	pen.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	return mask
}
