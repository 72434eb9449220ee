package cups

import (
	"context"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
)

// ExitCode tells cupsd what to do with the job. There is none for 2, which
// would hold the job for authentication.
type ExitCode int

// Filters use only the first two.
const (
	ExitOK       ExitCode = 0
	ExitFailed   ExitCode = 1 // the queue's error policy decides; a class tries another member
	ExitHold     ExitCode = 3 // hold the job until it is released
	ExitStop     ExitCode = 4 // stop the queue and keep the job
	ExitCancel   ExitCode = 5 // end the job as failed and go on with the queue
	ExitRetryNow ExitCode = 7 // run the job again at once
)

// Main runs a filter or backend and exits with its code. The context ends on
// SIGTERM. A broken pipe is an error, not a signal that cupsd would read as
// success; and no panic exits 2, as it otherwise would in Go.
func Main(run func(ctx context.Context, log Log) ExitCode) {
	// What escapes guard, from any goroutine, becomes SIGABRT.
	debug.SetTraceback("crash")
	signal.Ignore(syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, os.Interrupt, syscall.SIGHUP)
	code := guard(ctx, NewLog(os.Stderr), run)
	stop()
	os.Exit(int(code))
}

func guard(ctx context.Context, log Log, run func(context.Context, Log) ExitCode) (code ExitCode) {
	defer func() {
		if cause := recover(); cause != nil {
			log.Errorf("Internal error in Pinfeed (%v): please report it with CUPS's debug log", cause)
			for line := range strings.Lines(string(debug.Stack())) {
				log.Debug(line)
			}
			code = ExitFailed
		}
	}()
	return run(ctx, log)
}
