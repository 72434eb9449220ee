package testbed

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// readLog gives "" for a log that cupsd has not begun.
func (d *daemon) readLog(name string) string {
	content, _ := os.ReadFile(d.path("log", name))
	return string(content)
}

// Log is the whole of error_log.
func (s *Server) Log() string { return s.readLog("error_log") }

// Log is the job's lines of error_log. Each starts with its level: E, W, N, I or D.
func (j Job) Log() string {
	var log strings.Builder
	tag := fmt.Sprintf("[Job %d]", j.ID)
	for line := range strings.Lines(j.server.Log()) {
		if strings.Contains(line, tag) {
			log.WriteString(line)
		}
	}
	return log.String()
}

// PageLog lists the job's totals in page_log, which gains one each time that
// the job's processes end.
func (j Job) PageLog() []int {
	var totals []int
	for line := range strings.Lines(j.server.readLog("page_log")) {
		if fields := strings.Fields(strings.Trim(line, "\"\n")); len(fields) == 4 && fields[1] == strconv.Itoa(j.ID) {
			totals = append(totals, number(fields[3]))
		}
	}
	return totals
}

var (
	tellingLine = regexp.MustCompile(`^[EWX]|\[Job \d+\]`)
	routineLine = regexp.MustCompile(`envp\[|cups[A-Z]\w+(\[\d\])? = |Loading attributes|time-at-`)
)

// logTail is the end of error_log without the chatter of clients and rasterisers.
func (d *daemon) logTail() string {
	const most = 120
	var kept []string
	for line := range strings.Lines(d.readLog("error_log")) {
		if tellingLine.MatchString(line) && !routineLine.MatchString(line) {
			kept = append(kept, line)
		}
	}
	return strings.Join(kept[max(0, len(kept)-most):], "")
}

// Process is a filter or a backend that cupsd is running.
type Process struct {
	Program string
	PID     int
}

// startedProcesses finds the processes of the jobs whose ids match a pattern.
func (d *daemon) startedProcesses(jobPattern string) []Process {
	started := regexp.MustCompile(`\[Job ` + jobPattern + `\] Started (?:filter|backend) \S*/(\S+) \(PID (\d+)\)`)
	var running []Process
	for _, match := range started.FindAllStringSubmatch(d.readLog("error_log"), -1) {
		if process := (Process{match[1], number(match[2])}); d.isParentOf(process.PID) {
			running = append(running, process)
		}
	}
	return running
}

func (d *daemon) isParentOf(pid int) bool {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	return err == nil && strings.Contains(string(status), fmt.Sprintf("\nPPid:\t%d\n", d.process.Pid))
}
