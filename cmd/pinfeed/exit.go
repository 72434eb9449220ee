package main

import (
	"context"
	"errors"
	"fmt"

	"pinfeed/internal/cups/ipp"
	"pinfeed/internal/device"
	"pinfeed/internal/port"
)

type exitStatus int

const (
	exitOK exitStatus = iota
	exitFailed
	exitUsage
	exitNoScheduler
	exitNotAllowed
	exitNoPrinter
	exitBusy
	exitResetRefused
	exitResetUnknown
)

const exitStatusHelp = `Exit status:
  0  success
  1  a failure that is not listed below
  2  a mistake on the command line
  3  cupsd cannot be reached
  4  no permission, from cupsd or on the printer's port
  5  the printer cannot be reached, or does not answer as expected
  6  the printer is in use, and was left alone
  7  the printer refused a reset
  8  a reset was sent, and whether it took place cannot be known`

// An exitError is a failure that scripts can tell by its exit status.
type exitError struct {
	error
	status exitStatus
}

func (e exitError) Unwrap() error { return e.error }

func failWith(status exitStatus, format string, args ...any) error {
	return exitError{fmt.Errorf(format, args...), status}
}

// printerFailure gives an exit status to a failure, if any, to speak to a printer.
func printerFailure(uri device.URI, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, port.ErrDenied):
		return exitError{err, exitNotAllowed}
	case errors.Is(err, port.ErrBusy) && !uri.Address.IsNetwork(): // A refused connection may mean anything.
		return exitError{err, exitBusy}
	}
	return exitError{err, exitNoPrinter}
}

// explain gives an error's exit status, and its message with the remedy.
func explain(err error) (exitStatus, string) {
	switch {
	case err == nil:
		return exitOK, ""
	case errors.Is(err, context.Canceled):
		return exitFailed, "interrupted"
	case errors.Is(err, ipp.ErrUnreachable):
		return exitNoScheduler, fmt.Sprintf("%v: if cupsd is not running, start it with 'sudo systemctl start cups'; otherwise check CUPS_SERVER", err)
	case errors.Is(err, ipp.ErrForbidden):
		return exitNotAllowed, fmt.Sprintf("%v: use sudo, or join the group of CUPS's administrators (usually lpadmin)", err)
	}
	if failure, ok := errors.AsType[exitError](err); ok {
		return failure.status, err.Error()
	}
	return exitFailed, err.Error()
}
