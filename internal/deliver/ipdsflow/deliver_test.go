package ipdsflow_test

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/mark"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/ipds"
)

func TestJobCompletesOnlyWhenItsLastPageIsOnPaper(t *testing.T) {
	for _, model := range ipdssim.Models {
		t.Run(model, func(t *testing.T) {
			config := ipdssim.Config{Model: model, PageTime: 5 * time.Second, FirstCount: 65533, Readings: ipdssim.Readings{RestartNACK: true}}
			withRig(t, config, func(r *rig) {
				r.mustPrint(document{pages: 9})
				if got := r.onPaper(); !slices.Equal(got, upTo(9)) || r.heard.Events().Total != 9 {
					t.Errorf("complete with %v on paper and %d reported", got, r.heard.Events().Total)
				}
				r.wantWords(r.heard.Events().DeviceID, "CMD:IPDS;")
				r.wantNoViolations()
			})
		})
	}
}

func TestWindowIsFilledAndNeverExceeded(t *testing.T) {
	for window, want := range map[int]int{0: 4, 1: 1, 7: 7} {
		withRig(t, ipdssim.Config{Model: impact, PageTime: time.Second}, func(r *rig) {
			r.config.Window = window
			r.mustPrint(document{pages: 20})
			if held := r.printer.Stats().MostHeld; held != want {
				t.Errorf("window=%d: the printer held up to %d pages, want %d", window, held, want)
			}
		})
	}
}

func TestPrinterIsKeptBusyOverASlowLink(t *testing.T) {
	for _, pageTime := range []time.Duration{200 * time.Millisecond, 1500 * time.Millisecond, 12 * time.Second} {
		withRig(t, ipdssim.Config{Model: impact, PageTime: pageTime}, func(r *rig) {
			r.wire.Latency = 25 * time.Millisecond
			r.mustPrint(document{pages: 20})
			if stats := r.printer.Stats(); stats.Idle*50 > stats.Busy {
				t.Errorf("at %v a page the printer was idle for %v and busy for %v", pageTime, stats.Idle, stats.Busy)
			}
		})
	}
}

func TestConditionsAreShownAndCleared(t *testing.T) {
	for kind, want := range map[fault.Kind]deliver.Condition{
		fault.PaperOut: {Reason: deliver.MediaEmpty, Sentence: "Out of forms on the front tractor: load paper and press Start"},
		fault.Jam:      {Reason: deliver.MediaJam, Sentence: "Paper jam: clear it, set the top of form and press Start"},
		fault.Offline:  {Reason: deliver.Offline, Sentence: "The printer is not ready: clear what its panel shows and press Start"},
	} {
		for _, reading := range ipdssim.StopReadings {
			if reading == ipdssim.SaysNothing {
				continue
			}
			t.Run(string(kind)+" "+reading.String(), func(t *testing.T) {
				config := ipdssim.Config{Model: impact, PageTime: time.Second, Faults: fault.Plan{{Kind: kind, Page: 3}}}
				config.WhenStopped = reading
				withRig(t, config, func(r *rig) {
					time.AfterFunc(12*time.Hour, func() {
						if events := r.heard.Events(); !slices.Equal(events.Now, []deliver.Condition{want}) || events.Total != 2 || len(events.Debugs) > 100 {
							t.Errorf("next morning: %v, with %d pages reported and %d lines logged", events.Now, events.Total, len(events.Debugs))
						}
						r.printer.Cure()
					})
					r.mustPrint(document{pages: 8, setUp: []ipds.Command{ipds.SelectInputMediaSource.Command(0)}})
					r.wantPaper(upTo(8)...)
					if now := r.heard.Events().Now; len(now) > 0 {
						t.Errorf("still shown: %v", now)
					}
				})
			})
		}
	}
}

func exception(page int, id uint32, action byte) fault.Plan {
	return fault.Plan{{Kind: fault.Exception, Page: page, ID: id, Action: action, CureAfter: 5 * time.Second}}
}

