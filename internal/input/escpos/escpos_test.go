package escpos

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"strings"
	"testing"

	"pinfeed/internal/input/inputtest"
	"pinfeed/internal/page"
	"pinfeed/internal/ticket/tickettest"
	"pinfeed/ppd"
)

const (
	impactModel = "ithaca-90plus"

	cut   = "\x1dV\x00"
	pulse = "\x1bp\x00\x19\xfa"
)

// shown lists each text with its column in font A at 15 to the inch, and marks the ends of lines and pages.
func shown(pages []page.Page) string {
	var all strings.Builder
	for _, p := range pages {
		for _, drawer := range p.OpenBefore {
			fmt.Fprintf(&all, "<%d>", drawer)
		}
		for i, t := range p.Texts {
			if foot := func(t page.Text) ppd.Points { return t.At.Y + t.Height() }; i > 0 && foot(t)-foot(p.Texts[i-1]) > 0.01 {
				all.WriteByte('\n')
			}
			if column := math.Round(float64(t.At.X/ppd.Inch)*150) / 10; column > 0 {
				fmt.Fprintf(&all, "@%v", column)
			}
			if t.Wide+t.Tall > 2 {
				fmt.Fprintf(&all, "[%dx%d]", t.Wide, t.Tall)
			}
			all.WriteString(inputtest.Styled(t.Cells))
		}
		all.WriteString(map[page.End]string{page.Cut: "<cut>", page.Full: "<full>"}[p.End])
		for _, drawer := range p.OpenAfter {
			fmt.Fprintf(&all, "<%d>", drawer)
		}
	}
	return all.String()
}

func TestCommands(t *testing.T) {
	for _, c := range []struct{ name, file, want, warning string }{
		{"lines", "a\r\nb\nc", "a\nb\nc", ""},
		{"styles", "\x1bE\x01b\x1bE\x00\x1bG\x01g\x1bG\x00\x1b-2u\x1b-0\x1b!\x88x\x1b@p", "*b**g*_u__*x*_p", ""},
		{"sizes", "\x1b!\x30a\x1d!\x23b\x1d!\x00c", "[2x2]a@2[3x4]b@5c", ""},
		{"alignment", "\x1ba1ab\n\x1ba\x02ab\x1ba0\nab", "@20ab\n@40ab\nab", ""},
		{"margins", "\x1dL\x18\x00\x1dW\x24\x00abcd\n\x1ba2e", "@2abc\n@2d\n@4e", ""},
		{"tabs", "a\tb\n\x1bD\x03\x05\x00\ta\tb\tc", "a@8b\n@3a@5bc", ""},
		{"positions", "\x1b$\x78\x00a\x1b\\\xe8\xffb\x1b$\xff\xffc", "@10a@9bc", ""},
		{"motion units", "\x1dP\x5a\x00\x1b$\x0c\x00a", "@2a", ""},
		{"font B", "\x1bM1abcd\x1bM0e", "abcd@3e", ""},
		{"prose", strings.Repeat("x", 90), strings.Repeat(strings.Repeat("x", 42)+"\n", 2) + "xxxxxx", ""},
		{"code pages", "\x9c\x1bt\x10\x80\x1bt\x11\x86\x1bt\x13\xd5\x1b@\x80", "£€Ж€Ç", ""},
		{"Turkish, Greek and Baltic", "\x1bt\x0d\xa7\x1bt\x0e\x97\x1bt\x21\x83", "ğΩā", ""},
		{"rules from the Katakana table", "\x1bt\x01\x9c\x95\x91\x99\x96\xe0", "┌─┬┐│═", ""},
		{"a national set", "\x1bR\x02[~\x1bR\x00[", "Äß[", ""},
		{"UTF-8", "\x1c(C\x02\x0002Żó€", "Żó€", ""},
		{"a table that we lack", "\x1bt\x1aa\xa1", "a?", "ESC t (character table 26)"},
		{"a customer display", "a\x1b=\x02price\x1b=\x01b", "ab", ""},

		{"cuts", "a\n" + cut + "b\n\x1dVB\x03c\x1bid\x1bm", "a<cut>b<cut>c<cut>d<cut>", ""},
		{"a second cut", "a\n" + cut + "\n\n" + cut + "\n", "a<cut>", ""},
		{"a cut first", cut + "a\n" + cut, "a<cut>", ""},
		{"only a cut", "\n" + cut, "<cut>", ""},
		{"only a pulse", "\x1b@" + pulse, "<1>", ""},
		{"a pulse first", pulse + "a\n" + cut, "<1>a<cut>", ""},
		{"a pulse for each sale", strings.Repeat("a\n"+cut+pulse+pulse, 2), "a<cut><1>a<cut><1>", ""},
		{"a real-time pulse", "a\n\x10\x14\x01\x01\x05", "a<2>", ""},

		{"status requests", "\x10\x04\x01a\x1dr1\x1da\xff\x10\x04\x07\x01\x1dIAb\x1b{\x00", "ab", ""},
		{"nothing to print", "\x10\x04\x01", "", "nothing was printed"},
		{"skipped whole", "a\x1d(A\x02\x00xy\x1b&\x03AB\x01xyz\x01xyz\x1d(A\x02\x00xy\x1b{1b", "ab",
			"skipped: GS ( A, ESC & (user-defined characters), ESC { (upside-down print)."},
		{"a logo in the printer", "\x1cp\x01\x00a", "a", "FS p (a logo kept in the printer)"},
		{"a symbology that we lack", "\x1dkK\x0212a", "a", "GS k"},
		{"a wrong check digit", "\x1dk\x024006381333930\x00", "@14" + "4006381333930", "printed as text"},
		{"cut short", "a\nb\x1dv0\x00\x48\x00\xff\xffxyz", "a\nb", "ends in the middle"},
	} {
		got := inputtest.Read(t, Read, impactModel, "", c.file)
		if shown(got.Pages) != c.want || !got.Warned(c.warning) {
			t.Errorf("%s: got %q and warnings %q", c.name, shown(got.Pages), got.Warnings)
		}
	}
}

