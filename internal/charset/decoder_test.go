package charset

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode"

	"github.com/google/go-cmp/cmp"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want := []string{"Café [1]", "ü!"}
	for _, c := range []struct{ name, charset, input string }{
		{"UTF-8", "", "Café [1]\nü!\n"},
		{"BOM, CRLF and Ctrl-Z", "", "\ufeffCafé [1]\r\nü!\r\n\x1a"},
		{"decomposed, CR", "", "Cafe\u0301 [1]\ru\u0308!\r"},
		{"Windows", "", "Caf\xe9 [1]\n\xfc!"},
		{"UTF-16LE", "", "\xff\xfeC\x00a\x00f\x00\xe9\x00 \x00[\x001\x00]\x00\n\x00\xfc\x00!\x00"},
		{"UTF-16BE without a mark", "", "\x00C\x00a\x00f\x00\xe9\x00 \x00[\x001\x00]\x00\n\x00\xfc\x00!"},
		{"UTF-16LE named loosely", "UTF-16", "C\x00a\x00f\x00\xe9\x00 \x00[\x001\x00]\x00\n\x00\xfc\x00!\x00"},
		{"a mark overrides the name", "cp850", "\ufeffCafé [1]\nü!"},
		{"DOS", "CP437", "Caf\x82 [1]\n\x81!"},
		{"an alias", "cp1252", "Caf\xe9 [1]\n\xfc!"},
		{"EBCDIC 37", "ibm037", "\xc3\x81\x86\x51\x40\xba\xf1\xbb\x15\xdc\x5a"},
		{"EBCDIC 37, unnamed", "", "\xc3\x81\x86\x51\x40\xba\xf1\xbb\x25\xdc\x5a"},
		{"EBCDIC 500", "IBM-500", "\xc3\x81\x86\x51\x40\x4a\xf1\x5a\x0d\x25\xdc\x4f"},
	} {
		t.Run(c.name, func(t *testing.T) {
			source, err := NewDecoder(iotest.HalfReader(strings.NewReader(c.input)), c.charset)
			if err != nil {
				t.Fatal(err)
			}
			all, err := io.ReadAll(source)
			lines := strings.FieldsFunc(strings.TrimPrefix(string(all), "\ufeff"), unicode.IsControl)
			if diff := cmp.Diff(want, lines); diff != "" || err != nil {
				t.Errorf("error %v; %s", err, diff)
			}
		})
	}
}

func TestTheEncodingIsChosenWhereASCIIEnds(t *testing.T) {
	ascii := strings.Repeat("plain\n", sampleSize)
	for _, c := range []struct{ tail, want, guess string }{
		{"5 €", "5 €", ""},
		{"5 \x80", "5 €", guessWindows},
		{"é é \xe9", "é é \ufffd", ""},
		{"\xda\xc4\xc4\xc4\xc4", "┌────", guessDOS},
	} {
		source, err := NewDecoder(strings.NewReader(ascii+c.tail), "")
		if err != nil {
			t.Fatal(err)
		}
		all, err := io.ReadAll(source)
		if got := strings.TrimPrefix(string(all), ascii); err != nil || got != c.want || source.guess != c.guess {
			t.Errorf("%q gave %.20q as %q, error %v", c.tail, got, source.guess, err)
		}
	}
}

func TestCharsetsAreKnownByTheirUsualNames(t *testing.T) {
	const names = "UTF8 utf_16le ascii latin1 Latin-1 latin9 ISO8859-2 iso-8859-15 CP1250 windows1251 koi8-r macintosh " +
		"437 cp850 IBM852 cp858 cp866 cp037 EBCDIC ebcdic-cp-us cp500 cp1047 cp1140 IBM01140"
	for name := range strings.FieldsSeq(names) {
		if _, err := decoderFor(name); err != nil {
			t.Error(err)
		}
	}
}

func TestAnUnknownCharsetIsRefused(t *testing.T) {
	if _, err := NewDecoder(strings.NewReader("a"), "klingon"); err == nil || !strings.Contains(err.Error(), "klingon") {
		t.Errorf("got %v", err)
	}
}

func TestCodePagesYieldNoControlCodes(t *testing.T) {
	for number, lowest := range map[int]byte{37: 0x40, 500: 0x40, 1140: 0x40, 437: 0x20, 850: 0x20} {
		page, err := NewCodePage(number)
		if err != nil {
			t.Fatal(err)
		}
		for r := range rune(0x3000) {
			if code, ok := page.Code(r); ok && code < lowest {
				t.Errorf("code page %d gives %02X for %U", number, code, r)
			}
		}
	}
	page, _ := NewCodePage(500)
	if code, _ := page.Code('['); code != 0x4A {
		t.Errorf("[ is %02X in code page 500, want 4A", code)
	}
}

func TestTheCodePagesThatWeAddAreWhole(t *testing.T) {
	for number, last := range map[string]rune{"737": 'Ι', "775": 'ł', "857": 'ê', "861": 'ê', "869": '·', "1125": 'И'} {
		source, err := NewDecoder(strings.NewReader(strings.Repeat("\xdb", 9000)+"a\xff\x88"), "IBM"+number)
		if err != nil {
			t.Fatal(err)
		}
		if all, err := io.ReadAll(source); string(all) != strings.Repeat("█", 9000)+"a\u00a0"+string(last) || err != nil {
			t.Errorf("%s ends in %q, with the error %v", number, all[len(all)-8:], err)
		}
	}
}
