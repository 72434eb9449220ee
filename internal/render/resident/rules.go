package resident

import (
	"image"
	"math/bits"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/resident/shape"
	"pinfeed/ppd"
)

const (
	thickestRule ppd.Points = 3
	shortestRule ppd.Points = 3.5
	// longRule is longer than any stroke of a letter. A shorter line is taken only if it
	// touches nothing but other lines, and leaves its rows blank.
	longRule = 0.75 * ppd.Inch

	// A line with so many like it so near is part of a bar code or of hatching.
	crowd      = 4
	crowdReach = 0.2 * ppd.Inch
)

// findRules returns the lines among some dots. The ignored dots do not keep a row from being blank.
func findRules(dots *raster.Bitmap, density page.Density, ignored []image.Point) []image.Rectangle {
	lines := linesAcross(dots, density)
	for _, line := range linesAcross(transpose(dots), page.Density{X: density.Y, Y: density.X}) {
		lines = append(lines, image.Rect(line.Min.Y, line.Min.X, line.Max.Y, line.Max.X))
	}
	rest := &raster.Bitmap{Width: dots.Width, Height: dots.Height, Bits: slices.Clone(dots.Bits)}
	for _, line := range lines {
		clearArea(rest, line)
	}
	for _, dot := range ignored {
		clearArea(rest, dotAt(dot))
	}
	return slices.DeleteFunc(lines, func(line image.Rectangle) bool {
		size := density.Rect(line)
		return max(size.Width(), size.Length()) < longRule &&
			(hasInk(rest, line.Inset(-1)) || hasInk(rest, image.Rect(0, line.Min.Y, rest.Width, line.Max.Y)))
	})
}

func transpose(b *raster.Bitmap) *raster.Bitmap {
	turned := raster.NewBitmap(b.Height, b.Width)
	for y := range b.Height {
		for x := range raster.Inked(b.Row(y)) {
			turned.Set(y, x)
		}
	}
	return turned
}

// linesAcross returns the thin horizontal lines that stand clear of other ink.
func linesAcross(b *raster.Bitmap, density page.Density) (lines []image.Rectangle) {
	limits := density.Pixel(page.Point{X: shortestRule, Y: thickestRule})
	reach := density.Pixel(page.Point{Y: crowdReach}).Y
	all := bars(b, limits.X)
	for i, bar := range all {
		if bar.Dy() <= limits.Y && bar.Dx() >= 2*bar.Dy() && isClear(b, bar, bar.Min.Y-1) && isClear(b, bar, bar.Max.Y) && alike(all, i, reach) < crowd {
			lines = append(lines, bar)
		}
	}
	return lines
}

// bars returns, from the top, the solid rectangles of at least some width. Their ends may be a little ragged.
func bars(b *raster.Bitmap, width int) (all []image.Rectangle) {
	const ragged = 2
	near := func(a, b int) bool { return max(a-b, b-a) <= ragged }
	var spans []shape.Span
	var above, here []int // in all, from the left
	for y := range b.Height {
		spans = appendSpans(spans[:0], b, y, 0, b.Width)
		next := 0
		for _, span := range spans {
			if span.To-span.From < width {
				continue
			}
			for next < len(above) && all[above[next]].Min.X < span.From-ragged {
				next++
			}
			if next < len(above) && near(all[above[next]].Min.X, span.From) && near(all[above[next]].Max.X, span.To) {
				all[above[next]] = all[above[next]].Union(areaOf(span))
				here = append(here, above[next])
			} else {
				here, all = append(here, len(all)), append(all, areaOf(span))
			}
		}
		above, here = here, above[:0]
	}
	return all
}

// isClear reports whether a row beside a bar is mostly blank.
func isClear(b *raster.Bitmap, bar image.Rectangle, y int) bool {
	inked := 0
	eachByte(b, image.Rect(bar.Min.X, y, bar.Max.X, y+1), func(index int, mask byte) { inked += bits.OnesCount8(b.Bits[index] & mask) })
	return 3*inked <= bar.Dx()
}

// alike counts, up to a crowd, the bars near one that run beside it for most of its length.
func alike(all []image.Rectangle, index, reach int) (count int) {
	bar := all[index]
	for _, direction := range []int{-1, 1} {
		for i := index + direction; i >= 0 && i < len(all) && count < crowd && direction*(all[i].Min.Y-bar.Min.Y) <= reach; i += direction {
			if 2*(min(all[i].Max.X, bar.Max.X)-max(all[i].Min.X, bar.Min.X)) > bar.Dx() {
				count++
			}
		}
	}
	return count
}
