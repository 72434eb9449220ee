package halftone

import (
	"slices"
	"testing"

	"pinfeed/internal/page"
)

// reduced returns the tones at 120x144 of a square of 48 pixels at 288 dpi.
func reduced(t *testing.T, tone func(x, y int) byte) (rows [][]byte) {
	t.Helper()
	const size = 48
	y := -1
	kept, err := NewCopy(page.Image{Width: size, Height: size, Density: page.Density{X: 288, Y: 288}, Depth: page.Tones, NextRow: func() ([]byte, error) {
		row := make([]byte, size)
		y++
		for x := range row {
			row[x] = tone(x, y)
		}
		return row, nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	tones := kept.Reduce(page.Density{X: 120, Y: 144})
	for range tones.Height {
		row, err := tones.NextRow()
		if err != nil {
			t.Fatal(err)
		}
		rows = append(rows, slices.Clone(row))
	}
	return rows
}

func TestAThinStrokeKeepsItsToneInOneDotWhereverItLies(t *testing.T) {
	for _, tones := range []struct{ ground, ink byte }{{0, 255}, {0, 34}, {40, 255}} {
		for thickness := 1; thickness <= 2; thickness++ {
			for start := 12; start < 24; start++ {
				stroke := func(at int) byte {
					if at >= start && at < start+thickness {
						return tones.ink
					}
					return tones.ground
				}
				across := reduced(t, func(x, _ int) byte { return stroke(x) })[8]
				var down []byte
				for _, row := range reduced(t, func(_, y int) byte { return stroke(y) }) {
					down = append(down, row[8])
				}
				for _, cut := range [][]byte{across, down} {
					if ink := slices.DeleteFunc(slices.Clone(cut), func(tone byte) bool { return tone == tones.ground }); !slices.Equal(ink, []byte{tones.ink}) {
						t.Errorf("%d pixels of %d from %d become %v", thickness, tones.ink, start, cut)
					}
				}
			}
		}
	}
}

func TestGrainAndNoiseAreAveraged(t *testing.T) {
	for name, c := range map[string]struct {
		tone        func(x, y int) byte
		least, most byte
	}{
		"grain":           {func(x, y int) byte { return byte(60 + 60*((x+y)%3)) }, 100, 140},
		"specks on white": {func(x, y int) byte { return byte(20 * (1 - min(1, x%4+y%4))) }, 0, paperTone},
	} {
		for _, row := range reduced(t, c.tone)[1:23] {
			if row = row[1:19]; slices.Min(row) < c.least || slices.Max(row) > c.most {
				t.Fatalf("%s becomes %v", name, row)
			}
		}
	}
}
