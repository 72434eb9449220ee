package main

import (
	"context"
	"errors"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"pinfeed/internal/cups"
	"pinfeed/internal/cups/ipp"
	"pinfeed/internal/deliver"
)

const (
	// askPatience is long, since a wrong guess at cupsd's answer may abort the job.
	askPatience = 30 * time.Second
	// errorHeadStart lets cupsd read an error before it sees a filter fail of it.
	errorHeadStart = 200 * time.Millisecond
)

// runJob runs a job, and returns the exit code that gives it its fate.
func runJob(ctx context.Context, log cups.Log, side *cups.SideChannel) cups.ExitCode {
	j := &job{log: log, status: newStatus(log)}
	var err error
	if j.Invocation, err = cups.ParseInvocation(os.Args[1:], os.Getenv); err == nil {
		j.source, err = openSource(j.Invocation)
	}
	if err != nil {
		side.Farewell()
		return fail(log, err)
	}
	if side != nil && !underPrinterApplication(j.Invocation) {
		j.watchdog = startWatchdog(j.Invocation, log)
		defer j.watchdog.dismiss()
		ctx = untilSchedulerGone(ctx)
	}
	printing, stop := context.WithCancel(ctx)
	j.source.stopWith(ctx)
	if err = j.prepare(); err != nil {
		stop()
	}
	filters := j.serve(printing, side)
	if err == nil {
		go j.keepAlive(printing)
		err = j.run(printing)
	}
	stop()
	j.status.close()
	if ctx.Err() != nil {
		return j.interrupted(filters)
	}
	code := j.conclude(ctx, err, filters)
	switch {
	case ctx.Err() != nil && code != cups.ExitOK:
		return j.interrupted(filters)
	case code == cups.ExitCancel, code == cups.ExitOK && filters.outcome() == filtersSucceeded:
		j.forget()
	}
	return code
}

// conclude weighs how delivery ended against how the filters did.
func (j *job) conclude(ctx context.Context, err error, filters *filters) cups.ExitCode {
	if truncated := errors.Is(err, deliver.ErrTruncated); err == nil || truncated {
		filters.awaitGone()
		switch outcome := filters.outcome(); {
		case outcome == filterKilled:
			err = deliver.ErrTruncated
		case outcome == filterRefused: // The filter has said why, here and below.
			j.outlastFiles(ctx, filters)
			return cups.ExitCancel
		case !truncated:
			return cups.ExitOK // cupsd stops the job if a filter has failed.
		case outcome == filterFailed:
			j.outlastFiles(ctx, filters)
			return cups.ExitHold
		}
	}
	code := fail(j.log, err)
	if filters.side != nil {
		// cupsd keeps the first error that it hears as the job's message, and the
		// last message as the queue's. Ending the filters gives rise to both kinds.
		time.Sleep(errorHeadStart)
		j.outlastFiles(ctx, filters)
		if ctx.Err() != nil {
			return code
		}
		j.watchdog.closeInput()
		j.source.close()
		filters.awaitGone()
		j.log.Info(err)
	}
	return code
}

// outlastFiles says farewell to the filters, and in a job of several files drops
// their output until the last file has started. cupsd aborts a job whose backend
// fails before that, and lets the filters of a held one wait for a reader.
func (j *job) outlastFiles(ctx context.Context, filters *filters) {
	if filters.side == nil {
		return
	}
	filters.side.Farewell()
	if described, err := describe(ctx, j.Invocation); err == nil {
		j.dropInput(filters, described.Files)
	}
}

func (j *job) dropInput(filters *filters, files int) {
	for files > 1 && int(filters.started.Load()) < files {
		if _, err := io.CopyN(io.Discard, j.source, 32<<10); err != nil {
			return
		}
	}
}

// interrupted asks cupsd why the signal came, which the signal does not say.
func (j *job) interrupted(filters *filters) cups.ExitCode {
	filters.side.Farewell()
	described, err := describe(context.Background(), j.Invocation)
	switch {
	case errors.Is(err, ipp.ErrNotFound), err == nil && described.State.Ended():
		if j.forget(); described.Files > 1 {
			// Cancelled before its last file, a job keeps its queue busy for ever
			// unless the backend fails. cupsd then calls it aborted.
			return cups.ExitCancel
		}
		return cups.ExitOK
	case err != nil:
		j.log.Debugf("Cannot ask cupsd why the job was stopped: %v", err)
		return cups.ExitRetryNow
	}
	j.source.goOn()
	j.dropInput(filters, described.Files)
	if described.State == ipp.JobProcessing { // The signal was not cupsd's, which would take success for a printed job.
		return cups.ExitRetryNow
	}
	return cups.ExitOK
}

// describe asks cupsd about the job, in the name of the job's owner.
func describe(ctx context.Context, invocation cups.Invocation) (ipp.Job, error) {
	ctx, cancel := context.WithTimeout(ctx, askPatience)
	defer cancel()
	described, err := clientFor(invocation).Job(ctx, int(invocation.JobID))
	if uuid, _ := invocation.Options.Get("job-uuid"); err == nil && described.UUID != "" && described.UUID != uuid {
		return ipp.Job{}, errors.New("its job of that number is another")
	}
	return described, err
}

func clientFor(invocation cups.Invocation) *ipp.Client {
	client := ipp.New()
	client.User = invocation.User
	return client
}

// forget removes the checkpoint of a job that has ended, unless the spooler
// tells reprints apart: cupsd may yet lose the job's end, and run it again.
func (j *job) forget() {
	if tellsReprints(j.Invocation) {
		return
	}
	if err := j.cache.forget(j.ticket.Job); err != nil {
		j.log.Warnf("Cannot remove the job's checkpoint (%v): a reprint would skip pages; let the user lp write to CUPS's cache directory", err)
	}
}

// untilSchedulerGone returns a context that also ends when cupsd dies. Nobody
// could hear a warning from then on, or cancel the job.
func untilSchedulerGone(ctx context.Context) context.Context {
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		for ctx.Err() == nil {
			if schedulerGone(-1) {
				cancel()
			}
		}
	}()
	return ctx
}

// schedulerGone reports whether cupsd has closed its end of standard error,
// waiting for that for so many milliseconds, or without limit if negative.
func schedulerGone(timeout int) bool {
	events, _ := unix.Poll([]unix.PollFd{{Fd: int32(unix.Stderr)}}, timeout)
	return events > 0
}
