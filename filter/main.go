// Command filter is pinfeed-filter, which CUPS runs to turn a job into IPDS or PcOS.
package main

import (
	"context"
	"errors"
	"os"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"pinfeed/internal/convert"
	"pinfeed/internal/cups"
	"pinfeed/internal/input/selftest"
)

const (
	// stopGrace is how long a read or write may stay blocked after SIGTERM.
	stopGrace = 2 * time.Second
	// errorHeadStart lets cupsd read an error before it hears of the exit, which it would call "Filter failed".
	errorHeadStart = 200 * time.Millisecond

	identityPatience = 10 * time.Second
	maxIdentity      = 400

	// pdfHeapGrowth, in percent, lets a receipt end before the first garbage collection, which would add a twentieth to its time.
	pdfHeapGrowth = 130
)

func main() { cups.Main(run) }

func run(ctx context.Context, log cups.Log) cups.ExitCode {
	defer context.AfterFunc(ctx, func() {
		time.Sleep(stopGrace)
		log.Debug("Stopped by a signal while blocked")
		os.Exit(int(cups.ExitFailed))
	})()
	invocation, err := cups.ParseInvocation(os.Args[1:], os.Getenv)
	if err != nil {
		log.Error(err)
		return cups.ExitFailed
	}
	f := filter{invocation, log, cups.OpenSideChannel()}
	f.tell(cups.SideFilterStarted)
	err = f.convert(ctx)
	_, refused := errors.AsType[convert.Refusal](err)
	switch {
	case err == nil:
		f.tell(cups.SideFilterSucceeded)
		return cups.ExitOK
	case ctx.Err() != nil:
		log.Debug("Stopped by a signal")
	case errors.Is(err, syscall.EPIPE) && f.side != nil:
		log.Debug(err) // The backend has said why it went, and that must stay on show.
	default:
		log.Error(err)
		if f.side != nil {
			time.Sleep(errorHeadStart)
		}
	}
	if refused && f.tell(cups.SideFilterRefused) {
		return cups.ExitOK // The backend ends the job.
	}
	f.tell(cups.SideFilterFailed)
	return cups.ExitFailed
}

type filter struct {
	cups.Invocation
	log  cups.Log
	side *cups.SideChannel // nil outside cupsd
}

// tell reports whether Pinfeed's backend is there to be told.
func (f filter) tell(news cups.SideCommand) bool {
	return f.side != nil && f.HasOwnBackend() && f.side.Send(cups.SideMessage{Command: news}) == nil
}

func (f filter) convert(ctx context.Context) error {
	if f.ContentType == "application/pdf" {
		debug.SetGCPercent(pdfHeapGrowth)
	}
	queuePPD, err := f.ReadPPD()
	if err != nil {
		return err
	}
	input, err := f.OpenInput()
	if err != nil {
		return err
	}
	defer input.Close()
	copies := f.OwnCopies()
	if f.side != nil { // What cupsd puts before this filter makes no copies, unless it makes raster.
		copies = f.Copies
	}
	job := convert.Job{
		Request: queuePPD.Request(f.Options, copies), Input: input, Type: f.ContentType, Piped: f.File == "",
		Output: os.Stdout, Log: f.log, PageSent: f.log.PageSent,
		Identify: func() selftest.Identity {
			return selftest.Identity{Queue: cups.Printable(f.Queue), DeviceID: f.askDeviceID(ctx)}
		},
	}
	if f.HasOwnBackend() {
		job.AwaitPrinted = func() error { return f.side.AwaitPrinted(ctx) }
	} else if f.DeviceURI != "" {
		job.Backend = convert.OtherBackend
	}
	return convert.Run(ctx, job)
}

// askDeviceID returns the printer's IEEE 1284 ID, or "" if the backend cannot get it in time.
func (f filter) askDeviceID(ctx context.Context) string {
	if f.side == nil {
		return ""
	}
	ctx, cancel := context.WithTimeout(ctx, identityPatience)
	defer cancel()
	reply, err := f.side.Ask(ctx, cups.SideGetDeviceID)
	if err != nil || reply.Status != cups.SideOK {
		f.log.Debugf("No device ID: status %d, %v", reply.Status, err)
		return ""
	}
	return strings.TrimSpace(cups.Printable(string(reply.Data[:min(len(reply.Data), maxIdentity)])))
}
