package pcos

import (
	"regexp"
	"slices"
	"strconv"
)

// Dialect is what a family of printers is documented to do about status and reset.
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
}

// Knows reports whether the printer is documented to answer an inquiry.
func (d Dialect) Knows(q Inquiry) bool {
	return slices.Contains(d.Status, q) || slices.Contains(d.Sensors, q) || slices.Contains(everyModel, q)
}

var everyModel = []Inquiry{AskPaperPresent, AskBufferEmpty, AskReset, AskPowerCycled, AskID}

var dialects = []struct {
	names        *regexp.Regexp // searched for in the model, the command set and the description
	markersSince float64        // the first firmware with ESC q
	Dialect
}{
	{regexp.MustCompile(`(?i)\b(S|M|Series )?9[0-4](CL|PLUS)?\b`), 2.13, Dialect{
		Name: "Series 90PLUS", Markers: true, Status: []Inquiry{AskStatus}, Eject: OpEject,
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
