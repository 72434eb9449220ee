package halftone

import (
	"math"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

// What counts as a bar code: so many straight bars side by side.
const (
	fewestBars             = 12
	shortestBar ppd.Points = 10 // taller than the stems of body text
	widestSpace ppd.Points = 9
)

// bar is a run of dots in a row, from start up to end.
type bar struct{ start, end int }

// barThinner takes a dot or two off each bar of a bar code that would print too bold.
// Ghostscript widens every filled shape and an impact dot spreads beyond its
// cell, and between them they close the narrow spaces.
type barThinner struct {
	source      page.Rows
	rowsLeft    int
	spread      float64 // how much wider than its dots a bar prints, in dots
	widestSpace int

	// The next rows, oldest first, as they came and as they will print.
	original, thinned [][]byte
	primed            bool
	unsteady          []byte // the columns that change within those rows
	bars              []bar
}

func thinBars(source page.Rows, width, height int, device Device) page.Rows {
	t := &barThinner{
		source: source, rowsLeft: height, unsteady: make([]byte, (width+7)/8),
		spread:      max(0, float64(device.DotSize/ppd.Inch)*float64(device.Resolution.X)-1),
		widestSpace: widestSpace.In(device.Resolution.X),
	}
	for range max(1, shortestBar.In(device.Resolution.Y)) {
		t.original = append(t.original, slices.Clone(t.unsteady))
		t.thinned = append(t.thinned, slices.Clone(t.unsteady))
	}
	return t.nextRow
}

func (t *barThinner) nextRow() ([]byte, error) {
	steps := 1
	if !t.primed {
		steps, t.primed = len(t.thinned), true
	}
	for range steps {
		if err := t.slide(); err != nil {
			return nil, err
		}
	}
	return t.thinned[0], nil
}

func (t *barThinner) slide() error {
	original, thinned := recycle(t.original), recycle(t.thinned)
	if t.rowsLeft == 0 {
		return nil
	}
	t.rowsLeft--
	row, err := t.source()
	if err != nil {
		return err
	}
	copy(original, row)
	copy(thinned, row)
	if t.findUnsteady(original) {
		t.findCodes(original)
	}
	return nil
}

// recycle moves the first row to the end, blank, and returns it.
func recycle(rows [][]byte) []byte {
	first := rows[0]
	copy(rows, rows[1:])
	rows[len(rows)-1] = first
	clear(first)
	return first
}

// findUnsteady reports whether any column has ink all the way down.
func (t *barThinner) findUnsteady(newest []byte) (tallInk bool) {
	if raster.Blank(newest) || raster.Blank(t.original[0]) {
		return false
	}
	clear(t.unsteady)
	for _, row := range t.original {
		for i, dots := range row {
			t.unsteady[i] |= dots ^ newest[i]
		}
	}
	for i, dots := range newest {
		if dots&^t.unsteady[i] != 0 {
			return true
		}
	}
	return false
}

// findCodes thins each group of straight bars in the newest row.
func (t *barThinner) findCodes(row []byte) {
	width := 8 * len(row)
	inked := func(x int) bool { return x < width && row[x/8]&(0x80>>(x%8)) != 0 }
	for x := 0; x < width; x++ {
		if !inked(x) {
			continue
		}
		start := x
		for inked(x) {
			x++
		}
		straight := !raster.HasInk(t.unsteady, max(start-1, 0), min(x+1, width))
		if n := len(t.bars); n > 0 && (!straight || start-t.bars[n-1].end > t.widestSpace) {
			t.endCode()
		}
		if straight {
			t.bars = append(t.bars, bar{start, x})
		}
	}
	t.endCode()
}

// endCode trims all the bars found alike or not at all, since scanners compare
// them with each other.
func (t *barThinner) endCode() {
	code := t.bars
	t.bars = t.bars[:0]
	if len(code) < fewestBars {
		return
	}
	trim := min(int(math.Round(excess(code)+t.spread)), 2)
	for _, b := range code {
		trim = min(trim, b.end-b.start-1)
	}
	for _, b := range code {
		for _, x := range []int{b.end - 1, b.start}[:max(trim, 0)] {
			for _, row := range t.thinned {
				row[x/8] &^= 0x80 >> (x % 8)
			}
		}
	}
}

// excess estimates by how many dots the bars are too wide. In every common
// symbology a third or more of the bars and of the spaces are one module wide.
func excess(code []bar) float64 {
	var bars, spaces []int
	for i, b := range code[1:] {
		bars, spaces = append(bars, b.end-b.start), append(spaces, b.start-code[i].end)
	}
	slices.Sort(bars)
	slices.Sort(spaces)
	narrow, difference := len(bars)/3, 0
	for i := range narrow {
		difference += bars[i] - spaces[i]
	}
	return float64(difference) / float64(2*narrow)
}
