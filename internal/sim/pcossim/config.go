package pcossim

import (
	"cmp"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/paper"
)

// Config describes a printer. The zero value is a Series 90PLUS on TCP that is
// infinitely fast and has an attentive operator.
type Config struct {
	Profile Profile
	Port    Port

	// Menu settings.
	Baud        int // that a host on a Terminal has to match; 0 means 9600
	Flow        Flow
	Buffer      int  // bytes; 0 means 2048
	AutoLF      bool // CR also feeds
	AutoCR      bool // feeds also return the head
	Draft       bool // the power-on font, which has no bold and no underline
	CodePage    int  // at power-on; 0 means 437
	Reset       ResetSetting
	FormTimeout time.Duration // before a form is given up, unless the job sets another; 0 means a minute
	Model50     bool          // BEL and BS open an impact printer's drawers
	Epson       bool          // it starts in its Epson emulation, which answers nothing and is not drawn

	// Readings of the guides, where they are silent or disagree.
	PayloadInquiries PayloadReading
	EmptyEarly       bool          // the buffer counts as empty while its last command is still at work
	KnifeFreezes     bool          // a knife fault outlasts its cure until a reset, or until the operator tries a power cycle
	MuteWhenStalled  bool          // no inquiry is answered during a fault
	FullLineFeeds    bool          // a full line of text feeds at once, not at the next character
	Chatter          time.Duration // between status replies that nobody asked for; 0 for none
	Rows             RowReadings

	// Speeds. Zero takes no time.
	LineSpeed int          // bytes a second
	HeadSpeed paper.Inches // a second
	FeedSpeed paper.Inches // a second; a thermal printer prints at this speed too
	ResetTime time.Duration

	// The operator. A negative delay, such as ByHand, leaves the deed to InsertForm or RemoveForm.
	InsertAfter time.Duration
	RemoveAfter time.Duration
	TearOff     bool // an uncut receipt is torn off once the host has gone and printing is over

	// Faults counts receipts and forms as pages. One strikes after its page's first line.
	Faults fault.Plan
	// RestartsAtCut makes the power fail for an instant after every cut.
	RestartsAtCut bool

	// OnSheet gets each finished receipt or form, and Log each event. Neither may call the printer.
	OnSheet func(paper.Sheet)
	Log     func(string)
	Forget  bool // keep no finished sheets, so that memory stays flat
}

// RowReadings are what a thermal printer's guides leave open about rows.
type RowReadings struct {
	Selector    Selector
	PlaneRecurs bool // a row of planes is whole when one of them comes again, not at its third
	ShortBlack  bool // the dots beyond a short row of planes are black
	Clip507     bool // graphics end at 2.5 in
	FlushFeeds  bool // the LF that prints the last rows also feeds a line
	Truncates   bool // a feed is cut down to whole dots, not rounded
	MarkerGap   bool // a progress marker between rows leaves a white line
}

// Selector is which of ESC h's colour bytes print black as a driver may expect.
type Selector int

// The readings. Under the last two, the other colour byte prints a negative.
const (
	EitherSelector Selector = iota // 7 follows the rule for planes, and 0 is black print
	PlanesOnly
	BlackOnly
)

// ByHand is a delay of the operator's that never runs out.
const ByHand time.Duration = -1

// Port is the printer's interface.
type Port int

// The interfaces. All but Serial hold the host back when the buffer is full.
const (
	TCP            Port = iota
	Serial              // stays connected through a power cycle
	USB                 // behaves as TCP does
	Parallel            // IEEE 1284: takes nothing during a fault and does not acknowledge a reset
	ParallelOneWay      // the same, and never replies
)

func (p Port) parallel() bool { return p == Parallel || p == ParallelOneWay }

// cabled reports whether a connection outlives the printer's power.
func (p Port) cabled() bool { return p == Serial || p.parallel() }

// Flow is how a serial printer stops the host.
type Flow int

// The kinds of flow control. What a host sends too long after a stop is lost.
const (
	XONXOFF   Flow = iota
	ReadyBusy      // obeyed by any host but a Terminal's without RTS/CTS
	NoFlow         // ready/busy on a cable that lacks the wire
)

// ResetSetting is what ENQ 10 does.
type ResetSetting int

// The settings. The guide does not say whether an inhibited reset is answered.
const (
	ResetAllowed   ResetSetting = iota
	ResetInhibited              // ignored in silence
	ResetRefused                // ignored with a NAK
)

// PayloadReading is what becomes of ENQ and the next byte inside another command.
type PayloadReading int

// The three readings.
const (
	ActedOnAndKept    PayloadReading = iota // so every inquiry also takes room in the buffer
	ActedOnAndRemoved                       // so the command comes up two bytes short
	PlainData                               // so an inquiry in mid-command gets no answer
)

func (c Config) withDefaults() Config {
	if c.Profile.id == "" {
		c.Profile = profiles["ithaca-90plus"]
	}
	if c.Profile.enqIsData {
		c.PayloadInquiries = PlainData
	}
	c.Baud = cmp.Or(c.Baud, 9600)
	c.Buffer = cmp.Or(c.Buffer, 2048)
	c.CodePage = cmp.Or(c.CodePage, 437)
	c.FormTimeout = cmp.Or(c.FormTimeout, time.Minute)
	return c
}
