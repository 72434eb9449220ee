package text

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
)

// dump lists the lines as "page.row text", with *bold*, _underlined_ or #both# around each styled cell.
func dump(t *testing.T, l Layout, input, charset string) (lines []string, leftOut string) {
	t.Helper()
	source, err := NewDecoder(iotest.HalfReader(strings.NewReader(input)), charset)
	if err != nil {
		t.Fatal(err)
	}
	var set RuneSet
	err = l.Flow(source, &set, func(line Line) error {
		s := fmt.Sprintf("%d.%d ", line.Page, line.Row)
		for _, c := range line.Cells {
			mark := [...]string{"", "*", "_", "#"}[c.Style]
			s += mark + string(max(c.Rune, ' ')) + mark
		}
		lines = append(lines, s)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return lines, set.String()
}

func TestLayout(t *testing.T) {
	for _, c := range []struct{ name, input, want string }{
		{"nothing", "", ""},
		{"only blanks", " \n\t\n\f\f\n", ""},
		{"tabs stop every eight columns", "a\tb\n\tc", "1.0 a       b|1.1         c"},
		{"a full page flows on", "a\nb\nc\nd\n", "1.0 a|1.1 b|1.2 c|2.0 d"},
		{"form feed after a full page", "a\nb\nc\n\fd", "1.0 a|1.1 b|1.2 c|2.0 d"},
		{"form feed in mid-line", "a\fb", "1.0 a|2.0 b"},
		{"form feeds at both ends", "\fa\n\f\n\f", "1.0 a"},
		{"two form feeds leave a form blank", "a\f\fb", "1.0 a|3.0 b"},
		{"a full line takes one row", "0123456789\nb", "1.0 0123456789|1.1 b"},
		{"trailing blanks do not wrap", "a              \nb", "1.0 a|1.1 b"},
		{"a long line wraps", "0123456789abc", "1.0 0123456789|1.1 abc"},
		{"bold by backspace", "a\bab", "1.0 *a*b"},
		{"underline in either order", "_\bab\b_", "1.0 _a__b_"},
		{"both", "_\ba\ba", "1.0 #a#"},
		{"backspace at the margin", "\b\ba", "1.0 a"},
		{"bold by return", "ab c\r b\nd\n", "1.0 a*b* c|1.1 d"},
		{"underline by return, no last newline", "ab\r__", "1.0 _a__b_"},
		{"overstrike of a wrapped line", "0123456789ab\r           _\n", "1.0 0123456789|1.1 a_b_"},
		{"other characters overprint", "0\b/ab\r  X\n", "1.0 0ab|1.0 / X"},
		{"CR alone ends lines, even equal ones", "a\ra\r\rb\r", "1.0 a|1.1 a|2.0 b"},
		{"mixed line ends", "one\rtwo\r\nsix\n", "1.0 one|1.1 two|1.2 six"},
		{"doubled CR", "a\r\r\nb\r\r\n", "1.0 a|1.1 b"},
		{"wide characters take two columns", "日x", "1.0 日 x"},
		{"invisible characters take none", "a\u200b\ufeffb\u00a0c\x1a", "1.0 ab c"},
	} {
		t.Run(c.name, func(t *testing.T) {
			lines, leftOut := dump(t, Layout{Columns: 10, Rows: 3, Wrap: true}, c.input, "")
			if diff := cmp.Diff(c.want, strings.Join(lines, "|")); diff != "" || leftOut != "" {
				t.Errorf("left out %q; %s", leftOut, diff)
			}
		})
	}
}

func TestWithoutWrapLongLinesAreCutOff(t *testing.T) {
	lines, _ := dump(t, Layout{Columns: 3, Rows: 9}, "abcdef\ng", "")
	if diff := cmp.Diff([]string{"1.0 abc", "1.1 g"}, lines); diff != "" {
		t.Error(diff)
	}
}

func TestControlsAndStrayAccentsAreNamedOnce(t *testing.T) {
	lines, leftOut := dump(t, Layout{Columns: 9, Rows: 9}, "a\x1b\x05\x1b[1;32mb\x1bq\u0301", "")
	if lines[0] != "1.0 abq" || leftOut != "U+001B, U+0005, U+0301" {
		t.Errorf("got %q, left out %q", lines, leftOut)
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
	const length = 8 << 20
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	source, err := NewDecoder(io.LimitReader(endless('x'), length), "")
	if err != nil {
		t.Fatal(err)
	}
	cells := 0
	err = Layout{Columns: 80, Rows: 66, Wrap: true}.Flow(source, &RuneSet{}, func(line Line) error {
		cells += len(line.Cells)
		return nil
	})
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; err != nil || cells != length || taken > 1<<20 {
		t.Errorf("%d of %d characters with %d bytes allocated, error %v", cells, length, taken, err)
	}
}

func FuzzFlow(f *testing.F) {
	f.Add([]byte("a\bb\r__\tc\n\f\x1b日本"), uint8(5), true)
	f.Add([]byte("\xff\xfea\x00\x01\x03\n\x00"), uint8(0), false)
	f.Add([]byte("\xc1\x40\xc2\x15\xc4\xc4\xc4\xc4"), uint8(80), true)
	f.Add([]byte(strings.Repeat("\t", 600)+"x\ry"), uint8(7), true)
	f.Fuzz(func(t *testing.T, input []byte, columns uint8, wrap bool) {
		layout := Layout{Columns: int(columns) + 1, Rows: 4, Wrap: wrap}
		source, err := NewDecoder(strings.NewReader(string(input)), "")
		if err != nil {
			t.Fatal(err)
		}
		face := Face{Width: 8, Height: 9, Baseline: 7, CapHeight: 7}
		last := 0
		err = layout.Flow(source, &RuneSet{}, func(line Line) error {
			place := line.Page*layout.Rows + line.Row
			if place < last || line.Row >= layout.Rows || len(line.Cells) == 0 || len(line.Cells) > layout.Columns {
				t.Fatalf("line out of order or off the form: %+v", line)
			}
			last = place
			for _, c := range line.Cells {
				if c.Rune != 0 && isControl(c.Rune) {
					t.Fatalf("%U reached the paper", c.Rune)
				}
				face.Glyph(c, 8)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	})
}
