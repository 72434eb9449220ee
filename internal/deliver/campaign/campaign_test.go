package campaign

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
	"pinfeed/internal/mark"
)

// flaw is something that a dialog might get wrong.
type flaw string

const (
	sound          flaw = ""
	confirmsEarly  flaw = "confirms a page when it is sent"
	skipsOpenPages flaw = "takes open pages for printed"
	resendsQuietly flaw = "sends open pages again without a word"
	doubtsTooMuch  flaw = "names more than was open"
	triesForEver   flaw = "has no bound on its attempts"
	triesTooOften  flaw = "counts one attempt in twenty"
	ignoresLedger  flaw = "prints a resumed job from its start"
	ignoresEnd     flaw = "takes a stream that is cut short for whole"
	printsLate     flaw = "leaves a page in the printer"
	claimsExact    flaw = "is thought to know what it has printed"
)

// toy is the least that passes for a printer and its dialog. A page is a line
// with a label, and one label may make the printer fail.
type toy struct {
	flaw   flaw
	poison int

	mu            sync.Mutex
	paper         []int
	spent, faults int
}

type noConn struct{ *os.File }

func (noConn) Close() error { return nil }

func (p *toy) Dial(context.Context) (deliver.Conn, error) { return noConn{}, nil }
func (p *toy) Check([]delivertest.Events)                 {}

func (p *toy) Stream(d Document) []byte {
	var pages []byte
	for label := d.First; label < d.First+d.Pages; label++ {
		pages = fmt.Appendf(pages, "page %d at %d\n", label, d.Stamp)
	}
	if d.Raw {
		return pages
	}
	return slices.Concat(mark.Begin.PcOS(), pages, mark.End.PcOS())
}

func (p *toy) locked(f func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	f()
}

func (p *toy) Paper() (paper []int) { p.locked(func() { paper = p.paper }); return paper }
func (p *toy) Spent() (spent int)   { p.locked(func() { spent = p.spent }); return spent }

func (p *toy) Limits() (l Limits) {
	p.locked(func() { l = Limits{Window: 1, Faults: p.faults, Endless: p.poison > 0, Exact: p.flaw == claimsExact} })
	return l
}

func (p *toy) Deliver(ctx context.Context, job *deliver.Job) error {
	if err := p.settle(job); err != nil {
		return err
	}
	for inDocument := false; ; {
		head, _ := job.Input.Peek(mark.PcOSSize)
		if m, ok := mark.FromPcOS(head); ok {
			_, _ = io.CopyN(io.Discard, job.Input, int64(mark.PcOSSize))
			inDocument = m == mark.Begin
			continue
		}
		ahead, _ := job.Input.Peek(20)
		line, err := bufio.NewReader(strings.NewReader(string(ahead))).ReadString('\n')
		if err != nil && inDocument && p.flaw != ignoresEnd {
			return deliver.ErrTruncated
		} else if err != nil {
			return nil
		}
		_, _ = io.CopyN(io.Discard, job.Input, int64(len(line)))
		var label int
		_, _ = fmt.Sscanf(line, "page %d", &label)
		if page := job.Input.EndPage(); page.Number > job.Ledger.Confirmed() || p.flaw == ignoresLedger {
			if err := p.print(ctx, job, page, label); err != nil {
				return err
			}
		}
	}
}

func (p *toy) settle(job *deliver.Job) error {
	switch {
	case p.flaw == skipsOpenPages:
		job.Ledger.Confirm(job.Ledger.Sent())
	case p.flaw == resendsQuietly:
		job.Ledger.Recall()
	case p.flaw == doubtsTooMuch && job.Ledger.Open() > 0:
		job.Report.Warn("pages 1-9 may or may not have printed")
	}
	return job.Ledger.Doubt("The job was interrupted")
}

func (p *toy) print(ctx context.Context, job *deliver.Job, page deliver.Page, label int) error {
	for attempt := 1; ; attempt++ {
		if job.Ledger.Sending(page); p.flaw == confirmsEarly {
			job.Ledger.Confirm(page.Number)
		}
		if err := deliver.Sleep(ctx, 200*time.Millisecond); err != nil {
			return err
		}
		if p.locked(func() { p.spent++ }); label != p.poison {
			break
		}
		p.locked(func() { p.faults++ })
		if p.flaw == triesForEver || p.flaw == triesTooOften && attempt%20 != 0 {
			continue
		}
		if err := job.Ledger.FailedAttempt(errors.New("it restarts"), "Check it"); err != nil {
			return err
		}
	}
	stack := func() { p.locked(func() { p.paper = append(p.paper, label) }) }
	if stack(); p.flaw == printsLate {
		time.AfterFunc(time.Minute, stack)
	}
	if err := deliver.Sleep(ctx, 200*time.Millisecond); err != nil {
		return err
	}
	job.Ledger.Confirm(page.Number)
	return nil
}

func (f flaw) newToy(_ *testing.T, random *rand.Rand, plan Plan) Printer {
	if random.IntN(4) == 0 {
		return &toy{flaw: f, poison: 1 + random.IntN(plan.Pages)}
	}
	return &toy{flaw: f}
}

func TestASoundDialogKeepsThePromise(t *testing.T) {
	var total tally
	for seed := range uint64(300) {
		if problems := play(t, newScenario(seed), sound.newToy, &total); len(problems) > 0 {
			t.Fatalf("room %d: %s", seed, strings.Join(problems, "\n"))
		}
	}
	if min(total.Interruptions, total.Replays, total.LeftHeld, total.NamedDoubles) == 0 {
		t.Errorf("something never happened: %+v", total)
	}
}

func TestEveryAssertionCanFail(t *testing.T) {
	for f, objection := range map[flaw]string{
		confirmsEarly:  "was reported before it was on paper",
		skipsOpenPages: "is lost or out of order",
		resendsQuietly: "is doubled and was not named",
		ignoresLedger:  "is doubled and was not named",
		doubtsTooMuch:  "more than the window",
		triesForEver:   "the jobs never end",
		triesTooOften:  "more than the bound",
		ignoresEnd:     "it completed with",
		printsLate:     "pages came out after it completed",
		claimsExact:    "although the printer could tell",
	} {
		caught := false
		for seed := uint64(0); seed < 300 && !caught; seed++ {
			caught = strings.Contains(strings.Join(play(t, newScenario(seed), f.newToy, &tally{}), "\n"), objection)
		}
		if !caught {
			t.Errorf("a dialog that %s never drew %q", f, objection)
		}
	}
}
