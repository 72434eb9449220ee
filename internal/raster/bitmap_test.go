package raster

import (
	"bytes"
	"testing"

	"pgregory.net/rapid"
)

func TestShiftAndHasInkAgreeWithSingleDots(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		row := rapid.SliceOfN(rapid.OneOf(rapid.Just[byte](0), rapid.Byte()), 1, 50).Draw(t, "row")
		src := &Bitmap{8 * len(row), 1, row}
		to := src.Width - rapid.IntRange(0, src.Width).Draw(t, "cut")
		from := rapid.IntRange(0, to).Draw(t, "from")
		distance := rapid.IntRange(-from, 100).Draw(t, "distance")
		want := NewBitmap(to+distance, 1)
		for x := from; x < to; x++ {
			if src.At(x, 0) {
				want.Set(x+distance, 0)
			}
		}
		got := bytes.Repeat([]byte{0xFF}, len(want.Bits))
		if Shift(got, row, from, to, distance); !bytes.Equal(got, want.Bits) {
			t.Fatalf("got %X, want %X", got, want.Bits)
		}
		if HasInk(row, from, to) == Blank(want.Bits) {
			t.Fatalf("HasInk is wrong about %X", want.Bits)
		}
	})
}
