package pcosflow

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
	"pinfeed/internal/port"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
)

// onTerminal returns a printer on a real pseudo-terminal, and a way to reach it.
func onTerminal(t *testing.T, config pcossim.Config, line port.Line) (*pcossim.Printer, func(context.Context) (deliver.Conn, error)) {
	t.Helper()
	terminal, err := pcossim.OpenTerminal()
	if err != nil {
		t.Fatal(err)
	}
	config.Port = pcossim.Serial
	printer := pcossim.New(config)
	go printer.ServeTerminal(terminal)
	t.Cleanup(printer.Close)
	return printer, func(ctx context.Context) (deliver.Conn, error) {
		return port.Open(ctx, port.Address{Path: terminal.Path, Line: line})
	}
}

// What waits in the smallest buffer makes the printer send XOFF, which the
// kernel obeys, so the lack of paper can only be learnt past it.
func TestPaperOutShowsThroughXOFFOnARealTerminal(t *testing.T) {
	t.Parallel()
	for model, config := range map[string]pcossim.Config{
		series90:  {Buffer: 256, HeadSpeed: 100, Faults: fault.Plan{{Kind: fault.PaperOut, Byte: 500}}},
		series150: {Buffer: 256, HeadSpeed: 30, Faults: fault.Plan{{Kind: fault.PaperOut, Byte: 900}}},
		iTherm:    {Buffer: 40, FeedSpeed: 4, Faults: fault.Plan{{Kind: fault.PaperOut, Byte: 1500}}},
	} {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			config.Profile, _ = pcossim.ProfileFor(model)
			config.LineSpeed = 9600
			printer, dial := onTerminal(t, config, port.Line{Flow: port.FlowSoft})
			heard, doc := &delivertest.Recorder{}, receipts(2)
			doc.columns, doc.dialect = 288, pcos.ParseID(config.Profile.DeviceID()).Dialect()
			job, _ := delivertest.Run{Stream: doc.stream(), Store: &delivertest.Store{}, Report: heard, Dial: dial, Answers: true}.Job()
			ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
			defer cancel()
			go func() {
				for deliver.Sleep(ctx, 10*time.Millisecond) == nil {
					if heard.Events().Saw(deliver.MediaEmpty) {
						time.Sleep(2 * time.Second) // so that later inquiries meet the stop too
						printer.Cure()
					}
				}
			}()
			err := Deliver(ctx, job, Config{Flow: port.FlowSoft})
			if got := doc.printed(printer.Sheets()); err != nil || !slices.Equal(got, doc.everyPage()) || len(printer.Violations()) > 0 {
				t.Errorf("%v; pages %v; %q; %+v", err, got, printer.Violations(), heard.Events())
			}
			if printer.Stats().FlowStops == 0 && model != series150 { // whose bursts depend on the clock
				t.Error("the printer never stopped the line")
			}
		})
	}
}

func TestAWrongBaudRateIsNamedOnARealTerminal(t *testing.T) {
	t.Parallel()
	_, dial := onTerminal(t, pcossim.Config{Baud: 19200}, port.Line{Baud: 2400})
	conn, err := dial(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	if _, err := Ask(t.Context(), conn); !errors.Is(err, errSilent) || !strings.Contains(err.Error(), "baud=2400") {
		t.Errorf("got %v", err)
	}
}
