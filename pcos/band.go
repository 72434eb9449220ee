package pcos

import (
	"bytes"
	"encoding/binary"
)

// Density is the number of graphics columns to an inch.
type Density int

// The densities that every model prints with dots side by side.
const (
	Density60  Density = 60
	Density120 Density = 120
)

const (
	bottomWire   = 0x01
	passOverhead = 5 // the command, its count and CR
)

// AppendBand appends commands that print columns from the left margin, each a
// byte with the top dot in bit 7, and return the head. The paper does not move.
//
// A column may look like ENQ, which can reset the printer, or complete the start
// of an IPCL command. Its bottom dot is then printed in a second pass.
func AppendBand(dst []byte, density Density, columns []byte) []byte {
	columns = bytes.TrimRight(columns, "\x00")
	if len(columns) == 0 {
		return dst
	}
	dst, first := appendPass(dst, density, len(columns))
	copy(first, columns)
	if bytes.IndexByte(columns, byte(ENQ)) < 0 && !bytes.Contains(columns, []byte{ipclLead, ipclSecond}) {
		return dst
	}
	count := 0
	for i := range columns {
		if isUnsafe(columns, i) {
			first[i] &^= bottomWire
			count = i + 1
		}
	}
	dst, second := appendPass(dst, density, count)
	for i := range count {
		if isUnsafe(columns, i) {
			second[i] = bottomWire
		}
	}
	return dst
}

func isUnsafe(columns []byte, i int) bool {
	return columns[i] == byte(ENQ) || columns[i] == ipclSecond && i > 0 && columns[i-1] == ipclLead
}

// appendPass appends one pass of the head and returns its blank columns to be filled in.
func appendPass(dst []byte, density Density, count int) (stream, columns []byte) {
	if byte(count) == byte(ENQ) {
		count++
	}
	op := OpGraphics120
	if density == Density60 {
		op = OpGraphics60
	}
	dst = binary.LittleEndian.AppendUint16(op.Append(dst), uint16(count))
	start := len(dst)
	dst = OpReturn.Append(append(dst, make([]byte, count)...))
	return dst, dst[start : start+count]
}

// transpose turns 64 dots of each wire's row into 64 columns.
func transpose(columns []byte, rows *[Wires]uint64) {
	// Three rounds transpose each square of 8 by 8 dots; three more put their bytes in order.
	a, b, c, d, e, f, g, h := rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7]
	for _, round := range [...]struct {
		shift uint
		masks [3]uint64
	}{
		{1, [...]uint64{0x5555555555555555, 0x3333333333333333, 0x0F0F0F0F0F0F0F0F}},
		{8, [...]uint64{0x00FF00FF00FF00FF, 0x0000FFFF0000FFFF, 0x00000000FFFFFFFF}},
	} {
		shift, mask := round.shift, round.masks[0]
		a, b = exchange(a, b, shift, mask)
		c, d = exchange(c, d, shift, mask)
		e, f = exchange(e, f, shift, mask)
		g, h = exchange(g, h, shift, mask)
		shift, mask = 2*shift, round.masks[1]
		a, c = exchange(a, c, shift, mask)
		b, d = exchange(b, d, shift, mask)
		e, g = exchange(e, g, shift, mask)
		f, h = exchange(f, h, shift, mask)
		shift, mask = 2*shift, round.masks[2]
		a, e = exchange(a, e, shift, mask)
		b, f = exchange(b, f, shift, mask)
		c, g = exchange(c, g, shift, mask)
		d, h = exchange(d, h, shift, mask)
	}
	for i, word := range [...]uint64{a, b, c, d, e, f, g, h} {
		binary.BigEndian.PutUint64(columns[8*i:], word)
	}
}

// exchange swaps the bits of upper under mask with those of lower that lie shift to their left.
func exchange(upper, lower uint64, shift uint, mask uint64) (uint64, uint64) {
	difference := (upper ^ lower>>(shift%64)) & mask
	return upper ^ difference, lower ^ difference<<(shift%64)
}
