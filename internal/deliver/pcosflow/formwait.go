package pcosflow

import (
	"time"

	"pinfeed/pcos"
)

// formState is where the dialog stands with a slip or validation form.
type formState int

const (
	noForm      formState = iota
	formWanted            // it has been asked for, and may be clamped
	formEjected           // it has been let go, and not yet taken away
)

// formOutcome is what has come of asking for a form.
type formOutcome int

const (
	formPending formOutcome = iota
	formClamped
	formTimedOut // the printer waited, and gave up
	formIgnored  // it never waited
)

// selectTime is how long a printer may take to start waiting for a form.
const selectTime = 2 * time.Second

// formWait follows a printer from a request for a form to its outcome.
type formWait struct {
	dialect   pcos.Dialect
	waited    bool
	idleSince time.Time
}

// observe takes in a status, and whether the printer has got past the request.
func (w *formWait) observe(now time.Time, s pcos.Status, requestDone bool) formOutcome {
	w.waited = w.waited || s.WaitingForForm
	if !requestDone || stalled(s) || s.FormBusy {
		w.idleSince = time.Time{}
		return formPending
	}
	if w.idleSince.IsZero() {
		w.idleSince = now
	}
	switch overdue := now.Sub(w.idleSince) > selectTime; {
	case s.FormSelected, !w.dialect.Knows(pcos.AskStatus) && s.FormAtTop && s.ClampClosed:
		return formClamped
	case w.waited && (overdue || !formPresent(s)):
		return formTimedOut
	case overdue:
		return formIgnored
	}
	return formPending
}

func formPresent(s pcos.Status) bool { return s.FormAtFront || s.FormAtTop }
