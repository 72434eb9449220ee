package render

import (
	"fmt"
	"image"
	"slices"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/sim/paper"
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
