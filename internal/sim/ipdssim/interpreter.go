package ipdssim

import (
	"slices"

	"pinfeed/ipds"
)

// state is one of the IPDS states, or a set of them.
type state uint8

const (
	homeState state = 1 << iota
	pageState       // also for an overlay or a page segment
	imImageState
	ioImageState
	graphicsState
	barCodeState

	objectStates = imImageState | ioImageState | graphicsState | barCodeState
	everyState   = homeState | pageState | objectStates
)

var stateNames = map[state]string{
	homeState: "home", pageState: "page", imImageState: "IM image",
	ioImageState: "IO image", graphicsState: "graphics", barCodeState: "bar code",
}

// interpreter is what a restart makes the printer forget.
type interpreter struct {
	settings
	state     state
	current   ipds.Command
	page      *page
	resources map[resource]bool

	skipTo []ipds.Code // after an error, commands are ignored until one of these
	held   []sense     // exceptions to report on reaching home state
	answer reply       // to the current command
}

func (p *Printer) resetInterpreter() {
	p.interpreter = interpreter{settings: p.model.powerOnSettings(), state: homeState}
}

// handler says where a command is valid and what it does.
type handler struct {
	states state
	run    func(*Printer, fields) *exception
}

var commands map[ipds.Code]handler

// The table is filled in here because its handlers refer back to it.
func init() {
	commands = map[ipds.Code]handler{
		ipds.NoOperation:           {everyState, func(*Printer, fields) *exception { return nil }},
		ipds.SenseTypeAndModel:     {everyState, (*Printer).senseTypeAndModel},
		ipds.SetHomeState:          {everyState, (*Printer).setHomeState},
		ipds.ExecuteAnyState:       {everyState, (*Printer).executeOrder},
		ipds.ExecuteHomeState:      {homeState, (*Printer).executeOrder},
		ipds.LogicalPageDescriptor: {homeState, (*Printer).logicalPageDescriptor},
		ipds.LogicalPagePosition:   {homeState, (*Printer).logicalPagePosition},
		ipds.LoadCopyControl:       {homeState, (*Printer).loadCopyControl},
		ipds.LoadFontEquivalence:   {homeState | pageState, (*Printer).loadFontEquivalence},
		ipds.DeactivateFont:        {homeState, (*Printer).deactivateFont},
		ipds.LoadEquivalence:       {homeState, (*Printer).acceptUndrawn},
		ipds.LoadSymbolSet:         {homeState, (*Printer).acceptUndrawn},
		ipds.BeginPage:             {homeState, (*Printer).beginPage},
		ipds.EndPage:               {pageState, (*Printer).endPage},
		ipds.WriteText:             {pageState, (*Printer).writeText},
		ipds.WriteImageControl:     {pageState, (*Printer).writeImageControl},
		ipds.WriteImage:            {imImageState, (*Printer).writeObjectData},
		ipds.WriteImageControl2:    {pageState, (*Printer).writeImageControl2},
		ipds.WriteImage2:           {ioImageState, (*Printer).writeObjectData},
		ipds.WriteGraphicsControl:  {pageState, beginUndrawnObject(graphicsState)},
		ipds.WriteGraphics:         {graphicsState, (*Printer).writeObjectData},
		ipds.WriteBarCodeControl:   {pageState, beginUndrawnObject(barCodeState)},
		ipds.WriteBarCode:          {barCodeState, (*Printer).writeObjectData},
		ipds.End:                   {objectStates, (*Printer).endObject},
		ipds.BeginOverlay:          {homeState, overlay.begin},
		ipds.IncludeOverlay:        {pageState, overlay.include},
		ipds.DeactivateOverlay:     {homeState, overlay.deactivate},
		ipds.BeginPageSegment:      {homeState, pageSegment.begin},
		ipds.IncludePageSegment:    {pageState, pageSegment.include},
		ipds.DeactivatePageSegment: {homeState, pageSegment.deactivate},
	}
}

func (p *profile) lacks(code ipds.Code) bool {
	switch code {
	case ipds.WriteImageControl2, ipds.WriteImage2:
		return !p.ioImages
	case ipds.LoadSymbolSet:
		return !p.symbolSets
	}
	return commands[code].run == nil
}

// execute runs one command, and returns the answer that it would get.
func (p *Printer) execute(command ipds.Command) reply {
	p.current, p.answer = command, reply{}
	if reserved := command.Flags &^ (ipds.FlagAcknowledge | ipds.FlagCorrelated | p.model.flags); reserved != 0 {
		p.violate("%v: flags %02X must be clear", command, byte(reserved))
	}
	if bad := p.dispatch(command); bad != nil {
		p.raise(bad, command)
	}
	return p.answer
}

func (p *Printer) dispatch(command ipds.Command) *exception {
	h := commands[command.Code]
	switch {
	case p.model.lacks(command.Code):
		return fail(unknownCommand, "this printer has no such command")
	case p.skipped(command):
		return nil
	case h.states&p.state == 0:
		return fail(wrongState, "not valid in %s state", stateNames[p.state])
	case p.page == nil || h.states == everyState:
		return h.run(p, command.Data)
	case command.Code != ipds.WriteText && p.page.text.inControl():
		p.page.text.carry, p.page.text.chained = nil, false
		return fail(0x020501, "a text control was left unfinished")
	}
	if stored, bad := p.store(len(command.Data)); !stored {
		return bad
	}
	return h.run(p, command.Data)
}

// skipped reports whether a command falls in the part skipped after an error.
func (p *Printer) skipped(command ipds.Command) bool {
	order, _ := command.Order()
	if p.skipTo == nil || command.Code == ipds.SetHomeState || order == ipds.DiscardBufferedData {
		return false
	}
	if !slices.Contains(p.skipTo, command.Code) {
		return true
	}
	p.skipTo, p.state = nil, pageState
	return command.Code == ipds.End
}

func (p *Printer) senseTypeAndModel(data fields) *exception {
	p.answer = p.typeAndModel()
	return data.checkSized(0)
}

// setHomeState prints an open page, torn though it is.
func (p *Printer) setHomeState(data fields) *exception {
	p.leavePage(true)
	return data.checkSized(0)
}
