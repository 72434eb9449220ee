// Package deliver holds what flow control and recovery need in either printer
// language: the lease on the printer, the job's input, pages kept for resending,
// the record of what is on paper, bounded retries and patient connecting. Its
// subpackages ipdsflow and pcosflow hold the dialog with the printer. They
// report events and print nothing.
package deliver

import (
	"context"
	"io"
	"time"
)

// CleanUpTime is how long delivery may go on once its context has ended, so
// that a cancelled backend is gone within five seconds.
const CleanUpTime = 3500 * time.Millisecond

// Conn is a connection to a printer. Close makes a blocked Read or Write return.
type Conn interface {
	io.ReadWriteCloser
	SetReadDeadline(time.Time) error
	SetWriteDeadline(time.Time) error
}

// Job is one run of a print job, as a dialog sees it.
type Job struct {
	Input  *Input
	Ledger *Ledger
	Port   *PortRecord
	Spool  *Spool
	Report Reporter

	// Dial makes one attempt to reach the printer. Any error but a *Failure is
	// worth another attempt.
	Dial func(context.Context) (Conn, error)
	// ConnectTimeout limits each wait for the printer; zero waits for ever.
	ConnectTimeout time.Duration

	unlock    func()
	connected time.Time // when Connect last succeeded
	replay    bool      // an earlier run printed all of it
}

// Reporter hears what happens to a job. It may be called from any goroutine.
type Reporter interface {
	// Conditions replaces the conditions in force; none means that all is well.
	// The first call also clears what an earlier job left.
	Conditions(now ...Condition)
	// Identified gives the printer's IEEE 1284 device ID.
	Identified(deviceID string)
	// Printed gives the number of the job's pages that are on paper.
	Printed(total int)
	Info(text string)
	Warn(text string)
	Debug(text string)
}

// ResetOutcome is what is known of a request to reset a printer.
type ResetOutcome string

// The outcomes of a reset.
const (
	ResetAccepted ResetOutcome = "accepted"
	ResetRefused  ResetOutcome = "refused"
	ResetUnknown  ResetOutcome = "unknown" // the port or the printer gives no answer
)

// Sleep waits for d, or returns the error of ctx.
func Sleep(ctx context.Context, d time.Duration) error {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
