package ipdsflow_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/link"
	"pinfeed/ipds"
)

// otherJob is where the page IDs of a job in between start.
const otherJob = 1000

// mishap ends a run of the job early.
type mishap struct {
	After    time.Duration
	Kill     bool // or else SIGTERM
	OtherJob bool // another job prints before the next run
	Pause    time.Duration
}

// scenario is one job of the campaign.
type scenario struct {
	Printer  ipdssim.Config
	Wire     link.Config
	Window   int
	Policy   deliver.UnsurePolicy
	Document document
	Mishaps  []mishap
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func newScenario(seed uint64) scenario {
	random := rand.New(rand.NewPCG(seed, 0x1BD5))
	oneIn := func(n int) bool { return random.IntN(n) == 0 }
	upTo := func(limit time.Duration) time.Duration { return 1 + time.Duration(random.Int64N(int64(limit))) }
	s := scenario{
		Printer: ipdssim.Config{
			Model: pick(random, ipdssim.Models...),
			Readings: ipdssim.Readings{
				WhenStopped: pick(random, ipdssim.StopReadings...),
				KeepPages:   oneIn(2), NACKWhenAsked: oneIn(3), UnknownRecords: oneIn(3), DropOnClose: oneIn(2),
				RestartNACK: oneIn(5), QuietPowerOn: oneIn(3), ResetCounters: oneIn(5), RefuseWhenBusy: oneIn(2),
				OtherCounterForm: oneIn(3), OtherSenseForm: oneIn(3),
			},
			PageTime:    pick(random, 0, 50*time.Millisecond, 400*time.Millisecond, 3*time.Second),
			FirstCount:  pick(random, 0, 65535-uint16(random.IntN(8)), 100+uint16(random.IntN(60000)), 7000),
			InputBuffer: pick(random, 0, 512), PageBuffer: pick(random, 0, 0, 2), ReplySize: pick(random, 0, 0, 100),
		},
		Wire: link.Config{
			Buffer: pick(random, 0, 256), Split: oneIn(2), Seed: seed,
			Latency: pick(random, 0, time.Millisecond, 25*time.Millisecond), Jitter: pick(random, 0, 0, 40*time.Millisecond),
		},
		Window:   pick(random, 0, 0, 1, 2, 3, 8),
		Policy:   pick(random, deliver.ResendUnsure, deliver.ResendUnsure, deliver.HoldUnsure),
		Document: document{pages: 1 + random.IntN(12), imageRows: pick(random, 1, 1, 12), raw: oneIn(8)},
	}
	if s.Printer.Model == laser {
		s.Document.images = ipds.G4IOImage
		s.Document.sides = pick(random, ipds.Simplex, ipds.DuplexLongEdge)
	}
	for range random.IntN(5) {
		strike := fault.Fault{
			Kind:      pick(random, fault.PaperOut, fault.Jam, fault.CoverOpen, fault.Offline, fault.PowerCycle, fault.LinkCut),
			CureAfter: upTo(pick(random, time.Second, 20*time.Second)),
		}
		if oneIn(3) {
			strike.Byte = 1 + random.Int64N(int64(len(s.Document.stream())+600))
		} else {
			strike.Page = 1 + random.IntN(s.Document.pages)
		}
		s.Printer.Faults = append(s.Printer.Faults, strike)
	}
	for range pick(random, 0, 0, 1, 2) {
		lasts := time.Duration(s.Document.pages)*(s.Printer.PageTime+2*s.Wire.Latency) + 20*s.Wire.Latency + 10*time.Millisecond
		s.Mishaps = append(s.Mishaps, mishap{upTo(lasts), oneIn(2), oneIn(3), upTo(5 * time.Second)})
	}
	return s
}

// countersSurvive reports whether the printer's counter can always be believed:
// nothing resets it, and no new connection finds it at zero, which looks the same.
func (s scenario) countersSurvive() bool {
	strikes := func(kind fault.Kind) bool {
		return slices.ContainsFunc(s.Printer.Faults, func(f fault.Fault) bool { return f.Kind == kind })
	}
	reconnects := strikes(fault.LinkCut) || len(s.Mishaps) > 0
	nearZero := s.Printer.FirstCount+100 < 200
	return !strikes(fault.PowerCycle) && (!reconnects || (!nearZero && !s.Printer.RestartNACK && !s.Printer.ResetCounters))
}

func (s scenario) window() int {
	window := cmp.Or(s.Window, 4)
	if s.Printer.Model == laser {
		window = cmp.Or(s.Window, 24)
	}
	if s.Document.sides != ipds.Simplex {
		return max(window, 2)
	}
	return window
}

func (r *rig) ownPages() []int {
	return slices.DeleteFunc(r.onPaper(), func(page int) bool { return page > otherJob })
}

// play runs the job to its end, releasing it whenever it is held.
func (s scenario) play(r *rig) {
	r.wire, r.config.Window, r.policy = s.Wire, s.Window, s.Policy
	heard := r.heard
	heard.OnPrinted = func(total int) {
		if !slices.Contains(r.ownPages(), total) {
			r.t.Errorf("page %d was reported before it was on paper", total)
		}
	}
	finish := func(key string, d document) {
		for range 10 {
			err := r.run(r.t.Context(), key, d.stream())
			if failure, ok := errors.AsType[*deliver.Failure](err); ok && failure.Fate == deliver.Hold && s.Policy == deliver.HoldUnsure {
				continue
			} else if err != nil {
				r.t.Errorf("the job failed: %v", err)
			}
			return
		}
		r.t.Error("the job is held every time")
	}
	for i, m := range s.Mishaps {
		stop := r.interrupt
		if m.Kill {
			stop = r.kill
		}
		err := stop(s.Document, m.After)
		if err == nil {
			return
		}
		if _, held := errors.AsType[*deliver.Failure](err); !held && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded) {
			r.t.Errorf("the interrupted run failed: %v", err)
		}
		time.Sleep(m.Pause)
		if m.OtherJob {
			r.heard = &delivertest.Recorder{}
			finish(fmt.Sprint("other ", i), document{pages: 2, after: otherJob, images: s.Document.images})
			r.heard = heard
		}
	}
	finish("job", s.Document)
	if events := heard.Events(); events.Total != s.Document.pages {
		r.t.Errorf("%d pages were reported, want %d", events.Total, s.Document.pages)
	}
}

