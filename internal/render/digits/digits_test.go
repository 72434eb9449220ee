package digits

import (
	"bufio"
	"bytes"
	"fmt"
	"image"
	"io"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/raster"
	"pinfeed/internal/render/halftone"
	"pinfeed/internal/testbed/sample"
	"pinfeed/ppd"
)

// fitted draws rows of marks, fits them as a word, and returns them.
func fitted(fit Fit, drawn, text string) string {
	const margin = 4
	rows := strings.Fields(drawn)
	box := image.Rect(0, 0, len(rows[0]), len(rows)).Add(image.Pt(margin, margin))
	dots := raster.NewBitmap(box.Max.X+margin, box.Max.Y+margin)
	for y, row := range rows {
		for x := range row {
			if row[x] == '#' {
				dots.Set(x+margin, y+margin)
			}
		}
	}
	fit(dots, box, text)
	for y, row := range rows {
		marks := []byte(strings.Repeat(".", len(row)))
		for x := range raster.Inked(dots.Row(y + margin)) {
			marks[x-margin] = '#'
		}
		rows[y] = string(marks)
	}
	return strings.Join(rows, " ")
}

const (
	eight        = ".####. #...#. #...#. #...#. #...#. .##.#. ..##.. .#.##. #...## #....# #....# .####."
	roomyEight   = ".####. #....# #....# #....# .#..#. ..##.. .#..#. #....# #....# #....# #....# .####."
	closedSix    = "..###. .#...# #....# #....# #...#. #####. ##...# #....# #....# #....# #....# .####."
	struckEight  = "...####... ..#...#... ..#...#... ..#...#... ..#...#... ########## ....##.... ...#.##... ..#...##.. ..#....#.. ..#....#.. ...####..."
	boldEight    = ".####. ##..## ##..## ##..## ##..## .####. .####. ##..## ##..## ##..## ##..## .####."
	bareOne      = "..#.. ..#.. ..#.. ..#.. ..#.. ..#.. ..#.. ..#.. ..#.. ..#.. ..#.. ..##."
	markedOne    = "..#.. ###.. ..#.. ..#.. ..#.. ..#.. ..#.. ..#.. ..#.. ..#.. ..#.. .###."
	steppedSeven = "###### .....# ....#. ....#. ...#.. ...#.. ...#.. ..#... ..#... ..#... ..#... ..#..."
	joinedSeven  = "###### ....## ....#. ...##. ...#.. ...#.. ..##.. ..#... ..#... ..#... ..#... ..#..."
)

func TestADigitIsFittedOnlyWhereTheDotsAndTheTextAgree(t *testing.T) {
	for _, c := range []struct {
		name              string
		fit               Fit
		drawn, text, want string
	}{
		{"an 8", redraw, eight, "8", roomyEight},
		{"an 8 between signs", redraw, eight, "$8%", roomyEight},
		{"an 8 called a 6", redraw, eight, "6", eight},
		{"a 6 with its gap closed, called an 8", redraw, closedSix, "8", closedSix},
		{"an 8 that the text has elsewhere", redraw, eight, "8.00", eight},
		{"a B or an 8", redraw, eight, "B8B", eight},
		{"an 8 struck out", redraw, struckEight, "8", struckEight},
		{"a bold 8", redraw, boldEight, "8", boldEight},
		{"a 1 without its hairlines", redraw, bareOne, "1", markedOne},
		{"a 1 called a 7", redraw, bareOne, "7", bareOne},
		{"a bar or a 1", redraw, bareOne, "|1|", bareOne},
		{"an l", redraw, bareOne, "l", bareOne},
		{"diagonal steps", join, steppedSeven, "7", joinedSeven},
		{"diagonal steps in a letter", join, steppedSeven, "T", steppedSeven},
		{"diagonal steps in small type", join, steppedSeven[:69], "7", steppedSeven[:69]},
	} {
		if got := fitted(c.fit, c.drawn, c.text); got != c.want {
			t.Errorf("%s: %s, want %s", c.name, got, c.want)
		}
	}
}

// drawGrid draws each digit in each size at 120x144, in cells of 24 pt.
func drawGrid(t *testing.T, font sample.Font, sizes []float64) *raster.Bitmap {
	t.Helper()
	p := sample.NewPage(sample.Size{Width: float64(24 * len(numerals)), Length: float64(24 * len(sizes))})
	for row, size := range sizes {
		for column, r := range numerals {
			p.Text(float64(24*column+6), float64(24*row+18), font, size, string(r))
		}
	}
	poppler := exec.CommandContext(t.Context(), "pdftoppm", "-gray", "-aa", "no", "-rx", "120", "-ry", "144", "-")
	poppler.Stdin = bytes.NewReader(sample.PDF(p))
	output, err := poppler.Output()
	if err != nil {
		t.Fatal(err)
	}
	var width, height int
	picture := bufio.NewReader(bytes.NewReader(output))
	if _, err := fmt.Fscanf(picture, "P5\n%d %d\n255\n", &width, &height); err != nil {
		t.Fatal(err)
	}
	greys, _ := io.ReadAll(picture)
	dots := raster.NewBitmap(width, height)
	for i, grey := range greys {
		if grey < 128 {
			dots.Set(i%width, i/width)
		}
	}
	return dots
}

func TestNoDigitPassesForAnotherAndNearlyAllAreKnown(t *testing.T) {
	var sizes []float64
	for size := 7.5; size <= 12; size += 0.125 {
		sizes = append(sizes, size)
	}
	upright := []sample.Font{
		sample.Sans, sample.Serif, sample.Mono, "LiberationSans", "LiberationSerif", "LiberationMono", "DejaVuSans", "DejaVuSerif", "DejaVuSansMono",
	}
	others := []sample.Font{
		sample.SansBold, sample.MonoBold, "Times-Bold", "Times-Italic", "Helvetica-Oblique", "Courier-Oblique", "LiberationSans-Italic",
		"LiberationSerif-Italic", "LiberationSans-Bold", "DejaVuSans-Bold", "C059-Roman", "P052-Roman", "URWBookman-Light",
	}
	for _, font := range slices.Concat(upright, others) {
		dots, designed, known := drawGrid(t, font, sizes), 0, 0
		for row, size := range sizes {
			for column, truth := range numerals {
				for _, s := range shapesIn(dots, image.Rect(3, 10, 37, 44).Add(image.Pt(40*column, 48*row)), leastRedrawn) {
					digit, _, found := identify(&s.glyph)
					if found && digit != truth {
						t.Errorf("%c in %s at %g pt is taken for %c", truth, font, size, digit)
					}
					if truth != '1' && truth != '4' {
						designed++
					}
					if found {
						known++
					}
				}
			}
		}
		if slices.Contains(upright, font) && (designed < 100 || 4*known < 3*designed) {
			t.Errorf("%s: %d digits of %d are known", font, known, designed)
		}
	}
}

func TestEachDeviceGetsTheFitThatHelpsIt(t *testing.T) {
	for _, model := range ppd.Models() {
		for _, r := range model.Resolutions {
			want := map[ppd.Resolution]Fit{{X: 120, Y: 144}: redraw, {X: 144, Y: 144}: join}[r]
			if got := For(halftone.Device{Resolution: r, DotSize: model.DotSize}); reflect.ValueOf(got).Pointer() != reflect.ValueOf(want).Pointer() {
				t.Errorf("%s at %v gets the wrong one", model.Name, r)
			}
		}
	}
}
