package e2e

import (
	"fmt"
	"strings"
	"testing"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/supplies/suppliestest"
	"pinfeed/internal/testbed"
)

func (p *printer) command(name string) testbed.Job {
	p.t.Helper()
	job := p.PrintCommands(name)
	if status := job.Await(testbed.Completed); status.Pages > 0 {
		p.t.Errorf("%s counted %d pages", name, status.Pages)
	}
	return job
}

func TestReportStatusSetsAndClearsReasons(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for _, model := range []string{"printronix-s828", "ipds-laser", "ithaca-90plus", "ithaca-150"} {
		p := addPrinter(t, server, testbed.StartPrinter(t, model))
		p.Inject(fault.Fault{Kind: fault.PaperOut})
		p.command("ReportStatus")
		if status := p.Status(); !status.HasReason("media-empty") {
			t.Errorf("%s without paper: %+v", model, status)
		}
		p.Cure()
		p.command("ReportStatus")
		if status := p.Status(); len(status.Reasons) > 0 || len(p.Sheets()) > 0 {
			t.Errorf("%s with paper: %+v, %d sheets", model, status, len(p.Sheets()))
		}
	}
}

func TestReportLevelsShowsOnlyWhatThePrinterOffers(t *testing.T) {
	const ribbonLow = 0x20
	agent := suppliestest.Start(t)
	p := addPrinter(t, testbed.Start(t, testbed.Options{}), testbed.StartPrinter(t, "ibm-6400"), fmt.Sprint("snmp=", agent.Port()))
	report := func(want string, low bool) {
		t.Helper()
		p.command("ReportLevels")
		got := fmt.Sprintf("%q %v %v", p.Attribute("marker-names"), p.Attribute("marker-types"), p.Attribute("marker-levels"))
		if status := p.Status(); got != want || status.HasReason("marker-supply-low") != low || status.State != testbed.QueueIdle {
			t.Errorf("got %s with %+v, want %s", got, status, want)
		}
	}
	report("[] [] []", false)
	agent.Set([]byte{ribbonLow}, suppliestest.Ribbon(4), suppliestest.Supply{Description: "Oil, 'fine'\nSTATE: paused", Type: 11, Level: -2})
	report(`["Black Ribbon" "Oil fine STATE: paused"] [ink-ribbon fuser-oil] [4 -2]`, true)
	agent.Set([]byte{0}, suppliestest.Ribbon(100))
	report(`["Black Ribbon"] [ink-ribbon] [100]`, false)
}

func TestAutoConfigureFillsInThePrintersEquipment(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for simulated, defaults := range equippedPrinters(t) {
		p := addPrinter(t, server, simulated)
		p.command("AutoConfigure")
		p.wantDefaults(defaults)
		p.Print(p.numbered(1)).Await(testbed.Completed)
	}
}

func TestResetCommand(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	till := addPrinter(t, server, testbed.StartPrinter(t, "ithaca-150"))
	dock := addPrinter(t, server, testbed.StartPrinter(t, "printronix-s828"))
	for p, name := range map[*printer]string{till: "Reset", dock: "org.pinfeed.Reset"} {
		if log := p.command(name).Log(); !strings.Contains(log, "accepted the reset") {
			t.Errorf("%s of %s:\n%s", name, p.Name, log)
		}
	}
	if resets := till.PcOS.Stats().Resets; resets != 1 {
		t.Errorf("%d resets", resets)
	}
	stubborn := addPrinter(t, server, testbed.StartPcOS(t, "ithaca-90plus", pcossim.Config{Reset: pcossim.ResetRefused}))
	if status := stubborn.PrintCommands("Reset").Await(testbed.Canceled); !strings.Contains(status.Message, "refused") {
		t.Errorf("a refused reset: %+v", status)
	}
}
