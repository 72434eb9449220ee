package pcosflow

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/mark"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
)

// slow is a printer with the speeds of a real one at 9600 baud, and the smallest buffer.
var slow = pcossim.Config{Port: pcossim.Serial, Flow: pcossim.NoFlow, Buffer: 256, LineSpeed: 960, HeadSpeed: 20, FeedSpeed: 4}

func withFaults(config pcossim.Config, faults ...fault.Fault) pcossim.Config {
	config.Faults = faults
	return config
}

// without returns a stream less the given commands.
func without(stream []byte, ops ...pcos.Op) (rest []byte) {
	for scanner := pcos.NewScanner(bytes.NewReader(stream)); scanner.Scan(); {
		if command := scanner.Command(); !slices.Contains(ops, command.Op) {
			rest = append(rest, command.Bytes...)
		}
	}
	return rest
}

func wantFailure(t *testing.T, err error, fate deliver.Fate, text string) {
	t.Helper()
	if failure, ok := errors.AsType[*deliver.Failure](err); !ok || failure.Fate != fate || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want fate %d and %q", err, fate, text)
	}
}

func TestAHealthyJobGainsOnlyInquiriesAndMarkers(t *testing.T) {
	everyReading(t, slow, func(r *rig) {
		job := r.fit(receipts(3))
		r.prints(job)
		if !bytes.Equal(without(r.wire(), pcos.OpInquire, pcos.OpMarker), pcos.AppendEnd(job.stream())) {
			r.t.Error("the stream was changed on its way")
		}
		if bytes.Contains(r.wire(), pcos.AskID.Append(nil)) || r.printer.Stats().Unanswered > 0 {
			r.t.Error("the printer was asked for its ID, or for what it lacks")
		}
		if events := r.heard.Events(); events.Total != 3 || len(events.Seen)+len(events.Warnings) > 0 {
			r.t.Errorf("heard %+v", events)
		}
	})
}

// The fake clock stands still unless someone waits, so any pause of ours would show.
func TestAJobWaitsForNothingButThePrinter(t *testing.T) {
	bothModels(t, pcossim.Config{}, func(r *rig) {
		began := time.Now()
		for name := range byte(20) {
			job := r.fit(receipts(1))
			job.name += name
			r.prints(job)
		}
		if waited := time.Since(began); waited > 0 {
			r.t.Errorf("waited %v", waited)
		}
	})
}

func TestTheHeadIsKeptBusyOverASlowLink(t *testing.T) {
	for _, columns := range []int{0, 150, 336} {
		const pages = 10
		var cuts []time.Time
		config := pcossim.Config{HeadSpeed: 20, FeedSpeed: 2, OnSheet: func(paper.Sheet) { cuts = append(cuts, time.Now()) }}
		inBubble(t, series90, config, func(r *rig) {
			job := document{name: 'A', pages: pages, labels: 9, columns: columns}
			r.leave(string(job.stream())) // unpaced, for comparison
			time.Sleep(time.Hour)
			r.link.Latency, job.name = 25*time.Millisecond, 'B'
			r.prints(job)
			idle := 1 - cuts[pages-1].Sub(cuts[0]).Seconds()/cuts[2*pages-1].Sub(cuts[pages]).Seconds()
			if r.t.Logf("%d columns: idle %.1f%%", columns, 100*idle); idle > 0.02 {
				r.t.Error("the head waited")
			}
		})
	}
}

func TestFaultsShowAndClearAndPrintingGoesOn(t *testing.T) {
	for kind, want := range map[fault.Kind]deliver.Condition{
		fault.PaperOut: paperOut, fault.CoverOpen: coverOpen, fault.Jam: inError, fault.Offline: notReady,
	} {
		for name, config := range map[string]pcossim.Config{"serial": slow, "TCP": {Buffer: 256, HeadSpeed: 20}} {
			t.Run(string(kind)+" "+name, func(t *testing.T) {
				everyReading(t, withFaults(config, fault.Fault{Kind: kind, Page: 2}), func(r *rig) {
					job := r.fit(receipts(3))
					started := r.start(job)
					time.Sleep(20 * time.Second)
					if len(r.printer.State().Faults) > 0 { // the Series 150 has no cover switch
						r.wantShown(want)
						r.wantPages(job, 1)
					}
					r.printer.Cure()
					started.succeeds()
					r.wantPages(job, 1, 2, 3)
					r.wantShown()
					r.wantWarnings(0, "")
				})
			})
		}
	}
}

func TestPaperLowWarnsAndPrints(t *testing.T) {
	inBubble(t, series90, withFaults(slow, fault.Fault{Kind: fault.PaperLow, Page: 1}), func(r *rig) {
		r.prints(receipts(2))
		r.wantShown(paperLow)
	})
}

