package pcosflow

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
	"pinfeed/internal/port"
	"pinfeed/internal/sim/link"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
)

const series90, series150, iTherm, ithaca9000 = "ithaca-90plus", "ithaca-150", "ithaca-280", "ithaca-9000"

var traced = os.Getenv("PINFEED_TRACE") != ""

// rig is a simulated printer and the queue that prints to it, on the fake clock.
type rig struct {
	t       *testing.T
	printer *pcossim.Printer
	serve   func(io.ReadWriteCloser)
	link    link.Config
	traits  port.Traits
	config  Config
	dialect pcos.Dialect
	policy  deliver.UnsurePolicy
	timeout time.Duration
	answers bool // the queue knows that the printer does
	store   *delivertest.Store
	heard   *delivertest.Recorder

	mu    sync.Mutex
	sent  []byte
	began time.Time
	trace []string
	// cutAt, if set, is called once so many more bytes have been sent, in mid-write.
	cutAfter int
	cutAt    func()
	// gap is the bytes, counted as sent, that the cable loses.
	gap [2]int
}

// inBubble runs a test with a rig of the given model.
func inBubble(t *testing.T, model string, config pcossim.Config, test func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { test(newRig(t, model, config)) })
}

func newRig(t *testing.T, model string, config pcossim.Config) *rig {
	config.Profile, _ = pcossim.ProfileFor(model)
	r := &rig{
		t: t, began: time.Now(), store: &delivertest.Store{}, heard: &delivertest.Recorder{},
		config: Config{DeviceID: config.Profile.DeviceID()}, dialect: pcos.ParseID(config.Profile.DeviceID()).Dialect(),
	}
	config.Log = func(event string) { r.note("printer: %s", event) }
	r.printer = pcossim.New(config)
	r.serve = r.printer.Serve
	switch config.Port {
	case pcossim.Serial:
		r.traits = port.Traits{Kind: port.Serial, Baud: 9600}
		if config.Flow == pcossim.ReadyBusy { // no kernel obeys XOFF here
			r.config.Flow = port.FlowHard
		}
	case pcossim.USB:
		r.traits = port.Traits{Kind: port.USB, DeviceID: r.config.DeviceID}
	case pcossim.Parallel, pcossim.ParallelOneWay:
		r.traits = port.Traits{Kind: port.Parallel, OneWay: config.Port == pcossim.ParallelOneWay}
	}
	t.Cleanup(func() {
		r.printer.Close()
		time.Sleep(time.Minute) // for what is still on the wire
		r.showTraceOnFailure()
	})
	return r
}

func (r *rig) note(format string, args ...any) {
	const longest = 400
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.trace) < longest || traced {
		r.trace = append(r.trace, fmt.Sprintf("%.3f ", time.Since(r.began).Seconds())+fmt.Sprintf(format, args...))
	}
}

func (r *rig) showTraceOnFailure() {
	if r.t.Failed() || traced {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.t.Log(strings.Join(r.trace, "\n"))
	}
}

func onModels(t *testing.T, models []string, config pcossim.Config, test func(*rig)) {
	t.Helper()
	for _, model := range models {
		t.Run(model, func(t *testing.T) { inBubble(t, model, config, test) })
	}
}

func bothModels(t *testing.T, config pcossim.Config, test func(*rig)) {
	t.Helper()
	onModels(t, pcossim.ImpactModels(), config, test)
}

func everyReading(t *testing.T, config pcossim.Config, test func(*rig)) {
	t.Helper()
	for name, reading := range map[string]pcossim.PayloadReading{
		"kept": pcossim.ActedOnAndKept, "removed": pcossim.ActedOnAndRemoved, "data": pcossim.PlainData,
	} {
		config.PayloadInquiries = reading
		t.Run(name, func(t *testing.T) { bothModels(t, config, test) })
	}
}

// fit adapts a document to the rig's model.
func (r *rig) fit(d document) document {
	if d.dialect = r.dialect; r.dialect.ResetClears {
		d.columns = min(d.columns, 288)
		if d.station != 0 {
			d.station, d.eject = pcos.OpSelectValidation, pcos.OpOpenClamp
		}
	} else if d.station != 0 {
		d.eject = pcos.OpEject
	}
	return d
}

type rigConn struct {
	plainConn
	rig *rig
}

func (c rigConn) Traits() port.Traits { return c.rig.traits }

