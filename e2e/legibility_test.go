package e2e

import (
	"testing"

	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/legibility"
	"pinfeed/internal/testbed/sample"
)

// These are the thresholds of docs/legibility.md, on fewer specimens than the benchmarks print.
func TestLegibility(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for model, words := range map[string]float64{"printronix-s828": 99, "ipds-laser": 99, "ithaca-90plus": 97, "ithaca-280": 98} {
		run := func(name string, check func(*testing.T, legibility.Press)) {
			t.Run(model+"/"+name, func(t *testing.T) {
				p := addPrinter(t, server, testbed.StartPrinter(t, model))
				check(t, legibility.NewPress(t, p.Printer, p.Queue))
			})
		}
		run("text", func(t *testing.T, press legibility.Press) {
			if got := press.ReadText(sample.Serif, legibility.DarkGrey).Percent(); got < words {
				t.Errorf("%.1f%% of the words were read, want %v%%", got, words)
			}
			for _, font := range []sample.Font{sample.Sans, sample.Serif} {
				if got := press.ReadPrices(font, 9, 55, 0).Plus(press.ReadPrices(font, 10, 55, 0)).Percent(); got < 99 {
					t.Errorf("%.1f%% of the digits of prices in %s were read", got, font)
				}
			}
		})
		run("bar codes", checkBarCodes)
		run("tones", checkTones)
	}
}

func checkBarCodes(t *testing.T, press legibility.Press) {
	var codes legibility.Codes
	for _, kind := range legibility.Symbologies {
		codes.Add(t, kind, kind.Module, 1)
	}
	for _, source := range legibility.Sources {
		codes.Captioned = source == legibility.Pictures
		if score := press.ScanCodes(codes, source); score.Read != score.Printed {
			t.Errorf("%d of %d codes from %s scan", score.Read, score.Printed, source)
		}
	}
}

func checkTones(t *testing.T, press legibility.Press) {
	if off := press.Tints(); off.Worst > 8 {
		t.Errorf("a tint is off by %.1f points", off.Worst)
	}
	if off := press.Photograph(); off.Mean > 5 {
		t.Errorf("the photograph's tones are off by %.1f points", off.Mean)
	}
	if rules := press.Rules(); rules.Read != rules.Printed {
		t.Errorf("%d of %d thin rules are unbroken", rules.Read, rules.Printed)
	}
	if strays := press.StrayDots(); strays > 0 {
		t.Errorf("%d stray dots on white", strays)
	}
}

func TestBarCodesScanOnPagesThatLayoutChanges(t *testing.T) {
	t.Parallel()
	var codes legibility.Codes
	codes.Add(t, legibility.EAN13, legibility.EAN13.Module, 1)
	codes.Add(t, legibility.QR, legibility.QR.Module, 1)
	for name, c := range map[string]struct {
		model   string
		size    sample.Size
		options []string
	}{
		"an 80 mm receipt, shrunk": {"ithaca-150", sample.Inches(80/25.4, 4), nil},
		"turned":                   {"compuprint-4247", sample.Size{Width: 792, Length: 612}, nil},
		"two pages to a side":      {"ipds-laser", sample.Letter, []string{"number-up=2"}},
	} {
		t.Run(name, func(t *testing.T) {
			page := sample.NewPage(c.size)
			page.Box(10, 20, c.size.Width-20, 1)
			codes.Draw(page, 30, legibility.Vector)
			p := startPrinter(t, c.model)
			sheet := legibility.NewPress(t, p.Printer, p.Queue).Print(sample.PDF(page), c.options...)
			if score := codes.Scan(t, sheet); score.Read != score.Printed {
				t.Errorf("%d of %d codes scan", score.Read, score.Printed)
			}
		})
	}
}

func TestBarCodesScanOnAReceiptThatGoesAsText(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, "ithaca-90plus")
	press := legibility.NewPress(t, p.Printer, p.Queue)
	var codes legibility.Codes
	for _, source := range []legibility.Source{legibility.Vector, legibility.Pictures} {
		codes = codes.Next()
		for _, kind := range legibility.Symbologies {
			codes.Add(t, kind, kind.Module, 2)
		}
		page := sample.NewPage(sample.Size{Width: press.Page.Width, Length: 900})
		page.Text(16, 12, sample.Mono, 8, "TOTAL 63.60")
		codes.Draw(page, 4, source)
		sheet := press.Print(sample.PDF(page))
		wantResident(t, sheet, "TOTAL 63.60")
		if score := codes.Scan(t, sheet); score.Read != score.Printed {
			t.Errorf("%d of %d codes scan from %s", score.Read, score.Printed, source)
		}
	}
}
