package shape

import (
	_ "embed" // the stored shapes
	"encoding/binary"
	"sync"
)

//go:generate go run ./gen

// Characters are those whose shapes are stored, in the stored order.
const Characters = "!\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~" +
	"¡¢£¤¥§©«®°±²³µ¶·»¼½¾¿ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞßàáâãäåæçèéêëìíîïðñòóôõö÷øùúûüýþÿ€–—‘’“”−─═ﬁﬂ"

// Plain returns the character that a printer sets for r: its own dots would not show the difference.
func Plain(r rune) rune {
	switch r {
	case '‘', '’':
		return '\''
	case '“', '”':
		return '"'
	case '–', '−', '‐', '‑', '\u00ad':
		return '-'
	}
	return r
}

// Glyph is a stored character of one typeface. One that the typeface lacks is all zeros.
type Glyph struct {
	Shape
	Advance uint8
}

// A file holds one family after another. Each has the Glyph of every character
// in its regular face, and then in its bold one, in big-endian order.
var (
	//go:embed fixed.shapes
	fixedShapes []byte
	//go:embed proportional.shapes
	proportionalShapes []byte
)

const glyphSize = 2*gridHeight + 6

var (
	characters = []rune(Characters)
	indexes    = sync.OnceValue(func() map[rune]int {
		indexes := make(map[rune]int, len(characters))
		for i, r := range characters {
			indexes[r] = i
		}
		return indexes
	})
)

// Known reports whether the shape of a character is stored.
func Known(r rune) bool {
	_, known := indexes()[r]
	return known
}

// sample is a Glyph that has been or may be compared.
type sample struct {
	Glyph
	edges *outline // made when first needed, as most never are
}

// to returns the distance to a shape, or anything over limit if it is further than that.
func (s *sample) to(shape *Shape, edges *outline, limit distance) distance {
	d := s.misfit(shape)
	if s.Advance == 0 || d > limit {
		return limit + 1
	}
	if s.edges == nil {
		s.edges = new(s.outline())
	}
	return d + s.edges.to(edges, limit-d)
}

// Face is a typeface of one weight.
type Face struct{ samples []sample }

// Advance returns how far a known character moves the pen, as a part of the Frame's width.
func (f Face) Advance(r rune) float64 { return float64(f.samples[indexes()[r]].Advance) / PerFrame }

// Set is the stored typefaces of one kind. It must not be used by two goroutines at once.
type Set struct{ faces []Face }

// Fixed returns the typefaces of fixed pitch.
func Fixed() *Set { return load(fixedShapes) }

// Proportional returns the other typefaces.
func Proportional() *Set { return load(proportionalShapes) }

func load(data []byte) *Set {
	samples := make([]sample, len(data)/glyphSize)
	for i := range samples {
		record, glyph := data[i*glyphSize:][:glyphSize], &samples[i].Glyph
		for y := range glyph.Grid {
			glyph.Grid[y] = binary.BigEndian.Uint16(record[2*y:])
		}
		rest := record[2*gridHeight:]
		glyph.Top, glyph.Bottom, glyph.Width = int8(rest[0]), int8(rest[1]), rest[2]
		glyph.Weight, glyph.Euler, glyph.Advance = rest[3], int8(rest[4]), rest[5]
	}
	set := new(Set)
	for ; len(samples) > 0; samples = samples[len(characters):] {
		set.faces = append(set.faces, Face{samples[:len(characters)]})
	}
	return set
}

// Usual returns the commonest face, whose advances serve until the type is known.
func (s *Set) Usual() Face { return s.faces[0] }

// Reach returns how far a known character may rise above the baseline and sink
// below it in any typeface, as parts of the Frame's height.
func (s *Set) Reach(r rune) (up, down float64) {
	index := indexes()[r]
	var top, bottom int8
	for _, face := range s.faces {
		top, bottom = max(top, face.samples[index].Top), min(bottom, face.samples[index].Bottom)
	}
	return float64(top) / PerFrame, -float64(bottom) / PerFrame
}
