package e2e

import (
	"testing"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/testbed"
)

func TestReprintOfACancelledJobStartsAtPageOne(t *testing.T) {
	t.Parallel()
	for name, heldFirst := range map[string]bool{"while printing": false, "while held": true} {
		t.Run(name, func(t *testing.T) {
			server := testbed.Start(t, testbed.Options{})
			p := addPrinter(t, server, testbed.StartPrinter(t, "printronix-s828", fault.Fault{Kind: fault.PaperOut, Page: 3}))
			job := p.Print(p.numbered(4))
			p.AwaitReason("media-empty")
			if heldFirst {
				job.Hold()
				job.AwaitExit()
			}
			job.Cancel()
			job.AwaitExit()
			p.Cure()
			job.Reprint()
			job.Await(testbed.Completed)
			p.wantPages(1, 2, 1, 2, 3, 4)
		})
	}
}
