package convert

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
)

var impactModels = []string{serialModel, "compuprint-4247", "ibm-6400", receiptModel, "ithaca-150"}

func textTrial(model, options, text string) *trial {
	tr := newTrial(model, options, []byte(text))
	tr.Type = "text/plain"
	return tr
}

func (tr *trial) texts(t *testing.T) (texts []string) {
	t.Helper()
	for _, sheet := range tr.mustRun(t).sheets(t, 0) {
		texts = append(texts, sheet.Text())
	}
	return texts
}

func TestCharactersLandOnTheirColumnsAndLines(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		model := rapid.SampledFrom(impactModels).Draw(t, "model")
		// A serial printer places by whole pels and every second row; a receipt printer by dots and steps.
		pitches, width, top, across, down := []float64{5, 10, 11, 12, 15, 50.0 / 3}, 12.0, 16.0/144, 1.0/144, 1.0/144
		if strings.HasPrefix(model, "ithaca") {
			pitches, width, top, across, down = []float64{8, 10, 12, 15, 120.0 / 7, 20, 24}, 1.8, math.NaN(), 1.0/120, 1.0/216
		}
		cpi := rapid.SampledFrom(pitches).Draw(t, "cpi")
		lpi := rapid.SampledFrom([]float64{3, 6, 7, 8, 9}).Draw(t, "lpi")
		left := float64(rapid.IntRange(0, 36).Draw(t, "left"))
		rows := rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.IntRange(0, int(width*cpi)-1), 0, 6, rapid.ID), 0, 20).Draw(t, "rows")
		rows = slices.Insert(rows, 0, []int{0})
		var text strings.Builder
		for _, columns := range rows {
			slices.Sort(columns)
			at := 0
			for _, column := range columns {
				fmt.Fprintf(&text, "%*s", column+1-at, "x")
				at = column + 1
			}
			text.WriteByte('\n')
		}
		options := fmt.Sprintf("cpi=%v lpi=%v page-left=%v page-top=18", cpi, lpi, left)
		if !math.IsNaN(top) {
			options += " PageSize=Fanfold14.875x11"
		}
		tr := textTrial(model, options, text.String())
		if err := Run(t.Context(), tr.Job); err != nil {
			t.Fatal(err)
		}
		chars := slices.DeleteFunc(tr.sheets(t, 0)[0].Chars, func(c paper.Char) bool { return c.Rune == ' ' })
		if top += 0.25; math.IsNaN(top) {
			top = float64(chars[0].Baseline)
		}
		for row, columns := range rows {
			for _, column := range columns {
				x, y := left/72+float64(column)/cpi, top+float64(row)/lpi
				if c := chars[0]; math.Abs(float64(c.X)-x) > across+1e-6 || math.Abs(float64(c.Baseline)-y) > down+1e-6 {
					t.Fatalf("row %d, column %d is at %.4f, %.4f in, not %.4f, %.4f", row, column, c.X, c.Baseline, x, y)
				}
				chars = chars[1:]
			}
		}
		if len(chars) > 0 {
			t.Fatalf("%d characters too many", len(chars))
		}
	})
}

// The reader's own tests say how much each form holds.
func TestAFullFormPrintsToItsLastColumnAndLine(t *testing.T) {
	for _, c := range []struct {
		model, options string
		columns, rows  int
	}{
		{serialModel, "PageSize=Fanfold14.875x11", 132, 66},
		{receiptModel, "cpi=12 lpi=6", 34, 66},
		{receiptModel, "InputSlot=Validation", 42, 17},
	} {
		form := strings.Repeat(strings.Repeat("M", c.columns)+"\n", c.rows)
		tr := textTrial(c.model, c.options, form)
		if diff := cmp.Diff([]string{strings.TrimSpace(form)}, tr.texts(t)); diff != "" || tr.warnings() != nil {
			t.Errorf("%s %s: %q; %s", c.model, c.options, tr.warnings(), diff)
		}
	}
}

func TestTextSelectsAndCopiesPages(t *testing.T) {
	for _, model := range []string{serialModel, receiptModel} {
		for _, c := range []struct {
			options string
			copies  int
			want    string
		}{
			{"page-ranges=2-3", 1, "b c"},
			{"page-ranges=1-1,4-2147483647", 1, "a d"},
			{"page-set=even", 1, "b d"},
			{"page-ranges=1-2", 2, "a a b b"},
			{"page-ranges=1-2 collate=true", 2, "a b a b"},
		} {
			tr := textTrial(model, "Cut=Page "+c.options, "a\fb\fc\fd")
			tr.Copies = c.copies
			if got := strings.Join(tr.texts(t), " "); got != c.want {
				t.Errorf("%s %s: printed %q, want %q", model, c.options, got, c.want)
			}
		}
	}
}

