package escpos

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/input/inputtest"
	"pinfeed/internal/raster"
	"pinfeed/internal/render"
	"pinfeed/internal/render/rendertest"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed/legibility"
	"pinfeed/internal/ticket/tickettest"
	"pinfeed/ppd"
)

const thermalModel = "ithaca-280"

// printed returns what a simulated printer makes of a file, and the job's warnings.
func printed(t *testing.T, model, options, file string) (rendertest.Result, []string) {
	t.Helper()
	job, log := tickettest.New(t, model, options)
	var sent bytes.Buffer
	stream, err := render.NewStream(t.Context(), job, &sent)
	if err != nil {
		t.Fatal(err)
	}
	defer stream.Close()
	if err := Read(t.Context(), inputtest.Buffer(strings.NewReader(file)), job, stream.Print); err != nil {
		t.Fatal(err)
	}
	if err := stream.Finish(); err != nil {
		t.Fatal(err)
	}
	return rendertest.Print(t, job, sent.Bytes()), log.Warnings
}

func fixture(tb testing.TB, name string) string {
	tb.Helper()
	file, err := os.ReadFile("testdata/" + name + ".bin")
	if err != nil {
		tb.Fatal(err)
	}
	return string(file)
}

func TestAReceiptOfAnyWidthKeepsItsColumnsInLine(t *testing.T) {
	for _, model := range ppd.Models() {
		for _, columns := range []int{32, 40, 42, 48} {
			file := fmt.Sprintf("%s\n%-*s9.50\n\x1ba\x02R\n\x1ba\x01\x1b!\x20MN\n", strings.Repeat("=", columns), columns-4, "Tea")
			result, warnings := printed(t, model.Name, "", file)
			at := map[rune]paper.Char{}
			for _, c := range result.Sheets[0].Chars {
				at[c.Rune] = c
			}
			near := func(a, b paper.Inches) bool { return math.Abs(float64(a-b)) < 0.005 }
			left, right := at['T'].X, at['='].X+at['='].Width
			middle, drawn := at['N'].X, at['N'].Rune == 0 && model.Language == ppd.IPDS
			if lines := result.Sheets[0].Lines(); len(lines) < 3 || strings.Count(lines[0].Text, "=") != columns || warnings != nil ||
				!near(at['0'].X, at['='].X) || !near(at['R'].X, at['='].X) || !drawn && !near(middle, (left+right)/2) {
				t.Errorf("%s, %d columns: warnings %q and\n%s", model.Name, columns, warnings, result.Sheets[0].Text())
			}
			if zone := paper.Inches(model.PrintWidth / ppd.Inch); model.Language == ppd.PcOS && math.Abs(float64(middle-zone/2)) > 0.07 {
				t.Errorf("%s, %d columns: the middle is at %.2f in", model.Name, columns, middle)
			}
		}
	}
}

func TestTheSmallFontIsResidentToTheEndOfItsLine(t *testing.T) {
	for _, c := range []struct {
		model         string
		columns       int
		want, warning string
	}{
		{impactModel, 64, "64 5", ""}, {thermalModel, 64, "64 5", ""}, {"ithaca-150", 56, "56 5", ""}, {"ithaca-150", 64, "57 7 5", "are broken"},
	} {
		result, warnings := printed(t, c.model, "", "\x1bM1"+strings.Repeat("x", c.columns)+"\n\x1ba2right\n")
		var lengths []string
		for line := range strings.FieldsSeq(result.Sheets[0].Text()) {
			lengths = append(lengths, fmt.Sprint(len(line)))
		}
		if warned := strings.Join(warnings, ""); strings.Join(lengths, " ") != c.want || !strings.Contains(warned, c.warning) || (warned == "") != (c.warning == "") {
			t.Errorf("%s, %d columns: lines of %v and warnings %q", c.model, c.columns, lengths, warnings)
		}
	}
}

func word(n int) string { return string(binary.LittleEndian.AppendUint16(nil, uint16(n))) }

// columnsOf returns so many rows of a bitmap as data that runs down.
func columnsOf(bitmap *raster.Bitmap, top, rows int) string {
	data := make([]byte, bitmap.Width*rows/8)
	for x := range bitmap.Width {
		for y := range rows {
			if bitmap.At(x, top+y) {
				data[x*rows/8+y/8] |= 0x80 >> (y % 8)
			}
		}
	}
	return string(data)
}

