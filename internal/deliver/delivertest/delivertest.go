// Package delivertest stands in for the backend in tests of delivery.
package delivertest

import (
	"bytes"
	"context"
	"io/fs"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"testing"

	"pinfeed/internal/deliver"
)

// Store is a deliver.Store in memory, for one run at a time: its locks keep nobody out.
type Store struct {
	deliver.NoStore

	mu    sync.Mutex
	files map[string][]byte
}

// Read returns a file's content.
func (s *Store) Read(name string) ([]byte, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if data, ok := s.files[name]; ok {
		return data, nil
	}
	return nil, fs.ErrNotExist
}

// Write replaces a file.
func (s *Store) Write(name string, data []byte, _ deliver.Durability) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.files == nil {
		s.files = map[string][]byte{}
	}
	s.files[name] = data
	return nil
}

// Names lists the files.
func (s *Store) Names() []string { return slices.Sorted(maps.Keys(s.Snapshot().files)) }

// Load returns a job's checkpoint, or the zero one.
func (s *Store) Load(job string) (deliver.Checkpoint, error) { return deliver.LoadCheckpoint(s, job) }

// Save stores a checkpoint.
func (s *Store) Save(checkpoint deliver.Checkpoint) error { return checkpoint.Save(s, deliver.Durable) }

// Snapshot returns what a backend killed at this moment would leave behind.
func (s *Store) Snapshot() *Store {
	s.mu.Lock()
	defer s.mu.Unlock()
	return &Store{files: maps.Clone(s.files)}
}

// Events is what a Recorder has heard.
type Events struct {
	Now      []deliver.Condition // in force
	Seen     []deliver.Condition // every distinct one, in order
	DeviceID string
	Total    int

	Infos, Warnings, Debugs []string
}

// Saw reports whether a condition with this reason was ever in force.
func (e Events) Saw(reason deliver.Reason) bool {
	return slices.ContainsFunc(e.Seen, func(c deliver.Condition) bool { return c.Reason == reason })
}

var doubtPattern = regexp.MustCompile(`pages? (\d+)(?:-(\d+))? may or may not have printed`)

// Doubts returns, for each warning about unsure pages, the pages that it names.
func (e Events) Doubts() (doubts [][]int) {
	for _, warning := range e.Warnings {
		match := doubtPattern.FindStringSubmatch(warning)
		if match == nil {
			continue
		}
		first, _ := strconv.Atoi(match[1])
		last, _ := strconv.Atoi(match[2])
		var pages []int
		for page := first; page <= max(first, last); page++ {
			pages = append(pages, page)
		}
		doubts = append(doubts, pages)
	}
	return doubts
}

// Recorder is a deliver.Reporter that remembers what it hears.
type Recorder struct {
	// OnPrinted, if set, is called at each report of progress.
	OnPrinted func(total int)

	mu     sync.Mutex
	events Events
}

// Events returns what has been heard so far.
func (r *Recorder) Events() Events {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.events
}

func (r *Recorder) record(change func(*Events)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.events)
}

// Conditions records the conditions in force.
func (r *Recorder) Conditions(now ...deliver.Condition) {
	r.record(func(e *Events) {
		e.Now = slices.Clone(now)
		for _, condition := range now {
			if !slices.Contains(e.Seen, condition) {
				e.Seen = append(e.Seen, condition)
			}
		}
	})
}

// Identified records the device ID.
func (r *Recorder) Identified(id string) { r.record(func(e *Events) { e.DeviceID = id }) }

// Printed records progress.
func (r *Recorder) Printed(total int) {
	r.record(func(e *Events) { e.Total = total })
	if r.OnPrinted != nil {
		r.OnPrinted(total)
	}
}

// Info records a message.
func (r *Recorder) Info(text string) { r.record(func(e *Events) { e.Infos = append(e.Infos, text) }) }

// Warn records a warning.
func (r *Recorder) Warn(text string) {
	r.record(func(e *Events) { e.Warnings = append(e.Warnings, text) })
}

// Debug records a debugging message.
func (r *Recorder) Debug(text string) {
	r.record(func(e *Events) { e.Debugs = append(e.Debugs, text) })
}

// Device is the name of the printer in every Run.
const Device = "printer"

// Run describes one run of a job.
type Run struct {
	Key    string // the same for every run of one job
	Stream []byte
	Store  deliver.Store
	Policy deliver.UnsurePolicy
	Report deliver.Reporter
	Dial   func(context.Context) (deliver.Conn, error)
	// Answers says that the printer answered when its queue was made.
	Answers bool
}

// Config returns what the backend would make of the run.
func (r Run) Config() deliver.Config {
	return deliver.Config{
		Ticket: deliver.Ticket{Job: r.Key}, Queue: deliver.Queue{Answers: r.Answers}, Source: bytes.NewReader(r.Stream),
		Policy: r.Policy, Dial: r.Dial, Store: r.Store, Spool: &deliver.Spool{}, Report: r.Report,
		Names: func(context.Context) []string { return []string{Device} },
	}
}

// Job prepares the run as the backend would, resuming from the store.
func (r Run) Job() (*deliver.Job, error) { return deliver.Open(context.Background(), r.Config()) }

// CampaignSize returns how many jobs a fault campaign should run.
func CampaignSize(t *testing.T) int {
	t.Helper()
	setting := os.Getenv("PINFEED_CAMPAIGN_JOBS")
	if setting == "" {
		return 2000
	}
	jobs, err := strconv.Atoi(setting)
	if err != nil || jobs < 1 {
		t.Fatalf("PINFEED_CAMPAIGN_JOBS=%s is not a number of jobs", setting)
	}
	return jobs
}
