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
	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/ipdsflow"
	"pinfeed/internal/deliver/pcosflow"
	"pinfeed/internal/device"
	"pinfeed/internal/mark"
	"pinfeed/ppd"
)

// classPatience is how long a printer may be away before another of its class gets the job.
const classPatience = 5 * time.Second

// job is one run of the backend.
type job struct {
	cups.Invocation
	log      cups.Log
	uri      device.URI
	ppd      cups.PPD
	ticket   deliver.Ticket
	source   *source
	status   *status
	dialer   *dialer
	cache    cache
	watchdog *watchdog

	// mu is held while the printer is asked something outside delivery.
	mu       sync.Mutex
	printing bool         // the printer is delivery's alone
	delivery *deliver.Job // nil until the dialog has begun
}

// prepare opens all that the job needs, and then gives up what privilege it can.
func (j *job) prepare() (err error) {
	if j.uri, err = device.ParseURI(cmp.Or(j.DeviceURI, os.Args[0])); err != nil {
		return deliver.Failf(deliver.StopQueue, "%w", err)
	}
	if len(j.uri.UnknownOptions) > 0 {
		j.log.Warnf("Ignoring unknown options in the device URI: %s; correct or remove them", strings.Join(j.uri.UnknownOptions, ", "))
	}
	if j.ppd, err = j.ReadPPD(); err != nil {
		j.log.Debug(err) // The PPD gives the backend only hints.
	}
	j.ticket = newTicket(j.Invocation, j.ppd)
	rights := newPrivilege(j.uri.Language == device.PcOS)
	j.cache = openCache(j.CacheDir, rights)
	model, _ := ppd.Lookup(j.ppd.Value(ppd.ModelKeyword))
	j.dialer = &dialer{uri: j.uri, model: model, rights: rights, log: j.log, backChannel: cups.OpenBackChannel()}
	return rights.lower(j.uri.Address.IsNetwork())
}

// run serves any requests at the head of the input, and prints the rest, if there is any.
func (j *job) run(ctx context.Context) error {
	stream := bufio.NewReader(j.source)
	for request, ok := mark.NextRequest(stream); ok; request, ok = mark.NextRequest(stream) {
		if err := j.answer(ctx, request); err != nil {
			return err
		}
	}
	if _, err := stream.Peek(1); errors.Is(err, io.EOF) {
		return nil
	} else if err != nil {
		return err
	}
	go j.readSupplies(ctx, false)
	return j.print(ctx, stream)
}

func (j *job) print(ctx context.Context, stream io.Reader) error {
	if underPrinterApplication(j.Invocation) {
		j.status.Warn("Under legacy-printer-app, Pinfeed cannot keep its promise: a job that fails or is interrupted may " +
			"show as complete with pages missing. Check the paper, or print through a queue on a CUPS 2 server")
	}
	if err := outlastCompletion(ctx, j.Invocation); err != nil {
		return err
	}
	config := deliver.Config{
		Ticket: j.ticket, Source: stream, BannerFirst: os.Getenv("CUPS_FILETYPE") == "job-sheet",
		Queue: deliver.Queue{Name: j.Queue, DeviceURI: j.DeviceURI, Answers: strings.EqualFold(j.ppd.Default(ppd.OptionAnswers), ppd.True)},
		Names: j.printerNames, ConnectTimeout: j.uri.ConnectTimeout,
		Dial:  func(ctx context.Context) (deliver.Conn, error) { return j.dialer.dial(ctx) },
		Store: j.cache.store, Spool: j.cache.spool, Report: j.status,
	}
	if j.uri.HoldUnsure {
		config.Policy = deliver.HoldUnsure
	}
	if j.Class != "" {
		config.ConnectTimeout = cmp.Or(config.ConnectTimeout, classPatience)
	}
	j.mu.Lock()
	j.printing = true
	j.mu.Unlock()
	defer j.cache.tidy(ctx)
	return deliver.Run(ctx, config, j.dialog)
}

func (j *job) printerNames(ctx context.Context) []string { return printerNames(ctx, j.uri.Address) }

// underPrinterApplication recognises pappl-retrofit, which runs backends but
// ignores their exit status and gives them nowhere to keep a checkpoint.
func underPrinterApplication(invocation cups.Invocation) bool {
	return os.Getenv("SOFTWARE") == "CUPS/2.5.99" && invocation.CacheDir == ""
}

func (j *job) dialog(ctx context.Context, delivery *deliver.Job) error {
	j.mu.Lock()
	j.delivery = delivery
	j.mu.Unlock()

	if j.uri.Language == device.PcOS {
		return pcosflow.Deliver(ctx, delivery, pcosflow.Config{
			DeviceID: j.ppd.Value("1284DeviceID"),
			Flow:     j.uri.Address.Line.Flow,
		})
	}
	return ipdsflow.Deliver(ctx, delivery, ipdsflow.Config{
		Window:  j.uri.Window,
		CarryOn: strings.EqualFold(j.choice(ppd.OptionDataErrors), ppd.DataErrorsContinue),
		Review:  j.correctQueue,
	})
}
