package ipdssim

import (
	"encoding/binary"
	"slices"
)

// fields is a command's data. Callers check its length before they read it.
type fields []byte

func (f fields) u16(at int) int { return int(binary.BigEndian.Uint16(f[at:])) }
func (f fields) s16(at int) int { return int(int16(f.u16(at))) }
func (f fields) s24(at int) int { return int(int8(f[at]))<<16 | f.u16(at+1) }

// useDefault in a two-byte field asks for the printer's own value.
const useDefault = 0xFFFF

// rule says which values one field may hold, and the exception for any other.
type rule struct {
	name     string
	at, size int
	id       exceptionID
	allows   func(int) bool
}

// check applies the rules for the fields that f is long enough to hold.
func (f fields) check(rules ...rule) *exception {
	for _, r := range rules {
		if r.at+r.size > len(f) {
			continue
		}
		value := 0
		for _, b := range f[r.at : r.at+r.size] {
			value = value<<8 | int(b)
		}
		if !r.allows(value) {
			return fail(r.id, "%s cannot be %0*X", r.name, 2*r.size, value)
		}
	}
	return nil
}

// checkSized is check for data that must have exactly one length.
func (f fields) checkSized(size int, rules ...rule) *exception {
	if len(f) != size {
		return fail(badLength, "%d bytes of data where %d belong", len(f), size)
	}
	return f.check(rules...)
}

func oneOf(values ...int) func(int) bool {
	return func(v int) bool { return slices.Contains(values, v) }
}

func between(low, high int) func(int) bool {
	return func(v int) bool { return low <= v && v <= high }
}

func onlyBits(mask int) func(int) bool {
	return func(v int) bool { return v&^mask == 0 }
}

var (
	zero              = oneOf(0)
	distance          = between(0, 0x7FFF)
	extent            = between(1, 0x7FFF)
	distanceOrDefault = func(v int) bool { return distance(v) || v == useDefault }
	extentOrDefault   = func(v int) bool { return extent(v) || v == useDefault }
	referenceSystem   = oneOf(0xA0, 0x00, 0x20, 0x40, 0x60)
	blackInk          = oneOf(0xFF07, 0x0000, 0x0008, 0xFF00, useDefault)
)