func TestEveryActionCodeHasItsOutcome(t *testing.T) {
	const goesOn = deliver.Fate(-1)
	for _, c := range []struct {
		id     uint32
		action byte
		fate   deliver.Fate
		reason deliver.Reason
	}{
		{0x020202, 0x01, deliver.Abandon, ""},
		{0x400100, 0x02, goesOn, deliver.MediaEmpty},
		{0x40E600, 0x03, goesOn, deliver.CoverOpen},
		{0x018000, 0x05, goesOn, ""},
		{0x023704, 0x06, goesOn, ""},
		{0x40E500, 0x08, goesOn, deliver.MediaJam},
		{0x401400, 0x09, deliver.Abandon, ""},
		{0x407D00, 0x0A, goesOn, deliver.Other},
		{0x02AF01, 0x0C, goesOn, ""},
		{0x01E400, 0x15, deliver.Abandon, ""},
		{0x501000, 0x16, goesOn, deliver.Other},
		{0x50F700, 0x17, deliver.Hold, deliver.Other},
		{0x08C100, 0x19, deliver.Abandon, ""},
		{0x400400, 0x1A, goesOn, deliver.TonerEmpty},
		{0x014000, 0x1B, goesOn, ""},
		{0x010100, 0x1D, goesOn, ""},
		{0x02AF01, 0x1E, goesOn, ""},
		{0x082100, 0x1F, deliver.Abandon, ""},
		{0x400200, 0x22, goesOn, deliver.OutputAreaFull},
		{0x10F100, 0x22, deliver.StopQueue, deliver.Other},
		{0x10F400, 0x23, goesOn, ""},
		{0x404000, 0x2B, goesOn, deliver.Other},
		{0x40E803, 0x77, goesOn, deliver.InputTrayMissing},
	} {
		t.Run(ipds.ExceptionID(c.id<<8|uint32(c.action)).String(), func(t *testing.T) {
			config := ipdssim.Config{Model: laser, PageTime: 100 * time.Millisecond, FirstCount: 500, Faults: exception(3, c.id, c.action)}
			withRig(t, config, func(r *rig) {
				if err := r.print(document{pages: 6}); c.fate != goesOn {
					r.wantFailure(err, c.fate)
				} else if r.wantPaper(upTo(6)...); err != nil {
					t.Error(err)
				}
				if events := r.heard.Events(); c.reason != "" && !events.Saw(c.reason) {
					t.Errorf("saw %v, want %s", events.Seen, c.reason)
				}
			})
		})
	}
}

func TestUnknownShortExceptionFallsBackOnItsClass(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact, Faults: exception(2, 0x407700, 0)}, func(r *rig) {
		r.mustPrint(document{pages: 3})
		r.wantPaper(1, 2, 3)
		r.wantWords(r.heard.Events().Seen[0].Sentence, "needs attention", "407700")
	})
	withRig(t, ipdssim.Config{Model: impact, Faults: exception(2, 0x107700, 0)}, func(r *rig) {
		r.wantFailure(r.print(document{pages: 3}), deliver.StopQueue, "hardware fault", "107700")
	})
}

func TestCancelKeyCancelsTheJob(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact, PageTime: time.Second, Faults: fault.Plan{{Kind: fault.CancelKey, Page: 3}}}, func(r *rig) {
		r.wantFailure(r.print(document{pages: 10}), deliver.Abandon, "Cancel key")
		r.wantPaper(1, 2)
	})
}

var badText = []ipds.Command{{Code: ipds.WriteText, Data: []byte{0x2B, 0xD3, 0x03, 0xF0, 0x55}}} // selects a font that is not loaded

func TestDataErrorNamesPageExceptionAndCommand(t *testing.T) {
	for _, model := range []string{impact, laser} {
		withRig(t, ipdssim.Config{Model: model, PageTime: time.Second}, func(r *rig) {
			r.wantFailure(r.print(document{pages: 6, extra: map[int][]ipds.Command{3: badText}}), deliver.Abandon, "page 3", "021802", "Write Text")
			r.wantPaper(1, 2)
			if total, tries := r.heard.Events().Total, len(r.printer.Violations()); total != 2 || tries != 1 {
				t.Errorf("%s: %d pages reported, and the bad one sent %d times", model, total, tries)
			}
		})
	}
}

