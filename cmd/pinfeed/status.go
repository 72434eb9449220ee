package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"sync"
	"unicode"
	"unicode/utf16"

	"github.com/spf13/cobra"

	"pinfeed/internal/cups/ipp"
	"pinfeed/internal/device"
	"pinfeed/internal/supplies"
)

func init() { register(newStatusCommand) }

func newStatusCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "status [QUEUE|URI]",
		Short: "Show a queue, its jobs, and what the printer says of itself",
		Long: `Show a queue, its jobs with their confirmed pages, and the printer's own answers:
type, model, trays, resolution, resident resources, sensors and supplies.
Without an argument, show all of Pinfeed's queues.

A printer that has a job is not spoken to, so the job is never disturbed. No paper moves.
For a queue, a printer that does not answer is part of the status and not a failure.`,
		Example: `  pinfeed status
  pinfeed status invoices --json
  pinfeed status 'pcos:/dev/ttyS0?baud=9600'`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeQueues,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return showAll(cmd.Context(), cmd.OutOrStdout(), asJSON)
			}
			return showOne(cmd.Context(), cmd.OutOrStdout(), asJSON, args[0])
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "write JSON: an object, or without an argument an array of them")
	return cmd
}

// A printerStatus is all that is known of one printer. Scripts depend on the JSON names.
type printerStatus struct {
	Queue    *ipp.Queue        `json:"queue,omitempty"`
	Jobs     []ipp.Job         `json:"jobs"`
	Printer  *device.Report    `json:"printer,omitempty"`
	Supplies []supplies.Supply `json:"supplies,omitempty"`
	// NoAnswer says why Printer is missing.
	NoAnswer string `json:"no_answer,omitempty"`
}

func showOne(ctx context.Context, out io.Writer, asJSON bool, argument string) error {
	t, err := findTarget(ctx, argument)
	if err != nil {
		return err
	}
	status, err := t.status(ctx)
	if err != nil && (t.queue == nil || ctx.Err() != nil) {
		return err
	}
	if asJSON {
		return writeJSON(out, status)
	}
	status.write(out)
	return nil
}

func showAll(ctx context.Context, out io.Writer, asJSON bool) error {
	s, err := askScheduler(ctx, newClient())
	if err != nil {
		return err
	}
	queues := s.ourQueues()
	all := make([]printerStatus, len(queues))
	// Printers are asked side by side, but each serves one host at a time.
	turns := map[string]*sync.Mutex{}
	var asking sync.WaitGroup
	for i, queue := range queues {
		uri, _ := device.ParseURI(queue.DeviceURI) // status reports a bad one.
		if turns[uri.Address.String()] == nil {
			turns[uri.Address.String()] = new(sync.Mutex)
		}
		turn := turns[uri.Address.String()]
		asking.Go(func() {
			turn.Lock()
			defer turn.Unlock()
			all[i], _ = target{s, &queue, queue.DeviceURI}.status(ctx) // The error is in NoAnswer.
		})
	}
	asking.Wait()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case asJSON:
		return writeJSON(out, all)
	case len(all) == 0:
		say(out, noQueueYet)
	}
	for i, status := range all {
		if i > 0 {
			fmt.Fprintln(out)
		}
		status.write(out)
	}
	return nil
}

// status also gives the error, if any, that kept the printer from answering.
func (t target) status(ctx context.Context) (printerStatus, error) {
	status := printerStatus{Queue: t.queue, Jobs: []ipp.Job{}}
	if t.queue != nil {
		status.Jobs = t.scheduler.jobsOf(*t.queue)
	}
	uri, err := t.freePrinter(ctx)
	if err == nil {
		var report device.Report
		if report, err = askPrinter(ctx, uri); err == nil {
			status.Printer = &report
		}
	}
	if err != nil {
		status.NoAnswer = err.Error()
	} else if agent := uri.SNMPAddress(); agent != "" {
		reading, _ := supplies.Read(ctx, agent) // Many printers have no agent.
		status.Supplies = reading.Supplies
	}
	return status, err
}

func writeJSON[T printerStatus | []printerStatus](out io.Writer, status T) error {
	var encoded, safe strings.Builder
	encoder := json.NewEncoder(&encoded)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(status); err != nil {
		return err
	}
	// JSON lets through some characters that would steer a terminal.
	for _, r := range encoded.String() {
		if r == '\n' || unicode.IsGraphic(r) {
			safe.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&safe, `\u%04x`, unit)
		}
	}
	_, err := io.WriteString(out, safe.String())
	return err
}
