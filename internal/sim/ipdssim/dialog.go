package ipdssim

import (
	"bytes"
	"encoding/binary"
	"slices"

	"pinfeed/ipds"
)

// phase is how far the opening handshake has got.
type phase int

const (
	connected phase = iota
	opened
	flowing
)

// dialog is the state of the conversation on one connection.
type dialog struct {
	phase      phase
	discarding bool   // from a NACK until the host's resume record
	spoke      bool   // a command has come since the handshake or the last NACK
	partial    []byte // the start of a command that its record did not finish
	rest       reply  // what is left of a continued reply
}

// Invented kinds of record, for the UnknownRecords reading.
const (
	recordNotReady ipds.RecordKind = 0x7F01
	recordChatter  ipds.RecordKind = 0x7F02
)

func (p *Printer) takeRecord(record ipds.Record) {
	h := p.host
	switch {
	case record.Kind == ipds.RecordOpen && h.phase == connected:
		if !bytes.Equal(record.Payload, []byte{0, 0, 0, 1, 0, 0, 0, 2}) {
			p.violate("the open record holds % X", record.Payload)
		}
		h.phase = opened
		h.send(ipds.RecordOpenReply, record.Payload)
	case record.Kind == ipds.RecordStart && h.phase == opened:
		h.phase = flowing
		h.send(ipds.RecordStartReply, nil)
		p.greet()
	case h.phase != flowing:
		p.violate("record %X came before the handshake was over", uint32(record.Kind))
		h.gone = true
	case record.Kind == ipds.RecordResume && h.discarding:
		h.discarding = false
	case record.Kind == ipds.RecordData:
		p.takeData(record)
	default:
		p.violate("record %X is out of place", uint32(record.Kind))
	}
}

func (h *host) send(kind ipds.RecordKind, payload []byte) {
	h.outbox = ipds.Record{Kind: kind, Payload: payload}.Append(h.outbox)
}

// greet queues what a new host must be told first.
func (p *Printer) greet() {
	p.stats.Connections++
	p.reports = nil
	if p.config.ResetCounters && p.stats.Connections > 1 {
		p.stacked = 0
	}
	if p.config.RestartNACK {
		p.dropBuffered()
		p.resetInterpreter()
	}
	if p.config.RestartNACK || p.restarted && !p.config.QuietPowerOn {
		p.reports = append(p.reports, sense{id: restartNotice, action: actionRestart})
	}
	p.restarted = false
	if p.stopped() && p.config.WhenStopped != SaysNothing {
		p.reports = append(p.reports, p.stops[0].sense)
	}
}

func (p *Printer) takeData(record ipds.Record) {
	h := p.host
	stream, err := record.Commands()
	if err != nil {
		p.violate("%v", err)
		h.gone = true
		return
	}
	if direction := binary.BigEndian.Uint32(record.Payload); direction != uint32(ipds.ToPrinter) {
		p.violate("a data record has direction %d", direction)
	}
	if len(stream) > ipds.MaxCommandSize {
		p.violate("a data record of %d bytes is longer than any printer is known to take", len(stream))
	}
	if len(h.partial) > 0 {
		stream, h.partial = append(h.partial, stream...), nil
	}
	for len(stream) > 0 && !h.discarding && !h.gone {
		command, size, bad := splitCommand(stream)
		switch {
		case bad != nil:
			p.raise(bad, command)
			p.sendNACK(command)
		case size == 0:
			p.violate("a command is split across records")
			h.partial = stream
			return
		default:
			stream = stream[size:]
			p.takeCommand(command, len(stream) > 0)
		}
	}
}

// splitCommand returns a size of 0 if stream ends before its first command does.
func splitCommand(stream fields) (command ipds.Command, size int, bad *exception) {
	const header = 5
	if len(stream) < header {
		return command, 0, nil
	}
	size = stream.u16(0)
	command = ipds.Command{Code: ipds.Code(stream.u16(2)), Flags: ipds.Flags(stream[4])}
	start := command.Size()
	switch {
	case size < header || size > ipds.MaxCommandSize:
		return ipds.Command{Code: command.Code}, 0, fail(badLength, "no command is %d bytes long", size)
	case size < start:
		return ipds.Command{Code: command.Code}, 0, fail(0x020302, "no room for the correlation ID")
	case size > len(stream):
		return command, 0, nil
	}
	if start > header {
		command.ID = ipds.CorrelationID(stream.u16(header))
	}
	command.Data = stream[start:size]
	return command, size, nil
}

// takeCommand executes a command and answers it. followed says that its record
// holds more.
func (p *Printer) takeCommand(command ipds.Command, followed bool) {
	h := p.host
	h.spoke = true
	asks := command.Flags&ipds.FlagAcknowledge != 0
	answer := h.rest
	h.rest = reply{}
	switch {
	case len(p.reports) > 0:
	case command.Flags&ipds.FlagContinue == 0:
		answer = p.execute(command)
	case !asks || len(answer.data) == 0:
		p.raise(fail(0x020402, "there is no reply to continue"), command)
	}
	if asks {
		p.prepareAnswer(command, followed)
	}
	switch {
	case h.gone:
	case asks && len(p.reports) > 0 || p.owesNACK():
		p.sendNACK(command)
	case asks:
		h.rest = p.sendReply(answer, command)
	}
}

// prepareAnswer waits until a request may be answered, and queues the NACK if
// that is the answer.
func (p *Printer) prepareAnswer(command ipds.Command, followed bool) {
	if len(p.held) > 0 {
		p.leavePage(true)
	}
	if p.config.WhenStopped == HoldsReply {
		p.await(func() bool { return !p.stopped() })
	}
	if len(p.reports) > 0 || p.host.gone {
		return
	}
	if followed || slices.ContainsFunc(p.host.inbox, func(r ipds.Record) bool { return r.Kind == ipds.RecordData }) {
		p.raise(fail(dataAfterARQ, "more data came before the reply"), command)
	} else {
		p.repeatStop()
	}
}

// await holds the interpreter until ready reports true. It returns false if a
// NACK or the loss of the host came first.
func (p *Printer) await(ready func() bool) bool {
	h := p.host
	if h == nil { // a saved stream
		p.wait(ready)
		return ready()
	}
	p.wait(func() bool { return len(p.reports) > 0 || h.gone || ready() || h.ended && p.stopped() })
	if len(p.reports) > 0 {
		return false
	}
	h.gone = h.gone || !ready()
	return !h.gone
}

// owesNACK reports whether a NACK should go out although nothing asks for one.
func (p *Printer) owesNACK() bool {
	return len(p.reports) > 0 && p.host.spoke && !p.config.NACKWhenAsked
}

// sendNACK reports the oldest exception. request is the command in hand, if any.
func (p *Printer) sendNACK(request ipds.Command) {
	h := p.host
	report := p.reports[0]
	p.reports = p.reports[1:]
	p.abandonPage()
	if report.synchronous() {
		request = report.command
	} else if request.Flags&ipds.FlagAcknowledge == 0 {
		request = ipds.Command{}
	}
	p.sendReply(reply{replyNACK, report.bytes(p.model.longSense)}, request)
	h.dialog = dialog{phase: flowing, discarding: true}
	p.stats.NACKs++
}