func TestDataErrorUnderContinueIsAWarning(t *testing.T) {
	for _, model := range []string{impact, laser} {
		withRig(t, ipdssim.Config{Model: model, PageTime: time.Second}, func(r *rig) {
			r.mustPrint(document{pages: 6, handling: ipds.ReportAllErrors | ipds.ContinuePage | ipds.PrintFaultyPage, extra: map[int][]ipds.Command{3: badText}})
			r.wantPaper(upTo(6)...)
			r.wantWords(r.warnings(), "page 3", "021802", "Write Text")
		})
	}
}

func TestPageThatThePrinterDropsUnderContinueIsNamedAndNotCounted(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
		r.config.CarryOn = true
		r.mustPrint(document{pages: 4, extra: map[int][]ipds.Command{2: badText}})
		r.wantPaper(1, 3, 4)
		r.wantWords(r.warnings(), "Page 2 was not printed")
		if total := r.heard.Events().Total; total != 3 {
			t.Errorf("%d pages reported", total)
		}
	})
}

func TestRefusedSetUpIsNotBlamedOnThePage(t *testing.T) {
	bad := document{pages: 2, setUp: []ipds.Command{ipds.PrintQualityControl.Command(0)}}
	withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
		r.wantFailure(r.print(bad), deliver.Abandon, "set-up of page 1", "Print Quality Control")
		r.wantPaper()
	})
	withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
		r.config.CarryOn = true
		r.mustPrint(bad)
		r.wantPaper(1, 2)
		r.wantWords(r.warnings(), "without that command")
	})
}

func TestPageTooHeavyForStorageIsTriedOnceMore(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact, Storage: 20000}, func(r *rig) {
		r.wantFailure(r.print(document{pages: 2, imageRows: 300}), deliver.Abandon, "page 1", "storage")
		if nacks := r.printer.Stats().NACKs; nacks != 2 {
			t.Errorf("%d NACKs", nacks)
		}
	})
}

func TestSmallStorageIsNeverOverfilled(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact, Storage: 28672, PageTime: time.Second}, func(r *rig) {
		// A page is 11,520 bytes. The simulator would wait for room for a third, but a printer may refuse it.
		_ = r.kill(document{pages: 6, imageRows: 120}, 500*time.Millisecond)
		if checkpoint, _ := r.store.Load("job"); checkpoint.Sent != 2 {
			t.Errorf("%d pages were sent at once", checkpoint.Sent)
		}
	})
}

func TestJobIsCheckedAgainstThePrinterBeforePaperMoves(t *testing.T) {
	panel := ipdssim.Size{Width: 13.2, Length: 11}
	for name, c := range map[string]struct {
		printer ipdssim.Config
		job     document
		option  string
	}{
		"IM resolution": {ipdssim.Config{Model: laser, Resolution: 300}, document{setUp: []ipds.Command{mark.Resolution(144)}}, "Resolution=300dpi"},
		"IO resolution": {ipdssim.Config{Model: laser, Resolution: 300}, document{images: ipds.G4IOImage}, "Resolution=300dpi"},
		"IO images":     {ipdssim.Config{Model: laser, NoIOImages: true}, document{images: ipds.G4IOImage}, "ImageFormat=IM"},
		"G4":            {ipdssim.Config{Model: laser, NoG4: true}, document{images: ipds.G4IOImage, imageRows: 50}, "ImageFormat=Uncompressed"},
		"duplex":        {ipdssim.Config{Model: laser, NoDuplex: true}, document{sides: ipds.DuplexLongEdge}, "Duplex"},
		"sheet":         {ipdssim.Config{Model: laser}, document{size: legal}, "PageSize"},
		"form":          {ipdssim.Config{Model: impact, Paper: panel, Readings: ipdssim.Readings{PanelLimits: true}}, document{size: legal}, "PageSize"},
		"tractor":       {ipdssim.Config{Model: impact, Sources: []byte{0}}, document{setUp: []ipds.Command{ipds.SelectInputMediaSource.Command(1)}}, "InputSlot"},
		"font":          {ipdssim.Config{Model: impact}, document{setUp: []ipds.Command{ipds.LoadFonts(ipds.Font{HostID: 1, CodePage: 37, Typeface: 999})}}, "cpi"},
	} {
		t.Run(name, func(t *testing.T) {
			withRig(t, c.printer, func(r *rig) {
				c.job.pages = 2
				r.wantFailure(r.print(c.job), deliver.Hold, c.option)
				r.wantPaper()
				r.wantNoViolations()
			})
		})
	}
	withRig(t, ipdssim.Config{Model: impact, Paper: panel}, func(r *rig) {
		r.mustPrint(document{pages: 2, size: legal})
		if r.wantPaper(1, 2); r.warnings() != "" {
			t.Errorf("a printer that takes the longer form got: %s", r.warnings())
		}
	})
}

