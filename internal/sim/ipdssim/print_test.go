package ipdssim

import (
	"bytes"
	"fmt"
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/sim/paper"
)

const (
	courier = "D63F 00 01 0001 0000 0000 0025 000B 0000 00 80 00"
	// An area at 1 in, 1 in for an image of 8 by 2 points at 300 an inch.
	wic2 = "D63E 00 000B AC6B 05A0 05A0 0000 A0 000F A6FB 0000 00 0BB8 0BB8 0008 0002"
	// Horizontal mode with 2 white and 3 black, V0, then V0 three times, and EOFB.
	g4Rows = "2F 78 00 80 08"
)

func segment(compression, data string) string {
	return fmt.Sprintf("D64E 00 7000 9101FF 9409 00 0BB8 0BB8 0008 0002 9502 %s01 960101 FE92 %04X %s 9300 7100", compression, len(unhex(data)), data)
}

func onlySheet(t *testing.T, config Config, commands ...string) paper.Sheet {
	t.Helper()
	p := printed(t, config, commands...)
	if len(p.Violations()) > 0 || len(p.Sheets()) != 1 {
		t.Fatalf("%d sheets, with violations %q", len(p.Sheets()), p.Violations())
	}
	return p.Sheets()[0]
}

// sketch draws the inked part of a sheet, after its position.
func sketch(s paper.Sheet) string {
	bounds := s.InkBounds()
	text := bounds.Min.String()
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		text += " "
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			text += map[bool]string{false: ".", true: "#"}[s.At(x, y)]
		}
	}
	return text
}

