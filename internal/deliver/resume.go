package deliver

import (
	"errors"
	"fmt"
	"io"
	"math"

	"pinfeed/internal/mark"
)

// Resume adopts the checkpoint of an earlier run, if source starts with the very
// bytes that that run sent. It returns the whole stream, from its first byte.
func (l *Ledger) Resume(source io.Reader, spool *Spool) (*Input, error) {
	input, err := l.resume(source, spool)
	if err == nil {
		l.input = input
	}
	return input, err
}

func (l *Ledger) resume(source io.Reader, spool *Spool) (*Input, error) {
	earlier, err := l.store.Load(l.State().Job)
	if err != nil {
		return NewInput(source), l.startOver(fmt.Sprintf("The record of this job's earlier run cannot be used (%v)", err))
	}
	if earlier.Content.Offset == 0 {
		return NewInput(source), nil
	}
	// Whether these bytes are to be skipped or printed is known only at their end.
	head := &Buffer{spool: spool, limit: math.MaxInt64}
	check := NewInput(io.LimitReader(source, earlier.Content.Offset))
	if _, err := io.Copy(head, check); err != nil {
		return nil, err
	}
	input := NewInput(io.MultiReader(head.Reader(), releaser{head}, source))
	switch {
	case check.Position() == earlier.Content:
		l.adopt(earlier)
		return input, nil
	case head.Size() < earlier.Content.Offset && mark.CutShort(head.Reader()):
		return nil, ErrTruncated
	default:
		return input, l.startOver("The job's content has changed since it was interrupted")
	}
}

func (l *Ledger) adopt(earlier Checkpoint) {
	earlier.Suspended = ""
	l.mu.Lock()
	l.state = earlier
	l.save(earlier)
	l.mu.Unlock()
	l.report.Info(fmt.Sprintf("Resuming the job at page %d", int(earlier.Confirmed)-earlier.Parts+1))
	if earlier.printed() > 0 {
		l.report.Printed(earlier.printed())
	}
}

// startOver forgets an earlier run, whose pages are then all in doubt.
func (l *Ledger) startOver(cause string) error {
	l.mu.Lock()
	l.save(l.state)
	l.mu.Unlock()
	if l.policy == HoldUnsure {
		return &Failure{Hold, errors.New(cause + ": check what has printed, then release the job to print all of it, or cancel it")}
	}
	l.report.Warn(cause + ": printing it from page 1; check the output for doubles")
	return nil
}

// releaser is an empty reader that frees a buffer when its turn comes.
type releaser struct{ buffer *Buffer }

func (r releaser) Read([]byte) (int, error) {
	r.buffer.Release()
	return 0, io.EOF
}
