package render

import (
	"fmt"
	"image"
	"math"
	"slices"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/ppd"
)

const thermalModel = "ithaca-280"

func TestAThermalLineIsPrintedOnlyWhereItHasItsRowsToItself(t *testing.T) {
	for _, options := range []string{"RowFormat=Planes", "RowFormat=Black", "Resolution=120x72dpi"} {
		tr := newTrial(t, thermalModel, options)
		p := tr.lines("above", "", "beside", "", "through", "", "struck", "", "below")
		p.Texts = append(p.Texts, page.Text{At: p.Texts[6].At, Advance: tr.advance(), Cells: cells("//////", 0)})
		// The picture spans two lines, but has ink beside only one.
		mark := raster.NewBitmap(16, 36)
		mark.Fill(image.Rect(0, 0, 16, 8))
		p.Pictures = []page.Picture{{At: page.Point{X: 100, Y: 24}, Image: mark.Image(page.Density{X: 72, Y: 72})}}
		sheet := tr.print(p).sheets()[0]
		if got := texts([]paper.Sheet{sheet}); got != "above through below" || !tr.warned("") {
			t.Errorf("%s: printed %q in its own font, and warned %q", options, got, tr.Warnings)
		}
		for _, row := range []int{2, 6} {
			line := image.Rect(0, 0, 6*14, 24).Add(image.Pt(0, tr.leader()+row*203/6))
			if !slices.ContainsFunc(slices.Collect(sheet.Dots()), func(dot image.Point) bool { return dot.In(line) }) {
				t.Errorf("%s: line %d is not drawn", options, row)
			}
		}
	}
}

func TestThermalLinesDoNotDriftHoweverFeedsAreRounded(t *testing.T) {
	profile, _ := pcossim.ProfileFor(thermalModel)
	for _, lpi := range []float64{3, 5, 6, 7, 8} {
		tr := newTrial(t, thermalModel, "")
		p := &page.Page{Paper: tr.paper}
		p.Paper.Length = 70 * ppd.Inch
		var rows []int
		for row := 0; row < 200; row += 1 + len(rows)%7/4*(row%5) {
			spacing := ppd.Inch / ppd.Points(lpi)
			p.Texts = append(p.Texts, page.Text{At: page.Point{Y: spacing * ppd.Points(row)}, Advance: tr.advance(), Spacing: spacing, Cells: cells("x", 0)})
			rows = append(rows, row)
		}
		tr.print(p)
		for _, truncates := range []bool{false, true} {
			printer := pcossim.New(pcossim.Config{Profile: profile, Rows: pcossim.RowReadings{Truncates: truncates}})
			printer.Print(tr.sent.Bytes())
			chars := printer.Sheets()[0].Chars
			printer.Close()
			for i, row := range rows {
				if off := (float64(chars[i].Baseline-chars[0].Baseline) - float64(row)/lpi) * 203; math.Abs(off) > 1 {
					t.Fatalf("%v lpi, truncating %t: line %d is %.1f dots from its place", lpi, truncates, row, off)
				}
			}
		}
	}
}

func TestTheBuzzerSoundsOnce(t *testing.T) {
	for choice, want := range map[string]int{"None": 0, "Before": 1, "After": 1} {
		tr := newTrial(t, thermalModel, fmt.Sprint("Cut=Page Buzzer=", choice))
		if got := tr.print(tr.lines("a"), tr.lines("b")).result().Stats.Buzzes; got != want {
			t.Errorf("Buzzer=%s sounded %d times", choice, got)
		}
	}
}

func TestInkBeyondTheReachOfThermalBandsIsNamed(t *testing.T) {
	tr := newTrial(t, thermalModel, "Resolution=120x72dpi")
	if sheet := tr.print(tr.dots(image.Pt(299, 0), image.Pt(300, 4))).sheets()[0]; sheet.Blank() || !tr.warned("(2.5 x") {
		t.Errorf("%d dots and warnings %q", sheet.DotCount(), tr.Warnings)
	}
}
