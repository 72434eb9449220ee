package ipds

import "encoding/binary"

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
	for row = row[x/wordSize:]; n >= wordSize; row, n = row[1:], n-wordSize {
		w.write(row[0]<<skew|row[1]>>(wordSize-skew), wordSize)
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
