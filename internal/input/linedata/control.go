package linedata

import (
	"bytes"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"pinfeed/ppd"
)

// control is the kind of a record's first byte.
type control uint8

const (
	noControl control = iota
	asa               // says how to move before the record prints
	machine           // says how to move after it
)

// The ASA controls: those that space by 0 to 3 lines, and those that skip to channels 1 to 12.
const (
	asaSpacings = "+ 0-"
	asaSkips    = "123456789ABC"
)

// ignoredCodes are the machine codes of records that load or test a printer, and print nothing.
const ignoredCodes = "\x02\x03\x04\x05\x06\x07\x0A\x12\x23\x43\x63\x6B\x73\x7B\xEB\xF3\xFB"

// tellingCodes are the common machine codes with which no line of text begins.
const tellingCodes = "\x01\x0B\x11\x13\x19\x89\x8B"

// machineCode returns the ASA control that moves as a machine code does, and whether the
// record prints first. Any byte that is no code prints and spaces one line.
func machineCode(code byte) (move byte, prints, known bool) {
	const kind, printThenMove, moveOnly, firstSkip = 0x07, 0x01, 0x03, 0x89 >> 3
	if strings.IndexByte(ignoredCodes, code) >= 0 {
		return '+', false, true
	}
	prints = code&kind == printThenMove
	switch n := int(code >> 3); {
	case !prints && code&kind != moveOnly:
	case n < len(asaSpacings):
		return asaSpacings[n], prints, true
	case n >= firstSkip && n < firstSkip+len(asaSkips):
		return asaSkips[n-firstSkip], prints, true
	}
	return ' ', true, false
}

// character returns a byte of the file as a character, as far as all code pages agree.
func (f format) character(b byte) rune {
	if f.ebcdic {
		return charmap.CodePage037.DecodeByte(b)
	}
	return rune(b)
}

// encode is the reverse of character.
func (f format) encode(ascii byte) byte {
	if f.ebcdic {
		ascii, _ = charmap.CodePage037.EncodeRune(rune(ascii))
	}
	return ascii
}

// isControl reports whether a record may begin with a byte.
func (f format) isControl(b byte) bool {
	switch f.control {
	case asa:
		return strings.ContainsRune(asaSpacings+asaSkips, f.character(b))
	case machine:
		_, _, known := machineCode(b)
		return known
	default:
		return true
	}
}

// resembledControl names the carriage control that the records' first bytes look like, if any.
func (f format) resembledControl(records [][]byte) string {
	first := map[rune]int{}
	var filled, codes, telling int
	for _, record := range records {
		if len(record) == 0 {
			continue
		}
		filled++
		first[f.character(record[0])]++
		if _, _, known := machineCode(record[0]); known && !f.isPrinterCommand(record) {
			codes++
		}
		if strings.IndexByte(tellingCodes, record[0]) >= 0 {
			telling++
		}
	}
	switch {
	case filled < 2 || 4*filled < 3*len(records):
		return ""
	case codes == filled && (telling > 0 || f.control == machine):
		return ppd.CarriageMachine
	case f.resemblesASA(records[0], first, filled):
		return ppd.CarriageASA
	}
	return ""
}

// isPrinterCommand finds ESC or VT before print. As machine codes these only move the paper, and their records are blank.
func (f format) isPrinterCommand(record []byte) bool {
	return f.control != machine && !f.ebcdic && bytes.ContainsAny(record[:1], "\x1B\v") && len(bytes.TrimSpace(record[1:])) > 0
}

// resemblesASA must tell a report from a text that is indented, numbered or ruled with dashes.
func (f format) resemblesASA(opening []byte, first map[rune]int, records int) bool {
	count := func(controls string) (n int) {
		for _, control := range controls {
			n += first[control]
		}
		return n
	}
	if count(asaSpacings+asaSkips) < records || 5*count(asaSkips[1:]) > records || 2*count("1") > records || 4*count(" 0") < records {
		return false
	}
	if len(opening) > 0 && f.character(opening[0]) == '1' {
		return len(opening) == 1 || !strings.ContainsRune(".):", f.character(opening[1]))
	}
	return count(" ") > 0 && count("0") > 0 && count("1+-") > 0
}
