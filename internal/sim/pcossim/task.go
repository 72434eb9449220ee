package pcossim

import (
	"time"

	"pinfeed/internal/sim/paper"
)

// task is a step of the mechanism's work. The parser takes no byte while any is left.
type task struct {
	ready  func() bool // nil if there is nothing to wait for
	action func()      // may be nil
}

// run moves the parser and the mechanism on until they have to wait.
func (p *Printer) run() {
	for !p.closed {
		if p.parser.resetDue && p.resetCanStart() {
			p.finishReset()
		}
		if p.stalled() || !p.step() {
			break
		}
	}
	if p.config.TearOff && p.host == nil && p.idle() && p.served {
		p.tearOff()
	}
}

func (p *Printer) step() (progressed bool) {
	if len(p.tasks) == 0 {
		return p.parse()
	}
	next := p.tasks[0]
	if next.ready != nil && !next.ready() {
		return false
	}
	p.tasks = p.tasks[1:]
	if next.action != nil {
		next.action()
	}
	return true
}

func (p *Printer) idle() bool { return len(p.tasks) == 0 && len(p.receiver.buffer) == 0 }

// then queues an action behind the work in hand.
func (p *Printer) then(action func()) { p.tasks = append(p.tasks, task{action: action}) }

// await queues a wait until ready holds, for at most limit unless that is zero, and then an action.
func (p *Printer) await(ready func() bool, limit time.Duration, action func()) {
	var started, expired bool
	p.tasks = append(p.tasks, task{action: action, ready: func() bool {
		if expired || ready() || p.timeless && limit > 0 {
			return true
		}
		if !started && limit > 0 {
			started = true
			p.after(limit, func() { expired = true })
		}
		return false
	}})
}

// travel queues the time that a movement takes.
func (p *Printer) travel(distance, speed paper.Inches) {
	if speed <= 0 {
		return
	}
	if took := time.Duration(float64(distance/speed) * float64(time.Second)); took > 0 {
		p.await(func() bool { return false }, took, nil)
	}
}