func TestTheCharsetOptionSetsTheFirstTable(t *testing.T) {
	for options, file := range map[string]string{"charset=windows-1252": "\xe9\x80", "charset=UTF-8": "é€"} {
		if got := shown(inputtest.Read(t, Read, impactModel, options, "\x1b@"+file).Pages); got != "é€" {
			t.Errorf("%s: got %q", options, got)
		}
	}
	for number, name := range tableNames {
		if tables[number]() == nil {
			t.Errorf("there is no table for %s", name)
		}
	}
}

func TestFeeds(t *testing.T) {
	for between, want := range map[string]ppd.Points{ // A dot is 0.4 pt here.
		"\n": 30, "\n\n": 60, "\x1bd\x03": 90, "\x1b3\x40\n": 64, "\x1b3\x00\n": 23, "\x1b3\x40\x1b2\n": 30, "\x1bJ\x50": 80, "\x1d!\x01b\x1d!\x00\n": 50,
	} {
		texts := inputtest.Read(t, Read, impactModel, "", "a"+between+"z").Pages[0].Texts
		if top := texts[len(texts)-1].At.Y + page.CharacterHeight - 0.4*23; math.Abs(float64(top-0.4*want)) > 1e-6 {
			t.Errorf("after %q the next line is %.1f dots down, not %v", between, top/0.4, want)
		}
	}
}

func TestALongReceiptGoesOnOnTheNextForm(t *testing.T) {
	got := inputtest.Read(t, Read, "printronix-s828", "PageSize=Custom.8.5x1in", strings.Repeat("a\n", 8)+cut+pulse+"b\n"+cut)
	if want := "a\na\na\na\na\na<full>a\na<cut>b<cut>"; shown(got.Pages) != want || !got.Warned("no cash drawer") {
		t.Errorf("got %q and warnings %q", shown(got.Pages), got.Warnings)
	}
}

func TestEvidence(t *testing.T) {
	for file, want := range map[string][3]int{
		"plain text\r\n":                    {0, 0, 0},
		"\x1b@\x1b!\x30a\n" + cut + pulse:   {2, 2, 0},
		"\x1bp\x0022":                       {1, 0, 0},
		"\x1bp0Dear Sir\r\n\x1bp\x01\x1bEa": {0, 2, 0},
		"\x1bx\x01\x1b[P\x0f\x1dV\x09":      {0, 0, 3},
		"\x1b@\x1dv0\x00\x01\x00\x09\x00x":  {0, 1, 0},
	} {
		if own, shared, foreign := Evidence([]byte(file)); [3]int{own, shared, foreign} != want {
			t.Errorf("%q: %d own, %d shared and %d foreign", file, own, shared, foreign)
		}
	}
}

func liveHeap() uint64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

func TestMemoryIsFlat(t *testing.T) {
	const logo = "\x1dv0\x00\x02\x00\x02\x00abcd"
	for name, file := range map[string]string{
		"receipts":       strings.Repeat("Coffee 3.00\n"+logo+cut+pulse, 10_000),
		"no cut":         strings.Repeat("Coffee 3.00\n"+logo, 30_000),
		"one line":       strings.Repeat("\x1b$\x00\x00over", 100_000),
		"a false length": "a\n\x1d8L\xff\xff\xff\xff0p",
		"a false size":   "a\n\x1dv0\x00\x48\x00\xff\xff",
	} {
		job, _ := tickettest.New(t, impactModel, "")
		in, pages := inputtest.Buffer(strings.NewReader(file)), 0
		before, most := liveHeap(), uint64(0)
		err := Read(t.Context(), in, job, func(*page.Page) error {
			if pages++; pages&(pages-1) == 0 {
				most = max(most, liveHeap())
			}
			return nil
		})
		if err != nil || pages == 0 || most > before+2<<20 {
			t.Errorf("%s: error %v after %d pages, with %d KiB in use", name, err, pages, (int(most)-int(before))>>10)
		}
	}
}

func TestReadingStopsWhenThePagesCannotGoOn(t *testing.T) {
	job, _ := tickettest.New(t, impactModel, "")
	for _, want := range []error{context.Canceled, io.ErrClosedPipe} {
		ctx, cancel := context.WithCancel(t.Context())
		pages := 0
		err := Read(ctx, inputtest.Buffer(strings.NewReader(strings.Repeat("a\n"+cut, 9))), job, func(*page.Page) error {
			if pages++; errors.Is(want, context.Canceled) {
				cancel()
				return nil
			}
			return want
		})
		if cancel(); !errors.Is(err, want) || pages != 1 {
			t.Errorf("error %v after %d pages", err, pages)
		}
	}
}
