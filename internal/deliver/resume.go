package deliver

import (
	"fmt"
	"io"
)

// resume adopts the checkpoint of an earlier run, as far as it fits the stream,
// and sets the job's Input to the whole stream from its first byte.
func (j *Job) resume(source io.Reader, bannerFirst bool) error {
	l := j.Ledger
	ticket := l.state.Ticket
	earlier, err := LoadCheckpoint(l.store, ticket.Job)
	compared := newComparison(source, j.Spool, bannerFirst)
	defer func() {
		j.Input = NewInput(compared.stream())
		j.Input.bannerFirst, j.Input.undivided = bannerFirst, l.state.Undivided
		l.input = j.Input
	}()
	if err != nil {
		return l.goBack(Checkpoint{}, fmt.Sprintf("The record of this job's earlier run cannot be used (%v)", err))
	}
	if earlier.blank() || earlier.Printing != "" && earlier.Printing != ticket.Printing {
		return nil
	}

	// The first release noted neither paging nor driver.
	samePaging := earlier.Paging == "" || earlier.Paging == ticket.Paging
	result, err := compared.compare(earlier, samePaging)
	switch {
	case err != nil:
		return err
	case result == cutShort:
		return ErrTruncated
	case result == sameWhole:
		j.replay = true
		l.report.Printed(earlier.printed())
		return nil
	case result == sameStart:
		if earlier.Version == 1 && compared.ahead.marks.Begun == 0 && earlier.Anchor == (Anchor{}) && earlier.open() > 0 {
			// It knew fewer kinds of cut, so one of its pages may be several of ours.
			l.report.Warn(fmt.Sprintf("Pinfeed 0.1.0 began this raw job: any page from page %d on may print twice", earlier.Confirmed+1))
		}
		l.adopt(earlier)
	case samePaging && earlier.Driver != ticket.Driver && compared.ahead.marks.Begun > 0:
		earlier = earlier.byPageNumber(compared.ahead.marks.Divided)
		l.report.Warn(fmt.Sprintf("The driver or the queue's settings have changed since the job was interrupted: "+
			"going on at page %d; check that it follows on from the last page printed", earlier.Confirmed+1))
		l.adopt(earlier)
	default:
		return l.goBack(earlier.upTo(compared.sameDocuments), "The job's content has changed since it was interrupted")
	}
	if l.state.Begun > 0 {
		l.report.Info(fmt.Sprintf("Resuming the job at page %d", l.firstUnconfirmed(l.state)))
	}
	return nil
}

// adopt makes a checkpoint this run's own.
func (l *Ledger) adopt(earlier Checkpoint) {
	l.update(func(c *Checkpoint) {
		earlier.Ticket, earlier.End = c.Ticket, Position{}
		*c = earlier
	})
}

// goBack adopts what is left of a checkpoint. The pages after it are all in doubt.
func (l *Ledger) goBack(kept Checkpoint, cause string) (err error) {
	page := kept.Confirmed + 1 - PageNumber(kept.Parts)
	if l.policy == HoldUnsure {
		err = Failf(Hold, "%s: check what has printed, then release the job to print it from page %d, or cancel it", cause, page)
	} else {
		l.report.Warn(fmt.Sprintf("%s: printing it from page %d; check the output for doubles", cause, page))
	}
	if l.adopt(kept); kept.blank() {
		l.save(l.State(), Durable)
	}
	return err
}

// upTo returns the checkpoint as it was after the first n of its earlier documents.
func (c Checkpoint) upTo(n int) Checkpoint {
	kept := Checkpoint{DrawerPulses: c.DrawerPulses}
	for n > 0 && c.Earlier[n-1].Page > c.Confirmed {
		n--
	}
	if n > 0 {
		last := c.Earlier[n-1]
		kept.Confirmed, kept.Sent, kept.Begun = last.Page, last.Page, last.Page
		kept.Parts, kept.Undivided = last.Parts, min(c.Undivided, last.Page)
		kept.Content, kept.Earlier = last.Content, c.Earlier[:n-1]
	}
	return kept
}

// byPageNumber returns the checkpoint for the same pages in other bytes. The two
// drivers may divide heavy pages differently, so it counts whole pages, and
// where any are divided the printer's counter no longer tells of the open ones.
func (c Checkpoint) byPageNumber(divided bool) Checkpoint {
	parts := PageNumber(c.Parts)
	kept := Checkpoint{
		Confirmed: c.Confirmed - parts, Sent: c.Sent - parts, Begun: c.Begun - parts, Undivided: c.Confirmed - parts,
		DrawerPulses: c.DrawerPulses, Failures: c.Failures, Anchor: c.Anchor,
	}
	kept.Skipped = min(c.Skipped, int(kept.Confirmed))
	if parts > 0 { // Some of the next page may be on paper.
		kept.Sent = max(kept.Sent, kept.Confirmed+1)
		kept.Begun = max(kept.Begun, kept.Sent)
	}
	if parts > 0 || divided {
		kept.Anchor = Anchor{}
	}
	return kept
}

// finish records that the whole stream is on paper.
func (j *Job) finish() error {
	l := j.Ledger
	if state := l.State(); j.Input.Pages() < state.Confirmed {
		// Going by page number has proved wrong, and may have skipped what never printed.
		if err := l.goBack(state.upTo(0), "The job has fewer pages than before it was interrupted"); err != nil {
			return err
		}
		return Failf(RunAgain, "starting the job again")
	}
	l.update(func(c *Checkpoint) { c.End = j.Input.Position() })
	return nil
}
