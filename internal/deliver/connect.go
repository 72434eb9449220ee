package deliver

import (
	"context"
	"errors"
	"fmt"
	"time"
)

const (
	firstRetry = 250 * time.Millisecond
	// Someone is usually standing at a printer that has just gone away.
	eagerRetry, eagerFor = 2 * time.Second, 2 * time.Minute
	slowRetry            = 15 * time.Second
)

// Connect waits for the printer, with back-off, until Dial and then greet
// succeed. Unless greet's error is a *Failure, it is shown as the cause of the
// wait and Connect tries again. The context given to greet ends at ConnectTimeout.
//
// A wait is reported as the condition Connecting, which Connect clears again.
func (j *Job) Connect(ctx context.Context, greet func(context.Context, Conn) error) (Conn, error) {
	// A printer that takes each connection only to drop it must not be hammered.
	if err := Sleep(ctx, time.Until(j.connected.Add(firstRetry))); err != nil {
		return nil, err
	}
	limited, cancel := j.limitWait(ctx)
	defer cancel()
	began := time.Now()
	var cause error
	for delay := firstRetry; ; delay = nextRetry(delay, time.Since(began)) {
		conn, shown, err := j.attempt(limited, greet, cause != nil)
		if err == nil {
			if shown {
				j.Report.Conditions()
			}
			j.connected = time.Now()
			return conn, nil
		}
		if _, final := errors.AsType[*Failure](err); final {
			return nil, err
		}
		if cause == nil || !errors.Is(err, context.DeadlineExceeded) {
			cause = err
		}
		if limited.Err() == nil {
			j.reportWait(cause)
		}
		if Sleep(limited, delay) != nil {
			return nil, j.giveUp(ctx, cause)
		}
	}
}

func (j *Job) limitWait(ctx context.Context) (context.Context, context.CancelFunc) {
	if j.ConnectTimeout > 0 {
		return context.WithTimeout(ctx, j.ConnectTimeout)
	}
	return ctx, func() {}
}

func (j *Job) giveUp(ctx context.Context, cause error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return Failf(Retry, "gave up on the printer after %v: %w", j.ConnectTimeout, cause)
}

// dial first makes sure that the lease covers whatever the address now leads to.
func (j *Job) dial(ctx context.Context) (Conn, error) {
	gained, err := j.Ledger.lease.renew(ctx)
	if err != nil {
		return nil, err
	}
	if gained {
		j.Ledger.checkAnchor()
	}
	return j.Dial(ctx)
}

func nextRetry(last, waited time.Duration) time.Duration {
	if waited < eagerFor {
		return min(2*last, eagerRetry)
	}
	return min(2*last, slowRetry)
}

// attempt also says whether Connecting is on show, as it comes to be when the
// dialling is slow.
func (j *Job) attempt(ctx context.Context, greet func(context.Context, Conn) error, shown bool) (Conn, bool, error) {
	dialled := func() bool { return true }
	if !shown {
		dialled = j.ExplainWait(time.Second, errors.New("check that it is switched on and connected"))
	}
	conn, err := j.dial(ctx)
	if shown = dialled(); err != nil {
		return nil, shown, err
	}
	if err := greet(ctx, conn); err != nil {
		_ = conn.Close()
		return nil, shown, err
	}
	return conn, shown, nil
}

// ExplainWait reports Connecting, with its cause, unless done is called within
// patience. Done says whether it came to that.
func (j *Job) ExplainWait(patience time.Duration, cause error) (done func() (reported bool)) {
	reported := make(chan struct{})
	timer := time.AfterFunc(patience, func() {
		defer close(reported)
		j.reportWait(cause)
	})
	return func() bool {
		if timer.Stop() {
			return false
		}
		<-reported
		return true
	}
}

func (j *Job) reportWait(cause error) {
	j.Report.Conditions(Condition{Connecting, fmt.Sprint("Waiting for the printer: ", cause)})
}
