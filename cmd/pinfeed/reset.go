package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"pinfeed/internal/deliver"
	"pinfeed/internal/device"
)

func init() { register(newResetCommand) }

func newResetCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "reset QUEUE|URI",
		Short: "Reset a printer",
		Long: `Reset a printer, and say whether it accepted (exit status 0), refused (7), or
gave no way of knowing (8).

A PcOS printer starts afresh as after being switched on; a 90PLUS first prints what it
holds. An IPDS printer drops its buffered pages and stored resources.
A printer that has a job is left alone (exit status 6), since a reset could lose a page.`,
		Example: `  pinfeed reset till
  pinfeed reset ipds://192.0.2.10`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completeQueues,
		RunE: func(cmd *cobra.Command, args []string) error {
			return resetPrinter(cmd.Context(), cmd.OutOrStdout(), args[0])
		},
	}
}

func resetPrinter(ctx context.Context, out io.Writer, argument string) error {
	t, err := findTarget(ctx, argument)
	if err != nil {
		return err
	}
	uri, err := t.freePrinter(ctx)
	if err != nil {
		return err
	}
	outcome, err := device.Reset(ctx, uri)
	switch {
	case err != nil:
		return printerFailure(uri, err)
	case outcome == deliver.ResetRefused:
		return failWith(exitResetRefused, "the printer refused the reset: see its panel, and whether its menu inhibits resets, or switch it off and on")
	case outcome == deliver.ResetUnknown:
		return failWith(exitResetUnknown, "the reset was sent, but whether it took place cannot be known, because no answer came: "+
			"look at the printer, or switch it off and on")
	}
	say(out, "The printer accepted the reset.")
	return nil
}
