package e2e

import (
	"bytes"
	"cmp"
	"math"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/legibility"
	"pinfeed/internal/testbed/sample"
	"pinfeed/ppd"
)

const (
	till     = "ithaca-90plus"
	tillOf24 = "ithaca-150"
	tractor  = "printronix-s828"
)

// layoutCase is a document that has printed wrongly for someone, and its right paper. Lengths are in points.
type layoutCase struct {
	file, model   string
	queue, option string // the queue's default size, and the job's options
	lines         []string

	sheets        int           // 0 for one
	form          sample.Points // the length that each sheet feeds
	left, top     sample.Points // of the ink, if they are fixed
	width, length sample.Points // of the ink, if they are fixed
}

func layoutCases() []layoutCase {
	receipt := []string{"Larkspur Pantry", "1 x Rye loaf 1.15", "TOTAL 38.65", "Thank you, come again"}
	ticket := []string{"Table 7 19:42", "12 x Dumpling seat 3", "1 x Plum tart NO NUTS"}
	cheque := []string{"Fernby Flour Mill", "One thousand two hundred forty and 50/100"}
	invoice := []string{"Larkspur Pantry, invoice page 1", "Rye loaf 2.00", "TOTAL 333.80"}
	note := []string{"Larkspur Pantry, delivery note 881", "TOTAL 88.40"}
	return []layoutCase{
		{file: "receipt-turned-on-a4-by-evince.pdf", model: till, option: "PageSize=Custom.210.00x297.00mm", lines: receipt, width: 201},
		{file: "kitchen-ticket-80x40mm.pdf", model: till, lines: ticket, width: 200},
		{ // At the 7 pt that this shrinks to, OCR cannot be trusted with "1.15".
			file: "receipt-80x56mm.pdf", model: tillOf24, width: 172,
			lines: []string{"Larkspur Pantry", "2 x Oat milk 1 l 2.00", "TOTAL 38.65", "Thank you, come again"},
		},
		{file: "receipt-80x297mm.pdf", model: tillOf24, option: "media=Custom.80x297mm", lines: receipt, width: 172},
		{file: "receipt-80x200mm-libreoffice.pdf", model: till, option: "InputSlot=Roll PageSize=A4", lines: append(note, "six boxes of brown eggs, two kilos of sea")},
		{file: "receipt-on-80x3276mm-page.pdf", model: till, lines: receipt, width: 201},
		{file: "receipt-72mm-in-corner-of-a4.pdf", model: till, lines: receipt, width: 201},
		{file: "receipt-across-whole-letter.pdf", model: till, lines: []string{"Larkspur Pantry", "Plum jam 12 37.20", "TOTAL 43.95"}, width: 200, length: 94},
		{file: "receipt-80x297mm-two-pages.pdf", model: till, lines: []string{"1 x Rye loaf 1.15", "Thank you, come again"}, width: 201},
		{file: "receipt-roll-size-with-browser-footer.pdf", model: till, lines: receipt, width: 146, length: 212},
		{file: "kitchen-ticket-576x288px.png", model: till, lines: ticket},
		{file: "receipt-576x3900px.png", model: till, lines: []string{"Larkspur Pantry", "Thank you, come again"}},
		{file: "logo-transparent-grey-alpha.png", model: till, lines: []string{"Larkspur"}},
		{file: "cheque-at-top-of-letter.pdf", model: tractor, option: "PageSize=Custom.8.5x3.5in", lines: cheque, sheets: 2, form: 252, left: 30, top: 51},
		{
			file: "cheque-at-top-of-letter.pdf", model: tractor, option: "PageSize=Custom.8.5x3.5in nopdfAutoRotate print-scaling=none",
			lines: cheque, sheets: 2, form: 252, left: 30, top: 51,
		},
		{file: "cheque-8.5x3.5in-libreoffice.pdf", model: tractor, option: "InputSlot=Front PageSize=Form8.5x3.5", lines: cheque[1:], form: 252, left: 22, top: 24},
		{file: "invoice-8.5x5.5in.pdf", model: tractor, option: "PageSize=Fanfold9.5x5.5 landscape", lines: invoice, form: 396, left: 19.5, width: 573},
		{file: "delivery-note-8.5x5.5in-libreoffice.pdf", model: tractor, queue: "Fanfold9.5x5.5", option: "PageSize=Form8.5x5.5", lines: note, form: 396, left: 22},
		{file: "delivery-note-8.5x5.5in-libreoffice.pdf", model: tractor, queue: "Fanfold9.5x5.5", option: "PageSize=A4", lines: note, form: 396, left: 22},
		{file: "scanned-invoice-off-white.pdf", model: tractor, lines: invoice, form: 792, width: 582},
	}
}

// Run with -v -artifacts to keep pictures of the paper.
func TestDocumentsThatPrintedWronglyPrintRightly(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for _, c := range layoutCases() {
		t.Run(c.file+" "+c.option, func(t *testing.T) {
			c.check(t, server, mustRead(t, "testdata/layout/"+c.file), strings.Fields(c.option)...)
		})
	}
}

