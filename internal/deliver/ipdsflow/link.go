package ipdsflow

import (
	"bufio"
	"bytes"
	"context"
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
	// Continuations of 255 bytes reach maxReplySize in half as many.
	maxContinuations = 8192
	// A printer has a continuation ready, so it is not waited for long.
	continuationPatience = 20 * time.Second
	// More NACKs in a row than this say nothing new.
	maxNACKs = 64

	// A printer that sends this many records a second for this long, and never the answer, is flooding the host.
	floodRate, floodTime = 200, 10 * time.Second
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
	exception exception
	stacked   ipds.PageCounter
	first     bool  // of its connection
	culprit   kind  // the command at fault, if known
	matched   bool  // the correlation ID is that of a command just sent
	page      *page // that was being sent or set up, if any
}

func (n *nack) Error() string { return "IPDS exception " + n.ID.String() }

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
	incoming chan heard
	closed   chan struct{}
	// These hear at once of a need for an operator and of all else, even while a write is blocked.
	notice func(exception)
	debug  func(string)

	queued  []byte     // commands for the next record
	record  []byte     // the record last written
	writing chan error // not nil while it is being written
	resumes int        // NACKs not yet answered
	nacks   []*nack    // heard and not yet returned
	nacked  bool       // ever
	broken  error

	lastID   ipds.CorrelationID
	recent   map[ipds.CorrelationID]kind // the commands since the last reply
	awaiting bool                        // the command lastID wants a reply
	answer   heard
}

// openLink shakes hands, or closes conn. A printer that is busy with another host
// may be silent for as long as it likes.
func openLink(ctx context.Context, conn deliver.Conn, notice func(exception), debug func(string)) (*link, error) {
	l := &link{conn: conn, notice: notice, debug: debug, incoming: make(chan heard), closed: make(chan struct{}), recent: map[ipds.CorrelationID]kind{}}
	go l.read()
	err := l.shake(ctx, ipds.OpenRecord(), ipds.RecordOpenReply)
	if err == nil {
		err = l.shake(ctx, ipds.Record{Kind: ipds.RecordStart}, ipds.RecordStartReply)
	}
	if err == nil {
		return l, nil
	}
	if l.close(); errors.Is(err, errNonsense) {
		err = deliver.Failf(deliver.Retry, "this port does not speak IPDS: "+
			"correct the port in the device URI (most printers use 5001), and check that the printer has the IPDS option")
	} else if !errors.Is(err, context.Canceled) {
		err = errNoGreeting
	}
	return nil, err
}

func (l *link) shake(ctx context.Context, request ipds.Record, answer ipds.RecordKind) error {
	l.startWrite(request.Append(nil))
	return l.await(ctx, func() bool { return l.writing == nil && l.answer.record.Kind == answer })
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
	l.queued, l.recent[command.ID] = command.Append(l.queued), kindOf(command)
	return nil
}

// ask sends a command with ARQ, after those queued, and returns the reply with its continuations joined.
func (l *link) ask(ctx context.Context, command ipds.Command) (ipds.Reply, error) {
	command.Flags = ipds.FlagAcknowledge
	err := l.exchange(ctx, command)
	reply := l.answer.reply
	command.Flags |= ipds.FlagContinue
	for count := 1; err == nil && l.answer.header.Flags&ipds.FlagContinue != 0; count++ {
		limited, cancel := context.WithTimeout(ctx, continuationPatience)
		err = l.exchange(limited, command)
		cancel()
		switch reply.Data = append(reply.Data, l.answer.reply.Data...); {
		case errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil:
			err = l.fail(errNonsense, fmt.Errorf("it left its reply to %v unfinished", command))
		case len(reply.Data) > maxReplySize || count == maxContinuations:
			err = l.fail(errNonsense, fmt.Errorf("its reply to %v is over the limit of 1 MiB, or never ends", command))
		}
	}
	return reply, err
}

func (l *link) exchange(ctx context.Context, command ipds.Command) error {
	if err := l.send(ctx, command); err != nil {
		return err
	}
	defer clear(l.recent)
	return l.flush(ctx, true)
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
	l.nacks, l.queued = l.nacks[1:], l.queued[:0]
	clear(l.recent)
	return first
}

// await listens until done, or the link breaks. Only the error of ctx, or that
// of a broken link with no NACK to tell first, is returned.
func (l *link) await(ctx context.Context, done func() bool) error {
	began := time.Now()
	for records := 0; l.broken == nil && !done(); records++ {
		if waited := time.Since(began); waited > floodTime && float64(records) > floodRate*waited.Seconds() {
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
	switch code := message.record.Kind; {
	case malformed:
		_ = l.fail(errNonsense, message.err)
	case errors.Is(message.err, io.EOF) || errors.Is(message.err, io.ErrUnexpectedEOF):
		_ = l.fail(errLost, errors.New("the printer closed it"))
	case message.err != nil:
		_ = l.fail(errLost, message.err)
	case (code == ipds.RecordOpenReply || code == ipds.RecordStartReply) && l.lastID == 0:
		l.answer = message
	case message.header.Code == 0:
		l.debug(fmt.Sprintf("Skipped an unknown record from the printer: code %02X, %d bytes: %.64X", uint32(code), len(message.record.Payload), message.record.Payload))
		if known, found := linkCondition(message.record.Payload); found {
			l.notice(known)
		}
	case message.reply.Kind == ipds.ReplyNegative:
		l.hearNACK(message)
	case l.awaiting && !stale && message.reply.Kind != ipds.ReplyNull:
		l.awaiting, l.answer = false, message
	}
}

func (l *link) hearNACK(message heard) {
	sense, err := ipds.ParseSense(message.reply.Data)
	if err != nil {
		_ = l.fail(errNonsense, err)
		return
	}
	fault := &nack{Sense: sense, exception: diagnose(sense), stacked: message.reply.Stacked, culprit: kind(sense.Command), first: !l.nacked}
	if sent, found := l.recent[message.header.ID]; found && message.header.Flags&ipds.FlagCorrelated != 0 && (sense.Command == 0 || sense.Command == sent.code()) {
		fault.culprit, fault.matched = sent, true
	}
	l.awaiting, l.nacked = false, true // A NACK replaces the reply that was due.
	if l.resumes = min(l.resumes+1, maxNACKs); len(l.nacks) < maxNACKs {
		l.nacks = append(l.nacks, fault)
	}
	l.debug(fmt.Sprintf("NACK %v, action %02X, stacked-page counter %d", fault.ID, uint8(fault.Action), fault.stacked))
	if fault.exception.reason != "" {
		l.notice(fault.exception)
	}
}

func (l *link) fail(class, cause error) error {
	if l.broken == nil {
		l.broken = fmt.Errorf("%w: %w", class, cause)
	}
	return l.broken
}
