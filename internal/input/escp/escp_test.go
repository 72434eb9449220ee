package escp

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"pinfeed/internal/input/inputtest"
	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

const (
	serial = "printronix-s828"
	wide   = "PageSize=Fanfold14.875x11"
)

func reader(d Dialect) inputtest.Reader { return inputtest.OnJobPaper(d.ReadOn) }

// esc lets a test write "^" for ESC, except straight after ESC or ESC (.
func esc(file string) string {
	return strings.NewReplacer("^^", "\x1b^", "^(^", "\x1b(^", "^", "\x1b").Replace(file)
}

func inches(p ppd.Points) float64 { return math.Round(float64(p/ppd.Inch)*1000) / 1000 }

// placed lists each word as "text@x,y" in inches, with any pitch but 10 and any enlargement. A bar ends a page.
func placed(r inputtest.Result) string {
	var words []string
	for i, p := range r.Pages {
		if i > 0 {
			words = append(words, "|")
		}
		for _, run := range p.Texts {
			for from, to := 0, 0; from < len(run.Cells); from = to + 1 {
				for to = from; to < len(run.Cells) && run.Cells[to].Rune != 0; {
					to++
				}
				if to > from {
					words = append(words, describe(run, from, to))
				}
			}
		}
	}
	return strings.Join(words, " ")
}

func describe(run page.Text, from, to int) string {
	s := fmt.Sprintf("%s@%g,%g", inputtest.Styled(run.Cells[from:to]), inches(run.At.X+run.Advance*ppd.Points(from)), inches(run.At.Y))
	if pitch := fmt.Sprintf("%.3g", ppd.Inch/run.Advance); pitch != "10" {
		s += ":" + pitch
	}
	return s + strings.Repeat("W", int(run.Wide)-1) + strings.Repeat("T", int(run.Tall)-1)
}

type placing struct{ name, file, want string }

func check(t *testing.T, d Dialect, cases []placing) {
	t.Helper()
	for _, c := range cases {
		if got := inputtest.Read(t, reader(d), serial, wide, esc(c.file)); placed(got) != c.want || !got.Warned("") {
			t.Errorf("%s: got %q, want %q; warnings %q", c.name, placed(got), c.want, got.Warnings)
		}
	}
}

func TestWhatBothDialectsDo(t *testing.T) {
	for _, d := range []Dialect{Epson, Proprinter} {
		check(t, d, []placing{
			{"lines", "a\r\nb c\r\n", "a@0,0 b@0,0.167 c@0.2,0.167"},
			{"line feeds alone", "a\nb", "a@0,0 b@0,0.167"},
			{"condensed", "\x0fab\x12c", "ab@0,0:17.1 c@0.117,0"},
			{"wide for a line", "\x0ea\x14b\x0ec\r\nd", "a@0,0:5W b@0.2,0 c@0.3,0:5W d@0,0.167"},
			{"wide", "^W1a\r\nb^W\x00c", "a@0,0:5W b@0,0.167:5W c@0.2,0.167"},
			{"bold and double strike", "^Ea^Fb^Gc^Hd", "*a*b*c*d@0,0"},
			{"underline takes in spaces", "^-1a b^-0 c", "_a__ __b_@0,0 c@0.4,0"},
			{"overstrike", "a\bab_\bc\r _", "*a*_b__c_@0,0"},
			{"an overprint", "0\b/", "0@0,0 /@0,0"},
			{"spacings", "^0\r\na^1\r\nb^3\x36\r\nc^J\x6cd", "a@0,0.125 b@0,0.222 c@0,0.472 d@0.1,0.972"},
			{"default tabs", "a\tb\x0f\tc", "a@0,0 b@0.8,0 c@0.933,0:17.1"},
			{"a full form flows on", "^C\x03a\r\nb\r\nc\r\nd", "a@0,0 b@0,0.167 c@0,0.333 | d@0,0"},
			{"the rest of a feed too", "^C\x03a^J\x90b", "a@0,0 | b@0.1,0.167"},
			{"the skip over the perforation", "^C\x04^N\x02a\r\nb\r\nc", "a@0,0 b@0,0.167 | c@0,0"},
			{"its end", "^C\x04^N\x02^Oa\r\nb\r\nc", "a@0,0 b@0,0.167 c@0,0.333"},
			{"form feeds waste no form", "\f^C\x03a\r\n\r\n\r\n\fb\f\f", "a@0,0 | b@0,0"},
			{"but may ask for one", "a\f\fb", "a@0,0 | | b@0,0"},
			{"a cancelled line", "a\r\nwrong\x18b", "a@0,0 b@0,0.167"},
			{"a vertical tab without stops", "a\r\vb", "a@0,0 b@0,0.167"},
			{"code page 437", "\x82\x9c\xc9\xcd", "é£╔═@0,0"},
			{"UTF-8", "^EGrüße^F", "*G**r**ü**ß**e*@0,0"},
			{"what leaves no mark", "\x11^U1^8\a\x00a\x1a", "a@0,0"},
		})
	}
}

