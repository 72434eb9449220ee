package halftone

import (
	"bytes"
	"testing"
)

func TestWordsAgreeWithBytes(t *testing.T) {
	for i := range 1 << 16 {
		tones, limits := []byte{0xFF, 0, 0x80, 1, 0x7F, 0, 0xFF, 3}, []byte{0, 0xFF, 0x7F, 1, 0x80, 0, 0xFF, 4}
		tones[i%7], limits[i%7] = byte(i), byte(i>>8)
		var atLeast, zeros byte
		excess := make([]byte, 8)
		for x, tone := range tones {
			if tone >= limits[x] {
				atLeast, excess[x] = atLeast|0x80>>x, tone/2-limits[x]/2
			}
			if tone == 0 {
				zeros |= 0x80 >> x
			}
		}
		w, limit := load(tones), load(limits)
		if w.atLeast(limit).dots() != atLeast || w.zeros().dots() != zeros || w.halved().excess(limit.halved()) != load(excess) {
			t.Fatalf("%X against %X", tones, limits)
		}
	}
}

func TestPackUndoesUnpackAndFindsEveryGrey(t *testing.T) {
	dots, tones := make([]byte, 256), make([]byte, 8*256)
	for i := range dots {
		dots[i] = byte(i)
	}
	unpack(tones, dots)
	packed := make([]byte, len(dots))
	if grey := pack(packed, tones, nil); len(grey) > 0 || !bytes.Equal(packed, dots) {
		t.Fatalf("got %X, with greys at %v", packed, grey)
	}
	for tone := 1; tone < 255; tone++ {
		row := bytes.Clone(tones[:255])
		row[tone] = byte(tone)
		if grey := pack(packed, row, nil); len(grey) != 1 || grey[0] != tone/block*block {
			t.Errorf("tone %d at x = %[1]d: greys at %v", tone, grey)
		}
	}
}
