package campaign

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
	"pinfeed/internal/mark"
)

const (
	classPatience = 5 * time.Second
	// savingDelay is how long cupsd may take to save the end of a job.
	savingDelay = 30 * time.Second

	// mostReleases is the operator's patience with a job that is held again and
	// again, and endlessReleases that with a printer which is plainly broken.
	mostReleases, endlessReleases = 40, 3
	// A room that goes on for so long, or spends so much, will never end.
	longestRoom, mostSpent = 30 * 24 * time.Hour, 3000
)

// job is a job as cupsd and the operator see it.
type job struct {
	jobPlan
	name  string
	heard delivertest.Recorder

	runs, moves, replays int
	completed            bool
	atCompletion         []int
}

// room plays cupsd and the operator.
type room struct {
	scenario
	ctx      context.Context
	began    time.Time
	printers []Printer
	jobs     []*job
	store    delivertest.Store
	locks    locks
	busy     []chan struct{} // a queue runs one job at a time

	mu          sync.Mutex
	running     []*backend
	lastCrash   time.Time
	interrupted int
	problems    []string
	story       []string
}

func newRoom(ctx context.Context, s scenario) *room {
	r := &room{scenario: s, ctx: ctx, began: time.Now(), locks: locks{holders: map[string]*backend{}}}
	for range s.queues {
		r.busy = append(r.busy, make(chan struct{}, 1))
	}
	for i, plan := range s.jobs {
		r.jobs = append(r.jobs, &job{jobPlan: plan, name: fmt.Sprint("job ", i+1)})
		r.note("job %d is %+v", i+1, plan)
	}
	return r
}

func (r *room) note(format string, args ...any) {
	const longestStory = 400
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.story) < longestStory {
		r.story = append(r.story, fmt.Sprint(time.Since(r.began), " ", fmt.Sprintf(format, args...)))
	}
}

func (r *room) fail(format string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.problems = append(r.problems, fmt.Sprintf(format, args...))
}

// run returns when every job has come to rest.
func (r *room) run() {
	var stop context.CancelFunc
	r.ctx, stop = context.WithCancel(r.ctx)
	defer stop()
	go func() {
		for pause := time.Minute; deliver.Sleep(r.ctx, pause) == nil; pause += pause / 2 {
			if time.Since(r.began) > longestRoom || r.printers[0].Spent() > mostSpent {
				r.fail("the jobs never end: %d pages are spent after %v", r.printers[0].Spent(), time.Since(r.began))
				stop()
			}
		}
	}()
	var jobs sync.WaitGroup
	for _, j := range r.jobs {
		jobs.Go(func() {
			time.Sleep(j.submitted)
			for r.finish(j); j.completed && r.forgets(); r.finish(j) {
				j.replays++
				r.note("cupsd has forgotten the end of %s", j.name)
			}
		})
	}
	jobs.Wait()
}

// forgets reports whether cupsd is killed before it has saved a job that has just ended.
func (r *room) forgets() bool {
	ended := time.Now()
	time.Sleep(savingDelay)
	r.mu.Lock()
	defer r.mu.Unlock()
	return !r.lastCrash.Before(ended) && r.ctx.Err() == nil
}

// finish runs a job until it completes or the operator gives up.
func (r *room) finish(j *job) {
	for releases := 0; r.ctx.Err() == nil; {
		queue := j.queues[j.moves%len(j.queues)]
		var planned interruption
		if j.runs < len(j.interruptions) {
			planned = j.interruptions[j.runs]
		}
		err := r.runOnce(j, queue, planned)
		r.note("%s on queue %d ends with: %v", j.name, queue, err)
		failure, _ := errors.AsType[*deliver.Failure](err)
		switch {
		case err == nil:
			if !j.completed {
				j.completed, j.atCompletion = true, r.paperOf(j)
			}
			return
		case errors.Is(err, errKilled), errors.Is(err, context.Canceled):
		case errors.Is(err, deliver.ErrTruncated) && planned.cause == filterKilled:
		case failure != nil && failure.Fate == deliver.Retry && len(j.queues) > 1:
			j.moves++
		case failure != nil && failure.Fate == deliver.Hold && r.mayHold(queue, err):
			if releases++; releases >= endlessReleases && r.endless() {
				return
			} else if releases >= mostReleases {
				r.fail("%s is held every time: %v", j.name, err)
				return
			}
		default:
			r.fail("%s failed: %v", j.name, err)
			return
		}
		time.Sleep(planned.pause)
	}
}

