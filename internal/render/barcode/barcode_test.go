package barcode

import (
	"bytes"
	"image"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/input/stored"
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/testbed/legibility"
	"pinfeed/internal/testbed/sample"
	"pinfeed/internal/ticket"
	"pinfeed/internal/ticket/tickettest"
	"pinfeed/ppd"
)

func TestSymbolsScan(t *testing.T) {
	others := []legibility.Symbology{legibility.Fixed("CODE93", "C93"), legibility.Fixed("CODABAR", "A1234B")}
	for _, c := range []struct {
		head   head
		source legibility.Source
		turned bool
	}{
		{ipdsImpact, legibility.Pictures, false},
		{ithaca144, legibility.Vector, true},
		{ithaca72, legibility.Pictures, true},
		{ithaca72, legibility.Vector, false},
	} {
		codes := legibility.Codes{Turned: c.turned}
		for _, kind := range slices.Concat([]legibility.Symbology{legibility.QR, legibility.EAN13, legibility.Code128, legibility.Code39, legibility.ITF}, others) {
			codes.Add(t, kind, kind.Module, 1)
		}
		var out printout
		if score := c.head.press(t, &out).ScanCodes(codes, c.source); score.Read != score.Printed || len(out.warnings) > 0 {
			t.Errorf("%s, %s, turned %v: %d of %d scan, with warnings %q", c.head.name, c.source, c.turned, score.Read, score.Printed, out.warnings)
		}
	}
}

// alone returns a receipt with one symbol, whose top left corner is within 2 pt of 56, 64.
func alone(t *testing.T, kind legibility.Symbology, module legibility.Millimetres, under func(*sample.Page)) (legibility.Codes, *sample.Page) {
	var codes legibility.Codes
	codes.Add(t, kind, module, 1)
	receipt := sample.NewPage(sample.Inches(2.8, 2.2))
	if under != nil {
		under(receipt)
		receipt.Gray(0)
	}
	codes.Draw(receipt, 40, legibility.Vector)
	return codes, receipt
}

func TestASymbolGrowsByAtMostAHalfOrIsLeftWithAWarning(t *testing.T) {
	for module, scans := range map[legibility.Millimetres]bool{0.29: true, 0.27: false} {
		codes, receipt := alone(t, legibility.EAN13, module, nil)
		out := ithaca144.print(t, sample.PDF(receipt))
		before, after := inkBounds(out.before), inkBounds(out.after)
		if scans && (codes.Scan(t, ithaca144.sheet(out.after)).Read != 1 || 2*after.Dx() > 3*before.Dx() || len(out.warnings) > 0) {
			t.Errorf("%v mm: from %v to %v, with warnings %q", module, before, after, out.warnings)
		}
		if !scans && (out.changed() || len(out.warnings) != 1 || !strings.Contains(out.warnings[0], "at least 0.43 mm")) {
			t.Errorf("%v mm: changed is %v, with warnings %q", module, out.changed(), out.warnings)
		}
	}
}

func TestASymbolKeepsClearOfItsNeighbours(t *testing.T) {
	density := page.DensityOf(ithaca144.device.Resolution)
	for _, c := range []struct {
		name       string
		kind       legibility.Symbology
		module     legibility.Millimetres
		neighbours []page.Rect
		scans      bool
	}{
		{"a rule to the left", legibility.EAN13, 0.33, []page.Rect{{Left: 46, Top: 50, Right: 46.3, Bottom: 110}}, true},
		{"rules on both sides", legibility.EAN13, 0.33, []page.Rect{{Left: 46, Top: 50, Right: 47, Bottom: 110}, {Left: 156, Top: 50, Right: 157, Bottom: 110}}, false},
		{"a rule above", legibility.QR, 0.6, []page.Rect{{Left: 20, Top: 60, Right: 180, Bottom: 61}}, true},
		{"no room, but dots enough", legibility.QR, 0.6, []page.Rect{{Left: 20, Top: 59, Right: 180, Bottom: 60}, {Left: 20, Top: 112, Right: 180, Bottom: 113}}, true},
	} {
		codes, receipt := alone(t, c.kind, c.module, func(p *sample.Page) {
			for _, r := range c.neighbours {
				p.Box(float64(r.Left), float64(r.Top), float64(r.Width()), float64(r.Length()))
			}
		})
		out := ithaca144.print(t, sample.PDF(receipt))
		if warned := len(out.warnings) > 0; warned == c.scans || c.scans && codes.Scan(t, ithaca144.sheet(out.after)).Read != 1 {
			t.Errorf("%s: does not scan, or has the warnings %q", c.name, out.warnings)
		}
		for _, neighbour := range c.neighbours {
			if out.changedIn(density.Pixels(neighbour.Grow(1))) {
				t.Errorf("%s: the dots at %v changed", c.name, neighbour)
			}
		}
	}
}

func TestASymbolOnATintGetsAClearQuietZone(t *testing.T) {
	codes, receipt := alone(t, legibility.Code128, 0.33, func(p *sample.Page) {
		p.Gray(0.8)
		p.Box(5, 50, 190, 60)
	})
	out := ithaca144.print(t, sample.PDF(receipt))
	if codes.Scan(t, ithaca144.sheet(out.after)).Read != 1 || out.changedIn(image.Rect(0, 0, 336, 120)) {
		t.Errorf("it does not scan, or the tint above it changed; warnings %q", out.warnings)
	}
}

