package ipds

import (
	"encoding/binary"
	"slices"
)

// bitWriter gathers a string of bits, high bit first.
type bitWriter struct {
	bytes   []byte
	pending uint64 // the bits not yet in bytes, from the top
	count   uint
}

func (w *bitWriter) reset() { *w = bitWriter{bytes: w.bytes[:0]} }

// write adds the top n bits of value, whose other bits must be clear.
func (w *bitWriter) write(value uint64, n uint) {
	w.pending |= value >> (w.count % wordSize)
	if w.count += n; w.count >= wordSize {
		w.bytes = binary.BigEndian.AppendUint64(w.bytes, w.pending)
		w.count -= wordSize
		w.pending = value << (n - w.count)
	}
}

// writeRow adds n pels of a pelMatrix row, starting with pel x.
func (w *bitWriter) writeRow(row []uint64, x, n int) {
	skew := uint(x) % wordSize
	row = row[x/wordSize:]
	if whole := n / wordSize; whole > 0 {
		// Whole words leave count as it is, so this loop needs no test.
		start, pending, count := len(w.bytes), w.pending, w.count%wordSize
		w.bytes = slices.Grow(w.bytes, 8*whole)[:start+8*whole]
		out, word := w.bytes[start:], row[0]
		for i, next := range row[1 : whole+1] {
			pels := word<<skew | next>>1>>(^skew%wordSize)
			binary.BigEndian.PutUint64(out[8*i:][:8], pending|pels>>count)
			word, pending = next, pels<<1<<(^count%wordSize)
		}
		w.pending, row, n = pending, row[whole:], n%wordSize
	}
	if n > 0 {
		word := row[0] << skew
		if len(row) > 1 {
			word |= row[1] >> (wordSize - skew)
		}
		w.write(word&(^uint64(0)<<(wordSize-n)), uint(n))
	}
}

// finish pads the last byte and returns them all.
func (w *bitWriter) finish() []byte {
	size := len(w.bytes) + int(w.count+7)/8
	w.bytes = binary.BigEndian.AppendUint64(w.bytes, w.pending)[:size]
	return w.bytes
}
