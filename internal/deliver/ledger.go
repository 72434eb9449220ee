package deliver

import (
	"fmt"
	"path"
	"reflect"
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
// it finds open pages, it must settle those with Confirm, and then Recall or
// Doubt, before it sends anything.
type Ledger struct {
	store  Store
	lease  *Lease
	policy UnsurePolicy
	report Reporter
	input  *Input

	mu          sync.Mutex
	state       Checkpoint
	saveWarning sync.Once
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

// Begun returns the highest page that any run has begun to send.
func (l *Ledger) Begun() PageNumber { return l.State().Begun }

// Open returns the number of pages sent and not yet confirmed.
func (l *Ledger) Open() int {
	state := l.State()
	return state.open()
}

// Sending records a page before its first byte is sent.
func (l *Ledger) Sending(page Page) {
	l.lease.sign(l.State().Job)
	l.update(func(c *Checkpoint) {
		c.Sent = max(c.Sent, page.Number)
		c.cover(page, l.input)
	})
}

// Confirm records that every page up to this one is on paper, and drops the anchor.
func (l *Ledger) Confirm(page PageNumber) { l.ConfirmAt(page, Anchor{}) }

// ConfirmAt is Confirm for a printer whose counter now stands at anchor.
func (l *Ledger) ConfirmAt(page PageNumber, anchor Anchor) {
	if anchor != (Anchor{}) {
		anchor.Device = l.lease.allNames()[0]
	}
	l.update(func(c *Checkpoint) {
		c.confirm(page)
		c.Parts = max(c.Parts, l.input.partsUpTo(page))
		c.Anchor = anchor
	})
}

// Anchor returns what ConfirmAt was last given, in any run, unless that was on
// another printer or another job has printed since.
func (l *Ledger) Anchor() (anchor Anchor, valid bool) {
	if anchor = l.State().Anchor; !l.lease.covers(anchor.Device) {
		return Anchor{}, false
	}
	return anchor, true
}

// checkAnchor drops an anchor on a counter that another job has moved.
func (l *Ledger) checkAnchor() {
	_, onThisPrinter := l.Anchor()
	if last := l.lease.lastJob(); onThisPrinter && last != "" && last != l.State().Job {
		l.update(func(c *Checkpoint) { c.Anchor = Anchor{} })
	}
}

// Skip gives up the first unconfirmed page, which is not counted as printed.
func (l *Ledger) Skip(page Page) {
	l.update(func(c *Checkpoint) {
		c.cover(page, l.input)
		c.confirm(page.Number)
		c.Sent = page.Number
		c.Skipped++
	})
}

// Recall records that the open pages are known not to have printed.
func (l *Ledger) Recall() {
	l.update(func(c *Checkpoint) { c.Sent = c.Confirmed })
}

// Doubt gives up learning the fate of the open pages, if there are any. It names
// them, after the cause, and recalls them. Under HoldUnsure it returns the
// *Failure that holds the job; releasing it prints them again.
func (l *Ledger) Doubt(cause string) error {
	state := l.State()
	if state.open() == 0 {
		return nil
	}
	defer l.Recall() // Only after the warning: a kill in between must not leave the pages unnamed.
	first := l.firstUnconfirmed(state)
	last := state.Sent - PageNumber(max(state.Parts, l.input.partsUpTo(state.Sent-1)))
	doubt := fmt.Sprintf("%s: %s may or may not have printed", cause, pageRange(first, last))
	if l.policy == HoldUnsure {
		l.report.Warn(doubt)
		return Failf(Hold, "%s. Check the paper, then release the job to go on at page %d, or cancel it", doubt, first)
	}
	l.report.Warn(doubt + " and will be sent again; check the output for doubles")
	return nil
}

// firstUnconfirmed gives the number by which the user knows that page.
func (l *Ledger) firstUnconfirmed(c Checkpoint) PageNumber {
	return c.Confirmed + 1 - PageNumber(max(c.Parts, l.input.partsUpTo(c.Confirmed)))
}

func pageRange(first, last PageNumber) string {
	if first == last {
		return fmt.Sprint("page ", first)
	}
	return fmt.Sprintf("pages %d-%d", first, last)
}

// FailedAttempt counts a fault that may cost paper. After MaxAttempts with no
// page confirmed in between, it returns the *Failure that holds the job. The
// count outlives the run, or a class would pass such a job round for ever.
func (l *Ledger) FailedAttempt(cause error, remedy string) error {
	l.update(func(c *Checkpoint) { c.Failures = (c.Failures + 1) % MaxAttempts })
	state := l.State()
	if state.Failures > 0 {
		return nil
	}
	return Failf(Hold, "page %d failed %d times in a row: %w. %s, then release the job",
		l.firstUnconfirmed(state), MaxAttempts, cause, remedy)
}

// ClaimPulse reports whether the job's nth cash drawer command, counted from 1,
// may be sent. It says yes only once, in any run.
func (l *Ledger) ClaimPulse(n int) (granted bool) {
	l.update(func(c *Checkpoint) {
		granted = n > c.DrawerPulses
		c.DrawerPulses = max(c.DrawerPulses, n)
	})
	return granted
}

// SettlePrevious is called before this job moves the printer's page counter,
// which spoils the anchor of an interrupted job that printed last. While that
// still holds, count says how many of its open pages came out at least, and
// whether the rest certainly did not.
func (l *Ledger) SettlePrevious(count func(anchor Anchor, open int) (printed int, exact bool)) {
	for _, job := range l.previousJobs() {
		unlock, err := l.store.TryLock(jobLock(job))
		if err != nil {
			continue // It has gone on at another member of its class.
		}
		if other, err := LoadCheckpoint(l.store, job); err == nil && other.open() > 0 && l.lease.covers(other.Anchor.Device) {
			printed, exact := count(other.Anchor, other.open())
			if other.confirm(other.Confirmed + PageNumber(printed)); exact {
				other.Sent = other.Confirmed
			}
			other.Anchor = Anchor{}
			l.save(other, Durable)
		}
		unlock()
	}
}

// previousJobs returns the job that printed last, unless it is this one. The
// first release kept no note of that, so without one any job may be it.
func (l *Ledger) previousJobs() (jobs []string) {
	own, last := l.State().Job, l.lease.lastJob()
	if last == own {
		return nil
	} else if last != "" {
		return []string{last}
	}
	for _, name := range l.store.Names() {
		if path.Ext(name) != checkpointSuffix {
			continue
		}
		if other, err := readCheckpoint(l.store, name); err == nil && other.Job != own && other.open() > 0 {
			jobs = append(jobs, other.Job)
		}
	}
	return jobs
}

func (l *Ledger) update(change func(*Checkpoint)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	before := l.state
	change(&l.state)
	switch {
	case l.state.Sent > before.Sent || l.state.DrawerPulses > before.DrawerPulses:
		l.save(l.state, Durable) // Were this undone, a page could print twice unnamed.
	case (!l.state.blank() || !before.blank()) && !reflect.DeepEqual(l.state, before):
		l.save(l.state, MayBeUndone)
	}
	if l.state.printed() > before.printed() {
		l.report.Printed(l.state.printed())
	}
}

// save never fails a job: printing without a checkpoint beats not printing.
func (l *Ledger) save(checkpoint Checkpoint, durability Durability) {
	if err := checkpoint.Save(l.store, durability); err != nil {
		l.saveWarning.Do(func() {
			l.report.Warn(fmt.Sprintf("Cannot save the job's progress (%v): if it is interrupted, pages may print twice. "+
				"Free some space in CUPS's cache directory, and let the user lp write there", err))
		})
	}
}