func TestImagesLandDotForDot(t *testing.T) {
	impact, laser300 := Config{Model: s828}, Config{Model: laserModel, Resolution: 300}
	for name, c := range map[string]struct {
		config  Config
		control string
		data    string
		want    string
	}{
		"rows are not padded": {impact, wic(3, 3, 109, 20), "D64D 00 AA80", "(10,2) #.# .#. #.#"},
		"magnified":           {impact, "D63D 00 0004 0002 0002 0001 0000 0202 0000 2D00 A0000000 00000000 FF07", "D64D 00 40", "(2,0) ## ##"},
		"tiled":               {impact, "D63D 00 0005 0002 0002 0001 0000 0101 0000 2D00 A0000000 00000000 FF07", "D64D 00 80", "(0,0) #.#.# #.#.#"},
		"uncompressed":        {laser300, wic2, segment("03", "A0 41"), "(300,300) #.#..... .#.....#"},
		"G4":                  {laser300, wic2, segment("82", g4Rows), "(302,300) ### ###"},
		"scaled":              {Config{Model: laserModel}, wic2, segment("03", "80 40"), "(600,600) ##.. ##.. ..## ..##"},
	} {
		if got := sketch(onlySheet(t, c.config, beginPage, c.control, c.data, end, endPage)); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestSetUpShapesTheSheet(t *testing.T) {
	s := onlySheet(t, Config{Model: s828}, "D68F 00 1700 00 3840 2FD0 14A0", "D68F 00 1500 01", "D66D 00 00000064 000000C8 0000",
		beginPage, wic(1, 1, 0, 0), "D64D 00 80", end, endPage)
	if s.Width != 1224 || s.Height != 528 || s.Source != "Rear" || s.InkBounds().Min != image.Pt(10, 20) {
		t.Errorf("%d x %d from %s, with ink at %v", s.Width, s.Height, s.Source, s.InkBounds())
	}
}

func TestTextLandsInItsCells(t *testing.T) {
	s := onlySheet(t, Config{Model: s828}, courier+"02 0002 0000 0000 01F4 000B 0000 00 82 00", beginPage,
		"D62D 00 2BD3 03F101 04C702D0 04D2", "D62D 00 01EA C1 40 4A 2BD3 02D9 03F102 037601 4A 2BD3 05EE0002 C2", endPage)
	if got, want := s.Text(), "     A ¢\n[BB"; got != want {
		t.Fatalf("got %q, want %q", got, want)
	}
	last := s.Chars[len(s.Chars)-1]
	// The baseline of 490 is cut down to a 72nd of an inch.
	if x, y := math.Round(float64(last.X*1440)), math.Round(float64(last.Baseline*1440)); x != 288 || y != 720 || last.Style != paper.Bold|paper.Underline {
		t.Errorf("the last character is at %v, %v in style %b", x, y, last.Style)
	}
}

func TestRulesFallOnTheSerialGrid(t *testing.T) {
	// From 20,30, which is cut down to a 72nd of an inch: 49 by 10 across, and 30 by 25 down.
	s := onlySheet(t, Config{Model: s828}, beginPage, "D62D 00 2BD3 04D3001E 04C70014 07E5 0031 000A 00 07E6 001E 0019 00", endPage)
	if got, want := sketch(s), "(2,2) #### ##.. ##.."; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestALaserScalesCourierToWholePoints(t *testing.T) {
	s := onlySheet(t, Config{Model: laserModel}, "D63F 00 01 0001 0000 FFFF 0025 01A4 0056 00 00 00", beginPage,
		"D62D 00 2BD3 03F101 04C705A0 04D205A0 C1C2", endPage)
	if advance := math.Round(float64((s.Chars[1].X - s.Chars[0].X) / twip)); advance != 84 || s.Chars[0].Style != paper.Bold {
		t.Errorf("a width of 86 gave an advance of %v in style %b, want the 84 of 7 pt bold", advance, s.Chars[0].Style)
	}
}

var mistakes = []struct {
	name     string
	config   Config
	commands []string
	id       string
}{
	{"IO image on an impact printer", Config{Model: s828}, []string{beginPage, wic2}, "800100"},
	{"source on the 6400", Config{Model: linePrint}, []string{"D68F 00 1500 00"}, "800100"},
	{"set-up in a page", Config{Model: s828}, []string{beginPage, lpd("00")}, "800200"},
	{"image data without control", Config{Model: s828}, []string{beginPage, "D64D 00 00"}, "800200"},
	{"short page ID", Config{Model: s828}, []string{"D6AF 00 0001"}, "020202"},
	{"144 units on the 6400", Config{Model: linePrint}, []string{strings.ReplaceAll(lpd("00"), "3840", "05A0")}, "026002"},
	{"form too wide", Config{Model: s828}, []string{"D68F 00 1700 00 3840 4A41 3DE0"}, "027202"},
	{"form too narrow", Config{Model: linePrint}, []string{"D68F 00 1700 00 3840 13AF 3DE0"}, "027202"},
	{"missing tractor", Config{Model: s828, Sources: []byte{0}}, []string{"D68F 00 1500 01"}, "02C801"},
	{"copies", Config{Model: s828}, []string{"D69F 00 0402C100"}, "023101"},
	{"duplex on a simplex printer", Config{Model: laserModel, NoDuplex: true}, []string{duplex}, "023601"},
	{"quality 0", Config{Model: s828}, []string{"D633 00 F800 00"}, "029202"},
	{"1904 pels", Config{Model: s828}, []string{beginPage, wic(1904, 1, 0, 0)}, "08C100"},
	{"below the form", Config{Model: s828}, []string{beginPage, wic(8, 2, 0, 15830)}, "08C100"},
	{"in a laser's border", Config{Model: laserModel}, []string{beginPage, wic(8, 1, 220, 1440)}, "08C100"},
	{"too little image", Config{Model: s828}, []string{beginPage, wic(9, 1, 0, 0), "D64D 00 FF", end}, "026A01"},
	{"padded rows", Config{Model: s828}, []string{beginPage, wic(4, 2, 0, 0), "D64D 00 F0F0", end}, "026B01"},
	{"page too big", Config{Model: s828, Storage: 30}, []string{beginPage, wic(8, 5, 0, 0), "D64D 00 FFFFFFFFFF"}, "02AC01"},
	{"ordered page going up", Config{Model: s828}, []string{lpd("80"), beginPage, wic(8, 1, 0, 10), "D64D 00 FF", end, wic(8, 1, 0, 0)}, "020502"},
	{"no G4", Config{Model: laserModel, NoG4: true}, []string{beginPage, wic2, segment("82", g4Rows), end}, "059510"},
	{"broken G4", Config{Model: laserModel}, []string{beginPage, wic2, segment("82", "0000"), end}, "059511"},
	{"short IO image", Config{Model: laserModel}, []string{beginPage, wic2, segment("03", "00"), end}, "059401"},
	{"segment out of order", Config{Model: laserModel}, []string{beginPage, wic2, "D64E 00 9101FF", end}, "05700F"},
	{"unknown typeface", Config{Model: s828, Typefaces: []uint16{0x55}}, []string{courier}, "021D02"},
	{"local ID 0 in text", Config{Model: s828}, []string{beginPage, "D62D 00 2BD3 03F000"}, "021802"},
	{"scalable font without a width", Config{Model: laserModel}, []string{"D63F 00 01 0001 0000 FFFF 0025 01A0 FFFF 00 00 00"}, "021D02"},
	{"scalable font on the 6400", Config{Model: linePrint}, []string{"D63F 00 01 0001 0000 FFFF 0025 01A0 0078 00 00 00"}, "021D02"},
	{"rule off the form", Config{Model: s828}, []string{beginPage, "D62D 00 2BD3 07E6 3DE0 0014 00"}, "08C100"},
	{"font not resident", Config{Model: s828}, []string{strings.Replace(courier, " 80 ", " 00 ", 1), beginPage, "D62D 00 2BD3 03F001"}, "021802"},
	{"control code as text", Config{Model: s828}, []string{beginPage, "D62D 00 15"}, "082100"},
	{"baseline at the top", Config{Model: s828}, []string{lpd("00"), beginPage, "D62D 00 C1"}, "08C100"},
	{"endless repeats", Config{Model: s828}, []string{beginPage, "D62D 00" + strings.Repeat("2BD3 05EE 7FFF 40", 9)}, "02AC01"},
	{"unknown control", Config{Model: s828}, []string{beginPage, "D62D 00 2BD3 0210"}, "020001"},
	{"unfinished chain", Config{Model: s828}, []string{beginPage, "D62D 00 2BD3 02D9", endPage}, "020501"},
	{"missing overlay", Config{Model: s828}, []string{beginPage, "D67D 00 0001 00000000 00000000"}, "029201"},
}

func TestMistakesRaiseTheirExceptions(t *testing.T) {
	for _, c := range mistakes {
		got := printed(t, c.config, c.commands...).Violations()
		if len(got) != 1 || !strings.Contains(got[0], "exception "+c.id) {
			t.Errorf("%s: got %q, want exception %s", c.name, got, c.id)
		}
	}
}

func TestASavedStreamGoesOnAfterABrokenPage(t *testing.T) {
	p := printed(t, Config{Model: s828}, slices.Concat([]string{beginPage, wic(1904, 1, 0, 0), "D64D 00 00", end, endPage}, pages(2, 2))...)
	if got := output(p); got != "1! 2" || len(p.Violations()) != 1 {
		t.Errorf("stacked %q with violations %q", got, p.Violations())
	}
}

func FuzzPrintStream(f *testing.F) {
	for _, c := range mistakes {
		f.Add(uint8(slices.Index(Models, c.config.Model)), wire(append(c.commands, endPage)...))
		f.Add(uint8(3), wire(slices.Concat([]string{"D633 00 F600 000002"}, c.commands, []string{end, endPage})...))
	}
	f.Add(uint8(3), wire(beginPage, strings.Replace(wic2, "000F", "0010 A66B 00 3840 0100 0100 10 0000 0000 000F", 1), segment("82", g4Rows), end, endPage))
	f.Fuzz(func(t *testing.T, model uint8, stream []byte) {
		p := New(Config{Model: Models[int(model)%len(Models)], Resolution: 240})
		_ = p.PrintStream(bytes.NewReader(stream)) // most inputs are no IPDS
		for _, s := range p.Sheets() {
			if ink := s.InkBounds(); !ink.In(image.Rect(0, 0, s.Width, s.Height)) {
				t.Errorf("ink at %v on a sheet of %d x %d", ink, s.Width, s.Height)
			}
		}
	})
}
