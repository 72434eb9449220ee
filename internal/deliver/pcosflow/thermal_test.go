package pcosflow

import (
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
)

// onThermals runs a test on both models and every kind of port.
func onThermals(t *testing.T, config pcossim.Config, test func(*rig)) {
	t.Helper()
	config.Flow, config.ResetTime, config.Buffer = pcossim.ReadyBusy, 2*time.Second, 4096
	for name, kind := range map[string]pcossim.Port{"TCP": pcossim.TCP, "USB": pcossim.USB, "serial": pcossim.Serial} {
		if config.Port, config.LineSpeed = kind, 0; kind == pcossim.Serial {
			config.LineSpeed = 1920
		}
		t.Run(name, func(t *testing.T) { onModels(t, pcossim.ThermalModels(), config, test) })
	}
}

// inSecondPicture is a fault that strikes among the rows of the second receipt.
func inSecondPicture(kind fault.Kind) fault.Plan { return fault.Plan{{Kind: kind, Byte: 11_000}} }

func TestAHealthyThermalJobGainsNoMarkerAmongItsRows(t *testing.T) {
	onThermals(t, pcossim.Config{Chatter: 30 * time.Millisecond}, func(r *rig) {
		r.prints(r.fit(receipts(2)))
		line := fed
		for _, command := range commandsOf(r.wire()) {
			if line = line.after(command.Op); command.Op == pcos.OpMarker && line == inPicture {
				r.t.Fatal("a marker stands between two rows")
			}
		}
		if events := r.heard.Events(); r.printer.Stats().Unanswered > 0 || len(events.Seen)+len(events.Warnings) > 0 {
			r.t.Errorf("%+v, %+v", r.printer.Stats(), events)
		}
	})
}

func TestThermalFaultsShowAndClearAndNothingIsDoubled(t *testing.T) {
	for kind, want := range map[fault.Kind]deliver.Condition{
		fault.PaperOut: paperOut, fault.CoverOpen: coverOpen, fault.Jam: inError, fault.Knife: knifeJammed,
	} {
		for _, mute := range []bool{false, true} {
			onThermals(t, pcossim.Config{Faults: inSecondPicture(kind), MuteWhenStalled: mute}, func(r *rig) {
				job := r.fit(receipts(3))
				started := r.start(job)
				time.Sleep(18 * time.Second)
				if now := r.heard.Events().Now; mute && (len(now) != 1 || now[0].Reason != deliver.Offline) || !mute && !slices.Equal(now, []deliver.Condition{want}) {
					r.t.Errorf("%s, mute %v: on show %v", kind, mute, now)
				}
				r.printer.Cure()
				started.succeeds()
				r.wantPages(job, 1, 2, 3)
				r.wantShown()
				r.wantWarnings(0, "")
			})
		}
	}
}

func TestThermalPaperLowWarnsAndPrints(t *testing.T) {
	onThermals(t, pcossim.Config{Faults: inSecondPicture(fault.PaperLow)}, func(r *rig) {
		r.prints(r.fit(receipts(2)))
		r.wantShown(paperLow)
	})
}

func TestAnInterruptedThermalReceiptIsNamedAndPrintedAgain(t *testing.T) {
	for name, config := range map[string]pcossim.Config{
		"power cycle":             {Faults: inSecondPicture(fault.PowerCycle)},
		"power cycle into Epson":  {Faults: inSecondPicture(fault.PowerCycle), Epson: true},
		"knife, and then Epson":   {Faults: fault.Plan{{Kind: fault.Knife, Byte: 11_000, CureAfter: time.Second}}, KnifeFreezes: true, Epson: true, Reset: pcossim.ResetInhibited},
		"stand-by":                {Faults: inSecondPicture(fault.StandBy)},
		"a status that is frozen": {Faults: inSecondPicture(fault.Knife), KnifeFreezes: true},
	} {
		t.Run(name, func(t *testing.T) {
			onThermals(t, config, func(r *rig) {
				job := r.fit(receipts(2))
				r.prints(job)
				r.wantWarnings(1, "page 2 may or may not")
				r.wantShown()
			})
		})
	}
}

func TestAThermalPrinterThatStaysSilentIsNamedAndGetsNoPage(t *testing.T) {
	onThermals(t, pcossim.Config{Epson: true}, func(r *rig) {
		r.printer.Inject(fault.Fault{Kind: fault.Offline})
		r.timeout = time.Minute
		wantFailure(r.t, <-r.start(r.fit(receipts(1))).result, deliver.Retry, "PcOS emulation")
		if strings.Contains(string(r.wire()), "A001") {
			r.t.Error("the page was sent")
		}
	})
}

func TestAThermalPrinterThatIsOffLineIsWaitedFor(t *testing.T) {
	onModels(t, pcossim.ThermalModels(), pcossim.Config{Port: pcossim.Serial, Flow: pcossim.NoFlow}, func(r *rig) {
		r.printer.Inject(fault.Fault{Kind: fault.Offline, CureAfter: 10 * time.Minute})
		job := r.fit(receipts(1))
		if r.start(job).succeeds(); len(job.printed(r.printer.Sheets())) != 1 {
			r.t.Error("the page is not on paper")
		}
	})
}

func TestCancelResetsAThermalPrinterThatIsOutOfPaper(t *testing.T) {
	onThermals(t, pcossim.Config{Faults: inSecondPicture(fault.PaperOut)}, func(r *rig) {
		started := r.start(r.fit(receipts(3)))
		time.Sleep(time.Minute)
		_ = started.stop()
		r.printer.Cure()
		next := r.fit(receipts(1))
		next.name++
		r.prints(next)
		if r.wantPages(r.fit(receipts(3)), 1); r.printer.Stats().Resets != 1 {
			r.t.Errorf("%+v", r.printer.Stats())
		}
	})
}

func TestThePaperNeverWaitsAt300MillimetresASecond(t *testing.T) {
	for _, kind := range []pcossim.Port{pcossim.TCP, pcossim.USB} {
		for _, latency := range []time.Duration{0, time.Millisecond, 10 * time.Millisecond} {
			onModels(t, pcossim.ThermalModels(), pcossim.Config{Port: kind, Buffer: 1024, FeedSpeed: 300 / 25.4}, func(r *rig) {
				r.link.Latency = latency
				r.prints(r.fit(document{name: 'A', pages: 2, labels: 30, columns: pcos.RowDots}))
				if waited := r.printer.Stats().Waited; waited > 0 {
					r.t.Errorf("with a latency of %v the paper waited %v", latency, waited)
				}
			})
		}
	}
}

func TestAskAndResetOnThermalPrinters(t *testing.T) {
	onThermals(t, pcossim.Config{}, func(r *rig) {
		r.printer.Inject(fault.Fault{Kind: fault.Knife})
		if report, err := r.ask(); err != nil || !slices.Equal(report.Conditions, []deliver.Condition{knifeJammed}) || report.Status.NarrowPaper {
			r.t.Errorf("%+v, %v", report, err)
		}
		if outcome := r.reset(); outcome != deliver.ResetAccepted || len(r.printer.State().Faults)+len(r.printer.Violations()) > 0 {
			r.t.Errorf("%s, and %+v, %q", outcome, r.printer.State(), r.printer.Violations())
		}
	})
}
