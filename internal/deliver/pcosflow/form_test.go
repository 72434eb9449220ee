package pcosflow

import (
	"slices"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
)

var byHand = pcossim.Config{Port: pcossim.Serial, InsertAfter: pcossim.ByHand, RemoveAfter: pcossim.ByHand, ResetTime: time.Second}

func slips(pages int) document {
	return document{name: 'S', pages: pages, labels: 3, columns: 200, station: pcos.OpSelectSlip}
}

func (r *rig) wantNothingOnTheRoll() {
	r.t.Helper()
	if slices.ContainsFunc(r.printer.Sheets(), func(s paper.Sheet) bool { return s.Stock == paper.Roll }) {
		r.t.Error("something was printed on the roll")
	}
}

func TestEachFormIsAskedForPrintedAndTakenAway(t *testing.T) {
	everyReading(t, byHand, func(r *rig) {
		job := r.fit(slips(2))
		prompt := map[pcos.Op]deliver.Condition{pcos.OpSelectSlip: insertSlip, pcos.OpSelectValidation: insertValidation}[job.station]
		started := r.start(job)
		for page := range 2 {
			time.Sleep(20 * time.Second)
			r.wantShown(prompt)
			r.printer.InsertForm()
			time.Sleep(time.Minute)
			r.wantShown(removeForm)
			if total := r.heard.Events().Total; total != page+1 || len(started.result) > 0 {
				r.t.Errorf("%d pages counted while form %d is in", total, page+1)
			}
			r.printer.RemoveForm()
		}
		started.succeeds()
		r.wantPages(job, 1, 2)
		r.wantShown()
	})
}

func TestAFormThatComesAfterThePrinterGaveUpIsStillUsed(t *testing.T) {
	inBubble(t, series150, byHand, func(r *rig) {
		job := r.fit(slips(1))
		started := r.start(job)
		time.Sleep(10*time.Minute + 30*time.Second)
		r.wantShown(insertValidation)
		r.printer.InsertForm()
		time.Sleep(time.Minute)
		r.printer.RemoveForm()
		started.succeeds()
		if r.wantNothingOnTheRoll(); len(job.printed(r.printer.Sheets())) != 1 {
			r.t.Error("the form was not printed")
		}
	})
}

func TestAFormThatNeverComesLeavesThePrinterFree(t *testing.T) {
	for _, kill := range []bool{false, true} {
		everyReading(t, byHand, func(r *rig) {
			if kill {
				_, _ = r.killAfter(120, r.fit(slips(1)))
			} else {
				started := r.start(r.fit(slips(1)))
				time.Sleep(20 * time.Second)
				_ = started.stop()
				r.wantShown()
			}
			if waiting := r.printer.State().WaitingForForm; waiting != kill {
				r.t.Errorf("waiting for a form: %v", waiting)
			}
			r.wantNothingOnTheRoll()
			r.prints(r.fit(receipts(1)))
			r.wantWarnings(0, "")
		})
	}
}

func TestAStrangersFormDataIsNotResetAway(t *testing.T) {
	config := byHand
	config.RemoveAfter = time.Second
	inBubble(t, series90, config, func(r *rig) {
		theirs := r.fit(slips(1))
		r.leave(string(theirs.stream()))
		started := r.start(receipts(1))
		time.Sleep(20 * time.Second)
		r.wantShown(insertForm)
		r.printer.InsertForm()
		started.succeeds()
		r.wantPages(theirs, 1)
		r.wantPages(receipts(1), 1)
	})
}

func TestAPrintedFormIsNotRepeatedAfterAPowerCycle(t *testing.T) {
	bothModels(t, pcossim.Config{Port: pcossim.Serial, RemoveAfter: time.Minute}, func(r *rig) {
		defer time.AfterFunc(30*time.Second, func() { r.printer.Inject(fault.Fault{Kind: fault.PowerCycle}) }).Stop()
		r.prints(r.fit(slips(2)))
		r.wantWarnings(0, "")
	})
}

func TestAFormJobOnAPrinterWithoutFormsPrintsNothing(t *testing.T) {
	for _, model := range []string{series90, series150} {
		inBubble(t, model, pcossim.Config{}, func(r *rig) {
			profile, _ := pcossim.ProfileFor(model)
			profile.Forms = false
			r.printer = pcossim.New(pcossim.Config{Profile: profile})
			defer r.printer.Close()
			r.serve = r.printer.Serve
			wantFailure(r.t, <-r.start(r.fit(slips(1))).result, deliver.Abandon, "InputSlot")
			r.wantNothingOnTheRoll()
		})
	}
}
