package port

import (
	"errors"
	"fmt"
	"os"
	"os/user"
	"strconv"

	"golang.org/x/sys/unix"
)

// The reasons for which a port does not open, to be matched with errors.Is.
var (
	ErrAbsent  = errors.New("printer is off or unplugged")
	ErrBusy    = errors.New("printer is in use")
	ErrDenied  = errors.New("no permission to open the port")
	ErrNotPort = errors.New("not a usable printer port")
)

// Error is a failure to open a port.
type Error struct {
	Reason  error  // ErrAbsent, ErrBusy, ErrDenied or ErrNotPort
	Message string // names the cause and the remedy
	Cause   error  // what the system said, if anything
}

func (e *Error) Error() string { return e.Message }

// Is matches the error's Reason.
func (e *Error) Is(target error) bool { return target == e.Reason }

func (e *Error) Unwrap() error { return e.Cause }

// Temporary reports whether waiting may cure an error from Open.
func Temporary(err error) bool {
	return errors.Is(err, ErrAbsent) || errors.Is(err, ErrBusy)
}

func failure(reason, cause error, format string, args ...any) *Error {
	return &Error{Reason: reason, Message: fmt.Sprintf(format, args...), Cause: cause}
}

// deviceError explains a failed system call on the way to a device.
func deviceError(path string, err error) *Error {
	switch {
	case errors.Is(err, os.ErrPermission):
		return failure(ErrDenied, err, "user %s has no permission to open %s: give that user read and write access "+
			"to it (usually through the group dialout or lp), or run as root", userName(), path)
	case errors.Is(err, unix.EBUSY), errors.Is(err, unix.EAGAIN):
		return failure(ErrBusy, err, "%s is in use by another job or program", path)
	case errors.Is(err, unix.ENOENT), errors.Is(err, unix.ENODEV), errors.Is(err, unix.ENXIO),
		errors.Is(err, unix.EIO), errors.Is(err, unix.ENOSPC):
		return failure(ErrAbsent, err, "no printer at %s (%v): switch it on and check the cable", path, err)
	}
	return failure(ErrNotPort, err, "cannot use %s as a printer port (%v): check the device URI", path, err)
}

func userName() string {
	id := strconv.Itoa(os.Geteuid())
	if u, err := user.LookupId(id); err == nil {
		return u.Username
	}
	return id
}
