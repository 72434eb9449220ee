package pcosflow

import (
	"bytes"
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
	"pinfeed/internal/sim/link"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
)

// TestCampaign throws seeded faults at jobs. Repeat one with -run 'TestCampaign/SEED$'.
func TestCampaign(t *testing.T) {
	for seed := range delivertest.CampaignSize(t) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s := newScenario(uint64(seed))
			inBubble(t, s.model, s.printer, s.play)
		})
	}
}

// scenario is a printer, a job and what befalls them.
type scenario struct {
	random  *rand.Rand
	model   string
	printer pcossim.Config
	job     document
	timed   []fault.Fault // faults that strike at some moment, and not at a page or byte
	stops   int           // times that the backend is stopped or killed
	// upset is set if anything happens after which the printer cannot tell what it has printed.
	upset bool
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func newScenario(seed uint64) *scenario {
	random := rand.New(rand.NewPCG(seed, 0))
	s := &scenario{random: random, model: pick(random, series90, series150), stops: pick(random, 0, 0, 0, 1, 2)}
	s.printer = pcossim.Config{
		Port:             pick(random, pcossim.TCP, pcossim.TCP, pcossim.Serial, pcossim.Serial, pcossim.Parallel),
		Flow:             pick(random, pcossim.XONXOFF, pcossim.ReadyBusy, pcossim.NoFlow),
		Buffer:           pick(random, 256, 256, 1024, 6144),
		Reset:            pick(random, pcossim.ResetAllowed, pcossim.ResetAllowed, pcossim.ResetInhibited, pcossim.ResetRefused),
		PayloadInquiries: pick(random, pcossim.ActedOnAndKept, pcossim.ActedOnAndRemoved, pcossim.PlainData),
		EmptyEarly:       random.IntN(2) == 0,
		MuteWhenStalled:  random.IntN(4) == 0,
		Chatter:          pick(random, 0, 0, 300*time.Millisecond),
		LineSpeed:        pick(random, 0, 960),
		HeadSpeed:        pick[paper.Inches](random, 0, 20),
		FeedSpeed:        pick[paper.Inches](random, 0, 4),
		ResetTime:        pick(random, 0, time.Second),
		InsertAfter:      pick(random, 0, 2*time.Second, 20*time.Second),
		RemoveAfter:      pick(random, 0, time.Second, 10*time.Second),
	}
	s.job = document{
		name: 'A', pages: 1 + random.IntN(5), labels: 1 + random.IntN(4), columns: pick(random, 0, 40, 150, 336),
		station: pick(random, 0, 0, 0, 0, pcos.OpSelectSlip, pcos.OpSelectValidation), drawer: pick(random, "", "before", "after"),
	}
	s.job.raw = s.job.station == 0 && random.IntN(5) == 0
	s.upset = s.stops > 0
	for range random.IntN(4) {
		s.addFault()
	}
	return s
}

func (s *scenario) addFault() {
	random := s.random
	f := fault.Fault{
		Kind: pick(random, fault.PaperOut, fault.PaperLow, fault.Jam, fault.CoverOpen, fault.Offline, fault.PowerCycle, fault.LinkCut),
		// A serial cable that is out for less than a line can lose bytes unseen.
		CureAfter: pick(random, time.Second, 3*time.Second, 20*time.Second),
	}
	if f.Kind == fault.PowerCycle && random.IntN(2) == 0 {
		f.CureAfter = 0
	}
	// A printer that falls silent on a serial line may as well have been unplugged.
	s.upset = s.upset || !f.Kind.Lasts() || s.printer.MuteWhenStalled && s.printer.Port != pcossim.TCP
	// A stall that neither shows nor stops the host can overflow the smallest buffer.
	s.upset = s.upset || f.Kind == fault.Offline && s.printer.Buffer == 256 && s.unchecked()
	switch random.IntN(3) {
	case 0:
		f.Page = 1 + random.IntN(s.job.pages)
	case 1:
		f.Byte = 1 + random.Int64N(int64(s.size()))
	default:
		s.timed = append(s.timed, f)
		return
	}
	s.printer.Faults = append(s.printer.Faults, f)
}

// unchecked reports whether the host ignores flow control. No kernel obeys XOFF here.
func (s *scenario) unchecked() bool {
	return s.printer.Port == pcossim.Serial && s.printer.Flow != pcossim.ReadyBusy
}

// size is about the bytes of the job.
func (s *scenario) size() int { return 60 + s.job.pages*(40+s.job.labels*(10+s.job.columns)) }

func (s *scenario) moment() time.Duration {
	return time.Duration(s.random.Int64N(int64(pick(s.random, 300*time.Millisecond, 3*time.Second, 10*time.Second))))
}

func (s *scenario) play(r *rig) {
	job := r.fit(s.job)
	r.link = link.Config{
		Latency: pick(s.random, 0, time.Millisecond, 25*time.Millisecond), Jitter: pick(s.random, 0, 30*time.Millisecond),
		Split: s.random.IntN(2) == 0, Seed: s.random.Uint64(),
	}
	r.policy = pick(s.random, deliver.ResendUnsure, deliver.ResendUnsure, deliver.HoldUnsure)
	r.config.DeviceID = pick(s.random, r.config.DeviceID, r.config.DeviceID, "")
	r.answers = true
	for _, f := range s.timed {
		defer time.AfterFunc(s.moment(), func() { r.printer.Inject(f) }).Stop()
	}
	r.heard.OnPrinted = func(total int) {
		if !slices.Contains(job.printed(r.printer.Sheets()), total) {
			r.t.Errorf("page %d is reported before it is on paper", total)
		}
	}
	defer r.obeyPrompts()()
	s.runToEnd(r, job)
	s.check(r, job)
	if r.t.Failed() {
		r.t.Logf("%s %+v\n%+v\ntimed %+v, link %+v\n%+v", s.model, s.printer, job, s.timed, r.link, r.heard.Events())
	}
}

// runToEnd does as CUPS and the operator would: it runs the job again until it completes.
func (s *scenario) runToEnd(r *rig, job document) {
	for stops := s.stops; ; stops-- {
		var err error
		switch {
		case stops <= 0:
			err = <-r.start(job).result
		case s.random.IntN(2) == 0:
			var killed bool
			if killed, err = r.killAfter(s.random.IntN(s.size()), job); killed {
				continue
			}
		default:
			started := r.start(job)
			time.Sleep(s.moment())
			err = started.stop()
		}
		failure, _ := errors.AsType[*deliver.Failure](err)
		switch {
		case err == nil:
			return
		case errors.Is(err, context.Canceled):
		case failure == nil || failure.Fate != deliver.Hold || r.policy != deliver.HoldUnsure || stops < -10:
			r.t.Errorf("delivery failed: %v", err)
			return
		}
	}
}

func (s *scenario) check(r *rig, job document) {
	t, events, sheets := r.t, r.heard.Events(), r.printer.Sheets()
	printed := job.printed(sheets)
	if last := lastCopies(printed); !slices.Equal(last, job.everyPage()) || events.Total != job.pages {
		t.Errorf("pages lost or out of order: %v on paper, %d reported", printed, events.Total)
	}
	spare := map[int]int{}
	for _, named := range events.Doubts() {
		if len(named) > window/len(job.page(1))+2 || !s.upset {
			t.Errorf("pages %v are in doubt without need", named)
		}
		for _, page := range named {
			spare[page]++
		}
	}
	for _, page := range printed {
		if spare[page]--; spare[page] < -1 {
			t.Errorf("page %d is doubled and not named: %v", page, printed)
		}
	}

	pulses := r.printer.Stats().DrawerPulses[0]
	if pulses > 1 || !s.upset && (pulses == 1) != (job.drawer != "") {
		t.Errorf("the drawer opened %d times", pulses)
	}
	if slices.ContainsFunc(events.Warnings, func(w string) bool { return strings.Contains(w, "unconfirmed") }) {
		t.Errorf("a printer that answers was taken for one that cannot")
	}
	if violations := r.printer.Violations(); len(violations) > 0 && !s.excuses(r, violations[0]) {
		t.Errorf("the printer objects: %q", violations)
	}
	if state := r.printer.State(); len(state.Faults) == 0 && (state.MidCommand || state.WaitingForForm || state.FormPresent) {
		t.Errorf("the printer is left as %+v", state)
	}
}

// excuses allows for the NULs that free a stuck parser to overflow a printer
// that stalls under them, where nothing stops the host.
func (s *scenario) excuses(r *rig, violation string) bool {
	return r.config.DeviceID == "" && strings.Contains(violation, "feature 7") || s.unchecked() && strings.Contains(violation, "overflowed") && bytes.Contains(r.wire(), make([]byte, fills[0]))
}

// obeyPrompts is an operator who also takes out a blank form when told to.
func (r *rig) obeyPrompts() (stop func()) {
	ctx, stop := context.WithCancel(r.t.Context())
	go func() {
		for deliver.Sleep(ctx, 15*time.Second) == nil {
			if slices.Contains(r.heard.Events().Now, removeForm) {
				r.printer.RemoveForm()
			}
		}
	}()
	return stop
}

// lastCopies leaves out each page that comes again later.
func lastCopies(pages []int) (last []int) {
	for i, page := range pages {
		if !slices.Contains(pages[i+1:], page) {
			last = append(last, page)
		}
	}
	return last
}
