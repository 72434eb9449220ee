// Package shape tells whether some ink is the character that it is said to be.
//
// The ink is reduced to a small grid and compared with the same grids made from common
// typefaces. It passes if it is near to that character's, and nearer than to any other's.
package shape

import (
	"image"
	"math"
	"math/bits"
)

// Span is a stretch of ink in one row of pixels, from From up to but not at To.
type Span struct{ Y, From, To int }

// Bounds returns the smallest rectangle around some ink.
func Bounds(ink []Span) image.Rectangle {
	if len(ink) == 0 {
		return image.Rectangle{}
	}
	left, top, right, bottom := ink[0].From, ink[0].Y, ink[0].To, ink[0].Y
	for _, span := range ink {
		left, top, right, bottom = min(left, span.From), min(top, span.Y), max(right, span.To), max(bottom, span.Y)
	}
	return image.Rect(left, top, right, bottom+1)
}

// Frame says where type stands and how large it is, in pixels.
type Frame struct {
	Baseline int     // the first row under a letter without a descender
	Height   float64 // of a digit
	Width    float64 // of a cell in type of fixed pitch; in other type, the same as Height
}

const (
	gridWidth, gridHeight = 16, 24

	// Small marks are not enlarged to fill the grid, which would enlarge their ragged edges too.
	leastWidth, leastHeight = 0.8, 0.9
	// A grid cell with this much ink is inked. It is under a half, to keep hairlines.
	leastCover = 0.4

	// PerFrame is the unit of a Shape's measures, as a part of the Frame's height or width.
	PerFrame = 64
)

// Shape is a glyph, whatever its size. Its fields are stored as they stand here.
type Shape struct {
	Grid        [gridHeight]uint16
	Top, Bottom int8  // of the ink, above the baseline
	Width       uint8 // of the ink
	Weight      uint8 // the mean thickness of the strokes, in units four times finer
	Euler       int8  // the number of pieces less the number of holes
}

// Of returns the shape of some ink, whose spans must come in order from the top left.
func Of(ink []Span, frame Frame) Shape {
	bounds := Bounds(ink)
	width, height := max(float64(bounds.Dx()), leastWidth*frame.Width), max(float64(bounds.Dy()), leastHeight*frame.Height)
	left, top := (float64(bounds.Min.X+bounds.Max.X)-width)/2, (float64(bounds.Min.Y+bounds.Max.Y)-height)/2
	across, down := gridWidth/width, gridHeight/height

	var cover [gridHeight][gridWidth]float64
	for _, span := range ink {
		x0, x1 := (float64(span.From)-left)*across, (float64(span.To)-left)*across
		y0, y1 := (float64(span.Y)-top)*down, (float64(span.Y+1)-top)*down
		for y := int(y0); y < gridHeight && float64(y) < y1; y++ {
			part := overlap(y, y0, y1)
			for x := int(x0); x < gridWidth && float64(x) < x1; x++ {
				cover[y][x] += part * overlap(x, x0, x1)
			}
		}
	}
	measure := func(pixels, unit, least, most float64) int {
		return int(min(max(math.Round(pixels/unit*PerFrame), least), most))
	}
	thickness, euler := strokes(ink, frame.Height/frame.Width)
	s := Shape{
		Euler:  int8(euler),
		Top:    int8(measure(float64(frame.Baseline-bounds.Min.Y), frame.Height, math.MinInt8, math.MaxInt8)),
		Bottom: int8(measure(float64(frame.Baseline-bounds.Max.Y), frame.Height, math.MinInt8, math.MaxInt8)),
		Width:  uint8(measure(float64(bounds.Dx()), frame.Width, 0, math.MaxUint8)),
		Weight: uint8(measure(4*thickness, frame.Height, 0, math.MaxUint8)),
	}
	for y := range cover {
		for x, part := range cover[y] {
			if part >= leastCover {
				s.Grid[y] |= 1 << x
			}
		}
	}
	return s
}

