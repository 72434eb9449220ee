package barcode

import (
	"image"

	"pinfeed/internal/page"
)

// leastContrast is that between a symbol's ink and its ground, in tones.
const leastContrast = 96

// closeUp is a part of the page drawn finer than its dots, and turned as a view is.
type closeUp struct {
	box   image.Rectangle // in dots
	zoom  image.Point     // pixels to a dot
	tones []byte

	ground, ink int // the symbol's two tones
}

func (r *regridder) closeUp(v view, box image.Rectangle, zoom image.Point) (*closeUp, error) {
	dpi := v.way.point(image.Pt(zoom.X*v.x.dpi, zoom.Y*v.y.dpi))
	crop := image.Rect(box.Min.X*zoom.X, box.Min.Y*zoom.Y, box.Max.X*zoom.X, box.Max.Y*zoom.Y)
	drawn, err := r.Drawing.Draw(page.View{
		Density: page.Density{X: float64(dpi.X), Y: float64(dpi.Y)}, Crop: v.way.rect(crop), Edges: page.SmoothEdges,
	})
	if err != nil {
		return nil, err
	}
	c := &closeUp{box: box, zoom: zoom, tones: make([]byte, crop.Dx()*crop.Dy())}
	for y := range drawn.Height {
		row, err := drawn.NextRow()
		if err != nil {
			return nil, err
		}
		if v.way == across {
			copy(c.tones[y*crop.Dx():], row)
			continue
		}
		for x, tone := range row {
			c.tones[x*crop.Dx()+y] = tone
		}
	}
	return c, nil
}

// pixel counts from the page's origin. All beyond the close-up is paper.
func (c *closeUp) pixel(x, y int) int {
	width := c.box.Dx() * c.zoom.X
	x, y = x-c.box.Min.X*c.zoom.X, y-c.box.Min.Y*c.zoom.Y
	if x < 0 || x >= width || y < 0 || y >= c.box.Dy()*c.zoom.Y {
		return 0
	}
	return int(c.tones[y*width+x])
}

// tone returns the mean of an area, and its range.
func (c *closeUp) tone(x, y span) (mean, contrast int) {
	pixels := func(s span, zoom int) (from, to int) {
		from, to = round(s.from*float64(zoom)), round(s.to*float64(zoom))
		if to <= from {
			from = round(s.middle()*float64(zoom) - 0.5)
			to = from + 1
		}
		return from, to
	}
	left, right := pixels(x, c.zoom.X)
	top, bottom := pixels(y, c.zoom.Y)
	sum, lightest, darkest := 0, 255, 0
	for py := top; py < bottom; py++ {
		for px := left; px < right; px++ {
			tone := c.pixel(px, py)
			sum, lightest, darkest = sum+tone, min(lightest, tone), max(darkest, tone)
		}
	}
	return sum / ((right - left) * (bottom - top)), darkest - lightest
}

// darkest returns the darkest pixel under some dots.
func (c *closeUp) darkest(dots image.Rectangle) (tone int) {
	for y := dots.Min.Y * c.zoom.Y; y < dots.Max.Y*c.zoom.Y; y++ {
		for x := dots.Min.X * c.zoom.X; x < dots.Max.X*c.zoom.X; x++ {
			tone = max(tone, c.pixel(x, y))
		}
	}
	return tone
}

// share says how far a tone lies from the ground towards the ink, from 0 to 1.
func (c *closeUp) share(tone int) float64 {
	return min(max(float64(tone-c.ground)/float64(c.ink-c.ground), 0), 1)
}

func (c *closeUp) isInk(tone int) bool { return 2*tone > c.ground+c.ink }

func dot(at int) span { return span{float64(at), float64(at + 1)} }

// middleOf leaves out the edges of a span, which may be blurred.
func middleOf(s span) span { return span{s.from + s.length()/4, s.to - s.length()/4} }
