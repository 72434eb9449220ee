package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"pinfeed/internal/cups"
	"pinfeed/internal/cups/ipp"
	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/ipdsflow"
	"pinfeed/internal/deliver/pcosflow"
	"pinfeed/internal/device"
	"pinfeed/internal/mark"
	"pinfeed/ppd"
)

const (
	// classPatience is how long a printer may be away before another of its class gets the job.
	classPatience = 5 * time.Second
	// askPatience fits, after delivery's own clean-up, into the five seconds that a cancel may take.
	askPatience = time.Second
	// errorHeadStart lets cupsd read an error before it sees a filter fail of it.
	errorHeadStart = 200 * time.Millisecond
)

// job is one run of the backend.
type job struct {
	cups.Invocation
	log    cups.Log
	uri    device.URI
	ppd    cups.PPD
	source *source
	status *status
	dialer *dialer
	memory *memory

	// mu is held while the printer is asked something outside delivery.
	mu       sync.Mutex
	delivery *deliver.Job // nil until delivery has the printer to itself
}

func runJob(ctx context.Context, log cups.Log, side *cups.SideChannel) cups.ExitCode {
	j, err := prepare(ctx, log)
	if err != nil {
		side.Farewell()
		return fail(log, err)
	}
	background, stop := context.WithCancel(ctx)
	go j.keepAlive(background)
	filters := j.serve(background, side)
	printed, err := j.run(background)
	stop()
	j.status.close()
	if (err == nil || errors.Is(err, deliver.ErrTruncated)) && filters.killed() {
		err = deliver.ErrTruncated
	}

	switch {
	case ctx.Err() != nil:
		side.Farewell()
		return j.interrupted()
	case err == nil:
		if printed && !filters.failed.Load() { // A filter's failure stops the job, which may be restarted.
			j.memory.forget()
		}
		return cups.ExitOK
	case filters.failed.Load() && errors.Is(err, deliver.ErrTruncated): // The filter has said why.
		j.memory.suspend()
		return cups.ExitHold
	}
	code := fail(log, err)
	if code == cups.ExitCancel {
		j.memory.forget()
	} else {
		j.memory.suspend()
	}
	if side != nil {
		// cupsd keeps the first error that it hears as the job's message, and the
		// last message as the queue's. Ending the filters gives rise to both kinds.
		time.Sleep(errorHeadStart)
		side.Farewell()
		j.source.close()
		filters.awaitGone()
		log.Info(err)
	}
	return code
}

// prepare opens all that the job needs, and then gives up what privilege it can.
func prepare(ctx context.Context, log cups.Log) (j *job, err error) {
	j = &job{log: log}
	if j.Invocation, err = cups.ParseInvocation(os.Args[1:], os.Getenv); err != nil {
		return nil, err
	}
	if j.uri, err = device.ParseURI(cmp.Or(j.DeviceURI, os.Args[0])); err != nil {
		return nil, deliver.Failf(deliver.StopQueue, "%w", err)
	}
	if len(j.uri.UnknownOptions) > 0 {
		log.Warnf("Ignoring unknown options in the device URI: %s", strings.Join(j.uri.UnknownOptions, ", "))
	}
	if j.ppd, err = j.ReadPPD(); err != nil {
		log.Debug(err) // The PPD gives the backend only hints.
	}
	if j.source, err = openSource(ctx, j.Invocation); err != nil {
		return nil, err
	}
	rights := newPrivilege(j.uri)
	j.memory = openMemory(j.Invocation, rights, log)
	j.status = newStatus(log)
	model, _ := ppd.Lookup(j.ppd.Value(ppd.ModelKeyword))
	j.dialer = &dialer{uri: j.uri, model: model, rights: rights, log: log, backChannel: cups.OpenBackChannel()}
	return j, rights.lower(j.uri.Address.IsNetwork())
}

// run serves any requests at the head of the input, and prints the rest, if there is any.
func (j *job) run(ctx context.Context) (printed bool, err error) {
	stream := bufio.NewReader(j.source)
	for request, ok := mark.NextRequest(stream); ok; request, ok = mark.NextRequest(stream) {
		if err := j.answer(ctx, request); err != nil {
			return false, err
		}
	}
	if _, err := stream.Peek(1); err != nil {
		if errors.Is(err, io.EOF) {
			return false, nil
		}
		return false, err
	}
	go j.readSupplies(ctx, false)
	return true, j.print(ctx, stream)
}

func (j *job) print(ctx context.Context, stream io.Reader) (err error) {
	policy := deliver.ResendUnsure
	if j.uri.HoldUnsure {
		policy = deliver.HoldUnsure
	}
	delivery := &deliver.Job{
		Ledger: deliver.NewLedger(j.memory.key, j.memory.store(), policy, j.status),
		Spool:  j.memory.spool(), Report: j.status,
		Dial:           func(ctx context.Context) (deliver.Conn, error) { return j.dialer.dial(ctx) },
		ConnectTimeout: j.uri.ConnectTimeout,
	}
	if j.Class != "" && delivery.ConnectTimeout == 0 {
		delivery.ConnectTimeout = classPatience
	}
	if delivery.Input, err = delivery.Ledger.Resume(stream, delivery.Spool); err != nil {
		return err
	}
	j.mu.Lock()
	j.delivery = delivery
	j.mu.Unlock()

	if j.uri.Language == device.PcOS {
		return pcosflow.Deliver(ctx, delivery, pcosflow.Config{
			DeviceID: j.ppd.Value("1284DeviceID"),
			Memory:   pcosflow.NewMemory(j.memory.root, j.Queue+" "+j.DeviceURI),
		})
	}
	dataErrors, given := j.Options.Get(ppd.OptionDataErrors)
	if !given {
		dataErrors = j.ppd.Default(ppd.OptionDataErrors)
	}
	return ipdsflow.Deliver(ctx, delivery, ipdsflow.Config{
		Device:  j.uri.Address.String(),
		Window:  j.uri.Window,
		CarryOn: strings.EqualFold(dataErrors, ppd.DataErrorsContinue),
	})
}

// interrupted asks cupsd why the signal came, which the signal does not say.
func (j *job) interrupted() cups.ExitCode {
	ctx, cancel := context.WithTimeout(context.Background(), askPatience)
	defer cancel()
	state, err := ipp.New().JobState(ctx, int(j.JobID))
	if err == nil && state.Ended() {
		j.memory.forget()
		return cups.ExitOK
	}
	j.memory.suspend()
	if err != nil {
		j.log.Debugf("Cannot ask cupsd why the job was stopped: %v", err)
	}
	// If the signal was not cupsd's, it would take success for a printed job.
	if err != nil || state == ipp.JobProcessing {
		return cups.ExitRetryNow
	}
	return cups.ExitOK
}