func TestTheLogoInAQRCodeStays(t *testing.T) {
	codes, receipt := alone(t, legibility.Fixed("QRCODE", "LOGO"), 0.6, nil)
	receipt.Gray(1)
	receipt.Box(71, 80, 8, 5.5)
	receipt.Gray(0)
	receipt.Box(71, 82.4, 8, 0.7) // much thinner than a module
	out := ipdsImpact.print(t, sample.PDF(receipt))
	symbol, column := inkBounds(out.after), ""
	for y := range 14 {
		column += map[bool]string{true: "#", false: "."}[out.after.At((symbol.Min.X+symbol.Max.X)/2, (symbol.Min.Y+symbol.Max.Y)/2-7+y)]
	}
	if symbol.Dx() != 4*21-1 || !strings.Contains(column, "...#...") && !strings.Contains(column, "...##...") {
		t.Errorf("the symbol is at %v, with %s down its middle", symbol, column)
	}
	if codes.Scan(t, ipdsImpact.sheet(out.after)).Read != 1 {
		t.Error("it does not scan")
	}
}

func TestGuardBarsMoveWithTheirSymbolAndDigitsStay(t *testing.T) {
	const module, left, top, bottom, guard = 0.33 * 72 / 25.4, 56, 30, 60, 5
	receipt, at := sample.NewPage(sample.Inches(2.8, 1.2)), 0
	for i, width := range specimens["EAN-13"] {
		if i%2 == 0 {
			length := bottom - top + map[bool]float64{true: guard}[at < 3 || at > 44 && at < 50 || at > 91]
			receipt.Box(left+float64(at)*module, top, float64(width-'0')*module, length)
		}
		at += int(width - '0')
	}
	receipt.Text(left+6, bottom+8, sample.Sans, 9, "901234")
	out := ithaca144.print(t, sample.PDF(receipt))
	digits, symbol := image.Rect(101, 2*bottom+1, 156, 2*bottom+20), inkBounds(out.after)
	if out.changedIn(digits) {
		t.Error("the digits changed")
	}
	var guards []int
	for x := range out.after.Width {
		if (x < digits.Min.X || x >= digits.Max.X) && out.after.At(x, 2*bottom+guard) {
			guards = append(guards, x-symbol.Min.X)
		}
	}
	if want := []int{0, 4, 92, 96, 184, 188}; !slices.Equal(guards, want) {
		t.Errorf("below the bars there is ink at %v, want %v", guards, want)
	}
}

func TestWhatIsNoSymbolIsLeftAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		name     string
		closeUps int // at most
		draw     func(p *sample.Page, i float64)
	}{
		{"type", 0, func(p *sample.Page, i float64) {
			p.Text(5, 14*i, sample.SansBold, 8+i/6, "Illinois mill 1111 hill Willful filling")
		}},
		{"a table", 0, func(p *sample.Page, i float64) { p.Box(10+7*i, 10, 0.6, 168); p.Box(10, 10+7*i, 168, 0.6) }},
		{"hatching", 0, func(p *sample.Page, i float64) { p.Box(10+3.3*i, 10, 1.3, 30); p.Box(10, 60+3.3*i, 30, 1.3) }},
		{"radio buttons", 0, func(p *sample.Page, i float64) {
			for ring, side := range []float64{12, 8.6, 5.2} {
				p.Gray(float64(ring % 2))
				p.Box(20+30*float64(int(i)%5)-side/2, 20+30*float64(int(i)/5)-side/2, side, side)
			}
		}},
		{"uneven stripes", 1, func(p *sample.Page, i float64) {
			p.Box(10+5*i+float64(random.IntN(2)), 10, float64(1+random.IntN(3)), 30)
		}},
	} {
		receipt := sample.NewPage(sample.Inches(2.8, 5))
		for i := range 25 {
			c.draw(receipt, float64(i))
		}
		for _, h := range []head{ithaca72, ipdsImpact, laser} {
			if out := h.print(t, sample.PDF(receipt)); out.changed() || out.closeUps > c.closeUps || len(out.warnings) > 0 {
				t.Errorf("%s, %s: changed is %v after %d close-ups, with warnings %q", c.name, h.name, out.changed(), out.closeUps, out.warnings)
			}
		}
	}
}

func TestAPageOfStripesCostsFewCloseUps(t *testing.T) {
	const side = 800
	random, dots := rand.New(rand.NewPCG(1, 1)), raster.NewBitmap(side, side)
	for top := 0; top < side; top += 40 {
		for x := 0; x < side; x += 4 + random.IntN(4) {
			dots.Fill(image.Rect(x, top, x+1+random.IntN(3), top+32))
		}
	}
	density := page.DensityOf(ipdsImpact.device.Resolution)
	pixels, after, count := dots.Image(density), raster.NewBitmap(side, side), 0
	copy(after.Bits, dots.Bits)
	drawing := &stored.Drawing{Page: pixels.Size(), Pixels: page.Picture{Image: pixels}, Row: func(y int) ([]byte, error) { return dots.Row(y), nil }}
	err := Regrid(Page{Dots: after, Area: after.Bounds(), Device: ipdsImpact.device, Drawing: countingDrawing{drawing, &count}, Scale: 1},
		&ticket.Report{Log: &tickettest.Log{}})
	if err != nil || count != mostMisses || !bytes.Equal(after.Bits, dots.Bits) {
		t.Errorf("%d close-ups, error %v", count, err)
	}
}

func TestSmallest(t *testing.T) {
	for h, want := range map[head][2]int{ipdsImpact: {2, 3}, ithaca144: {2, 3}, thermal: {2, 3}, laser: {3, 4}} {
		dot := ppd.Inch / ppd.Points(h.device.Resolution.X)
		if got := [2]int{round(float64(Smallest(Linear, h.device) / dot)), round(float64(Smallest(Matrix, h.device) / dot))}; got != want {
			t.Errorf("%s: %v dots, want %v", h.name, got, want)
		}
	}
}
