package ipdsflow

import (
	"fmt"
	"slices"

	"pinfeed/internal/deliver"
)

// maxLogged keeps a job with a fault on every page, or a printer that never stops talking, from flooding the log.
const maxLogged = 100

// notices is what the operator and the log are told. Each line is logged once.
type notices struct {
	report           deliver.Reporter
	conditions       []deliver.Condition // they stay until a page comes out
	warned, debugged []string
}

func (n *notices) show(conditions ...deliver.Condition) {
	n.conditions = conditions
	n.report.Conditions(conditions...)
}

func (n *notices) warn(format string, args ...any) {
	logOnce(&n.warned, n.report.Warn, fmt.Sprintf(format, args...))
}

func (n *notices) debug(text string) { logOnce(&n.debugged, n.report.Debug, text) }

func logOnce(logged *[]string, log func(string), text string) {
	if len(*logged) < maxLogged && !slices.Contains(*logged, text) {
		*logged = append(*logged, text)
		log(text)
	}
}

// notice shows what a printer needs of its operator, naming the paper that the job waits for.
func (d *dialog) notice(known exception) {
	paper := "paper"
	if len(d.queue) > 0 && len(d.printer.Media) > 0 {
		if id, selected := d.queue[0].within.source(); selected && d.printer.continuous() {
			paper = "forms on " + d.printer.sourceName(id)
		} else if selected {
			paper = "paper in " + d.printer.sourceName(id)
		}
	}
	d.notices.show(known.condition(paper))
}

// warnIfInMidForm is for an interruption. The printer takes each part of a divided page for a form.
func (d *dialog) warnIfInMidForm() {
	if last := d.ledger.Confirmed(); last > 0 && d.job.Input.Shown(last) == d.job.Input.Shown(last+1) {
		d.notices.warn("Page %d is printed in parts and was interrupted between them: check that it is whole, and set the top of form", d.job.Input.Shown(last))
	}
}
