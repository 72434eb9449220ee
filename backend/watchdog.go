package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"pinfeed/internal/cups"
	"pinfeed/internal/cups/ipp"
)

// watchdog is a copy of the backend that holds the job if the backend vanishes.
// cupsd takes a killed backend for one that succeeded, but does not end a job
// while any process still has the job's standard error.
type watchdog struct {
	command *exec.Cmd
	orders  io.Writer
}

const (
	watchdogName = "pinfeed-watchdog"

	orderCloseInput, orderExit = 'c', 'x'
)

// startWatchdog returns nil, on which the methods do nothing, if it fails.
func startWatchdog(invocation cups.Invocation, log cups.Log) *watchdog {
	uuid, _ := invocation.Options.Get("job-uuid")
	// It inherits the side channel. A process group of its own spares it the backend's signals.
	command := &exec.Cmd{
		Path: "/proc/self/exe", Args: []string{watchdogName}, Stdout: os.Stdin, Stderr: os.Stderr,
		Env:         append(os.Environ(), "PINFEED_JOB="+strconv.Itoa(int(invocation.JobID)), "PINFEED_UUID="+uuid, "PINFEED_USER="+invocation.User),
		SysProcAttr: &syscall.SysProcAttr{Setpgid: true},
	}
	orders, err := command.StdinPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		log.Warnf("Cannot start the watchdog (%v): if the backend is killed, the job may show as complete, so check the paper", err)
		return nil
	}
	return &watchdog{command, orders}
}

// closeInput has the watchdog let go of the print data's pipe.
func (w *watchdog) closeInput() {
	if w != nil {
		_, _ = w.orders.Write([]byte{orderCloseInput})
	}
}

// dismiss says that the backend's exit status can be believed.
func (w *watchdog) dismiss() {
	if w != nil {
		_, _ = w.orders.Write([]byte{orderExit})
		_ = w.command.Wait()
	}
}

// runWatchdog is the watchdog's own process.
func runWatchdog(log cups.Log) {
	_ = newPrivilege(true).lower(true) // If that fails, so does the backend.
	input := os.Stdout                 // the backend's standard input
	for orders := bufio.NewReader(os.Stdin); ; input.Close() {
		if order, err := orders.ReadByte(); err != nil {
			break
		} else if order == orderExit {
			return
		}
	}
	id, _ := strconv.Atoi(os.Getenv("PINFEED_JOB"))
	invocation := cups.Invocation{
		JobID: cups.JobID(id), User: os.Getenv("PINFEED_USER"), Options: cups.Options{"job-uuid": os.Getenv("PINFEED_UUID")},
	}
	side := cups.OpenSideChannel()
	side.Disconnect()
	described, err := describe(context.Background(), invocation)
	if described.Files > 1 {
		// cupsd goes on to the next file, whose filters would wait for a reader for ever.
		keepUnfinished(invocation, log)
		_ = unix.SetNonblock(unix.Stdout, false)
		_, _ = io.Copy(io.Discard, input)
		return
	}
	input.Close()
	patience := askPatience
	if err != nil {
		patience = filterPatience
	}
	if !filterFails(side, patience) {
		keepUnfinished(invocation, log)
	}
}

// filterFails waits for the filters to end, and reports whether ours says that
// it fails, which makes cupsd stop the job.
func filterFails(side *cups.SideChannel, patience time.Duration) bool {
	failed := make(chan bool, 1)
	go func() {
		message, err := side.Receive()
		for err == nil && message.Command != cups.SideFilterFailed {
			message, err = side.Receive()
		}
		failed <- err == nil
	}()
	select {
	case outcome := <-failed:
		return outcome
	case <-time.After(patience):
		return false
	}
}

// keepUnfinished holds the job, or failing that stops its queue.
func keepUnfinished(invocation cups.Invocation, log cups.Log) {
	ctx, cancel := context.WithTimeout(context.Background(), askPatience)
	defer cancel()
	described, err := describe(ctx, invocation)
	if errors.Is(err, ipp.ErrNotFound) || err == nil && described.State != ipp.JobProcessing || schedulerGone(0) {
		return // The kill was cupsd's own.
	}
	if err == nil {
		log.Error("The backend was killed before the printer confirmed the job: release the job, and it goes on at the first unconfirmed page")
		if err = clientFor(invocation).HoldJob(ctx, int(invocation.JobID)); err == nil {
			return
		}
	}
	log.Errorf("The backend was killed, and the job cannot be held (%v): the queue is stopped instead; resume it with cupsenable", err)
	log.PauseQueue()
}