func TestALongReceiptHasNoSeams(t *testing.T) {
	text := strings.Repeat("x\n\n\n\n\n", 200) // Page breaks fall among the blank lines too.
	for _, lpi := range []float64{6, 8, 9} {
		lines := textTrial(receiptModel, fmt.Sprint("VerticalOffset=0.5in lpi=", lpi), "\n\n"+text).mustRun(t).sheets(t, 0)[0].Lines()
		if length := float64(lines[199].Baseline - lines[0].Baseline); math.Abs(length-199*5/lpi) > 1e-6 {
			t.Errorf("at %v lpi the receipt is %v in long", lpi, length)
		}
		if top := lines[0].Baseline - paper.Inches(pcossim.Leader.Inches()); top < 0.5 || top > 0.625 {
			t.Errorf("the first line is %v in down", top)
		}
	}
}

func TestFullLinesKeepTheirSpacingIfThePrinterFeedsThem(t *testing.T) {
	printer := pcossim.New(pcossim.Config{FullLineFeeds: true})
	defer printer.Close()
	printer.Print(textTrial(receiptModel, "", strings.Repeat("=", 42)+"\nx").mustRun(t).stream.Bytes())
	lines := printer.Sheets()[0].Lines()
	if gap := float64(lines[1].Baseline - lines[0].Baseline); gap > (28*pcos.Steps(1)).Inches()+1e-6 {
		t.Errorf("the lines are %v in apart", gap)
	}
}

func TestOverstrikeGivesBoldAndUnderline(t *testing.T) {
	for _, model := range impactModels {
		sheet := textTrial(model, "cupsPrintQuality=Draft cpi=10", "aB\bB_\bu\nrs\rr\r _\n").mustRun(t).sheets(t, 0)[0]
		var bold, underlined string
		for _, c := range sheet.Chars {
			if c.Style&(paper.Bold|paper.DoubleStrike) != 0 {
				bold += string(c.Rune)
			}
			ruled := sheet.At(int((c.X+c.Width/2)*144), int(math.Round(float64(c.Baseline)*144))+2)
			if c.Style&paper.Underline != 0 || ruled {
				underlined += string(c.Rune)
			}
		}
		if sheet.Text() != "aBu\nrs" || bold != "Br" || underlined != "us" {
			t.Errorf("%s printed %q, with %q bold and %q underlined", model, sheet.Text(), bold, underlined)
		}
	}
}

