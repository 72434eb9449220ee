package pcosflow

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
	"pinfeed/internal/mark"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
)

func (r *rig) printsRaw(stream string) {
	r.t.Helper()
	if err := r.deliver(r.t.Context(), stream, []byte(stream)); err != nil {
		r.t.Fatal(err)
	}
}

func TestARawJobIsPacedAndReprintedByTheReceipt(t *testing.T) {
	everyReading(t, withFaults(slow, fault.Fault{Kind: fault.PowerCycle, Page: 2, CureAfter: time.Second}), func(r *rig) {
		job := r.fit(receipts(3))
		job.raw = true
		r.prints(job)
		r.wantWarnings(1, "page 2 may or may not")
	})
}

func TestARawJobsSpelledDrawerCommandIsNotRepeated(t *testing.T) {
	bothModels(t, withFaults(slow, fault.Fault{Kind: fault.PowerCycle, Page: 1}), func(r *rig) {
		r.printsRaw("&%D1first\r\nsecond\r\n")
		if pulses := r.printer.Stats().DrawerPulses[0]; pulses != 1 || r.printer.Sheets()[1].Text() != "first\nsecond" {
			r.t.Errorf("%d drawer pulses", pulses)
		}
	})
}

func TestRawDataThatIsNotUnderstoodGoesAsItIs(t *testing.T) {
	long := strings.Repeat("text\r\n", 200)
	for name, tc := range map[string]struct {
		stream      string
		unconfirmed int
	}{
		"unknown command":   {"\x1d!\x02" + long, 0},
		"its own inquiries": {"\x05\x09\x1bqA" + long, 0},
		"its own reset":     {"\x1d" + long + "\x05\x0a", 1},
		"inquiries off":     {"\x1by\x06" + long, 0},
		"ends in a command": {"\x1d" + long + "\x1bL\x10", 1},
	} {
		t.Run(name, func(t *testing.T) {
			bothModels(t, pcossim.Config{Buffer: 256, HeadSpeed: 5}, func(r *rig) {
				r.printsRaw(tc.stream)
				if r.wantWarnings(tc.unconfirmed, "unconfirmed"); bytes.Count(r.wire(), []byte(tc.stream)) != 1 {
					r.t.Error("the stream was not sent once and unbroken")
				}
				if tc.unconfirmed == 0 && !r.printer.State().Idle || r.heard.Events().Total != 1 {
					r.t.Error("the job ended before the printer, or was not counted")
				}
			})
		})
	}
}

func TestDataIsSentAndConfirmedWhileTheInputStaysOpen(t *testing.T) {
	inBubble(t, series90, slow, func(r *rig) {
		input, filter := io.Pipe()
		job, _ := delivertest.Run{Store: r.store, Report: r.heard, Dial: r.dial}.Job()
		job.Input = deliver.NewInput(input)
		ctx, cancel := context.WithCancel(r.t.Context())
		started := run{r, cancel, make(chan error, 1)}
		go func() { started.result <- Deliver(ctx, job, r.config) }()

		_, _ = filter.Write(receipts(2).stream())
		time.Sleep(time.Hour)
		inquiries := r.printer.Stats().Inquiries
		if r.wantPages(receipts(2), 1, 2); r.heard.Events().Total != 2 || inquiries > 50 {
			r.t.Errorf("%d pages confirmed, with %d inquiries", r.heard.Events().Total, inquiries)
		}
		r.printer.Inject(fault.Fault{Kind: fault.PowerCycle})
		_, _ = io.WriteString(filter, "raw\r\n")
		time.Sleep(time.Minute)
		if sheets := r.printer.Sheets(); sheets[len(sheets)-1].Text() != "raw" {
			r.t.Error("raw data waits for the end of the input")
		}
		filter.Close()
		started.succeeds()
		r.wantWarnings(0, "")
	})
}

// readAll returns the bytes that a stream's batches hold, and the number of its pages.
func readAll(t *testing.T, source io.Reader) (all []byte, pages deliver.PageNumber, err error) {
	t.Helper()
	input := deliver.NewInput(source)
	for r, starts := newReader(input), true; ; {
		b, err := r.next()
		if err != nil {
			return all, input.Pages(), err
		}
		if b.origin == documentStart && starts && (b.complete || len(b.chunks) > 0) {
			all = append(all, b.setUp...)
		}
		starts = b.complete || starts && len(b.chunks) == 0
		for _, p := range b.chunks {
			if p.Kind != opaque && b.origin == raw && !bytes.Equal(without(p.data, pcos.OpIncomplete, pcos.OpUnknown, pcos.OpInquire), p.data) {
				t.Fatalf("an inquiry could follow % X", p.data)
			}
			all = append(all, p.data...)
		}
	}
}

func FuzzReader(f *testing.F) {
	form := document{name: 'S', pages: 2, labels: 2, columns: 9, station: pcos.OpSelectSlip, eject: pcos.OpEject}
	for _, seed := range [][]byte{
		form.stream(), document{name: 'A', pages: 2, labels: 2, raw: true}.stream(), append([]byte("a&%D1&"), form.stream()...),
		[]byte("\x1bL\x02\x00\x05\x0a\x1bv\x1bx\x01\x1bD123"), mark.Begin.PcOS()[:10], mark.Reset.PcOS(),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		all, pages, err := readAll(t, bytes.NewReader(stream))
		slowly, samePages, sameErr := readAll(t, iotest.OneByteReader(bytes.NewReader(stream)))
		if pages != samePages || !errors.Is(err, sameErr) {
			t.Fatalf("%d pages and %v at once, %d and %v by bytes", pages, err, samePages, sameErr)
		}
		// A document's repeated drawer command may go missing, and raw data may gain a line's end.
		changeable := []pcos.Op{pcos.OpDrawer, pcos.OpReturn, pcos.OpLineFeed}
		if errors.Is(err, errAllRead) && (!bytes.Equal(all, slowly) || !bytes.Equal(without(all, changeable...), without(stream, changeable...))) {
			t.Fatalf("read % X, and by bytes % X", all, slowly)
		}
	})
}