// judge holds the paper against the promise, and returns how many pages were doubled.
func (s scenario) judge(r *rig) (doubles int) {
	atCompletion := r.ownPages()
	time.Sleep(time.Hour)
	if later := r.ownPages(); !slices.Equal(later, atCompletion) {
		r.t.Errorf("pages came out after the job was complete: %v, then %v", atCompletion, later)
	}
	named := map[int]int{}
	for _, doubt := range r.heard.Events().Doubts() {
		if len(doubt) > s.window() {
			r.t.Errorf("pages %v are in doubt, more than the window of %d", doubt, s.window())
		}
		for _, page := range doubt {
			named[page]++
		}
	}
	highest := 0
	for _, page := range atCompletion {
		switch {
		case page == highest+1:
			highest = page
		case page > highest:
			r.t.Fatalf("page %d is lost or out of order: %v", highest+1, atCompletion)
		case s.countersSurvive():
			r.t.Fatalf("page %d is doubled although the counters survived: %v", page, atCompletion)
		case named[page] == 0:
			r.t.Fatalf("page %d is doubled and was not named: %v", page, atCompletion)
		default:
			named[page]--
			doubles++
		}
	}
	if highest != s.Document.pages {
		r.t.Errorf("page %d is lost: %v", highest+1, atCompletion)
	}
	r.wantNoViolations()
	return doubles
}

// TestCampaign throws seeded random faults at jobs under every reading. Repeat
// one job with -run TestCampaign/^SEED$.
func TestCampaign(t *testing.T) {
	var pages, faults, doubles, failed int
	jobs := delivertest.CampaignSize(t)
	for seed := range uint64(jobs) {
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s := newScenario(seed)
			withRig(t, s.Printer, func(r *rig) {
				defer func() {
					if events := r.heard.Events(); r.t.Failed() {
						r.t.Logf("%+v\n%s", s, strings.Join(slices.Concat(events.Debugs, events.Warnings), "\n"))
					}
				}()
				s.play(r)
				doubles += s.judge(r)
			})
			pages, faults = pages+s.Document.pages, faults+len(s.Printer.Faults)+len(s.Mishaps)
		}) {
			if failed++; failed == 5 {
				return
			}
		}
	}
	t.Logf("%d jobs, %d pages, %d faults planned, %d pages doubled and named", jobs, pages, faults, doubles)
}
