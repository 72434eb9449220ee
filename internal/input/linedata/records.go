package linedata

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// asaReader gives the records of any format as lines with ASA control, still in the file's encoding.
type asaReader struct {
	format
	file    io.Reader
	records *bufio.Scanner // nil if the file has that form already

	line     []byte
	unread   []byte // of line
	move     byte   // what the last machine code has left to do
	leftOver int    // the bytes of a last record that is not whole
}

func newASAReader(file io.Reader, f format) *asaReader {
	r := &asaReader{format: f, file: file, move: '+'}
	if f.framing != lines || f.control != asa {
		r.records = bufio.NewScanner(file)
		r.records.Buffer(make([]byte, longestRecord+2*descriptorSize), 0)
		r.records.Split(r.scan)
	}
	return r
}

func (r *asaReader) scan(data []byte, atEOF bool) (size int, record []byte, err error) {
	record, size = r.cut(data)
	if rest := r.trimEnd(data); size == 0 && atEOF && len(rest) > 0 {
		if r.framing == lines {
			return len(data), rest, nil
		}
		r.leftOver = len(rest)
	}
	return size, record, nil
}

func (r *asaReader) Read(p []byte) (n int, err error) {
	if r.records == nil {
		return r.file.Read(p)
	}
	for n < len(p) {
		if len(r.unread) == 0 {
			if !r.records.Scan() {
				return n, r.end()
			}
			r.translate(r.records.Bytes())
		}
		copied := copy(p[n:], r.unread)
		n, r.unread = n+copied, r.unread[copied:]
	}
	return n, nil
}

func (r *asaReader) end() error {
	switch err := r.records.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return fmt.Errorf("a record is over the limit of %d bytes, or its length is damaged: check the file and RecordLength", longestRecord)
	case err != nil:
		return err
	}
	return io.EOF
}

func (r *asaReader) translate(record []byte) {
	control := r.encode(' ')
	switch {
	case r.control == machine && len(record) == 0:
		control, r.move = r.encode(r.move), ' '
	case r.control == machine:
		move, prints, _ := machineCode(record[0])
		control, r.move, record = r.encode(r.move), move, record[1:]
		if !prints {
			record = nil
		}
	case r.control == asa && len(record) > 0:
		control, record = record[0], record[1:]
	}
	r.line = append(append(r.line[:0], control), record...)
	for i, b := range r.line {
		if b == 0 || r.endsLine(b) { // Programs leave unused fields at zero.
			r.line[i] = r.blank()
		}
	}
	r.line = append(r.line, r.encode('\n'))
	r.unread = r.line
}
