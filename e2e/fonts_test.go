package e2e

import (
	"image"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

// printSheet prints a document of one page, and returns its paper.
func (p *printer) printSheet(document []byte, options ...string) paper.Sheet {
	p.t.Helper()
	p.Queue.Print(document, options...).Await(testbed.Completed)
	sheets := p.Sheets()
	sheet := sheets[len(sheets)-1]
	if testing.Verbose() {
		name := strings.Join(append([]string{p.Name}, options...), " ") + ".png"
		if err := paper.SavePNG(filepath.Join(p.t.ArtifactDir(), name), sheet.Picture()); err != nil {
			p.t.Error(err)
		}
	}
	return sheet
}

func wantResident(t *testing.T, sheet paper.Sheet, want ...string) {
	t.Helper()
	if got, want := strings.Fields(sheet.Text()), strings.Fields(strings.Join(want, " ")); !slices.Equal(got, want) {
		t.Errorf("in the printer's fonts are\n%q\nand not\n%q", got, want)
	}
}

// styled returns the letters and digits that have a style.
func styled(sheet paper.Sheet, style paper.Style) (text string) {
	for _, c := range sheet.Chars {
		if c.Style&style != 0 && c.Rune > '/' {
			text += string(c.Rune)
		}
	}
	return text
}

// wantSamePaper compares a page in the printer's fonts with the same page as graphics.
func wantSamePaper(t *testing.T, set, drawn paper.Sheet) {
	t.Helper()
	dots := func(left, top, right, bottom paper.Inches) image.Rectangle {
		at := func(length paper.Inches, perInch int) int { return int(math.Round(float64(length) * float64(perInch))) }
		return image.Rect(at(left, drawn.Grid.X), at(top, drawn.Grid.Y), at(right, drawn.Grid.X), at(bottom, drawn.Grid.Y))
	}
	inkIn := func(sheet paper.Sheet, area image.Rectangle) (ink image.Rectangle) {
		for y := area.Min.Y; y < area.Max.Y; y++ {
			for x := area.Min.X; x < area.Max.X; x++ {
				if sheet.At(x, y) {
					ink = ink.Union(image.Rect(x, y, x+1, y+1))
				}
			}
		}
		return ink
	}
	const point = paper.Inches(1) / 72
	var cells paper.Sheet
	for _, c := range set.Chars {
		if c.Rune == ' ' {
			continue
		}
		cells.Fill(dots(c.X-point, c.Baseline-11*point, c.X+c.Width+point, c.Baseline+4*point))
		body := dots(c.X, c.Baseline-6*point, c.X+c.Width, c.Baseline)
		if !inkIn(set, body).Empty() {
			t.Fatalf("%c at %v is also printed as dots", c.Rune, body)
		}
		if !strings.ContainsRune("08oxHOT", c.Rune) { // These stand in the middle of their cells.
			continue
		}
		ink := inkIn(drawn, image.Rect(body.Min.X+1, body.Min.Y, body.Max.X-1, body.Max.Y+1))
		if across := ink.Min.X + ink.Max.X - body.Min.X - body.Max.X; across < -2 || across > 2 || ink.Max.Y < body.Max.Y-drawn.Grid.Y/72 {
			t.Fatalf("%c is set at %v, and drawn at %v", c.Rune, body, ink)
		}
	}
	for dot := range drawn.Dots() {
		if !cells.At(dot.X, dot.Y) && inkIn(set, image.Rect(dot.X, dot.Y-1, dot.X+1, dot.Y+2)).Empty() {
			t.Fatalf("the dot at %v is lost", dot)
		}
	}
	for dot := range set.Dots() {
		if inkIn(drawn, image.Rect(dot.X-1, dot.Y-1, dot.X+2, dot.Y+2)).Empty() {
			t.Fatalf("the dot at %v is new", dot)
		}
	}
}

func textToPDF(t *testing.T, text string) []byte {
	t.Helper()
	filter := exec.CommandContext(t.Context(), "/usr/lib/cups/filter/texttopdf", "1", "user", "title", "1", "PageSize=Letter")
	filter.Stdin, filter.Env = strings.NewReader(text), []string{"CHARSET=utf-8"}
	document, err := filter.Output()
	if err != nil {
		t.Fatal(err)
	}
	return document
}

// Run with -v -artifacts to keep pictures of the paper. The PDFs were made from the files beside them.
func TestApplicationsTextInThePrintersFonts(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for _, c := range []struct {
		name        string
		document    []byte
		words, bold string
	}{
		{ // The price that is struck out must be drawn.
			"LibreOffice", mustRead(t, "testdata/fonts/libreoffice.pdf"),
			`Statement 20871 for Quayside Joinery, payable by 14 January 2026-11-02 Brass hinges (pair) 208.80
			2026-11-09 Plywood, Größe 18 1,063.60
			Queries: accounts@harbour.example, quoting #20871. Goods remain ours until paid for in full.`, "QuaysideJoinery",
		},
		{
			"Chromium", mustRead(t, "testdata/fonts/chromium.pdf"),
			`Statement 20871 for Quayside Joinery, payable by 14 January Date Goods Qty Amount
			2026-11-02 Brass hinges, 75 mm (pair) 36 208.80 2026-11-09 Marine plywood 18 mm 8 1,063.60
			2026-11-17 Epoxy glue & hardener 5 94.75 2026-11-30 Oak dowel, Größe 10 120 38.40 Total due 1,405.55
			Queries: accounts@harbour.example, quoting #20871.`, "QuaysideJoineryDateGoodsQtyAmountTotaldue140555",
		},
		{
			"ReportLab", mustRead(t, "testdata/fonts/reportlab.pdf"),
			"Date Goods Amount 2026-11-02 Brass hinges (pair) 208.80 2026-11-09 Marine plywood 1,063.60", "DateGoodsAmount",
		},
		{
			"texttopdf", textToPDF(t, "S\bSu\bum\bm of 12 items: 1,063.60\n┌──────┐\n│ Paid │\n└──────┘\nSigned _\bA_\bd_\ba\n"),
			"Sum of 12 items: 1,063.60 Paid Signed Ada", "Sum",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := addPrinter(t, server, testbed.StartPrinter(t, "compuprint-4247"))
			set, drawn := p.printSheet(c.document), p.printSheet(c.document, "Fonts=Graphics")
			wantResident(t, set, c.words)
			wantResident(t, drawn)
			wantSamePaper(t, set, drawn)
			if bold := styled(set, paper.Bold); bold != c.bold {
				t.Errorf("bold is %q, and not %q", bold, c.bold)
			}
		})
	}
}

