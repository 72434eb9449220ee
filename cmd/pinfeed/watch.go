package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"pinfeed/internal/cups/ipp"
)

const watchInterval = 500 * time.Millisecond

func init() { register(newWatchCommand) }

func newWatchCommand() *cobra.Command {
	var noNotify bool
	cmd := &cobra.Command{
		Use:   "watch [QUEUE...]",
		Short: "Follow queues and jobs live, with desktop notifications",
		Long: `Follow queues and their jobs, with a line for each change, until interrupted.
Without names, follow all of Pinfeed's queues.

When a printer needs a person, as for paper or a slip, watch raises a desktop
notification, and withdraws it afterwards. It speaks only to cupsd, never to a printer.`,
		Example: `  pinfeed watch
  pinfeed watch till --no-notify`,
		ValidArgsFunction: completeQueues,
		RunE: func(cmd *cobra.Command, names []string) error {
			w := watcher{client: newClient(), names: names, out: cmd.OutOrStdout(), jobs: map[int]string{}}
			w.notices.off, w.notices.warnings = noNotify, cmd.ErrOrStderr()
			defer w.notices.Close()
			if err := w.start(cmd.Context()); err != nil {
				return err
			}
			w.follow(cmd.Context())
			return nil
		},
	}
	cmd.Flags().BoolVar(&noNotify, "no-notify", false, "raise no desktop notifications")
	return cmd
}

type watcher struct {
	client  *ipp.Client
	names   []string
	out     io.Writer
	notices notices

	queues    map[string]string // What was last said of each queue.
	jobs      map[int]string    // What was last said of each job that has not ended.
	newestJob int
}

// start checks the names, and passes over the jobs of the past.
func (w *watcher) start(ctx context.Context) error {
	s, err := askScheduler(ctx, w.client)
	if err != nil {
		return err
	}
	for i, name := range w.names {
		queue, err := s.queue(name)
		if err != nil {
			return err
		}
		w.names[i] = queue.Name
	}
	if len(w.watched(s)) == 0 {
		w.report(noQueueYet)
	}
	for passed := -1; passed < w.newestJob; {
		passed = w.newestJob
		if _, err := w.newJobs(ctx); err != nil {
			return err
		}
	}
	return nil
}

// follow outlasts a restart of cupsd.
func (w *watcher) follow(ctx context.Context) {
	for lost := false; ctx.Err() == nil; {
		err := w.look(ctx)
		if err != nil && !lost && ctx.Err() == nil {
			w.report("%v; still trying", err)
			w.keepQueues(nil)
		}
		lost = err != nil
		select {
		case <-ctx.Done():
		case <-time.After(watchInterval):
		}
	}
}

func (w *watcher) watched(s scheduler) []ipp.Queue {
	if len(w.names) == 0 {
		return s.ourQueues()
	}
	return slices.DeleteFunc(slices.Clone(s.queues), func(q ipp.Queue) bool { return !slices.Contains(w.names, q.Name) })
}

func (w *watcher) look(ctx context.Context) error {
	s, err := askScheduler(ctx, w.client)
	if err != nil {
		return err
	}
	jobs, err := w.currentJobs(ctx, s)
	if err != nil {
		return err
	}
	queues := map[string]string{}
	for _, queue := range w.watched(s) {
		if queues[queue.Name] = describeQueue(queue); queues[queue.Name] != w.queues[queue.Name] {
			w.report("%s: %s", queue.Name, queues[queue.Name])
		}
		w.notices.update(queue, s.jobsOf(queue))
	}
	w.keepQueues(queues)

	earlier := w.jobs
	w.jobs = map[int]string{}
	for _, id := range slices.Sorted(maps.Keys(jobs)) {
		job := jobs[id]
		if _, isWatched := queues[job.Queue]; !isWatched {
			continue
		}
		text := describeJob(job)
		if text != earlier[id] {
			w.report("%s: %s", job.Queue, text)
		}
		if !job.State.Ended() {
			w.jobs[id] = text
		}
	}
	return nil
}

// keepQueues forgets all other queues, and takes their notices down.
func (w *watcher) keepQueues(queues map[string]string) {
	for name := range w.queues {
		if _, stays := queues[name]; !stays {
			w.notices.Withdraw(name)
		}
	}
	w.queues = queues
}

// currentJobs adds to the unfinished jobs those that have ended since the last
// look. A receipt may well have come and gone in that time.
func (w *watcher) currentJobs(ctx context.Context, s scheduler) (map[int]ipp.Job, error) {
	recent, err := w.newJobs(ctx)
	if err != nil {
		return nil, err
	}
	jobs := map[int]ipp.Job{}
	for _, job := range slices.Concat(s.jobs, recent) {
		jobs[job.ID] = job
	}
	for id := range w.jobs {
		if _, known := jobs[id]; !known {
			if jobs[id], err = w.client.Job(ctx, id); err != nil && !errors.Is(err, ipp.ErrNotFound) {
				return nil, err
			}
		}
	}
	return jobs, nil
}

func (w *watcher) newJobs(ctx context.Context) ([]ipp.Job, error) {
	jobs, err := w.client.JobsAfter(ctx, w.newestJob)
	for _, job := range jobs {
		w.newestJob = max(w.newestJob, job.ID)
	}
	return jobs, err
}

func (w *watcher) report(format string, args ...any) {
	say(w.out, "%s %s", time.Now().Format(time.TimeOnly), fmt.Sprintf(format, args...))
}

func describeQueue(queue ipp.Queue) string {
	text := queue.State.String()
	if !queue.Accepting {
		text += ", not accepting jobs"
	}
	if len(queue.Reasons) > 0 {
		text += fmt.Sprint(" ", queue.Reasons)
	}
	if queue.Message != "" {
		text += " - " + queue.Message
	}
	return text
}

func describeJob(job ipp.Job) string {
	pages := "pages"
	if job.ConfirmedPages == 1 {
		pages = "page"
	}
	text := fmt.Sprintf("job %d %q %s, %d %s confirmed", job.ID, cmp.Or(job.Title, "untitled"), job.State, job.ConfirmedPages, pages)
	wentWrong := job.State != ipp.JobPending && job.State != ipp.JobProcessing && job.State != ipp.JobCompleted
	if wentWrong && job.Message != "" {
		text += " - " + job.Message
	}
	return text
}
