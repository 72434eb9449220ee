package ipdsflow

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

const (
	maxReplySize = 1 << 20
	// Parts of 255 bytes reach maxReplySize in half as many.
	maxReplyParts = 8192
	// A printer has a continued reply ready, so the next part is not waited for long.
	partPatience = 20 * time.Second

	// A printer that sends this many records a second for this long, and never the answer, is babbling.
	babbleRate, babbleTime = 200, 10 * time.Second
)

var (
	// errLost wraps whatever ends a connection.
	errLost = errors.New("the connection to the printer was lost")
	// errNonsense wraps what no IPDS printer would say.
	errNonsense = errors.New("the printer's replies make no sense as IPDS")
)

// nack is a negative acknowledgement, as the error of the exchange that it ended.
type nack struct {
	ipds.Sense
	stacked ipds.PageCounter
	culprit ipds.Command // the code and any order of the command at fault, if known
	matched bool         // the correlation ID is that of a command just sent
}

func (n *nack) Error() string { return "IPDS exception " + n.ID.String() }

// listener hears what a link receives, as soon as it does.
type listener interface {
	// nacked may be called while a write is still blocked.
	nacked(*nack)
	strayRecord(ipds.Record)
}

// heard is a record from the printer, or one reply out of a data record.
type heard struct {
	record ipds.Record // without its payload if it carried replies
	header ipds.Command
	reply  ipds.Reply
	err    error
}

// link is one TCP connection. It keeps the rules of the transport: whole
// records, one RESUME for each NACK, and nothing between an ARQ and its reply.
// An exchange that a context ends stays pending, and settle can finish it.
type link struct {
	conn     deliver.Conn
	listener listener
	incoming chan heard
	closed   chan struct{}

	queued  []byte     // commands for the next record
	record  []byte     // the record last written
	writing chan error // not nil while it is being written
	resumes int        // NACKs not yet answered
	nacks   []*nack    // heard and not yet returned
	broken  error

	lastID   ipds.CorrelationID
	names    []ipds.Command // the commands since the last reply, without most of their data
	awaiting bool           // the command lastID wants a reply
	answer   heard
}

func newLink(conn deliver.Conn, listener listener) *link {
	l := &link{conn: conn, listener: listener, incoming: make(chan heard), closed: make(chan struct{})}
	go l.read()
	return l
}

// close drops whatever has not left this computer yet, lest it print later.
func (l *link) close() {
	if port, ok := l.conn.(interface{ Discard() error }); ok && (l.writing != nil || l.awaiting) {
		_ = port.Discard()
	}
	close(l.closed)
	_ = l.conn.Close()
}

// read runs for the life of the link, so that a NACK is heard in mid-write.
func (l *link) read() {
	records := &recordStream{link: l, source: bufio.NewReader(l.conn)}
	replies := ipds.NewReader(records)
	for {
		command, err := replies.Next()
		message := heard{record: ipds.Record{Kind: ipds.RecordData}, header: command, err: err}
		if err == nil {
			command.Data = slices.Clone(command.Data)
			message.reply, message.err = ipds.ParseReply(command)
		}
		if !l.pass(message) || message.err != nil {
			return
		}
	}
}

func (l *link) pass(message heard) bool {
	select {
	case l.incoming <- message:
		return true
	case <-l.closed:
		return false
	}
}

// recordStream reads as the IPDS bytes of the data records, wherever those
// split them, and passes other records straight on.
type recordStream struct {
	link    *link
	source  io.Reader
	current bytes.Reader
}

func (s *recordStream) Read(data []byte) (int, error) {
	for s.current.Len() == 0 {
		record, err := ipds.ReadRecord(s.source)
		if err != nil {
			return 0, err
		}
		if record.Kind == ipds.RecordData {
			commands, err := record.Commands()
			if err != nil {
				return 0, err
			}
			s.current.Reset(commands)
		}
		if s.current.Len() == 0 && !s.link.pass(heard{record: record}) {
			return 0, io.ErrClosedPipe
		}
	}
	return s.current.Read(data)
}