// overlap returns how much of a grid cell lies between two places.
func overlap(cell int, from, to float64) float64 {
	if low := float64(cell); from < low {
		from = low
	}
	if high := float64(cell + 1); to > high {
		to = high
	}
	return to - from
}

// strokes returns the Euler number of some ink, and the thickness of its strokes once
// it is widened by a factor: twice the area over the length of the outline.
func strokes(ink []Span, widen float64) (thickness float64, euler int) {
	area, shared, above := 0, 0, 0
	for i, span := range ink {
		area, euler = area+span.To-span.From, euler+1
		for ink[above].Y < span.Y-1 {
			above++
		}
		for _, other := range ink[above:i] {
			if common := min(span.To, other.To) - max(span.From, other.From); other.Y < span.Y && common >= 0 {
				shared, euler = shared+common, euler-1
			}
		}
	}
	return widen * float64(area) / (float64(len(ink)) + widen*float64(area-shared)), euler
}

// inkBeyond counts the inked cells that touch none of another shape's.
func (s *Shape) inkBeyond(other *Shape) (count int) {
	for y, row := range s.Grid {
		near := other.Grid[max(y-1, 0)] | other.Grid[y] | other.Grid[min(y+1, gridHeight-1)]
		count += bits.OnesCount16(row &^ (near | near<<1 | near>>1))
	}
	return count
}

// edges holds, side by side in each row, the cells at the left, right, top and bottom edge of the ink.
// Edges tell more than ink does: closing the gap of a bold 6 adds little ink, but removes two edges.
type edges [gridHeight]uint64

// outline is a shape's edges, and the cells within one, two and three steps of them.
type outline [4]edges

func (s *Shape) outline() (o outline) {
	for y, row := range s.Grid {
		var above, below uint16
		if y > 0 {
			above = s.Grid[y-1]
		}
		if y+1 < gridHeight {
			below = s.Grid[y+1]
		}
		o[0][y] = uint64(row&^(row<<1)) | uint64(row&^(row>>1))<<16 | uint64(row&^above)<<32 | uint64(row&^below)<<48
	}
	for step := 1; step < len(o); step++ {
		const first, last = 0x0001_0001_0001_0001, 0x8000_8000_8000_8000
		for y := range gridHeight {
			near := o[step-1][max(y-1, 0)] | o[step-1][y] | o[step-1][min(y+1, gridHeight-1)]
			o[step][y] = near | (near&^last)<<1 | (near&^first)>>1
		}
	}
	return o
}

func (o *outline) length() float64 {
	count := 1
	for _, row := range o[0] {
		count += bits.OnesCount64(row)
	}
	return float64(count)
}

// distance is how unlike two shapes are.
type distance int

// to charges each edge by how far it lies from a like edge of the other outline. It gives up beyond limit.
func (o *outline) to(other *outline, limit distance) (d distance) {
	for step, charge := range [len(o)]distance{1, 6, 8, 10} {
		strays := 0
		for y := range gridHeight {
			strays += bits.OnesCount64(o[0][y]&^other[step][y] | other[0][y]&^o[step][y])
		}
		if d += distance(strays) * charge; d/2 > limit || strays == 0 {
			break
		}
	}
	return d / 2
}

// misfit charges two shapes for differing in size, place or number of loops.
func (s *Shape) misfit(other *Shape) distance {
	// Each unit of difference past the first few costs 3, and past those that are usual, much more.
	charge := func(difference, usual, price int) distance {
		difference = max(difference, -difference)
		return distance(3*max(0, difference-2) + price*max(0, difference-usual))
	}
	var loops distance // One that is broken or filled in may be only a matter of pixels.
	if s.Euler != other.Euler {
		loops = 30
	}
	return loops + charge(int(s.Top)-int(other.Top), 7, 8) + charge(int(s.Bottom)-int(other.Bottom), 4, 12) +
		charge(int(s.Width)-int(other.Width), 5, 4)
}
