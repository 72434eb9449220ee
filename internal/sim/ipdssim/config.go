package ipdssim

import (
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/paper"
)

// Config describes a printer. With only Model set it is a healthy one that
// prints each page at once.
type Config struct {
	Model string // one of Models
	Readings
	Faults fault.Plan

	PageTime    time.Duration // to print one side
	Transit     time.Duration // from a laser's print station to its stacker; 0 means three times PageTime
	BootTime    time.Duration // the least for which a power cycle keeps hosts out
	FirstCount  uint16        // where the page counters start
	InputBuffer int           // bytes read ahead of the interpreter; 0 means 64 KiB
	PageBuffer  int           // pages that can wait to be printed; 0 means 64
	ReplySize   int           // longest part of a reply; 0 means 255 bytes

	// These change the model's equipment. Zero keeps it.
	Resolution int           // a laser's pels per inch: 240, 300 or 600
	Storage    int           // bytes for pages
	Paper      Size          // in the trays, or the form size set on the panel
	AnyPaper   bool          // the trays hold whatever size the host sets
	Sources    []byte        // IDs of the tractors or trays
	Typefaces  []uint16      // FGIDs of the resident fonts
	CodePages  []uint16      // of the resident fonts, among 37, 500 and 1140
	Trays      map[byte]Size // the paper in those of a laser's trays that do not hold Paper
	// HeldPages makes a laser one for continuous forms, which keeps so many pages in
	// its paper path until later ones push them out or it is told to stack them.
	HeldPages  int
	NoIOImages bool
	NoG4       bool
	NoDuplex   bool

	// PageFaults strike each time that a page with their ID is about to print.
	PageFaults map[int]fault.Fault

	// OnSheet and Log are told of each finished side and each event before the
	// host is. They must not call the Printer. With OnSheet set and Forget true,
	// Sheets stays empty and memory flat.
	OnSheet func(paper.Sheet)
	Log     func(string)
	Forget  bool
}

// Size is a sheet's width and length.
type Size struct{ Width, Length paper.Inches }

// Readings choose among behaviours that the manuals leave open.
type Readings struct {
	WhenStopped StopReading

	// KeepPages: buffered pages survive a stop and print once it is cured. A
	// laser says so with action code 03, and never keeps them after a jam.
	KeepPages bool
	// NACKWhenAsked: a NACK waits for a command that asks for a reply.
	NACKWhenAsked bool
	// UnknownRecords: the printer also sends TCP records of kinds never seen.
	// Their codes are invented; one holds sense data with action code 03.
	UnknownRecords bool

	// RestartNACK: each connection opens with a restart notice, and with the
	// buffered pages and settings gone.
	RestartNACK bool
	// QuietPowerOn: there is no restart notice after a power cycle.
	QuietPowerOn bool
	// ResetCounters: each connection but the first counts pages from 0.
	ResetCounters bool
	// DropOnClose: pages not yet printing are lost when a connection ends.
	// Otherwise they print, and an open page stays open.
	DropOnClose bool
	// RefuseWhenBusy: a second host is turned away rather than kept waiting.
	RefuseWhenBusy bool

	// OtherCounterForm and OtherSenseForm swap the model's 4-byte and 18-byte
	// counters, and its 3-byte and 24-byte sense data.
	OtherCounterForm bool
	OtherSenseForm   bool
	// CommitsLate: the committed-page counter steps only when a page is stacked.
	CommitsLate bool
	// AnnouncesMedia: a change of form size or of source draws exception 010100,
	// which drops the buffered pages.
	AnnouncesMedia bool
	// NoFontList: the printer's characteristics name no resident fonts.
	NoFontList bool
	// StreamImages: an ordered page takes no storage.
	StreamImages bool
	// PanelLimits: a form is never larger than the size set on the panel.
	PanelLimits bool
}

// StopReading is what a printer does while it waits for its operator.
type StopReading int

// Under every reading but SaysNothing the printer first sends one NACK.
const (
	RepeatsNACK  StopReading = iota // and again for each request or page
	HoldsReply                      // then answers nothing until it is cured
	StopsReading                    // then takes no bytes until it is cured
	Acknowledges                    // then answers, and buffers pages, as usual
	SaysNothing                     // keeps its pages, and reprints a jammed one itself
)

// StopReadings lists every StopReading.
var StopReadings = []StopReading{RepeatsNACK, HoldsReply, StopsReading, Acknowledges, SaysNothing}

func (r StopReading) String() string {
	return [...]string{"repeats-nack", "holds-reply", "stops-reading", "acknowledges", "says-nothing"}[r]
}
