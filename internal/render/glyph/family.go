package glyph

import (
	"math"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

// Metrics are those of a printer's own fonts, which drawn characters must match.
type Metrics struct {
	Baseline  ppd.Points // from the top of the cell
	CapHeight ppd.Points
	Height    ppd.Points // the least of a cell
	Scalable  bool       // a narrower font is also a lower one
}

// The metrics of each kind of printer.
var (
	Receipt = Metrics{Baseline: 7, CapHeight: 7, Height: 8}
	Forms   = Metrics{Baseline: 8, CapHeight: 6.5, Height: page.CharacterHeight}
	Courier = Metrics{Baseline: 8, CapHeight: 6.8, Height: page.CharacterHeight + 2, Scalable: true}
)

const (
	mostFaces = 16
	// longestJoin bounds the rows that a box character spans.
	longestJoin = 3 * ppd.Inch
	// slack keeps the rounding of a length from adding a row.
	slack = 0.05
)

// Family makes the faces of one printer, and keeps those in use.
type Family struct {
	Metrics
	faces map[faceKey]*Face
}

type faceKey struct {
	density          page.Density
	advance, spacing ppd.Points
	wide, tall       ppd.Points
}

// Face returns the face that draws a text at a density.
func (f *Family) Face(t *page.Text, density page.Density) *Face {
	key := faceKey{density, t.Advance, min(t.Spacing, longestJoin), ppd.Points(max(1, t.Wide)), ppd.Points(max(1, t.Tall))}
	if face := f.faces[key]; face != nil {
		return face
	}
	if f.faces == nil || len(f.faces) == mostFaces {
		f.faces = map[faceKey]*Face{}
	}
	rows := func(length ppd.Points) float64 { return float64(length/ppd.Inch) * density.Y }
	capHeight := f.CapHeight
	if f.Scalable {
		capHeight = min(capHeight, 0.95*key.advance/key.wide)
	}
	above := (key.tall - 1) * page.CharacterHeight
	height := ppd.Points(math.Ceil(float64(max(key.spacing, above+f.Height) - slack)))
	baseline := above + f.Baseline
	if key.tall > 2 { // No printer's font is so tall, and the descenders need the room.
		baseline = key.tall * Receipt.Baseline
	}
	face := &Face{
		Width:     float64(t.Advance/ppd.Inch) * density.X,
		Height:    int(math.Ceil(rows(height) - slack)),
		Baseline:  int(math.Round(rows(baseline))),
		CapHeight: max(1, int(math.Round(rows(capHeight*key.tall)))),
		Widest:    float64(key.wide) * (1.1*rows(capHeight) + 5),
	}
	f.faces[key] = face
	return face
}
