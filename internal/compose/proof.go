package compose

import (
	"image"

	"pinfeed/internal/layout"
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

// faintest is the greatest tone that is still paper, and the greatest step of tone that is no edge.
const faintest = 6

// making is how a proof's dots come about.
type making uint8

const (
	drawn     making = iota // for the printer's dots
	resampled               // from the page's fine copy
	coarse                  // at a lower density, as the page is too large to survey. They only show where ink is.
)

// proof is a page, or a part of it, as dots that have not been turned or placed.
type proof struct {
	aspect
	dots, edges *raster.Bitmap
	origin      image.Point // of dots, on the turned page

	making making

	upright *raster.Bitmap // dots turned by turn, once they are asked for
}

// shows reports whether the proof's dots are those of another aspect, but for the turn.
func (p *proof) shows(a aspect) bool {
	return p != nil && p.making != coarse && p.resolution == a.resolution && p.density() == a.density() &&
		(p.turn.Sideways() == a.turn.Sideways() || a.resolution.X == a.resolution.Y)
}

func (p *proof) turned(turn page.Turn) *raster.Bitmap {
	if p.upright == nil || turn != p.turn {
		p.upright = p.dots.Turned(turn)
	}
	return p.upright
}

// doubt is how far the ink's edges at true size may be from those that the proof shows.
func (p *proof) doubt() ppd.Points {
	if p.scale == layout.Uniform(1) {
		return 0
	}
	pixel := p.density().Point(image.Pt(1, 1))
	return max(pixel.X, pixel.Y)
}

func (p *proof) document(size page.Size) layout.Document {
	return layout.Document{Size: size, Ink: layout.Map{Bitmap: p.dots, Density: p.density()}.Bounds(), Doubt: p.doubt()}
}

func (p *proof) maps() (dots, edges layout.Map) {
	if p.edges != nil {
		edges = layout.Map{Bitmap: p.edges.Turned(p.turn), Density: p.turnedDensity()}
	}
	return layout.Map{Bitmap: p.turned(p.turn), Density: p.turnedDensity()}, edges
}

func markInk(dots, tones []byte) {
	for x, tone := range tones {
		if tone > faintest {
			dots[x/8] |= 0x80 >> (x % 8)
		}
	}
}

// markEdges marks the pixels that differ from the one beside them, as the page will be once it is turned.
func markEdges(edges *raster.Bitmap, turn page.Turn) watcher {
	differ := func(a, b byte) bool { return max(a, b)-min(a, b) > faintest }
	before := make([]byte, edges.Width)
	return func(y int, tones []byte) {
		if raster.Blank(tones) && (!turn.Sideways() || raster.Blank(before)) {
			return
		}
		if !turn.Sideways() {
			copy(before[1:], tones)
		}
		for x, tone := range tones {
			// Ink that runs off the page ends there.
			atEnd := x == edges.Width-1 && !turn.Sideways() || y == edges.Height-1 && turn.Sideways()
			if differ(tone, before[x]) || atEnd && tone > faintest {
				edges.Set(x, y)
			}
		}
		if turn.Sideways() {
			copy(before, tones)
		}
	}
}
