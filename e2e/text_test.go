package e2e

import (
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/ppd"
)

// printText prints a file whose name does not give its type away, and returns the new sheets.
func (p *printer) printText(text string, options ...string) (testbed.Job, []paper.Sheet) {
	p.t.Helper()
	before := len(p.Sheets())
	job := p.Print([]byte(text), options...)
	job.Await(testbed.Completed)
	return job, p.Sheets()[before:]
}

func textOfSheets(sheets []paper.Sheet) string {
	var texts []string
	for _, sheet := range sheets {
		texts = append(texts, sheet.Text())
	}
	return strings.Join(texts, "\f")
}

func TestTextPrintsInResidentFontsOnFormsAndRolls(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for _, model := range ppd.Models() {
		if model.Has(ppd.ScalableFonts) {
			continue
		}
		t.Run(model.Name, func(t *testing.T) {
			p := addPrinter(t, server, testbed.StartPrinter(t, model.Name))
			job, sheets := p.printText("skipped\fCafé\t2\fthree\n\f", "page-ranges=2-3", "copies=2", "collate=true", "Cut=Page")
			if got, want := textOfSheets(sheets), "Café    2\fthree\fCafé    2\fthree"; got != want || job.Status().Pages != 4 {
				t.Errorf("printed %q as %d pages, want %q", got, job.Status().Pages, want)
			}
		})
	}
}

func TestTextPrintsAsPeopleSaveIt(t *testing.T) {
	const clean = "Grüße, Café [1]\nTotal\t7.00\n"
	encode := func(e encoding.Encoding) string {
		encoded, err := e.NewEncoder().String(clean)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	for _, model := range []string{"printronix-s828", "ithaca-90plus"} {
		p := startPrinter(t, model)
		for _, c := range []struct{ name, file, charset string }{
			{"BOM and CRLF", "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"), "auto"},
			{"CR and Ctrl-Z", strings.ReplaceAll(clean, "\n", "\r") + "\x1a", "auto"},
			{"UTF-16LE", encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)), "auto"},
			{"UTF-16BE, unmarked", encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)), "auto"},
			{"Windows", encode(charmap.Windows1252), "auto"},
			{"DOS", encode(charmap.CodePage437), "CP437"},
			{"EBCDIC", encode(charmap.CodePage037), "IBM037"},
			{"controls", "\a\x05" + clean + "\x1b", "auto"},
		} {
			if _, sheets := p.printText(c.file, "charset="+c.charset); textOfSheets(sheets) != "Grüße, Café [1]\nTotal   7.00" {
				t.Errorf("%s, %s: printed %q", model, c.name, textOfSheets(sheets))
			}
		}
	}
}

func TestTextCommandsNothingUnlessTheJobIsRaw(t *testing.T) {
	p := startPrinter(t, "ithaca-90plus")
	job, sheets := p.printText("&%D1 &%FC \x1bx\x01\a\x05\n\x1bv 日\n")
	if stats := p.PcOS.Stats(); textOfSheets(sheets) != "&%D1 &%FC x\nv ?" || stats.DrawerPulses != [2]int{} || stats.Cuts != 1 || stats.Resets != 0 {
		t.Errorf("printed %q; %+v", textOfSheets(sheets), stats)
	}
	if log := job.Log(); strings.Count(log, "U+001B, U+0001, U+0007, U+0005, 日") == 0 {
		t.Errorf("the characters are not named:\n%s", log)
	}
	p.printText("\x1bx\x01", "raw")
	if pulses := p.PcOS.Stats().DrawerPulses; pulses != [2]int{1, 0} {
		t.Errorf("a raw job gave the drawer pulses %v", pulses)
	}
}

func TestTextTakesItsDefaultsFromTheQueue(t *testing.T) {
	p := startPrinter(t, "ibm-6400")
	p.Server.Run("lpadmin", "-p", p.Name, "-o", "cpi=12", "-o", "lpi=8", "-o", "page-left=36", "-o", "wrap=False", "-o", "charset=cp850")
	for _, c := range []struct {
		options []string
		want    [3]float64 // the margin, cpi and lpi
	}{
		{nil, [...]float64{0.5, 12, 8}},
		{[]string{"cpi=15", "lpi=3", "page-left=7.2"}, [...]float64{0.1, 15, 3}},
	} {
		_, sheets := p.printText("\x82"+strings.Repeat("x", 200)+"\ny", c.options...)
		chars := sheets[0].Chars
		first, last := chars[0], chars[len(chars)-1]
		got := []float64{float64(first.X), 1 / float64(first.Width), 1 / float64(last.Baseline-first.Baseline)}
		if first.Rune != 'é' || !slices.EqualFunc(got, c.want[:], func(a, b float64) bool { return math.Abs(a/b-1) < 0.04 }) {
			t.Errorf("%v: %c with margin, cpi and lpi %v, want é with %v", c.options, first.Rune, got, c.want)
		}
	}
}

func TestTheLaserPrintsTextItselfAndDrawsItOnlyToRearrangeIt(t *testing.T) {
	p := startPrinter(t, "ipds-laser")
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("cafe\u0301\r\none\r\ntwo")
	for _, file := range []string{"caf\xE9\rone\rtwo\r", wide} {
		if _, sheets := p.printText(file); len(sheets) != 1 || !slices.Equal(wordsOf(sheets), []string{"café", "one", "two"}) {
			t.Errorf("%q printed as %q", file, textOfSheets(sheets))
		}
	}
	for _, options := range []string{"landscape", "number-up=2"} {
		p.Print([]byte("A line that is much longer than it is high\n"), options).Await(testbed.Completed)
		sheets := p.Sheets()
		if ink := sheets[len(sheets)-1].InkBounds(); ink.Dy() < 10*ink.Dx() || ink.Empty() {
			t.Errorf("%s: the line is not turned: %v", options, ink)
		}
	}
}

func TestSelfTestPagePrintsOnEveryModel(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for _, model := range ppd.Models() {
		t.Run(model.Name, func(t *testing.T) {
			p := addPrinter(t, server, testbed.StartPrinter(t, model.Name))
			job := p.PrintCommands("PrintSelfTestPage")
			status := job.Await(testbed.Completed)
			pages := 1
			if model.Has(ppd.DotRows) {
				pages += 3 // a strip for each way of sending graphics
			}
			if sheets := p.Sheets(); len(sheets) != 1 || sheets[0].Blank() || status.Pages != pages {
				t.Errorf("%d sheets, %d counted", len(sheets), status.Pages)
			}
			if strings.Contains(job.Log(), "No device ID") {
				t.Errorf("the page lacks the printer's identity:\n%s", job.Log())
			}
		})
	}
}