func TestFramedReportIsSmallAndQuick(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	report, lines := sample.StockReport()
	characters := len(strings.Join(strings.Fields(strings.Join(lines, " ")), ""))
	for _, model := range []string{"printronix-s828", "ibm-6400"} {
		p := addPrinter(t, server, testbed.StartPrinter(t, model))
		var times []time.Duration
		var before time.Duration
		timed := func(options ...string) paper.Sheet {
			sheet := p.printSheet(report, options...)
			times, before = append(times, p.IPDS.Stats().HeadTime-before), p.IPDS.Stats().HeadTime
			return sheet
		}
		set := timed()
		size := p.IPDS.Stats().Bytes
		wantResident(t, set, lines...)
		wantSamePaper(t, set, timed("Fonts=Graphics"))
		timed("cupsPrintQuality=High")
		if timed("cupsPrintQuality=Normal"); (times[3] - times[0]).Abs() > times[0]/20 {
			t.Errorf("%s takes %v by default, and %v when a print dialog names the default quality", model, times[0], times[3])
		}
		t.Logf("%s: %d bytes for %d characters; modelled times %v", model, size, characters, times)
		if size > int64(3*characters) || 4*times[0] > times[1] || times[2] < 3*times[0]/2 {
			t.Errorf("%s took %d bytes for %d characters; as text, graphics and NLQ text it takes %v", model, size, characters, times[:3])
		}
	}
}

func TestFixedPitchReceiptGoesWhollyAsText(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for _, model := range []string{"ithaca-90plus", "ithaca-150"} {
		p := addPrinter(t, server, testbed.StartPrinter(t, model))
		for _, c := range []struct {
			size sample.Size
			left sample.Points
		}{{sample.Inches(2.4, 3.5), 0}, {sample.Inches(2.4, 3.5), 2.2}, {sample.Inches(3.15, 3.5), 31}, {sample.A4, 72.3}} {
			receipt, lines := sample.TillReceipt(c.size, c.left)
			set := p.printSheet(receipt, "Cut=Job")
			wantResident(t, set, lines...)
			if bold := styled(set, paper.Bold|paper.DoubleStrike); set.DotCount() > 0 || !strings.HasPrefix(bold, "TOTAL") {
				t.Errorf("%s, %+v: there are %d dots, and %q is bold", model, c, set.DotCount(), bold)
			}
		}
		// Trimming goes by the first line, which is taller in the printer's font.
		receipt, _ := sample.TillReceipt(sample.Inches(2.4, 3.5), 2.2)
		wantSamePaper(t, p.printSheet(receipt, "Cut=Job", "TrimBlank=None"), p.printSheet(receipt, "Cut=Job", "TrimBlank=None", "Fonts=Graphics"))
	}
}

func TestNarrowedReceiptStillGoesAsText(t *testing.T) {
	t.Parallel()
	lines := []string{"Marine plywood", "63.60", "Brass hinges", "8.80"}
	wide := sample.NewPage(sample.Letter)
	for i, text := range lines {
		x, y := sample.Points(i%2)*(480-4.8*sample.Points(len(text))), sample.Points(72+i/2*12)
		wide.Text(60+x, y, sample.Mono, 8, text)
	}
	narrowed := startPrinter(t, "ithaca-90plus").printSheet(sample.PDF(wide))
	if wantResident(t, narrowed, lines...); narrowed.DotCount() > 0 {
		t.Errorf("the narrowed receipt has %d dots", narrowed.DotCount())
	}
}

func TestPrinterFontsForAnyType(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	page := sample.NewPage(sample.Inches(2.8, 2))
	page.Text(10, 20, sample.SansBold, 12, "Corner Cafe")
	page.Text(10, 40, sample.Sans, 10, "2 Flat white")
	page.Text(160, 40, sample.Sans, 10, "7.80")
	page.Text(10, 56, sample.Serif, 11, "Total for today 17.80")
	for _, model := range []string{"compuprint-4247", "ipds-laser", "ithaca-90plus", "ithaca-280"} {
		sheet := addPrinter(t, server, testbed.StartPrinter(t, model)).printSheet(sample.PDF(page), "Fonts=Printer")
		wantResident(t, sheet, "Corner Cafe 2 Flat white 7.80 Total for today 17.80")
		if sheet.DotCount() > 0 {
			t.Errorf("%s printed %d dots", model, sheet.DotCount())
		}
	}
}
