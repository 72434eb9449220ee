package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"pinfeed/internal/cups"
	"pinfeed/internal/cups/ipp"
	"pinfeed/internal/desktop"
)

// needs lists the state reasons that only a person can cure, the most telling first.
var needs = []struct {
	reason, headline string
	// onlyWithJobs marks what is no trouble while nothing waits to be printed.
	onlyWithJobs bool
}{
	{reason: "media-jam", headline: "paper jam"},
	{reason: "cover-open", headline: "cover open"},
	{reason: "media-empty", headline: "out of paper"},
	{reason: "media-needed", headline: "waiting for a form", onlyWithJobs: true},
	{reason: "marker-supply-empty", headline: "ribbon or supply used up"},
	{reason: "toner-empty", headline: "out of toner"},
	{reason: "developer-empty", headline: "out of developer"},
	{reason: "marker-waste-full", headline: "waste container full"},
	{reason: "output-area-full", headline: "output tray full"},
	{reason: "input-tray-missing", headline: "paper tray missing"},
	{reason: "output-tray-missing", headline: "output tray missing"},
	{reason: "other", headline: "needs attention"},
	{reason: "offline", headline: "not ready", onlyWithJobs: true},
	{reason: "paused", headline: "queue stopped", onlyWithJobs: true},
}

// noticeFor says what the queue needs of a person, if anything.
func noticeFor(queue ipp.Queue, jobs []ipp.Job) (desktop.Notice, bool) {
	for _, need := range needs {
		isSet := slices.ContainsFunc([]string{"", "-error", "-warning", "-report"}, func(severity string) bool {
			return slices.Contains(queue.Reasons, need.reason+severity)
		})
		if !isSet || need.onlyWithJobs && len(jobs) == 0 && queue.State != ipp.QueueProcessing {
			continue
		}
		body := []string{cups.Printable(cmp.Or(queue.Message, "See to the printer."))}
		if i := slices.IndexFunc(jobs, func(job ipp.Job) bool { return job.State == ipp.JobProcessing }); i >= 0 {
			body = append(body, cups.Printable(fmt.Sprintf("Job %d: %s", jobs[i].ID, cmp.Or(jobs[i].Title, "untitled"))))
		}
		return desktop.Notice{Summary: cups.Printable(queue.Name) + ": " + need.headline, Body: strings.Join(body, "\n")}, true
	}
	return desktop.Notice{}, false
}

// notices keeps the desktop in step with the queues.
type notices struct {
	desktop.Notifier
	off      bool
	warnings io.Writer
	warned   bool
}

func (n *notices) update(queue ipp.Queue, jobs []ipp.Job) {
	notice, needed := noticeFor(queue, jobs)
	if n.off || !needed {
		n.Withdraw(queue.Name)
		return
	}
	if err := n.Show(queue.Name, notice); err != nil && !n.warned {
		n.warned = true
		say(n.warnings, "pinfeed: going on without desktop notifications (%v): run watch in a desktop session, or with --no-notify", err)
	}
}
