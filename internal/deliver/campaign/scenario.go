package campaign

import (
	"math/rand/v2"
	"time"

	"pinfeed/internal/deliver"
)

// cause is what ends a run early.
type cause string

const (
	hold          cause = "hold"
	backendKilled cause = "kill of the backend"
	filterKilled  cause = "kill of the filter"
	cupsdKilled   cause = "kill of cupsd"
)

// interruption ends one run of a job. It is timed from a write to the store, so
// as to find the narrow gaps between a checkpoint and what it records.
type interruption struct {
	cause cause
	write int
	delay time.Duration // if 0, it comes just before that write
	// share is how much of the stream a filter writes before it is killed.
	share float64
	pause time.Duration // until the next run
}

type queuePlan struct {
	printer int
	names   []string
	policy  deliver.UnsurePolicy
}

type jobPlan struct {
	// queues are those that may print it: more than one for a class.
	queues                 []int
	submitted              time.Duration
	documents              []Document
	startBanner, endBanner bool
	interruptions          []interruption
}

func (j jobPlan) first() int { return j.documents[0].First }

func (j jobPlan) pages() int {
	last := j.documents[len(j.documents)-1]
	return last.First + last.Pages - j.first()
}

// scenario is a room and what befalls it, but for the printers' own faults.
type scenario struct {
	seed     uint64
	printers int
	queues   []queuePlan
	jobs     []jobPlan
}

type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func (d dice) upTo(limit time.Duration) time.Duration {
	return 1 + time.Duration(d.Int64N(int64(limit)))
}

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func newScenario(seed uint64) scenario {
	d := dice{rand.New(rand.NewPCG(seed, 1))}
	s := scenario{seed: seed, printers: 1}
	policy := func() deliver.UnsurePolicy {
		return pick(d, deliver.ResendUnsure, deliver.ResendUnsure, deliver.HoldUnsure)
	}
	spellings := [][]string{{"192.0.2.1:9100"}, {"192.0.2.1:9100", "printer:9100"}, {"[2001:db8::1]:9100", "192.0.2.1:9100", "alias:9100"}}
	shared := pick(d, 1, 2, 2, 3)
	for _, names := range spellings[:shared] {
		s.queues = append(s.queues, queuePlan{0, names, policy()})
	}
	if d.oneIn(6) {
		s.printers, s.queues = 2, append(s.queues, queuePlan{1, []string{"192.0.2.2:9100"}, policy()})
	}
	label := 1
	for i := range shared + pick(d, 0, 0, 0, 1) {
		job := newJob(d, label)
		if job.queues = []int{i % shared}; s.printers > 1 && i == 0 {
			job.queues = append(job.queues, shared)
		}
		s.jobs, label = append(s.jobs, job), label+job.pages()
	}
	return s
}

func newJob(d dice, label int) jobPlan {
	j := jobPlan{submitted: d.upTo(pick(d, time.Millisecond, 2*time.Second)), startBanner: d.oneIn(8), endBanner: d.oneIn(8)}
	add := func(pages int, raw bool) {
		j.documents, label = append(j.documents, Document{First: label, Pages: pages, Raw: raw}), label+pages
	}
	if j.startBanner {
		add(1, false)
	}
	raw := d.oneIn(7)
	for range pick(d, 1, 1, 1, 1, 2, 3) {
		add(1+d.IntN(pick(d, 2, 4, 9)), raw)
	}
	if j.endBanner {
		add(1, false)
	}
	for range pick(d, 0, 0, 1, 1, 2) {
		j.interruptions = append(j.interruptions, interruption{
			cause: pick(d, hold, hold, backendKilled, backendKilled, filterKilled, cupsdKilled),
			write: 1 + d.IntN(2*j.pages()+3), delay: pick(d, 0, d.upTo(30*time.Millisecond), d.upTo(time.Second), d.upTo(8*time.Second)),
			share: d.Float64(), pause: d.upTo(pick(d, 50*time.Millisecond, LongestPause)),
		})
	}
	return j
}

func (s scenario) plan() Plan {
	plan := Plan{Jobs: len(s.jobs), Class: s.printers > 1}
	for _, j := range s.jobs {
		plan.Pages += j.pages()
		plan.Interruptions += len(j.interruptions)
	}
	return plan
}
