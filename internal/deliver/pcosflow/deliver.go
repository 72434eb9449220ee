// Package pcosflow delivers jobs to Ithaca PcOS printers.
//
// The stream is cut into pieces, a line or so each (reader.go). They are sent
// while the printer's buffer has room (send.go), and stay in flight until a
// progress marker or an empty buffer shows them printed and an inquiry shows
// that the power has not failed (flight.go, poll.go). Whatever breaks that chain
// sends the job back to its first unconfirmed page (deliver.go), after the
// printer has been brought into a known state (open.go).
package pcosflow

import (
	"cmp"
	"context"
	"errors"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/pcos"
)

// Config is what the queue knows of its printer.
type Config struct {
	// DeviceID is the 1284 ID of the queue's PPD. It spares every job the
	// printer's own long one, which is asked for only if this proves wrong.
	DeviceID string
	// Memory may be nil.
	Memory Memory
}

// maxAttempts bounds the paper that a page can waste, should it be what makes the printer fail.
const maxAttempts = 6

var (
	errPowerCycled = errors.New("the printer was switched off or reset")
	errDataLost    = errors.New("print data was lost on the way to the printer")
)

// session is one run of a job.
type session struct {
	job    *deliver.Job
	config Config

	reader   *reader
	fetching chan fetched       // not nil while the reader is at work
	inputEnd error              // errAllRead, or what else ended the input
	parts    []*part            // unconfirmed, oldest first
	next     int                // the index of the part to send
	read     deliver.PageNumber // the last page read
	begun    deliver.PageNumber // the last page of which some print may have been sent

	wire *wire
	printer
	habits, saved Habits
	greeted       bool
	suspect       bool // the printer may be in the middle of something

	attempts    int // at the first unconfirmed page
	unconfirmed bool
	shown       []deliver.Condition
	showing     bool
}

// printer is what is known of the printer since it was last brought into a known state.
type printer struct {
	ready   bool
	blind   bool // the port cannot answer
	dialect pcos.Dialect
	flight  flight
	watch

	setUp   bool // the set-up of the next part is in force
	opaque  bool // the last piece was
	last    pieceHead
	inForm  bool // a form has been asked for and not yet removed
	ejected bool
}

type fetched struct {
	batch
	err error
}

// Deliver prints the job, and returns nil once the printer has confirmed all of
// it. When ctx ends it leaves the printer clean and returns ctx's error.
func Deliver(ctx context.Context, job *deliver.Job, config Config) error {
	if config.Memory == nil {
		config.Memory = NewMemory(nil, "")
	}
	s := &session{job: job, config: config, reader: newReader(job.Input)}
	defer s.release()
	s.suspect = job.Ledger.Sent() > job.Ledger.Confirmed()
	err := job.Ledger.Doubt("The job was interrupted")
	for err == nil {
		if err = s.run(ctx); ctx.Err() == nil {
			err = s.recover(err)
		}
	}
	if errors.Is(err, errAllRead) {
		return nil
	}
	s.abandon(ctx)
	return cmp.Or(ctx.Err(), err)
}

// run sends parts until the input ends, and then returns what ended it.
func (s *session) run(ctx context.Context) error {
	for {
		var err error
		switch {
		case s.next < len(s.parts) && s.parts[s.next].sendable():
			err = s.sendPart(ctx, s.parts[s.next])
		case s.inputEnd == nil:
			err = s.fetch(ctx)
		default:
			if err := s.finish(ctx); err != nil {
				return err
			}
			return s.inputEnd
		}
		if err != nil {
			return err
		}
	}
}

// fetch gets the next batch of input, while attending to the printer. Reading
// only on demand keeps memory flat, and lets the backend tell that all is sent.
func (s *session) fetch(ctx context.Context) error {
	if s.fetching == nil {
		s.fetching = make(chan fetched, 1)
		go func(result chan<- fetched) {
			b, err := s.reader.next()
			result <- fetched{b, err}
		}(s.fetching)
	}
	got, err := s.awaitInput(ctx)
	if err != nil {
		return err
	}
	s.fetching = nil
	if s.inputEnd = got.err; got.err == nil {
		s.inputEnd = s.store(got.batch)
	}
	return nil
}

