package linedata

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf8"

	"pinfeed/internal/charset"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

const (
	// sampleSize is how much of a file is looked at to tell its format.
	sampleSize = 64 << 10

	// longestLine is the longest print line that is taken for one, in a file that has no line ends.
	longestLine = 256

	descriptorSize = 4

	ebcdicSpace    = 0x40
	ebcdicLineFeed = 0x25
	ebcdicNewLine  = 0x15
	endOfFile      = 0x1A // Ctrl-Z
)

// framing says how one record is told from the next.
type framing uint8

const (
	lines     framing = iota // a line end follows it
	fixed                    // all have one length
	counted                  // two bytes before it count the record and themselves
	uncounted                // two bytes before it count only the record
	described                // z/OS's record descriptor word: as counted, with two more bytes that are zero; blocks may have one too
)

// format is how a file holds its records.
type format struct {
	framing framing
	length  int // of fixed records
	control control
	ebcdic  bool
}

// sample is the start of a file.
type sample struct {
	bytes []byte
	whole bool
}

func sampleOf(in *bufio.Reader) sample {
	start, err := in.Peek(sampleSize) // Whoever reads the file meets any error again.
	return sample{start, err != nil}
}

func isAuto(value string) bool { return value == "" || strings.EqualFold(value, ppd.Auto) }

// findFormat takes what the options leave open from the file. A file with line ends
// has lines whatever RecordLength says, since that may be a queue's default.
func findFormat(in *bufio.Reader, job *ticket.Ticket) (f format, known bool) {
	s := sampleOf(in)
	f = format{control: controlOf(job), length: lengthOf(job), ebcdic: LooksEBCDIC(s.bytes)}
	table, err := charset.Table(charset.Of(job))
	if err == nil {
		f.ebcdic = table[ebcdicSpace] == ' '
	}
	for _, f.framing = range []framing{described, counted, uncounted} {
		if f.chains(s) {
			if err != nil && !f.ebcdic { // The lengths may have hidden it.
				f.ebcdic = LooksEBCDIC(bytes.Join(f.split(s.bytes), []byte{ebcdicLineFeed}))
			}
			return f, true
		}
	}
	f.framing = lines
	body := s.bytes
	if s.whole {
		body = f.trimEnd(body)
	}
	switch end := f.lineEnd(body[min(1, len(body)):]); {
	case f.length > 0 && (end < 0 || end > f.length):
		f.framing = fixed
	case end < 0 && (f.control == machine || bytes.Count(body, []byte("\r")) < 2):
		if f.length = f.findLength(sample{body, s.whole}); f.length == 0 {
			return f, len(body) <= longestLine
		}
		f.framing = fixed
	}
	return f, true
}

// LooksEBCDIC recognises EBCDIC by its spaces and letters, and by the lack of ASCII's spaces and digits.
func LooksEBCDIC(start []byte) bool {
	var ebcdic, ascii int
	for _, b := range start {
		switch {
		case b == ebcdicSpace || b > 0x80:
			ebcdic++
		case b >= ' ' && b < ebcdicSpace && b != ebcdicLineFeed:
			ascii++
		}
	}
	spaces := bytes.Count(start, []byte{ebcdicSpace}) + bytes.Count(start, []byte{ebcdicLineFeed}) + bytes.Count(start, []byte{ebcdicNewLine})
	return 3*ebcdic > len(start) && ebcdic > 8*ascii && spaces > bytes.Count(start, []byte(" ")) && !utf8.Valid(start)
}

func (f format) endsLine(b byte) bool {
	return b == '\n' || f.ebcdic && (b == ebcdicLineFeed || b == ebcdicNewLine)
}

// lineEnd returns where the first line end is, or -1.
func (f format) lineEnd(data []byte) int {
	for i, b := range data {
		if f.endsLine(b) {
			return i
		}
	}
	return -1
}

// trimEnd drops what a transfer or an editor may add after the last record.
func (f format) trimEnd(data []byte) []byte {
	for len(data) > 0 {
		if last := data[len(data)-1]; !f.endsLine(last) && last != '\r' && last != endOfFile {
			break
		}
		data = data[:len(data)-1]
	}
	return data
}

// cut returns the first record and the bytes that it takes, or a size of 0 if it is not all there.
func (f format) cut(data []byte) (record []byte, size int) {
	var from int
	switch f.framing {
	case lines:
		end := f.lineEnd(data)
		if end < 0 {
			return nil, 0
		}
		return bytes.TrimSuffix(data[:end], []byte("\r")), end + 1
	case fixed:
		size = f.length
	default:
		if len(data) < 2 {
			return nil, 0
		}
		from, size = 2, int(binary.BigEndian.Uint16(data))
		switch f.framing {
		case uncounted:
			size += 2
		case described:
			if from = descriptorSize; beginsBlock(data) {
				from, size = 2*descriptorSize, descriptorSize+int(binary.BigEndian.Uint16(data[descriptorSize:]))
			}
		}
	}
	if size > len(data) || size < from {
		return nil, 0
	}
	return data[from:size], size
}

// beginsBlock reports whether a descriptor word holds not a record, but further records with their own.
func beginsBlock(data []byte) bool {
	if len(data) < 2*descriptorSize || data[6]|data[7] != 0 {
		return false
	}
	first := int(binary.BigEndian.Uint16(data[descriptorSize:]))
	return first >= descriptorSize && descriptorSize+first <= int(binary.BigEndian.Uint16(data))
}

// split returns the whole records of some data, and a last line that has no end.
func (f format) split(data []byte) (records [][]byte) {
	for record, size := f.cut(data); size > 0; record, size = f.cut(data) {
		records, data = append(records, record), data[size:]
	}
	if f.framing == lines && len(f.trimEnd(data)) > 0 {
		records = append(records, data)
	}
	return records
}

// chains reports whether each length in the sample leads to another, with text between them.
func (f format) chains(s sample) bool {
	const likelyLength, fewest = 1024, 3
	rest, records, text, nulls := s.bytes, 0, 0, 0
	for {
		record, size := f.cut(rest)
		if size == 0 {
			break
		}
		if size > likelyLength || f.framing == described && rest[2]|rest[3] != 0 {
			return false
		}
		rest, records, text, nulls = rest[size:], records+1, text+len(record), nulls+bytes.Count(record, []byte{0})
	}
	if 8*nulls >= text { // as in UTF-16
		return false
	}
	if s.whole && len(f.trimEnd(rest)) == 0 {
		return records > 1 || s.bytes[0] == 0
	}
	return records >= fewest && len(rest) < likelyLength && (len(rest) == 0 || int(rest[0]) < likelyLength>>8 || f.framing == described)
}

// Finding is what a file shows of being line data, when no option says that it is.
type Finding struct {
	Records  bool   // it has records of one length, or with their lengths
	Counted  bool   // the latter
	Unbroken bool   // it is EBCDIC with no line ends, in records of no clear length
	Control  string // the choice of ppd.OptionCarriageControl that its first column resembles, if any
}

// Examine looks at the start of a file.
func Examine(in *bufio.Reader, job *ticket.Ticket) Finding {
	f, known := findFormat(in, job)
	records := f.split(sampleOf(in).bytes)
	return Finding{Records: f.framing != lines, Counted: f.framing > fixed, Unbroken: !known && f.ebcdic, Control: f.resembledControl(records)}
}
