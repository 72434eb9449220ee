package deliver

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	lastJobSuffix = ".last"

	firstLockPoll, slowestLockPoll = 10 * time.Millisecond, 250 * time.Millisecond
)

// Names returns all the names that a printer has at present, at least one. The
// first is the one that other spellings of its address are likeliest to share.
type Names func(context.Context) []string

// Lease is the sole right to a printer, across queues and processes. It lasts
// through lost connections, so that no other job prints between a fault and the
// count that settles it.
type Lease struct {
	store Store
	names Names

	mu      sync.Mutex
	held    []string
	unlock  map[string]func()
	last    lastJob
	signed  bool // last is this job, under every name held
	failure error
}

// lastJob is the note, kept under each of a printer's names, of who printed last.
type lastJob struct {
	Job string `json:"job"`
	// Device is the name in that job's anchor.
	Device string `json:"device"`
	// Turn tells the newest of the notes under several names.
	Turn int64 `json:"turn"`
}

// TakeLease waits for the printer until ctx ends, and calls waiting if it is in use.
func TakeLease(ctx context.Context, store Store, names Names, waiting func()) (*Lease, error) {
	l := &Lease{store: store, names: names, unlock: map[string]func(){}}
	wanted := names(ctx)
	// Whoever is next holds this, or a busy queue's own jobs would always come first.
	var leaveLine func()
	err := awaitLock(ctx, waiting, func() (err error) {
		leaveLine, err = l.tryLock("next for " + wanted[0])
		return err
	})
	if err != nil {
		return nil, err
	}
	defer leaveLine()
	return l, awaitLock(ctx, waiting, func() error {
		_, err := l.take(wanted)
		return err
	})
}

func awaitLock(ctx context.Context, waiting func(), try func() error) error {
	for pause := firstLockPoll; try() != nil; pause = min(2*pause, slowestLockPoll) {
		if pause == firstLockPoll {
			waiting()
		}
		if err := Sleep(ctx, pause); err != nil {
			return ErrLocked
		}
	}
	return nil
}

// tryLock fails only with ErrLocked: printing without a lock beats not printing.
func (l *Lease) tryLock(name string) (unlock func(), err error) {
	if unlock, err = l.store.TryLock(name); err != nil && !errors.Is(err, ErrLocked) {
		l.failure = err
		return func() {}, nil
	}
	return unlock, err
}

// renew takes the names that the printer has gained since, as when its host name
// resolves or its device appears. It reports whether there were any.
func (l *Lease) renew(ctx context.Context) (gained bool, err error) { return l.take(l.names(ctx)) }

// take locks all new names or none, so that two jobs never wait for each other.
func (l *Lease) take(names []string) (gained bool, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	fresh := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return l.unlock[name] != nil })
	if len(fresh) == 0 {
		return false, nil
	}
	l.drop(slices.DeleteFunc(slices.Clone(l.held), func(name string) bool { return slices.Contains(names, name) }))
	for _, name := range fresh {
		if l.unlock[name] != nil {
			continue
		}
		unlock, err := l.tryLock("printer " + name)
		if err != nil {
			l.drop(fresh)
			return false, err
		}
		l.unlock[name] = unlock
	}
	l.held, l.last, l.signed = names, lastJob{}, false
	for _, name := range names {
		if note := readNote[lastJob](l.store, fileName(name, lastJobSuffix)); note.Turn > l.last.Turn {
			l.last = note
		}
	}
	return true, nil
}

func (l *Lease) drop(names []string) {
	for _, name := range names {
		if unlock := l.unlock[name]; unlock != nil {
			unlock()
			delete(l.unlock, name)
		}
	}
}

// Release lets the next job have the printer.
func (l *Lease) Release() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.drop(l.held)
}

func (l *Lease) allNames() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.held
}

// covers reports whether the printer goes by a name, for this job or the last.
func (l *Lease) covers(device string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return device != "" && device == l.last.Device ||
		slices.ContainsFunc(l.held, func(name string) bool { return strings.EqualFold(name, device) })
}

// lastJob returns the job that last sent the printer a page, or "" if none is known.
func (l *Lease) lastJob() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.last.Job
}

// sign notes that a job is about to send pages.
func (l *Lease) sign(job string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.signed {
		return
	}
	l.last, l.signed = lastJob{job, l.held[0], l.last.Turn + 1}, true
	for _, name := range l.held {
		// SettlePrevious has made a durable record of what matters after a power cut.
		writeNote(l.store, fileName(name, lastJobSuffix), l.last, MayBeLost)
	}
}