func (c rigConn) Write(data []byte) (int, error) {
	r := c.rig
	r.mu.Lock()
	cut, allowed := r.cutAt, len(data)
	if cut != nil && r.cutAfter < len(data) {
		allowed, r.cutAt = r.cutAfter, nil
	}
	r.mu.Unlock()
	r.note("sent %d: %.12q", allowed, data[:allowed])
	n, err := c.writeAroundGap(data[:allowed])
	r.mu.Lock()
	r.sent, r.cutAfter = append(r.sent, data[:n]...), r.cutAfter-n
	r.mu.Unlock()
	if allowed < len(data) {
		cut()
		c.Close()
		return n, io.ErrClosedPipe
	}
	return n, err
}

func (c rigConn) writeAroundGap(data []byte) (int, error) {
	c.rig.mu.Lock()
	sent := len(c.rig.sent)
	c.rig.mu.Unlock()
	from, to := min(max(c.rig.gap[0]-sent, 0), len(data)), min(max(c.rig.gap[1]-sent, 0), len(data))
	if from == to {
		return c.plainConn.Write(data)
	}
	_, err := c.plainConn.Write(slices.Concat(data[:from], data[to:]))
	return len(data), err
}

func (r *rig) dial(ctx context.Context) (deliver.Conn, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	host, printer := link.Pipe(r.link)
	r.link.Seed++
	go r.serve(printer)
	return rigConn{plainConn{host}, r}, nil
}

func (r *rig) wire() []byte {
	r.mu.Lock()
	defer r.mu.Unlock()
	return bytes.Clone(r.sent)
}

// deliver makes one run of the job that key names.
func (r *rig) deliver(ctx context.Context, key string, stream []byte) error {
	job, err := delivertest.Run{Key: key, Stream: stream, Store: r.store, Policy: r.policy, Report: r.heard, Dial: r.dial, Answers: r.answers}.Job()
	if err != nil {
		return err
	}
	job.ConnectTimeout = r.timeout
	ctx, cancel := context.WithTimeout(ctx, 14*time.Hour)
	defer cancel()
	return Deliver(ctx, job, r.config)
}

// run is a delivery under way.
type run struct {
	rig    *rig
	cancel context.CancelFunc
	result chan error
}

func (r *rig) start(d document) run {
	ctx, cancel := context.WithCancel(r.t.Context())
	started := run{r, cancel, make(chan error, 1)}
	go func() { started.result <- r.deliver(ctx, string(d.name), d.stream()) }()
	return started
}

func (j run) succeeds() {
	j.rig.t.Helper()
	if err := <-j.result; err != nil {
		j.rig.t.Fatalf("delivery failed: %v; %+v", err, j.rig.heard.Events())
	}
}

// stop cancels the run, which must end in time.
func (j run) stop() error {
	j.rig.t.Helper()
	j.cancel()
	began := time.Now()
	err := <-j.result
	if took := time.Since(began); took > deliver.CleanUpTime {
		j.rig.t.Errorf("cancelling took %v", took)
	}
	return err
}

// killAfter runs a job until so many bytes are sent, and then ends it as SIGKILL would.
func (r *rig) killAfter(bytes int, d document) (killed bool, err error) {
	ctx, cancel := context.WithCancel(r.t.Context())
	defer cancel()
	var store *delivertest.Store
	r.cutAfter, r.cutAt = bytes, func() {
		store = r.store.Snapshot()
		cancel()
	}
	err = r.deliver(ctx, string(d.name), d.stream())
	if r.cutAt = nil; store != nil {
		r.store = store
	}
	return store != nil, err
}

func (r *rig) wantPages(d document, want ...int) {
	r.t.Helper()
	if got := d.printed(r.printer.Sheets()); !slices.Equal(got, want) {
		r.t.Errorf("pages on paper: %v, want %v", got, want)
	}
	if violations := r.printer.Violations(); len(violations) > 0 {
		r.t.Errorf("the printer objects: %q", violations)
	}
}

// prints delivers a document and checks that each page comes out once.
func (r *rig) prints(d document) {
	r.t.Helper()
	r.start(d).succeeds()
	r.wantPages(d, d.everyPage()...)
}

func (r *rig) wantShown(want ...deliver.Condition) {
	r.t.Helper()
	if got := r.heard.Events().Now; !slices.Equal(got, want) {
		r.t.Errorf("on show: %v, want %v", got, want)
	}
}

func (r *rig) wantWarnings(n int, text string) {
	r.t.Helper()
	warnings := r.heard.Events().Warnings
	if len(warnings) != n || n > 0 && !strings.Contains(warnings[0], text) {
		r.t.Errorf("warnings: %q, want %d with %q", warnings, n, text)
	}
}
