package ipdsflow

import (
	"fmt"
	"slices"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

// maxWarnings keeps a job with a flaw on every page from flooding the log.
const maxWarnings = 100

// flaw is a printer's objection to a page's data.
type flaw struct {
	text      string
	tolerated bool // the job goes on, with a warning
	certain   bool // the printer named the page, or one of its commands
	retry     bool // the page may yet print if it is sent alone
}

func (f *flaw) failure() error {
	return deliver.Failf(deliver.Abandon, "%s. Correct the document or its options and print again from there, or set DataErrors=Continue", f.text)
}

// late reports whether the page at fault may be long past.
func (n *nack) late() bool {
	return slices.Contains([]ipds.Action{ipds.ActionLateDataError, ipds.ActionUnprintableSheet, ipds.ActionLateStorageFull}, n.Action)
}

// blame finds the page that a data error is about, or leaves that until the
// counter shows which page did not come out.
func (s *session) blame(fault *nack) {
	sent := s.queue[:min(s.outstanding(), len(s.queue))]
	named := slices.IndexFunc(sent, func(p *page) bool { return p.id != 0 && p.id == fault.PageID })
	justSent := s.inFlight != nil && !fault.late() && (named < 0 || s.inFlight.id == fault.PageID)
	switch {
	case justSent && !s.inPrelude:
		s.blamePage(s.inFlight, fault, fault.matched || named >= 0)
	case justSent && (fault.matched || len(sent) == 0):
		s.blameSetUp(s.inFlight, fault)
	case named >= 0:
		s.blamePage(sent[named], fault, true)
	case !s.faults.recovering:
		s.faults.unplaced = fault
	}
}

func describe(what string, fault *nack) string {
	text := fmt.Sprintf("The printer refused %s: IPDS exception %v (%s)", what, fault.ID, diagnose(fault.Sense).what)
	if fault.culprit.Code != 0 {
		text += fmt.Sprintf(" in %v (%04X)", fault.culprit, uint16(fault.culprit.Code))
	}
	return text
}

func (s *session) blamePage(p *page, fault *nack, certain bool) {
	if p.flaw != nil {
		return
	}
	full := diagnose(fault.Sense).remedy == freeStorage
	p.flaw = &flaw{
		text:      describe(fmt.Sprint("page ", s.job.Input.Shown(p.Number)), fault),
		tolerated: s.config.CarryOn || p.within.tolerates(fault.ID),
		certain:   certain,
	}
	p.flaw.retry = !p.retried && (full || (p.flaw.tolerated && !certain))
	s.thrifty = s.thrifty || (full && s.printer.Storage > 0)
	if p.flaw.tolerated {
		s.warnOnce(p.flaw.text + "; going on")
	}
}

// blameSetUp deals with a refused command before a page. To go on, leave it out.
func (s *session) blameSetUp(p *page, fault *nack) {
	what := fmt.Sprint("the set-up of page ", s.job.Input.Shown(p.Number))
	if p.Number == 0 {
		what = "the commands after the last page"
	}
	text := describe(what, fault)
	switch {
	case diagnose(fault.Sense).remedy == freeStorage && !p.retried:
		p.retried, p.alone = true, true
	case (s.config.CarryOn || p.within.tolerates(fault.ID)) && isSetUp(fault.culprit) && !s.omits(fault.culprit):
		s.omitted = append(s.omitted, fault.culprit)
		s.faults.setbacks = 0
		s.warnOnce(text + "; going on without that command")
	default:
		p.flaw = &flaw{text: text, certain: true}
	}
}

// isSetUp reports whether a command stands alone, unlike the parts of a resource.
func isSetUp(command ipds.Command) bool {
	return command.Code != 0 && (isSetting(command) || leavesNothing(command) || command.Code == ipds.ActivateResource)
}

// reviewFlaws is called when the counter is exact and the printer empty.
func (s *session) reviewFlaws() error {
	if fault := s.faults.unplaced; fault != nil {
		s.faults.unplaced = nil
		if len(s.queue) > 0 && s.queue[0].Number <= s.ledger.Sent() {
			s.blamePage(s.queue[0], fault, false)
		} else if text := describe(fmt.Sprintf("part of page %d or one before it", s.ledger.Confirmed()), fault); s.config.CarryOn {
			s.warnOnce(text + "; going on")
		} else {
			return (&flaw{text: text}).failure()
		}
	}
	for i, p := range s.queue {
		// If an earlier page did not print either, the blame was a wrong guess.
		if p.flaw != nil && (p.flaw.retry || (i > 0 && !p.flaw.certain)) {
			p.flaw, p.retried, p.alone = nil, true, true
		}
	}
	return nil
}

// giveUp is the end of a refused page, once all pages before it are confirmed.
func (s *session) giveUp(p *page) error {
	if !p.flaw.tolerated {
		return p.flaw.failure()
	}
	s.job.Report.Warn(fmt.Sprintf("%s. Page %d was not printed", p.flaw.text, s.job.Input.Shown(p.Number)))
	s.ledger.Skip(p.Page)
	s.dropConfirmed()
	s.configured, s.faults.setbacks = false, 0
	return nil
}

func (s *session) warnOnce(text string) {
	if len(s.faults.warned) < maxWarnings && !slices.Contains(s.faults.warned, text) {
		s.faults.warned = append(s.faults.warned, text)
		s.job.Report.Warn(text)
	}
}
