package e2e

import (
	"testing"

	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/legibility"
	"pinfeed/internal/testbed/sample"
)

// These are the thresholds of docs/legibility.md, on fewer specimens than the benchmarks print.
func TestLegibility(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for _, c := range []struct {
		name, model string
		options     []string
		words       float64 // the least percentage
	}{
		{"impact", "printronix-s828", nil, 99},
		{"laser", "ipds-laser", nil, 99},
		{"120x144", "ithaca-90plus", []string{"Resolution=120x144dpi"}, 98},
		{"120x72", "ithaca-90plus", nil, 80},
	} {
		run := func(name string, check func(*testing.T, legibility.Press)) {
			t.Run(c.name+"/"+name, func(t *testing.T) {
				p := addPrinter(t, server, testbed.StartPrinter(t, c.model))
				check(t, legibility.NewPress(t, p.Printer, p.Queue, c.options...))
			})
		}
		run("text", func(t *testing.T, press legibility.Press) {
			for font, ink := range map[sample.Font]legibility.Ink{sample.Serif: legibility.Black, sample.Sans: legibility.DarkGrey} {
				if got := press.ReadText(font, ink).Percent(); got < c.words {
					t.Errorf("%s in grey %.2f: %.1f%% of the words were read, want %v%%", font, ink, got, c.words)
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
		codes.Add(t, kind, 1.5*kind.Module, 1)
	}
	for _, source := range []legibility.Source{legibility.Vector, legibility.PNG} {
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

func TestCenterOfPixelSavesAnEANOfNominalSize(t *testing.T) {
	p := startPrinter(t, "printronix-s828")
	press := legibility.NewPress(t, p.Printer, p.Queue)
	var codes legibility.Codes
	codes.Add(t, legibility.EAN13, 0.33, 3)
	asOption := press.ScanCodes(codes, legibility.Vector, "CenterOfPixel=True")
	p.Server.Run("lpadmin", "-p", p.Name, "-o", "CenterOfPixel=True")
	if asDefault := press.ScanCodes(codes, legibility.Vector); asOption.Read != 3 || asDefault.Read != 3 {
		t.Errorf("of 3 codes, %d scan with the job's option and %d with the queue's", asOption.Read, asDefault.Read)
	}
}
