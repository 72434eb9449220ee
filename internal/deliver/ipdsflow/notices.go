package ipdsflow

import (
	"fmt"
	"slices"

	"pinfeed/internal/deliver"
)

// A job with a fault on every page, or a printer that never stops talking, must not flood the log.
const maxWarnings, maxDebugLines = 100, 40

// notices is what the operator and the log are told.
type notices struct {
	report     deliver.Reporter
	conditions []deliver.Condition // they stay until a page comes out
	warnings   []string
	debugLines int // since a page came out
}

func (n *notices) show(conditions ...deliver.Condition) {
	n.conditions = conditions
	n.report.Conditions(conditions...)
}

// warn says each thing once.
func (n *notices) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); len(n.warnings) < maxWarnings && !slices.Contains(n.warnings, text) {
		n.warnings = append(n.warnings, text)
		n.report.Warn(text)
	}
}

func (n *notices) debug(text string) {
	if n.debugLines++; n.debugLines <= maxDebugLines {
		n.report.Debug(text)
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
