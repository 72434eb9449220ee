package pcos

import "fmt"

// Inquiry is a question that the printer answers as soon as it arrives, ahead
// of the data in its buffer. Send one at a time, and only between commands.
type Inquiry byte

// The inquiries. A short one is named for what its ACK means.
const (
	AskDrawer1Closed Inquiry = 1
	AskDrawer2Closed Inquiry = 2
	AskPaperPlenty   Inquiry = 3
	AskPaperPresent  Inquiry = 4
	AskNoSlip        Inquiry = 5 // at the front sensor
	AskNoForm        Inquiry = 6 // at the position sensor
	AskClampClosed   Inquiry = 7
	AskCoverClosed   Inquiry = 8
	AskBufferEmpty   Inquiry = 9
	AskReset         Inquiry = 10 // an order, not a question: ACK accepts it
	AskPowerCycled   Inquiry = 11 // or reset; asking clears the flag
	AskState         Inquiry = 15 // two bytes of status
	AskStatus        Inquiry = 20 // four bytes of status or more
	AskID            Inquiry = 21 // the IEEE 1284 ID
	AskErrors        Inquiry = 22 // one byte of faults, on thermal printers
	AskPaperSize     Inquiry = 33 // on the Ithaca 9000
)

var inquiryNames = map[Inquiry]string{
	AskDrawer1Closed: "drawer 1", AskDrawer2Closed: "drawer 2", AskPaperPlenty: "paper low",
	AskPaperPresent: "paper out", AskNoSlip: "slip sensor", AskNoForm: "form sensor", AskClampClosed: "clamp",
	AskCoverClosed: "cover", AskBufferEmpty: "buffer", AskReset: "reset", AskPowerCycled: "power cycle",
	AskState: "state", AskStatus: "status", AskID: "ID", AskErrors: "errors", AskPaperSize: "paper size",
}

func (q Inquiry) String() string {
	if name, ok := inquiryNames[q]; ok {
		return fmt.Sprintf("ENQ %d (%s)", byte(q), name)
	}
	return fmt.Sprintf("ENQ %d", byte(q))
}

// Append adds the inquiry's two bytes to dst.
func (q Inquiry) Append(dst []byte) []byte { return OpInquire.Append(dst, byte(q)) }
