// Package ipdssim is a simulated IPDS printer. It checks all that it is sent,
// rejects whatever a real printer might, and draws the rest on paper.Sheets.
//
// It shares only command codes and framing with package ipds, so that a mistake
// in an encoder or a reply parser cannot hide behind the same mistake here. It
// runs on the fake clock of testing/synctest as well as on the real one.
package ipdssim

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"pinfeed/internal/sim/paper"
	"pinfeed/ipds"
)

const maxViolations = 1000

// Printer is one simulated printer. Its methods may be called concurrently.
type Printer struct {
	config Config
	model  profile

	// One lock guards everything below. Whoever changes any of it broadcasts.
	mu      sync.Mutex
	changed sync.Cond
	closed  bool

	host      *host
	listeners []io.Closer
	interpreter
	engine
	troubles

	sheets     []paper.Sheet
	violations []string
	stats      Stats
}

// Stats is what a printer has measured since it was made.
type Stats struct {
	Connections int
	Bytes       int64 // received, TCP records included
	NACKs       int
	Counter     uint16 // stacked pages, as the host is told
	Unstacked   int    // pages received and not yet stacked
	MostHeld    int    // the highest that Unstacked has been
	PageOpen    bool

	// Between the start of the first page and the end of the last, the print
	// station was Busy, or Idle for want of a page, or stopped by a fault.
	Busy, Idle time.Duration
	// HeadTime is how long an impact printer would take over the pages received, by
	// the model in headtime.go. It sets no pace here, and is zero on a laser.
	HeadTime time.Duration
}

// New returns a printer that is switched on. It panics if the model is unknown.
func New(config Config) *Printer {
	config.InputBuffer = cmp.Or(config.InputBuffer, 64<<10)
	config.PageBuffer = cmp.Or(config.PageBuffer, 64)
	config.ReplySize = max(cmp.Or(config.ReplySize, 255), shortestReplyPart)
	p := &Printer{config: config, model: equip(config)}
	p.config.Transit = cmp.Or(config.Transit, config.PageTime*time.Duration(p.model.pathSheets))
	p.changed.L = &p.mu
	p.stacked = config.FirstCount
	p.resetInterpreter()
	p.Plan(config.Faults...)
	return p
}

func (p *Printer) lock() { p.mu.Lock() }

func (p *Printer) unlock() {
	p.changed.Broadcast()
	p.mu.Unlock()
}

// wait sleeps until done reports true or the printer is closed.
func (p *Printer) wait(done func() bool) {
	if p.closed || done() {
		return
	}
	p.changed.Broadcast()
	for !p.closed && !done() {
		p.changed.Wait()
	}
}

// Sheets returns the sides that have left the printer, spoiled ones included.
func (p *Printer) Sheets() []paper.Sheet {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.sheets)
}

// Violations returns all that the host did which a real printer might reject,
// whether or not the host asked for it to be reported.
func (p *Printer) Violations() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.violations)
}

// Stats returns the printer's measurements.
func (p *Printer) Stats() Stats {
	p.mu.Lock()
	defer p.mu.Unlock()
	stats := p.stats
	stats.Counter, stats.Unstacked, stats.PageOpen = p.stacked, p.unstacked(), p.page != nil
	return stats
}

// Close switches the printer off for good and ends Serve and ServeListener.
func (p *Printer) Close() error {
	p.lock()
	defer p.unlock()
	p.closed = true
	p.cutLink()
	for _, listener := range p.listeners {
		listener.Close()
	}
	return nil
}

// PrintStream prints a saved stream of commands, and returns when its pages are
// stacked. The error tells of bytes that are no commands; faulty commands are
// among the Violations. Nothing else may be using the printer.
func (p *Printer) PrintStream(stream io.Reader) error {
	p.lock()
	defer p.unlock()
	commands := ipds.NewReader(bufio.NewReader(stream))
	command, err := commands.Next()
	for inBrokenPage := false; err == nil; command, err = commands.Next() {
		// A host would leave out the rest of a page that drew a NACK.
		if !inBrokenPage {
			wasOpen := p.state != homeState
			p.execute(command)
			inBrokenPage = wasOpen && p.state == homeState
			p.reports = nil
		}
		inBrokenPage = inBrokenPage && command.Code != ipds.EndPage
	}
	if p.state != homeState {
		p.violate("the stream ends inside a page")
		p.leavePage(true)
	}
	p.runOut()
	p.wait(func() bool { return p.unstacked() == 0 })
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (p *Printer) violate(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if len(p.violations) < maxViolations {
		p.violations = append(p.violations, text)
		p.logf("violation: %s", text)
	}
}

func (p *Printer) logf(format string, args ...any) {
	if p.config.Log != nil {
		p.config.Log(fmt.Sprintf(format, args...))
	}
}

// after runs action under the lock once delay has passed.
func (p *Printer) after(delay time.Duration, action func()) *time.Timer {
	return time.AfterFunc(delay, func() {
		p.lock()
		defer p.unlock()
		if !p.closed {
			action()
		}
	})
}
