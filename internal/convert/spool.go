package convert

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// recordKind says what a record of the spool holds.
type recordKind byte

const (
	sheetRecord    recordKind = iota // a sheet, which opens a page
	commandsRecord                   // whole commands
	pageEndRecord
)

const (
	recordHeaderSize = 5 // the kind and a length
	spoolMemory      = 2 << 20
)

// spool holds pages until they are whole, and then for their copies. What
// outgrows spoolMemory goes to a nameless file.
type spool struct {
	file    *os.File
	spilled int64  // how much is in file
	tail    []byte // the rest
	err     error  // the first failure of file
}

func (s *spool) size() int64 { return s.spilled + int64(len(s.tail)) }

func (s *spool) add(kind recordKind, payload []byte) {
	if len(s.tail)+len(payload) > spoolMemory {
		s.writeFile(s.tail, s.spilled)
		s.spilled, s.tail = s.size(), s.tail[:0]
	}
	s.tail = binary.NativeEndian.AppendUint32(append(s.tail, byte(kind)), uint32(len(payload)))
	s.tail = append(s.tail, payload...)
}

// replace gives the record at offset another payload of the same size.
func (s *spool) replace(offset int64, payload []byte) {
	if offset += recordHeaderSize; offset >= s.spilled {
		copy(s.tail[offset-s.spilled:], payload)
	} else {
		s.writeFile(payload, offset)
	}
}

func (s *spool) writeFile(data []byte, offset int64) {
	if s.err != nil {
		return
	}
	var err error
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "pinfeed-spool-"); err == nil {
			err = os.Remove(s.file.Name())
		}
	}
	if err == nil {
		_, err = s.file.WriteAt(data, offset)
	}
	if err != nil {
		s.err = fmt.Errorf("cannot keep the job's pages (%w): make room in CUPS's temporary directory", err)
	}
}

// each visits the records from offset on.
func (s *spool) each(offset int64, visit func(recordKind, []byte) error) error {
	if s.err != nil {
		return s.err
	}
	if offset < s.spilled {
		if err := eachInFile(bufio.NewReader(io.NewSectionReader(s.file, offset, s.spilled-offset)), visit); err != nil {
			return err
		}
	}
	for rest := bytes.NewBuffer(s.tail[max(0, offset-s.spilled):]); rest.Len() > 0; {
		kind, size := parseRecordHeader(rest.Next(recordHeaderSize))
		if err := visit(kind, rest.Next(size)); err != nil {
			return err
		}
	}
	return nil
}

func eachInFile(file io.Reader, visit func(recordKind, []byte) error) error {
	var header [recordHeaderSize]byte
	var payload []byte
	for {
		_, err := io.ReadFull(file, header[:])
		if errors.Is(err, io.EOF) {
			return nil
		}
		kind, size := parseRecordHeader(header[:])
		if err == nil {
			payload = slices.Grow(payload[:0], size)[:size]
			_, err = io.ReadFull(file, payload)
		}
		if err != nil {
			return fmt.Errorf("cannot read the job's pages back: %w", err)
		}
		if err := visit(kind, payload); err != nil {
			return err
		}
	}
}

func parseRecordHeader(header []byte) (kind recordKind, size int) {
	return recordKind(header[0]), int(binary.NativeEndian.Uint32(header[1:]))
}

func (s *spool) reset() { s.spilled, s.tail = 0, s.tail[:0] }

func (s *spool) close() {
	if s.file != nil {
		_ = s.file.Close()
	}
}
