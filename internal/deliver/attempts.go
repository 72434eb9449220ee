package deliver

// MaxAttempts bounds the paper that one page can waste, should it be what makes
// the printer fail.
const MaxAttempts = 6

// Attempts counts failures since a page was last confirmed. Time never resets
// it, or a printer that is slow to restart would be tried for ever.
type Attempts struct {
	Limit int

	confirmed PageNumber
	failures  int
}

// Fail counts a failure, given the last confirmed page, and reports whether it
// has reached the limit.
func (a *Attempts) Fail(confirmed PageNumber) (exhausted bool) {
	if confirmed > a.confirmed {
		a.confirmed, a.failures = confirmed, 0
	}
	a.failures++
	return a.failures >= a.Limit
}
