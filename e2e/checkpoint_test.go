package e2e

import (
	"path/filepath"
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

func TestAJobHeldForMonthsKeepsItsPlace(t *testing.T) {
	t.Parallel()
	p := addPrinter(t, testbed.Start(t, testbed.Options{}), countingPrinter(t, paperOutAt(3)))
	p.Print(numberedText(11, 11)).Await(testbed.Completed)
	job := p.Print(numberedText(1, 3))
	p.AwaitReason("media-empty")
	job.Hold()
	job.AwaitExit()
	p.Cure()
	age(t, p.Server, 90)
	p.Print(numberedText(12, 12)).Await(testbed.Completed)
	if kept, _ := filepath.Glob(p.Server.CacheDir() + "/pinfeed/*.checkpoint"); len(kept) != 2 {
		t.Errorf("want the checkpoints of the held job and the newest, got %v", kept)
	}
	job.Release()
	job.Await(testbed.Completed)
	p.wantTray("11 1 12 2 3")
}

func TestAKilledBackendKeepsItsJobUnderStricterPolicies(t *testing.T) {
	for name, c := range map[string]struct {
		rule string
		want testbed.JobState
	}{
		"as CUPS is shipped": {"Require user @OWNER @SYSTEM", testbed.Held},
		"with passwords":     {"AuthType Basic\nRequire user nobody", testbed.Pending},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			policy := "<Policy strict>\n<Limit Hold-Job>\n" + c.rule + "\nOrder deny,allow\n</Limit>\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>"
			p := addPrinter(t, testbed.Start(t, testbed.Options{Config: []string{policy}}), countingPrinter(t, paperOutAt(2)))
			raw := p.Server.AddQueue("raw", p.URI(), "", "printer-op-policy=strict")
			job := raw.LP("-U", "clerk", p.Server.File("stream", p.savedStream(numberedText(1, 3))))
			raw.AwaitReason("media-empty")
			killProgram(t, job, "ipds")
			job.Await(c.want)
			p.Cure()
			if p.Server.Run("cupsenable", raw.Name); c.want == testbed.Held {
				job.Release()
			}
			job.Await(testbed.Completed)
			p.wantTray("1 2 3")
		})
	}
}
