package ipds

import (
	"encoding/binary"
	"fmt"
	"io"
)

// RecordKind is the request code of a TCP record. The names are ours.
type RecordKind uint32

// The record kinds seen in traces. Printers may send others.
const (
	RecordOpen       RecordKind = 0x01
	RecordOpenReply  RecordKind = 0x02
	RecordStart      RecordKind = 0x05
	RecordStartReply RecordKind = 0x06
	RecordResume     RecordKind = 0x0D // the host has heard a NACK
	RecordData       RecordKind = 0x0E
)

// Direction says who sends a data record.
type Direction uint32

// The two directions.
const (
	ToHost    Direction = 0
	ToPrinter Direction = 1
)

const (
	recordHeaderSize = 8
	dataHeaderSize   = 8

	// MaxRecordSize is the longest record that ReadRecord accepts.
	MaxRecordSize = 1 << 20
)

// Record is the unit that IPDS travels in over TCP.
type Record struct {
	Kind    RecordKind
	Payload []byte
}

// OpenRecord returns the record with which a host opens a connection.
func OpenRecord() Record {
	return Record{Kind: RecordOpen, Payload: []byte{0, 0, 0, 1, 0, 0, 0, 2}}
}

// Append appends the record's bytes to dst.
func (r Record) Append(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint32(dst, uint32(recordHeaderSize+len(r.Payload)))
	dst = binary.BigEndian.AppendUint32(dst, uint32(r.Kind))
	return append(dst, r.Payload...)
}

// AppendDataRecord appends to dst a record that carries whole commands.
func AppendDataRecord(dst []byte, direction Direction, commands []byte) []byte {
	for _, word := range [...]int{recordHeaderSize + dataHeaderSize + len(commands), int(RecordData), int(direction), len(commands)} {
		dst = binary.BigEndian.AppendUint32(dst, uint32(word))
	}
	return append(dst, commands...)
}

// Commands returns the IPDS bytes of a data record.
func (r Record) Commands() ([]byte, error) {
	if r.Kind != RecordData || len(r.Payload) < dataHeaderSize {
		return nil, &FormatError{recordHeaderSize, "no IPDS data in the record"}
	}
	commands := r.Payload[dataHeaderSize:]
	if declared := binary.BigEndian.Uint32(r.Payload[4:]); int64(declared) != int64(len(commands)) {
		return nil, &FormatError{recordHeaderSize + 4, fmt.Sprintf("a record of %d IPDS bytes declares %d", len(commands), declared)}
	}
	return commands, nil
}

// ReadRecord reads one record. The error is io.EOF between records and a
// *FormatError for a length that no record has.
func ReadRecord(source io.Reader) (Record, error) {
	var word [4]byte
	if _, err := io.ReadFull(source, word[:]); err != nil {
		return Record{}, err
	}
	size := binary.BigEndian.Uint32(word[:])
	if size < recordHeaderSize || size > MaxRecordSize {
		return Record{}, &FormatError{0, fmt.Sprintf("a record length of %d, outside the limit of 8 bytes to 1 MiB,", size)}
	}
	rest := make([]byte, size-4)
	if _, err := io.ReadFull(source, rest); err != nil {
		return Record{}, unexpected(err)
	}
	return Record{Kind: RecordKind(binary.BigEndian.Uint32(rest)), Payload: rest[4:]}, nil
}
