package pcos

import (
	"bytes"
	"io"
)

// The thermal head.
const (
	// DotsPerInch is the resolution of a thermal printer, across and down.
	DotsPerInch = 203
	// RowDots is the length of a row.
	RowDots  = 576
	rowBytes = RowDots / 8
)

// RowFormat is a way to say that a row is black and white. No guide settles
// which one a printer takes, and the wrong one may print a negative.
type RowFormat int

// The formats.
const (
	RowPlanes RowFormat = iota // all three colour planes at once, in which 0 is black
	RowBlack                   // the selected colour, in which 1 is black
)

// Parameters of ESC *, ESC h and ESC c.
const (
	fullDensity = 13

	selectedColor = 0
	allPlanes     = 7
	blackText     = 0

	rawRow      = 0x00
	bitRunsRow  = 0x01
	byteRunsRow = 0x08
	repeatedRow = 0xFF

	longestRowData = 253
	longestBitRun  = 127
)

// RowWriter prints a picture of any length on a thermal printer, dot for dot,
// each row in the shortest of the printer's encodings.
type RowWriter struct {
	// Spacing is the line spacing that Finish leaves in force. It starts as 1/8 in.
	Spacing Steps

	out       io.Writer
	format    RowFormat
	enqIsData bool

	next     int // the row that the head is on
	previous [rowBytes]byte
	runs     [2][]byte // room for the two run-length encodings
	commands []byte
	err      error
}

// NewRowWriter returns a writer for 203 dpi. Each write to out is a few whole commands.
func (d Dialect) NewRowWriter(out io.Writer, format RowFormat) *RowWriter {
	return &RowWriter{Spacing: StepsPerInch / 8, out: out, format: format, enqIsData: d.ENQIsData}
}

// WriteRow adds row y, which must lie below those before; rows left out are
// blank. The high bit is leftmost, 1 is ink, and no more than RowDots count.
func (w *RowWriter) WriteRow(y int, dots []byte) error {
	var row, blank [rowBytes]byte
	if copy(row[:], dots); row == blank {
		return w.err
	}
	if w.next == 0 {
		if w.format == RowBlack {
			w.commands = OpColor.Append(w.commands, blackText)
		}
		w.commands = OpGraphicsMode.Append(w.commands, fullDensity, 0, 0)
	}
	// A feed is not in dots, so only white rows keep a gap exact.
	for w.next < y {
		w.putRow(blank)
	}
	w.putRow(row)
	return w.err
}

// Finish prints the rows that the printer still holds, and feeds to row y. The next row 0 is there.
func (w *RowWriter) Finish(y int) error {
	if w.next > 0 {
		// The LF may also feed a line, which the least spacing keeps from showing.
		w.commands = OpLineFeed.Append(OpSpacing.Append(w.commands, 1))
		w.commands = OpSpacing.Append(w.commands, byte(w.Spacing))
	}
	w.commands = AppendFeed(w.commands, (Steps(y-w.next)*StepsPerInch+DotsPerInch/2)/DotsPerInch)
	w.next = 0
	w.flush()
	return w.err
}

func (w *RowWriter) putRow(row [rowBytes]byte) {
	encoding, data := byte(repeatedRow), []byte(nil)
	if w.next == 0 || row != w.previous {
		w.previous = row
		if w.format == RowPlanes {
			for i := range row {
				row[i] = ^row[i]
			}
		}
		encoding, data = w.encode(row[:])
	}
	color := byte(allPlanes)
	if w.format == RowBlack {
		color = selectedColor
	}
	w.commands = append(OpRow.Append(w.commands, color, byte(1+len(data)), encoding), data...)
	w.next++
	w.flush()
}

// encode picks the shortest encoding that can be taken for neither an inquiry
// nor IPCL. A very busy row may have none, and loses a dot where ENQ is not safe.
func (w *RowWriter) encode(row []byte) (encoding byte, data []byte) {
	w.runs[0], w.runs[1] = appendByteRuns(w.runs[0][:0], row), appendBitRuns(w.runs[1][:0], row)
	for _, c := range [...]struct {
		encoding byte
		data     []byte
	}{{rawRow, row}, {byteRunsRow, w.runs[0]}, {bitRunsRow, w.runs[1]}} {
		if len(c.data) <= longestRowData && (data == nil || len(c.data) < len(data)) && isHarmless(c.data) {
			encoding, data = c.encoding, c.data
		}
	}
	if data != nil {
		return encoding, data
	}
	if !w.enqIsData {
		dropENQ(row)
	}
	return rawRow, row
}

func isHarmless(data []byte) bool {
	return 1+len(data) != int(ENQ) && bytes.IndexByte(data, byte(ENQ)) < 0 && !bytes.Contains(data, []byte{ipclLead, ipclSecond})
}

// dropENQ changes one dot of each byte that looks like ENQ.
func dropENQ(data []byte) {
	for i, b := range data {
		if b == byte(ENQ) {
			data[i] &^= 1
		}
	}
}

// appendByteRuns appends pairs of a count and a byte. No count is ENQ.
func appendByteRuns(dst, row []byte) []byte {
	for len(row) > 0 {
		count := 1
		for count < len(row) && row[count] == row[0] {
			count++
		}
		if count == int(ENQ) {
			count--
		}
		dst, row = append(dst, byte(count), row[0]), row[count:]
	}
	return dst
}

// appendBitRuns appends a byte for each run of dots: their value in bit 7, and their number. None is ENQ.
func appendBitRuns(dst, row []byte) []byte {
	const valueBit = 0x80
	value, count := row[0]&valueBit, 0
	end := func() {
		for ; count > longestBitRun; count -= longestBitRun {
			dst = append(dst, value|longestBitRun)
		}
		if value|byte(count) == byte(ENQ) {
			dst, count = append(dst, 1), count-1
		}
		dst, value, count = append(dst, value|byte(count)), value^valueBit, 0
	}
	for _, b := range row {
		if b == 0 && value == 0 || b == 0xFF && value != 0 {
			count += 8
			continue
		}
		for range 8 {
			if b&valueBit != value {
				end()
			}
			b, count = b<<1, count+1
		}
	}
	end()
	return dst
}

func (w *RowWriter) flush() {
	if w.err == nil && len(w.commands) > 0 {
		_, w.err = w.out.Write(w.commands)
	}
	w.commands = w.commands[:0]
}
