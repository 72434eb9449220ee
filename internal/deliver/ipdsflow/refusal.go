package ipdsflow

import (
	"fmt"
	"slices"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

// verdict is how sure it is that a refused page cannot print.
type verdict int

const (
	proven    verdict = iota // the printer named the page, or one of its commands
	guessed                  // it stands only if all earlier pages turn out to have printed
	secondTry                // the page may yet print in an empty printer
)

// refusal is a printer's objection to a page's data.
type refusal struct {
	text      string
	verdict   verdict
	tolerated bool // the job goes on, with a warning
}

func (r *refusal) failure() error {
	return deliver.Failf(deliver.Abandon, "%s. Correct the document or its options and print again from there, or set DataErrors=Continue", r.text)
}

// blame finds the page that a data error is about, or leaves that until the
// counter shows which page did not come out.
func (d *dialog) blame(fault *nack, was state) {
	sent := d.sent()
	named := slices.IndexFunc(sent, func(p *page) bool { return p.id != 0 && p.id == fault.PageID })
	late := slices.Contains([]ipds.Action{ipds.ActionLateDataError, ipds.ActionUnprintableSheet, ipds.ActionLateStorageFull}, fault.Action)
	inHand := fault.page != nil && !late && (named < 0 || fault.page.id == fault.PageID)
	switch {
	case inHand && slices.Contains(sent, fault.page):
		d.blamePage(fault.page, fault, fault.matched || named >= 0)
	case inHand && (fault.matched || len(sent) == 0):
		d.blameSetUp(fault.page, fault)
	case named >= 0:
		d.blamePage(sent[named], fault, true)
	case was >= ready:
		d.recovery.unplaced = fault
	}
}

func (n *nack) describe(what string, number deliver.PageNumber) string {
	text := fmt.Sprintf("The printer refused %s %d: %v", what, number, n)
	if n.culprit != 0 {
		text += fmt.Sprintf(" in %v (%04X)", n.culprit, uint16(n.culprit.code()))
	}
	return text
}

func (d *dialog) blamePage(p *page, fault *nack, certain bool) {
	if p.refusal != nil {
		return
	}
	full := fault.exception.remedy == freeStorage
	p.refusal = &refusal{text: fault.describe("page", d.job.Input.Shown(p.Number)), tolerated: d.config.CarryOn || p.within.tolerates(fault.ID)}
	if !p.retried && (full || p.refusal.tolerated && !certain) {
		p.refusal.verdict = secondTry
	} else if !certain {
		p.refusal.verdict = guessed
	}
	if full {
		d.window.storage = d.printer.Storage
	}
	if p.refusal.tolerated {
		d.notices.warn("%s; going on, so check that page", p.refusal.text)
	}
}

// blameSetUp deals with a refused command before a page. To go on, leave it out.
func (d *dialog) blameSetUp(p *page, fault *nack) {
	text := fault.describe("the set-up of page", d.job.Input.Shown(p.Number))
	if p.Number == 0 {
		text = fault.describe("the commands after page", d.job.Input.Shown(d.ledger.Confirmed()))
	}
	switch tolerated := d.config.CarryOn || p.within.tolerates(fault.ID); {
	case fault.exception.remedy == freeStorage && !p.retried:
		p.retried, p.alone = true, true
	case tolerated && fault.culprit.standsAlone() && !slices.Contains(d.omitted, fault.culprit):
		d.omitted, d.recovery.setback = append(d.omitted, fault.culprit), nil
		d.notices.warn("%s; going on without that command, so check the paper", text)
	default:
		p.refusal = &refusal{text: text}
	}
}

// reviewRefusals is called when the counter is exact and the printer empty.
func (d *dialog) reviewRefusals() error {
	if fault := d.recovery.unplaced; fault != nil && len(d.sent()) > 0 {
		d.blamePage(d.queue[0], fault, false)
	} else if fault != nil {
		unplaced := refusal{text: fault.describe("something on or before page", d.job.Input.Shown(d.ledger.Confirmed()))}
		if !d.config.CarryOn {
			return unplaced.failure()
		}
		d.notices.warn("%s; going on, so check that page", unplaced.text)
	}
	for i, p := range d.queue {
		if i > 0 && p.side == back {
			i-- // to the front of its sheet
		}
		if r := p.refusal; r != nil && (r.verdict == secondTry || r.verdict == guessed && i > 0) {
			p.refusal, p.retried, d.queue[i].alone = nil, true, true
		}
	}
	return nil
}

// giveUp is the end of a refused page, once all pages before it are confirmed.
func (d *dialog) giveUp(p *page) error {
	if !p.refusal.tolerated {
		return p.refusal.failure()
	}
	d.job.Report.Warn(fmt.Sprintf("%s. Page %d was not printed: correct the document, and print that page again", p.refusal.text, d.job.Input.Shown(p.Number)))
	d.ledger.Skip(p.Page)
	d.dropConfirmed()
	d.state = ready // The next page builds on this one's set-up.
	return nil
}