func (c layoutCase) check(t *testing.T, server *testbed.Server, document []byte, options ...string) {
	t.Helper()
	p := addPrinter(t, server, testbed.StartPrinter(t, c.model))
	if c.queue != "" {
		p.Server.Run("lpadmin", "-p", p.Name, "-o", "PageSize="+c.queue)
	}
	job := p.Print(document, options...)
	job.Await(testbed.Completed)
	sheets := p.Sheets()
	if len(sheets) != cmp.Or(c.sheets, 1) || strings.Contains("\n"+job.Log(), "\nW ") {
		t.Fatalf("%d sheets, with the message %q", len(sheets), job.Status().Message)
	}
	if testing.Verbose() {
		if err := paper.SavePNG(t.ArtifactDir()+"/paper.png", sheets[0].Picture()); err != nil {
			t.Error(err)
		}
	}
	left, top, width, length := inkOnPaper(sheets[0])
	fed := 72 * float64(sheets[0].Height) / float64(sheets[0].Grid.Y)
	got, want := []float64{fed, left, top, width, length}, []float64{c.form, c.left, c.top, c.width, c.length}
	if !slices.EqualFunc(got, want, func(got, want float64) bool { return want == 0 || math.Abs(got-want) <= 2 }) {
		t.Errorf("the form, and the ink's left, top, width and length are %.1f, not %.1f", got, want)
	}
	wantBothEnds(t, sheets[0], c.lines)
}

// wantBothEnds looks for the first and the last word of each line on one line of the paper.
func wantBothEnds(t *testing.T, sheet paper.Sheet, lines []string) {
	t.Helper()
	read := legibility.OCR(t, sheet)
	for _, line := range lines {
		words := strings.Fields(line)
		pattern := misread(words[0])
		if len(words) > 1 {
			pattern += ".*" + misread(words[len(words)-1])
		}
		if !regexp.MustCompile("(?i)" + pattern).MatchString(read) {
			t.Errorf("%q is not among:\n%s", line, read)
		}
	}
}

// misread matches a word, and a long one with a character missed or mistaken, which says nothing of layout.
func misread(word string) string {
	const long = 5
	readings := []string{regexp.QuoteMeta(word)}
	for i := 0; len(word) >= long && i < len(word); i++ {
		readings = append(readings, regexp.QuoteMeta(word[:i])+`\S?`+regexp.QuoteMeta(word[i+1:]))
	}
	return "(" + strings.Join(readings, "|") + ")"
}

// dialogOptions is what GTK's dialog sends when nothing is chosen: every default, and its own paper.
func dialogOptions(name string) []string {
	model, _ := ppd.Lookup(name)
	options := []string{"number-up=1", "PageSize=Custom.210.00x297.00mm"}
	for _, option := range model.Options() {
		if option.Keyword != ppd.OptionPageSize {
			options = append(options, option.Keyword+"="+option.Default)
		}
	}
	return options
}

func TestWhatChromiumLaysOutOnItsOwnPaper(t *testing.T) {
	t.Parallel()
	d := desk{testbed.Start(t, testbed.Options{}), t.TempDir()}
	for _, c := range []layoutCase{
		{file: "../../demo/receipt.html", model: till, lines: []string{"Larkspur Pantry", "12 x Dumpling 37.20", "TOTAL 43.95"}, width: 201},
		{file: "invoice.html", option: "--no-pdf-header-footer", model: tractor, queue: "Fanfold9.5x5.5", lines: []string{"Invoice 881", "TOTAL 43.95"}, form: 396, left: 28.5, width: 555},
		{file: "cheque.html", option: "--no-pdf-header-footer", model: tractor, queue: "Form8.5x3.5", lines: []string{"Fernby Flour Mill 1,240.50"}, form: 252, left: 72},
	} {
		t.Run(c.file, func(t *testing.T) {
			c.check(t, d.server, d.export(t, c.file, ".pdf", sample.A4, func(in, out string) []string {
				return d.chromium(append(strings.Fields(c.option), "--print-to-pdf="+out, in)...)
			}), dialogOptions(c.model)...)
		})
	}
}

func TestAFaultyDocumentEndsItsJobAndTheQueueGoesOn(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, tractor)
	good := p.numbered(4)
	gs := exec.CommandContext(t.Context(), "gs", "-q", "-o", "-", "-sDEVICE=pdfwrite", "-sOwnerPassword=a", "-sUserPassword=b", "-")
	gs.Stdin = bytes.NewReader(good)
	encrypted, err := gs.Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		document      []byte
		option, cause string
	}{
		{good, "page-ranges=7-8", "the document ends at page 4"},
		{encrypted, "copies=1", "needs a password"},
		{good[:len(good)/2], "copies=1", "PDF is damaged"},
		{[]byte("%PDF-1.7\n"), "copies=1", "PDF is damaged"},
		{mustRead(t, "testdata/layout/kitchen-ticket-576x288px.png")[:900], "copies=1", "PNG file is damaged"},
	} {
		if message := p.Print(c.document, c.option).Await(testbed.Canceled).Message; !strings.Contains(message, c.cause) {
			t.Errorf("the job says %q, not %q", message, c.cause)
		}
	}
	p.Print(good).Await(testbed.Completed)
	p.wantPages(1, 2, 3, 4)
}

func TestPagesAreChosenAndOrderedOnceWhateverTheirFormat(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	pdf := sample.Numbered(5, sample.Letter)
	gs := exec.CommandContext(t.Context(), "gs", "-q", "-o", "-", "-sDEVICE=ps2write", "-")
	gs.Stdin = bytes.NewReader(pdf)
	postScript, err := gs.Output()
	if err != nil {
		t.Fatal(err)
	}
	for options, want := range map[string][]int{
		"page-ranges=2-3,5":                                   {2, 3, 5},
		"page-set=even copies=2":                              {2, 2, 4, 4},
		"outputorder=reverse page-ranges=-3 copies=2 collate": {3, 2, 1, 3, 2, 1},
	} {
		for name, document := range map[string][]byte{"PDF": pdf, "PostScript": postScript} {
			t.Run(name+" "+options, func(t *testing.T) {
				p := addPrinter(t, server, testbed.StartPrinter(t, tractor))
				p.Print(document, strings.Fields(options)...).Await(testbed.Completed)
				p.wantPages(want...)
			})
		}
	}
}