func TestWhatTheFontsLackIsDrawnInItsCell(t *testing.T) {
	for _, model := range impactModels {
		tr := textTrial(model, "cpi=10", "é €Ж日!\n").mustRun(t)
		sheet := tr.sheets(t, 0)[0]
		ink := sheet.InkBounds()
		from, to := float64(10*ink.Min.X)/float64(sheet.Grid.X), float64(10*ink.Max.X)/float64(sheet.Grid.X)
		if sheet.Text() != "é   ? !" || math.Abs(from-2.1) > 0.15 || math.Abs(to-3.9) > 0.15 {
			t.Errorf("%s printed %q, with dots in %v", model, sheet.Text(), ink)
		}
		if w := tr.warnings(); len(w) != 1 || !strings.Contains(w[0], "日 (U+65E5)") || strings.Contains(w[0], "€") {
			t.Errorf("%s warned %q", model, w)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	for _, model := range impactModels {
		tr := textTrial(model, "Cut=None", "&%D1 &\x00%FC \x1bx1\x05\x07\x1bv \u008bL\n")
		if got := tr.texts(t)[0]; got != "&%D1 &%FC x1v L" {
			t.Errorf("%s printed %q", model, got)
		}
		for _, danger := range []string{"&%", "\x1bx", "\x1bv", "\x07"} {
			if strings.HasPrefix(model, "ithaca") && bytes.Contains(tr.stream.Bytes(), []byte(danger)) {
				t.Errorf("%s was sent %q", model, danger)
			}
		}
	}
}

func TestAReportTakesLittleMoreThanItsText(t *testing.T) {
	const setUp = 300
	for _, model := range impactModels {
		for _, line := range []string{"2 Coffee     7.00\n", "\nInvoice 1234   Smith & Sons      9.50\n", strings.Repeat("=", 40) + "\n"} {
			text := strings.Repeat(line, 2000)
			if size := textTrial(model, "", text).mustRun(t).stream.Len(); size > len(text)*3/2+setUp {
				t.Errorf("%s: %d bytes for %d of text like %q", model, size, len(text), line)
			}
		}
	}
}

func TestOffsetsMoveTextButLoseNone(t *testing.T) {
	tr := textTrial(serialModel, "HorizontalOffset=-0.2in VerticalOffset=-12", "\n   a\nb")
	chars := tr.mustRun(t).sheets(t, 0)[0].Chars
	if len(chars) != 2 || math.Abs(float64(chars[0].X)-0.1) > 1e-6 || math.Abs(float64(chars[0].Baseline)-16.0/144) > 1e-6 || chars[1].X != 0 {
		t.Errorf("printed %+v", chars)
	}
	if w := tr.warnings(); len(w) != 1 || !strings.Contains(w[0], "HorizontalOffset") {
		t.Errorf("warned %q", w)
	}
}

func TestTextMessages(t *testing.T) {
	for _, c := range []struct{ options, text, want string }{
		{"CodePage=850", "a", "CodePage=850"},
		{"page-ranges=3-2", "a", "page-ranges=3-2"},
		{"page-ranges=3", "a", "ends at page 1"},
	} {
		tr := textTrial(serialModel, c.options, c.text)
		if err := Run(t.Context(), tr.Job); err == nil || !strings.Contains(err.Error(), c.want) || tr.stream.Len() > 0 {
			t.Errorf("%s: error %v after %d bytes, want %q", c.options, err, tr.stream.Len(), c.want)
		}
	}
	tr := textTrial(serialModel, "number-up=2 landscape sides=one-sided orientation-requested=3", "a").mustRun(t)
	if w := tr.warnings(); len(w) != 1 || !strings.Contains(w[0], "honour landscape, number-up:") {
		t.Errorf("warned %q", w)
	}
}

func TestFilesOfUnknownType(t *testing.T) {
	untyped := func(model string, file []byte) *trial {
		tr := newTrial(model, "", file)
		tr.Type, tr.Copies = unknownType, 2
		return tr
	}
	if got := untyped(serialModel, []byte("RaSt\x07")).texts(t); !slices.Equal(got, []string{"RaSt", "RaSt"}) {
		t.Errorf("text printed as %q", got)
	}
	if err := Run(t.Context(), untyped(serialModel, noise(800, 100).Bits).Job); err == nil || !strings.Contains(err.Error(), "-o raw") {
		t.Errorf("a binary file gave the error %v", err)
	}
	for model, other := range map[string]string{serialModel: receiptModel, receiptModel: serialModel} {
		saved := textTrial(model, "", "a").mustRun(t).stream.Bytes()
		if got := untyped(model, saved).mustRun(t).stream.Bytes(); !bytes.Equal(got, bytes.Repeat(saved, 2)) {
			t.Errorf("%s: a saved stream became % X", model, got)
		}
		if err := Run(t.Context(), untyped(other, saved).Job); err == nil || !strings.Contains(err.Error(), "does not speak") {
			t.Errorf("%s: another language gave the error %v", other, err)
		}
	}
}

// FuzzText holds that whatever text and options are accepted give a stream that the printer accepts.
func FuzzText(f *testing.F) {
	f.Add(uint8(0), "cpi=12 lpi=8 PageSize=Custom.2x0.5in", "_\bé€\t╔═╗\r  __\f\n日")
	f.Add(uint8(2), "cpi=20 page-left=3 VerticalOffset=25mm PageSize=A4", "Zażółć\n\n\ngęślą")
	f.Add(uint8(3), "cpi=11 lpi=12 HorizontalOffset=-1mm TrimBlank=None", "&%D1\x05\n│\n│\b/")
	f.Add(uint8(4), "charset=IBM037 InputSlot=Validation page-ranges=1", "\x2b\xd3\xc1\x15")
	f.Fuzz(func(t *testing.T, model uint8, options, text string) {
		// The simulators are right to object to a cut through the print, and to options that the queue's printer lacks.
		tr := textTrial(impactModels[int(model)%len(impactModels)], "", text)
		tr.Options = newTrial(serialModel, options, nil).Options
		for _, name := range []string{"feedbeforecut", "codepage", "hasfont12", "hasfont17"} {
			delete(tr.Options, name)
		}
		if Run(t.Context(), tr.Job) == nil && tr.stream.Len() < 1<<16 {
			tr.sheets(t, 0)
		}
	})
}
