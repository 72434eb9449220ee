package deliver

import "fmt"

// Fate is what should become of a job that could not be delivered.
type Fate int

// The fates of a job.
const (
	// Retry leaves it to the queue's error policy, or to another member of its class.
	Retry Fate = iota
	// Hold keeps the job and its checkpoint until a person releases it.
	Hold
	// Abandon ends the job as failed; sending it again would not help.
	Abandon
	// StopQueue keeps the job and stops the queue: the printer needs repair.
	StopQueue
	// RunAgain wants a fresh backend for the job, at once.
	RunAgain
)

// Failure ends a run of a job. Its text names the cause and the remedy.
type Failure struct {
	Fate Fate
	Err  error
}

// Failf returns a *Failure with a text made as by fmt.Errorf.
func Failf(fate Fate, format string, args ...any) error {
	return &Failure{fate, fmt.Errorf(format, args...)}
}

func (f *Failure) Error() string { return f.Err.Error() }

func (f *Failure) Unwrap() error { return f.Err }

// ErrTruncated reports a document that the filter began and did not finish.
var ErrTruncated = Failf(Hold, "the print data stopped short because a filter failed or was killed: "+
	"release the job to go on at the first unprinted page, or cancel it")
