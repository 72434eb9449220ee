package ipdssim

import (
	"encoding/binary"

	"pinfeed/ipds"
)

// replyType is the first byte of an acknowledge reply.
type replyType byte

const (
	replyTypeAndModel    replyType = 0x01
	replyResourceList    replyType = 0x04
	replyCharacteristics replyType = 0x06
	replyNACK            replyType = 0x80
	longCounterForm      replyType = 0x40

	// shortestReplyPart has room for the longest header and sense data.
	shortestReplyPart = 7 + 19 + 24
)

// reply is an answer without its counters. The zero value is a plain ACK.
type reply struct {
	kind replyType
	data []byte
}

// sendReply sends as much of the answer as fits, and returns the rest.
func (p *Printer) sendReply(answer reply, request ipds.Command) reply {
	part := ipds.Command{Code: ipds.AcknowledgeReply, Flags: request.Flags & ipds.FlagCorrelated, ID: request.ID}
	stacked := int(p.stacked)
	if p.model.longCounters {
		received, committed := stacked+p.unstacked(), stacked+countPages(p.path)
		if p.config.CommitsLate {
			committed = stacked
		}
		part.Data = appendWords([]byte{byte(answer.kind | longCounterForm)}, received, committed, 0, stacked, 0, stacked, 0, stacked, 0)
	} else {
		part.Data = appendWords([]byte{byte(answer.kind)}, stacked, 0)
	}
	size := min(len(answer.data), p.config.ReplySize-part.Size())
	part.Data = append(part.Data, answer.data[:size]...)
	if size < len(answer.data) {
		part.Flags |= ipds.FlagContinue
	}
	if p.config.UnknownRecords {
		p.host.send(recordChatter, []byte{0xD6, 0xFF, 0x80})
	}
	p.host.outbox = ipds.AppendDataRecord(p.host.outbox, ipds.ToHost, part.Append(nil))
	return reply{answer.kind, answer.data[size:]}
}

// sense is an exception as the host is told it.
type sense struct {
	id      exceptionID
	action  action
	command ipds.Command // at fault, without its data; zero for a device condition
	page    uint32
}

func (s sense) synchronous() bool { return s.command.Code != 0 }

func (s sense) bytes(long bool) []byte {
	class, second, third := byte(s.id>>16), byte(s.id>>8), byte(s.id)
	if !long {
		return []byte{class, second, third}
	}
	data := make([]byte, 24)
	data[0], data[1], data[2], data[19] = class, second, byte(s.action), third
	if !s.synchronous() {
		data[4], data[5] = 0xBF, 2
		return data
	}
	data[4], data[7] = 0xDE, 1
	if s.id == positionCheck {
		data[5] = 1
	}
	binary.BigEndian.PutUint16(data[12:], uint16(s.command.Code))
	binary.BigEndian.PutUint32(data[20:], s.page)
	return data
}

// appendWords appends each value as two bytes, so counters wrap.
func appendWords[T int | uint16](data []byte, values ...T) []byte {
	for _, value := range values {
		data = binary.BigEndian.AppendUint16(data, uint16(value))
	}
	return data
}
