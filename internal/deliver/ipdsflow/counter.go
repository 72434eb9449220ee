package ipdsflow

import (
	"errors"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

// trustFor is how long after losing a printer its counter is still believed to
// have advanced by our pages, and not by a short job from another host.
const trustFor = 10 * time.Minute

var errCounterJumped = errors.New("the printer's page counter jumped")

type counterState int

const (
	counterUnknown  counterState = iota // nothing ties it to the job's pages
	counterUnproven                     // it was tied on an earlier connection
	counterTied
)

// counter ties the printer's stacked-page counter to the job's pages.
type counter struct {
	state counterState
	base  ipds.PageCounter // its value at the last confirmed page
	seen  time.Time        // when the printer was last known to be ours
	// doubt says why pages that it does not cover may have printed all the same.
	doubt string
	// ambiguous is set while the counter may have been reset on connecting, and have
	// come back into range by the pages that printed since.
	ambiguous bool
	emptied   bool // the printer held no page when the last connection ended

	// Of this connection:
	first     ipds.PageCounter
	read      bool
	restarted bool
}

func (c *counter) resume(anchor deliver.Anchor, device string) {
	if anchor.Device == "" || anchor.Device != device {
		c.doubt = "The job was interrupted"
		return
	}
	c.state, c.base, c.seen = counterUnproven, ipds.PageCounter(anchor.Counter), anchor.Seen
}

func (c *counter) disconnected() {
	if c.state == counterTied {
		c.state, c.seen = counterUnproven, time.Now()
	}
	if c.doubt != "" {
		c.state = counterUnknown
	}
	c.read, c.restarted = false, false
}

// survived reports whether the first reading of this connection continues from
// base, with at most open pages printed since. A zero proves nothing, as the
// counter may have been reset without notice.
func (c *counter) survived(base ipds.PageCounter, seen time.Time, open int) bool {
	printed := c.first.Since(base)
	return !c.restarted && c.first != 0 && printed <= open && (printed == 0 || time.Since(seen) < trustFor)
}

// mayBeReset reports whether the first reading could count only the open pages themselves.
func (c *counter) mayBeReset(open int) bool { return !c.emptied && int(c.first) <= open }

// loseCounter unties the counter until the printer has been emptied.
func (s *session) loseCounter(cause string) {
	s.counter.state, s.counter.doubt, s.counter.ambiguous = counterUnknown, cause, false
	s.ledger.Confirm(s.ledger.Confirmed())
}

// anchor is what a later run needs to go on counting.
func (s *session) anchor() deliver.Anchor {
	if s.counter.doubt != "" {
		return deliver.Anchor{}
	}
	return deliver.Anchor{Device: s.config.Device, Counter: uint16(s.counter.base), Seen: time.Now()}
}

// prove decides from a connection's first reading whether counting may go on.
func (s *session) prove() {
	c := &s.counter
	if c.survived(c.base, c.seen, s.outstanding()) {
		c.state, c.ambiguous = counterTied, c.mayBeReset(s.outstanding())
		return
	}
	s.loseCounter("The connection was lost, and the printer's page count with it")
	if c.first == 0 && c.base == 0 && time.Since(c.seen) < trustFor {
		c.state = counterTied // What it counts from here on has printed, whatever else has.
	}
}

// count confirms the pages that a reading of the counter covers.
func (s *session) count(stacked ipds.PageCounter) error {
	c := &s.counter
	if !c.read {
		c.first, c.read = stacked, true
	}
	if c.state == counterUnproven {
		s.prove()
	}
	pages := stacked.Since(c.base)
	if c.state != counterTied || pages == 0 {
		return nil
	}
	if pages > s.outstanding() {
		s.loseCounter("The printer's page counter jumped")
		return errCounterJumped
	}
	last := s.ledger.Confirmed() + deliver.PageNumber(pages)
	for _, p := range s.queue {
		if p.Number <= last && p.flaw != nil && !p.flaw.tolerated {
			s.ledger.Confirm(p.Number - 1) // The printer counts a page that it printed in part.
			c.state = counterUnknown
			return p.flaw.failure()
		}
	}
	c.base = stacked
	s.ledger.ConfirmAt(last, s.anchor())
	s.dropConfirmed()
	s.pace.advanced(pages)
	s.faults.setbacks = 0
	return nil
}

// tie starts counting afresh from the reading of a printer that holds no page.
// What the counter does not cover by then has not printed, unless it is in doubt.
func (s *session) tie(stacked ipds.PageCounter) error {
	c := &s.counter
	if s.faults.opening {
		s.ledger.SettleOthers(s.config.Device, func(anchor deliver.Anchor, open int) (int, bool) {
			base := ipds.PageCounter(anchor.Counter)
			if !c.survived(base, anchor.Seen, open) || stacked.Since(base) > open {
				return 0, false
			}
			return stacked.Since(base), !c.mayBeReset(open)
		})
	}
	var err error
	if c.doubt != "" {
		err = s.ledger.Doubt(c.doubt)
	}
	s.ledger.Recall()
	c.state, c.base, c.doubt, c.ambiguous, c.emptied = counterTied, stacked, "", false, false
	s.ledger.ConfirmAt(s.ledger.Confirmed(), s.anchor())
	return err
}
