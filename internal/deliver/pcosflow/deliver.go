// Package pcosflow delivers jobs to Ithaca PcOS printers. docs/pcos-dialog.md describes the dialog.
//
// The stream is read in segments, which are pages and what lies between them, and each segment
// in chunks of about a line (reader.go). Once the printer is in a known state (open.go), chunks
// are sent as the pacer allows (send.go). They stay in flight until the printer has got past
// them and has said that its power did not fail (poll.go). Whatever breaks that chain sends
// the job back to its first unconfirmed segment.
package pcosflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"pinfeed/internal/deliver"
	"pinfeed/internal/port"
	"pinfeed/pcos"
)

// Config is what the queue knows of its printer.
type Config struct {
	// DeviceID is the 1284 ID of the queue's PPD. It spares every job the
	// printer's own long one, which is asked for only if this proves wrong.
	DeviceID string
	// Flow is the flow control of a serial line. Without any, the buffer is taken to be the smallest.
	Flow port.Flow
}

// state is where the dialog stands.
type state int

const (
	// closed: the printer is as another job left it. The next segment opens it.
	closed state = iota
	// interrupted: the same, but it may be in the middle of one of our commands.
	interrupted
	// opening: inquiries, fills and markers bring it into a known state.
	opening
	// confirming: chunks are paced and confirmed, until the job ends or a fault interrupts it.
	confirming
	// unpaced: raw data that we cannot follow goes as it is, to the end of its segment.
	unpaced
	// oneWay: the port carries no replies, so a segment is done once it has left this computer.
	oneWay
)

// modes says whose settings are in force in the printer.
type modes int

const (
	othersModes   modes = iota
	leftoverModes       // those of an interrupted job
	documentModes
	rawModes
)

func (m modes) mayLackIPCL() bool { return m == leftoverModes || m == documentModes }

// The faults that interrupt a job.
var (
	errLinkLost    = errors.New("the connection to the printer was lost")
	errPowerCycled = errors.New("the printer was switched off or reset")
	errDataLost    = errors.New("print data may have been lost on the way to the printer")
)

// session is one run of a job.
type session struct {
	job     *deliver.Job
	config  Config
	backlog *backlog
	port    portMemory
	conn    *conn
	state   state
	printer

	shown       *[]deliver.Condition // nil until this run knows what is on show
	unconfirmed bool                 // the user has been warned
}

// printer is what has been learnt since the printer was last opened.
type printer struct {
	dialect  pcos.Dialect
	status   pcos.Status
	flight   flight
	pacer    pacer
	watchdog watchdog
	modes    modes
	line     lineState
	form     formState
	prompt   deliver.Condition // what the operator is to do with a form
}

// Deliver prints the job, and returns nil once the printer has confirmed all of
// it. When ctx ends it leaves the printer clean and returns ctx's error.
func Deliver(ctx context.Context, job *deliver.Job, config Config) error {
	s := &session{job: job, config: config, backlog: newBacklog(job), port: portMemory{record: job.Port}}
	defer s.backlog.release()
	defer s.disconnect()
	if job.Ledger.Open() > 0 {
		s.state = interrupted
	}
	err := job.Ledger.Doubt("The job was interrupted")
	for err == nil {
		if err = s.run(ctx); ctx.Err() == nil {
			err = s.recover(ctx, err)
		}
	}
	if errors.Is(err, errAllRead) {
		return nil
	}
	s.abandon(ctx)
	return cmp.Or(ctx.Err(), err)
}

// run sends segments until the input ends, and then returns what ended it.
func (s *session) run(ctx context.Context) (err error) {
	for err == nil {
		switch next := s.backlog.sendable(); {
		case next != nil:
			err = s.sendSegment(ctx, next)
		case s.backlog.end == nil:
			err = s.awaitInput(ctx)
		default:
			return cmp.Or(s.finish(ctx), s.backlog.end)
		}
	}
	return err
}

func (s *session) isOpen() bool { return s.state > opening }

// finish waits for the last confirmation, and leaves the printer fit for the next program.
func (s *session) finish(ctx context.Context) error {
	if s.isOpen() {
		if err := s.settle(ctx); err != nil {
			return err
		}
		// All is printed, so a failure here is only for the next job to mend.
		s.port.setMidJob(s.modes.mayLackIPCL() && s.conn.write(ctx, pcos.AppendEnd(nil)) != nil)
		s.state = closed
	}
	if s.unconfirmed && s.conn != nil {
		s.hangUp(ctx)
	}
	return nil
}

// recover returns nil if the job can go on from its first unconfirmed segment after err.
func (s *session) recover(ctx context.Context, err error) error {
	faults := []error{errLinkLost, errPowerCycled, errDataLost}
	i := slices.IndexFunc(faults, func(fault error) bool { return errors.Is(err, fault) })
	if _, final := errors.AsType[*deliver.Failure](err); final || i < 0 {
		return err
	}
	fault, ledger := faults[i], s.job.Ledger
	s.job.Report.Debug(err.Error())
	if s.flight.holdsPulse() {
		s.job.Report.Warn(sentence(fault) + ": the cash drawer may not have opened, and will not be tried again")
	}
	costly := ledger.Open() > 0 || !s.flight.empty() || s.conn != nil && !errors.Is(fault, errLinkLost)
	if errors.Is(fault, errLinkLost) {
		s.disconnect()
	} else {
		s.conn.dropOutput()
	}
	s.port.Unfed = s.port.Unfed || !s.flight.empty() && s.form == noForm
	s.state, s.printer = interrupted, printer{}
	s.backlog.rewind()

	if costly {
		if err := ledger.FailedAttempt(fault, "Check the printer's power supply and cable"); err != nil {
			return cmp.Or(ledger.Doubt(sentence(fault)), err)
		}
	}
	return cmp.Or(ledger.Doubt(sentence(fault)), ctx.Err())
}

func (s *session) disconnect() {
	if s.conn != nil {
		s.conn.detach()
		_ = s.conn.Close() // all that matters has been confirmed, or will be sent again
		s.conn = nil
	}
}

func lost(cause error) error { return fmt.Errorf("%w (%w)", errLinkLost, cause) }

// portMemory is what this job and the next tell each other about the printer.
type portMemory struct {
	deliver.PortState
	record *deliver.PortRecord
	saved  *deliver.PortState // nil until loaded
}

func (m *portMemory) load(traits port.Traits) {
	if m.saved == nil {
		m.PortState = m.record.Load(traits.Instance)
		m.saved = new(m.PortState)
		m.Unfed = m.Unfed || m.MidJob && !m.Form
	}
}

// setMidJob saves the state, with whether the next job may find the printer in the middle of this one.
func (m *portMemory) setMidJob(midJob bool) {
	m.MidJob, m.Form = midJob, midJob && m.Form
	if m.PortState != *m.saved {
		*m.saved = m.PortState
		m.record.Save(m.PortState)
	}
}