// spellings returns every way to print a bitmap of 48 rows.
func spellings(b *raster.Bitmap) map[string]string {
	function := func(body string) string { return "\x1d(L" + word(len(body)) + body }
	size, rows, columns := word(b.Width)+word(48), string(b.Bits), columnsOf(b, 0, 48)
	half := func(data string) string { return "\x1dv0\x00" + word(b.Width/8) + word(24) + data }
	strip := func(top int) string { return "\x1b*\x21" + word(b.Width) + columnsOf(b, top, 24) + "\n" }
	return map[string]string{
		"GS v 0":          half(rows[:len(rows)/2]) + half(rows[len(rows)/2:]),
		"ESC *":           "\x1b3\x30" + strip(0) + strip(24),
		"GS Q 0":          "\x1dQ0\x00" + word(b.Width) + word(6) + columns,
		"GS ( L":          function("0p0\x01\x011"+size+rows) + function("02"),
		"GS 8 L, columns": "\x1d8L" + word(10+len(columns)) + "\x00\x000q0\x01\x011" + size + columns + function("02"),
		"GS ( L, stored":  function("0C0AB\x01"+size+"1"+rows) + function("0EAB\x01\x01"),
		"GS *":            "\x1d*" + string([]byte{byte(b.Width / 8), 6}) + columns + "\x1d/\x00",
		"FS q":            "\x1cq\x01" + word(b.Width/8) + word(6) + columns + "\x1cp\x01\x00",
	}
}

func TestAPicturePrintsDotForDotOnAThermalPrinter(t *testing.T) {
	bitmap := raster.NewBitmap(576, 48)
	_, _ = rand.NewChaCha8([32]byte{}).Read(bitmap.Bits)
	for name, file := range spellings(bitmap) {
		result, warnings := printed(t, thermalModel, "", "Before\n"+file+"After\n")
		sheet := result.Sheets[0]
		ink, got := sheet.InkBounds(), raster.NewBitmap(576, 48)
		for dot := range sheet.Dots() {
			got.Set(dot.X, dot.Y-ink.Min.Y)
		}
		if ink.Dy() != 48 || !bytes.Equal(got.Bits, bitmap.Bits) || sheet.Text() != "Before\nAfter" || warnings != nil {
			t.Errorf("%s: ink in %v, text %q and warnings %q", name, ink, sheet.Text(), warnings)
		}
	}
	small := "\x1ba1\x1dv03\x01\x00\x02\x00\x80\x01" // doubled both ways
	if result, _ := printed(t, thermalModel, "", small); result.Sheets[0].DotCount() != 8 || result.Sheets[0].InkBounds().Min.X != 280 {
		t.Errorf("%d dots in %v", result.Sheets[0].DotCount(), result.Sheets[0].InkBounds())
	}
}

func TestAPictureIsScaledToTheZoneWithoutSeams(t *testing.T) {
	for _, c := range []struct {
		model, options string
		width          int
		inches         float64
	}{
		{impactModel, "", 576, 2.8}, {impactModel, "", 384, 2.67}, {impactModel, "", 832, 2.8}, {"ithaca-150", "", 576, 2.4},
		{thermalModel, "Resolution=120x72dpi", 576, 2.36}, {"ithaca-9000", "NarrowZone=True", 576, 1.89},
	} {
		solid := raster.NewBitmap(c.width, 48)
		solid.Fill(image.Rect(0, 0, c.width, 48))
		result, warnings := printed(t, c.model, c.options, spellings(solid)["ESC *"])
		sheet := result.Sheets[0]
		ink, rows := sheet.InkBounds(), []int{}
		for y := ink.Min.Y; y < ink.Max.Y; y++ {
			if sheet.At(ink.Min.X+ink.Dx()/2, y) {
				rows = append(rows, y)
			}
		}
		width, length := float64(ink.Dx())/float64(sheet.Grid.X), float64(ink.Dy())/float64(sheet.Grid.Y)
		even := true
		for i := range rows[1:] {
			even = even && rows[i+1]-rows[i] <= rows[1]-rows[0]
		}
		if math.Abs(width-c.inches) > 0.03 || math.Abs(length-width*48/float64(c.width)) > 0.03 || !even || warnings != nil {
			t.Errorf("%s %s, %d dots: %.2f by %.2f in, rows %v and warnings %q", c.model, c.options, c.width, width, length, rows, warnings)
		}
	}
}