// handshake opens the dialog. A printer that is busy with another host may be
// silent for as long as it likes.
func (l *link) handshake(ctx context.Context) error {
	for _, step := range []struct {
		request ipds.Record
		want    ipds.RecordKind
	}{{ipds.OpenRecord(), ipds.RecordOpenReply}, {ipds.Record{Kind: ipds.RecordStart}, ipds.RecordStartReply}} {
		l.startWrite(step.request.Append(nil))
		l.answer = heard{}
		if err := l.await(ctx, func() bool { return l.writing == nil && l.answer.record.Kind == step.want }); err != nil {
			return err
		}
	}
	return nil
}

// send queues a command under a correlation ID of its own, and writes a record
// once one is full. The error may be a *nack; what was queued is then dropped.
func (l *link) send(ctx context.Context, command ipds.Command) error {
	command.Flags &^= ipds.FlagCorrelated
	if len(command.Data) <= ipds.MaxDataSize {
		command.Flags |= ipds.FlagCorrelated
	}
	if len(l.queued)+command.Size() > ipds.MaxCommandSize {
		if err := l.flush(ctx, false); err != nil {
			return err
		}
	}
	l.lastID++
	command.ID = l.lastID
	l.queued = command.Append(l.queued)
	if len(l.names) <= int(^ipds.CorrelationID(0)) {
		order, _ := command.Order()
		l.names = append(l.names, ipds.Command{Code: command.Code, ID: command.ID})
		if order != 0 {
			l.names[len(l.names)-1].Data = binary.BigEndian.AppendUint16(nil, uint16(order))
		}
	}
	return nil
}

// ask sends a command with ARQ, after those queued, and returns the whole reply.
func (l *link) ask(ctx context.Context, command ipds.Command) (ipds.Reply, error) {
	command.Flags = ipds.FlagAcknowledge
	reply, more, err := l.askPart(ctx, command)
	command.Flags |= ipds.FlagContinue
	for parts := 1; more && err == nil; parts++ {
		if parts == maxReplyParts {
			return reply, l.fail(errNonsense, fmt.Errorf("its reply to %v never ends", command))
		}
		limited, cancel := context.WithTimeout(ctx, partPatience)
		var part ipds.Reply
		part, more, err = l.askPart(limited, command)
		cancel()
		if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
			return reply, l.fail(errNonsense, fmt.Errorf("it left its reply to %v unfinished", command))
		}
		if reply.Data = append(reply.Data, part.Data...); len(reply.Data) > maxReplySize {
			return reply, l.fail(errNonsense, fmt.Errorf("its reply to %v is over the limit of 1 MiB", command))
		}
	}
	return reply, err
}

func (l *link) askPart(ctx context.Context, command ipds.Command) (reply ipds.Reply, more bool, err error) {
	if err := l.send(ctx, command); err != nil {
		return ipds.Reply{}, false, err
	}
	if err := l.flush(ctx, true); err != nil {
		return ipds.Reply{}, false, err
	}
	l.names = l.names[:0]
	return l.answer.reply, l.answer.header.Flags&ipds.FlagContinue != 0, nil
}

// flush writes the queued commands as one record, and waits for any reply due.
func (l *link) flush(ctx context.Context, wantsReply bool) error {
	if err := l.ready(); err != nil {
		return err
	}
	l.record = l.record[:0]
	for ; l.resumes > 0; l.resumes-- {
		l.record = ipds.Record{Kind: ipds.RecordResume}.Append(l.record)
	}
	l.record = ipds.AppendDataRecord(l.record, ipds.ToPrinter, l.queued)
	l.queued, l.awaiting = l.queued[:0], wantsReply
	l.startWrite(l.record)
	return l.settle(ctx)
}

