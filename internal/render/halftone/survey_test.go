package halftone

import (
	"image"
	"math"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

// mixedTone has a tint with ink on it, harsh noise, grain, a ramp, pale rules and blurred rings.
func mixedTone(x, y int) int {
	switch {
	case y < 10:
		return 90
	case y < 40:
		return max(38, 255*(x/3%5/4)*(y/9%2))
	case y < 60:
		return min(max(x*x*y%997-300, 0), 255)
	case y < 90:
		return 120 + x/4 + x*y*y%11
	case y < 120:
		return 20 * (y % 9 / 8) * (1 + x/70)
	}
	return int(min(max(128+200*math.Sin(math.Hypot(float64(x), float64(y))/6), 0), 255))
}

func TestShortCutsChangeNoDot(t *testing.T) {
	const side = 200
	for _, resolution := range []ppd.Resolution{{X: 120, Y: 72}, dpi144, {X: 600, Y: 600}} {
		device := Device{Resolution: resolution}
		tints := newScreen(device)
		h := newHalftoner(tonePage(resolution, side, mixedTone), device, func() *screen { return tints })
		for y := range side {
			dots, err := h.nextRow()
			if err != nil {
				t.Fatal(err)
			}
			for x := range side {
				tone := byte(mixedTone(x, y))
				want := tone >= solidTone || tone > paperTone && h.inked(h.margin.X+x, tone > tints.thresholds[y%tile][x%tile])
				if got := dots[x/8]&(0x80>>(x%8)) != 0; got != want {
					t.Fatalf("%v: the dot at %v is %v, and %v when judged by itself", resolution, image.Pt(x, y), got, want)
				}
			}
		}
	}
}

func BenchmarkDots(b *testing.B) {
	const side = 1200
	for name, tone := range map[string]func(x, y int) int{
		"black and white": func(x, y int) int { return 255 * (x / 3 % 5 / 4) * (y / 9 % 2) },
		"greys":           func(x, y int) int { return mixedTone(x%200, y%200) },
	} {
		tones := tonesOf(side, tone)
		b.Run(name, func(b *testing.B) {
			b.SetBytes(side * side)
			for b.Loop() {
				render(b, imageOf(tones, side, page.DensityOf(dpi144)), impact144)
			}
		})
	}
}