func TestStreamThatStopsShortNeverCompletes(t *testing.T) {
	d := document{pages: 3}
	whole := d.stream()
	for cut := mark.Begin.IPDS().Size(); cut < len(whole); cut += 7 {
		withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
			if err := r.run(r.t.Context(), "job", whole[:cut]); !errors.Is(err, deliver.ErrTruncated) {
				t.Fatalf("cut at %d: %v", cut, err)
			}
			r.mustPrint(d)
			r.wantPaper(1, 2, 3)
			r.wantNoViolations()
		})
	}
}

func TestRawJobs(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
		r.wantFailure(r.run(r.t.Context(), "text", []byte("%PDF-1.7 and so on")), deliver.Abandon, "not IPDS")
		if r.printer.Stats().Connections != 0 {
			t.Error("the printer was called")
		}
	})
	// The manuals' own example opens so; a second copy must not discard the first.
	opening := ipds.DiscardBufferedData.Command().Append(ipds.Command{Code: ipds.SetHomeState, Flags: ipds.FlagAcknowledge}.Append(nil))
	withRig(t, ipdssim.Config{Model: impact, PageTime: time.Second}, func(r *rig) {
		if err := r.run(r.t.Context(), "job", bytes.Repeat(append(opening, document{pages: 3, raw: true}.stream()...), 2)); err != nil {
			t.Fatal(err)
		}
		r.wantPaper(1, 2, 3, 1, 2, 3)
		r.wantNoViolations()
	})
}

func TestOverlayOfARawJobIsLoadedAgainAfterAFault(t *testing.T) {
	include := []ipds.Command{{Code: ipds.IncludeOverlay, Data: []byte{0, 1, 0, 0, 0, 0, 0, 0, 0, 0}}}
	d := document{
		pages: 3, raw: true, extra: map[int][]ipds.Command{1: include, 2: include, 3: include},
		setUp: []ipds.Command{{Code: ipds.BeginOverlay, Data: []byte{1}}, {Code: ipds.EndPage}},
	}
	for _, kind := range []fault.Kind{fault.Jam, fault.PowerCycle} {
		withRig(t, ipdssim.Config{Model: impact, Faults: fault.Plan{{Kind: kind, Page: 2, CureAfter: time.Second}}}, func(r *rig) {
			r.mustPrint(d)
			r.wantPaper(1, 2, 3)
			r.wantNoViolations()
		})
	}
}

func TestDividedPageCountsOnceAndAJamWithinItIsPointedOut(t *testing.T) {
	for jamAt, warns := range map[int]bool{1: false, 2: true, 3: false} {
		withRig(t, ipdssim.Config{Model: impact, Faults: fault.Plan{{Kind: fault.Jam, Page: jamAt, CureAfter: time.Second}}}, func(r *rig) {
			r.mustPrint(document{pages: 3, setUp: []ipds.Command{mark.Part.IPDS()}})
			if r.wantPaper(1, 2, 3); r.heard.Events().Total != 2 || strings.Contains(r.warnings(), "Page 1 is printed in parts") != warns {
				t.Errorf("a jam at form %d: %d pages reported, and warned %q", jamAt, r.heard.Events().Total, r.warnings())
			}
		})
	}
}