func TestEpson(t *testing.T) {
	check(t, Epson, []placing{
		{"pitches", "^Ma^gb^M\x0fc^P\x12d", "a@0,0:12 b@0.083,0:15 c@0.15,0:20 d@0.2,0"},
		{"master select", "^!\x29a^!\xc4b^!\x00c", "*a*@0,0:6W /_b_/@0.167,0:17.1 c@0.225,0"},
		{"italic, by command and by table", "^4a^5b^t\x00\xe3", "/a/b/c/@0,0"},
		{"double height", "^w1a^w0b", "a@0,0T b@0.1,0"},
		{"a gap between characters", "^ \x03ab", "ab@0,0:8"},
		{"ESC A acts at once", "^A\x18\r\na^2\r\nb", "a@0,0.333 b@0,0.5"},
		{"margins", "^l\x0a^Q\x0dabcd\te", "abc@1,0 de@1,0.167"},
		{"tabs count from the margin", "^l\x0a^D\x05\x14\x00\ta\tb\tc", "a@1.5,0 bc@3,0"},
		{"tabs keep their place at another pitch", "^D\x0a\x00^M\ta", "a@1,0:12"},
		{"even tabs", "^e\x00\x03\ta\tb", "a@0.3,0 b@0.6,0"},
		{"moves", "^l\x05^$\x78\x00a^\\\x78\x00b^\\\x10\xffc", "a@2.5,0 b@3.6,0 c@1.7,0"},
		{"a move past the margin", "^Q\x0a^$\x78\x00a", "a@0,0"},
		{"vertical tabs", "^B\x06\x0c\x00\va\vb\vc", "a@0,1 b@0,2 | c@0,0"},
		{"their channels", "^b\x01\x03\x00^/\x01\va", "a@0,0.5"},
		{"skips", "^f\x00\x05a^f\x01\x06b", "a@0.5,0 b@0,1"},
		{"a reverse feed", "^J\xd8a^j\x6cb", "a@0,1 b@0.1,0.5"},
		{"centred and flush right", "^a1ab\r\n^Q\x28^a2c\r\n", "ab@3.9,0 c@3.9,0.167"},
		{"national sets", "^R\x02[\\]^R\x03#^R\x00#", "ÄÖÜ£#@0,0"},
		{"an assigned table", "^(t\x03\x00\x01\x0a\x00\x9d", "Ł@0,0"},
		{"data as characters", "^(^\x02\x00\x03a", "♥a@0,0"},
		{"initialise", "^E^M^l\x05^0^@a\r\nb", "a@0,0 b@0,0.167"},
		{"24 pins show in their commands", "^+\x5a\r\na^J\x5ab^3\x5a\r\nc", "a@0,0.25 b@0.1,0.75 c@0,1.25"},
		{"units", "^(U\x01\x00\x14^(V\x02\x00\xb4\x00^$\x5a\x00a^(v\x02\x00\xa6\xffb", "a@0.5,1 b@0.6,0.5"},
		{"a page format", "^(C\x02\x00\xd0\x02^(c\x04\x00\x68\x01\xa4\x01a\r\nb", "a@0,1 | b@0,1"},
	})
	check(t, Epson24, []placing{{"feeds", "^J\x5aa^A\x1e\r\nb^x1^\\\xb4\x00c", "a@0,0.5 b@0,1 c@1.1,1"}})
}

