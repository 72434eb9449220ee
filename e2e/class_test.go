package e2e

import (
	"slices"
	"testing"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/testbed"
)

// startClass makes a class of two printers whose next job goes to the first:
// the spare is paused until the test enables it.
func startClass(t *testing.T, model string, faults ...fault.Fault) (class testbed.Queue, first, spare *printer) {
	t.Helper()
	server := testbed.Start(t, testbed.Options{})
	first = addPrinter(t, server, testbed.StartPrinter(t, model, faults...))
	spare = addPrinter(t, server, testbed.StartPrinter(t, model))
	server.Run("cupsdisable", spare.Name)
	return server.AddClass("pool", first.Queue, spare.Queue), first, spare
}

func TestClassPassesOverAMemberThatIsOff(t *testing.T) {
	for _, model := range []string{"printronix-s828", "ithaca-90plus"} {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			class, first, spare := startClass(t, model)
			first.SwitchOff()
			job := class.Print(first.numbered(3), "Cut=Page")
			job.PID(first.Scheme())
			class.Server.Run("cupsenable", spare.Name)
			job.Await(testbed.Completed)
			spare.wantPages(1, 2, 3)
		})
	}
}

func TestClassLosesNoPageWhenAMemberDiesInMidJob(t *testing.T) {
	for _, model := range []string{"printronix-s828", "ithaca-90plus"} {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			class, first, spare := startClass(t, model, fault.Fault{Kind: fault.PaperOut, Page: 3})
			job := class.Print(first.numbered(5), "Cut=Page")
			first.AwaitReason("media-empty")
			job.AwaitPages(2)
			class.Server.Run("cupsenable", spare.Name)
			first.SwitchOff()
			job.Await(testbed.Completed)

			if got := first.pageNumbers(); len(got) < 2 || !slices.Equal(got[:2], []int{1, 2}) {
				t.Errorf("before it died, the first printer printed %v, want 1 and 2", got)
			}
			spare.wantPages(3, 4, 5)
		})
	}
}
