// Package paper holds what the simulated printers have printed, and draws it.
package paper

import (
	"image"
	"iter"
	"maps"
	"math/bits"
	"slices"
)

// Inches is a distance on the paper.
type Inches float64

// Grid is a printer's number of dot positions per inch, across and down.
type Grid struct{ X, Y int }

// Stock is a kind of paper. It decides how a picture shows the edges.
type Stock int

// The kinds of paper.
const (
	CutSheet Stock = iota
	Fanfold
	Roll
)

// Sheet is one side of a sheet, one form, or one receipt. Its origin is the top
// left corner. Only rows with ink take memory. The zero value has no ink, and
// the size may be set or grown after printing.
type Sheet struct {
	Grid          Grid
	Width, Height int    // in grid positions
	DotSize       Inches // diameter of an impact dot; 0 for a laser's square pels
	Margin        Inches // paper that the head cannot reach, on each side of Width
	Stock         Stock

	Source  string // tray, tractor or station, named as the InputSlot option does
	Page    int    // the number that the host gave the page; 0 if none
	Back    bool   // the reverse of the sheet before
	Tumble  bool   // duplex about the short edge
	Cut     bool   // a knife ended it
	Spoiled bool   // torn by a fault, so no good to its reader

	Chars []Char // resident-font characters in the order printed

	rows map[int][]byte // high bit first, each as long as its last dot needs
}

// Set inks one grid position. Negative positions are off the paper.
func (s *Sheet) Set(x, y int) {
	s.SetRow(x, y, []byte{0x80})
}

// SetRow inks the 1 bits of packed, high bit first, from x rightwards.
// Negative positions are off the paper.
func (s *Sheet) SetRow(x, y int, packed []byte) {
	for len(packed) > 0 && packed[len(packed)-1] == 0 {
		packed = packed[:len(packed)-1]
	}
	if len(packed) == 0 || y < 0 {
		return
	}
	first, shift := x>>3, x&7
	need := first + len(packed) + 1
	if need <= 0 {
		return
	}
	row := s.rows[y]
	if len(row) < need {
		row = append(row, make([]byte, need-len(row))...)
	}
	for i, b := range packed {
		if at := first + i; at >= 0 {
			row[at] |= b >> shift
		}
		if at := first + i + 1; at >= 0 {
			row[at] |= b << (8 - shift)
		}
	}
	if s.rows == nil {
		s.rows = map[int][]byte{}
	}
	s.rows[y] = row
}

// Fill inks every grid position of r.
func (s *Sheet) Fill(r image.Rectangle) {
	if r.Empty() {
		return
	}
	run := slices.Repeat([]byte{0xFF}, (r.Dx()+7)/8)
	run[len(run)-1] <<= len(run)*8 - r.Dx()
	for y := r.Min.Y; y < r.Max.Y; y++ {
		s.SetRow(r.Min.X, y, run)
	}
}

// At reports whether a grid position has ink.
func (s Sheet) At(x, y int) bool {
	row := s.rows[y]
	return x >= 0 && x>>3 < len(row) && row[x>>3]&(0x80>>(x&7)) != 0
}

// Dots yields the inked positions, top to bottom and left to right.
func (s Sheet) Dots() iter.Seq[image.Point] {
	return func(yield func(image.Point) bool) {
		for _, y := range slices.Sorted(maps.Keys(s.rows)) {
			for i, b := range s.rows[y] {
				for b != 0 {
					bit := bits.LeadingZeros8(b)
					b &^= 0x80 >> bit
					if !yield(image.Pt(i*8+bit, y)) {
						return
					}
				}
			}
		}
	}
}

// DotCount is the number of inked positions.
func (s Sheet) DotCount() int {
	count := 0
	for _, row := range s.rows {
		for _, b := range row {
			count += bits.OnesCount8(b)
		}
	}
	return count
}

// InkBounds is the smallest rectangle that holds every dot.
func (s Sheet) InkBounds() image.Rectangle {
	var bounds image.Rectangle
	for dot := range s.Dots() {
		bounds = bounds.Union(image.Rect(dot.X, dot.Y, dot.X+1, dot.Y+1))
	}
	return bounds
}

// Blank reports whether the sheet has neither dots nor visible characters.
func (s Sheet) Blank() bool {
	return s.DotCount() == 0 && !slices.ContainsFunc(s.Chars, Char.visible)
}

// Size is the sheet's width and length, without Margin.
func (s Sheet) Size() (width, length Inches) {
	return Inches(s.Width) / Inches(s.Grid.X), Inches(s.Height) / Inches(s.Grid.Y)
}

// Clone returns a copy that later printing on s does not change.
func (s Sheet) Clone() Sheet {
	s.Chars = slices.Clone(s.Chars)
	s.rows = maps.Clone(s.rows)
	for y, row := range s.rows {
		s.rows[y] = slices.Clone(row)
	}
	return s
}

// Whole returns the sheets that no fault spoiled.
func Whole(sheets []Sheet) []Sheet {
	return slices.DeleteFunc(slices.Clone(sheets), func(s Sheet) bool { return s.Spoiled })
}
