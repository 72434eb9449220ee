package e2e

import (
	"os"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/legibility"
)

// sale is what one receipt of a till program must show.
type sale struct{ lines, codes []string }

func TestWhatPOSLibrariesWritePrintsOnEveryIthaca(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	sales := []sale{
		{
			[]string{"Larkspur Pantry", "Crème brûlée 4.50", "Rye loaf 12.40", "TOTAL 16.90", "Paid in cash"},
			[]string{"4006381333931", "SALE-0042", "https://example.com/r/42"},
		},
		{[]string{"Small print 0.00"}, []string{"https://example.com/r/43"}},
		{
			[]string{"Marsh Hardware", "Hinge, 40 mm, grün 3.20", "Wood screws 118.75", "TOTAL 121.95"},
			[]string{"0036000291452", "MARSH-0917", "R0917"},
		},
	}
	for _, model := range []string{"ithaca-90plus", "ithaca-150", "ithaca-280", "ithaca-9000"} {
		t.Run(model, func(t *testing.T) {
			// The power fails in the second sale, after the first has opened its drawer.
			p := addPrinter(t, server, testbed.StartPrinter(t, model, fault.Fault{Kind: fault.PowerCycle, Page: 2}))
			for _, job := range []struct {
				library string
				options []string
				pages   int
			}{{"python-escpos", []string{"raw"}, 2}, {"receipt-printer-encoder", nil, 1}} {
				file, err := os.ReadFile("../internal/input/escpos/testdata/" + job.library + ".bin")
				if err != nil {
					t.Fatal(err)
				}
				if status := p.Print(file, job.options...).Await(testbed.Completed); status.Pages != job.pages {
					t.Errorf("%s: %d pages are counted, want %d", job.library, status.Pages, job.pages)
				}
			}
			sheets, stats := paper.Whole(p.Sheets()), p.PcOS.Stats()
			if len(sheets) != len(sales) || stats.Cuts != len(sales) || stats.DrawerPulses != [2]int{2, 1} {
				t.Fatalf("%d receipts, %d cuts and pulses %v", len(sheets), stats.Cuts, stats.DrawerPulses)
			}
			for i, want := range sales {
				text := strings.Join(strings.Fields(sheets[i].Text()), " ")
				for _, line := range want.lines {
					if !strings.Contains(text, line) {
						t.Errorf("receipt %d lacks %q:\n%s", i+1, line, sheets[i].Text())
					}
				}
				if codes := slices.Sorted(slices.Values(legibility.Scan(t, sheets[i]))); !slices.Equal(codes, want.codes) {
					t.Errorf("receipt %d scans as %q", i+1, codes)
				}
			}
		})
	}
}
