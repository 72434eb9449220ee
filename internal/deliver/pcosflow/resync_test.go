package pcosflow

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/pcossim"
)

// Where the gap starts between a band's command and its count, the first inquiry
// after it becomes a count of thousands, and a Series 150 has no marker to show that.
func TestCableMayBePulledAtAnyByte(t *testing.T) {
	job := document{name: 'A', pages: 2, labels: 2, columns: 8}
	for at := range int64(len(job.stream())) {
		config := pcossim.Config{
			Port: pcossim.Serial, Flow: pcossim.ReadyBusy,
			Faults: fault.Plan{{Kind: fault.LinkCut, Byte: 1 + at, CureAfter: 3 * time.Second}},
		}
		inBubble(t, series150, config, func(r *rig) {
			r.answers = true
			r.start(job).succeeds()
			if printed := job.printed(r.printer.Sheets()); !slices.Equal(lastCopies(printed), job.everyPage()) {
				r.t.Errorf("pulled at byte %d: pages %v are on paper", at, printed)
			}
		})
	}
}

func TestPageBegunTwoRunsAgoStartsOnFreshPaper(t *testing.T) {
	inBubble(t, series90, pcossim.Config{}, func(r *rig) {
		job := document{name: 'A', pages: 1, labels: 4, columns: 100}
		for _, after := range []int{300, 1} {
			if killed, err := r.killAfter(after, job); !killed {
				r.t.Fatalf("the job ended within %d bytes: %v", after, err)
			}
		}
		before := len(r.wire())
		r.start(job).succeeds()
		if lead, _, _ := bytes.Cut(r.wire()[before:], []byte("A001")); !bytes.Contains(lead, freshPaper) {
			r.t.Error("the page was sent again with no feed before it")
		}
	})
}

func TestFillThatMeetsAStallIsRepeated(t *testing.T) {
	config := pcossim.Config{Port: pcossim.Serial, Flow: pcossim.NoFlow, Buffer: 256, Faults: fault.Plan{
		{Kind: fault.LinkCut, Byte: 50, CureAfter: 3 * time.Second},
		{Kind: fault.PaperOut, Byte: 1000, CureAfter: 20 * time.Second},
	}}
	inBubble(t, series150, config, func(r *rig) {
		job := document{name: 'A', pages: 1, labels: 2, columns: 8}
		r.answers = true
		r.start(job).succeeds()
		if printed := job.printed(r.printer.Sheets()); !slices.Equal(printed, job.everyPage()) {
			r.t.Errorf("pages %v are on paper", printed)
		}
	})
}
