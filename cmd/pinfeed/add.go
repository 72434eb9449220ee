package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"pinfeed/internal/cups"
	"pinfeed/internal/cups/ipp"
	"pinfeed/internal/device"
	"pinfeed/ppd"
)

const (
	// Under CUPS's own default, one failure stops the queue until somebody runs cupsenable.
	errorPolicy = "retry-job"
	// jobTimeLimit replaces the three hours after which cupsd would cancel a job
	// that waits for a printer which is switched off over the holidays.
	jobTimeLimit = 365 * 24 * time.Hour

	maxQueueNameBytes = 127
)

func init() { register(newAddCommand) }

type addition struct {
	setup   ipp.Setup
	model   string
	options []string
	replace bool
	out     io.Writer
}

func newAddCommand() *cobra.Command {
	a := addition{setup: ipp.Setup{ErrorPolicy: errorPolicy, JobTimeLimit: jobTimeLimit}}
	cmd := &cobra.Command{
		Use:   "add NAME URI",
		Short: "Ask a printer what it is, and create a queue for it",
		Long: `Ask the printer what it is, choose its model, and create an enabled queue whose
defaults (form size, trays, resolution, cutter) are the printer's own. No paper moves.

With --model the queue is created even if the printer is off or cannot answer.

URIs:
  ipds://HOST[:5001]       IPDS over TCP
  pcos://HOST[:9100]       PcOS through an Ethernet adapter or serial server
  pcos:/dev/ttyS0?baud=9600+bits=8+parity=none+flow=soft
  pcos:/dev/usb/lp0        USB; /dev/lp0 for parallel
Options after the "?": unsure=resend|hold, window=PAGES, contimeout=SECONDS,
snmp=false and trace=true; for PcOS also replies=no (a one-way cable), and on USB
serial=NUMBER and checkid=no.

Models: ` + strings.Join(modelNamesOf(ppd.IPDS), ", ") + ",\n" + strings.Join(modelNamesOf(ppd.PcOS), ", "),
		Example: `  pinfeed add invoices ipds://192.0.2.10 -o PageSize=A4
  pinfeed add cheques 'ipds://192.0.2.11/?unsure=hold' --model compuprint-4247
  pinfeed add till 'pcos:/dev/ttyS0?baud=9600+flow=soft' -o CashDrawer=After1`,
		Args:              cobra.ExactArgs(2),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			a.setup.Name, a.setup.DeviceURI, a.out = args[0], spelledForCUPS(args[1]), cmd.OutOrStdout()
			return a.run(cmd.Context())
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&a.model, "model", "m", "", "use this `MODEL`, whatever the printer says")
	flags.StringArrayVarP(&a.options, "option", "o", nil, "set a default, as `NAME=VALUE`; may be repeated")
	flags.StringVar(&a.setup.Description, "description", "", "the `TEXT` that print dialogs show (default: the model)")
	flags.StringVar(&a.setup.Location, "location", "", "the `TEXT` that says where the printer stands")
	flags.BoolVar(&a.replace, "replace", false, "replace a queue of the same name, and its defaults")
	models := append(modelNamesOf(ppd.IPDS), modelNamesOf(ppd.PcOS)...)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("model", cobra.FixedCompletions(models, cobra.ShellCompDirectiveNoFileComp)))
	return cmd
}

func modelNamesOf(language ppd.Language) []string {
	var names []string
	for _, model := range ppd.Models() {
		if model.Language == language {
			names = append(names, model.Name)
		}
	}
	return names
}

// spelledForCUPS gives a URI the lower-case scheme, and the slash between host
// and options, without which cupsd turns it away.
func spelledForCUPS(uri string) string {
	scheme, rest, found := strings.Cut(uri, ":")
	if !found {
		return uri
	}
	if host, options, ok := strings.Cut(rest, "?"); ok && strings.HasPrefix(host, "//") && strings.Count(host, "/") == 2 {
		rest = host + "/?" + options
	}
	return strings.ToLower(scheme) + ":" + rest
}

func (a *addition) run(ctx context.Context) error {
	uri, err := a.checkArguments()
	if err != nil {
		return exitError{err, exitUsage}
	}
	s, err := askScheduler(ctx, newClient())
	if err != nil {
		return err
	}
	if err := a.checkReplacement(s); err != nil {
		return err
	}
	report, askErr := a.ask(ctx, s, uri)
	model, err := a.chooseModel(uri.Language, report, askErr)
	if err != nil {
		return err
	}
	if askErr != nil {
		report.Language, report.Baud = uri.Language, uri.Address.Line.Baud
	}
	a.pinToSerialNumber(uri, report)
	defaults, remarks, err := chooseDefaults(model, report, a.options)
	if err != nil {
		return exitError{err, exitUsage}
	}
	a.setup.PPD = ppdWith(model, defaults)
	a.setup.Description = cups.Printable(cmp.Or(a.setup.Description, model.Title()))
	a.setup.Location = cups.Printable(a.setup.Location)
	if err := s.client.AddQueue(ctx, a.setup); err != nil {
		return err
	}
	a.tellResult(model, report, askErr, defaults)
	for _, remark := range remarks {
		say(a.out, "%s", remark)
	}
	a.tellNextSteps()
	return nil
}

