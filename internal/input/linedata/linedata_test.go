package linedata

import (
	"encoding/binary"
	"fmt"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"pinfeed/internal/input/inputtest"
	"pinfeed/internal/ticket/tickettest"
)

var read = inputtest.OnJobPaper(ReadOn)

const (
	model = "ibm-6400"

	// shortForm has six lines.
	shortForm = "PageSize=Custom.8.5x1in "
)

func file(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func toEBCDIC(text string) string {
	encoded, _ := charmap.CodePage037.NewEncoder().String(text)
	return encoded
}

func TestASAControlsMoveBeforeTheRecordPrints(t *testing.T) {
	for _, c := range []struct{ name, options, records, want, warning string }{
		{"a first space lands on line 1", "", " a| b", "a\nb", ""},
		{"and so does a first skip", "", "1a|0b|-c", "a\n\nb\n\n\nc", ""},
		{"a first double space", "", "0a", "\na", ""},
		{"a first overprint", "", "+a| b", "a\nb", ""},
		{"no blank page comes first", "", " | |1|1a", "a", ""},
		{"a page that is asked for stays blank", "", "1a|1|1b|1", "a\f\fb", ""},
		{"overprints embolden and underline", "", " ab|+a_| c", "*a*_b_\nc", ""},
		{"even letters overprint", "", " ab|+cd| e", "ab~cd\ne", ""},
		{"spacing stops at the next page's top", "", "-a|0b|-c| d", "\n\na\n\nb\fc\nd", ""},
		{"a skip after a full page", "", "-a|-b|1c", "\n\na\n\n\nb\fc", ""},
		{"an empty record is a line", "", " a|| b", "a\n\nb", ""},
		{"a form feed for a control", "", " a|\fb", "a\fb", ""},
		{"channels", "Channels=2:3,12:6", "1a|2b|Cc|2d|2e", "a\n\nb\n\n\nc\f\n\nd\f\n\ne", ""},
		{"a channel on two lines", "Channels=Custom.2:4,2:2", "2a|2b|2c", "\na\n\nb\f\nc", ""},
		{"channel 1 further down", "Channels=1:2", "1a|1b", "\na\f\nb", ""},
		{"a channel that is not set", "", " a|Cb|3c", "a\nb\nc", "channel 3, 12, for which no line is set"},
		{"no control", "", " a|Xb", "a\nb", "CarriageControl=None"},
	} {
		got := inputtest.Read(t, read, model, shortForm+"CarriageControl=ASA "+c.options, strings.ReplaceAll(c.records, "|", "\n"))
		if got.Text() != c.want || !got.Warned(c.warning) {
			t.Errorf("%s: got %q, want %q; warnings %q", c.name, got.Text(), c.want, got.Warnings)
		}
	}
}

func TestMachineCodesMoveAfterIt(t *testing.T) {
	for _, c := range []struct{ name, records, want string }{
		{"print and space", "\x09a|\x11b|\x01c|\x09_|\x09d", "a\nb\n\n_c_\nd"},
		{"three lines", "\x19a|\x09b", "a\n\n\nb"},
		{"move only", "\x0bx|\x01a|\x13x|\x01b|\x03x|\x1bx|\x09c", "\na\n\nb\fc"},
		{"no blank page comes first", "\x0b|\x8b|\x89a|\x09b|\x8b|\x09c|\x8b", "a\fb\fc"},
		{"a skip after a full page", "\x19a|\x11b|\x09c|\x8b|\x09d", "a\n\n\nb\n\nc\fd"},
		{"channels", "\x91a|\x01b|\xe3|\x09c", "a\n\nb\n\n\nc"},
		{"records for the printer alone", "\x09a|\x63xyz|\xfbxyz|\x09b", "a\nb"},
		{"any other byte", " a|\x09b", "a\nb"},
	} {
		got := inputtest.Read(t, read, model, shortForm+"CarriageControl=Machine Channels=2:3,12:6", strings.ReplaceAll(c.records, "|", "\n"))
		if got.Text() != c.want || !got.Warned("") {
			t.Errorf("%s: got %q, want %q; warnings %q", c.name, got.Text(), c.want, got.Warnings)
		}
	}
}

// framings writes a record in each way. Blank is a space in the file's encoding.
var framings = map[string]func(record, blank string) string{
	"LF":                          func(r, blank string) string { return r + map[string]string{" ": "\n", "@": "\x25"}[blank] },
	"CR NL":                       func(r, blank string) string { return r + map[string]string{" ": "\r\n", "@": "\r\x15"}[blank] },
	"81":                          func(r, blank string) string { return r + strings.Repeat(blank, 81-len(r)) },
	"97":                          func(r, blank string) string { return r + strings.Repeat(blank, 97-len(r)) },
	"133":                         func(r, blank string) string { return r + strings.Repeat(blank, 133-len(r)) },
	"a length that counts itself": func(r, _ string) string { return prefix(len(r)+2) + r },
	"a length that does not":      func(r, _ string) string { return prefix(len(r)) + r },
	"a record descriptor word":    func(r, _ string) string { return prefix(len(r)+4) + "\x00\x00" + r },
}

func prefix(length int) string { return string(binary.BigEndian.AppendUint16(nil, uint16(length))) }

func TestEveryFormOfRecordGivesTheSamePaper(t *testing.T) {
	var texts []string
	for i := range 12 {
		texts = append(texts, fmt.Sprintf("%-6d%-*s%9.2f", 100+i, 20, "Clerk "+strings.Repeat("e", i), 31.5*float64(i*i)))
	}
	want := strings.Join(texts, "\n")
	for name, frame := range framings {
		for encoding, encode := range map[string]func(string) string{"ASCII": strings.Clone, "EBCDIC": toEBCDIC} {
			for option, control := range map[string]string{"None": "", "ASA": encode(" "), "Machine": "\x09"} {
				var records strings.Builder
				for _, text := range texts {
					records.WriteString(frame(control+encode(text), encode(" ")))
				}
				if got := inputtest.Try(t, read, model, "CarriageControl="+option, records.String()); got.Text() != want || !got.Warned("") {
					t.Errorf("%s, %s, %s: got %q, warnings %q, error %v", name, encoding, option, got.Text(), got.Warnings, got.Err)
				}
			}
		}
	}
}

func TestBlocksOfRecordsPrintAsTheRecordsDo(t *testing.T) {
	describe := framings["a record descriptor word"]
	for _, count := range []int{1, 60} {
		block := describe(strings.Repeat(describe(toEBCDIC(" Rent for the month    400.00"), ""), count), "")
		got := inputtest.Read(t, read, model, "CarriageControl=ASA", strings.Repeat(block, 50))
		if lines := strings.Count(got.Text(), "Rent for the month    400.00"); lines != 50*count || !got.Warned("") {
			t.Errorf("blocks of %d gave %d lines, and warnings %q", count, lines, got.Warnings)
		}
	}
}

func TestEBCDICIsRecognisedWithoutSpacesBetweenLengths(t *testing.T) {
	frame := framings["a length that counts itself"]
	if got := inputtest.Read(t, read, model, "CarriageControl=Machine", frame("\x09"+toEBCDIC("PAYROLL"), "")+frame("\x09"+toEBCDIC("Ann"), "")); got.Text() != "PAYROLL\nAnn" {
		t.Errorf("got %q", got.Text())
	}
}

func TestThePayrollPrintsAsPeopleSaveIt(t *testing.T) {
	ascii, ebcdic := file(t, "payroll-asa-carriage-control.txt"), file(t, "payroll-ebcdic-fba-133.dat")
	want := inputtest.Read(t, read, model, "CarriageControl=ASA", ascii).Text()
	if strings.Count(want, "\f") != 1 || !strings.HasSuffix(want, "1026.00\n\n\n4815.00 TOTAL") || !strings.Contains(want, "\n\n_N__U__M_") {
		t.Fatalf("printed %q", want)
	}
	for _, c := range []struct{ name, options, file string }{
		{"fixed", "", ebcdic},
		{"fixed, with its length", "RecordLength=Custom.133 charset=IBM500", ebcdic},
		{"fixed, with a last line end", "", ebcdic + "\r\n\x1a"},
		{"long", "", strings.Repeat(ebcdic, 40)},
		{"lines on a queue for fixed records", "RecordLength=133", ascii},
		{"BOM and CRLF", "", "\ufeff" + strings.ReplaceAll(ascii, "\n", "\r\n") + "\x1a"},
		{"CR", "", strings.ReplaceAll(ascii, "\n", "\r")},
		{"UTF-16", "", "\xff\xfe" + strings.Join(strings.Split(ascii, ""), "\x00") + "\x00"},
	} {
		got := inputtest.Read(t, read, model, "CarriageControl=ASA "+c.options, c.file)
		if !strings.HasPrefix(got.Text(), want) || !got.Warned("") {
			t.Errorf("%s: got %q, warnings %q", c.name, got.Text(), got.Warnings)
		}
	}
}

func TestAFileThatIsCutShortPrintsItsWholeRecords(t *testing.T) {
	ebcdic := file(t, "payroll-ebcdic-fba-133.dat")
	for name, cut := range map[string]string{
		"fixed":    ebcdic[:len(ebcdic)-130],
		"prefixed": strings.Repeat(prefix(10)+" 1026.00", 4) + prefix(10) + "-48",
	} {
		if got := inputtest.Read(t, read, model, "CarriageControl=ASA", cut); !strings.HasSuffix(got.Text(), "1026.00") || !got.Warned("ends inside a record") {
			t.Errorf("%s: got %q, warnings %q", name, got.Text(), got.Warnings)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for _, c := range []struct{ options, file, want string }{
		{"RecordLength=0", " a", "RecordLength=0"},
		{"RecordLength=wide", " a", "RecordLength=wide"},
		{"CarriageControl=ANSI", " a", "choose None, ASA or Machine"},
		{"Channels=13:1", " a", "Channels=13:1"},
		{"Channels=2", " a", "Channels=2"},
		{"CarriageControl=ASA Channels=2:67", "2a", "the form has 66 lines"},
		{"CarriageControl=ASA", strings.Repeat("x", 1000), "RecordLength=133"},
		{"CarriageControl=Machine", "\x09a\n\x09" + strings.Repeat("x", 40000), "limit of 32767 bytes"},
	} {
		if got := inputtest.Try(t, read, model, c.options, c.file); got.Err == nil || !strings.Contains(got.Err.Error(), c.want) {
			t.Errorf("%s: error %v, want %q", c.options, got.Err, c.want)
		}
	}
}

func TestOnlyClearEvidenceMakesLineData(t *testing.T) {
	cards := func(length int, texts ...string) (file string) {
		for _, text := range texts {
			file += fmt.Sprintf("%-*s", length, text)
		}
		return file
	}
	for _, c := range []struct {
		name, file string
		want       Finding
		length     int
	}{
		{"the payroll", file(t, "payroll-asa-carriage-control.txt"), Finding{Control: "ASA"}, 0},
		{"the payroll in EBCDIC", file(t, "payroll-ebcdic-fba-133.dat"), Finding{Records: true, Control: "ASA"}, 133},
		{"two records", toEBCDIC(cards(133, "1Title", "0Nothing to report")), Finding{Records: true, Control: "ASA"}, 133},
		{"cards", strings.Repeat(cards(80, "Dear Sir,", "we have had your letter of", "Yours"), 3), Finding{Records: true}, 80},
		{"two layouts in turn", strings.Repeat(cards(80, "Name    Ann", "    Town      Ely"), 6), Finding{Records: true}, 80},
		{"even columns", strings.Repeat(cards(120, "Total"+strings.Repeat("       12.50", 9)), 9), Finding{Records: true}, 120},
		{"machine codes", "\x8b\n\x09a\n\x11b\n", Finding{Control: "Machine"}, 0},
		{"lengths", prefix(4) + "1a" + prefix(4) + " b", Finding{Records: true, Counted: true, Control: "ASA"}, 0},
		{"EBCDIC without columns", toEBCDIC(strings.Repeat("no columns ", 61)), Finding{Unbroken: true}, 0},
		{"one long line", strings.Repeat("Some words. ", 200), Finding{}, 0},
		{"one line of columns", strings.Repeat("12.50     ", 12), Finding{}, 0},
		{"indented by tabs", "\ta\n\tb\n", Finding{}, 0},
		{"indented by spaces", " a\n b\n c\n", Finding{}, 0},
		{"numbered", "1. One\n   more\n   more\n", Finding{}, 0},
		{"right-aligned numbers", " 8 a\n 9 b\n10 c\n", Finding{}, 0},
		{"a receipt", "  Pantry\n------\n1 Tea  2.00\n------\n  Total\n", Finding{}, 0},
		{"UTF-16", strings.Repeat("\x00 ", 64), Finding{}, 0},
	} {
		job, _ := tickettest.New(t, model, "")
		in := inputtest.Buffer(strings.NewReader(c.file))
		if f, _ := findFormat(in, job); Examine(in, job) != c.want || f.length != c.length {
			t.Errorf("%s: found %+v in records of %d", c.name, Examine(in, job), f.length)
		}
	}
}

func TestMemoryIsFlat(t *testing.T) {
	inputtest.NeedsFlatMemory(t, read, model, "CarriageControl=ASA", toEBCDIC(fmt.Sprintf("%-81s%-81s", "1Title", "0Total   4815.00")))
}

func FuzzRead(f *testing.F) {
	f.Add("1a\n+_\n0b\r\nCc", uint8(1), uint8(0))
	f.Add("\x00\x04\x09\xc1\x00\x03\x8b\x00\x05\x91\xc2\x40", uint8(2), uint8(0))
	f.Add(toEBCDIC(fmt.Sprintf("%-80s%-80s", "1a", "2b")), uint8(1), uint8(80))
	f.Fuzz(func(t *testing.T, input string, control, length uint8) {
		options := shortForm + "Channels=2:3,12:6 CarriageControl=" + []string{"None", "ASA", "Machine"}[control%3]
		if length > 0 {
			options += fmt.Sprint(" RecordLength=", length)
		}
		inputtest.Try(t, read, model, options, input).NeedsInkOnPaper(t)
	})
}
