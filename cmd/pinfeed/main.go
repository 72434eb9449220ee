// Command pinfeed is the administrator's tool for Pinfeed printers.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"pinfeed/internal/cups"
	"pinfeed/internal/version"
)

var subcommands []func() *cobra.Command

func register(newCommand func() *cobra.Command) { subcommands = append(subcommands, newCommand) }

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "pinfeed",
		Short: "Set up and look after IPDS and Ithaca PcOS printers under CUPS",
		Long: `Set up and look after IPDS and Ithaca PcOS printers under CUPS.

pinfeed speaks to this machine's cupsd, or to the one that CUPS_SERVER names.

` + exitStatusHelp,
		Example: `  pinfeed add dock ipds://192.0.2.10
  pinfeed add till 'pcos:/dev/ttyS0?baud=9600+flow=soft'
  pinfeed status dock
  pinfeed watch`,
		Version:       version.Number,
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	for _, newCommand := range subcommands {
		root.AddCommand(newCommand())
	}
	return root
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // A second signal ends the program at once.
	os.Exit(int(execute(ctx, os.Args[1:], os.Stdout, os.Stderr)))
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) exitStatus {
	root := newRootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	understood := false
	root.PersistentPreRun = func(*cobra.Command, []string) { understood = true }

	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitOK
	case !understood:
		fmt.Fprintf(stderr, "pinfeed: %v\nUsage: %s\nSee '%s --help'.\n", err, command.UseLine(), command.CommandPath())
		return exitUsage
	}
	status, message := explain(err)
	say(stderr, "pinfeed: %s", message)
	return status
}

// say writes one line, in which the texts of printers and users cannot steer the terminal.
func say(out io.Writer, format string, args ...any) {
	fmt.Fprintln(out, cups.Printable(fmt.Sprintf(format, args...)))
}
