package escpos

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
)

// op is the one or two bytes that begin a command, or a character.
type op uint16

// The bytes that begin commands of more than one byte.
const (
	dle op = 0x10 << 8
	esc op = 0x1B << 8
	fs  op = 0x1C << 8
	gs  op = 0x1D << 8
)

var leads = map[op]string{dle: "DLE", esc: "ESC", fs: "FS", gs: "GS"}

func (o op) lead() op { return o &^ 0xFF }

// The second bytes of the real-time commands.
const eot, enq, dc4 = 0x04, 0x05, 0x14

const (
	// longestCommand is the most that is kept of a command: a picture of 576 by 65,535 dots fits.
	longestCommand = 5 << 20
	chunkSize      = 32 << 10
	mostTabs       = 32
	longestBarCode = 255
)

// parameterCounts holds the commands of a fixed length.
var parameterCounts = func() map[op]int {
	counts := map[op]int{}
	for lead, byCount := range map[op][]string{
		esc: {"\f2<@LSimqv", " !%+-34=?ACEFGJKMRTUVadertuz{", "$B\\cf", "7p", 8: "W"},
		gs:  {"\f:c", "!/BEHITabfhjrw|", "$LPW\\", "^z", "g"},
		fs:  {"&.", "!-CW", "?Sp", 74: "2"},
		dle: {1: "\x05"},
	} {
		for count, names := range byCount {
			for _, name := range []byte(names) {
				counts[lead|op(name)] = count
			}
		}
	}
	return counts
}()

// command is a command or a character. Its data is valid until the next is read.
type command struct {
	op
	data  []byte // all that follows op, any lengths included
	state commandState
}

type commandState uint8

const (
	whole    commandState = iota
	unknown               // ESC/POS has no such command, so only its first bytes were read
	oversize              // its data was passed over
)

// String gives the command's name in Epson's reference.
func (c command) String() string {
	name := []string{leads[c.lead()]}
	spelling := []byte{byte(c.op)}
	if b := byte(c.op); len(c.data) > 0 && (b == '(' || c.op == gs|'8' || c.op == gs|'v') {
		spelling = append(spelling, c.data[0])
	}
	for _, b := range spelling {
		if b > ' ' && b < 0x7F {
			name = append(name, string(rune(b)))
		} else {
			name = append(name, fmt.Sprintf("0x%02X", b))
		}
	}
	return strings.Join(name, " ")
}

// number returns the two bytes at the start of b, low byte first.
func number(b []byte) int { return int(binary.LittleEndian.Uint16(b)) }

type source interface {
	io.Reader
	io.ByteScanner
}

// scanner divides a file into commands. It takes memory only for data that has arrived.
type scanner struct {
	in source
	command
	err error
}

// next returns io.EOF between commands, and io.ErrUnexpectedEOF with as much as there is of a command that is cut short.
func (s *scanner) next() (command, error) {
	first, err := s.in.ReadByte()
	if err != nil {
		return command{}, err
	}
	s.command, s.err = command{op: op(first), data: s.data[:0]}, nil
	if lead := op(first) << 8; lead == esc || lead == gs || lead == fs || lead == dle {
		s.op = lead | op(s.take(1)[0])
		s.data = s.data[:0]
		if count, fixed := parameterCounts[s.op]; fixed {
			s.pass(int64(count))
		} else if s.err == nil {
			s.passVariable()
		}
	}
	if errors.Is(s.err, io.EOF) {
		s.err = io.ErrUnexpectedEOF
	}
	return s.command, s.err
}

// take reads a few bytes of the command and returns them, or zeros after an error.
func (s *scanner) take(count int) []byte {
	s.data = append(s.data, make([]byte, count)...)
	taken := s.data[len(s.data)-count:]
	if s.err == nil {
		_, s.err = io.ReadFull(s.in, taken)
	}
	return taken
}

