// The backend owns the connection to the printer. It is installed twice, as the
// CUPS backends ipds and pcos: with no arguments it lists printers for the scheme
// that it is named after, and with a job it takes its role from DEVICE_URI.
package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"pinfeed/internal/cups"
	"pinfeed/internal/deliver"
)

func main() {
	cups.Main(func(ctx context.Context, log cups.Log) cups.ExitCode {
		switch {
		case len(os.Args) > 1:
			return runJob(ctx, log, cups.OpenSideChannel())
		case os.Args[0] == watchdogName:
			runWatchdog(log)
		default:
			discover(ctx, filepath.Base(os.Args[0]), os.Stdout)
		}
		return cups.ExitOK
	})
}

var exitCodes = map[deliver.Fate]cups.ExitCode{
	deliver.Retry:     cups.ExitFailed,
	deliver.Hold:      cups.ExitHold,
	deliver.Abandon:   cups.ExitCancel,
	deliver.StopQueue: cups.ExitStop,
	deliver.RunAgain:  cups.ExitRetryNow,
}

// fail reports an error, and returns the exit code that gives the job its fate.
func fail(log cups.Log, err error) cups.ExitCode {
	log.Error(err)
	if failure, ok := errors.AsType[*deliver.Failure](err); ok {
		return exitCodes[failure.Fate]
	}
	return cups.ExitFailed
}