func TestUnsureHoldWaitsForAPerson(t *testing.T) {
	config := ipdssim.Config{Model: impact, PageTime: time.Second, Faults: fault.Plan{{Kind: fault.PowerCycle, Page: 3, CureAfter: time.Minute}}}
	withRig(t, config, func(r *rig) {
		r.policy, r.config.Window = deliver.HoldUnsure, 1
		r.wantFailure(r.print(document{pages: 5}), deliver.Hold, "page 3 may or may not have printed", "release")
		r.wantPaper(1, 2)
		if !r.heard.Events().Saw(deliver.Connecting) {
			t.Error("the wait for the printer was not shown")
		}
		r.mustPrint(document{pages: 5})
		r.wantPaper(upTo(5)...)
	})
}

func TestPageThatAlwaysRestartsThePrinterIsGivenUp(t *testing.T) {
	plan := slices.Repeat(fault.Plan{{Kind: fault.PowerCycle, Page: 2}}, 50)
	withRig(t, ipdssim.Config{Model: impact, PageTime: time.Second, Faults: plan}, func(r *rig) {
		r.config.Window = 1
		r.wantFailure(r.print(document{pages: 3}), deliver.Hold, "page 2 failed 6 times")
	})
}

func TestCancelDropsWhatThePrinterHolds(t *testing.T) {
	// A short job's pages cannot be called back once the printer has been told to finish them.
	for pages, most := range map[int]int{30: 2, 4: 4} {
		withRig(t, ipdssim.Config{Model: impact, PageTime: 800 * time.Millisecond, FirstCount: 9}, func(r *rig) {
			if err := r.interrupt(document{pages: pages}, 900*time.Millisecond); !errors.Is(err, context.DeadlineExceeded) {
				t.Fatal(err)
			}
			time.Sleep(time.Hour)
			if got := r.onPaper(); len(got) > most || r.heard.Events().Total != len(got) || r.printer.Stats().PageOpen {
				t.Errorf("printed %v, reported %d, printer %+v", got, r.heard.Events().Total, r.printer.Stats())
			}
		})
	}
	withRig(t, ipdssim.Config{Model: impact, PageTime: time.Minute}, func(r *rig) {
		_ = r.interrupt(document{pages: 3}, time.Second)
		r.wantWords(r.warnings(), "may still print up to page 3")
	})
}

func TestJobAfterAKillPrintsAsItWouldAlone(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
		r.wire.Buffer, r.wire.Latency = 4096, 10*time.Millisecond
		_ = r.kill(document{pages: 1, imageRows: 1200}, 350*time.Millisecond)
		if time.Sleep(time.Second); !r.printer.Stats().PageOpen {
			t.Fatal("the kill came outside the page")
		}
		if err := r.run(r.t.Context(), "next", document{pages: 2, after: 10}.stream()); err != nil {
			t.Fatal(err)
		}
		r.wantPaper(11, 12)
		r.wantNoViolations()
	})
}

func TestCounterIsNotBelievedAfterALongAbsence(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact, PageTime: time.Second, FirstCount: 40, Readings: ipdssim.Readings{DropOnClose: true}}, func(r *rig) {
		d := document{pages: 6}
		_ = r.kill(d, 500*time.Millisecond)
		time.Sleep(time.Hour)
		if err := r.printer.PrintStream(bytes.NewReader(document{pages: 2, after: 10}.stream())); err != nil { // another host's job
			t.Fatal(err)
		}
		r.mustPrint(d)
		if got := r.onPaper(); !slices.Equal(got[len(got)-6:], upTo(6)) {
			t.Errorf("printed %v", got)
		}
		r.wantWords(r.warnings(), "pages 1-4 may or may not have printed")
	})
}

func TestPagesCountedInAnAbsenceArePointedOut(t *testing.T) {
	for absence, warns := range map[time.Duration]bool{5 * time.Second: false, 5 * time.Minute: true} {
		plan := fault.Plan{{Kind: fault.LinkCut, Page: 2, CureAfter: absence}}
		withRig(t, ipdssim.Config{Model: impact, PageTime: time.Second, FirstCount: 40, Faults: plan}, func(r *rig) {
			r.mustPrint(document{pages: 6})
			if r.wantPaper(upTo(6)...); strings.Contains(r.warnings(), "while it was out of reach") != warns {
				t.Errorf("after %v: warned %q", absence, r.warnings())
			}
		})
	}
}
