package testbed

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/OpenPrinting/goipp"
)

// Queue is a printer or a class on a Server.
type Queue struct {
	Name   string
	Server *Server
}

// AddQueue creates and enables a queue. The model is one of Pinfeed's, such as
// "ithaca-150", or the absolute path of a PPD, or a "drv:" name from lpinfo -m,
// or "everywhere", or "" for a raw queue. Each option is a name=value default.
func (s *Server) AddQueue(name, uri, model string, options ...string) Queue {
	s.t.Helper()
	args := []string{"-p", name, "-v", uri, "-E"}
	switch {
	case strings.HasPrefix(model, "/"):
		args = append(args, "-P", model)
	case strings.HasPrefix(model, "drv:") || model == "everywhere":
		args = append(args, "-m", model)
	case model != "":
		args = append(args, "-P", product.PPD(model))
	}
	s.Run("lpadmin", append(args, optionArgs(options)...)...)
	return s.Queue(name)
}

// UnusedName is base the first time that it is asked for, then base-2 and so on.
func (s *Server) UnusedName(base string) string {
	name := base
	for n := 2; ; n++ {
		if _, taken := s.names.LoadOrStore(name, true); !taken {
			return name
		}
		name = fmt.Sprintf("%s-%d", base, n)
	}
}

// AddClass creates and enables a class of the given queues.
func (s *Server) AddClass(name string, members ...Queue) Queue {
	s.t.Helper()
	for _, member := range members {
		s.Run("lpadmin", "-p", member.Name, "-c", name)
	}
	s.Run("cupsenable", name)
	s.Run("cupsaccept", name)
	return s.Queue(name)
}

// Queue names a queue that exists already.
func (s *Server) Queue(name string) Queue { return Queue{name, s} }

func optionArgs(options []string) []string {
	var args []string
	for _, option := range options {
		args = append(args, "-o", option)
	}
	return args
}

// Print submits a document, which CUPS types by its content. Each option is
// what follows lp's -o, such as "PageSize=A4", "copies=3" or "raw".
func (q Queue) Print(document []byte, options ...string) Job {
	q.Server.t.Helper()
	return q.LP(append(optionArgs(options), q.Server.File("document", document))...)
}

// PrintCommands submits a CUPS command file.
func (q Queue) PrintCommands(commands ...string) Job {
	q.Server.t.Helper()
	return q.Print([]byte("#CUPS-COMMAND\n" + lines(commands)))
}

var requestID = regexp.MustCompile(`request id is \S+-(\d+)`)

// LP runs lp for this queue with the given arguments, file names included.
func (q Queue) LP(args ...string) Job {
	q.Server.t.Helper()
	out := q.Server.Run("lp", append([]string{"-d", q.Name}, args...)...)
	match := requestID.FindStringSubmatch(out)
	if match == nil {
		q.Server.t.Fatalf("lp named no job: %s", out)
	}
	return q.Server.Job(number(match[1]))
}

// number reads digits that cupsd wrote; an absent value is 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// QueueState is IPP's printer-state.
type QueueState int

// The states of a queue.
const (
	QueueIdle QueueState = iota + 3
	QueueProcessing
	QueueStopped
)

// QueueStatus is what cupsd says of a queue.
type QueueStatus struct {
	State   QueueState
	Reasons []string // empty for "none"
	Message string
}

// HasReason reports whether a reason is set, with any severity suffix or none.
func (s QueueStatus) HasReason(reason string) bool {
	return slices.ContainsFunc([]string{"", "-report", "-warning", "-error"}, func(suffix string) bool {
		return slices.Contains(s.Reasons, reason+suffix)
	})
}

func (q Queue) attributes() attributes {
	q.Server.t.Helper()
	return q.Server.attributes(goipp.OpGetPrinterAttributes, "/printers/"+q.Name)
}

// Attribute returns the values of any printer attribute, such as "marker-levels".
func (q Queue) Attribute(name string) []string {
	q.Server.t.Helper()
	return q.attributes()[name]
}

// Status asks cupsd about the queue.
func (q Queue) Status() QueueStatus {
	q.Server.t.Helper()
	all := q.attributes()
	return QueueStatus{
		State:   QueueState(number(all.first("printer-state"))),
		Reasons: slices.DeleteFunc(all["printer-state-reasons"], func(reason string) bool { return reason == "none" }),
		Message: all.first("printer-state-message"),
	}
}

// AwaitStatus waits until the queue's status satisfies done, and returns it.
func (q Queue) AwaitStatus(what string, done func(QueueStatus) bool) (status QueueStatus) {
	q.Server.t.Helper()
	q.Server.Await(fmt.Sprintf("%s on %s", what, q.Name), func() bool {
		status = q.Status()
		return done(status)
	})
	return status
}

// AwaitReason waits until a reason is set.
func (q Queue) AwaitReason(reason string) QueueStatus {
	q.Server.t.Helper()
	return q.AwaitStatus(reason, func(s QueueStatus) bool { return s.HasReason(reason) })
}

// AwaitNoReason waits until a reason is cleared.
func (q Queue) AwaitNoReason(reason string) QueueStatus {
	q.Server.t.Helper()
	return q.AwaitStatus("the end of "+reason, func(s QueueStatus) bool { return !s.HasReason(reason) })
}

// AwaitMessage waits until the queue's message contains text.
func (q Queue) AwaitMessage(text string) QueueStatus {
	q.Server.t.Helper()
	return q.AwaitStatus(strconv.Quote(text), func(s QueueStatus) bool { return strings.Contains(s.Message, text) })
}

// PPDPath is the path of the queue's own copy of its PPD.
func (q Queue) PPDPath() string { return q.Server.path("etc/ppd", q.Name+".ppd") }

// Default is the queue's default choice for a PPD option, or "".
func (q Queue) Default(option string) string {
	q.Server.t.Helper()
	content, err := os.ReadFile(q.PPDPath())
	must(q.Server.t, err)
	_, rest, _ := strings.Cut(string(content), "\n*Default"+option+":")
	choice, _, _ := strings.Cut(rest, "\n")
	return strings.TrimSpace(choice)
}
