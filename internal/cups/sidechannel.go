package cups

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// SideCommand is what a filter asks of the backend.
type SideCommand uint8

// The side-channel commands that Pinfeed serves.
const (
	SideSoftReset   SideCommand = 1
	SideDrainOutput SideCommand = 2
	SideGetBidi     SideCommand = 3
	SideGetDeviceID SideCommand = 4
	SideGetState    SideCommand = 5
	SideGetConnect  SideCommand = 8
)

// Pinfeed's filter tells Pinfeed's backend when it starts and how it ends, and
// gets no reply. cupsd takes a killed filter for one that succeeded, and one that
// is killed before its first page leaves no trace in the stream.
const (
	SideFilterStarted SideCommand = 0x80 + iota
	SideFilterSucceeded
	SideFilterFailed  // and has said why; another run may do better
	SideFilterRefused // the file, and has said why; it then exits 0, and the backend ends the job
)

// SideStatus is the outcome in a reply.
type SideStatus uint8

// The side-channel outcomes that Pinfeed gives.
const (
	SideOK             SideStatus = 1
	SideIOError        SideStatus = 2
	SideNoResponse     SideStatus = 4
	SideNotImplemented SideStatus = 7
)

// SideState is the bit set that answers SideGetState.
type SideState uint8

// The state bits; none set means offline.
const (
	StateOnline      SideState = 1
	StateBusy        SideState = 2
	StateError       SideState = 4
	StateMediaLow    SideState = 16
	StateMediaEmpty  SideState = 32
	StateMarkerLow   SideState = 64
	StateMarkerEmpty SideState = 128
)

// SideMessage is a request, or the reply that repeats its command.
type SideMessage struct {
	Command SideCommand
	Status  SideStatus
	Data    []byte
}

const (
	backChannelFD = 3
	sideChannelFD = 4
)

// SideChannel is one end of the socket between a job's filters and its backend.
type SideChannel struct {
	file *os.File
}

// OpenSideChannel returns the channel that cupsd handed down, or nil. Call it once.
func OpenSideChannel() *SideChannel {
	if !inherited(sideChannelFD, unix.S_IFSOCK) {
		return nil
	}
	return NewSideChannel(os.NewFile(sideChannelFD, "side channel"))
}

// NewSideChannel wraps one end of a non-blocking socket pair.
func NewSideChannel(file *os.File) *SideChannel { return &SideChannel{file} }

// inherited reports whether the parent supplied fd, and makes it non-blocking.
// Otherwise the number may belong to the Go runtime, whose files close on exec.
func inherited(fd int, kind uint32) bool {
	var stat unix.Stat_t
	if unix.Fstat(fd, &stat) != nil || stat.Mode&unix.S_IFMT != kind {
		return false
	}
	flags, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0)
	return err == nil && flags&unix.FD_CLOEXEC == 0 && unix.SetNonblock(fd, true) == nil
}

// Send writes a message in one write, as libcups expects.
func (s *SideChannel) Send(message SideMessage) error {
	data := message.Data[:min(len(message.Data), math.MaxUint16)]
	header := binary.BigEndian.AppendUint16([]byte{byte(message.Command), byte(message.Status)}, uint16(len(data)))
	_, err := s.file.Write(append(header, data...))
	return err
}

// Receive waits for the next message.
func (s *SideChannel) Receive() (SideMessage, error) {
	var header [4]byte
	if _, err := io.ReadFull(s.file, header[:]); err != nil {
		return SideMessage{}, err
	}
	message := SideMessage{SideCommand(header[0]), SideStatus(header[1]), make([]byte, binary.BigEndian.Uint16(header[2:]))}
	_, err := io.ReadFull(s.file, message.Data)
	return message, err
}

// Ask sends a request and waits for its reply until ctx ends.
func (s *SideChannel) Ask(ctx context.Context, command SideCommand) (SideMessage, error) {
	if err := s.file.SetReadDeadline(time.Time{}); err != nil {
		return SideMessage{}, err
	}
	// If the backend has gone, reading tells whether it said farewell.
	_ = s.Send(SideMessage{Command: command})
	defer context.AfterFunc(ctx, func() { _ = s.file.SetReadDeadline(time.Now()) })()
	for {
		reply, err := s.Receive()
		switch {
		case ctx.Err() != nil:
			return SideMessage{}, ctx.Err()
		case err == nil && reply.Command == SideDrainOutput && reply.Status == SideIOError:
			return SideMessage{}, errBackendFailed
		case err != nil || reply.Command == command: // Another is the late reply to an earlier request.
			return reply, err
		}
	}
}

var errBackendFailed = errors.New("the backend has failed")

// Farewell tells the filter that the backend is failing in good order and has
// reported why. It takes the form of a failed drain, asked for or not. It
// does nothing on a nil channel.
func (s *SideChannel) Farewell() {
	if s == nil {
		return
	}
	_ = s.file.SetWriteDeadline(time.Now().Add(100 * time.Millisecond))
	_ = s.Send(SideMessage{Command: SideDrainOutput, Status: SideIOError})
}

// Disconnect makes the filters' reads end, whoever else holds the channel open.
func (s *SideChannel) Disconnect() {
	if raw, err := s.file.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { _ = unix.Shutdown(int(fd), unix.SHUT_WR) })
	}
}

// ErrBackendDied reports a backend that went without a word about the job.
var ErrBackendDied = errors.New("the backend was killed before the printer confirmed the job: restart the job, and it goes on at the first unconfirmed page")

// AwaitPrinted waits until a Pinfeed backend has had all that was written to it
// confirmed. cupsd takes a killed backend for one that succeeded, so only a
// filter that is still there can keep the job from completing. The error is
// ErrBackendDied or that of ctx; a backend that fails in good order reports
// that itself. It does nothing on a nil channel or one that nobody serves.
func (s *SideChannel) AwaitPrinted(ctx context.Context) error {
	if s == nil {
		return nil
	}
	const patience = 3 * time.Second
	greeting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	_, err := s.Ask(greeting, SideGetBidi)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil
	}
	if err == nil {
		_, err = s.Ask(ctx, SideDrainOutput)
	}
	switch {
	case err == nil || errors.Is(err, errBackendFailed):
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	default:
		return ErrBackendDied
	}
}

// OpenBackChannel returns the pipe on which filters may read the printer's
// bytes. What nobody makes room for is dropped.
func OpenBackChannel() io.Writer {
	if !inherited(backChannelFD, unix.S_IFIFO) {
		return io.Discard
	}
	return lossyPipe(backChannelFD)
}

type lossyPipe int

func (fd lossyPipe) Write(data []byte) (int, error) {
	_, _ = unix.Write(int(fd), data)
	return len(data), nil
}
