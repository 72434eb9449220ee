package ipds

import (
	"encoding/binary"
	"fmt"
)

// ReplyKind says what an acknowledge reply's special data holds.
type ReplyKind uint8

// The kinds of reply, as the short form numbers them.
const (
	ReplyPlain           ReplyKind = 0x00
	ReplyTypeAndModel    ReplyKind = 0x01
	ReplyResourceList    ReplyKind = 0x04
	ReplyCharacteristics ReplyKind = 0x06
	ReplyNegative        ReplyKind = 0x80 // a NACK; the data is sense bytes
	ReplyNull            ReplyKind = 0xFF // has no counters
)

// PageCounter is one of a printer's counts of pages. It wraps at 65,535 and
// starts anywhere, so only differences mean anything.
type PageCounter uint16

// Since returns how many pages the counter has gone on from earlier.
func (c PageCounter) Since(earlier PageCounter) int { return int(c - earlier) }

// Reply is one part of an acknowledge reply.
type Reply struct {
	Kind ReplyKind
	// Stacked counts the pages that are on paper and out of the printer.
	Stacked PageCounter
	// Committed counts those that can no longer be discarded. The short form
	// has only one counter, so there it equals Stacked.
	Committed PageCounter
	Data      []byte
}

const (
	longReplyForm = 0x40
	// The type byte and the counters; the stacked page and copy counters come last.
	shortReplyHead, longReplyHead = 1 + 4, 1 + 18
)

// ParseReply reads an AcknowledgeReply command of either form. The reply's Data
// is part of the command's.
func ParseReply(command Command) (Reply, error) {
	data := command.Data
	if command.Code != AcknowledgeReply || len(data) == 0 {
		return Reply{}, &FormatError{0, fmt.Sprintf("%v of %d bytes where a reply belongs", command.Code, len(data))}
	}
	if ReplyKind(data[0]) == ReplyNull {
		return Reply{Kind: ReplyNull}, nil
	}
	head, committedAt := shortReplyHead, 1
	if data[0]&longReplyForm != 0 {
		head, committedAt = longReplyHead, 3
	}
	if len(data) < head {
		return Reply{}, &FormatError{int64(len(data)), "a reply ends within its counters"}
	}
	return Reply{
		Kind:      ReplyKind(data[0] &^ longReplyForm),
		Stacked:   PageCounter(binary.BigEndian.Uint16(data[head-4:])),
		Committed: PageCounter(binary.BigEndian.Uint16(data[committedAt:])),
		Data:      data[head:],
	}, nil
}

// splitFields cuts data into fields that each start with their own length, of
// lengthSize bytes, and returns them without it.
func splitFields(data []byte, lengthSize int) ([][]byte, error) {
	var fields [][]byte
	for offset := 0; offset < len(data); {
		rest := data[offset:]
		size := int(rest[0])
		if lengthSize == 2 && len(rest) >= 2 {
			size = int(binary.BigEndian.Uint16(rest))
		}
		if size < lengthSize || size > len(rest) {
			return fields, &FormatError{int64(offset), fmt.Sprintf("a field of %d bytes where %d are left", size, len(rest))}
		}
		fields = append(fields, rest[lengthSize:size])
		offset += size
	}
	return fields, nil
}

func words[Word ~uint16](data []byte) []Word {
	list := make([]Word, len(data)/2)
	for i := range list {
		list[i] = Word(binary.BigEndian.Uint16(data[2*i:]))
	}
	return list
}
