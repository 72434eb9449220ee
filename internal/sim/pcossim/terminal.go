package pcossim

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

var bauds = map[uint32]int{
	unix.B300: 300, unix.B600: 600, unix.B1200: 1200, unix.B2400: 2400, unix.B4800: 4800, unix.B9600: 9600,
	unix.B19200: 19200, unix.B38400: 38400, unix.B57600: 57600, unix.B115200: 115200, unix.B230400: 230400,
}

// Terminal is a pseudo-terminal that stands in for a serial port.
type Terminal struct {
	// Path is the device that the host opens.
	Path string

	master *os.File
}

// OpenTerminal makes a pseudo-terminal. As a real port does, it starts with
// echo and newline translation on, and keeps the last host's settings.
func OpenTerminal() (*Terminal, error) {
	master, slave, err := pty.Open()
	if err != nil {
		return nil, fmt.Errorf("open a pseudo-terminal: %w", err)
	}
	defer master.Close()
	defer slave.Close()
	// The library's file is blocking, and Close would not interrupt a Read of it.
	fd, err := unix.FcntlInt(master.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err == nil {
		err = unix.SetNonblock(fd, true)
	}
	if err != nil {
		return nil, fmt.Errorf("set up %s: %w", slave.Name(), err)
	}
	t := &Terminal{Path: slave.Name(), master: os.NewFile(uintptr(fd), master.Name())}
	if err := t.start9600(); err != nil {
		t.Close()
		return nil, fmt.Errorf("set up %s: %w", t.Path, err)
	}
	return t, nil
}

// Close removes the device.
func (t *Terminal) Close() error { return t.master.Close() }

// start9600 gives the terminal the speed that Linux gives a serial port.
func (t *Terminal) start9600() error {
	settings, err := t.settings()
	if err != nil {
		return err
	}
	settings.Cflag = settings.Cflag&^unix.CBAUD | unix.B9600
	return t.control(func(fd int) error { return unix.IoctlSetTermios(fd, unix.TCSETS, settings) })
}

// settings returns what the host has set on its end.
func (t *Terminal) settings() (settings *unix.Termios, err error) {
	err = t.control(func(fd int) error {
		settings, err = unix.IoctlGetTermios(fd, unix.TCGETS)
		return err
	})
	return settings, err
}

func (t *Terminal) control(do func(fd int) error) error {
	raw, err := t.master.SyscallConn()
	if err != nil {
		return err
	}
	var inner error
	err = raw.Control(func(fd uintptr) { inner = do(int(fd)) })
	return errors.Join(err, inner)
}

// ServeTerminal serves each host that writes to the terminal, until the terminal
// or the printer is closed; it then closes the terminal. The printer's Port should
// be Serial. A host at the wrong baud rate is not understood and gets no reply.
func (p *Printer) ServeTerminal(t *Terminal) {
	defer p.closeWithPrinter(t)()
	input := bufio.NewReaderSize(t.master, lineChunk)
	for t.awaitHost(input) == nil {
		p.Serve(&session{terminal: t, input: input})
	}
}

// awaitHost returns when there is something to read. It holds the host's end open
// meanwhile, because reading a terminal that nobody has open fails at once.
func (t *Terminal) awaitHost(input *bufio.Reader) error {
	if err := t.master.SetDeadline(time.Time{}); err != nil {
		return err
	}
	keeper, err := os.OpenFile(t.Path, os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		return err
	}
	defer keeper.Close()
	// A real port forgets an XOFF when it is closed. TCOON lifts only a stop that TCOOFF made.
	for _, action := range []int{unix.TCOOFF, unix.TCOON} {
		if err := unix.IoctlSetInt(int(keeper.Fd()), unix.TCXONC, action); err != nil {
			return err
		}
	}
	_, err = input.Peek(1)
	return err
}

// session is the time for which one host has a terminal open.
type session struct {
	terminal *Terminal
	input    *bufio.Reader
	garbled  bool
}

func (s *session) Read(b []byte) (int, error)  { return s.input.Read(b) }
func (s *session) Write(b []byte) (int, error) { return s.terminal.master.Write(b) }

// Close interrupts the session's reads and writes, and leaves the terminal for the next.
func (s *session) Close() error { return s.terminal.master.SetDeadline(time.Now()) }

// matchLine compares the host's line settings with the printer's, and reports whether data gets through.
func (p *Printer) matchLine(h *host, s *session) bool {
	settings, err := s.terminal.settings()
	if err != nil {
		return false
	}
	h.heeds = p.config.Flow == XONXOFF && settings.Iflag&unix.IXON != 0 ||
		p.config.Flow == ReadyBusy && settings.Cflag&unix.CRTSCTS != 0
	baud := bauds[settings.Cflag&unix.CBAUD]
	if baud != p.config.Baud && !s.garbled {
		s.garbled = true
		p.record("the host sends at %d baud and the printer is set to %d", baud, p.config.Baud)
	}
	return baud == p.config.Baud
}
