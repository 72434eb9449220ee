package halftone

import (
	"math"
	"math/rand/v2"
	"testing"

	"pinfeed/internal/page"
)

func TestEachDotIsTheMeanOfWhatItCovers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	overlap := func(pixel, dot int, ratio float64) float64 {
		return max(0, min(float64(pixel+1), float64(dot+1)*ratio)-max(float64(pixel), float64(dot)*ratio)) / ratio
	}
	for _, from := range []page.Density{{X: 50, Y: 50}, {X: 120, Y: 144}, {X: 203.2, Y: 72}, {X: 600, Y: 600}, {X: 2400, Y: 300}} {
		width, height := 90+random.IntN(200), 20+random.IntN(20)
		tones := make([]byte, width*height)
		for i := range tones {
			if x, y := i%width, i/width; x/50%2 == 0 && y/7%2 == 0 {
				tones[i] = byte(min(random.IntN(400), 255))
			}
		}
		got := Resample(imageOf(tones, width, from), page.Density{X: 120, Y: 72})
		for y := range got.Height {
			row, err := got.NextRow()
			if err != nil || len(row) != got.Width {
				t.Fatalf("from %v: row %d has %d tones, error %v", from, y, len(row), err)
			}
			columns := make([]float64, width)
			for i, tone := range tones {
				columns[i%width] += float64(tone) * overlap(i/width, y, from.Y/72)
			}
			for x, tone := range row {
				want := 0.0
				for pixel, column := range columns {
					want += column * overlap(pixel, x, from.X/120)
				}
				if math.Abs(float64(tone)-want) > 3 {
					t.Fatalf("from %v: dot %d, %d has tone %d, want %.1f", from, x, y, tone, want)
				}
			}
		}
	}
}
