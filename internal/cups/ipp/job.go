package ipp

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"path"

	"github.com/OpenPrinting/goipp"
)

// maxListed is the most jobs that cupsd describes in one answer.
const maxListed = 500

// JobState is IPP's job-state.
type JobState int

// The states of a job (RFC 8011, 5.3.7).
const (
	JobPending JobState = iota + 3
	JobHeld
	JobProcessing
	JobStopped
	JobCanceled
	JobAborted
	JobCompleted
)

func (s JobState) String() string {
	if s < JobPending || s > JobCompleted {
		return "unknown"
	}
	return [...]string{"pending", "held", "processing", "stopped", "canceled", "aborted", "completed"}[s-JobPending]
}

// MarshalText gives the state's name.
func (s JobState) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// Ended reports whether the job will not print again unless somebody reprints it.
func (s JobState) Ended() bool { return s >= JobCanceled }

// A Job is what cupsd tells of one job. It keeps Title and User from those who
// are neither the job's owner nor an administrator.
type Job struct {
	ID             int      `json:"id"`
	Queue          string   `json:"queue"`
	Title          string   `json:"title"`
	User           string   `json:"user"`
	State          JobState `json:"state"`
	Reasons        []string `json:"reasons"`
	Message        string   `json:"message"`
	ConfirmedPages int      `json:"confirmed_pages"`

	UUID string `json:"-"`
	// Files counts banners too.
	Files int `json:"-"`
	// CancelAfter is the job's limit in seconds, or 0.
	CancelAfter int `json:"-"`
}

func requestedOfJob() goipp.Attribute {
	return requested("job-id", "job-printer-uri", "job-name", "job-originating-user-name",
		"job-state", "job-state-reasons", "job-printer-state-message", "job-impressions-completed",
		"job-uuid", "number-of-documents", "job-cancel-after")
}

func jobFrom(a attributes) Job {
	job := Job{
		ID:             a.integer("job-id"),
		Title:          a.text("job-name"),
		User:           a.text("job-originating-user-name"),
		State:          JobState(a.integer("job-state")),
		Reasons:        a.reasons("job-state-reasons"),
		Message:        a.text("job-printer-state-message"),
		ConfirmedPages: a.integer("job-impressions-completed"),
		UUID:           a.text("job-uuid"),
		Files:          a.integer("number-of-documents"),
		CancelAfter:    a.integer("job-cancel-after"),
	}
	if uri, err := url.Parse(a.text("job-printer-uri")); err == nil {
		job.Queue = path.Base(uri.Path)
	}
	return job
}

func jobURI(id int) goipp.Attribute {
	return stringAttribute("job-uri", goipp.TagURI, fmt.Sprintf("ipp://localhost/jobs/%d", id))
}

// Job describes one job. The error is ErrNotFound once cupsd has forgotten it.
func (c *Client) Job(ctx context.Context, id int) (Job, error) {
	req := c.newRequest(goipp.OpGetJobAttributes, "/", jobURI(id))
	req.message.Operation.Add(requestedOfJob())
	response, err := c.do(ctx, req)
	if err != nil {
		return Job{}, err
	}
	return jobFrom(attributes(response.Job)), nil
}

// Jobs lists the jobs of all queues that have not ended, in the order in which they will print.
func (c *Client) Jobs(ctx context.Context) ([]Job, error) { return c.listJobs(ctx) }

// UnfinishedUUIDs returns the job-uuid of every job that has not ended.
func (c *Client) UnfinishedUUIDs(ctx context.Context) ([]string, error) {
	jobs, err := c.Jobs(ctx)
	if len(jobs) >= maxListed {
		return nil, errors.New("cupsd has more unfinished jobs than it lists")
	}
	var uuids []string
	for _, job := range jobs {
		if job.UUID == "" {
			return nil, errors.New("cupsd keeps job-uuid private")
		}
		uuids = append(uuids, job.UUID)
	}
	return uuids, err
}

// HasOwnLimit reports whether somebody chose a job's CancelAfter. Clients copy
// MaxJobTime into every job, as their queue's default, and a job that another
// server has forwarded bears that server's.
func (c *Client) HasOwnLimit(ctx context.Context, job Job) bool {
	const stockMaxJobTime = 3 * 60 * 60
	if job.CancelAfter == 0 || job.CancelAfter == stockMaxJobTime {
		return false
	}
	response, err := c.do(ctx, c.newRequest(goipp.OpGetPrinterAttributes, "/", printerURI(job.Queue)))
	return err == nil && attributes(response.Printer).integer("job-cancel-after-default") != job.CancelAfter
}

// HoldJob holds a job until it is released, also while it prints.
func (c *Client) HoldJob(ctx context.Context, id int) error {
	_, err := c.do(ctx, c.newRequest(goipp.OpHoldJob, "/jobs", jobURI(id)))
	return err
}

// JobsAfter lists the jobs with ids above id, ended or not. cupsd gives maxListed at most.
func (c *Client) JobsAfter(ctx context.Context, id int) ([]Job, error) {
	return c.listJobs(ctx, stringAttribute("which-jobs", goipp.TagKeyword, "all"),
		goipp.MakeAttribute("first-job-id", goipp.TagInteger, goipp.Integer(id+1)))
}

func (c *Client) listJobs(ctx context.Context, which ...goipp.Attribute) ([]Job, error) {
	req := c.newRequest(goipp.OpGetJobs, "/", stringAttribute("printer-uri", goipp.TagURI, "ipp://localhost/"))
	req.message.Operation = append(append(req.message.Operation, which...), requestedOfJob())
	response, err := c.do(ctx, req)
	if err != nil {
		return nil, err
	}
	var jobs []Job
	for _, group := range groupsOf(response, goipp.TagJobGroup) {
		jobs = append(jobs, jobFrom(group))
	}
	return jobs, nil
}