func TestEverySymbologyScans(t *testing.T) {
	counted := func(kind, data string) string { return "\x1dk" + kind + string([]byte{byte(len(data))}) + data + "\n" }
	file := "\x1dh\x50\x1dw\x02" + "\x1dk\x0003600029145\x00\n" + counted("B", "04252614") + counted("C", "400638133393") + counted("D", "9638507") +
		counted("E", "*AB-12*") + counted("F", "12345678") + counted("G", "a40156b") + counted("H", "Code93") +
		counted("I", "{BNo.{C\x0c\x22\x38") + counted("I", "{BA-receipt-number-too-long-for-one-line") +
		"\x1d(k\x03\x001C\x02\x1d(k\x0b\x001P0small-QR\x1d(k\x03\x001Q0"
	want := []string{
		"0036000291452", "0042100005264", "12345678", "4006381333931", "96385074", "A-receipt-number-too-long-for-one-line",
		"A40156B", "AB-12", "Code93", "No.123456", "small-QR",
	}
	for _, model := range []string{impactModel, thermalModel, "printronix-s828", "ibm-6400"} {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			result, warnings := printed(t, model, "", file)
			var got []string
			for _, sheet := range result.Sheets {
				got = append(got, legibility.Scan(t, sheet)...)
			}
			if slices.Sort(got); !slices.Equal(got, want) || warnings != nil {
				t.Errorf("scanned %q, with warnings %q", got, warnings)
			}
		})
	}
}

func TestTheRarerSymbologiesScan(t *testing.T) {
	square := func(kind string) string { return "\x1d(k\x0e\x00" + kind + "P0Ticket 0042\x1d(k\x03\x00" + kind + "Q0" }
	for _, model := range []string{impactModel, thermalModel, "printronix-s828"} {
		for want, file := range map[string]string{
			`PDF417 "Ticket 0042"`: square("0"), `Aztec "Ticket 0042"`: square("5"), `DataMatrix "Ticket 0042"`: square("6"),
			`Code128 "0195012345678903"`: "\x1dkJ\x12(01)9501234567890*", `Code128 "10AB<GS>17260101"`: "\x1dkJ\x12(10)AB{1(17)260101",
		} {
			result, warnings := printed(t, model, "", "\x1ba1"+file)
			if got := legibility.ScanAlone(t, result.Sheets[0]); got != want || warnings != nil {
				t.Errorf("%s: scanned %s, want %s; warnings %q", model, got, want, warnings)
			}
		}
	}
}

// FuzzRead holds that any file gives pages that the printer accepts.
func FuzzRead(f *testing.F) {
	for model := range uint8(len(ppd.Models())) {
		f.Add(model, fixture(f, "python-escpos"))
		f.Add(model, fixture(f, "receipt-printer-encoder"))
	}
	for _, file := range spellings(raster.NewBitmap(8, 48)) {
		f.Add(uint8(4), file)
	}
	for _, kind := range "056" {
		f.Add(uint8(6), strings.ReplaceAll("\x1d(k\x05\x00#P0ab\x1d(k\x03\x00#Q0", "#", string(kind)))
	}
	f.Fuzz(func(t *testing.T, number uint8, file string) {
		checkAccepted(t, ppd.Models()[int(number)%len(ppd.Models())].Name, "", file)
	})
}

func checkAccepted(t *testing.T, model, options, file string) {
	t.Helper()
	Evidence([]byte(file))
	_, warnings := printed(t, model, options, file)
	for _, warning := range warnings {
		if strings.Contains(warning, "Offset") {
			t.Errorf("%s %s, %q: %s", model, options, file, warning)
		}
	}
}

// TestAnyMixOfCommandsStaysOnThePaper gives whole commands odd parameters, which the fuzzer seldom does.
func TestAnyMixOfCommandsStaysOnThePaper(t *testing.T) {
	patterns := []string{
		"Total 12.50", "===========================", "\xc9\xcd\xbb\xe0", "\n", "\n", "\t", "\x1b@", cut, pulse, "\x1b!#", "\x1d!#", "\x1bM#", "\x1b #",
		"\x1ba#", "\x1b3#", "\x1bJ#", "\x1dB#", "\x1b-#", "\x1dL#\x00", "\x1dL#\x02", "\x1dW#\x00", "\x1dW#\x01", "\x1b$#\x01", "\x1b\\#\xff",
		"\x1dP##", "\x1bD##\x00", "\x1dh#\x1dw#\x1dH#", "\x1dk\x04AB12\x00", "\x1dkI\x1c{Babcdefghijklmnopqrstuvwxyz",
		"\x1d(k\x03\x001C#\x1d(k\x04\x001P0#\x1d(k\x03\x001Q0", "\x1b*\x00\x02\x00##", "\x1dv0#\x40\x00\x02\x00" + strings.Repeat("\xff", 128),
	}
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		file := ""
		for range 1 + random.IntN(25) {
			parameter := []byte{0, 1, 2, 0x11, byte(random.UintN(256))}[random.IntN(5)]
			file += strings.ReplaceAll(patterns[random.IntN(len(patterns))], "#", string([]byte{parameter}))
		}
		model := ppd.Models()[random.IntN(len(ppd.Models()))]
		options := []string{"", "TrimBlank=None", "NarrowZone=True", "PageSize=Custom.3x3in", "Resolution=" + model.Resolutions[0].String()}
		checkAccepted(t, model.Name, options[random.IntN(len(options))], file)
	}
}
