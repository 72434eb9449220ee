package ipdsflow

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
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

// One of these wraps whatever ends a connection.
var (
	errLost     = errors.New("the connection to the printer was lost")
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

func (n *nack) Error() string {
	return fmt.Sprintf("IPDS exception %v (%s)", n.ID, strings.Replace(n.exception.what, "%s", "paper", 1))
}

// arrival is a record from the printer, or why there is none.
type arrival struct {
	ipds.Record
	err error
}

// link is one TCP connection. It keeps the rules of the transport: whole
// records, one RESUME for each NACK, and nothing between an ARQ and its reply.
// An exchange that a context ends stays pending, and settle can finish it.
type link struct {
	conn     deliver.Conn
	incoming chan arrival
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

	greeting  ipds.RecordKind // that the handshake waits for, or 0
	unread    []byte          // the start of a reply
	lastID    ipds.CorrelationID
	recent    map[ipds.CorrelationID]kind // the commands since the last reply
	awaiting  bool                        // the command lastID wants a reply
	answer    ipds.Reply
	continued bool // the answer has more to it
}

// openLink shakes hands, or closes conn. A printer that is busy with another host
// may be silent for as long as it likes.
func openLink(ctx context.Context, conn deliver.Conn, notice func(exception), debug func(string)) (*link, error) {
	l := &link{conn: conn, notice: notice, debug: debug, incoming: make(chan arrival, 4), closed: make(chan struct{}), recent: map[ipds.CorrelationID]kind{}}
	go l.read()
	for _, request := range []ipds.Record{ipds.OpenRecord(), {Kind: ipds.RecordStart}} {
		l.greeting = request.Kind + 1 // Each is answered by the next code.
		l.startWrite(request.Append(nil))
		err := l.await(ctx, func() bool { return l.writing == nil && l.greeting == 0 })
		if err == nil {
			continue
		}
		if l.close(); errors.Is(err, errNonsense) {
			err = deliver.Failf(deliver.Retry, "this port does not speak IPDS: "+
				"correct the port in the device URI (most printers use 5001), and check that the printer has the IPDS option")
		} else if !errors.Is(err, context.Canceled) {
			err = errNoGreeting
		}
		return nil, err
	}
	return l, nil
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
	source := bufio.NewReader(l.conn)
	for next := (arrival{}); next.err == nil; {
		next.Record, next.err = ipds.ReadRecord(source)
		select {
		case l.incoming <- next:
		case <-l.closed:
			return
		}
	}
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
	reply := l.answer
	command.Flags |= ipds.FlagContinue
	for count := 1; err == nil && l.continued; count++ {
		limited, cancel := context.WithTimeout(ctx, continuationPatience)
		err = l.exchange(limited, command)
		cancel()
		switch reply.Data = append(reply.Data, l.answer.Data...); {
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
		case next := <-l.incoming:
			l.hear(next)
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

// ready takes in what has arrived, and returns any trouble.
func (l *link) ready() error {
	for range len(l.incoming) {
		l.hear(<-l.incoming)
	}
	return l.trouble()
}

func (l *link) hear(next arrival) {
	err := next.err
	switch {
	case err != nil:
	case next.Kind == ipds.RecordData:
		err = l.hearData(next.Record)
	case next.Kind == l.greeting && l.greeting != 0:
		l.greeting = 0
	default:
		l.debug(fmt.Sprintf("Skipped an unknown record from the printer: code %02X, %d bytes: %.64X", uint32(next.Kind), len(next.Payload), next.Payload))
		if known, found := linkCondition(next.Payload); found {
			l.notice(known)
		}
	}
	if _, malformed := errors.AsType[*ipds.FormatError](err); malformed {
		_ = l.fail(errNonsense, err)
	} else if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		_ = l.fail(errLost, errors.New("the printer closed it"))
	} else if err != nil {
		_ = l.fail(errLost, err)
	}
}

// hearData takes in the replies that a record completes, wherever records split them.
func (l *link) hearData(record ipds.Record) error {
	data, err := record.Commands()
	if err != nil {
		return err
	}
	for l.unread = append(l.unread, data...); ; {
		command, err := ipds.NewReader(bytes.NewReader(l.unread)).Next()
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil
		} else if err != nil {
			return err
		}
		l.unread = l.unread[command.Size():]
		if err := l.hearReply(command); err != nil {
			return err
		}
	}
}

func (l *link) hearReply(command ipds.Command) error {
	reply, err := ipds.ParseReply(command)
	correlated := command.Flags&ipds.FlagCorrelated != 0
	if err != nil || reply.Kind != ipds.ReplyNegative {
		if err == nil && l.awaiting && reply.Kind != ipds.ReplyNull && (!correlated || command.ID == l.lastID) {
			l.awaiting, l.answer, l.continued = false, reply, command.Flags&ipds.FlagContinue != 0
		}
		return err
	}
	sense, err := ipds.ParseSense(reply.Data)
	if err != nil {
		return err
	}
	fault := &nack{Sense: sense, exception: diagnose(sense), stacked: reply.Stacked, culprit: kind(sense.Command) << 16, first: !l.nacked}
	if sent, found := l.recent[command.ID]; found && correlated && (sense.Command == 0 || sense.Command == sent.code()) {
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
	return nil
}

func (l *link) fail(class, cause error) error {
	if l.broken == nil {
		l.broken = fmt.Errorf("%w: %w", class, cause)
	}
	return l.broken
}
