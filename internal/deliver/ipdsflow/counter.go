package ipdsflow

import (
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

// maxAbsence is how long after losing a printer its counter is still believed to
// have advanced by our pages, and not by a short job from another host.
const maxAbsence = 10 * time.Minute

// trust is what the printer's stacked-page counter says of the open pages.
type trust int

const (
	lost       trust = iota // nothing: any of them may have printed
	unproven                // it was tied to them on an earlier connection; the first reading decides
	rechecking              // the same, and no page has printed since, so a reset will show
	ambiguous               // those it covers have printed, but it may have been reset; one more connection tells
	lowerBound              // those it covers have printed, and the others may have
	exact                   // those it covers have printed, and no others
)

// counter ties the printer's stacked-page counter to the job's pages.
type counter struct {
	trust trust
	base  ipds.PageCounter // its value at the last confirmed page
	seen  time.Time        // when the printer was last ours, before this connection
	doubt string           // why trust is lost or a lower bound

	first     ipds.PageCounter // this connection's first reading; 0 after a restart
	firstRead bool
}

// connected starts a connection from the ledger's anchor.
func (c *counter) connected(anchor deliver.Anchor, valid bool) {
	c.base, c.seen, c.firstRead = ipds.PageCounter(anchor.Counter), anchor.Seen, false
	switch {
	case c.doubt != "":
		c.trust = lost
	case !valid:
		c.lose("The job was interrupted")
	case c.trust != rechecking:
		c.trust = unproven
	}
}

func (c *counter) lose(cause string) { c.trust, c.doubt = lost, cause }

func (c *counter) restarted() {
	c.lose("The printer restarted")
	c.first, c.firstRead = 0, true
}

// tie counts afresh from the reading of a printer that holds no page.
func (c *counter) tie(stacked ipds.PageCounter) { c.trust, c.base, c.doubt = exact, stacked, "" }

// continues reports whether this connection's first reading follows from an earlier
// one, with at most open pages printed since. A zero proves nothing, as the counter
// may have been reset without notice.
func (c *counter) continues(earlier ipds.PageCounter, absence time.Duration, open int) bool {
	printed := c.first.Since(earlier)
	return c.first != 0 && printed <= open && (printed == 0 || absence < maxAbsence)
}

// mayBeReset reports whether the open pages alone could have made the first reading.
func (c *counter) mayBeReset(open int) bool { return int(c.first) <= open }

// jumps reports whether a reading goes beyond the open pages.
func (c *counter) jumps(stacked ipds.PageCounter, open int) bool {
	return c.firstRead && c.trust != lost && stacked.Since(c.base) > open
}

// read takes a reading that does not jump, and returns how many more pages it covers.
func (c *counter) read(stacked ipds.PageCounter, open int, now time.Time) (pages int) {
	if !c.firstRead {
		c.first, c.firstRead = stacked, true
		c.prove(open, now.Sub(c.seen))
	}
	if c.trust != lost {
		pages, c.base = stacked.Since(c.base), stacked
	}
	return pages
}

func (c *counter) prove(open int, absence time.Duration) {
	switch {
	case c.trust == lost:
	case !c.continues(c.base, absence, open):
		if c.lose("The connection was lost, and the printer's page count with it"); c.first == 0 && c.base == 0 && absence < maxAbsence {
			c.trust = lowerBound
		}
	case c.trust == unproven && c.mayBeReset(open):
		c.trust = ambiguous
	default:
		c.trust = exact
	}
}

// settle says how many open pages of another job came out, given the reading of the emptied printer.
func (c *counter) settle(other deliver.Anchor, open int, stacked ipds.PageCounter, now time.Time) (printed int, isExact bool) {
	base := ipds.PageCounter(other.Counter)
	if !c.continues(base, now.Sub(other.Seen), open) || stacked.Since(base) > open {
		return 0, false
	}
	return stacked.Since(base), !c.mayBeReset(open)
}

// anchor is what a later connection needs to go on counting, or zero if it cannot.
func (c *counter) anchor(now time.Time) deliver.Anchor {
	if c.doubt != "" {
		return deliver.Anchor{}
	}
	return deliver.Anchor{Counter: uint16(c.base), Seen: now}
}
