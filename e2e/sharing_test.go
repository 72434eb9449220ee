package e2e

import (
	"os"
	"testing"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/testbed"
)

// startDesktop shares a printer, and gives a second cupsd a driverless queue for it.
func startDesktop(t *testing.T, shared *printer) testbed.Queue {
	t.Helper()
	shared.Server.Run("lpadmin", "-p", shared.Name, "-o", "printer-is-shared=true")
	desktop := testbed.Start(t, testbed.Options{StockBackends: []string{"ipp"}})
	uri := "ipp://" + shared.Server.Address() + "/printers/" + shared.Name
	queue := desktop.AddQueue("remote", uri, "everywhere")
	desktop.Await("the driverless PPD", func() bool {
		_, err := os.Stat(queue.PPDPath())
		return err == nil
	})
	// While it makes the PPD, cupsd would take an option for part of the queue's name.
	desktop.Run("lpadmin", "-p", queue.Name, "-v", uri+"?snmp=false")
	return queue
}

func TestSharingMakesCopiesExactlyOnce(t *testing.T) {
	for _, model := range []string{"printronix-s828", "ipds-laser", "ithaca-90plus"} {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			shared := startPrinter(t, model)
			if shared.PcOS != nil {
				shared.Server.Run("lpadmin", "-p", shared.Name, "-o", "Cut=Page")
			}
			remote := startDesktop(t, shared)
			remote.Print(shared.numbered(2), "copies=3", "collate=true").Await(testbed.Completed)
			shared.wantPages(1, 2, 1, 2, 1, 2)
		})
	}
}

func TestSharingShowsTheDesktopAFaultAndWaitsForThePaper(t *testing.T) {
	t.Parallel()
	shared := startPrinter(t, "printronix-s828", fault.Fault{Kind: fault.PaperOut, Page: 2})
	remote := startDesktop(t, shared)
	job := remote.Print(shared.numbered(3))
	remote.AwaitReason("media-empty")
	if state := job.Status().State; state != testbed.Processing {
		t.Errorf("the desktop's job is %v while the printer has no paper", state)
	}
	shared.Cure()
	job.Await(testbed.Completed)
	shared.wantPages(1, 2, 3)
}