func TestProprinter(t *testing.T) {
	check(t, Proprinter, []placing{
		{"pitches", "^:a\x12b", "a@0,0:12 b@0.083,0"},
		{"ESC A waits for ESC 2", "^A\x18\r\na^2\r\nb", "a@0,0.167 b@0,0.5"},
		{"a line feed keeps the column", "a\nb\r\nc\r\n", "a@0,0 b@0.1,0.167 c@0,0.333"},
		{"automatic line feed", "^5\x01a\rb^5\x00\r c", "a@0,0 b@0,0.167 c@0.1,0.167"},
		{"margins count from 1", "^X\x0b\x0dabcd", "abc@1,0 d@1,0.167"},
		{"so do tabs", "^D\x0b\x00^B\x07\x00\v\ta^R\tb", "a@1,1 b@1.6,1"},
		{"a move", "^d\x78\x00a", "a@1,0"},
		{"double high, wide and spaced", "^[@\x04\x00\x00\x00\x22\x02a\r\n^[@\x04\x00\x00\x00\x11\x01b", "a@0,0:5WT b@0,0.333"},
		{"a code page", "^[T\x04\x00\x00\x00\x03\x52\x9d", "Ø@0,0"},
		{"controls as characters", "^^\x03^\\\x02\x00\x1b\x15", "♥←§@0,0"},
		{"the unit of feed", "^[\\\x04\x00\x00\x00\x00\xb4^J\x5aa", "a@0,0.5"},
	})
}

func TestACommandThatIsNotCarriedOutIsSkippedWholeAndNamedOnce(t *testing.T) {
	for _, c := range []struct {
		dialect       Dialect
		command, name string
	}{
		{Epson, "^S0", "ESC S (superscript"},
		{Epson, "^p1", "ESC p (proportional"},
		{Epson, "^&\x00AB\x8b0123456789X\x8b0123456789X", "ESC & (user-defined"},
		{Epson, "^&\x00AA\x01\x02\x01abcdef", "ESC & (user-defined"},
		{Epson, "^(B\x08\x00\x00\x02\x00\x7d\x00\x00\x31\x32", "ESC ( B (bar code"},
		{Epson, "^(Z\x03\x00abc", "ESC ( Z (unknown"},
		{Epson, "^.\x00\x14\x14\x02\x09\x00abcd", "ESC . (raster"},
		{Epson, "^.\x01\x14\x14\x01\x28\x00\xfea\x01bc", "ESC . (raster"},
		{Epson, "^v", "ESC v (unknown"},
		{Epson, "^C\x00\x30", "form length"},
		{Proprinter, "^=\x04\x00\x14abc", "ESC = (user-defined"},
		{Proprinter, "^[I\x02\x00ab", "ESC [ I"},
		{Proprinter, "^_1", "ESC _ (overscore"},
	} {
		got := inputtest.Read(t, reader(c.dialect), serial, "", esc("x"+c.command+"y"+c.command+"z"))
		if placed(got) != "xyz@0,0" || !got.Warned(c.name) || strings.Count(got.Warnings[0], c.name) != 1 {
			t.Errorf("%q: got %q, warnings %q", c.command, placed(got), got.Warnings)
		}
	}
}

func TestAFileThatIsCutShortPrintsWhatIsWhole(t *testing.T) {
	for _, end := range []string{"^", "^C", "^C\x00", "^D\x01\x02", "^*\x27\xff\xffabc", "^(", "^(t\x03\x00a", "^.\x01\x14\x14\x18\xff\x7f\x05"} {
		if got := inputtest.Read(t, reader(Epson), serial, "", esc("a"+end)); placed(got) != "a@0,0" || !got.Warned("ends inside the command ESC") {
			t.Errorf("%q: got %q, warnings %q", end, placed(got), got.Warnings)
		}
	}
}

func TestAFormLengthInTheFileSetsTheForm(t *testing.T) {
	for file, want := range map[string]string{
		"a":                         "[11]",
		"^C\x21a\fb^@":              "[5.5 5.5]",
		"^C\x00\x0ca":               "[12]",
		"^0^C\x1ca\f^@b":            "[3.5 11]",
		"\r\n^C\x16a":               "[3.667]",
		"a^J\xd8^C\x03b\r\n\n\n\nc": "[1 0.5 0.5]",
	} {
		var lengths []float64
		for _, p := range inputtest.Read(t, reader(Epson), serial, "", esc(file)).Pages {
			lengths = append(lengths, inches(p.Paper.Length))
		}
		if fmt.Sprint(lengths) != want {
			t.Errorf("%q gave forms of %v in, want %s", file, lengths, want)
		}
	}
}

