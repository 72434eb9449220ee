package pdf

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// filePath is how a child names the document: the first descriptor after standard error.
	filePath = "/dev/fd/3"

	pageTimeLimit = 5 * time.Minute
	pipeSize      = 1 << 20
	bufferSize    = 128 << 10
	messagesSize  = 16 << 10
)

// child is one of poppler's programs at work on the document.
type child struct {
	ctx    context.Context
	cmd    *exec.Cmd
	pipe   *os.File
	output *bufio.Reader

	// messages takes standard error. Unlike a pipe it never blocks the child,
	// and it is up to date whenever the child's output is.
	messages *os.File
	heard    int64
}

// start runs a program. Its arguments must name the document as filePath.
func (d *document) start(program string, arguments ...string) (*child, error) {
	if os.Getenv("PATH") == "" {
		program = "/usr/bin/" + program
	}
	c := &child{ctx: d.ctx, cmd: exec.CommandContext(d.ctx, program, arguments...)}
	if errors.Is(c.cmd.Err, exec.ErrNotFound) {
		return nil, fmt.Errorf("cannot read a PDF (%w): install poppler-utils, then release the job", c.cmd.Err)
	}
	if err := c.start(d.file); err != nil {
		c.closeFiles()
		return nil, fmt.Errorf("cannot start %s to read the PDF (%w): check that the server has memory to spare, then release the job", program, err)
	}
	return c, nil
}

func (c *child) start(document *os.File) (err error) {
	if c.messages, err = boundedFile(messagesSize); err != nil {
		return err
	}
	var theirs *os.File
	if c.pipe, theirs, err = os.Pipe(); err != nil {
		return err
	}
	defer theirs.Close()
	_, _ = unix.FcntlInt(theirs.Fd(), unix.F_SETPIPE_SZ, pipeSize) // A small pipe is only slower.
	c.output = bufio.NewReaderSize(c.pipe, bufferSize)
	c.cmd.Stdout, c.cmd.Stderr, c.cmd.ExtraFiles = theirs, c.messages, []*os.File{document}
	c.cmd.Env = append(os.Environ(), "LC_ALL=C") // Numbers are parsed and printed by the locale.
	c.cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return c.cmd.Start()
}

// boundedFile returns a file in memory that drops whatever is written past size.
func boundedFile(size int64) (*os.File, error) {
	fd, err := unix.MemfdCreate("messages", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return nil, err
	}
	file := os.NewFile(uintptr(fd), "messages")
	if err = file.Truncate(size); err == nil {
		_, err = unix.FcntlInt(uintptr(fd), unix.F_ADD_SEALS, unix.F_SEAL_GROW)
	}
	return file, err
}

// await gives the child its time for the next page, and reports whether it has more output.
func (c *child) await() (more bool, err error) {
	_ = c.pipe.SetReadDeadline(time.Now().Add(pageTimeLimit)) // Pipes take deadlines.
	_, err = c.output.Peek(1)
	_ = c.pipe.SetReadDeadline(time.Time{})
	switch {
	case c.ctx.Err() != nil:
		return false, c.ctx.Err()
	case errors.Is(err, os.ErrDeadlineExceeded):
		return false, errors.New("a page of the PDF took over the limit of 5 minutes to read: simplify it, or print it as a picture")
	case errors.Is(err, io.EOF):
		return false, nil
	}
	return err == nil, err
}

// complaintLine matches what poppler says of a faulty file, and not its warnings.
var complaintLine = regexp.MustCompile(`(?m)^(?:Syntax|Internal|Command Line) Error(?: \(\d+\))?: (.+)$|^(Out of memory|Bogus memory allocation size)`)

// complaint returns the first fault that the child has reported since the last call.
func (c *child) complaint() string {
	end, err := c.messages.Seek(0, io.SeekCurrent) // The child shares this position.
	if err != nil || end <= c.heard {
		return ""
	}
	text := make([]byte, end-c.heard)
	n, _ := c.messages.ReadAt(text, c.heard)
	c.heard = end
	match := complaintLine.FindSubmatch(text[:n])
	if match == nil {
		return ""
	}
	return fmt.Sprintf("%.80s", strings.TrimSpace(string(match[1])+string(match[2])))
}

// failure explains why the child's output has ended early.
func (c *child) failure() error {
	err := c.cmd.Wait()
	var exit *exec.ExitError
	switch complaint := c.complaint(); {
	case c.ctx.Err() != nil:
		return c.ctx.Err()
	case errors.As(err, &exit) && wasKilled(exit):
		return fmt.Errorf("%s was stopped while it read the PDF (%w), perhaps for want of memory: release the job to try again", c.cmd.Args[0], exit)
	case strings.Contains(complaint, "password"):
		return errors.New("the PDF is encrypted and needs a password: open it, and print or save it without one")
	case complaint == "Invalid page count 0":
		return errors.New("the PDF has no pages: check the document")
	case complaint != "":
		return errDamaged(complaint)
	default:
		return errDamaged(c.cmd.Args[0] + " could not read it")
	}
}

// wasKilled tells an end that came from outside from one that the document caused.
func wasKilled(exit *exec.ExitError) bool {
	status, ok := exit.Sys().(syscall.WaitStatus)
	return ok && (status.Signal() == syscall.SIGKILL || status.Signal() == syscall.SIGTERM)
}

func (c *child) stop() {
	if c.cmd.ProcessState == nil {
		_ = c.cmd.Process.Kill()
		_ = c.cmd.Wait()
	}
	c.closeFiles()
}

func (c *child) closeFiles() {
	_ = c.pipe.Close()
	_ = c.messages.Close()
}