func (l *link) startWrite(record []byte) {
	done := make(chan error, 1)
	l.writing = done
	go func() {
		_, err := l.conn.Write(record)
		done <- err
	}()
}

// settle waits until the host may speak again.
func (l *link) settle(ctx context.Context) error {
	l.queued = l.queued[:0]
	if err := l.await(ctx, func() bool { return l.writing == nil && !l.awaiting }); err != nil {
		return err
	}
	return l.trouble()
}

// trouble returns the oldest NACK not yet returned, or what broke the link.
func (l *link) trouble() error {
	if len(l.nacks) == 0 {
		return l.broken
	}
	first := l.nacks[0]
	l.nacks, l.queued, l.names = l.nacks[1:], l.queued[:0], l.names[:0]
	return first
}

// await listens until done, or the link breaks. Only the error of ctx, or that
// of a broken link with no NACK to tell first, is returned.
func (l *link) await(ctx context.Context, done func() bool) error {
	began := time.Now()
	for records := 0; l.broken == nil && !done(); records++ {
		if waited := time.Since(began); waited > babbleTime && float64(records) > babbleRate*waited.Seconds() {
			return l.fail(errNonsense, errors.New("it talks without end and answers nothing"))
		}
		select {
		case message := <-l.incoming:
			l.hear(message)
		case err := <-l.writing:
			if l.writing = nil; err != nil {
				_ = l.fail(errLost, err)
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	if len(l.nacks) == 0 && (!done() || l.awaiting) {
		return l.broken
	}
	return nil
}

// ready takes in what has arrived, within reason, and returns any trouble.
func (l *link) ready() error {
	for range maxNACKs {
		select {
		case message := <-l.incoming:
			l.hear(message)
		default:
			return l.trouble()
		}
	}
	return l.trouble()
}

func (l *link) hear(message heard) {
	_, malformed := errors.AsType[*ipds.FormatError](message.err)
	stale := message.header.Flags&ipds.FlagCorrelated != 0 && message.header.ID != l.lastID
	switch kind := message.record.Kind; {
	case malformed:
		_ = l.fail(errNonsense, message.err)
	case errors.Is(message.err, io.EOF) || errors.Is(message.err, io.ErrUnexpectedEOF):
		_ = l.fail(errLost, errors.New("the printer closed it"))
	case message.err != nil:
		_ = l.fail(errLost, message.err)
	case (kind == ipds.RecordOpenReply || kind == ipds.RecordStartReply) && l.lastID == 0:
		l.answer = message
	case message.header.Code == 0:
		l.listener.strayRecord(message.record)
	case message.reply.Kind == ipds.ReplyNegative:
		l.hearNACK(message)
	case l.awaiting && !stale && message.reply.Kind != ipds.ReplyNull:
		l.awaiting, l.answer = false, message
	}
}

// maxNACKs bounds those kept; more in a row say nothing new.
const maxNACKs = 64

func (l *link) hearNACK(message heard) {
	sense, err := ipds.ParseSense(message.reply.Data)
	if err != nil {
		_ = l.fail(errNonsense, err)
		return
	}
	fault := &nack{Sense: sense, stacked: message.reply.Stacked, culprit: ipds.Command{Code: sense.Command}}
	if message.header.Flags&ipds.FlagCorrelated != 0 {
		if i := slices.IndexFunc(l.names, func(c ipds.Command) bool { return c.ID == message.header.ID }); i >= 0 &&
			(sense.Command == 0 || sense.Command == l.names[i].Code) {
			fault.culprit, fault.matched = l.names[i], true
		}
	}
	l.awaiting = false // A NACK replaces the reply that was due.
	l.resumes = min(l.resumes+1, maxNACKs)
	if len(l.nacks) < maxNACKs {
		l.nacks = append(l.nacks, fault)
	}
	l.listener.nacked(fault)
}

func (l *link) fail(kind, cause error) error {
	if l.broken == nil {
		l.broken = fmt.Errorf("%w: %w", kind, cause)
	}
	return l.broken
}
