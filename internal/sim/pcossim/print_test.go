package pcossim

import (
	"image"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pinfeed/internal/sim/paper"
)

const (
	dot        = "\x1bL\x01\x00\x80\r"
	feedAndCut = "\x1bJ\xd8\x1bv"
	top        = int(Leader)
)

func series150() Profile {
	profile, _ := ProfileFor("ithaca-150")
	return profile
}

func printed(t *testing.T, config Config, stream string) *Printer {
	t.Helper()
	p := New(config)
	t.Cleanup(p.Close)
	p.Print([]byte(stream))
	return p
}

func wantClean(t *testing.T, p *Printer) {
	t.Helper()
	if v := p.Violations(); len(v) > 0 {
		t.Fatalf("violations: %q", v)
	}
}

func wantViolation(t *testing.T, p *Printer, words string) {
	t.Helper()
	if got := strings.Join(p.Violations(), "\n"); !strings.Contains(got, words) {
		t.Errorf("violations %q lack %q", got, words)
	}
}

// wantSheets compares each sheet's source and text. A spoiled one has a ! before it.
func wantSheets(t *testing.T, p *Printer, want ...string) {
	t.Helper()
	var got []string
	for _, s := range p.Sheets() {
		if s.Spoiled {
			s.Source = "!" + s.Source
		}
		got = append(got, s.Source+":"+s.Text())
	}
	if !slices.Equal(got, want) {
		t.Errorf("sheets are %q, want %q", got, want)
	}
}