// pinToSerialNumber makes the queue follow a USB printer that is given another number.
func (a *addition) pinToSerialNumber(uri device.URI, report device.Report) {
	if report.USBSerialNumber == "" || uri.Address.SerialNumber != "" || !strings.HasPrefix(uri.Address.Path, "/dev/usb/lp") {
		return
	}
	joint := "?"
	if strings.Contains(a.setup.DeviceURI, joint) {
		joint = "+"
	}
	a.setup.DeviceURI += joint + device.SerialNumberOption(report.USBSerialNumber)
	say(a.out, "The queue will find the printer by its serial number, as %s.", a.setup.DeviceURI)
}

func (a *addition) checkArguments() (device.URI, error) {
	name := a.setup.Name
	if name == "" || len(name) > maxQueueNameBytes || strings.ContainsAny(name, ` /\?'"#@`) || strings.ContainsFunc(name, unicode.IsControl) {
		return device.URI{}, fmt.Errorf(`%q cannot name a queue: use up to %d characters, without spaces, quotes or any of / \ ? # @`, name, maxQueueNameBytes)
	}
	uri, err := device.ParseURI(a.setup.DeviceURI)
	if err != nil {
		return uri, err
	}
	if len(uri.UnknownOptions) > 0 {
		return uri, fmt.Errorf("the device URI has the unknown option %q: 'pinfeed add --help' lists the options", uri.UnknownOptions[0])
	}
	if model, _ := ppd.Lookup(a.model); a.model != "" && model.Language != uri.Language {
		return uri, fmt.Errorf("there is no model %q for %s: URIs: %s", a.model, uri.Language, modelAdvice(uri.Language))
	}
	return uri, nil
}

func modelAdvice(language ppd.Language) string {
	return "give --model with one of " + strings.Join(modelNamesOf(language), ", ")
}

func (a *addition) checkReplacement(s scheduler) error {
	queue, err := s.queue(a.setup.Name)
	switch {
	case err != nil:
		return nil //nolint:nilerr // The name is free.
	case !a.replace:
		return fmt.Errorf("there is a queue named %s already: choose another name, or give --replace", queue.Name)
	case queue.State == ipp.QueueProcessing:
		return failWith(exitBusy, "queue %s is printing: wait for the job to end, or stop the queue with 'cupsdisable %[1]s'", queue.Name)
	}
	return nil
}

func (a *addition) ask(ctx context.Context, s scheduler, uri device.URI) (device.Report, error) {
	if err := s.checkIsHere(uri); err != nil {
		return device.Report{}, err
	}
	if err := s.checkIsFree(ctx, uri); err != nil {
		return device.Report{}, err
	}
	return askPrinter(ctx, uri)
}

func (a *addition) chooseModel(language ppd.Language, report device.Report, askErr error) (ppd.Model, error) {
	if model, given := ppd.Lookup(a.model); given {
		return model, nil
	}
	if askErr != nil {
		return ppd.Model{}, fmt.Errorf("%w. To add the queue without asking the printer, %s", askErr, modelAdvice(language))
	}
	model, found := report.Model()
	switch {
	case found:
		return model, nil
	case report.DeviceID != "":
		return model, fmt.Errorf("the printer calls itself %q, which is not a model that Pinfeed knows: if one is like it, %s", nameOf(report), modelAdvice(language))
	case len(report.Conditions) > 0:
		return model, failWith(exitNoPrinter, "the printer does not say what it is while it is stopped. %s. Then try again, or %s",
			report.Conditions[0].Sentence, modelAdvice(language))
	}
	return model, failWith(exitNoPrinter, "the printer does not say what it is: %s", modelAdvice(language))
}

func (a *addition) tellResult(model ppd.Model, report device.Report, askErr error, defaults []device.Default) {
	say(a.out, "Added queue %s for the %s (model %s). It is enabled and accepts jobs.", a.setup.Name, model.Title(), model.Name)
	if askErr != nil {
		say(a.out, "The printer was not asked for its settings: %v.", askErr)
	} else if report.DeviceID != "" {
		say(a.out, "The printer calls itself %s.", nameOf(report))
	}
	var chosen []string
	for _, d := range defaults {
		if _, isOption := model.Option(d.Option); isOption {
			chosen = append(chosen, d.Option+"="+d.Choice)
		}
	}
	if len(chosen) > 0 {
		say(a.out, "Defaults: %s", strings.Join(chosen, " "))
	}
	for _, condition := range report.Conditions {
		say(a.out, "Before printing: %s", condition.Sentence)
	}
}

func (a *addition) tellNextSteps() {
	name := a.setup.Name
	say(a.out, "")
	say(a.out, "Next:")
	say(a.out, "  print a file         lp -d %s FILE", name)
	say(a.out, "  see the options      lpoptions -p %s -l", name)
	say(a.out, "  change a default     lpadmin -p %s -o NAME=VALUE", name)
	say(a.out, "  look at the printer  pinfeed status %s", name)
}
