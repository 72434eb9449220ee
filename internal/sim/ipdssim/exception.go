package ipdssim

import (
	"fmt"
	"slices"

	"pinfeed/ipds"
)

// exceptionID is the three bytes that name an exception, its class first.
type exceptionID uint32

// The IDs used in several places. The others stand beside their checks.
const (
	unknownCommand exceptionID = 0x800100
	wrongState     exceptionID = 0x800200
	dataAfterARQ   exceptionID = 0x800400
	positionCheck  exceptionID = 0x08C100
	undefinedChar  exceptionID = 0x082100
	badLength      exceptionID = 0x020202
	pageTooBig     exceptionID = 0x02AC01
	restartNotice  exceptionID = 0x010000

	// badReserved stands in for a field that has no exception of its own.
	badReserved = badLength
)

func (id exceptionID) class() byte { return byte(id >> 16) }

// exception is a fault in the data stream.
type exception struct {
	id      exceptionID
	problem string // empty if it was injected, and so no fault of the host's
	action  action
}

func fail(id exceptionID, format string, args ...any) *exception {
	return &exception{id, fmt.Sprintf(format, args...), usualAction(id)}
}

// errorHandling is the setting of Exception-Handling Control.
type errorHandling struct {
	reportUndefined, reportPosition, reportOthers bool
	noAlternate                                   bool
	carryOn, printPartial                         bool
}

func parseErrorHandling(data fields) errorHandling {
	return errorHandling{
		reportUndefined: data[0]&0x80 != 0, reportPosition: data[0]&0x40 != 0, reportOthers: data[0]&0x01 != 0,
		noAlternate: data[1]&0x01 != 0,
		carryOn:     data[2]&0x02 != 0, printPartial: data[2]&0x01 != 0,
	}
}

func (h errorHandling) reports(id exceptionID) bool {
	switch id {
	case undefinedChar:
		return h.reportUndefined
	case positionCheck:
		return h.reportPosition
	}
	return h.reportOthers
}

// tolerate is for an exception that has an alternate action. It returns nil if
// the caller is to take that action, and otherwise the exception.
func (p *Printer) tolerate(bad *exception) *exception {
	if p.handling.noAlternate {
		return bad
	}
	report := p.record(bad, p.current)
	if p.handling.reports(bad.id) {
		p.hold(report)
	}
	return nil
}

// raise deals with an exception as Exception-Handling Control says.
func (p *Printer) raise(bad *exception, command ipds.Command) {
	report := p.record(bad, command)
	skippable := bad.action == actionDataError && bad.id.class() != 0x80 && bad.id != badLength && bad.id != 0x020302
	if p.state != homeState && p.handling.carryOn && skippable {
		p.hold(report)
		p.skipTo = resumePoints(command.Code, p.state)
		return
	}
	p.held = append(p.held, report)
	p.leavePage(bad.action == actionDataError && (p.handling.printPartial || p.handling.carryOn))
}

// record notes the violation, and returns what the host would be told.
func (p *Printer) record(bad *exception, command ipds.Command) sense {
	place, page := "", uint32(0)
	if p.page != nil {
		page = uint32(p.page.sheet.Page)
		place = fmt.Sprintf("page %d: ", page)
	}
	if bad.problem != "" {
		p.violate("%s%v: %s (exception %06X)", place, command, bad.problem, uint32(bad.id))
	}
	command.Data = nil
	return sense{id: bad.id, action: bad.action, command: command, page: page}
}

// hold keeps a report until the printer is next in home state.
func (p *Printer) hold(report sense) {
	if !slices.ContainsFunc(p.held, func(s sense) bool { return s.id == report.id }) {
		p.held = append(p.held, report)
	}
	if p.state == homeState {
		p.leavePage(false)
	}
}

// resumePoints returns the commands at which skipping after an error ends.
func resumePoints(faulty ipds.Code, s state) []ipds.Code {
	switch {
	case commands[faulty].states == everyState || faulty == ipds.End:
		return nil
	case s&objectStates != 0:
		return []ipds.Code{ipds.End}
	case faulty == ipds.WriteText || faulty == ipds.LoadFontEquivalence || faulty == ipds.IncludePageSegment:
		return []ipds.Code{ipds.EndPage}
	}
	return []ipds.Code{
		ipds.WriteText, ipds.IncludeOverlay, ipds.IncludePageSegment, ipds.LoadFontEquivalence, ipds.EndPage,
		ipds.WriteImageControl, ipds.WriteImageControl2, ipds.WriteGraphicsControl, ipds.WriteBarCodeControl,
	}
}
