// Package mark defines the harmless commands with which the filter tells the
// backend where documents and pages begin and end, and what a command file
// asks for. A printer that gets them does nothing.
//
// Saved streams hold these bytes, so they never change.
package mark

import (
	"bytes"
	"encoding/binary"

	"pinfeed/ipds"
)

// Mark is one signal from the filter to the backend.
type Mark uint8

// The marks. Only PcOS needs Body and PageEnd.
const (
	Begin   Mark = iota // a document starts; its set-up follows
	Body                // the set-up is over
	PageEnd             // a page is whole
	End                 // the filter finished the document

	ReportStatus
	ReportLevels
	AutoConfigure
	Reset

	count
)

// Part says in IPDS that the next page is a part, and not the last, of a page
// too heavy to be sent whole. IPDS shows its own page boundaries, so this takes
// the place of Body.
const Part = Body

var names = [count]string{"begin", "body", "page end", "end", "report status", "report levels", "auto-configure", "reset"}

func (m Mark) String() string { return names[m] }

// IsRequest reports whether the mark stands for a line of a command file.
func (m Mark) IsRequest() bool { return m >= ReportStatus }

// In IPDS a mark is a No Operation command whose data is a signature, a kind
// and any parameters.
const (
	signature      = "Pinfeed"
	resolutionKind = 'R'
)

// IPDS returns the mark as an IPDS command.
func (m Mark) IPDS() ipds.Command {
	return ipds.Command{Code: ipds.NoOperation, Data: append([]byte(signature), byte(m))}
}

// FromIPDS recognises what IPDS returns.
func FromIPDS(command ipds.Command) (Mark, bool) {
	body := signed(command)
	if len(body) != 1 || Mark(body[0]) >= count {
		return 0, false
	}
	return Mark(body[0]), true
}

// Resolution returns the mark that says how many pels per inch the IM images
// after it assume, which the images themselves cannot say.
func Resolution(pelsPerInch uint16) ipds.Command {
	data := append([]byte(signature), resolutionKind)
	return ipds.Command{Code: ipds.NoOperation, Data: binary.BigEndian.AppendUint16(data, pelsPerInch)}
}

// ResolutionFrom recognises what Resolution returns.
func ResolutionFrom(command ipds.Command) (pelsPerInch uint16, ok bool) {
	body := signed(command)
	if len(body) != 3 || body[0] != resolutionKind {
		return 0, false
	}
	return binary.BigEndian.Uint16(body[1:]), true
}

func signed(command ipds.Command) []byte {
	if body, ok := bytes.CutPrefix(command.Data, []byte(signature)); ok && command.Code == ipds.NoOperation {
		return body
	}
	return nil
}

// PcOS has no comment command, so a mark is spelled in two commands that every
// job gives anyway and that may be repeated: IPCL off twice, which nothing else
// has reason to send, and then the mark's number in three binary digits.
const (
	ipclOff         = "\x1b\x79\x04"
	autoLineFeedOff = "\x1b\x35\x00"

	// PcOSLead is the command with which every PcOS mark starts.
	PcOSLead = ipclOff
	// PcOSSize is the length of every PcOS mark.
	PcOSSize = 5 * len(ipclOff)
)

var pcosMarks = func() (marks [count]string) {
	for m := range count {
		marks[m] = ipclOff + ipclOff
		for bit := Mark(4); bit > 0; bit >>= 1 {
			if m&bit == 0 {
				marks[m] += autoLineFeedOff
			} else {
				marks[m] += ipclOff
			}
		}
	}
	return marks
}()

// PcOS returns the mark as PcOS commands. Begin turns IPCL and automatic line
// feed off, so a set-up need not. Never put IPCL off directly before a mark:
// the reader would take it for the mark's start.
func (m Mark) PcOS() []byte { return []byte(pcosMarks[m]) }

// FromPcOS recognises a mark at the start of stream, which must be at a
// command boundary.
func FromPcOS(stream []byte) (Mark, bool) {
	if len(stream) >= PcOSSize {
		for m, spelled := range pcosMarks {
			if string(stream[:PcOSSize]) == spelled {
				return Mark(m), true
			}
		}
	}
	return 0, false
}