// pass reads any number of bytes of the command.
func (s *scanner) pass(count int64) {
	if int64(len(s.data))+count > longestCommand && s.err == nil {
		s.state = oversize
		_, s.err = io.CopyN(io.Discard, s.in, count)
		return
	}
	for ; count > 0 && s.err == nil; count -= chunkSize {
		s.take(int(min(count, chunkSize)))
	}
}

// passArea reads a width and a height of two bytes each, and so many times their product in data.
func (s *scanner) passArea(factor int64) {
	size := s.take(4)
	s.pass(factor * int64(number(size)) * int64(number(size[2:])))
}

// passList reads up to a zero. A list that is too long ends without one.
func (s *scanner) passList(most int) {
	for range most + 1 {
		if s.take(1)[0] == 0 {
			return
		}
	}
	s.data, s.err = s.data[:len(s.data)-1], s.in.UnreadByte()
}

// passBy reads a selector and as many more bytes as that calls for. Any other selector makes the command unknown.
func (s *scanner) passBy(counts map[byte]int64) {
	count, known := counts[s.take(1)[0]]
	if s.pass(count); !known {
		s.state = unknown
	}
}

var (
	cutParameters      = map[byte]int64{0: 0, 1: 0, '0': 0, '1': 0, 'A': 1, 'B': 1, 'a': 1, 'b': 1, 'g': 1, 'h': 1}
	statusParameters   = map[byte]int64{1: 0, 2: 0, 3: 0, 4: 0, 5: 0, 7: 1, 8: 1, 18: 1}
	realTimeParameters = map[byte]int64{1: 2, 2: 2, 3: 5, 7: 1, 8: 7}
	counterParameters  = map[byte]int64{'0': 2, '1': 6, '2': 2}
)

func (s *scanner) passVariable() {
	switch s.op {
	case esc | '(', gs | '(', fs | '(':
		s.pass(int64(number(s.take(3)[1:])))
	case gs | '8':
		s.pass(int64(binary.LittleEndian.Uint32(s.take(5)[1:])))
	case esc | '*':
		header := s.take(3)
		if mode, known := columnModes[header[0]]; known {
			s.pass(int64(mode.bytes * number(header[1:])))
		} else {
			s.state = unknown
		}
	case gs | 'v', gs | 'Q':
		s.take(2)
		s.passArea(1)
	case gs | '*':
		size := s.take(2)
		s.pass(8 * int64(size[0]) * int64(size[1]))
	case fs | 'q':
		for range s.take(1)[0] {
			s.passArea(8)
		}
	case gs | 'k':
		if s.take(1)[0] < 'A' {
			s.passList(longestBarCode)
		} else {
			s.pass(int64(s.take(1)[0]))
		}
	case esc | 'D':
		s.passList(mostTabs)
	case gs | 'V':
		s.passBy(cutParameters)
	case dle | eot:
		s.passBy(statusParameters)
	case dle | dc4:
		s.passBy(realTimeParameters)
	default:
		s.passRare()
	}
}

// passRare reads the commands that are only ever skipped.
func (s *scanner) passRare() {
	switch s.op {
	case esc | '&': // characters, each with its width
		header := bytes.Clone(s.take(3))
		for range int(header[2]) - int(header[1]) + 1 {
			s.pass(int64(header[0]) * int64(s.take(1)[0]))
		}
	case esc | 'Z': // other makers' two-dimensional code
		s.pass(int64(number(s.take(5)[3:])))
	case gs | 'C':
		s.passBy(counterParameters)
	case gs | 'D': // a BMP file, which has its length after its first two bytes
		const lengthEnd = 6
		s.pass(int64(binary.LittleEndian.Uint32(s.take(7 + lengthEnd)[9:])) - lengthEnd)
	case fs | 'g': // user memory, written or read
		if header := s.take(8); header[0] == '1' {
			s.pass(int64(number(header[6:])))
		}
	default:
		s.state = unknown
	}
}