func (s *session) store(b batch) error {
	if len(s.parts) == 0 || s.parts[len(s.parts)-1].last {
		s.parts = append(s.parts, &part{buffer: s.job.Spool.NewBuffer()})
	}
	p := s.parts[len(s.parts)-1]
	if err := p.add(b); err != nil {
		p.last, p.raw = false, false // never to be sent
		return err
	}
	if b.position.Offset <= s.job.Ledger.State().Content.Offset {
		s.begun = max(s.begun, b.number) // by any earlier run, not just the last
	}
	// An earlier run is done with the pages that it confirmed, and with all before them.
	confirmed := s.job.Ledger.Confirmed()
	if b.last && b.number != 0 {
		s.read = b.number
	}
	if b.last && (s.read < confirmed || b.number != 0 && b.number <= confirmed) {
		p.buffer.Release()
		s.parts, s.setUp = s.parts[:len(s.parts)-1], false
	} else if !b.last && s.read < confirmed {
		p.raw = false // not to be sent as it comes
	}
	return nil
}

func (s *session) finish(ctx context.Context) error {
	if s.ready {
		if err := s.settle(ctx); err != nil {
			return err
		}
		s.ready = false
		s.remember(false)
	}
	if s.unconfirmed && s.wire != nil {
		s.hangUp(ctx)
	}
	return nil
}

// confirm records that the printer is done with a part.
func (s *session) confirm(p *part) {
	if p.number > s.job.Ledger.Confirmed() {
		s.job.Ledger.Sending(p.page())
		s.job.Ledger.Confirm(p.number)
		s.attempts = 0
	}
}

// retire confirms the oldest part, all of which has been sent, and lets it go.
func (s *session) retire() {
	p := s.parts[0]
	s.confirm(p)
	p.buffer.Release()
	s.parts, s.next = s.parts[1:], s.next-1
}

// recover returns nil if the job can go on from its first unconfirmed page after err.
func (s *session) recover(err error) error {
	var cause string
	switch {
	case errors.Is(err, errLinkLost):
		cause = "The connection to the printer was lost"
		s.job.Report.Debug(err.Error())
		s.disconnect()
	case errors.Is(err, errPowerCycled):
		cause = "The printer was switched off or reset"
	case errors.Is(err, errDataLost):
		cause = "Print data may have been lost on the way to the printer"
	default:
		return err
	}
	if s.flight.has(func(u unit) bool { return u.pulse }) {
		s.job.Report.Warn(cause + ": the cash drawer may not have opened, and will not be tried again")
	}
	s.suspect = true
	s.printer, s.next = printer{}, 0
	for _, p := range s.parts {
		p.rewind()
	}

	ledger := s.job.Ledger
	if len(s.parts) > 0 && s.parts[0].number != 0 && s.parts[0].number <= ledger.Confirmed() {
		s.next = 1
		s.retire() // a form that was printed, and only waited to be taken
	}
	if ledger.Sent() > ledger.Confirmed() {
		if s.attempts++; s.attempts >= maxAttempts {
			return deliver.Failf(deliver.Retry, "page %d was interrupted %d times (%w): check the printer's power supply and cable",
				ledger.Confirmed()+1, s.attempts, err)
		}
	} else if s.wire != nil {
		time.Sleep(briskPoll) // a printer that claims a power cycle for ever must not make us spin
	}
	return ledger.Doubt(cause)
}

func (s *session) disconnect() {
	if s.wire != nil {
		s.wire.detach()
		_ = s.wire.conn.Close() // all that matters has been confirmed, or will be sent again
		s.wire = nil
	}
}

func (s *session) release() {
	s.disconnect()
	for _, p := range s.parts {
		p.buffer.Release()
	}
}

// remember tells the next job whether it may find the printer in mid-job.
func (s *session) remember(midJob bool) {
	s.habits.MidJob, s.habits.Form = midJob, midJob && s.habits.Form
	if s.habits != s.saved {
		s.saved = s.habits
		s.config.Memory.Save(s.habits)
	}
}