func TestALedgerFitsEveryPaper(t *testing.T) {
	line := "a" + strings.Repeat(" ", 130) + "z\r\n"
	for _, c := range []struct{ name, model, options, file, last, warning string }{
		{"wide paper", serial, wide, line, "z@13.1,0", ""},
		{"condensed", serial, "", "\x0f" + line, "z@7.642,0:17.1", ""},
		{"narrow paper", serial, "", line, "z@7.86,0:16.7", "narrowed to 60%"},
		{"a roll", "ithaca-90plus", "", line[:39] + "z", "z@2.6,0:15", ""},
		{"a roll that no pitch suits", "ithaca-90plus", "", line, "z@0,0.167", "continue on the next line"},
		{"prose", serial, "", strings.Repeat("x", 170) + "z", "z@0,0.333", "continue on the next line"},
		{"a laser", "ipds-laser", "", strings.Repeat("\r\n", 65) + "z", "z@0.167,10.708", ""},
		{"a page of 12 in on a laser", "ipds-laser", "", "a" + strings.Repeat("\r\n", 71) + "z\f", "a@0.167,0.167 z@0.167,10.708", ""},
		{"a slip", "ithaca-90plus", "InputSlot=Validation", strings.Repeat("a\r\n", 13) + "z", "| z@0,0.042", ""},
	} {
		got := inputtest.Read(t, reader(Epson), c.model, c.options, c.file)
		if got.NeedsInkOnPaper(t); !strings.HasSuffix(placed(got), c.last) || !got.Warned(c.warning) {
			t.Errorf("%s: got %q, want it to end in %q; warnings %q", c.name, placed(got), c.last, got.Warnings)
		}
	}
}

func TestADOSLedger(t *testing.T) {
	file, err := os.ReadFile("testdata/dos-ledger-escp-condensed.prn")
	if err != nil {
		t.Fatal(err)
	}
	got := inputtest.Read(t, reader(Epson), serial, "PageSize=Fanfold9.5x11", string(file))
	for _, want := range []string{"*L**A*", " STOCK@0,0.167:5W ", " _M__a__r__c__h_@0,0.333 ", " TOTAL@7.408,0.833:17.1 ", " *1**2**4**0**.**5**0*@1,"} {
		if !strings.Contains(placed(got), want) || len(got.Pages) != 1 || !got.Warned("") {
			t.Errorf("%q is not in %q; warnings %q", want, placed(got), got.Warnings)
		}
	}
}

func TestTheOptionCharsetNamesTheUpperHalf(t *testing.T) {
	for options, file := range map[string]string{"charset=cp850": "\x9d", "charset=windows-1252": "\xd8", "charset=utf-8": "Ø"} {
		if got := placed(inputtest.Read(t, reader(Epson), serial, options, file)); got != "Ø@0,0" {
			t.Errorf("%s gave %q", options, got)
		}
	}
}

func TestCommandsAndCharactersMayStraddleTheBuffer(t *testing.T) {
	file := esc(strings.Repeat("^Eä^F€^K\x01\x00\xff\r\n", 20))
	want := placed(inputtest.Read(t, reader(Epson), serial, "charset=utf-8", file))
	for size := 16; size < 32; size++ {
		small := func(ctx context.Context, in *bufio.Reader, job *ticket.Ticket, sink page.Sink) error {
			return reader(Epson)(ctx, bufio.NewReaderSize(io.MultiReader(in), size), job, sink)
		}
		if got := inputtest.Read(t, small, serial, "charset=utf-8", file); placed(got) != want || !got.Warned("") {
			t.Errorf("with a buffer of %d: got %q, warnings %q", size, placed(got), got.Warnings)
		}
	}
}

func TestMemoryIsFlat(t *testing.T) {
	inputtest.NeedsFlatMemory(t, reader(Epson), serial, "", esc("^@^ETotal^F 1240.50\r\n^K\x02\x00\xff\x81\f"))
}

func FuzzRead(f *testing.F) {
	f.Add(esc("^@^C\x03^l\x02^a1\x0ea\bb\r\n^w1^*\x27\x01\x00abc^J\xff^j\x10c\f"), uint8(0), uint8(0))
	f.Add(esc("^(U\x01\x00\x01^(v\x02\x00\x07\x00^$\x03\x00^^\x01\x01\x00\xff\x80^ \xff^c\x38\x04^W1ab"), uint8(1), uint8(1))
	f.Add(esc("^X\x02\x09^[g\x04\x00\x0babc^5\x01\r^[@\x04\x00\x00\x00\x22\x02ab^B\x02\x00\v"), uint8(2), uint8(2))
	f.Fuzz(func(t *testing.T, file string, dialect, model uint8) {
		queues := [][2]string{{serial, "PageSize=Custom.2x1in"}, {"ipds-laser", "PageSize=A5"}, {"ithaca-150", ""}, {"ithaca-90plus", "InputSlot=Validation"}}
		queue := queues[int(model)%len(queues)]
		inputtest.Read(t, reader(Dialect(dialect%3)), queue[0], queue[1], file).NeedsInkOnPaper(t)
	})
}
