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
	p.rested = p.rested || len(p.tasks) == 0 || p.stalled()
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
		if p.rested = true; !started && limit > 0 {
			started = true
			p.after(limit, func() { expired = true })
		}
		return false
	}})
}

// sweep queues the time that passes of an impact head take.
func (p *Printer) sweep(distance paper.Inches, passes int) {
	p.stats.HeadTime += time.Duration(passes) * (timeFor(distance, modelHeadSpeed) + modelTurnTime)
	p.work(time.Duration(passes) * timeFor(distance, p.config.HeadSpeed))
}

// advance queues the time that the paper takes to move.
func (p *Printer) advance(length rows) {
	head := p.config.Profile.head
	p.stats.HeadTime += timeFor(head.down(length), head.modelFeedSpeed)
	p.work(timeFor(head.down(length), p.config.FeedSpeed))
}

func timeFor(distance, speed paper.Inches) time.Duration {
	if speed <= 0 {
		return 0
	}
	return time.Duration(float64(distance/speed) * float64(time.Second))
}

// work queues a movement. It starts when the last one ended, however late its timer was, unless the mechanism has rested.
func (p *Printer) work(took time.Duration) {
	if took <= 0 || p.timeless {
		return
	}
	var started, over bool
	p.tasks = append(p.tasks, task{ready: func() bool {
		if !started {
			if now := time.Now(); p.rested && now.After(p.busyUntil) {
				if p.busyOn == p.media.underHead() && p.busyOn.lines > 0 {
					p.stats.Waited += now.Sub(p.busyUntil)
				}
				p.busyUntil = now
			}
			started, p.rested, p.busyUntil = true, false, p.busyUntil.Add(took)
			p.busyOn = p.media.underHead()
			p.after(time.Until(p.busyUntil), func() { over = true })
		}
		return over
	}})
}
