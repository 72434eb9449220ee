package pcos

import (
	"fmt"
	"slices"
)

// Reply is one message from the printer.
type Reply struct {
	// Lead is ACK or NAK for an answer, SOH for a progress marker, and NUL for
	// bytes that are none of these.
	Lead    Control
	Inquiry Inquiry // that an answer belongs to
	Marker  byte    // the n of the ESC q n that the printer has reached
	Data    []byte  // what follows the count in a long answer
}

func (r Reply) String() string {
	switch {
	case r.Lead == SOH:
		return fmt.Sprintf("marker %02X", r.Marker)
	case r.Lead == NUL:
		return "noise"
	case len(r.Data) > 0:
		return fmt.Sprintf("%v to %v: %q", r.Lead, r.Inquiry, r.Data)
	}
	return fmt.Sprintf("%v to %v", r.Lead, r.Inquiry)
}

const (
	// Later models have these. They are never sent, but another program may leave their answers.
	askColors    Inquiry = 24
	lastInSeries Inquiry = 25
	askFirmware  Inquiry = 34

	statusCountBias = 40 // keeps the count of a status answer printable
	longestStatus   = 16
	statusBytes     = 4 // the ones that have bit 6 set and bit 7 clear on every model
)

// countedAnswers are the inquiries, other than AskID, whose answers are long.
var countedAnswers = []Inquiry{AskState, AskStatus, AskErrors, askColors, AskPaperSize, askFirmware}

// ReplyParser finds replies in the bytes that a printer sends, however they are
// split. It skips XON and XOFF wherever they fall, so the marker values 0x11 and
// 0x13 cannot be used, and it finds its place again after a torn reply. The zero
// value is ready to use, and it never holds more than 258 bytes.
type ReplyParser struct{ held []byte }

// Parse returns the replies that p completes.
func (rp *ReplyParser) Parse(p []byte) (replies []Reply) {
	for _, b := range p {
		if Control(b) == XON || Control(b) == XOFF {
			continue
		}
		if !rp.accepts(b) {
			replies, rp.held = append(replies, Reply{}), nil
			if !rp.accepts(b) {
				continue
			}
		}
		rp.held = append(rp.held, b)
		if reply, whole := rp.reply(); whole {
			replies, rp.held = append(replies, reply), nil
		}
	}
	return replies
}

// accepts reports whether b can be the next byte of the reply in hand.
func (rp *ReplyParser) accepts(b byte) bool {
	leads := Control(b) == ACK || Control(b) == NAK || Control(b) == SOH
	switch at := len(rp.held); {
	case at == 0:
		return leads
	case at == 1:
		q := Inquiry(b)
		return Control(rp.held[0]) == SOH || q != 0 && q <= lastInSeries || q == AskPaperSize || q == askFirmware
	case Inquiry(rp.held[1]) == AskID:
		return at == 2 || !leads
	case at == 2:
		return b > statusCountBias && b <= statusCountBias+longestStatus
	case Inquiry(rp.held[1]) == AskState || Inquiry(rp.held[1]) == AskStatus:
		return at >= 3+statusBytes || b&0xC0 == 0x40
	case Inquiry(rp.held[1]) == AskErrors:
		return b&0x40 != 0
	default:
		return true
	}
}

func (rp *ReplyParser) reply() (r Reply, whole bool) {
	if len(rp.held) < 2 {
		return r, false
	}
	if Control(rp.held[0]) == SOH {
		return Reply{Lead: SOH, Marker: rp.held[1]}, true
	}
	r = Reply{Lead: Control(rp.held[0]), Inquiry: Inquiry(rp.held[1])}
	bias := statusCountBias
	switch {
	case r.Lead == NAK:
		return r, true
	case r.Inquiry == AskID:
		bias = 0
	case !slices.Contains(countedAnswers, r.Inquiry):
		return r, true
	}
	if len(rp.held) < 3 {
		return r, false
	}
	r.Data = rp.held[3:]
	return r, len(r.Data) == int(rp.held[2])-bias
}
