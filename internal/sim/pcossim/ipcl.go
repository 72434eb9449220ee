package pcossim

import (
	"bytes"
	"strconv"
)

// ipclCommand is the binary form of an IPCL code, less any parameter that is given in digits.
type ipclCommand struct {
	binary string
	digits int
}

var ipclCommands = map[string]ipclCommand{
	"CR": {"\r", 0}, "LF": {"\n", 0}, "FF": {"\f", 0}, "VT": {"\v", 0}, "BS": {"\b", 0}, "RP": {"\x18", 0},
	"FM": {"\x1bJ", 3}, "FL": {"\x1bd", 2}, "SV": {"\x1b3", 3}, "ST": {"\x1b0", 0}, "SG": {"\x1b1", 0},
	"LR": {"\x1b]", 0}, "MA": {"\x1b5\x01", 0}, "CA": {"\x1b5\x00", 0}, "TF": {"\x1b4", 0},
	"SL": {"\x1bC", 2}, "SI": {"\x1bC\x00", 2}, "HV": {"\x1bR", 0},
	"JL": {"\x1ba\x00", 0}, "JC": {"\x1ba\x01", 0}, "JR": {"\x1ba\x02", 0},

	"F1": {"\x0f", 0}, "F2": {"\x1b:", 0}, "F3": {"\x12", 0}, "F4": {"\x1b\x0f", 0},
	"F5": {"\x1b[P\x14", 0}, "F6": {"\x1b[P\x0f", 0}, "F7": {"\x1b[P\x08", 0},
	"QT": {"\x1bI\x00", 0}, "QU": {"\x1bI\x01", 0}, "QL": {"\x1bI\x02", 0}, "QS": {"\x1bI\x03", 0},
	"MW": {"\x0e", 0}, "MN": {"\x14", 0}, "FS": {"\x1bW\x00", 0}, "FD": {"\x1bW\x01", 0}, "FH": {"\x1bW\x03", 0},
	"MU": {"\x1b-\x01", 0}, "CU": {"\x1b-\x00", 0}, "MO": {"\x1b_\x01", 0}, "CO": {"\x1b_\x00", 0},
	"ME": {"\x1bG", 0}, "CE": {"\x1bH", 0}, "MI": {"\x1b%G", 0},
	"SP": {"\x1bS\x00", 0}, "SB": {"\x1bS\x01", 0}, "SE": {"\x1bT", 0},
	"CC": {"\x1b^", 3}, "CP": {"\x1b[T", wordDigits},

	"FC": {"\x1bv", 0}, "PC": {"\x1bv", 0}, "BL": {"\a", 0}, "D1": {"\x1bx\x01", 0}, "D2": {"\x1bx\x02", 0},
	"PE": {"\x1bp", 2}, "PF": {"\x1b8", 0}, "PO": {"\x1b9", 0},
	"SR": {"\x1bf", 0}, "VO": {"\x1b\x11", 0}, "VC": {"\x1b\x13", 0}, "VS": {"\x1b\x14", 0},
	"VB": {"\x1bj\x01", 0}, "VR": {"\x1bj\x02", 0}, "VE": {"\x1bk", 0}, "FR": {"\x1bz", 0},
	"ZC": {"\x1b\x19C", 2}, "ZS": {"\x1b\x19S", 2}, "ZV": {"\x1b\x19V", 2}, "ZU": {"\x1b\x19U", 2},
	"ZW": {"\x1b\x19W", 2}, "ZD": {"\x1b\x19D", 2}, "ZP": {"\x1b\x19P", 2},
	"YX": {"\x1by", 3}, "Y0": {"\x1by\x00", 0}, "Y1": {"\x1by\x01", 0}, "Y2": {"\x1by\x02", 0},
	"Y3": {"\x1by\x03", 0}, "Y4": {"\x1by\x04", 0}, "Y5": {"\x1by\x05", 0}, "Y6": {"\x1by\x06", 0}, "Y7": {"\x1by\x07", 0},
}

const (
	ipclLead = "&%"
	// wordDigits is the width of the one parameter that takes two bytes.
	wordDigits = 4
)

// translateIPCL returns the command that text begins with, or nil, and the
// length of text that it takes to tell, which may be more than there is.
func translateIPCL(text []byte) (command []byte, length int) {
	if length = len(ipclLead); !bytes.HasPrefix(text, []byte(ipclLead)) {
		return nil, length
	}
	if length += 2; len(text) < length {
		return nil, length
	}
	known, ok := ipclCommands[string(text[len(ipclLead):length])]
	if length += known.digits; !ok || len(text) < length {
		return nil, length
	}
	command = []byte(known.binary)
	if known.digits == 0 {
		return command, length
	}
	n, err := strconv.ParseUint(string(text[length-known.digits:length]), 10, 16)
	if err != nil {
		return nil, length
	}
	if known.digits == wordDigits {
		command = append(command, byte(n>>8))
	}
	return append(command, byte(n)), length
}
