package pcosflow

import (
	"fmt"
	"slices"
	"strings"

	"pinfeed/internal/deliver"
	"pinfeed/internal/port"
	"pinfeed/pcos"
)

func condition(reason deliver.Reason, sentence string) deliver.Condition {
	return deliver.Condition{Reason: reason, Sentence: sentence}
}

var (
	paperOut    = condition(deliver.MediaEmpty, "Out of paper: load a new roll")
	paperLow    = condition(deliver.MediaLow, "The paper roll is running low")
	coverOpen   = condition(deliver.CoverOpen, "The printer's cover is open: close it")
	inError     = condition(deliver.MediaJam, "The printer has stopped with an error: clear any jam and press Resume, or switch it off and on")
	knifeJammed = condition(deliver.MediaJam, "The printer's knife is jammed: open the cover, free the knife and close it, or switch the printer off and on")
	notReady    = condition(deliver.Offline, "The printer is not printing: check its paper and cover, and press Resume")
	noAnswer    = condition(deliver.Offline, "The printer is not ready: check that it is switched on and connected, has paper and is closed")

	insertForm       = condition(deliver.MediaNeeded, "The printer is waiting for a form: insert it")
	insertSlip       = condition(deliver.MediaNeeded, "Insert a slip at the front of the printer")
	insertValidation = condition(deliver.MediaNeeded, "Insert the form to be validated in the top slot")
	removeForm       = condition(deliver.OutputAreaFull, "Remove the form from the printer")
)

// faulted reports whether the printer needs a person for anything but a form.
func faulted(s pcos.Status) bool { return s.PaperOut || s.CoverOpen || failed(s) || s.Blocked }

func failed(s pcos.Status) bool { return s.Error || s.KnifeFault || s.Frozen }

func stalled(s pcos.Status) bool { return faulted(s) || s.WaitingForForm }

// conditionsOf lists what a status shows, the most urgent first. A prompt, if
// there is one, says what is to be done with a form.
func conditionsOf(s pcos.Status, prompt deliver.Condition) (now []deliver.Condition) {
	if prompt.Reason == "" && s.WaitingForForm {
		prompt = insertForm
	}
	for _, c := range []struct {
		holds bool
		deliver.Condition
	}{
		{s.PaperOut, paperOut},
		{s.CoverOpen, coverOpen},
		{s.KnifeFault, knifeJammed},
		{failed(s) && !s.KnifeFault && !s.PaperOut && !s.CoverOpen, inError},
		{s.Blocked && !failed(s) && !s.PaperOut && !s.CoverOpen, notReady},
		{prompt.Reason != "", prompt},
		{s.PaperLow && !s.PaperOut, paperLow},
	} {
		if c.holds {
			now = append(now, c.Condition)
		}
	}
	return now
}

// silentCondition is the best that can be said of a printer from its port's wires alone.
func silentCondition(s port.Signals) deliver.Condition {
	switch {
	case s.PaperOut:
		return paperOut
	case s.Fault:
		return inError
	}
	return noAnswer
}

// checkLink says what to look at when a printer is not understood or not heard.
func checkLink(t port.Traits) string {
	if t.Kind == port.Serial {
		return fmt.Sprintf("check the cable, and that the printer's menu has the PcOS emulation "+
			"and the baud rate, data bits and parity of the device URI (baud=%d)", t.Baud)
	}
	return "check that the device URI names an Ithaca printer whose menu has the PcOS emulation"
}

func nonsense(t port.Traits) error {
	if t.Kind == port.Serial {
		return deliver.Failf(deliver.Retry, "the printer's replies are garbled, probably by a wrong baud rate: %s", checkLink(t))
	}
	return deliver.Failf(deliver.Retry, "the replies on this port are not PcOS: %s", checkLink(t))
}

// sentence starts an error's text with a capital.
func sentence(err error) string { return strings.ToUpper(err.Error()[:1]) + err.Error()[1:] }

func (s *session) show(now ...deliver.Condition) {
	if s.shown == nil || !slices.Equal(now, *s.shown) {
		s.shown = &now
		s.job.Report.Conditions(now...)
	}
}

func (s *session) showStatus() { s.show(conditionsOf(s.status, s.prompt)...) }

// showSilence keeps a known fault on show: it is the likely cause.
func (s *session) showSilence() {
	if !stalled(s.status) {
		s.show(silentCondition(s.conn.Signals()))
	}
}
