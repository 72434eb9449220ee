package main

import (
	"bytes"
	"fmt"
	"math"

	"pinfeed/internal/raster"
	"pinfeed/internal/testbed/sample"
	"pinfeed/pcos"
)

func init() { register("receipt", measureReceipt) }

func measureReceipt(s *session) {
	for _, kind := range []struct {
		name   string
		font   sample.Font
		format string
	}{
		{"prices in a column", sample.Mono, "%d %-22s %7.2f"},
		{"ragged lines", sample.Sans, "%d x %s %.2f"},
	} {
		const lines = 36
		page := sample.NewPage(sample.Inches(2.8, 6.5))
		for line := range lines {
			text := fmt.Sprintf(kind.format, 1+line%4, words[line%len(words)], float64(line*337%5000)/100)
			page.Text(4, float64(18+12*line), kind.font, 10, text)
		}
		file := s.rasterise(sample.PDF(page), receiptDPI, pcos.Wires)
		ours, peer := s.output(s.filter("ithaca-90plus", file)), s.output(s.rastertoepson(9, file))
		bitmap := s.firstPage(file)
		for _, measure := range []struct {
			name              string
			ours, peer, floor int
		}{
			{"Bytes", len(ours), len(peer), floor(bitmap, bytesOfPass, len(pcos.OpFeed.Append(nil, 1)))},
			{"Head passes", countPasses(ours), len(epsonPasses(peer)), floor(bitmap, func(int) int { return 1 }, 0)},
		} {
			ratio := float64(measure.ours) / float64(measure.floor)
			s.report(result{
				figure: fmt.Sprintf("%s for a 36-line receipt, %s", measure.name, kind.name),
				ours:   fmt.Sprintf("%d, %.3f times the floor", measure.ours, ratio),
				peer:   fmt.Sprintf("rastertoepson %d; floor %d", measure.peer, measure.floor),
				target: "1.1 times the floor", holds: ratio <= 1.1,
			})
		}
	}
}

func countPasses(stream []byte) (passes int) {
	for commands := pcos.NewScanner(bytes.NewReader(stream)); commands.Scan(); {
		if commands.Command().Op == pcos.OpGraphics120 {
			passes++
		}
	}
	return passes
}

// epsonPasses returns the columns of each command ESC * m n1 n2 data.
func epsonPasses(stream []byte) (passes []int) {
	for {
		_, rest, found := bytes.Cut(stream, []byte("\x1b*"))
		if !found {
			return passes
		}
		columns := int(rest[1]) + int(rest[2])<<8
		passes, stream = append(passes, columns), rest[3+columns:]
	}
}

func bytesOfPass(columns int) int { return len("\x1bLnn") + columns + len("\r") }

// floor is the least that the bitmap can cost as bands of up to eight dots, each
// placed anywhere and cut at its last dot, with a second pass for columns that
// would be 0x05. It works dot by dot, shares nothing with the encoder, and
// charges nothing for set-up, marks, long feeds or the cut.
func floor(bitmap *raster.Bitmap, passCost func(columns int) int, feedCost int) int {
	below := make([]int, bitmap.Height+pcos.Wires)
	for y := bitmap.Height - 1; y >= 0; y-- {
		below[y] = math.MaxInt
		if raster.Blank(bitmap.Row(y)) {
			below[y] = below[y+1]
		}
		columns := make([]byte, bitmap.Width)
		for wire := range pcos.Wires {
			for x := range columns {
				if bitmap.At(x, y+wire) {
					columns[x] |= 0x80 >> wire
				}
			}
			cost := feedCost + passCost(len(bytes.TrimRight(columns, "\x00")))
			if last := bytes.LastIndexByte(columns, 0x05); last >= 0 {
				cost += passCost(last + 1)
			}
			below[y] = min(below[y], cost+below[y+wire+1])
		}
	}
	return below[0]
}
