package pcos_test

import (
	"bytes"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
)

// printOn prints what write makes on a simulated printer. The dots of a thermal printer's picture start at top.
func printOn(t *testing.T, model string, readings pcossim.RowReadings, write func(pcos.Dialect, *bytes.Buffer)) (sheet paper.Sheet, top int) {
	t.Helper()
	profile, _ := pcossim.ProfileFor(model)
	dialect := pcos.ParseID(profile.DeviceID()).Dialect()
	stream := bytes.NewBuffer(dialect.AppendStart(nil))
	write(dialect, stream)
	printer := pcossim.New(pcossim.Config{Profile: profile, Rows: readings, AutoLF: true, FullLineFeeds: true})
	defer printer.Close()
	if printer.Print(stream.Bytes()); len(printer.Violations()) > 0 {
		t.Fatalf("the %s objects: %q", model, printer.Violations())
	}
	return printer.Sheets()[0], profile.Leader()
}

// awkwardRows has runs of every length in bytes and in dots, gaps, repeats and noise.
func awkwardRows() (rows [][]byte) {
	const length = pcos.RowDots / 8
	for n := range pcos.RowDots {
		row := make([]byte, length)
		for x := range n {
			row[x/8] |= 0x80 >> (x % 8)
		}
		rows = append(rows, row, append(make([]byte, n%length), 0x05, 0xFA, '&', '%')[:min(n%length+4, length)])
	}
	rows = append(rows, nil, nil, rows[9], rows[9])
	noise := rand.NewChaCha8([32]byte{})
	for range 50 {
		row := make([]byte, length)
		_, _ = noise.Read(row)
		rows = append(rows, row)
	}
	return rows
}

func TestRowsPrintDotForDot(t *testing.T) {
	var want paper.Sheet
	rows := awkwardRows()
	for y, row := range rows {
		want.SetRow(0, y, row)
	}
	wary := pcossim.RowReadings{PlaneRecurs: true, ShortBlack: true, FlushFeeds: true, Truncates: true}
	for format, selector := range map[pcos.RowFormat]pcossim.Selector{pcos.RowPlanes: pcossim.PlanesOnly, pcos.RowBlack: pcossim.BlackOnly} {
		// The 9000 loses a dot where a row of noise holds ENQ.
		for model, mostChanged := range map[string]int{"ithaca-280": 0, "ithaca-9000": 25} {
			wary.Selector = selector
			sheet, top := printOn(t, model, wary, func(d pcos.Dialect, out *bytes.Buffer) {
				w := d.NewRowWriter(out, format)
				for y, row := range rows {
					_ = w.WriteRow(y, row)
				}
				if err := w.Finish(len(rows)); err != nil {
					t.Fatal(err)
				}
			})
			changed := 0
			for i := range (len(rows) + 1) * pcos.RowDots {
				if x, y := i%pcos.RowDots, i/pcos.RowDots; sheet.At(x, top+y) != want.At(x, y) {
					changed++
				}
			}
			if changed > mostChanged {
				t.Errorf("%s, format %d: %d dots differ", model, format, changed)
			}
		}
	}
}

func TestRowsAreCompressed(t *testing.T) {
	var out bytes.Buffer
	w := pcos.Dialect{}.NewRowWriter(&out, pcos.RowPlanes)
	for _, y := range []int{0, 1, 3} {
		_ = w.WriteRow(y, []byte{0xFF})
	}
	const black, again, white = "\x1bh\x07\x07\x01\x08\xff\xff\xff\xff\xbc", "\x1bh\x07\x01\xff", "\x1bh\x07\x03\x08\x48\xff"
	want := "\x1b*\x0d\x00\x00" + black + again + white + black + "\x1b3\x01\n\x1b3\x1b\x1bJ\xd8"
	if err := w.Finish(4 + pcos.DotsPerInch); err != nil || out.String() != want {
		t.Errorf("got % X, %v", out.Bytes(), err)
	}
}

func TestThermalBandsMeetAndNeverOverprint(t *testing.T) {
	for _, model := range []string{"ithaca-280", "ithaca-9000"} {
		sheet, top := printOn(t, model, pcossim.RowReadings{}, func(d pcos.Dialect, out *bytes.Buffer) {
			w := d.NewBandWriter(out, pcos.Density120, 72)
			for y := range 24 {
				row := bytes.Repeat([]byte{0xFF}, pcos.MaxColumns/8)
				if y != 5 && y != 7 {
					row[1] = 0 // so that these columns spell ENQ
				}
				_ = w.WriteRow(y, row)
			}
			_ = w.Finish(24)
		})
		if got := sheet.InkBounds(); got != image.Rect(0, top, 500, top+66) {
			t.Errorf("%s: ink at %v", model, got)
		}
		for y := range 66 {
			if !sheet.At(0, top+y) {
				t.Errorf("%s: row %d is white", model, y)
			}
		}
	}
}

func TestSpansStandWhereTheModeSays(t *testing.T) {
	for model, mode := range map[string]pcos.TextMode{"ithaca-90plus": {}, "ithaca-150": {Quality: 1}, "ithaca-280": {Thermal: true}} {
		for _, pitch := range []byte{8, 10, 12, 15, 17, 20, 24} {
			mode.Pitch, mode.CodePage, mode.Spacing, mode.Columns = pitch, 437, 54, 19
			cell := mode.Cell()
			var want []int
			sheet, _ := printOn(t, model, pcossim.RowReadings{}, func(_ pcos.Dialect, out *bytes.Buffer) {
				stream := mode.Append(nil)
				for x := range 3 * cell {
					line := pcos.Line{High: x%5 == 0, Spans: []pcos.Span{
						{X: x, Wide: true, Text: []pcos.Character{{Code: 'a', Bold: x%2 == 0}}},
						{X: 5*cell + x/2, Text: []pcos.Character{{Code: 'b'}}},
					}}
					stream = mode.AppendFeed(mode.AppendSpans(stream, line), mode.Spacing)
					want = append(want, mode.Reach(x), mode.Reach(5*cell+x/2))
				}
				out.Write(stream)
			})
			chars := slices.DeleteFunc(sheet.Chars, func(c paper.Char) bool { return c.Rune == ' ' })
			for i, c := range chars {
				if x := float64(c.X) * float64(mode.DotsPerInch()); math.Abs(x-float64(want[i])) > 1.3 {
					t.Fatalf("%s at %d cpi: character %d is at %.1f, want %d", model, pitch, i, x, want[i])
				}
				if wide, bold := c.Style&paper.DoubleWide != 0, c.Style&paper.DoubleStrike != 0; wide != (i%2 == 0) || bold != (i%4 == 0) {
					t.Fatalf("%s at %d cpi: character %d has style %b", model, pitch, i, c.Style)
				}
			}
			if len(chars) != len(want) {
				t.Errorf("%s at %d cpi: %d characters, want %d", model, pitch, len(chars), len(want))
			}
		}
	}
}
