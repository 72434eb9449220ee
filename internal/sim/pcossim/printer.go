// Package pcossim simulates Ithaca impact and thermal printers: it draws what it is sent,
// answers inquiries, suffers faults, and records all that a real printer might
// reject.
//
// Bytes go through the same stages as in the printer: the receiver (receive.go)
// picks out inquiries and fills the input buffer, the parser (parse.go) empties
// it a command at a time, and the mechanism (task.go) does the slow work. The
// last two have no goroutine: whatever changes the printer runs them as far as
// they can go, so runs on a fake clock repeat exactly.
package pcossim

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/paper"
)

// maxViolations keeps a stream of nonsense from filling memory.
const maxViolations = 1000

// Printer is a simulated printer. Its methods are safe for concurrent use.
type Printer struct {
	config Config

	mu       sync.Mutex
	changed  sync.Cond
	closed   bool
	timeless bool // every wait with a limit is over at once
	timers   map[*time.Timer]bool

	host   *host // nil while nobody is connected
	served bool  // some host has been connected
	volatile
	media  media
	faults map[fault.Kind]bool
	plan   fault.Plan

	busyUntil time.Time // when the last movement ends
	busyOn    *strip    // the paper that it is for
	rested    bool      // the mechanism has had nothing to do since then

	epson       bool // the emulation, which outlasts a reset
	powerCycled bool // since ENQ 11 last asked
	outages     int  // faults that now keep the host from reaching the printer
	excuse      excuse

	sheets     []paper.Sheet
	whole      int // sheets that are neither spoiled nor blank
	violations []string
	stats      Stats
}

// volatile is what a reset or a power cycle wipes out.
type volatile struct {
	receiver receiver
	parser   parser
	modes    modes
	line     line
	rows     rowState
	tasks    []task

	standBy, deselected bool
	statusEvery         time.Duration // between the status replies that ESC EM P has asked for
	statusDue           bool
}

// Stats counts what the printer has done.
type Stats struct {
	Received     int64 // bytes
	Passes       int   // of the head
	Sheets       int   // that have come out
	Cuts         int
	DrawerPulses [2]int
	Buzzes       int
	Inquiries    int
	Unanswered   int // inquiries that the model lacks, or that came during a reset
	Markers      int
	Resets       int
	PeakBuffer   int // bytes
	FlowStops    int // times that the buffer filled

	// HeadTime is how long the printing would take by a model of the mechanism, whatever the speeds in Config.
	HeadTime time.Duration
	// Waited is how long the mechanism, at the speeds in Config, stood still in the middle of a sheet.
	Waited time.Duration
}

// New returns a printer that has just been switched on.
func New(config Config) *Printer {
	p := &Printer{
		config:      config.withDefaults(),
		timers:      map[*time.Timer]bool{},
		faults:      map[fault.Kind]bool{},
		plan:        config.Faults,
		powerCycled: true,
		rested:      true,
		epson:       config.Epson,
	}
	p.changed.L = &p.mu
	p.modes = p.menuModes()
	p.media.roll = p.newReceipt()
	return p
}

// Print feeds a saved stream to the printer in no time, whatever its speeds and time-outs.
func (p *Printer) Print(stream []byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.timeless = true
	for _, b := range stream {
		p.receive(b)
	}
	p.timeless = false
	switch {
	case len(p.tasks) > 0 || p.stalled():
		p.violate("the stream leaves the printer waiting for the operator")
	case len(p.parser.command) > 0 || !p.idle():
		p.violate("the stream ends inside a command")
	case p.line.inked() || len(p.rows.held)+len(p.rows.planes) > 0:
		p.violate("the stream ends with a line that nothing prints")
	}
}

// Sheets returns the receipts and forms so far, and after them any that has ink
// and is still in the printer. The grid is 120 by 216, or 203 by 203 on a thermal printer.
func (p *Printer) Sheets() []paper.Sheet {
	p.mu.Lock()
	defer p.mu.Unlock()
	sheets := slices.Clone(p.sheets)
	for _, s := range []*strip{p.media.roll, p.media.form} {
		if s != nil && s.lines > 0 {
			sheets = append(sheets, s.finished().Clone())
		}
	}
	return sheets
}

// Violations returns all that was sent which a real printer might reject or misprint.
func (p *Printer) Violations() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.violations)
}

// Stats returns the counts so far.
func (p *Printer) Stats() Stats {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.stats
}

// State is what an onlooker could tell about the printer.
type State struct {
	Connected      bool
	Idle           bool // nothing is left to print
	MidCommand     bool // the parser waits for the rest of a command
	WaitingForForm bool
	FormPresent    bool
	IPCL           bool         // is on
	Epson          bool         // the emulation in force
	Faults         []fault.Kind // not yet cured
}

// State returns the present state.
func (p *Printer) State() State {
	p.mu.Lock()
	defer p.mu.Unlock()
	return State{
		Connected:      p.host != nil,
		Idle:           p.idle(),
		MidCommand:     len(p.parser.command) > 0,
		WaitingForForm: p.media.wanted != nowhere,
		FormPresent:    p.media.present != nowhere,
		Faults:         slices.Sorted(maps.Keys(p.faults)),
		IPCL:           p.modes.ipcl,
		Epson:          p.epson,
	}
}

// Close switches the printer off for good and ends Serve and ServeListener.
func (p *Printer) Close() {
	p.change(func() {
		p.closed = true
		for timer := range p.timers {
			timer.Stop()
		}
		p.dropHost()
	})
}

// change makes an edit under the lock and lets the printer act on it.
func (p *Printer) change(edit func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	edit()
	p.run()
	p.changed.Broadcast()
}

// after makes a change later.
func (p *Printer) after(delay time.Duration, edit func()) {
	if p.closed {
		return
	}
	var timer *time.Timer
	timer = time.AfterFunc(delay, func() {
		p.change(func() {
			delete(p.timers, timer)
			edit()
		})
	})
	p.timers[timer] = true
}

// waitFor gives up the lock until ready holds or the printer is closed.
func (p *Printer) waitFor(ready func() bool) {
	for !p.closed && !ready() {
		p.changed.Wait()
	}
}

func (p *Printer) logf(format string, args ...any) {
	if p.config.Log != nil {
		p.config.Log(fmt.Sprintf(format, args...))
	}
}

// excuse covers the bytes after a command was torn by a dead link or a power
// cycle. No host can keep those from being misread, so they are no violations.
// It ends when the host knows of any restart and the parser is back in step,
// which CAN or IPCL off shows.
type excuse struct {
	active  bool
	backlog int  // bytes in the buffer from before the tear
	unheard bool // the host has not yet asked about the restart, and so cannot have set the printer up again
}

func (p *Printer) violate(format string, args ...any) {
	if p.excuse.active {
		return
	}
	p.record(format, args...)
}

// record notes a violation that nothing excuses.
func (p *Printer) record(format string, args ...any) {
	if len(p.violations) < maxViolations {
		offset := p.stats.Received - int64(len(p.receiver.buffer))
		text := fmt.Sprintf("near byte %d: %s", offset, fmt.Sprintf(format, args...))
		p.violations = append(p.violations, text)
		p.logf("violation %s", text)
	}
}
