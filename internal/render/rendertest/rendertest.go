// Package rendertest prints a renderer's stream on a simulated printer, for tests.
package rendertest

import (
	"bytes"

	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// T is what testing.T and rapid.T have in common.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Result is what came out of a printer.
type Result struct {
	Sheets []paper.Sheet
	Stats  pcossim.Stats // of a receipt printer
}

// Print gives a stream to the printer that a job's options describe, which must find no fault with it.
func Print(t T, job *ticket.Ticket, stream []byte) (result Result) {
	t.Helper()
	var violations []string
	if job.Model.Language == ppd.PcOS {
		profile, _ := pcossim.ProfileFor(job.Model.Name)
		// A thermal printer is narrow only with 58 mm paper in it.
		profile.Narrow = profile.Narrow || job.Installed(ppd.OptionNarrowZone) && (!profile.Thermal() || job.Zone() < 2*ppd.Inch)
		printer := pcossim.New(pcossim.Config{Profile: profile, AutoLF: true})
		defer printer.Close()
		printer.Print(stream)
		result, violations = Result{printer.Sheets(), printer.Stats()}, printer.Violations()
	} else {
		config := ipdssim.Config{Model: job.Model.Name, AnyPaper: true, Storage: job.Model.StorageUnder(job.Choice(ppd.OptionStorage))}
		if !job.Model.Has(ppd.Impact) {
			config.Resolution = job.Resolution.X
		}
		printer := ipdssim.New(config)
		defer printer.Close()
		if err := printer.PrintStream(bytes.NewReader(stream)); err != nil {
			t.Fatalf("%v", err)
		}
		result.Sheets, violations = printer.Sheets(), printer.Violations()
	}
	if len(violations) > 0 {
		t.Fatalf("the %s objects: %q", job.Model.Name, violations)
	}
	return result
}
