// Package spool holds pages of printer commands until they are whole, and then for their copies.
package spool

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

// Sheet is what a language must know to frame the commands of a page, or of a part of one.
// It has a fixed size.
type Sheet struct {
	page.Paper

	// IPDS
	PelsPerInch uint16 // that its IM images assume; 0 if it has none
	Fonts       uint64 // a bit for each local font ID that it selects
	Partial     bool   // the page goes on on the next sheet

	// PcOS
	Gap           ppd.Points
	End           page.End
	Before, After Drawers
	DrawerOnly    bool // it takes no paper
}

// Drawers is a set of cash drawers, with bit n for drawer n.
type Drawers uint8

// Visitor takes the contents of sheets, in order.
type Visitor interface {
	BeginSheet(Sheet) error
	Commands([]byte) error
	EndSheet() error
}

type recordKind byte

const (
	sheetRecord recordKind = iota
	commandsRecord
	endRecord
)

const (
	recordHeaderSize = 5 // the kind and a length

	// Memory is how many bytes a Spool holds before it takes a nameless file.
	Memory = 2 << 20
)

// Offset is a place in a Spool.
type Offset int64

// Spool holds sheets. The zero value needs only its WriteSize.
type Spool struct {
	// WriteSize is how many bytes of whole commands are best passed on at once.
	WriteSize int

	file     *os.File
	spilled  Offset // how much is in file
	tail     []byte // the rest
	sheetAt  Offset // of the open sheet
	commands []byte // of the open sheet, not yet in a record
	err      error  // the first failure of file
}

// Size returns the offset of the next sheet.
func (s *Spool) Size() Offset { return s.spilled + Offset(len(s.tail)) }

var sheetSize = binary.Size(Sheet{})

// Begin opens a sheet.
func (s *Spool) Begin() {
	s.sheetAt = s.Size()
	s.add(sheetRecord, make([]byte, sheetSize))
}

// Write adds whole commands to the open sheet.
func (s *Spool) Write(commands []byte) (int, error) {
	if len(s.commands)+len(commands) > s.WriteSize {
		s.addCommands()
	}
	s.commands = append(s.commands, commands...)
	return len(commands), s.err
}

// End closes the open sheet, and says what it turned out to be.
func (s *Spool) End(sheet Sheet) error {
	s.addCommands()
	encoded, _ := binary.Append(nil, binary.NativeEndian, sheet) // A sheet has a fixed size.
	if at := s.sheetAt + recordHeaderSize; at >= s.spilled {
		copy(s.tail[at-s.spilled:], encoded)
	} else {
		s.writeFile(encoded, at)
	}
	s.add(endRecord, nil)
	return s.err
}

func (s *Spool) addCommands() {
	if len(s.commands) > 0 {
		s.add(commandsRecord, s.commands)
		s.commands = s.commands[:0]
	}
}

func (s *Spool) add(kind recordKind, payload []byte) {
	if len(s.tail)+len(payload) > Memory {
		s.writeFile(s.tail, s.spilled)
		s.spilled, s.tail = s.Size(), s.tail[:0]
	}
	s.tail = binary.NativeEndian.AppendUint32(append(s.tail, byte(kind)), uint32(len(payload)))
	s.tail = append(s.tail, payload...)
}

func (s *Spool) writeFile(data []byte, offset Offset) {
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
		_, err = s.file.WriteAt(data, int64(offset))
	}
	if err != nil {
		s.err = fmt.Errorf("cannot keep the job's pages (%w): make room in CUPS's temporary directory", err)
	}
}

// Visit gives the sheets between two offsets to a visitor.
func (s *Spool) Visit(from, to Offset, visitor Visitor) error {
	if s.err != nil {
		return s.err
	}
	if from < s.spilled {
		if err := visitFile(io.NewSectionReader(s.file, int64(from), int64(min(to, s.spilled)-from)), visitor); err != nil {
			return err
		}
	}
	for rest := bytes.NewBuffer(s.tail[max(0, from-s.spilled):max(0, to-s.spilled)]); rest.Len() > 0; {
		kind, size := parseRecordHeader(rest.Next(recordHeaderSize))
		if err := visit(kind, rest.Next(size), visitor); err != nil {
			return err
		}
	}
	return nil
}

func visitFile(section io.Reader, visitor Visitor) error {
	file := bufio.NewReader(section)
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
			return fmt.Errorf("cannot read the job's pages back (%w): check the disk that holds CUPS's temporary directory", err)
		}
		if err := visit(kind, payload, visitor); err != nil {
			return err
		}
	}
}

func visit(kind recordKind, payload []byte, visitor Visitor) error {
	switch kind {
	case sheetRecord:
		var sheet Sheet
		if _, err := binary.Decode(payload, binary.NativeEndian, &sheet); err != nil {
			return err
		}
		return visitor.BeginSheet(sheet)
	case commandsRecord:
		return visitor.Commands(payload)
	default:
		return visitor.EndSheet()
	}
}

func parseRecordHeader(header []byte) (kind recordKind, size int) {
	return recordKind(header[0]), int(binary.NativeEndian.Uint32(header[1:]))
}

// Truncate drops everything from an offset on.
func (s *Spool) Truncate(size Offset) {
	s.spilled = min(s.spilled, size)
	s.tail, s.commands = s.tail[:size-s.spilled], s.commands[:0]
}

// Close frees the file, if there is one.
func (s *Spool) Close() {
	if s.file != nil {
		_ = s.file.Close()
	}
}
