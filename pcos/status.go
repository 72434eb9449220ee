package pcos

// Status is what a printer has said about itself. What it has not said is false.
type Status struct {
	Drawer1Open, Drawer2Open bool
	PaperLow, PaperOut       bool
	CoverOpen                bool
	Error                    bool // a jam or another fault of the mechanism
	Blocked                  bool // by the cover or the paper
	BufferEmpty              bool
	PowerCycled              bool // or reset, since AskPowerCycled last cleared the flag

	ClampClosed    bool
	FormAtFront    bool // the slip sensor is covered
	FormAtTop      bool // the position sensor is covered
	FormSelected   bool // printing goes to a slip or validation form
	WaitingForForm bool
	FormBusy       bool // a form is being loaded or ejected

	HasForms, HasCutter bool

	KnifeFault  bool
	Frozen      bool // after a serious error, the status stays as it is until a reset
	NarrowPaper bool // 58 mm or less
}

// Update takes in what an answer says, and ignores any other reply.
func (s *Status) Update(r Reply) {
	if r.Lead != ACK && r.Lead != NAK {
		return
	}
	ack := r.Lead == ACK
	switch r.Inquiry {
	case AskDrawer1Closed:
		s.Drawer1Open = !ack
	case AskDrawer2Closed:
		s.Drawer2Open = !ack
	case AskPaperPlenty:
		s.PaperLow = !ack
	case AskPaperPresent:
		s.PaperOut = !ack
	case AskNoSlip:
		s.FormAtFront = !ack
	case AskNoForm:
		s.FormAtTop = !ack
	case AskClampClosed:
		s.ClampClosed = ack
	case AskCoverClosed:
		s.CoverOpen = !ack
	case AskBufferEmpty:
		s.BufferEmpty = ack
	case AskPowerCycled:
		s.PowerCycled = ack
	case AskState:
		s.updateState(r.Data)
	case AskStatus:
		s.updateStatus(r.Data)
	case AskErrors:
		if len(r.Data) > 0 {
			s.KnifeFault, s.Frozen = isSet(r.Data[0], 5), isSet(r.Data[0], 7)
		}
	case AskPaperSize:
		s.NarrowPaper = len(r.Data) > 0 && !isSet(r.Data[0], 1)
	}
}

const thermalStatusBytes = 7

func isSet(b byte, bit int) bool { return b>>bit&1 != 0 }

// updateState leaves out the cover bit, which the Series 150 does not define.
func (s *Status) updateState(r []byte) {
	const idle, waiting = 0x40, 0x44
	if len(r) < 2 {
		return
	}
	s.ClampClosed, s.PaperOut, s.Error = isSet(r[0], 0), isSet(r[0], 2), isSet(r[0], 4)
	s.WaitingForForm, s.FormBusy = r[1] == waiting, r[1] != idle
}

func (s *Status) updateStatus(r []byte) {
	if len(r) < statusBytes {
		return
	}
	s.Drawer1Open, s.Drawer2Open, s.PaperOut = isSet(r[0], 0), isSet(r[0], 1), isSet(r[0], 2)
	s.FormAtFront, s.PaperLow, s.FormAtTop = isSet(r[0], 3), isSet(r[0], 4) && !s.PaperOut, isSet(r[0], 5)
	s.ClampClosed, s.CoverOpen, s.BufferEmpty = isSet(r[1], 0), !isSet(r[1], 1), isSet(r[1], 2)
	s.PowerCycled, s.Error, s.FormBusy = isSet(r[1], 3), isSet(r[1], 4), isSet(r[1], 5)
	s.FormSelected, s.WaitingForForm, s.Blocked = isSet(r[2], 1) || isSet(r[2], 2), isSet(r[2], 3), isSet(r[2], 5)
	s.HasForms, s.HasCutter = isSet(r[3], 1), isSet(r[3], 3)
	if len(r) >= thermalStatusBytes && !s.HasForms { // The bit for a slip then means a jam.
		s.FormSelected, s.Error = false, s.Error || isSet(r[2], 2)
	}
}