func TestANightWithoutPaperLosesNothing(t *testing.T) {
	for name, config := range map[string]pcossim.Config{"serial": slow, "TCP": {Buffer: 256}} {
		t.Run(name, func(t *testing.T) {
			bothModels(t, withFaults(config, fault.Fault{Kind: fault.PaperOut, Page: 2, CureAfter: 12 * time.Hour}), func(r *rig) {
				r.prints(r.fit(receipts(3)))
				if seen := r.heard.Events().Seen; !slices.Equal(seen, []deliver.Condition{paperOut}) {
					r.t.Errorf("shown: %v", seen)
				}
			})
		})
	}
}

func TestAPowerCycleReprintsTheReceiptWithoutItsDrawer(t *testing.T) {
	everyReading(t, withFaults(slow, fault.Fault{Kind: fault.PowerCycle, Page: 1, CureAfter: 5 * time.Second}), func(r *rig) {
		job := r.fit(receipts(2))
		job.drawer = "before"
		r.prints(job)
		if doubts := r.heard.Events().Doubts(); len(doubts) != 1 || !slices.Equal(doubts[0], []int{1}) {
			r.t.Errorf("in doubt: %v", doubts)
		}
		if pulses := r.printer.Stats().DrawerPulses; pulses != [2]int{1, 0} {
			r.t.Errorf("drawer pulses: %v", pulses)
		}
	})
}

func TestAnUnsurePageCanHoldTheJob(t *testing.T) {
	bothModels(t, withFaults(slow, fault.Fault{Kind: fault.PowerCycle, Page: 2}), func(r *rig) {
		r.policy = deliver.HoldUnsure
		job := r.fit(receipts(3))
		job.drawer = "before"
		wantFailure(r.t, <-r.start(job).result, deliver.Hold, "page 2 may or may not")
		r.wantPages(job, 1)
		r.prints(job)
		if pulses := r.printer.Stats().DrawerPulses[0]; pulses != 1 {
			r.t.Errorf("%d drawer pulses", pulses)
		}
	})
}

func TestAPageThatKeepsFailingIsGivenUp(t *testing.T) {
	inBubble(t, series90, slow, func(r *rig) {
		started := r.start(document{name: 'A', pages: 1, labels: 40, columns: 336})
		for {
			select {
			case err := <-started.result:
				wantFailure(r.t, err, deliver.Hold, "page 1 failed 6 times in a row")
				return
			case <-time.After(8 * time.Second):
				r.printer.Inject(fault.Fault{Kind: fault.PowerCycle})
			}
		}
	})
}

func TestEachFileOfAJobDoesNotOpenTheDrawerAgain(t *testing.T) {
	inBubble(t, series90, pcossim.Config{}, func(r *rig) {
		first, raw, last := receipts(2), receipts(1), receipts(1)
		first.drawer, last.drawer, last.name, raw.name, raw.raw = "after", "after", 'B', 'C', true
		if err := r.deliver(r.t.Context(), "job", slices.Concat(first.stream(), raw.stream(), last.stream())); err != nil {
			r.t.Fatal(err)
		}
		r.wantPages(first, 1, 2)
		r.wantPages(raw, 1)
		r.wantPages(last, 1)
		if pulses, total := r.printer.Stats().DrawerPulses[0], r.heard.Events().Total; pulses != 1 || total != 4 {
			r.t.Errorf("%d drawer pulses, %d pages", pulses, total)
		}
	})
}

func TestATruncatedDocumentPrintsItsWholePagesAndFails(t *testing.T) {
	job := receipts(3)
	whole := job.stream()
	torn := whole[:len(whole)-len(job.page(3))]
	for name, stream := range map[string][]byte{
		"in a page":        torn,
		"at a page's end":  whole[:len(whole)-len(job.page(3))-2*mark.PcOSSize],
		"before more work": slices.Concat(without(torn, pcos.OpIncomplete), whole),
	} {
		t.Run(name, func(t *testing.T) {
			inBubble(t, series90, slow, func(r *rig) {
				if err := r.deliver(r.t.Context(), "A", stream); !errors.Is(err, deliver.ErrTruncated) {
					r.t.Errorf("got %v", err)
				}
				if r.wantPages(job, 1, 2); len(r.printer.Sheets()) != 2 {
					r.t.Error("some of the torn page was printed")
				}
				r.prints(job)
			})
		})
	}
}

func TestNoDataMakesNoConnection(t *testing.T) {
	inBubble(t, series90, slow, func(r *rig) {
		if err := r.deliver(r.t.Context(), "job", nil); err != nil || len(r.wire()) > 0 {
			r.t.Errorf("%v after % X", err, r.wire())
		}
	})
}

func TestSevenDataBitsAreRefusedForGraphics(t *testing.T) {
	inBubble(t, series90, slow, func(r *rig) {
		r.traits.SevenBit = true
		wantFailure(r.t, <-r.start(receipts(1)).result, deliver.Retry, "bits=8")
		if len(r.printer.Sheets()) > 0 {
			r.t.Error("something was printed")
		}
	})
}
