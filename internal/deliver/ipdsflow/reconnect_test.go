package ipdsflow_test

import (
	"testing"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
)

// The job is killed with page 1 confirmed and page 2 printing. If the printer resets
// its counter for each host and finishes that page just then, its first reply
// says 1, as does that of a printer which kept count and is still at work.
func TestLowCounterIsToldFromAResetOne(t *testing.T) {
	for pause := time.Duration(0); pause < 10*time.Second; pause += 100 * time.Millisecond {
		for _, resets := range []bool{false, true} {
			config := ipdssim.Config{Model: impact, PageTime: 10 * time.Second, Readings: ipdssim.Readings{ResetCounters: resets}}
			withRig(t, config, func(r *rig) {
				job := document{pages: 3}
				r.config.Window, r.wire.Latency = 1, 100*time.Millisecond
				_ = r.kill(job, 17*time.Second)
				time.Sleep(pause)
				r.mustPrint(job)
				if resets {
					r.wantPaper(1, 2, 2, 3)
					r.wantWords(r.warnings(), "page 2 may or may not have printed")
				} else if r.wantPaper(1, 2, 3); r.warnings() != "" {
					r.t.Errorf("a counter that survived gave the warning %q", r.warnings())
				}
			})
		}
	}
}

func TestLowCounterThatSurvivesALostLinkLeavesNoDoubt(t *testing.T) {
	config := ipdssim.Config{
		Model: impact, PageTime: time.Second, Readings: ipdssim.Readings{DropOnClose: true},
		Faults: fault.Plan{{Kind: fault.LinkCut, Page: 3}},
	}
	withRig(t, config, func(r *rig) {
		r.mustPrint(document{pages: 8})
		if r.wantPaper(upTo(8)...); r.warnings() != "" {
			t.Errorf("warned %q", r.warnings())
		}
	})
}
