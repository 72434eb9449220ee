package paper

import (
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
)

const (
	// maxPixels bounds a drawing's memory: a very long roll is drawn smaller.
	maxPixels = 64 << 20

	quietZone    Inches = 0.25 // white around a scan, which bar-code readers need
	deskBorder   Inches = 0.15
	tractorStrip Inches = 0.5
	holePitch    Inches = 0.5
	holeSize     Inches = 5.0 / 32
	toothSize    Inches = 0.04
)

// A picture's palette is a ramp from ink to paper and one from paper to desk.
const (
	inkShades  = 31
	deskShades = 15
)

var (
	inkColour     = color.RGBA{0x1B, 0x1C, 0x2A, 0xFF}
	paperColour   = color.RGBA{0xFF, 0xFE, 0xF9, 0xFF}
	spoiledColour = color.RGBA{0xFB, 0xDD, 0xD8, 0xFF}
	deskColour    = color.RGBA{0xC3, 0xC9, 0xD1, 0xFF}
)

// newCanvas makes room for the sheet with a border across and down.
func (s Sheet) newCanvas(ppi float64, borderX, borderY Inches) canvas {
	width, length := s.Size()
	width, length = width+2*borderX, length+2*borderY
	ppi = min(ppi, math.Sqrt(maxPixels/float64(width*length)))
	return canvas{
		Alpha:  image.NewAlpha(image.Rect(0, 0, pixels(width, ppi), pixels(length, ppi))),
		ppi:    ppi,
		origin: image.Pt(pixels(borderX, ppi), pixels(borderY, ppi)),
	}
}

// Scan is the sheet as a scanner would see it at ppi pixels per inch: black on
// white, inside a white border of a quarter inch.
func (s Sheet) Scan(ppi int) *image.Gray {
	ink := s.newCanvas(float64(ppi), quietZone, quietZone)
	ink.print(s)
	for i, coverage := range ink.Pix {
		ink.Pix[i] = 255 - coverage
	}
	return &image.Gray{Pix: ink.Pix, Stride: ink.Stride, Rect: ink.Rect}
}

// Picture shows the sheet lying on a desk, with its tractor strips or torn
// edges, at a scale where single dots can be seen. A spoiled sheet is pink.
func (s Sheet) Picture() *image.Paletted {
	ppi, side := 288.0, s.Margin
	switch {
	case s.Stock == Fanfold:
		side += tractorStrip
	case s.Stock == Roll:
		ppi = 360
	case s.DotSize == 0:
		ppi = 300
	}
	ink := s.newCanvas(ppi, side+deskBorder, deskBorder)
	ink.print(s)
	desk := s.drawDesk(ink)
	for i, coverage := range ink.Pix {
		if shade := int(desk.Pix[i]) * deskShades / 255; shade > 0 && coverage == 0 {
			ink.Pix[i] = uint8(inkShades + shade)
		} else {
			ink.Pix[i] = uint8(inkShades - int(coverage)*inkShades/255)
		}
	}
	return &image.Paletted{Pix: ink.Pix, Stride: ink.Stride, Rect: ink.Rect, Palette: s.palette()}
}

// drawDesk marks where the desk shows: around the paper and through it.
func (s Sheet) drawDesk(like canvas) canvas {
	desk := canvas{Alpha: image.NewAlpha(like.Rect)}
	scale := func(distance Inches) float64 { return float64(distance) * like.ppi }
	width, height, border := float64(like.Rect.Dx()), float64(like.Rect.Dy()), scale(deskBorder)
	desk.box(0, 0, border, height)
	desk.box(width-border, 0, width, height)
	for x := 0.0; x < width; x++ {
		edge := border
		if s.Stock == Roll {
			tooth := scale(toothSize)
			edge -= math.Abs(math.Mod(x, 2*tooth) - tooth)
		}
		desk.box(x, 0, x+1, edge)
		desk.box(x, height-edge, x+1, height)
	}
	if s.Stock != Fanfold {
		return desk
	}
	strip, slit := scale(tractorStrip), scale(0.04)
	for y := border + scale(holePitch)/2; y < height-border; y += scale(holePitch) {
		desk.disc(border+strip/2, y, scale(holeSize)/2)
		desk.disc(width-border-strip/2, y, scale(holeSize)/2)
	}
	for y := border; y < height-border; y += 2 * slit {
		desk.box(border+strip-1, y, border+strip+1, y+slit)
		desk.box(width-border-strip-1, y, width-border-strip+1, y+slit)
	}
	return desk
}

func (s Sheet) palette() color.Palette {
	stock := paperColour
	if s.Spoiled {
		stock = spoiledColour
	}
	var palette color.Palette
	for shade := range inkShades + 1 {
		palette = append(palette, blend(inkColour, stock, shade, inkShades))
	}
	for shade := range deskShades {
		palette = append(palette, blend(stock, deskColour, shade+1, deskShades))
	}
	return palette
}

func blend(from, to color.RGBA, step, steps int) color.RGBA {
	mix := func(a, b uint8) uint8 { return uint8((int(a)*(steps-step) + int(b)*step) / steps) }
	return color.RGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 0xFF}
}

// SavePNG writes a Picture or a Scan to path. The file appears only when whole.
func SavePNG(path string, drawing image.Image) error {
	partial := path + ".part"
	file, err := os.Create(partial)
	if err != nil {
		return fmt.Errorf("save picture: %w", err)
	}
	defer os.Remove(partial)
	defer file.Close()
	if err := png.Encode(file, drawing); err != nil {
		return fmt.Errorf("save picture %s: %w", path, err)
	}
	if err := file.Close(); err != nil {
		return fmt.Errorf("save picture: %w", err)
	}
	return os.Rename(partial, path)
}
