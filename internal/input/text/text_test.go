package text

import (
	"context"
	"errors"
	"io"
	"runtime"
	"strings"
	"testing"

	"pinfeed/internal/input/inputtest"
	"pinfeed/internal/page"
	"pinfeed/internal/ticket/tickettest"
)

var read = inputtest.OnJobPaper(ReadOn)

const (
	serial = "printronix-s828"

	// tinyForm holds 10 columns and 3 rows.
	tinyForm = "PageSize=Custom.1x0.5in "
)

func TestLinesAndPages(t *testing.T) {
	for _, c := range []struct{ name, input, want string }{
		{"tabs stop every eight columns", "a\tb\n\tc", "a       b\n        c"},
		{"a full page flows on", "a\nb\nc\nd\n", "a\nb\nc\fd"},
		{"form feed after a full page", "a\nb\nc\n\fd", "a\nb\nc\fd"},
		{"form feed in mid-line", "a\fb", "a\fb"},
		{"form feeds at both ends", "\fa\n\f\n\f", "a"},
		{"two form feeds leave a form blank", "a\f\fb", "a\f\fb"},
		{"a full line takes one row", "0123456789\nb", "0123456789\nb"},
		{"trailing blanks do not wrap", "a              \nb", "a\nb"},
		{"a long line wraps", "0123456 89abcdefghij", "0123456 89\nabcdefghij"},
		{"bold by backspace", "a\bab", "*a*b"},
		{"underline in either order", "_\bab\b_", "_a__b_"},
		{"both", "_\ba\ba", "_*a*_"},
		{"backspace at the margin", "\b\ba", "a"},
		{"bold by return", "ab c\r b\nd\n", "a*b* c\nd"},
		{"underline by return, no last newline", "ab\r__", "_a__b_"},
		{"overstrike of a wrapped line", "0123456789abcdefghij\r           _\n", "0123456789\na_b_cdefghij"},
		{"other characters overprint", "0\b/ab\r  X\n", "0ab~/ X"},
		{"CR alone ends lines, even equal ones", "a\ra\r\rb\r", "a\na\fb"},
		{"mixed line ends", "one\rtwo\r\nsix\n", "one\ntwo\nsix"},
		{"doubled CR", "a\r\r\nb\r\r\n", "a\nb"},
		{"EBCDIC line ends", "\xc1\x15\xc2\x25\xc3", "A\nB\nC"},
		{"wide characters take two columns", "日x", "日 x"},
		{"invisible characters take none", "a\u200b\ufeffb\u00a0c\x1a", "ab c"},
	} {
		if got := inputtest.Read(t, read, serial, tinyForm+"cpi=10", c.input).Text(); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestProseIsBrokenAtSpaces(t *testing.T) {
	for input, want := range map[string]string{
		"one two three four five":    "one two\nthree four\nfive",
		"0123456789  next word here": "0123456789\nnext word\nhere",
		"  abcdefghijklmnopq rs":     "  abcdefgh\nijklmnopq\nrs",
	} {
		if got := inputtest.Read(t, read, serial, tinyForm+"cpi=auto", input); got.Text() != want || !got.Warned("") {
			t.Errorf("%q gave %q, want %q; warnings %q", input, got.Text(), want, got.Warnings)
		}
	}
	paragraph := strings.Repeat("a few words of differing length ", 1000)
	got := inputtest.Read(t, read, serial, "cpi=auto", paragraph).Text()
	if strings.Join(strings.Fields(got), " ")+" " != paragraph {
		t.Error("a very long paragraph lost or split a word")
	}
}

func TestAPageSaysHowItEnds(t *testing.T) {
	pages := inputtest.Read(t, read, "ithaca-90plus", "PageSize=Custom.2.8x1in page-top=18", strings.Repeat("a\n", 7)+"\fb").Pages
	if len(pages) != 3 || pages[0].End != page.Full || pages[0].Extent != 72 || pages[1].End != page.Break || pages[1].Extent != 27 {
		t.Errorf("got %+v", pages)
	}
}

func TestABlankTextPrintsOnlyToOpenTheDrawer(t *testing.T) {
	if got := inputtest.Read(t, read, "ithaca-90plus", "", " \n\t\n\f\f\n"); len(got.Pages) != 0 || !got.Warned("blank") {
		t.Errorf("%d pages, warnings %q", len(got.Pages), got.Warnings)
	}
	got := inputtest.Read(t, read, "ithaca-90plus", "CashDrawer=Before1", "\n")
	if len(got.Pages) != 1 || !got.Pages[0].Blank() || got.Pages[0].Extent != 0 || !got.Warned("") {
		t.Errorf("pages %+v, warnings %q", got.Pages, got.Warnings)
	}
}

func TestControlsAndStrayAccentsAreNamedOnce(t *testing.T) {
	got := inputtest.Read(t, read, serial, "", "a\x1b\x05\x1b[1;32mb\x1bq\u0301")
	if got.Text() != "abq" || got.LeftOut != "U+001B, U+0005, U+0301" {
		t.Errorf("got %q, and left out %q", got.Text(), got.LeftOut)
	}
}

func TestFaultyOptionsAreNamed(t *testing.T) {
	for _, c := range []struct{ options, text, want string }{
		{"", "", "empty"},
		{"cpi=0", "a", "cpi=0"},
		{"lpi=NaN", "a", "lpi=NaN"},
		{"page-left=9in", "a", "margins"},
		{"page-top=-1", "a", "page-top"},
		{"charset=klingon", "a", "klingon"},
	} {
		if got := inputtest.Try(t, read, serial, c.options, c.text); got.Err == nil || !strings.Contains(got.Err.Error(), c.want) || got.Pages != nil {
			t.Errorf("%s: error %v after %d pages, want %q", c.options, got.Err, len(got.Pages), c.want)
		}
	}
}

func TestACancelledJobStopsAtTheNextPage(t *testing.T) {
	job, _ := tickettest.New(t, serial, "")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	pages := 0
	err := read(ctx, inputtest.Buffer(endless('x')), job, func(*page.Page) error {
		pages++
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) || pages != 1 {
		t.Errorf("%d pages, error %v", pages, err)
	}
}

type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestALongLineNeedsLittleMemory(t *testing.T) {
	const length = 4 << 20
	job, _ := tickettest.New(t, serial, "cpi=auto")
	in, cells := inputtest.Buffer(io.LimitReader(endless('x'), length)), 0
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	err := read(t.Context(), in, job, func(p *page.Page) error {
		for _, run := range p.Texts {
			cells += len(run.Cells)
		}
		return nil
	})
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; err != nil || cells != length || taken > 2<<20 {
		t.Errorf("%d of %d characters with %d bytes allocated, error %v", cells, length, taken, err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add("a\bb\r__\tc\n\f\x1b日本", uint8(0))
	f.Add("\xff\xfea\x00\x01\x03\n\x00", uint8(1))
	f.Add("\xc1\x40\xc2\x15\xc4\xc4\xc4\xc4", uint8(2))
	f.Add(strings.Repeat("\t", 600)+"x y\ry", uint8(2))
	f.Fuzz(func(t *testing.T, input string, choice uint8) {
		options := []string{"cpi=10", "wrap=false", "cpi=auto"}
		inputtest.Try(t, read, serial, tinyForm+options[int(choice)%len(options)], input).NeedsInkOnPaper(t)
	})
}
