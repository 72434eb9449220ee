package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/ppd"
)

func init() { register(newSimulateCommand) }

// simulation is the flags of the simulate command, and its output.
type simulation struct {
	album
	address    string
	pty        bool
	baud       int
	faults     []string
	readings   []string
	pageTime   time.Duration
	resolution int
	paperSize  string

	console io.Writer
	stop    context.CancelCauseFunc
}

// simulator is a printer of either language that is being served.
type simulator struct {
	operator interface {
		Inject(fault.Fault)
		Cure(...fault.Kind)
	}
	extraKeys []key
	uri       string
	switchOff func()
}

// The flags that only one language has.
var languageFlags = map[string]ppd.Language{
	"pty": ppd.PcOS, "baud": ppd.PcOS, "page-time": ppd.IPDS, "resolution": ppd.IPDS, "paper": ppd.IPDS,
}

func newSimulateCommand() *cobra.Command {
	var s simulation
	cmd := &cobra.Command{
		Use:   "simulate MODEL",
		Short: "Run a simulated printer that draws its paper as PNG files",
		Long: `Run a simulated printer that draws its paper as PNG files.

The first line of output is "listening on" and the device URI for a queue.

Models: ` + strings.Join(simulatedModels(), ", ") + `

A fault is KIND[@PAGE][+DELAY]. It strikes at that page of the printer's life,
and is cured after the delay or by the space bar. The kinds are paper-out,
paper-low, jam, cover-open, offline, power-cycle, link-cut, cancel-key, knife and
stand-by (thermal printers), and exception:ID[:ACTION] for any IPDS exception, in
hex. Keys make them strike now.

Readings choose among behaviours that the manuals leave open, and equipment.
` + listReadings("IPDS", ipdsReadings) + listReadings("PcOS", pcosReadings),
		Example: `  pinfeed simulate printronix-s828 --page-time 2s --fault paper-out@3
  pinfeed simulate ipds-laser --listen 127.0.0.1:0 --fault jam@4+10s --reading holds-reply
  pinfeed simulate ithaca-90plus --pty --output /tmp/receipts`,
		Args:      cobra.ExactArgs(1),
		ValidArgs: simulatedModels(),
		RunE:      func(cmd *cobra.Command, args []string) error { return s.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&s.address, "listen", "", "`host:port` to listen on; port 0 takes a free one (default 127.0.0.1:5001, or 9100 for PcOS)")
	flags.StringArrayVar(&s.faults, "fault", nil, "a `fault` to strike, such as jam@3+10s; may be repeated")
	flags.StringSliceVar(&s.readings, "reading", nil, "`names` of readings to follow")
	flags.BoolVar(&s.pty, "pty", false, "PcOS: be a serial printer on a pseudo-terminal")
	flags.IntVar(&s.baud, "baud", 0, "PcOS: take data no faster than at this `rate`, which the host on a --pty must match")
	flags.DurationVar(&s.pageTime, "page-time", 0, "IPDS: `time` to print a page")
	flags.IntVar(&s.resolution, "resolution", 0, "IPDS: `dpi` of a laser (default as in the model's PPD)")
	flags.StringVar(&s.paperSize, "paper", "", "IPDS: `size` of the paper loaded, such as A4 (default Letter, or 13.2 x 11 in forms)")
	s.addFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("listen", "pty")
	return cmd
}

func simulatedModels() []string {
	return slices.DeleteFunc(slices.Concat(ipdssim.Models, pcossim.Models()), func(name string) bool {
		_, inCatalogue := ppd.Lookup(name)
		return !inCatalogue
	})
}

func simulatedModel(name string) (ppd.Model, error) {
	model, found := ppd.Lookup(name)
	if !found || !slices.Contains(simulatedModels(), name) {
		return model, failWith(exitUsage, "there is no model %q: choose one of %s", name, strings.Join(simulatedModels(), ", "))
	}
	return model, nil
}

func (s *simulation) run(cmd *cobra.Command, name string) error {
	model, err := simulatedModel(name)
	if err != nil {
		return err
	}
	for flag, language := range languageFlags {
		if cmd.Flags().Changed(flag) && language != model.Language {
			return failWith(exitUsage, "--%s is for %s printers: leave it out for the %s", flag, language, model.Title())
		}
	}
	var plan fault.Plan
	for _, text := range s.faults {
		f, err := fault.Parse(text)
		if err != nil {
			return failWith(exitUsage, "%w", err)
		}
		plan = append(plan, f)
	}
	ctx, stop := context.WithCancelCause(cmd.Context())
	defer stop(nil)
	s.console, s.stop = &lockedWriter{out: cmd.OutOrStdout()}, stop
	if err := s.open("sheet", s.console); err != nil {
		return err
	}
	s.skipExisting()
	start := map[ppd.Language]func(ppd.Model, fault.Plan) (simulator, error){ppd.IPDS: s.startIPDS, ppd.PcOS: s.startPcOS}
	printer, err := start[model.Language](model, plan)
	if err != nil {
		return err
	}
	say(s.console, "listening on %s", printer.uri)
	say(s.console, "add a queue with: pinfeed add NAME '%s' --model %s", printer.uri, model.Name)
	defer watchKeys(cmd.InOrStdin(), s.console, printer.keys(func() { stop(nil) }))()
	<-ctx.Done()
	printer.switchOff()
	if failure := context.Cause(ctx); cmd.Context().Err() == nil && !errors.Is(failure, context.Canceled) {
		return failure
	}
	return nil
}

func (s *simulation) onSheet(sheet paper.Sheet) {
	if s.add(sheet); s.err != nil {
		s.stop(s.err)
	}
}

func (s *simulation) log(event string) { say(s.console, "%s", event) }

// listen returns a listener and its device URI. A simulator has no SNMP agent.
func (s *simulation) listen(language ppd.Language, usualPort string) (net.Listener, string, error) {
	listener, err := net.Listen("tcp", cmp.Or(s.address, "127.0.0.1:"+usualPort))
	if err != nil {
		return nil, "", fmt.Errorf("%w: choose another address with --listen, such as 127.0.0.1:0", err)
	}
	return listener, fmt.Sprintf("%s://%s/?snmp=false", language, listener.Addr()), nil
}

func (s *simulation) startIPDS(model ppd.Model, plan fault.Plan) (simulator, error) {
	config := ipdssim.Config{
		Model: model.Name, Faults: plan, PageTime: s.pageTime, Resolution: s.resolution,
		OnSheet: s.onSheet, Forget: true, Log: s.log,
	}
	if s.resolution == 0 {
		_, _ = fmt.Sscanf(model.Defaults[ppd.OptionResolution], "%ddpi", &config.Resolution) // else the simulator's own
	} else if !hasResolution(model.Name, s.resolution) {
		return simulator{}, failWith(exitUsage, "the %s has no --resolution %d: choose among %v", model.Title(), s.resolution, model.Resolutions)
	}
	if s.paperSize != "" {
		size, found := model.Size(s.paperSize)
		if !found {
			return simulator{}, failWith(exitUsage, "the %s has no --paper %s: choose a PageSize of its PPD, such as A4", model.Title(), s.paperSize)
		}
		config.Paper = ipdssim.Size{Width: paper.Inches((size.Width - 2*size.Strip) / ppd.Inch), Length: paper.Inches(size.Length / ppd.Inch)}
	}
	if err := applyReadings(&config, ipdsReadings, s.readings); err != nil {
		return simulator{}, err
	}
	listener, uri, err := s.listen(model.Language, "5001")
	if err != nil {
		return simulator{}, err
	}
	printer := ipdssim.New(config)
	go func() { s.stop(printer.ServeListener(listener)) }()
	return simulator{operator: printer, uri: uri, switchOff: func() {
		listener.Close()
		printer.Close()
	}}, nil
}

func (s *simulation) startPcOS(model ppd.Model, plan fault.Plan) (simulator, error) {
	const bitsPerByte = 10
	config := pcossim.Config{Faults: plan, Baud: s.baud, LineSpeed: s.baud / bitsPerByte, TearOff: true, OnSheet: s.onSheet, Log: s.log}
	config.Profile, _ = pcossim.ProfileFor(model.Name)
	if s.baud < 0 {
		return simulator{}, failWith(exitUsage, "--baud %d is no rate: choose one such as 9600", s.baud)
	}
	if err := applyReadings(&config, pcosReadings, s.readings); err != nil {
		return simulator{}, err
	}
	var serve func(*pcossim.Printer)
	var uri string
	if s.pty {
		terminal, err := pcossim.OpenTerminal()
		if err != nil {
			return simulator{}, err
		}
		config.Port = pcossim.Serial
		uri = fmt.Sprintf("pcos:%s?baud=%d+flow=soft", terminal.Path, cmp.Or(s.baud, 9600))
		serve = func(printer *pcossim.Printer) { printer.ServeTerminal(terminal) }
	} else {
		listener, location, err := s.listen(model.Language, "9100")
		if err != nil {
			return simulator{}, err
		}
		uri, serve = location, func(printer *pcossim.Printer) { printer.ServeListener(listener) }
	}
	printer := pcossim.New(config)
	go serve(printer)
	return simulator{operator: printer, uri: uri, switchOff: printer.Close, extraKeys: []key{
		{'i', "insert a form", printer.InsertForm}, {'r', "remove it", printer.RemoveForm},
		{'k', "knife", func() { printer.Inject(fault.Fault{Kind: fault.Knife}) }},
		{'s', "stand-by", func() { printer.Inject(fault.Fault{Kind: fault.StandBy}) }},
	}}, nil
}

// lockedWriter lets the printer and the command share one output.
type lockedWriter struct {
	mu  sync.Mutex
	out io.Writer
}

func (w *lockedWriter) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.out.Write(p)
}
