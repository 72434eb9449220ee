package pcos

import (
	"regexp"
	"slices"
	"strconv"
)

// Dialect is what a family of printers is documented to do about status, reset and graphics.
type Dialect struct {
	Name string // empty for a printer that is not in the table
	// Markers says that ESC q is answered.
	Markers bool
	// Status lists the inquiries that tell, together, why printing has stopped.
	Status []Inquiry
	// Sensors lists further inquiries that the printer answers.
	Sensors []Inquiry
	// ResetClears says that a reset drops the buffer, where others print it first.
	ResetClears bool
	// Eject is the command that frees a form.
	Eject Op
	// Thermal says that the printer has a line head, rows, a buzzer and stand-by, and takes no forms.
	Thermal bool
	// ENQIsData says that ENQ inside a command is documented to be no inquiry.
	ENQIsData bool
	// InquirySwitch says that ESC y turns inquiries off and on.
	InquirySwitch bool
}

// Knows reports whether the printer is documented to answer an inquiry.
func (d Dialect) Knows(q Inquiry) bool {
	return slices.Contains(d.Status, q) || slices.Contains(d.Sensors, q) || slices.Contains(everyModel, q)
}

var everyModel = []Inquiry{AskPaperPresent, AskBufferEmpty, AskReset, AskPowerCycled, AskID}

// thermalStatus starts with an answer that is never volunteered, so that the status after it cannot be an old one.
var thermalStatus = []Inquiry{AskErrors, AskStatus}

var dialects = []struct {
	names        *regexp.Regexp // searched for in the model, the command set and the description
	markersSince float64        // the first firmware with ESC q
	Dialect
}{
	// The iTherm's model and command set are the POSjet 1000's, so only its description tells it.
	{regexp.MustCompile(`(?i)iTherm|\bM280`), 0, Dialect{
		Name: "iTherm 280", Markers: true, Status: thermalStatus, Sensors: []Inquiry{AskDrawer1Closed, AskPaperPlenty, AskCoverClosed},
		Thermal: true, ENQIsData: true, InquirySwitch: true,
	}},
	{regexp.MustCompile(`(?i)\b(M|Ithaca[ -])9[01]00(CL)?\b`), 0, Dialect{
		Name: "Ithaca 9000", Markers: true, Status: thermalStatus, Sensors: []Inquiry{AskDrawer1Closed, AskPaperPlenty, AskCoverClosed, AskPaperSize},
		Thermal: true, InquirySwitch: true,
	}},
	{regexp.MustCompile(`(?i)\b(S|M|Series )?9[0-4](CL|PLUS)?\b`), 2.13, Dialect{
		Name: "Series 90PLUS", Markers: true, Status: []Inquiry{AskStatus}, Eject: OpEject, InquirySwitch: true,
		Sensors: []Inquiry{AskDrawer1Closed, AskDrawer2Closed, AskPaperPlenty, AskNoSlip, AskNoForm, AskClampClosed, AskCoverClosed},
	}},
	{regexp.MustCompile(`(?i)\b(S|M|Series )?15[0-4](CL)?\b`), 0, Dialect{
		Name: "Series 150", Status: []Inquiry{AskState}, ResetClears: true, Eject: OpOpenClamp,
		Sensors: []Inquiry{AskDrawer1Closed, AskDrawer2Closed, AskNoForm, AskClampClosed},
	}},
}

// Dialect looks the printer up. For one that it does not know, it gives only
// what every guide shows.
func (id ID) Dialect() Dialect {
	for _, known := range dialects {
		if known.names.MatchString(id.Model + ";" + id.Commands + ";" + id.Description) {
			d := known.Dialect
			d.Status, d.Sensors = slices.Clone(d.Status), slices.Clone(d.Sensors)
			if firmware, err := strconv.ParseFloat(id.Revision, 64); err == nil && firmware < known.markersSince {
				d.Markers = false
			}
			return d
		}
	}
	return Dialect{Status: []Inquiry{AskPaperPresent}, Eject: OpOpenClamp}
}
