package testbed

import (
	"fmt"
	"strconv"

	"github.com/OpenPrinting/goipp"
)

// Job is a print job on a Server.
type Job struct {
	ID     int
	server *Server
}

// Job names a job that exists already.
func (s *Server) Job(id int) Job { return Job{id, s} }

// JobState is IPP's job-state.
type JobState int

// The states of a job.
const (
	Pending JobState = iota + 3
	Held
	Processing
	Stopped
	Canceled
	Aborted
	Completed
)

func (s JobState) String() string {
	names := []string{"pending", "held", "processing", "stopped", "canceled", "aborted", "completed"}
	if s < Pending || s > Completed {
		return fmt.Sprintf("state %d", int(s))
	}
	return names[s-Pending]
}

// JobStatus is what cupsd says of a job.
type JobStatus struct {
	State   JobState
	Reasons []string
	Message string // job-printer-state-message
	Pages   int    // job-impressions-completed
}

// Status asks cupsd about the job.
func (j Job) Status() JobStatus {
	j.server.t.Helper()
	all := j.server.attributes(goipp.OpGetJobAttributes, fmt.Sprintf("/jobs/%d", j.ID))
	return JobStatus{
		State:   JobState(number(all.first("job-state"))),
		Reasons: all["job-state-reasons"],
		Message: all.first("job-printer-state-message"),
		Pages:   number(all.first("job-impressions-completed")),
	}
}

// UUID is the job's job-uuid.
func (j Job) UUID() string {
	j.server.t.Helper()
	return j.server.attributes(goipp.OpGetJobAttributes, fmt.Sprintf("/jobs/%d", j.ID)).first("job-uuid")
}

// Await waits until the job is in the wanted state. It fails at once when the
// job comes to rest in another: stopped, canceled, aborted or completed.
func (j Job) Await(want JobState) (status JobStatus) {
	j.server.t.Helper()
	j.server.Await(fmt.Sprintf("job %d to be %v", j.ID, want), func() bool {
		status = j.Status()
		return status.State == want || status.State >= Stopped
	})
	if status.State != want {
		j.server.t.Fatalf("job %d is %v, not %v: %s", j.ID, status.State, want, status.Message)
	}
	return status
}

// AwaitPages waits until CUPS has counted at least so many of the job's pages.
func (j Job) AwaitPages(pages int) {
	j.server.t.Helper()
	j.server.Await(fmt.Sprintf("page %d of job %d", pages, j.ID), func() bool { return j.Status().Pages >= pages })
}

// AwaitExit waits until the job has no filter or backend left.
func (j Job) AwaitExit() {
	j.server.t.Helper()
	j.server.Await(fmt.Sprintf("the processes of job %d to end", j.ID), func() bool { return len(j.Processes()) == 0 })
}

// Cancel cancels the job.
func (j Job) Cancel() {
	j.server.t.Helper()
	j.server.Run("cancel", strconv.Itoa(j.ID))
}

// Hold holds the job, also while it prints.
func (j Job) Hold() {
	j.server.t.Helper()
	j.handle("hold")
}

// Release lets a held job go on.
func (j Job) Release() {
	j.server.t.Helper()
	j.handle("resume")
}

// Reprint restarts a job that has stopped or ended.
func (j Job) Reprint() {
	j.server.t.Helper()
	j.handle("restart")
}

func (j Job) handle(how string) {
	j.server.t.Helper()
	j.server.Run("lp", "-i", strconv.Itoa(j.ID), "-H", how)
}

// Processes lists the job's running filters and backend.
func (j Job) Processes() []Process { return j.server.startedProcesses(strconv.Itoa(j.ID)) }

// PID waits until the job runs a program, such as "ipds" or "pinfeed-filter",
// and returns its process id.
func (j Job) PID(program string) (pid int) {
	j.server.t.Helper()
	j.server.Await(fmt.Sprintf("job %d to run %s", j.ID, program), func() bool {
		for _, process := range j.Processes() {
			if process.Program == program {
				pid = process.PID
			}
		}
		return pid != 0
	})
	return pid
}
