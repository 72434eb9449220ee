package ipdsflow

import (
	"context"
	"errors"
	"time"

	"pinfeed/internal/deliver"
)

// withdraw takes the job's unprinted pages back out of the printer, and records
// exactly which did print, as far as a few seconds allow. Whatever it cannot
// learn stays open in the ledger for the next run.
func (s *session) withdraw(ctx context.Context) {
	if s.link == nil || (s.outstanding() == 0 && s.inFlight == nil) {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, deliver.CleanUpTime)
	defer cancel()
	if !s.regainTurn(ctx) {
		return
	}
	const maxTries = 5
	for range maxTries {
		s.faults.recovering, s.faults.discard = true, true
		_, err := s.empty(ctx)
		if err == nil && s.counter.doubt == "" && !s.counter.ambiguous {
			s.ledger.Recall()
		}
		if !s.passOver(err) {
			return
		}
	}
}

// passOver reports whether err is a NACK after which the dialog can go on.
func (s *session) passOver(err error) bool {
	fault, refused := errors.AsType[*nack](err)
	return refused && s.countNACK(fault, diagnose(fault.Sense)) == nil
}

// regainTurn waits for the host's turn to speak. While a record is half written
// or a reply is due, only a new connection gives it one.
func (s *session) regainTurn(ctx context.Context) bool {
	const patience = 750 * time.Millisecond
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if err := s.link.settle(limited); err == nil || s.passOver(err) {
		return true
	}
	for _, fault := range s.link.nacks { // One of them may tell of a restart.
		s.passOver(fault)
	}
	s.disconnect()
	for ctx.Err() == nil {
		if conn, err := s.job.Dial(ctx); err == nil && s.greet(ctx, conn) == nil {
			s.faults.identify = s.printer.Sets == nil
			return true
		}
		_ = deliver.Sleep(ctx, patience/3)
	}
	return false
}
