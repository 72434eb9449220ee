package halftone

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"pinfeed/internal/page"
)

func TestACopyGivesTheSameTonesEachTime(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, width := range []int{1, 7, 8, 9, 63, 64, 65, 806} {
		var rows [][]byte
		for _, palette := range [][]byte{{0}, {255}, {0, 255}, {0, 1, 128, 254, 255}, {0, 255}, {0}, {254}, {1}} {
			row := make([]byte, width)
			for x := range row {
				row[x] = palette[random.IntN(len(palette))]
			}
			rows = append(rows, row)
		}
		y, reused := -1, make([]byte, width)
		kept, err := NewCopy(page.Image{Width: width, Height: len(rows), Depth: page.Tones, NextRow: func() ([]byte, error) {
			y++
			copy(reused, rows[y])
			return reused, nil
		}})
		if err != nil {
			t.Fatal(err)
		}
		for range 2 {
			tones := kept.Image()
			for y, want := range rows {
				if got, err := tones.NextRow(); err != nil || !bytes.Equal(got, want) {
					t.Errorf("row %d of %d tones is %v, want %v (%v)", y, width, got, want, err)
				}
			}
		}
	}
}
