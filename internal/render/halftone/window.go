package halftone

import (
	"bytes"
	"image"
	"math/bits"

	"pinfeed/internal/page"
)

// window holds the rows of an image around the one being halftoned, with paper
// beyond its edges. A row without greys is kept as dots until its tones are needed.
type window struct {
	source  page.Rows
	height  int
	margin  image.Point // how far it reaches around a cell, in whole cells' worth of pixels
	rows    []row       // row y is at y modulo the length, which is a power of two
	tones   []byte      // of all the rows
	blank   []byte
	fetched int // the rows above this have come
	toned   int // the rows above this have their tones, if they are still in reach
}

type row struct {
	dots  []byte
	grey  []int  // where the blocks with greys start
	tones []byte // from margin.X to the left of the image
}

func newWindow(source page.Rows, width, height int, sight image.Point) window {
	w := window{source: source, height: height, margin: image.Pt(roundUp(sight.X, cell), roundUp(sight.Y, cell))}
	width = roundUp(width, block)
	w.blank, w.rows = make([]byte, width), make([]row, 1<<bits.Len(uint(2*w.margin.Y+cell-1)))
	dots := make([]byte, len(w.rows)*width/8)
	for i := range w.rows {
		w.rows[i].dots = dots[i*width/8:][:width/8]
	}
	return w
}

func (w *window) row(y int) *row { return &w.rows[y&(len(w.rows)-1)] }

// moveTo brings in all that is in reach of row y.
func (w *window) moveTo(y int) error {
	for ; w.fetched <= y|(cell-1)+w.margin.Y; w.fetched++ {
		var tones []byte
		if w.fetched < w.height {
			var err error
			if tones, err = w.source(); err != nil {
				return err
			}
		}
		r := w.row(w.fetched)
		if r.grey = r.grey[:0]; bytes.Equal(tones, w.blank[:len(tones)]) {
			clear(r.dots)
		} else if r.grey = pack(r.dots, tones, r.grey); len(r.grey) > 0 {
			w.makeRoomForTones()
			copy(r.tones[w.margin.X:], tones)
		}
	}
	return nil
}

func (w *window) makeRoomForTones() {
	if w.tones != nil {
		return
	}
	size := len(w.blank) + 2*w.margin.X
	w.tones = make([]byte, len(w.rows)*size)
	for i := range w.rows {
		w.rows[i].tones = w.tones[i*size:][:size]
	}
}

// unpackAround gives their tones to all the rows in reach of row y.
func (w *window) unpackAround(y int) {
	for w.toned = max(w.toned, y&^(cell-1)-w.margin.Y); w.toned < w.fetched; w.toned++ {
		if r := w.row(w.toned); len(r.grey) == 0 {
			unpack(r.tones[w.margin.X:], r.dots)
		}
	}
}
