package render

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"pinfeed/internal/page"
	"pinfeed/internal/sim/paper"
	"pinfeed/ppd"
)

func eachModel(t *testing.T, options string, check func(t *testing.T, tr *trial)) {
	for _, model := range ppd.Models() {
		t.Run(model.Name, func(t *testing.T) { check(t, newTrial(t, model.Name, options)) })
	}
}

func TestRunsInAnyOrderLandOnTheirColumnsAndLines(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		model := rapid.SampledFrom(ppd.Models()).Draw(t, "model")
		tr := newTrial(t, model.Name, "TrimBlank=None")
		// A serial printer places by whole pels and every second row, and may round a font's width;
		// a receipt printer places by dots and steps.
		baseline, across, down := ppd.Points(8), 1.5*ppd.Inch/144, ppd.Inch/144
		var pitches []float64
		for _, font := range tr.job.Fonts() {
			pitches = append(pitches, font.Pitch)
		}
		switch {
		case model.Has(ppd.DotRows):
			baseline, across, down = 19*ppd.Inch/203, 0, 11*ppd.Inch/203 // Each of 21 feeds may be rounded by half a dot.
		case model.Language == ppd.PcOS:
			baseline, across, down = 7, ppd.Inch/120+0.25, ppd.Inch/216
		default:
			pitches = append(pitches, 5, 11, 12, 50.0/3)
		}
		p, want := &page.Page{Paper: tr.paper}, map[rune]page.Point{}
		spacing := ppd.Inch / ppd.Points(rapid.SampledFrom([]int{3, 6, 7, 8}).Draw(t, "lpi"))
		for _, row := range rapid.SliceOfNDistinct(rapid.IntRange(0, 20), 1, 8, rapid.ID).Draw(t, "rows") {
			advance := ppd.Inch / ppd.Points(rapid.SampledFrom(pitches).Draw(t, "cpi"))
			for _, column := range rapid.SliceOfNDistinct(rapid.IntRange(0, int((tr.paper.Printable().Width()-36)/advance)/3-1), 1, 4, rapid.ID).Draw(t, "runs") {
				left := ppd.Points(3*column) * advance
				if !model.Has(ppd.DotRows) { // which has whole cells only
					left += tr.paper.Border.Left + ppd.Points(rapid.SampledFrom([]int{0, 0, 1, 7, 18}).Draw(t, "left"))
				}
				r := 'A' + rune(len(want))
				run := page.Text{At: page.Point{X: left, Y: 18 + spacing*ppd.Points(row)}, Advance: advance, Spacing: spacing}
				run.Cells = append(make([]page.Cell, len(want)%3), page.Cell{Rune: r})
				p.Texts, want[r] = append(p.Texts, run), page.Point{X: run.Column(len(run.Cells) - 1), Y: run.At.Y + baseline}
			}
		}
		sheet := tr.print(p).sheets()[0]
		for _, c := range visible(sheet) {
			x, y := ppd.Points(c.X)*ppd.Inch, ppd.Points(float64(c.Baseline)-float64(tr.leader())/float64(sheet.Grid.Y))*ppd.Inch
			if math.Abs(float64(x-want[c.Rune].X)) > float64(across)+1e-6 || math.Abs(float64(y-want[c.Rune].Y)) > float64(down)+1e-6 {
				t.Fatalf("%c is at %.2f, %.2f pt, not %.2f", c.Rune, x, y, want[c.Rune])
			}
			delete(want, c.Rune)
		}
		if len(want) > 0 {
			t.Fatalf("not in a resident font: %v", want)
		}
	})
}

// Whatever a page holds, wherever, the printer must accept it and show ink or give a warning.
func TestAnyPageGivesAStreamThatThePrinterAccepts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		model := rapid.SampledFrom(ppd.Models()).Draw(t, "model")
		tr := newTrial(t, model.Name, fmt.Sprint("Resolution=", rapid.SampledFrom(model.Resolutions).Draw(t, "resolution"), " ",
			rapid.SampledFrom([]string{"", "TrimBlank=None", "TrimBlank=Bottom VerticalOffset=-3", "HorizontalOffset=1mm print-quality=3"}).Draw(t, "options")))
		p := &page.Page{Paper: tr.paper}
		p.Paper.Length = 216
		place := func() page.Point {
			return page.Point{
				X: ppd.Points(rapid.SampledFrom([]float64{0, 0, 0, -3, 40.3, 120, float64(p.Paper.Width) - 20}).Draw(t, "x")),
				Y: ppd.Points(rapid.IntRange(-10, 440).Draw(t, "y")) / 2,
			}
		}
		for range rapid.IntRange(1, 10).Draw(t, "texts") {
			wide, tall := rapid.SampledFrom([]uint8{1, 1, 2, 3}).Draw(t, "wide"), rapid.SampledFrom([]uint8{1, 1, 2, 4}).Draw(t, "tall")
			run := page.Text{At: place(), Wide: wide, Tall: tall, Spacing: ppd.Points(rapid.IntRange(0, 30).Draw(t, "spacing"))}
			run.Advance = ppd.Points(wide) * ppd.Inch / ppd.Points(rapid.SampledFrom(model.Fonts).Draw(t, "font").Pitch)
			for _, word := range rapid.SliceOfN(rapid.SampledFrom([]string{"Total ", "&%D1", "╔═╗", "Ж\x05", "===================="}), 1, 4).Draw(t, "words") {
				run.Cells = append(run.Cells, cells(word, rapid.SampledFrom([]page.Style{0, 0, 0, 1, 2, 4, 5, 8}).Draw(t, "style"))...)
			}
			p.Texts = append(p.Texts, run)
		}
		for range rapid.IntRange(0, 2).Draw(t, "others") {
			at := place()
			p.Rules = append(p.Rules, page.Rect{Right: 15, Bottom: ppd.Points(rapid.Float64Range(0.1, 30).Draw(t, "length"))}.Move(at.X, at.Y))
			p.Pictures = append(p.Pictures, page.Picture{At: place(), Image: noise(30, 21).Image(page.DensityOf(tr.job.Resolution))})
		}
		if sheets := tr.print(p).sheets(); len(sheets) != 1 || sheets[0].Blank() && tr.warned("") {
			t.Fatalf("%d sheets, with no ink and no warning", len(sheets))
		}
	})
}

