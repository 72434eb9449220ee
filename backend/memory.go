package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"pinfeed/internal/cups"
	"pinfeed/internal/deliver"
)

// memoryName is Pinfeed's directory within CUPS's cache, the one place that
// survives a restart and that every distribution lets a backend write to.
const memoryName = "pinfeed"

// memory is where a job's checkpoint is kept between its runs.
type memory struct {
	root      *os.Root // nil if it cannot be had
	directory *deliver.Directory
	missing   error
	log       cups.Log
	key       string
	// finished changes whenever cupsd ends the job, as by cancelling it.
	finished string
}

func openMemory(invocation cups.Invocation, rights *privilege, log cups.Log) *memory {
	m := &memory{log: log}
	if m.key, _ = invocation.Options.Get("job-uuid"); m.key == "" {
		m.key = fmt.Sprintf("%s-%d", invocation.Queue, invocation.JobID)
	}
	completed, _ := invocation.Options.Get("time-at-completed")
	m.finished = "time-at-completed=" + completed
	if invocation.CacheDir == "" {
		return m
	}
	root, err := openOwnDirectory(filepath.Join(invocation.CacheDir, memoryName), rights)
	if err != nil {
		m.missing = err
		return m
	}
	m.root, m.directory = root, deliver.NewDirectory(root)
	return m
}

// openOwnDirectory follows no link: the cache is writable by every filter.
func openOwnDirectory(path string, rights *privilege) (*os.Root, error) {
	created := os.Mkdir(path, 0o700)
	if created != nil && !errors.Is(created, fs.ErrExist) {
		return nil, created
	}
	directory, err := os.OpenFile(path, os.O_RDONLY|syscall.O_DIRECTORY|syscall.O_NOFOLLOW, 0)
	if err != nil {
		return nil, err
	}
	defer directory.Close()
	if _, err := directory.Readdirnames(1); rights.root && (created == nil || err != nil) { // New, or empty.
		if err := directory.Chown(rights.uid, rights.gid); err != nil {
			return nil, err
		}
	}
	return os.OpenRoot(fmt.Sprint("/proc/self/fd/", directory.Fd()))
}

// store tidies the directory and returns it. Call it without privilege.
func (m *memory) store() deliver.Store {
	if m.directory == nil {
		return forgetful{m.missing}
	}
	m.directory.RemoveOld()
	// A job that was cancelled while it was not running is now being reprinted.
	if earlier, err := m.directory.Load(m.key); err == nil && earlier.Suspended != "" && earlier.Suspended != m.finished {
		m.forget()
	}
	return m.directory
}

func (m *memory) spool() *deliver.Spool {
	if m.directory == nil {
		return &deliver.Spool{}
	}
	return &deliver.Spool{Scratch: m.directory.Scratch}
}

// suspend notes that the run ended in good order, with the job unfinished.
func (m *memory) suspend() {
	if m.directory == nil {
		return
	}
	if checkpoint, err := m.directory.Load(m.key); err == nil && checkpoint.Job != "" {
		checkpoint.Suspended = m.finished
		if err := m.directory.Save(checkpoint); err != nil {
			m.log.Debugf("Cannot save the checkpoint: %v", err)
		}
	}
}

// forget removes the checkpoint, so that a reprint prints the whole job.
func (m *memory) forget() {
	if m.directory == nil {
		return
	}
	if err := m.directory.Remove(m.key); err != nil {
		m.log.Warnf("Cannot remove the job's checkpoint (%v): a reprint would skip pages", err)
	}
}

// forgetful is the store of a backend that has no directory.
type forgetful struct{ cause error }

func (forgetful) Load(string) (deliver.Checkpoint, error) { return deliver.Checkpoint{}, nil }
func (f forgetful) Save(deliver.Checkpoint) error         { return f.cause }
func (forgetful) All() []deliver.Checkpoint               { return nil }
