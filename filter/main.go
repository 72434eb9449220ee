// Command filter is pinfeed-filter, which CUPS runs to turn a job into IPDS or PcOS.
package main

import (
	"context"
	"errors"
	"os"
	"syscall"
	"time"

	"pinfeed/internal/convert"
	"pinfeed/internal/cups"
)

// stopGrace is how long a read or write may stay blocked after SIGTERM.
const stopGrace = 2 * time.Second

func main() { cups.Main(run) }

func run(ctx context.Context, log cups.Log) cups.ExitCode {
	defer context.AfterFunc(ctx, func() {
		time.Sleep(stopGrace)
		log.Debug("Stopped by a signal while blocked")
		os.Exit(int(cups.ExitFailed))
	})()
	side := cups.OpenSideChannel()
	err := convertJob(ctx, log, side)
	switch {
	case err == nil:
		return cups.ExitOK
	case ctx.Err() != nil:
		log.Debug("Stopped by a signal")
	case errors.Is(err, syscall.EPIPE) && side != nil:
		log.Debug(err) // The backend has said why it went, and that must stay on show.
	default:
		log.Error(err)
	}
	return cups.ExitFailed
}

func convertJob(ctx context.Context, log cups.Log, side *cups.SideChannel) (err error) {
	invocation, err := cups.ParseInvocation(os.Args[1:], os.Getenv)
	if err != nil {
		return err
	}
	if side != nil && invocation.HasOwnBackend() {
		_ = side.Send(cups.SideMessage{Command: cups.SideFilterStarted})
		defer func() {
			outcome := cups.SideFilterSucceeded
			if err != nil {
				outcome = cups.SideFilterFailed
			}
			_ = side.Send(cups.SideMessage{Command: outcome})
		}()
	}
	queuePPD, err := invocation.ReadPPD()
	if err != nil {
		return err
	}
	input, err := invocation.OpenInput()
	if err != nil {
		return err
	}
	defer input.Close()
	return convert.Run(ctx, convert.Job{Invocation: invocation, PPD: queuePPD, Input: input, Output: os.Stdout, Log: log, Side: side})
}
