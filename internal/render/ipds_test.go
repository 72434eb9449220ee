package render

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/internal/sim/paper"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

// joined lays forms end to end.
func joined(sheets []paper.Sheet) (whole paper.Sheet) {
	for _, sheet := range sheets {
		for dot := range sheet.Dots() {
			whole.Set(dot.X, whole.Height+dot.Y)
		}
		for _, c := range sheet.Chars {
			c.Baseline = paper.Inches(math.Round(float64(c.Baseline)*144)+float64(whole.Height)) / 144
			whole.Chars = append(whole.Chars, c)
		}
		whole.Height += sheet.Height
	}
	return whole
}

func TestTextRulesAndPicturesAreDividedToFitASmallStorage(t *testing.T) {
	var whole paper.Sheet
	for _, storage := range []string{"Standard", "28K", "8K"} {
		tr := newTrial(t, serialModel, "PageSize=Fanfold14.875x11 PageStorage="+storage)
		p := tr.lines(slices.Repeat([]string{strings.Repeat("Lorem ipsum ", 10) + "Ж"}, 66)...)
		p.Rules = []page.Rect{{Left: 940, Right: 941, Bottom: 792}, {Top: 400, Right: 900, Bottom: 401}}
		p.Pictures = []page.Picture{{At: page.Point{X: 100, Y: 101.5}, Image: noise(1200, 250).Image(page.Density{X: 144, Y: 144})}}
		sheets := tr.print(p).sheets()
		got := joined(sheets)
		if storage == "Standard" {
			whole = got
		} else if len(sheets) < 2 || !tr.warned("too heavy") {
			t.Errorf("%s: %d forms and warnings %q", storage, len(sheets), tr.Warnings)
		}
		wantDots(t, got, slices.Collect(whole.Dots())...)
		if got.Height != 1584 || !slices.Equal(got.Chars, whole.Chars) {
			t.Errorf("%s: the text differs, on %d rows", storage, got.Height)
		}
	}
}

func TestOnlyTheFontsThatPagesNeedAreLoadedAndTheLastTableServes(t *testing.T) {
	tr := newTrial(t, serialModel, "HasFont12=True HasFont17=True")
	pages := []*page.Page{tr.lines("plain"), tr.lines("plain")}
	for _, font := range tr.job.Fonts() { // 16 fonts a page, and 20 fit
		p := &page.Page{Paper: tr.paper}
		for i, style := range slices.Repeat([]page.Style{0, page.Bold, page.Italic, page.Bold | page.Italic}, 4) {
			wide, tall := uint8(1+i/4%2), uint8(1+i/8)
			p.Texts = append(p.Texts, page.Text{
				At: page.Point{Y: 24 * ppd.Points(i)}, Advance: ppd.Points(wide) * ppd.Inch / ppd.Points(font.Pitch),
				Wide: wide, Tall: tall, Cells: cells("x", style),
			})
		}
		pages = append(pages, p)
	}
	sheets := tr.print(pages...).sheets()
	var loaded []int
	for reader := ipds.NewReader(bytes.NewReader(tr.sent.Bytes())); reader.Offset() < int64(tr.sent.Len()); {
		if command, _ := reader.Next(); command.Code == ipds.LoadFontEquivalence {
			loaded = append(loaded, len(command.Data)/16)
		}
	}
	if !slices.Equal(loaded, []int{1, 16, 16, 16, 16}) {
		t.Errorf("tables of %v fonts", loaded)
	}
	for _, sheet := range sheets[2:5] {
		looks := map[paper.Style]bool{}
		for _, c := range sheet.Chars {
			looks[c.Style] = true
		}
		if len(looks) != 16 || sheet.DotCount() > 0 {
			t.Errorf("%d styles and %d drawn dots", len(looks), sheet.DotCount())
		}
	}
}

func TestRulesAreSentAsRules(t *testing.T) {
	for _, model := range []string{serialModel, "ibm-6400", laserModel} {
		tr := newTrial(t, model, "")
		frame := []page.Rect{{Left: 36, Top: 36, Right: 540, Bottom: 37}, {Left: 539.9, Top: 36, Right: 540, Bottom: 720}}
		sheet := tr.print(&page.Page{Paper: tr.paper, Rules: frame}).sheets()[0]
		want := page.DensityOf(tr.job.Resolution).Pixels(page.Rect{Left: 36, Top: 36, Right: 540, Bottom: 720})
		if ink := sheet.InkBounds(); !want.In(ink.Inset(-1)) || !ink.In(want.Inset(-1)) || tr.sent.Len() > 300 {
			t.Errorf("%s: %d bytes put ink in %v, not %v", model, tr.sent.Len(), ink, want)
		}
	}
}
