// Package campaign plays a print room against a dialog and its simulated printer,
// on a fake clock: queues that share the printer, classes, jobs of several files,
// holds, and kills of the filter, the backend and cupsd. It then holds the paper
// against the promise.
package campaign

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
)

// Plan is what a printer may know beforehand of the room that it stands in.
type Plan struct {
	Jobs, Pages int
	// Interruptions is how many holds and kills are planned.
	Interruptions int
	// Class says that a second printer stands by, and that a job which has waited
	// five seconds for one goes to the other.
	Class bool
}

// LongestPause is the most that an interrupted job waits before it runs again.
const LongestPause = 5 * time.Second

// Document is one file of a job.
type Document struct {
	// Its pages carry the labels from First on. No two in a room have the same, and none is over 250.
	First, Pages int
	// Raw means that it has no marks.
	Raw bool
	// Stamp stands for the time on a banner. It changes the bytes and not the labels.
	Stamp int
}

// Limits is what a printer's own faults allow.
type Limits struct {
	// Window is the most pages that one warning may put in doubt.
	Window int
	// Exact means that the printer can always tell what it has printed, so that no page may come twice.
	Exact bool
	// Faults is how many have struck so far.
	Faults int
	// Endless means that a fault repeats for ever, so that a job may stay held.
	Endless bool
}

// Printer is a simulated printer with its faults, and the dialog under test.
type Printer interface {
	// Stream returns what the filter makes of a document.
	Stream(Document) []byte
	// Dial returns a connection that may be closed twice, and from any goroutine.
	Dial(context.Context) (deliver.Conn, error)
	Deliver(context.Context, *deliver.Job) error
	// Paper returns the labels of the whole pages that have come out, in order.
	Paper() []int
	// Spent counts the pages begun on paper, spoiled and partial ones included.
	Spent() int
	Limits() Limits
	// Check makes the language's own assertions, given what each job reported.
	Check(heard []delivertest.Events)
}

// NewPrinter makes a printer from random. The two printers of a class get equal ones.
type NewPrinter func(t *testing.T, random *rand.Rand, plan Plan) Printer

// Run plays rooms until delivertest.CampaignSize jobs have run. Repeat one with
// -run 'TestCampaign/^SEED$'.
func Run(t *testing.T, newPrinter NewPrinter) {
	const mostFailures = 5
	var total tally
	failures := 0
	for seed, jobs := uint64(0), 0; jobs < delivertest.CampaignSize(t) && failures < mostFailures; seed++ {
		plan := newScenario(seed)
		jobs += len(plan.jobs)
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) {
			for _, problem := range play(t, plan, newPrinter, &total) {
				t.Error(problem)
			}
		}) {
			failures++
		}
	}
	t.Logf("%+v", total)
}

// tally is what a campaign has covered.
type tally struct {
	Rooms, Jobs, Pages, Runs, Faults, Interruptions, Replays, ClassMoves, LeftHeld, NamedDoubles, Spent int
}

// play runs one room, and returns how it broke the promise.
func play(t *testing.T, s scenario, newPrinter NewPrinter, total *tally) (problems []string) {
	synctest.Test(t, func(t *testing.T) {
		r := newRoom(t.Context(), s)
		for range s.printers {
			r.printers = append(r.printers, newPrinter(t, rand.New(rand.NewPCG(s.seed, 2)), s.plan()))
		}
		r.run()
		time.Sleep(time.Hour) // for whatever is still in a printer
		problems = r.judge(total)
		var heard []delivertest.Events
		for _, j := range r.jobs {
			heard = append(heard, j.heard.Events())
		}
		for _, p := range r.printers {
			p.Check(heard)
		}
		if t.Failed() || len(problems) > 0 {
			problems = append(problems, "the room's story:\n"+strings.Join(r.story, "\n"))
		}
	})
	return problems
}