func (r *room) mayHold(queue int, err error) bool {
	return strings.Contains(err.Error(), "times in a row") ||
		r.queues[queue].policy == deliver.HoldUnsure && strings.Contains(err.Error(), "may or may not")
}

func (r *room) endless() bool {
	return slices.ContainsFunc(r.printers, func(p Printer) bool { return p.Limits().Endless })
}

// runOnce is one run of the filters and the backend.
func (r *room) runOnce(j *job, queue int, planned interruption) error {
	r.busy[queue] <- struct{}{}
	defer func() { <-r.busy[queue] }()
	j.runs++
	q := r.queues[queue]
	ctx, stop := context.WithCancel(r.ctx)
	b := &backend{Store: &r.store, room: r, job: j, printer: r.printers[q.printer], stop: stop}
	b.beforeWrite = func(n int) {
		if n == planned.write && planned.delay == 0 {
			r.interrupt(b, planned.cause)
		} else if n == planned.write {
			time.AfterFunc(planned.delay, func() { r.interrupt(b, planned.cause) })
		}
	}
	r.mu.Lock()
	r.running = append(r.running, b)
	r.mu.Unlock()

	config := deliver.Config{
		Ticket: deliver.Ticket{Job: j.name}, Queue: deliver.Queue{Name: fmt.Sprint(queue), Answers: true},
		Source: bytes.NewReader(j.stream(b.printer, planned)), BannerFirst: j.startBanner, Policy: q.policy,
		Names: func(context.Context) []string { return q.names },
		Dial:  b.dial, Store: b, Spool: &deliver.Spool{}, Report: b,
	}
	if len(j.queues) > 1 {
		config.ConnectTimeout = classPatience
	}
	result := make(chan error, 1)
	go func() { result <- deliver.Run(ctx, config, b.printer.Deliver) }()
	var err error
	select {
	case err = <-result:
	case <-ctx.Done():
		if b.alive() {
			err = <-result
		}
	}
	if !b.alive() {
		return errKilled
	}
	b.kill() // The process exits.
	return err
}

func (r *room) interrupt(b *backend, by cause) {
	if by == filterKilled || by != cupsdKilled && !b.alive() {
		return
	}
	r.note("%s at %s", by, b.job.name)
	victims := []*backend{b}
	r.mu.Lock()
	if by == cupsdKilled {
		victims, r.lastCrash = slices.Clone(r.running), time.Now()
	}
	victims = slices.DeleteFunc(victims, func(victim *backend) bool { return !victim.alive() })
	r.interrupted += len(victims)
	r.mu.Unlock()
	for _, victim := range victims {
		if by == hold {
			victim.stop()
		} else {
			victim.kill()
		}
	}
}

// stream returns what the filters write in this run.
func (j *job) stream(printer Printer, planned interruption) (stream []byte) {
	for i, document := range j.documents {
		if i == 0 && j.startBanner || i == len(j.documents)-1 && j.endBanner {
			document.Stamp = j.runs % 256
		}
		written := printer.Stream(document)
		// The share falls in some document, and at some byte of it.
		if at := planned.share*float64(len(j.documents)) - float64(i); planned.cause == filterKilled && at >= 0 && at < 1 && !document.Raw {
			return append(stream, written[:max(int(at*float64(len(written))), mark.PcOSSize)]...)
		}
		stream = append(stream, written...)
	}
	return stream
}
