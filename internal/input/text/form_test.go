package text

import (
	"math"
	"os"
	"strings"
	"testing"

	"pinfeed/internal/input/inputtest"
	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/internal/ticket/tickettest"
	"pinfeed/ppd"
)

func sample(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func block(columns, rows int) string { return strings.Repeat(strings.Repeat("M", columns)+"\n", rows) }

func pitchOf(r inputtest.Result) float64 {
	return math.Round(10*float64(ppd.Inch/r.Pages[0].Texts[0].Advance)) / 10
}

func TestAFullFormFitsAndTakesOneForm(t *testing.T) {
	for _, c := range []struct {
		model, options string
		columns, rows  int
	}{
		{serial, "cpi=10", 85, 66},
		{serial, "cpi=10 PageSize=Fanfold14.875x11", 132, 66},
		{serial, "PageSize=Fanfold9.5x3.67 lpi=8 cpi=15", 127, 29},
		{serial, "PageSize=A4 cpi=12 HasFont12=True lpi=8", 99, 93},
		{"ibm-6400", "PageSize=Fanfold14.875x12 cpi=17 lpi=8", 220, 96},
		{"ibm-6400", "cpi=10 page-left=72 page-right=36 page-top=36 page-bottom=36", 70, 60},
		{"ithaca-90plus", "cpi=15", 42, 88},
		{"ithaca-90plus", "cpi=12 lpi=6", 34, 66},
		{"ithaca-90plus", "cpi=15 NarrowZone=True", 36, 88},
		{"ithaca-90plus", "cpi=15 PageSize=Roll58", 28, 93},
		{"ithaca-90plus", "cpi=15 InputSlot=Validation", 42, 17},
		{"ithaca-90plus", "cpi=15 InputSlot=Slip PageSize=Form", 42, 44},
		{"ithaca-150", "cpi=17.1", 40, 88},
	} {
		form := strings.TrimSuffix(block(c.columns, c.rows), "\n")
		got := inputtest.Read(t, read, c.model, c.options, form+"\n\f"+strings.ReplaceAll(form, "\n", "")+"M\f\n")
		if got.Text() != form+"\f"+form+"\fM" || !got.Warned("") {
			t.Errorf("%s %s: not %d x %d; warnings %q", c.model, c.options, c.columns, c.rows, got.Warnings)
		}
	}
}

func TestTheLongestLineChoosesThePitch(t *testing.T) {
	prose := strings.Repeat("Some words.  ", 30) + "\n"
	for _, c := range []struct {
		name, model, options, text string
		pitch                      float64
		pages                      int
		warning                    string
	}{
		{"a short line", "ithaca-90plus", "", "a", 15, 1, ""},
		{"48 columns", "ithaca-90plus", "", sample(t, "receipt-48-columns.txt"), 17.1, 1, ""},
		{"42 columns", "ithaca-150", "", sample(t, "receipt-42-columns.txt"), 20, 1, ""},
		{"a ledger", serial, "PageSize=Fanfold9.5x11", sample(t, "ledger-132-columns.txt"), 16.7, 2, ""},
		{"a ledger on wide paper", serial, "PageSize=Fanfold14.875x11", sample(t, "ledger-132-columns.txt"), 10, 2, ""},
		{"a font that is installed comes first", serial, "", block(96, 1), 15, 1, ""},
		{"the widest that fits", "ibm-6400", "", block(96, 1), 12, 1, ""},
		{"margins count", "ibm-6400", "page-left=72", block(80, 1), 12, 1, ""},
		{"trailing blanks do not", serial, "", "a" + strings.Repeat(" ", 100), 10, 1, ""},
		{"prose", serial, "", prose + block(100, 1), 10, 1, ""},
		{"a receipt with a long footer", "ithaca-90plus", "", sample(t, "receipt-48-columns.txt") + prose, 17.1, 1, ""},
		{"a table that no pitch holds", "ithaca-150", "", sample(t, "ledger-132-columns.txt"), 17.1, 6, "no pitch fits"},
		{"a long line after the first megabyte", serial, "", block(63, 1<<14) + block(100, 1), 10, 249, "print with cpi=15"},
		{"a named pitch", "ithaca-90plus", "cpi=15", sample(t, "receipt-48-columns.txt"), 15, 1, "42 fit at cpi=15: print with cpi=17.1"},
		{"a named pitch without wrap", serial, "cpi=10 wrap=false", block(132, 2), 10, 1, "cut off, because 85 fit at cpi=10: print with cpi=16.7"},
		{"prose without wrap", serial, "wrap=false", prose, 10, 1, "cut off"},
	} {
		options := c.options
		if !strings.Contains(options, "cpi=") {
			options += " cpi=auto"
		}
		got := inputtest.Read(t, read, c.model, options, c.text)
		if pitchOf(got) != c.pitch || len(got.Pages) != c.pages || !got.Warned(c.warning) {
			t.Errorf("%s: %d pages at %v cpi, want %d at %v; warnings %q", c.name, len(got.Pages), pitchOf(got), c.pages, c.pitch, got.Warnings)
		}
	}
}

func TestAQueueOfTheFirstReleaseKeepsItsPitch(t *testing.T) {
	request := ticket.Request{Model: serial, FirstRelease: true, Queue: map[string]string{"cpi": "10"}}
	job, err := ticket.New(request, &tickettest.Log{})
	if err != nil {
		t.Fatal(err)
	}
	var rows []string
	err = read(t.Context(), inputtest.Buffer(strings.NewReader(strings.Repeat("ab ", 29))), job, func(p *page.Page) error {
		for _, run := range p.Texts {
			rows = append(rows, inputtest.Styled(run.Cells))
		}
		return nil
	})
	if err != nil || len(rows) != 2 || rows[1] != "b" {
		t.Errorf("got %q, error %v", rows, err)
	}
}
