package pcosflow

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/pcossim"
)

func TestCancelAtAnyMomentLeavesThePrinterClean(t *testing.T) {
	for moment := time.Duration(0); moment < 3*time.Second; moment += 130 * time.Millisecond {
		bothModels(t, slow, func(r *rig) {
			started := r.start(r.fit(receipts(5)))
			time.Sleep(moment)
			if err := started.stop(); !errors.Is(err, context.Canceled) {
				r.t.Errorf("got %v", err)
			}
			time.Sleep(time.Second)
			if state := r.printer.State(); !state.Idle || state.MidCommand || r.printer.Stats().Resets > 0 {
				r.t.Errorf("after %v the printer is left as %+v", moment, state)
			}
			next := r.fit(receipts(1))
			next.name++
			r.prints(next)
		})
	}
}

func TestCancelDropsWhatAStalledPrinterHolds(t *testing.T) {
	config := withFaults(slow, fault.Fault{Kind: fault.PaperOut, Page: 1})
	config.ResetTime = time.Second
	everyReading(t, config, func(r *rig) {
		started := r.start(r.fit(receipts(2)))
		time.Sleep(10 * time.Second)
		_ = started.stop()
		passes := r.printer.Stats().Passes
		r.printer.Cure()
		time.Sleep(10 * time.Second)
		if stats := r.printer.Stats(); stats.Passes != passes || stats.Resets != 1 || stats.Unanswered > 0 {
			r.t.Errorf("%d passes at the cancel, then %+v", passes, stats)
		}
		next := r.fit(receipts(2))
		next.name++
		r.prints(next)
		if text := r.printer.Sheets()[0].Text(); !strings.HasPrefix(text, "A001.1\nB001.1") {
			r.t.Errorf("the next job struck over the cancelled one: %q", text)
		}
	})
}

func TestCancelSendsNoResetThatAnOpenCoverWouldDelay(t *testing.T) {
	inBubble(t, series90, withFaults(slow, fault.Fault{Kind: fault.CoverOpen, Page: 1}), func(r *rig) {
		started := r.start(receipts(1))
		time.Sleep(10 * time.Second)
		if _ = started.stop(); r.printer.Stats().Resets > 0 {
			r.t.Error("the printer was reset")
		}
	})
}

func TestCancelIsPromptWhenNothingGetsThrough(t *testing.T) {
	for _, kind := range []pcossim.Port{pcossim.Parallel, pcossim.ParallelOneWay} {
		inBubble(t, series90, withFaults(pcossim.Config{Port: kind}, fault.Fault{Kind: fault.PaperOut, Page: 1}), func(r *rig) {
			r.link.Buffer = 1
			started := r.start(receipts(9))
			time.Sleep(time.Minute)
			r.wantShown(noAnswer)
			if err := started.stop(); !errors.Is(err, context.Canceled) {
				r.t.Errorf("got %v", err)
			}
			r.printer.Cure()
			next := receipts(1)
			next.name++
			r.start(next).succeeds()
			time.Sleep(time.Second)
			r.wantPages(next, 1)
		})
	}
}

func (r *rig) reset() deliver.ResetOutcome {
	r.t.Helper()
	conn, _ := r.dial(r.t.Context())
	defer conn.Close()
	outcome, err := Reset(r.t.Context(), conn)
	if err != nil {
		r.t.Error(err)
	}
	return outcome
}

func TestResetOutcomes(t *testing.T) {
	for name, tc := range map[string]struct {
		model   string
		port    pcossim.Port
		setting pcossim.ResetSetting
		want    deliver.ResetOutcome
		resets  int
	}{
		"acknowledged":           {series90, pcossim.Serial, pcossim.ResetAllowed, deliver.ResetAccepted, 1},
		"refused":                {series90, pcossim.Serial, pcossim.ResetRefused, deliver.ResetRefused, 0},
		"inhibited":              {series90, pcossim.Serial, pcossim.ResetInhibited, deliver.ResetRefused, 0},
		"silent on parallel":     {series90, pcossim.Parallel, pcossim.ResetAllowed, deliver.ResetAccepted, 1},
		"one-way":                {series90, pcossim.ParallelOneWay, pcossim.ResetAllowed, deliver.ResetUnknown, 1},
		"Series 150":             {series150, pcossim.Serial, pcossim.ResetAllowed, deliver.ResetAccepted, 1},
		"Series 150 on parallel": {series150, pcossim.Parallel, pcossim.ResetAllowed, deliver.ResetRefused, 0},
	} {
		t.Run(name, func(t *testing.T) {
			inBubble(t, tc.model, pcossim.Config{Port: tc.port, Reset: tc.setting, HeadSpeed: 3, ResetTime: time.Second}, func(r *rig) {
				waiting := r.fit(receipts(1))
				r.leave(string(waiting.stream()))
				outcome := r.reset()
				time.Sleep(time.Minute)
				if stats := r.printer.Stats(); outcome != tc.want || stats.Resets != tc.resets || stats.Unanswered > 0 {
					r.t.Errorf("%s, and %+v", outcome, stats)
				}
				r.wantPages(waiting, 1)
			})
		})
	}
}

func (r *rig) ask() (Report, error) {
	conn, _ := r.dial(r.t.Context())
	defer conn.Close()
	return Ask(r.t.Context(), conn)
}

func TestAskReportsAndDisturbsNothing(t *testing.T) {
	bothModels(t, slow, func(r *rig) {
		r.printer.Inject(fault.Fault{Kind: fault.PaperOut})
		report, err := r.ask()
		if err != nil || !report.Answered || report.ID.Text != r.config.DeviceID || !report.Status.HasCutter ||
			len(report.Conditions) != 1 || report.Conditions[0] != paperOut {
			r.t.Errorf("%+v, %v", report, err)
		}
		if sent := string(r.wire()); r.printer.Stats().Inquiries != len(sent)/2 || strings.Contains(sent, "\x0b") || r.printer.Stats().Unanswered > 0 {
			r.t.Errorf("sent % X", sent)
		}
	})
}

func TestAskOfASilentPortNamesTheBaudRate(t *testing.T) {
	inBubble(t, series90, slow, func(r *rig) {
		r.printer.Inject(fault.Fault{Kind: fault.PowerCycle, CureAfter: time.Minute})
		if _, err := r.ask(); err == nil || !strings.Contains(err.Error(), "baud rate") {
			r.t.Errorf("got %v", err)
		}
		r.traits.OneWay, r.traits.DeviceID = true, "MDL:S150 PcOS;"
		if report, err := r.ask(); err != nil || report.Answered || report.Dialect.Name != "Series 150" {
			r.t.Errorf("%+v, %v", report, err)
		}
	})
}
