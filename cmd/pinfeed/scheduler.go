package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pinfeed/internal/cups/ipp"
	"pinfeed/internal/device"
	"pinfeed/internal/port"
)

const noQueueYet = "There is no Pinfeed queue yet; 'pinfeed add NAME URI' creates one."

// A scheduler is cupsd's queues and unfinished jobs at one moment.
type scheduler struct {
	client *ipp.Client
	queues []ipp.Queue
	jobs   []ipp.Job
}

func newClient() *ipp.Client {
	client := ipp.New()
	client.Password = askPassword
	return client
}

func askScheduler(ctx context.Context, client *ipp.Client) (s scheduler, err error) {
	s.client = client
	if s.jobs, err = client.Jobs(ctx); err != nil {
		return s, err
	}
	s.queues, err = client.Queues(ctx)
	return s, err
}

// queue finds a queue as CUPS does, in any letter case.
func (s scheduler) queue(name string) (ipp.Queue, error) {
	for _, queue := range s.queues {
		if strings.EqualFold(queue.Name, name) {
			return queue, nil
		}
	}
	return ipp.Queue{}, fmt.Errorf("there is no queue named %q: 'pinfeed status' lists the queues, and 'pinfeed add' creates one", name)
}

// ourQueues lists the queues that print through Pinfeed, and the classes that hold one.
func (s scheduler) ourQueues() []ipp.Queue {
	var ours []ipp.Queue
	for _, queue := range s.queues {
		if isOurs(queue) || slices.ContainsFunc(s.members(queue), isOurs) {
			ours = append(ours, queue)
		}
	}
	return ours
}

func (s scheduler) members(class ipp.Queue) []ipp.Queue {
	return slices.DeleteFunc(slices.Clone(s.queues), func(q ipp.Queue) bool { return !slices.Contains(class.Members, q.Name) })
}

func isOurs(queue ipp.Queue) bool {
	scheme, _, _ := strings.Cut(queue.DeviceURI, ":")
	return scheme == string(device.IPDS) || scheme == string(device.PcOS) || strings.HasSuffix(queue.MakeAndModel, "Pinfeed")
}

func (s scheduler) jobsOf(queue ipp.Queue) []ipp.Job {
	return slices.DeleteFunc(append([]ipp.Job{}, s.jobs...), func(job ipp.Job) bool { return job.Queue != queue.Name })
}

// isBusy reports whether the queue is printing, or is about to.
func (s scheduler) isBusy(queue ipp.Queue) bool {
	isDue := func(job ipp.Job) bool {
		return job.State == ipp.JobProcessing || job.State == ipp.JobPending && queue.State != ipp.QueueStopped
	}
	return queue.State == ipp.QueueProcessing || slices.ContainsFunc(s.jobsOf(queue), isDue)
}

// A target is a printer that the command line names, by its queue or by its URI.
type target struct {
	scheduler scheduler
	queue     *ipp.Queue // nil if a URI was given
	uri       string
}

func findTarget(ctx context.Context, argument string) (target, error) {
	s, err := askScheduler(ctx, newClient())
	if strings.Contains(argument, "/") { // No queue's name has a slash.
		if errors.Is(err, ipp.ErrUnreachable) && ctx.Err() == nil {
			err = nil // Without a cupsd there is no job to disturb.
		}
		return target{scheduler: s, uri: argument}, err
	}
	if err != nil {
		return target{}, err
	}
	queue, err := s.queue(argument)
	return target{s, &queue, queue.DeviceURI}, err
}

// freePrinter gives the printer's URI if it can be spoken to from here without disturbing a job.
func (t target) freePrinter(ctx context.Context) (device.URI, error) {
	uri, err := device.ParseURI(t.uri)
	switch {
	case t.queue == nil && err != nil:
		return uri, exitError{err, exitUsage}
	case t.queue == nil:
	case len(t.queue.Members) > 0:
		err = fmt.Errorf("%s is a class: name one of its printers (%s)", t.queue.Name, strings.Join(t.queue.Members, ", "))
	case err != nil:
		err = fmt.Errorf("queue %s does not print through Pinfeed's backend (%w)", t.queue.Name, err)
	default:
		err = t.scheduler.checkIsHere(uri)
	}
	if err != nil {
		return uri, err
	}
	return uri, t.scheduler.checkIsFree(ctx, uri)
}

// checkIsHere keeps a port of this machine from being taken for that of a remote scheduler.
func (s scheduler) checkIsHere(uri device.URI) error {
	if uri.Address.IsNetwork() || s.client.Server.IsLocal() {
		return nil
	}
	return failWith(exitNoPrinter, "%s is a port of the server %s: run pinfeed there", uri.Address, s.client.Server)
}

func (s scheduler) checkIsFree(ctx context.Context, uri device.URI) error {
	for _, queue := range s.queues {
		if s.isBusy(queue) && leadsTo(ctx, queue, uri.Address) {
			return failWith(exitBusy, "the printer is in use by a job of queue %s: ask again when that job has ended", queue.Name)
		}
	}
	return nil
}

func askPrinter(ctx context.Context, uri device.URI) (device.Report, error) {
	report, err := device.Ask(ctx, uri)
	return report, printerFailure(uri, err)
}

// leadsTo reports whether the queue prints to the address, under whatever name
// and through whichever backend.
func leadsTo(ctx context.Context, queue ipp.Queue, address port.Address) bool {
	text := queue.DeviceURI
	if scheme, rest, _ := strings.Cut(text, ":"); slices.Contains([]string{"serial", "parallel", "socket"}, scheme) {
		rest, _, _ = strings.Cut(rest, "?")
		text = string(device.PcOS) + ":" + rest
	}
	uri, err := device.ParseURI(text)
	if err != nil || uri.Address.IsNetwork() != address.IsNetwork() {
		return false
	}
	if uri.Address.String() == address.String() {
		return true
	}
	if address.IsNetwork() {
		return isSameService(ctx, uri.Address.Host, address.Host)
	}
	one, err := os.Stat(uri.Address.Node())
	other, otherErr := os.Stat(address.Node())
	return err == nil && otherErr == nil && os.SameFile(one, other)
}

func isSameService(ctx context.Context, one, other string) bool {
	host, service, _ := net.SplitHostPort(one)
	otherHost, otherService, _ := net.SplitHostPort(other)
	if service != otherService {
		return false
	}
	// A name that cannot be looked up leads to no printer.
	addresses, _ := net.DefaultResolver.LookupHost(ctx, host)
	otherAddresses, _ := net.DefaultResolver.LookupHost(ctx, otherHost)
	return slices.ContainsFunc(addresses, func(a string) bool { return slices.Contains(otherAddresses, a) })
}

// completeQueues offers the names of our queues to the shell.
func completeQueues(cmd *cobra.Command, _ []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	s, _ := askScheduler(cmd.Context(), ipp.New()) // Without a cupsd there are none.
	var names []cobra.Completion
	for _, queue := range s.ourQueues() {
		names = append(names, queue.Name)
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
