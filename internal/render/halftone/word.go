package halftone

import "encoding/binary"

// word is eight tones of a row, the leftmost in the low byte.
type word uint64

// lanes is a choice among the tones of a word: the high bit of each chosen byte.
type lanes uint64

const (
	ones     = 0x0101010101010101
	highBits = 0x8080808080808080
	evenOnly = 0x00FF00FF00FF00FF
)

func load(tones []byte) word { return word(binary.LittleEndian.Uint64(tones)) }

func (w word) store(tones []byte) { binary.LittleEndian.PutUint64(tones, uint64(w)) }

// atLeast chooses the tones that are as dark as those of limit, or darker.
func (w word) atLeast(limit word) lanes {
	low := (w | highBits) - limit&^highBits
	return lanes((w&^limit | low&^(w^limit)) & highBits)
}

// zeros chooses the bytes that are 0.
func (w word) zeros() lanes { return lanes(^(w&^highBits + ^word(highBits) | w) & highBits) }

// greys, but for the bits of ones, is 0 if each tone is either 0 or 255.
func (w word) greys() word { return w ^ w<<1 }

// dots packs a word that has no greys.
func (w word) dots() byte { return byte(w & 0x0102040810204080 * ones >> 56) }

func (l lanes) dots() byte { return byte(l >> 7 * 0x8040201008040201 >> 56) }

// halved drops each tone's low bit, which makes room for excess.
func (w word) halved() word { return w >> 1 &^ highBits }

// excess gives by how much each halved tone is darker than the other's, or 0.
func (w word) excess(other word) word {
	difference := (w | highBits) - other
	darker := difference & highBits
	return difference & (darker - darker>>7)
}

// block is how many tones pack takes at once.
const block = 64

// pack turns tones into dots, and appends the place of each block whose dots are wrong because it has greys.
func pack(dots, tones []byte, grey []int) []int {
	for x := 0; x < len(tones); x += block {
		var t *[block]byte
		if len(tones)-x >= block {
			t = (*[block]byte)(tones[x:])
		} else {
			var last [block]byte
			copy(last[:], tones[x:])
			t = &last
		}
		out := (*[8]byte)(dots[x>>3:])
		a, b, c, d := load(t[0:]), load(t[8:]), load(t[16:]), load(t[24:])
		e, f, g, h := load(t[32:]), load(t[40:]), load(t[48:]), load(t[56:])
		if a|b|c|d|e|f|g|h == 0 {
			*out = [8]byte{}
			continue
		}
		out[0], out[1], out[2], out[3] = a.dots(), b.dots(), c.dots(), d.dots()
		out[4], out[5], out[6], out[7] = e.dots(), f.dots(), g.dots(), h.dots()
		if (a.greys()|b.greys()|c.greys()|d.greys()|e.greys()|f.greys()|g.greys()|h.greys())&^ones != 0 {
			grey = append(grey, x)
		}
	}
	return grey
}

// unpack gives each byte of dots eight tones.
func unpack(tones, dots []byte) {
	for i, eight := range dots {
		chosen := word(eight) * 0x8040201008040201 >> 7 & ones
		(chosen * 0xFF).store(tones[8*i:])
	}
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }
