package halftone

import (
	"image"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

// thinned draws rows of marks with a margin of a dot, and returns them after ThinDigits.
func thinned(rows []string, area image.Rectangle) (after []string) {
	dots := raster.NewBitmap(len(rows[0])+2, len(rows)+2)
	for y, row := range rows {
		for x := range row {
			if row[x] == '#' {
				dots.Set(x+1, y+1)
			}
		}
	}
	ThinDigits(dots, area)
	for y, row := range rows {
		marks := []byte(strings.Repeat(".", len(row)))
		for x := range raster.Inked(dots.Row(y + 1)) {
			marks[x-1] = '#'
		}
		after = append(after, string(marks))
	}
	return after
}

func TestOnlyTheLevelStrokesOfADigitAreThinned(t *testing.T) {
	stem := func(rows int) string { return strings.Repeat(" #......", rows) }
	whole := image.Rect(0, 0, 20, 40)
	for _, c := range []struct {
		name, drawn, want string
		area              image.Rectangle
	}{
		{"two rows", "#####.. #####.." + stem(10), "#...... #####.." + stem(10), whole},
		{"bold type", "#####.. #####.." + strings.Repeat(" ##.....", 10), "", whole},
		{"a decimal point beside it", "###...." + " ###...." + stem(8) + " #...### #...###", "#...... ###...." + stem(8) + " #...### #...###", whole},
		{"one row", "#####.." + stem(11), "", whole},
		{"three rows", "#####.. #####.. #####.." + stem(9), "", whole},
		{"small type", "#####.. #####.." + stem(9), "", whole},
		{"large type", "#####.. #####.." + stem(19), "", whole},
		{"a shape that leaves the word", "#####.. #####.." + stem(16), "", image.Rect(0, 0, 20, 15)},
	} {
		want := strings.Fields(c.want)
		if c.want == "" {
			want = strings.Fields(c.drawn)
		}
		if got := thinned(strings.Fields(c.drawn), c.area); !slices.Equal(got, want) {
			t.Errorf("%s: %q, want %q", c.name, got, want)
		}
	}
}

func TestOnlyImpactIthacasAtTheirFinestClogDigits(t *testing.T) {
	for _, model := range ppd.Models() {
		for _, r := range model.Resolutions {
			want := model.Language == ppd.PcOS && r == ppd.Resolution{X: 120, Y: 144}
			if got := (Device{r, model.DotSize}).ClogsDigits(); got != want {
				t.Errorf("%s at %v: %v", model.Name, r, got)
			}
		}
	}
}
