package ipdsflow_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
	"pinfeed/internal/deliver/ipdsflow"
	"pinfeed/internal/mark"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/link"
	"pinfeed/internal/sim/paper"
	"pinfeed/ipds"
)

const (
	impact = "printronix-s828"
	laser  = "ipds-laser"
)

// document describes a stream as the filter writes it. Its pages carry their
// number, counted from after+1, as their page ID.
type document struct {
	pages, after int
	sides        ipds.Sides
	handling     ipds.ErrorHandling
	size         ipds.MediaSize
	images       ipds.ImageFormat
	imageRows    int
	setUp        []ipds.Command
	extra        map[int][]ipds.Command // within the page of that number
	sizes        map[int]ipds.MediaSize // from the page of that number on
	raw          bool
}

func (d document) stream() []byte {
	if d.size.Width == 0 {
		d.size = ipds.MediaSize{Width: 17 * ipds.Inch / 2, Length: 11 * ipds.Inch}
	}
	if d.handling == 0 {
		d.handling = ipds.ReportAllErrors | ipds.NoAlternateAction
	}
	var stream []byte
	add := func(commands ...ipds.Command) {
		for _, command := range commands {
			stream = command.Append(stream)
		}
	}
	if !d.raw {
		add(mark.Begin.IPDS())
	}
	page := ipds.LogicalPage{Width: d.size.Width, Length: d.size.Length, TextColor: ipds.DefaultColor}
	add(d.handling.Command(), d.size.Command(), page.Descriptor(), page.Position(), d.sides.Command())
	add(d.setUp...)
	images := ipds.ImageEncoder{Format: d.images, PelsPerInch: 144}
	if d.images != ipds.IMImage {
		images.PelsPerInch = 600
	}
	const rowBytes = 96
	for number := d.after + 1; number <= d.after+d.pages; number++ {
		if size, changes := d.sizes[number]; changes {
			page.Width, page.Length = size.Width, size.Length
			add(size.Command(), page.Descriptor(), page.Position())
		}
		add(ipds.PageID(number).Begin())
		stream = images.Append(stream, image.Pt(144, 144), 8*rowBytes, bytes.Repeat([]byte{0xFF}, rowBytes*max(d.imageRows, 1)))
		add(d.extra[number]...)
		add(ipds.Command{Code: ipds.EndPage})
	}
	if !d.raw {
		add(mark.End.IPDS())
	}
	return stream
}

// rig is a simulated printer and what a backend keeps between runs.
type rig struct {
	t       *testing.T
	printer *ipdssim.Printer
	wire    link.Config
	config  ipdsflow.Config
	policy  deliver.UnsurePolicy
	store   *delivertest.Store
	heard   *delivertest.Recorder
	// serve stands in for the printer, if set.
	serve func(*link.Conn)

	mu     sync.Mutex
	conns  []*link.Conn
	killed bool
}

// withRig runs a test on the fake clock.
func withRig(t *testing.T, config ipdssim.Config, test func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r := &rig{
			t: t, printer: ipdssim.New(config),
			store: &delivertest.Store{}, heard: &delivertest.Recorder{},
		}
		defer r.printer.Close()
		defer r.cut()
		test(r)
	})
}

func (r *rig) dial(context.Context) (deliver.Conn, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.killed {
		return nil, errors.New("killed")
	}
	r.wire.Seed++
	host, far := link.Pipe(r.wire)
	r.conns = append(r.conns, host)
	if r.serve != nil {
		go r.serve(far)
	} else {
		go r.printer.Serve(far)
	}
	return host, nil
}

func (r *rig) cut() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, conn := range r.conns {
		conn.Cut()
	}
	r.conns = nil
}

// unlessKilled keeps a killed run from warning of what it could not clean up.
type unlessKilled struct {
	deliver.Reporter
	rig *rig
}

func (u unlessKilled) Warn(text string) {
	u.rig.mu.Lock()
	defer u.rig.mu.Unlock()
	if !u.rig.killed {
		u.Reporter.Warn(text)
	}
}

// run is one run of a job. A day is as good as for ever.
func (r *rig) run(ctx context.Context, key string, stream []byte) error {
	ctx, cancel := context.WithTimeout(ctx, 24*time.Hour)
	defer cancel()
	job, err := delivertest.Run{Key: key, Stream: stream, Store: r.store, Policy: r.policy, Report: unlessKilled{r.heard, r}, Dial: r.dial}.Job()
	if err != nil {
		return err
	}
	return ipdsflow.Deliver(ctx, job, r.config)
}

func (r *rig) print(d document) error { return r.run(r.t.Context(), "job", d.stream()) }

// interrupt runs the job until SIGTERM comes.
func (r *rig) interrupt(d document, after time.Duration) error {
	ctx, cancel := context.WithTimeout(r.t.Context(), after)
	defer cancel()
	began := time.Now()
	err := r.run(ctx, "job", d.stream())
	if took := time.Since(began) - after; took > deliver.CleanUpTime {
		r.t.Errorf("delivery went on for %v after the signal", took)
	}
	return err
}

// kill runs the job until SIGKILL comes: nothing more is sent or saved.
func (r *rig) kill(d document, after time.Duration) error {
	ctx, cancel := context.WithCancel(r.t.Context())
	defer cancel()
	done := make(chan error)
	go func() { done <- r.run(ctx, "job", d.stream()) }()
	select {
	case err := <-done:
		return err
	case <-time.After(after):
	}
	synctest.Wait()
	left := r.store.Snapshot()
	r.setKilled(true)
	cancel()
	r.cut()
	<-done //nolint:errcheck // a killed backend has no result
	r.setKilled(false)
	r.store = left
	return context.Canceled
}

func (r *rig) setKilled(killed bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.killed = killed
}

func (r *rig) mustPrint(d document) {
	r.t.Helper()
	if err := r.print(d); err != nil {
		r.t.Fatalf("the job failed: %v\n%s", err, strings.Join(r.heard.Events().Debugs, "\n"))
	}
}

// onPaper returns the IDs of the unspoiled pages.
func (r *rig) onPaper() (ids []int) {
	for _, sheet := range paper.Whole(r.printer.Sheets()) {
		if sheet.Page != 0 {
			ids = append(ids, sheet.Page)
		}
	}
	return ids
}

func (r *rig) wantPaper(want ...int) {
	r.t.Helper()
	time.Sleep(time.Hour) // for whatever the printer still holds
	if got := r.onPaper(); !slices.Equal(got, want) {
		r.t.Errorf("printed pages %v, want %v", got, want)
	}
}

func (r *rig) wantNoViolations() {
	r.t.Helper()
	if violations := r.printer.Violations(); len(violations) > 0 {
		r.t.Errorf("the printer objects:\n%s", strings.Join(violations, "\n"))
	}
}

func (r *rig) wantFailure(err error, fate deliver.Fate, words ...string) {
	r.t.Helper()
	failure, ok := errors.AsType[*deliver.Failure](err)
	if !ok || failure.Fate != fate {
		r.t.Fatalf("got %#v (%v), want a failure with fate %d", err, err, fate)
	}
	r.wantWords(err.Error(), words...)
}

func (r *rig) wantWords(text string, words ...string) {
	r.t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			r.t.Errorf("%q lacks %q", text, word)
		}
	}
}

func (r *rig) warnings() string { return strings.Join(r.heard.Events().Warnings, "\n") }

func upTo(last int) (pages []int) {
	for page := range last {
		pages = append(pages, page+1)
	}
	return pages
}
