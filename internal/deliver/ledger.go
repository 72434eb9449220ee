package deliver

import (
	"fmt"
	"sync"
)

// UnsurePolicy says what to do with pages that may or may not have printed.
type UnsurePolicy string

// The policies, as device URIs spell them. The zero value resends.
const (
	ResendUnsure UnsurePolicy = "resend"
	HoldUnsure   UnsurePolicy = "hold"
)

// Ledger is the record of which pages are on paper. It saves a checkpoint at
// every change, and reports progress. A run skips the pages up to Confirmed; if
// it finds Sent past Confirmed, it must settle those with Confirm, and then
// Recall or Doubt, before it sends anything.
type Ledger struct {
	store  Store
	policy UnsurePolicy
	report Reporter
	input  *Input

	mu         sync.Mutex
	state      Checkpoint
	saveFailed bool
}

// NewLedger returns the empty ledger of a job; Resume fills it from an earlier run.
func NewLedger(job string, store Store, policy UnsurePolicy, report Reporter) *Ledger {
	return &Ledger{store: store, policy: policy, report: report, input: &Input{}, state: Checkpoint{Job: job}}
}

// State returns the record as it stands.
func (l *Ledger) State() Checkpoint {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.state
}

// Confirmed returns the last page that is done with.
func (l *Ledger) Confirmed() PageNumber { return l.State().Confirmed }

// Sent returns the last page that may have reached the printer.
func (l *Ledger) Sent() PageNumber { return l.State().Sent }

// Sending records a page before its first byte is sent.
func (l *Ledger) Sending(page Page) {
	l.update(func(c *Checkpoint) {
		c.Sent = max(c.Sent, page.Number)
		c.cover(page.End)
	})
}

func (c *Checkpoint) cover(end Position) {
	if end.Offset > c.Content.Offset {
		c.Content = end
	}
}

// Confirm records that every page up to this one is on paper.
func (l *Ledger) Confirm(page PageNumber) { l.ConfirmAt(page, Anchor{}) }

// ConfirmAt is Confirm for a printer whose counter now stands at anchor.
func (l *Ledger) ConfirmAt(page PageNumber, anchor Anchor) {
	l.update(func(c *Checkpoint) {
		c.Confirmed = max(c.Confirmed, page)
		c.Sent = max(c.Sent, page)
		c.Parts = max(c.Parts, l.input.partsUpTo(page))
		c.Anchor = anchor
	})
}

// Skip gives up the first unconfirmed page, which is not counted as printed.
func (l *Ledger) Skip(page Page) {
	l.update(func(c *Checkpoint) {
		c.Confirmed, c.Sent = page.Number, page.Number
		c.Skipped++
		c.cover(page.End)
	})
}

// Recall records that the pages past Confirmed are known not to have printed.
func (l *Ledger) Recall() {
	l.update(func(c *Checkpoint) { c.Sent = c.Confirmed })
}

// Doubt gives up learning the fate of the pages past Confirmed, if there are
// any. It names them, after the cause, and recalls them. Under HoldUnsure it
// returns the *Failure that holds the job; releasing it prints them again.
func (l *Ledger) Doubt(cause string) error {
	state := l.State()
	if state.Sent == state.Confirmed {
		return nil
	}
	l.Recall()
	first := l.input.Shown(state.Confirmed + 1)
	doubt := fmt.Sprintf("%s: %s may or may not have printed", cause, pageRange(first, l.input.Shown(state.Sent)))
	if l.policy == HoldUnsure {
		l.report.Warn(doubt)
		return Failf(Hold, "%s. Check the paper, then release the job to go on at page %d, or cancel it", doubt, first)
	}
	l.report.Warn(doubt + " and will be sent again; check the output for doubles")
	return nil
}

func pageRange(first, last PageNumber) string {
	if first == last {
		return fmt.Sprint("page ", first)
	}
	return fmt.Sprintf("pages %d-%d", first, last)
}

// ClaimDrawerPulse reports whether the job's nth drawer command, counted from 1
// and ending at or before end, may be sent. It says yes only once, in any run.
func (l *Ledger) ClaimDrawerPulse(n int, end Position) (granted bool) {
	l.update(func(c *Checkpoint) {
		if granted = n > c.DrawerPulses; granted {
			c.DrawerPulses = n
			c.cover(end)
		}
	})
	return granted
}

// SettleOthers is called before this job moves a device's page counter, which
// spoils the anchors that other interrupted jobs have on it. While they still
// hold, printed says how many of such a job's open pages came out at least, and
// whether the rest certainly did not.
func (l *Ledger) SettleOthers(device string, printed func(anchor Anchor, open int) (pages int, exact bool)) {
	for _, other := range l.store.All() {
		if other.Job == l.State().Job || other.Anchor.Device != device {
			continue
		}
		pages, exact := printed(other.Anchor, int(other.Sent-other.Confirmed))
		if other.Confirmed += PageNumber(pages); exact {
			other.Sent = other.Confirmed
		}
		other.Anchor = Anchor{}
		l.mu.Lock()
		l.save(other)
		l.mu.Unlock()
	}
}

func (l *Ledger) update(change func(*Checkpoint)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	before := l.state
	change(&l.state)
	// Until something has been sent, a later run has nothing to learn.
	if l.state != before && l.state.Content.Offset > 0 {
		l.save(l.state)
	}
	if l.state.printed() > before.printed() {
		l.report.Printed(l.state.printed())
	}
}

func (c *Checkpoint) printed() int { return int(c.Confirmed) - c.Skipped - c.Parts }

// save never fails a job: printing without a checkpoint beats not printing.
func (l *Ledger) save(checkpoint Checkpoint) {
	if err := l.store.Save(checkpoint); err != nil && !l.saveFailed {
		l.saveFailed = true
		l.report.Warn(fmt.Sprintf("Cannot save the job's progress (%v): if it is interrupted, pages may print twice", err))
	}
}
