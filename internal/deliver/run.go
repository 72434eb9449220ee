package deliver

import (
	"context"
	"fmt"
	"io"
	"sync"
	"time"
)

// Config describes one run of a job.
type Config struct {
	Ticket Ticket
	Queue  Queue
	Source io.Reader
	// BannerFirst says that the job's first file is a start banner.
	BannerFirst bool
	Policy      UnsurePolicy

	Names          Names
	Dial           func(context.Context) (Conn, error)
	ConnectTimeout time.Duration

	Store  Store
	Spool  *Spool
	Report Reporter
}

// Dialog prints a job in one language. It returns nil once it has read all of
// the input and the printer has confirmed it.
type Dialog func(context.Context, *Job) error

// Run takes the lease on the printer, finds where earlier runs left the job, and
// has dialog print the rest.
func Run(ctx context.Context, config Config, dialog Dialog) error {
	job, err := Open(ctx, config)
	if err != nil {
		return err
	}
	defer job.close()
	if job.replay {
		job.Report.Warn("The whole job has been printed already, so nothing is printed now: reprint it for another copy")
		return nil
	}
	if err := dialog(ctx, job); err != nil {
		return err
	}
	return job.finish()
}

// Open does the first two steps of Run, for those who call a dialog themselves.
func Open(ctx context.Context, config Config) (*Job, error) {
	j := &Job{Spool: config.Spool, Report: config.Report, Dial: config.Dial, ConnectTimeout: config.ConnectTimeout}
	// The locks come first, since whoever holds them may still change the checkpoint.
	lease, err := j.lock(ctx, config)
	if err != nil {
		return nil, err
	}
	j.Port = &PortRecord{store: config.Store, lease: lease, queue: config.Queue}
	j.Ledger = &Ledger{
		store: config.Store, lease: lease, policy: config.Policy, report: config.Report, input: &Input{},
		state: Checkpoint{Ticket: config.Ticket},
	}
	if err := j.resume(config.Source, config.BannerFirst); err != nil {
		j.close()
		return nil, err
	}
	j.Ledger.checkAnchor()
	return j, nil
}

func jobLock(job string) string { return "job " + job }

// lock waits for the printer, and then for any other run of the same job to end.
func (j *Job) lock(ctx context.Context, config Config) (*Lease, error) {
	limited, cancel := j.limitWait(ctx)
	defer cancel()
	waited := false
	waiting := sync.OnceFunc(func() {
		waited = true
		j.reportWait(ErrLocked)
	})
	lease, err := TakeLease(limited, config.Store, config.Names, waiting)
	if err != nil {
		return nil, j.giveUp(ctx, ErrLocked)
	}
	err = awaitLock(limited, waiting, func() (err error) {
		j.unlock, err = lease.tryLock(jobLock(config.Ticket.Job))
		return err
	})
	if err != nil {
		lease.Release()
		return nil, j.giveUp(ctx, ErrLocked)
	}
	if waited {
		j.Report.Conditions()
	}
	if lease.failure != nil {
		j.Report.Warn(fmt.Sprintf("Cannot reserve the printer (%v): if another queue uses it too, check that no page is missing", lease.failure))
	}
	return lease, nil
}

func (j *Job) close() {
	j.unlock()
	j.Ledger.lease.Release()
}
