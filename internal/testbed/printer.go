package testbed

import (
	"cmp"
	"fmt"
	"net"
	"reflect"
	"slices"
	"strings"
	"sync"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
)

// Simulator is what the simulated printers of both languages have in common.
type Simulator interface {
	Sheets() []paper.Sheet
	Violations() []string
	Inject(fault.Fault)
	Cure(...fault.Kind)
}

// Printer is a simulated printer on a real port, which runs until its T ends.
type Printer struct {
	Simulator
	// IPDS or PcOS is the same simulator, with all that its language offers.
	IPDS *ipdssim.Printer
	PcOS *pcossim.Printer

	Model string
	// Port is a host:port, or the path of a pseudo-terminal.
	Port string
	// SwitchOff stops the printer for good and closes its port.
	SwitchOff func()

	location string
	options  []string
}

// URI is the printer's device URI, with more options such as "window=2".
// SNMP is off unless an option gives the port of an agent.
func (p *Printer) URI(options ...string) string {
	return strings.TrimSuffix(p.location+"?"+strings.Join(slices.Concat(p.options, options), "+"), "?")
}

// StartPrinter starts a printer of any model on TCP, with planned faults.
func StartPrinter(t T, model string, faults ...fault.Fault) *Printer {
	t.Helper()
	if _, isPcOS := pcossim.ProfileFor(model); isPcOS {
		return StartPcOS(t, model, pcossim.Config{Faults: faults})
	}
	return StartIPDS(t, ipdssim.Config{Model: model, Faults: faults})
}

// StartIPDS starts an IPDS printer on TCP.
func StartIPDS(t T, config ipdssim.Config) *Printer {
	t.Helper()
	simulator := ipdssim.New(config)
	printer := &Printer{Simulator: simulator, IPDS: simulator, Model: config.Model}
	listener := printer.listen(t, "ipds", func() { simulator.Close() })
	go func() { _ = simulator.ServeListener(listener) }() // it ends when switched off
	return printer
}

// StartPcOS starts a PcOS printer, with the model's profile unless config has
// one. With Port set to Serial it is on a pseudo-terminal, otherwise on TCP.
func StartPcOS(t T, model string, config pcossim.Config) *Printer {
	t.Helper()
	if reflect.ValueOf(config.Profile).IsZero() {
		var known bool
		if config.Profile, known = pcossim.ProfileFor(model); !known {
			t.Fatalf("testbed: no PcOS model is called %q", model)
		}
	}
	simulator := pcossim.New(config)
	printer := &Printer{Simulator: simulator, PcOS: simulator, Model: model}
	if config.Port != pcossim.Serial {
		go simulator.ServeListener(printer.listen(t, "pcos", simulator.Close))
		return printer
	}
	terminal, err := pcossim.OpenTerminal()
	must(t, err)
	go simulator.ServeTerminal(terminal)
	flow := map[pcossim.Flow]string{pcossim.XONXOFF: "soft", pcossim.ReadyBusy: "hard", pcossim.NoFlow: "none"}[config.Flow]
	printer.Port, printer.location = terminal.Path, "pcos:"+terminal.Path
	printer.options = []string{fmt.Sprintf("baud=%d", cmp.Or(config.Baud, 9600)), "flow=" + flow}
	printer.SwitchOff = sync.OnceFunc(simulator.Close)
	t.Cleanup(printer.SwitchOff)
	return printer
}

func (p *Printer) listen(t T, scheme string, closeSimulator func()) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	p.Port = listener.Addr().String()
	p.location, p.options = scheme+"://"+p.Port+"/", []string{"snmp=false"}
	p.SwitchOff = sync.OnceFunc(func() {
		listener.Close()
		closeSimulator()
	})
	t.Cleanup(p.SwitchOff)
	return listener
}

// Scheme is the name of the printer's backend.
func (p *Printer) Scheme() string {
	scheme, _, _ := strings.Cut(p.location, ":")
	return scheme
}
