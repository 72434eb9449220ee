package digits

import (
	"image"
	"math"
)

// strokesOf returns the centre lines of a digit that fills a size. They leave the widest
// gaps that it has room for. A 1 and a 4 have no gap to lose, and no design.
func strokesOf(digit rune, size image.Point) [][]image.Point {
	right, bottom := size.X-1, size.Y-1
	waist := bottom / 2
	switch digit {
	case '0':
		corner := min(2, right/3)
		return [][]image.Point{{
			{corner, 0}, {right - corner, 0}, {right, corner + 1}, {right, bottom - corner - 1},
			{right - corner, bottom}, {corner, bottom}, {0, bottom - corner - 1}, {0, corner + 1}, {corner, 0},
		}}
	case '2':
		return [][]image.Point{{{0, 2}, {0, 1}, {1, 0}, {right - 1, 0}, {right, 1}, {right, waist - 1}, {0, bottom - 1}, {0, bottom}, {right, bottom}}}
	case '3':
		return [][]image.Point{
			{{0, 1}, {1, 0}, {right - 1, 0}, {right, 1}, {right, waist - 2}, {right - 2, waist}, {2, waist}},
			{{right - 2, waist}, {right, waist + 2}, {right, bottom - 1}, {right - 1, bottom}, {1, bottom}, {0, bottom - 1}},
		}
	case '5':
		waist = (bottom - 1) / 2
		return [][]image.Point{{
			{right, 0}, {0, 0}, {0, waist}, {right - 1, waist}, {right, waist + 1}, {right, bottom - 1}, {right - 1, bottom}, {1, bottom}, {0, bottom - 1},
		}}
	case '6':
		return [][]image.Point{{
			{right - 1, 0}, {2, 0}, {0, 2}, {0, bottom - 1}, {1, bottom}, {right - 1, bottom},
			{right, bottom - 1}, {right, waist + 1}, {right - 1, waist}, {2, waist}, {0, waist + 2},
		}}
	case '7':
		return [][]image.Point{{{0, 0}, {right, 0}, {right, 1}, {2, bottom - 2}, {2, bottom}}}
	case '8':
		return [][]image.Point{
			{{2, waist}, {0, waist - 2}, {0, 1}, {1, 0}, {right - 1, 0}, {right, 1}, {right, waist - 2}, {right - 2, waist}, {2, waist}},
			{{2, waist}, {0, waist + 2}, {0, bottom - 1}, {1, bottom}, {right - 1, bottom}, {right, bottom - 1}, {right, waist + 2}, {right - 2, waist}},
		}
	case '9':
		six := strokesOf('6', size)
		for i, corner := range six[0] {
			six[0][i] = image.Pt(right, bottom).Sub(corner)
		}
		return six
	}
	return nil
}

// designOf draws a digit in strokes of one dot.
func designOf(digit rune, size image.Point) glyph {
	g := glyph{size: size}
	for _, stroke := range strokesOf(digit, size) {
		for i, to := range stroke[1:] {
			from, way := stroke[i], to.Sub(stroke[i])
			steps := max(way.X, -way.X, way.Y, -way.Y, 1)
			for step := range steps + 1 {
				along := func(start, length int) int {
					return int(math.Round(float64(start) + float64(length*step)/float64(steps)))
				}
				g.set(image.Pt(along(from.X, way.X), along(from.Y, way.Y)))
			}
		}
	}
	return g
}