func TestStylesAndSizesAreResidentWhereThePrinterHasThem(t *testing.T) {
	eachModel(t, "print-quality=3", func(t *testing.T, tr *trial) {
		p := tr.lines("", "", "", "", "", "reverse", "", "huge")
		p.Texts[0].Cells = slices.Concat(cells("p", 0), cells("b", page.Bold), cells("u", page.Underline))
		p.Texts[1].Cells = cells("i", page.Italic)
		p.Texts[2].Cells, p.Texts[2].Wide, p.Texts[2].Tall, p.Texts[2].Advance = cells("D", 0), 2, 2, 2*tr.advance()
		p.Texts[5].Cells = cells("reverse", page.Reverse)
		p.Texts[7].Wide, p.Texts[7].Tall, p.Texts[7].Advance = 5, 3, 5*tr.advance()
		sheet := tr.print(p).sheets()[0]
		got := map[rune]string{}
		for _, c := range visible(sheet) {
			ruled := sheet.At(int(float64(c.X+c.Width/2)*float64(sheet.Grid.X)), int(math.Round((float64(c.Baseline)+1.0/72)*float64(sheet.Grid.Y))))
			for _, style := range []struct {
				name string
				has  bool
			}{
				{"resident", true}, {" bold", c.Style&(paper.Bold|paper.DoubleStrike) != 0}, {" underlined", c.Style&paper.Underline != 0 || ruled},
				{" italic", c.Style&paper.Italic != 0}, {" double", float64(c.Width)*72 > 1.9*float64(tr.advance()) && c.Height > 0.2},
			} {
				if style.has {
					got[c.Rune] += style.name
				}
			}
		}
		want := map[rune]string{'p': "resident", 'b': "resident bold", 'u': "resident underlined", 'i': "resident italic", 'D': "resident double"}
		if tr.job.Model.Name == "ibm-6400" {
			delete(want, 'D')
		}
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("got %v", got)
		}
		if right := float64(sheet.InkBounds().Max.X)/float64(sheet.Grid.X)*72 - float64(tr.paper.Border.Left); math.Abs(right/float64(tr.advance())-19) > 1 {
			t.Errorf("the drawn text ends at %.1f pt", right)
		}
	})
}

func TestWhatTheFontsLackIsDrawnInItsCell(t *testing.T) {
	eachModel(t, "", func(t *testing.T, tr *trial) {
		sheet := tr.print(tr.lines("é  Ж", "日!")).sheets()[0]
		ink := sheet.InkBounds()
		column := func(x int) float64 {
			return (float64(x)/float64(sheet.Grid.X)*72 - float64(tr.paper.Border.Left)) / float64(tr.advance())
		}
		want, from := "é ?!", 3.0
		if tr.job.Model.Has(ppd.DotRows) { // A line is either printed or drawn.
			want, from = "?!", 0
		}
		if got := texts([]paper.Sheet{sheet}); got != want || math.Abs(column(ink.Min.X)-from) > 0.2 || math.Abs(column(ink.Max.X)-3.9) > 0.2 {
			t.Errorf("printed %q, with dots in %v", got, ink)
		}
		if !tr.warned("日 (U+65E5)") || tr.warned("Ж") {
			t.Errorf("warned %q", tr.Warnings)
		}
	})
}

func TestTextStaysText(t *testing.T) {
	eachModel(t, "Cut=None", func(t *testing.T, tr *trial) {
		if got := texts(tr.print(tr.lines("&%D1 \x1bx1\x05\x07\x1bv \u008bL")).sheets()); got != "&%D1 ?x1???v ?L" {
			t.Errorf("printed %q", got)
		}
		for _, danger := range []string{"&%", "\x1bx", "\x1bv", "\x07", "\x05"} {
			if tr.job.Model.Language == ppd.PcOS && bytes.Contains(tr.sent.Bytes(), []byte(danger)) {
				t.Errorf("sent %q", danger)
			}
		}
	})
}

func BenchmarkText(b *testing.B) {
	for _, model := range []string{"ibm-6400", receiptModel} {
		b.Run(model, func(b *testing.B) {
			tr := newTrial(b, model, "PageSize=Custom.13.2x11in")
			tr.out = io.Discard
			line := strings.Repeat("00123 SMITH, J     4815.00   ", 5)[:int(tr.paper.Width/tr.advance())]
			p := tr.lines(slices.Repeat([]string{line}, 60)...)
			for b.Loop() {
				tr.must(tr.Print(p))
			}
			b.ReportMetric(float64(60*b.N)/b.Elapsed().Seconds(), "lines/s")
		})
	}
}
