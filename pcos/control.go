package pcos

import "fmt"

// Control is an ASCII control byte, sent by the host or by the printer.
type Control byte

// The control bytes that have a meaning in PcOS.
const (
	NUL  Control = 0x00
	SOH  Control = 0x01
	ETX  Control = 0x03
	ENQ  Control = 0x05
	ACK  Control = 0x06
	BEL  Control = 0x07
	BS   Control = 0x08
	HT   Control = 0x09
	LF   Control = 0x0A
	VT   Control = 0x0B
	FF   Control = 0x0C
	CR   Control = 0x0D
	SO   Control = 0x0E
	SI   Control = 0x0F
	XON  Control = 0x11
	DC2  Control = 0x12
	XOFF Control = 0x13
	DC4  Control = 0x14
	NAK  Control = 0x15
	CAN  Control = 0x18
	EM   Control = 0x19
	ESC  Control = 0x1B
)

var controlNames = map[Control]string{
	NUL: "NUL", SOH: "SOH", ETX: "ETX", ENQ: "ENQ", ACK: "ACK", BEL: "BEL", BS: "BS", HT: "HT",
	LF: "LF", VT: "VT", FF: "FF", CR: "CR", SO: "SO", SI: "SI", XON: "XON", DC2: "DC2",
	XOFF: "XOFF", DC4: "DC4", NAK: "NAK", CAN: "CAN", EM: "EM", ESC: "ESC",
}

// String gives the ASCII name, or hex for a byte that has none here.
func (c Control) String() string {
	if name, ok := controlNames[c]; ok {
		return name
	}
	return fmt.Sprintf("%02X", byte(c))
}
