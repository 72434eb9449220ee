package ipdsflow

import "time"

const (
	minPoll, maxPoll = 5 * time.Millisecond, 500 * time.Millisecond

	// How long polling may show nothing before the printer is drained.
	impactPatience, laserPatience, maxPatience = time.Second, 6 * time.Second, 2 * time.Minute
)

// habit is what a printer has shown of when it prints.
type habit int

const (
	habitUnknown    habit = iota
	printsWhenAsked       // it sat on pages that, once asked, took it no time
	printsUnasked
)

// outlook is why no page can be sent.
type outlook int

const (
	awaitingInput outlook = iota
	windowFull
	mustEmpty // nothing follows until the printer is empty
)

// situation is what pace decides on.
type situation struct {
	mechanism    mechanism
	outlook      outlook
	open, inPath int  // pages not yet confirmed, and those of them that are committed
	stopped      bool // the printer has asked for its operator
}

// pace chooses between two ways of waiting for pages. Polling the counter keeps the
// printer busy, the count exact and the host free to cancel. Draining does none of
// that, but some printers print nothing without it.
type pace struct {
	habit    habit
	moved    time.Time     // when a counter last advanced, or an idle printer was given work
	drained  time.Time     // when a drain last left pages unconfirmed; zero if a counter has advanced since
	pageTime time.Duration // the longest that a page has taken
}

func (p *pace) started(now time.Time) { p.moved, p.drained = now, time.Time{} }

func (p *pace) advanced(pages int, now time.Time) {
	p.pageTime = max(p.pageTime, now.Sub(p.moved)/time.Duration(pages))
	p.started(now)
}

func (p *pace) pollInterval(now time.Time) time.Duration {
	return min(max(now.Sub(p.moved)/8, minPoll), maxPoll)
}

// overdue reports whether polling has shown nothing for too long.
func (p *pace) overdue(m mechanism, now time.Time) bool {
	patience := laserPatience
	if m == impact {
		patience = impactPatience
	}
	return min(now.Sub(p.moved), now.Sub(p.drained)) > min(max(2*p.pageTime, patience), maxPatience)
}

func (p *pace) shouldDrain(s situation, now time.Time) bool {
	switch {
	case s.mechanism == continuousLaser && s.inPath == s.open && p.drained.IsZero():
		// Running the forms out wastes paper, so it waits until nothing else can move them.
		return s.outlook != awaitingInput && now.Sub(p.moved) > maxPoll
	case p.overdue(s.mechanism, now):
		return true
	case s.outlook == awaitingInput || !p.drained.IsZero():
		return false
	case s.open == 1:
		return true
	case s.stopped: // Only polling clears the condition promptly.
		return false
	default:
		return p.habit == printsWhenAsked || p.habit == habitUnknown && s.outlook == mustEmpty && s.open <= minBacklog
	}
}

// learn takes in a drain that began in situation s and left so many pages open.
func (p *pace) learn(s situation, wasOverdue bool, left int, began, now time.Time) {
	if left > 0 {
		p.drained = now
	} else if wasOverdue && s.open > 1 && now.Sub(began) < impactPatience {
		p.habit = max(p.habit, printsWhenAsked)
	}
}
