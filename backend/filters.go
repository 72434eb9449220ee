package main

import (
	"context"
	"sync/atomic"
	"time"

	"pinfeed/internal/cups"
)

// filterPatience is how long filters get to end once the backend is done with them.
const filterPatience = 500 * time.Millisecond

// filterOutcome is how the runs of Pinfeed's filter for a job's files have ended.
type filterOutcome int

const (
	filtersSucceeded filterOutcome = iota // or there were none
	filterKilled                          // one went without a word
	filterFailed                          // and another run may do better
	filterRefused                         // a file that can never print
)

// filters is what the side channel tells of a job's filters.
type filters struct {
	side *cups.SideChannel // nil outside cupsd
	gone chan struct{}     // closed when no filter is left

	started, succeeded, failed, refused atomic.Int32
}

func (f *filters) awaitGone() {
	select {
	case <-f.gone:
	case <-time.After(filterPatience):
	}
}

// outcome is final once the filters are gone.
func (f *filters) outcome() filterOutcome {
	switch {
	case f.failed.Load() > 0:
		return filterFailed
	case f.refused.Load() > 0:
		return filterRefused
	case f.succeeded.Load() < f.started.Load():
		return filterKilled
	default:
		return filtersSucceeded
	}
}

// serve answers the filters until ctx ends, and from then on says farewell.
func (j *job) serve(ctx context.Context, side *cups.SideChannel) *filters {
	f := &filters{side: side, gone: make(chan struct{})}
	if side == nil {
		close(f.gone)
		return f
	}
	counts := map[cups.SideCommand]*atomic.Int32{
		cups.SideFilterStarted: &f.started, cups.SideFilterSucceeded: &f.succeeded,
		cups.SideFilterFailed: &f.failed, cups.SideFilterRefused: &f.refused,
	}
	go func() {
		defer close(f.gone)
		for request, err := side.Receive(); err == nil; request, err = side.Receive() {
			if count := counts[request.Command]; count != nil {
				count.Add(1)
				continue
			}
			var reply cups.SideMessage
			if ctx.Err() == nil {
				reply = j.sideReply(ctx, request.Command)
			}
			if reply.Command = request.Command; ctx.Err() == nil {
				_ = side.Send(reply)
			} else {
				side.Farewell()
			}
		}
	}()
	return f
}
