package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"pinfeed/internal/cups"
)

// source is the job's print data, with any copies that are the backend's to make.
type source struct {
	file    *os.File
	copies  int // still to come after this one
	stopped chan struct{}

	mu      sync.Mutex
	waiting bool // a Read has found the pipe empty
}

func openSource(invocation cups.Invocation) (*source, error) {
	file, err := invocation.OpenInput()
	if err != nil {
		return nil, err
	}
	// Only a read that goes through Go's poller can be broken off by a signal.
	if info, err := file.Stat(); err == nil && file == os.Stdin && info.Mode()&(os.ModeNamedPipe|os.ModeSocket) != 0 &&
		unix.SetNonblock(unix.Stdin, true) == nil {
		if fd, err := unix.FcntlInt(uintptr(unix.Stdin), unix.F_DUPFD_CLOEXEC, 0); err == nil {
			file = os.NewFile(uintptr(fd), "print data")
		}
	}
	return &source{file: file, copies: invocation.OwnCopies() - 1, stopped: make(chan struct{})}, nil
}

// stopWith makes reads fail once ctx has ended, until goOn is called.
func (s *source) stopWith(ctx context.Context) {
	context.AfterFunc(ctx, func() {
		_ = s.file.SetReadDeadline(time.Now())
		close(s.stopped)
	})
}

func (s *source) goOn() {
	<-s.stopped
	_ = s.file.SetReadDeadline(time.Time{})
}

// close gives whoever is still writing a broken pipe.
func (s *source) close() {
	_ = s.file.Close()
	_ = os.Stdin.Close()
}

func (s *source) Read(data []byte) (int, error) {
	n, err := s.readOnce(data)
	for n == 0 && err == nil && s.copies > 0 {
		s.copies--
		if _, err = s.file.Seek(0, io.SeekStart); err == nil {
			n, err = s.readOnce(data)
		}
	}
	switch {
	case err != nil:
		return 0, fmt.Errorf("cannot read the print data (%w): check the disk that holds CUPS's spool, then release the job", err)
	case n == 0:
		return 0, io.EOF
	default:
		return n, nil
	}
}

// readOnce reads under the lock, so that exhausted never sees bytes in neither place.
func (s *source) readOnce(data []byte) (n int, err error) {
	raw, err := s.file.SyscallConn()
	if err != nil {
		return 0, err
	}
	waitErr := raw.Read(func(fd uintptr) bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		for n, err = unix.Read(int(fd), data); err == unix.EINTR; { //nolint:errorlint // a bare errno
			n, err = unix.Read(int(fd), data)
		}
		s.waiting = n <= 0
		return err != unix.EAGAIN //nolint:errorlint // a bare errno
	})
	if waitErr != nil {
		return 0, waitErr
	}
	return max(n, 0), err
}

// exhausted reports whether the reader has dealt with all that has been written so far.
func (s *source) exhausted() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	unread := 0
	if raw, err := s.file.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { unread, _ = unix.IoctlGetInt(int(fd), unix.TIOCINQ) })
	}
	return s.waiting && unread == 0
}
