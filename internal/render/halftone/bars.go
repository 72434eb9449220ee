package halftone

import (
	"encoding/binary"
	"math"
	"math/bits"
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
	height      int
	spread      float64 // how much wider than its dots a bar prints, in dots
	widestSpace int

	// The next rows, as they came and as they will print. Row y is at y modulo their number.
	original, thinned [][]byte
	y, fetched        int
	inkedRows         int    // how many of the newest rows in a run have ink
	unsteady          []byte // the columns that change within those rows
	bars              []bar
}

func thinBars(source page.Rows, width, height int, device Device) page.Rows {
	size, count := roundUp(width, 64)/8, max(1, shortestBar.In(device.Resolution.Y))
	rows := slices.Collect(slices.Chunk(make([]byte, (2*count+1)*max(size, 8)), max(size, 8)))
	t := &barThinner{
		source: source, height: height, unsteady: rows[0], original: rows[1:][:count], thinned: rows[1+count:],
		spread: max(0, float64(device.DotSize/ppd.Inch)*float64(device.Resolution.X)-1), widestSpace: widestSpace.In(device.Resolution.X),
	}
	return func() ([]byte, error) {
		for ; t.fetched < min(t.y+count, t.height); t.fetched++ {
			if err := t.fetch(); err != nil {
				return nil, err
			}
		}
		t.y++
		return t.thinned[(t.y-1)%count][:(width+7)/8], nil
	}
}

func (t *barThinner) fetch() error {
	row, err := t.source()
	if err != nil {
		return err
	}
	at := t.fetched % len(t.thinned)
	if copy(t.thinned[at], row); raster.Blank(row) {
		t.inkedRows = 0
		return nil
	}
	copy(t.original[at], row)
	if t.inkedRows++; t.inkedRows >= len(t.original) && t.findUnsteady(at) {
		t.findCodes(t.original[at])
	}
	return nil
}

// findUnsteady reports whether enough bars may run all the way down. It takes the rows
// in an order that leaps about, so that after very few it has seen that text has none.
func (t *barThinner) findUnsteady(newest int) bool {
	const leap = 1009 // a prime above the number of rows
	clear(t.unsteady)
	for i := 1; i < len(t.original); i++ {
		row, other, starts := t.original[newest], t.original[(newest+i*leap)%len(t.original)], 0
		for x := 0; x < len(row); x += 8 {
			dots := binary.BigEndian.Uint64(row[x:])
			unsteady := binary.BigEndian.Uint64(t.unsteady[x:]) | (dots ^ binary.BigEndian.Uint64(other[x:]))
			binary.BigEndian.PutUint64(t.unsteady[x:], unsteady)
			starts += bits.OnesCount64(dots &^ (dots>>1 | unsteady | unsteady>>1))
		}
		if starts < fewestBars {
			return false
		}
	}
	return true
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
