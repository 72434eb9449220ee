package layout

import (
	"image"
	"math/bits"
	"slices"
	"unicode/utf8"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

// Map is a picture of a page in which a set pixel marks something.
type Map struct {
	*raster.Bitmap
	Density page.Density
}

// Bounds returns the smallest rectangle that holds every mark.
func (m Map) Bounds() page.Rect { return m.Density.Rect(m.bounds(0, m.Height)) }

// bounds looks only at the rows from top up to bottom.
func (m Map) bounds(top, bottom int) image.Rectangle {
	for top < bottom && raster.Blank(m.Row(top)) {
		top++
	}
	for top < bottom && raster.Blank(m.Row(bottom-1)) {
		bottom--
	}
	if top == bottom {
		return image.Rectangle{}
	}
	columns := m.columns(top, bottom)
	first, last := slices.IndexFunc(columns, func(b byte) bool { return b != 0 }), len(columns)-1
	for columns[last] == 0 {
		last--
	}
	return image.Rect(8*first+bits.LeadingZeros8(columns[first]), top, 8*last+8-bits.TrailingZeros8(columns[last]), bottom)
}

// columns returns a row that has every mark of the rows from top up to bottom.
func (m Map) columns(top, bottom int) []byte {
	all := make([]byte, (m.Width+7)/8)
	for y := top; y < bottom; y++ {
		raster.Merge(all, m.Row(y))
	}
	return all
}

// run is an interval of rows or of columns.
type run struct{ from, to int }

func (r run) length() int { return r.to - r.from }

// lines returns the runs of rows that have marks.
func (m Map) lines() (lines []run) {
	for y := range m.Height {
		if !raster.Blank(m.Row(y)) {
			lines = addRow(lines, y)
		}
	}
	return lines
}

func addRow(runs []run, y int) []run {
	if n := len(runs); n > 0 && runs[n-1].to == y {
		runs[n-1].to++
		return runs
	}
	return append(runs, run{y, y + 1})
}

func (m Map) pixelsAcross(length ppd.Points) int { return m.Density.Pixel(page.Point{X: length}).X }
func (m Map) pixelsDown(length ppd.Points) int   { return m.Density.Pixel(page.Point{Y: length}).Y }
func (m Map) x(column int) ppd.Points            { return m.Density.Point(image.Pt(column, 0)).X }
func (m Map) y(row int) ppd.Points               { return m.Density.Point(image.Pt(0, row)).Y }

// ReadingOf returns the turn that most of the text has, and Upright if none has a majority.
func ReadingOf(words []page.Word) page.Turn {
	var letters [4]int
	all := 0
	for _, word := range words {
		letters[word.Turn] += utf8.RuneCountInString(word.Text)
		all += utf8.RuneCountInString(word.Text)
	}
	for turn, count := range letters {
		if 2*count > all {
			return page.Turn(turn)
		}
	}
	return page.Upright
}

// TypeSize returns the point size of the usual word, or 0 if there is no word.
func TypeSize(words []page.Word) ppd.Points {
	const heightToSize = 1.05 // Fonts claim from 0.93 to 1.17.
	if len(words) == 0 {
		return 0
	}
	heights := make([]ppd.Points, len(words))
	for i, word := range words {
		heights[i] = word.Height()
	}
	slices.Sort(heights)
	return heights[len(heights)/2] / heightToSize
}

// Illegible reports whether shrinking has left type of a size too small to read.
func Illegible(size ppd.Points, scale Scale) bool {
	const smallest ppd.Points = 5.6
	factor := min(scale.X, scale.Y)
	return factor < slightShrink && size > 0 && size*ppd.Points(factor) < smallest
}
