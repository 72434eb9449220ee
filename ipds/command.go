package ipds

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// Flags is the flag byte of a command or reply.
type Flags uint8

// The flags that every IPDS printer knows.
const (
	FlagAcknowledge Flags = 0x80 // ARQ: the host wants a reply
	FlagCorrelated  Flags = 0x40 // a correlation ID follows the flags
	FlagContinue    Flags = 0x20 // the reply has, or the host wants, another part
)

// CorrelationID pairs a reply with the command that caused it.
type CorrelationID uint16

const (
	headerSize = 5

	// MaxCommandSize is the length of the longest command, header included.
	MaxCommandSize = 0x7FFF
	// MaxDataSize is the most data that still leaves room for a correlation ID.
	MaxDataSize = MaxCommandSize - headerSize - 2
)

// Command is one IPDS command, or one part of an acknowledge reply.
type Command struct {
	Code  Code
	Flags Flags
	ID    CorrelationID // on the wire only with FlagCorrelated
	Data  []byte
}

// Size returns the command's length on the wire.
func (c Command) Size() int {
	if c.Flags&FlagCorrelated != 0 {
		return headerSize + 2 + len(c.Data)
	}
	return headerSize + len(c.Data)
}

// Append appends the command's bytes to dst. The caller keeps Size within
// MaxCommandSize.
func (c Command) Append(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint16(dst, uint16(c.Size()))
	dst = binary.BigEndian.AppendUint16(dst, uint16(c.Code))
	dst = append(dst, byte(c.Flags))
	if c.Flags&FlagCorrelated != 0 {
		dst = binary.BigEndian.AppendUint16(dst, uint16(c.ID))
	}
	return append(dst, c.Data...)
}

// Order returns the order of an XOA or XOH command and its parameters, or
// zero for any other command.
func (c Command) Order() (Order, []byte) {
	if (c.Code != ExecuteAnyState && c.Code != ExecuteHomeState) || len(c.Data) < 2 {
		return 0, nil
	}
	return Order(c.Code)<<16 | Order(binary.BigEndian.Uint16(c.Data)), c.Data[2:]
}

// String names the command, or the order that it gives.
func (c Command) String() string {
	if order, _ := c.Order(); order != 0 {
		return order.String()
	}
	return c.Code.String()
}

// FormatError reports bytes that are not what IPDS allows in their place.
type FormatError struct {
	Offset  int64
	Problem string
}

func (e *FormatError) Error() string { return fmt.Sprintf("%s at byte %d", e.Problem, e.Offset) }

// Reader splits a stream into commands. It reads no further than the command
// that it returns, so give it a buffered source.
type Reader struct {
	source io.Reader
	offset int64
	buffer []byte
}

// NewReader returns a Reader of the commands in source.
func NewReader(source io.Reader) *Reader { return &Reader{source: source} }

// Offset returns where the next command starts.
func (r *Reader) Offset() int64 { return r.offset }

// Next returns the next command, whose Data holds until the following call.
// The error is io.EOF between commands, wraps io.ErrUnexpectedEOF inside one,
// and is a *FormatError for bytes that are no command.
func (r *Reader) Next() (Command, error) {
	r.buffer = slices.Grow(r.buffer[:0], headerSize)[:headerSize]
	if _, err := io.ReadFull(r.source, r.buffer); err != nil {
		if errors.Is(err, io.EOF) {
			return Command{}, io.EOF
		}
		return Command{}, fmt.Errorf("command at byte %d: %w", r.offset, err)
	}
	size := int(binary.BigEndian.Uint16(r.buffer))
	command := Command{Code: Code(binary.BigEndian.Uint16(r.buffer[2:])), Flags: Flags(r.buffer[4])}
	switch {
	case command.Code>>8 != 0xD6:
		return Command{}, &FormatError{r.offset, fmt.Sprintf("%04X is no IPDS command code", uint16(command.Code))}
	case size < command.Size() || size > MaxCommandSize:
		return Command{}, &FormatError{r.offset, fmt.Sprintf("%v has the impossible length %d", command.Code, size)}
	}
	r.buffer = slices.Grow(r.buffer[:0], size)[:size-headerSize]
	if _, err := io.ReadFull(r.source, r.buffer); err != nil {
		return Command{}, fmt.Errorf("%v at byte %d: %w", command.Code, r.offset, unexpected(err))
	}
	r.offset += int64(size)
	command.Data = r.buffer
	if command.Flags&FlagCorrelated != 0 {
		command.ID, command.Data = CorrelationID(binary.BigEndian.Uint16(r.buffer)), r.buffer[2:]
	}
	return command, nil
}

// unexpected turns an end of input that came too early into an error.
func unexpected(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}
