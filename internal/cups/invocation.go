// Package cups is the edge between Pinfeed's programs and cupsd: arguments,
// options, the queue's PPD, messages, exit codes and the side channel.
package cups

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
)

// JobID is cupsd's number for a job.
type JobID int

// Invocation is what cupsd tells a filter or backend about a job.
type Invocation struct {
	JobID   JobID
	User    string // untrusted text
	Title   string // untrusted text
	Copies  int    // made only by the process that is given File
	Options Options
	File    string // empty when the data comes on standard input

	Queue       string // PRINTER
	Class       string // CLASS; empty unless the job was sent to one
	DeviceURI   string // DEVICE_URI
	PPDPath     string // PPD; the file need not exist
	ContentType string // CONTENT_TYPE: of the submitted file, not of the input
	CacheDir    string // CUPS_CACHEDIR
}

// ErrUsage reports arguments that cupsd would not give.
var ErrUsage = errors.New("this program is run by CUPS, with the arguments: job-id user title copies options [file]")

// ParseInvocation reads the arguments after the program's name, and the
// environment through getenv.
func ParseInvocation(args []string, getenv func(string) string) (Invocation, error) {
	if len(args) != 5 && len(args) != 6 {
		return Invocation{}, ErrUsage
	}
	id, err := strconv.Atoi(args[0])
	if err != nil {
		return Invocation{}, fmt.Errorf("the job ID %q is not a number: %w", args[0], ErrUsage)
	}
	copies, err := strconv.Atoi(args[3])
	if err != nil || copies < 0 {
		return Invocation{}, fmt.Errorf("%q is not a number of copies: %w", args[3], ErrUsage)
	}
	invocation := Invocation{
		JobID: JobID(id), User: args[1], Title: args[2], Copies: max(copies, 1), Options: ParseOptions(args[4]),
		Queue:       getenv("PRINTER"),
		Class:       getenv("CLASS"),
		DeviceURI:   getenv("DEVICE_URI"),
		PPDPath:     getenv("PPD"),
		ContentType: getenv("CONTENT_TYPE"),
		CacheDir:    getenv("CUPS_CACHEDIR"),
	}
	if len(args) == 6 {
		invocation.File = args[5]
	}
	return invocation, nil
}

// OpenInput opens the spool file, or returns standard input if there is none.
func (i Invocation) OpenInput() (*os.File, error) {
	if i.File == "" {
		return os.Stdin, nil
	}
	file, err := os.Open(i.File)
	if err != nil {
		return nil, fmt.Errorf("cannot read the print file (%w): check the disk that holds CUPS's spool, then print it again", err)
	}
	return file, nil
}

// OwnCopies returns how many copies this process must make.
func (i Invocation) OwnCopies() int {
	if i.File == "" {
		return 1
	}
	return i.Copies
}

// HasOwnBackend reports whether Pinfeed's backend, and not one of CUPS's, delivers the job.
func (i Invocation) HasOwnBackend() bool {
	scheme, _, _ := strings.Cut(strings.TrimPrefix(strings.ToLower(i.DeviceURI), "cups:"), ":")
	return scheme == "ipds" || scheme == "pcos"
}

// ReadPPD reads the queue's PPD. A queue without one gives an empty PPD.
func (i Invocation) ReadPPD() (PPD, error) {
	file, err := os.Open(i.PPDPath)
	if errors.Is(err, os.ErrNotExist) {
		return PPD{}, nil
	}
	if err != nil {
		return PPD{}, errUnreadablePPD(err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxPPDSize+1))
	if err != nil {
		return PPD{}, errUnreadablePPD(err)
	}
	if len(text) > maxPPDSize {
		return PPD{}, fmt.Errorf("the queue's PPD is over the limit of %d MiB: choose a Pinfeed model for the queue", maxPPDSize>>20)
	}
	return ParsePPD(string(text)), nil
}

func errUnreadablePPD(cause error) error {
	return fmt.Errorf("cannot read the queue's PPD (%w): choose the queue's model again with lpadmin -m", cause)
}
