package pcos

import (
	"encoding/binary"
	"io"
	"math/bits"
)

// MaxColumns is the width of the widest print zone, 2.8 in, at Density120.
const MaxColumns = 336

const (
	wordSize = 64
	rowWords = (MaxColumns + wordSize - 1) / wordSize

	// windowRows bounds the memory. Bands are chosen anew for the last
	// lookAhead rows of a full window, once what follows them is known.
	windowRows = 512
	lookAhead  = 96
)

// dotRow is one row of a picture, with the leftmost dot in the top bit.
type dotRow struct {
	words  [rowWords]uint64
	length int // up to the last dot
}

// GraphicsWriter prints a picture of any length as bands, placed so as to take
// the fewest bytes and passes of the head. Blank paper becomes feeds, which are
// worked out from the top of the picture and so cannot drift.
type GraphicsWriter struct {
	out     io.Writer
	density Density
	fields  int // 1, or 2 where even and odd rows take separate passes

	window   [windowRows + 2*Wires]dotRow // blank from used on
	top      int                          // the picture's row at the start of window
	used     int
	plan     [windowRows + 2*Wires]step
	position Steps // of the top wire, from the top of the picture
	commands []byte
	err      error
}

// NewGraphicsWriter returns a writer for 72 or 144 rows to the inch. Each write
// to out is a few whole commands.
func NewGraphicsWriter(out io.Writer, density Density, rowsPerInch int) *GraphicsWriter {
	return &GraphicsWriter{out: out, density: density, fields: max(1, rowsPerInch/int(StepsPerInch/WirePitch))}
}

// WriteRow adds row y, which must lie below those before; rows left out are
// blank. The high bit is leftmost, 1 is ink, and no more than MaxColumns count.
func (w *GraphicsWriter) WriteRow(y int, dots []byte) error {
	if y-w.top-w.used >= w.fields*Wires { // No band can span the gap.
		w.printRows(w.used)
		w.top = y
	}
	if y-w.top >= windowRows {
		w.printRows(w.used - lookAhead)
	}
	var padded [8 * rowWords]byte
	copy(padded[:MaxColumns/8], dots)
	row := &w.window[y-w.top]
	for i := range row.words {
		if row.words[i] = binary.BigEndian.Uint64(padded[8*i:]); row.words[i] != 0 {
			row.length = (i+1)*wordSize - bits.TrailingZeros64(row.words[i])
		}
	}
	w.used = y - w.top + 1
	return w.err
}

// Finish prints what is left and feeds until the top wire is on row y, or on
// the next whole 1/72 in. The next row 0 is there.
func (w *GraphicsWriter) Finish(y int) error {
	w.printRows(w.used)
	w.write(AppendFeed(w.commands[:0], Steps((y+w.fields-1)/w.fields)*WirePitch-w.position))
	w.top, w.position = 0, 0
	return w.err
}

// printRows prints the bands that start in the first count rows of the window, and drops those rows.
func (w *GraphicsWriter) printRows(count int) {
	w.planBands()
	for y := range count {
		if w.window[y].length > 0 {
			w.printBand(y, w.plan[y].height)
		}
	}
	left := copy(w.window[:], w.window[count:w.used])
	clear(w.window[left:w.used])
	w.top, w.used = w.top+count, left
}

// printBand prints height rows of the field that has row y, and blanks them.
func (w *GraphicsWriter) printBand(y, height int) {
	var wires [rowWords][Wires]uint64
	length := 0
	for wire := range height {
		row := &w.window[y+wire*w.fields]
		for i, word := range &row.words {
			wires[i][wire] = word
		}
		length = max(length, row.length)
		*row = dotRow{}
	}
	var columns [rowWords * wordSize]byte
	for i := 0; i*wordSize < length; i++ {
		transpose(columns[i*wordSize:], &wires[i])
	}
	target := w.positionOf(w.top + y)
	w.write(AppendBand(AppendFeed(w.commands[:0], target-w.position), w.density, columns[:length]))
	w.position = target
}

// positionOf places a row. An odd row at 144 to the inch belongs a step and a
// half down, and gets two.
func (w *GraphicsWriter) positionOf(y int) Steps {
	return Steps(y/w.fields)*WirePitch + 2*Steps(y%w.fields)
}

func (w *GraphicsWriter) write(commands []byte) {
	if w.commands = commands; w.err == nil && len(commands) > 0 {
		_, w.err = w.out.Write(commands)
	}
}
