package pcos

import (
	"bufio"
	"io"
)

// MaxCommandLength is the size of the longest command: graphics with a full 16-bit count.
const MaxCommandLength = 5 + 0xFFFF

// Command is one piece of a stream: a command, a run of text, or bytes that are neither.
// Its slices point into the input.
type Command struct {
	Op     Op
	Offset int64  // of the first byte in a Scanner's stream
	Bytes  []byte // the whole piece
	Params []byte // the parameters, with any count
	Data   []byte // text, graphics columns, or a list with its terminator
}

// Split returns the first piece of b; the next starts len(Bytes) further on. If b is empty or
// ends inside its first command, the piece is all of b and its Op is OpIncomplete. An unknown
// command takes only the bytes that show it to be unknown. IPCL, the printable spelling of
// commands, counts as text.
func Split(b []byte) Command {
	if n := textLength(b); n > 0 {
		return Command{Op: OpText, Bytes: b[:n], Data: b[:n]}
	}
	start := leadLength(b)
	if start > len(b) {
		return Command{Op: OpIncomplete, Bytes: b}
	}
	var op Op
	for _, c := range b[:start] {
		op = op<<8 | Op(c)
	}
	known, ok := syntaxes[op]
	if !ok {
		return Command{Op: OpUnknown, Bytes: b[:start]}
	}
	params, data := known.measure(b[start:])
	if data == endless {
		return Command{Op: OpUnknown, Bytes: b[:start]}
	}
	middle, end := start+params, start+params+data
	if end > len(b) {
		return Command{Op: OpIncomplete, Bytes: b}
	}
	return Command{Op: op, Bytes: b[:end], Params: b[start:middle], Data: b[middle:end]}
}

func textLength(b []byte) int {
	for i, c := range b {
		if c < ' ' {
			return i
		}
	}
	return len(b)
}

// leadLength says how many bytes at the start of b make up an Op.
func leadLength(b []byte) int {
	switch {
	case len(b) == 0 || Control(b[0]) != ESC:
		return 1
	case len(b) > 1 && (b[1] == '[' || b[1] == '%'):
		return 3
	default:
		return 2
	}
}

// Scanner splits a stream into pieces. It never waits for more input while it holds a whole
// command, so a run of text may come in several pieces. If the stream ends inside a command,
// the last piece is OpIncomplete.
type Scanner struct {
	tokens  *bufio.Scanner
	command Command
	offset  int64
}

// NewScanner returns a Scanner that reads from r.
func NewScanner(r io.Reader) *Scanner {
	s := &Scanner{tokens: bufio.NewScanner(r)}
	s.tokens.Buffer(nil, MaxCommandLength)
	s.tokens.Split(s.split)
	return s
}

func (s *Scanner) split(b []byte, atEOF bool) (advance int, token []byte, err error) {
	command := Split(b)
	if len(b) == 0 || command.Op == OpIncomplete && !atEOF {
		return 0, nil, nil
	}
	command.Offset = s.offset
	s.command = command
	s.offset += int64(len(command.Bytes))
	return len(command.Bytes), command.Bytes, nil
}

// Scan moves to the next piece. It returns false at the end of the stream or on a read error.
func (s *Scanner) Scan() bool { return s.tokens.Scan() }

// Command returns the current piece. Its slices are valid until the next Scan.
func (s *Scanner) Command() Command { return s.command }

// Err returns the read error that ended the stream, if any.
func (s *Scanner) Err() error { return s.tokens.Err() }