func TestDotsLandWhereTheGuideSays(t *testing.T) {
	for name, tc := range map[string]struct {
		config Config
		stream string
		want   []image.Point
	}{
		"bit 7 is the top wire":     {stream: "\x1bL\x02\x00\x80\x01\r", want: []image.Point{{0, top}, {1, top + 21}}},
		"60 dpi":                    {stream: "\x1bK\x02\x00\x00\x40\r", want: []image.Point{{2, top + 3}}},
		"bands follow one another":  {stream: "\x1bK\x01\x00\x00" + dot, want: []image.Point{{2, top}}},
		"a second pass in between":  {stream: dot + "\x1bJ\x01" + dot, want: []image.Point{{0, top}, {0, top + 1}}},
		"auto line feed":            {Config{AutoLF: true}, dot + dot, []image.Point{{0, top}, {0, top + 27}}},
		"auto line feed turned off": {Config{AutoLF: true}, "\x1b5\x00" + dot + dot, []image.Point{{0, top}}},
		"stored spacing":            {stream: "\x1bA\x02\n\x1b2\n" + dot, want: []image.Point{{0, top + 33}}},
		"form feed":                 {stream: "\x1bC\x00\x02\n\f" + dot, want: []image.Point{{0, top + 432}}},
		"right justified":           {stream: "\x1ba\x02" + dot, want: []image.Point{{335, top}}},
		"CAN drops the line":        {stream: "\x1bL\x02\x00\xff\xff\x18" + dot, want: []image.Point{{0, top}}},
		"a slip starts 15/72 down":  {stream: "\x1bi" + dot + "\x1bk", want: []image.Point{{0, 45}}},
	} {
		t.Run(name, func(t *testing.T) {
			p := printed(t, tc.config, tc.stream)
			wantClean(t, p)
			if diff := cmp.Diff(tc.want, slices.Collect(p.Sheets()[0].Dots())); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestText(t *testing.T) {
	full := strings.Repeat("x", 28)
	for name, tc := range map[string]struct{ stream, want string }{
		"box characters":  {"\x1bU\x01\x1b:\x1b3\x22\xc9\xcd\xbb\r\n\xc8\xcd\xbc\r\n", "╔═╗\n╚═╝"},
		"euro on 850":     {"\x1b[T\x03\x52\xd5\x1b[C\xd5\xd5\r", "ı€"},
		"a page drops it": {"\x1b[C\xd5\x1b[T\x03\x52\xd5\r", "ı"},
		"wrapping":        {"\x12" + full + "y\r", full + "\ny"},
		"tabs":            {"a\tb\r\n\x1bD\x03\x00a\tb\r", "a       b\na b"},
		"margins":         {"\x1bX\x03\x06abcde\r", "  abcd\n  e"},
		"centred":         {"\x12\x1ba\x01ab\r", strings.Repeat(" ", 13) + "ab"},
		"IPCL acts":       {"a&%CR&%LF&%CP0850&%CC213 & &%zz\r", "a\nı & &%zz"},
		"IPCL off":        {"\x1by\x04&%FC\r", "&%FC"},
		"glyph":           {"\x1b^&%D1\x1b^\x03\r", "&%D1♥"},
	} {
		t.Run(name, func(t *testing.T) {
			p := printed(t, Config{}, tc.stream)
			wantClean(t, p)
			wantSheets(t, p, "Roll:"+tc.want)
		})
	}
}

func TestAttributes(t *testing.T) {
	p := printed(t, Config{}, "\x0ea\r\nb\x1b-\x01\x1bEc\x1b#\x00d\x1b[@\x04\x00\x01\x00\x02\x00e\r")
	var got []paper.Style
	for _, c := range p.Sheets()[0].Chars {
		got = append(got, c.Style)
	}
	want := []paper.Style{paper.DoubleWide, 0, paper.Underline | paper.Bold, 0, paper.Italic | paper.DoubleHigh}
	if !slices.Equal(got, want) {
		t.Errorf("styles %v, want %v", got, want)
	}
}

func TestAFullLineMayFeedByItself(t *testing.T) {
	p := printed(t, Config{FullLineFeeds: true}, "\x12"+strings.Repeat("x", 28)+"\r\n"+dot)
	if got := p.Sheets()[0].InkBounds().Min.Y; got != top+54 {
		t.Errorf("the next line is at %d", got)
	}
}

func TestKnifeAndDrawers(t *testing.T) {
	p := printed(t, Config{}, "\x1bx\x01a\r"+"\n"+feedAndCut+"&%D2\x1bx2b\r\x1bv")
	wantViolation(t, p, "the knife cuts")
	wantSheets(t, p, "Roll:a", "Roll:", "Roll:b")
	if first := p.Sheets()[0]; !first.Cut || first.Height != top+27+216-194 {
		t.Errorf("the first receipt is %d long, cut %v", first.Height, first.Cut)
	}
	if s := p.Stats(); s.Cuts != 2 || s.DrawerPulses != [2]int{1, 2} || s.Passes != 2 {
		t.Errorf("%+v", s)
	}
	knifeless := series150()
	knifeless.Cutter = false
	wantSheets(t, printed(t, Config{Profile: knifeless}, "a\r\n"+feedAndCut+"b\r"), "Roll:a\nb")
}

func TestViolations(t *testing.T) {
	formless := series150()
	formless.Forms = false
	for words, tc := range map[string]struct {
		profile Profile
		stream  string
	}{
		"unknown command 1B 00":      {stream: "\x1b\x00"},
		"initialise (1B 40)":         {stream: "\x1b@"},
		"bell":                       {stream: "\a"},
		"progress marker (1B 71 01)": {series150(), "\x1bq\x01"},
		"comes back as flow control": {stream: "\x1bq\x13"},
		"takes no forms":             {formless, "\x1b\x14"},
		"05 byte inside":             {stream: "\x1bJ\x05\r"},
		"zone by 1 columns":          {series150(), "\x1bK\x91\x00" + strings.Repeat("\x80", 145) + "\r"},
		"adjacent dots":              {stream: "\x1bY\x02\x00\x80\x80\r"},
		"no columns":                 {stream: "\x1bK\x00\x00"},
		"taken for IPCL":             {stream: "\x1bK\x02\x00&%\r"},
		"without CR":                 {stream: "a\n"},
		"go back so far":             {stream: "\x1b]"},
		"outside 1 to 2":             {stream: "\x1bx\x00"},
		"no pitch of 11":             {stream: "\x1b[P\x0b"},
		"code page 1252":             {stream: "\x1b[T\x04\xe4"},
		"validation area":            {stream: "\x1b\x14" + strings.Repeat("a\r\n", 18)},
		"cut while a form":           {stream: "\x1bi\x1bv"},
		"still in the path":          {stream: "\x1bi\x1bi"},
		"ends inside a command":      {stream: "\x1bL\x02\x00\x80"},
		"nothing prints":             {stream: "a"},
		"not simulated":              {stream: "\x1br\x01"},
	} {
		t.Run(words, func(t *testing.T) { wantViolation(t, printed(t, Config{Profile: tc.profile}, tc.stream), words) })
	}
}

func TestList(t *testing.T) {
	var listing strings.Builder
	err := List(&listing, strings.NewReader(strings.Repeat("\x1by\x04", 2)+strings.Repeat("\x1b5\x00", 3)+dot+"\xe9a\x1bJ\x18\x1bL"))
	want := `       0  1B 79 04           IPCL off
       3  1B 79 04           IPCL off
       6  1B 35 00           auto line feed 0
       9  1B 35 00           auto line feed 0
      12  1B 35 00           auto line feed 0  [mark: begin]
      15  1B 4C 01 00        graphics at 120 dpi, 1 columns
      20  0D                 carriage return
      21                     text "\xe9a"
      23  1B 4A 18           feed steps 24
      26  1B 4C              incomplete command
`
	if diff := cmp.Diff(want, listing.String()); diff != "" {
		t.Error(diff)
	}
	if err == nil || err.Error() != "incomplete command at offset 26" {
		t.Errorf("error: %v", err)
	}
}

func FuzzPrint(f *testing.F) {
	for _, seed := range []string{
		dot + feedAndCut, "a&%CR&%FM024&%FC", "\x1b\x19S\x00\x1bia\r\x1bk", "\x1bX\x03\x06\x1bD\x03\x00a\tb\r\f",
		"\x1bK\x02\x00\x05\x0a\r", "\x1bb\x03123\x03", "\x1b[@\x04\x00\x01\x00\x02\x02a\r\x1bv", "\x1b\x11\x1b\x13a\r\x1b\x11",
	} {
		f.Add([]byte(seed), uint8(0))
	}
	f.Fuzz(func(t *testing.T, stream []byte, reading uint8) {
		p := printed(t, Config{PayloadInquiries: PayloadReading(reading % 3)}, string(stream))
		if len(p.Violations()) > 0 {
			return
		}
		for _, sheet := range p.Sheets() {
			if ink := sheet.InkBounds(); !ink.In(image.Rect(0, 0, sheet.Width, sheet.Height)) {
				t.Errorf("ink at %v is off the paper, yet there is no violation", ink)
			}
		}
	})
}
