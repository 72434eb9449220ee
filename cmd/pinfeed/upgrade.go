package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pinfeed/internal/cups"
	"pinfeed/internal/cups/ipp"
	"pinfeed/internal/device"
	"pinfeed/ppd"
)

func init() { register(newUpgradeCommand) }

type upgrade struct {
	client *ipp.Client
	dryRun bool
	out    io.Writer
}

func newUpgradeCommand() *cobra.Command {
	var u upgrade
	cmd := &cobra.Command{
		Use:   "upgrade [QUEUE...]",
		Short: "Move queues to this version's PPDs, and keep their settings",
		Long: `Move the named queues, or all of Pinfeed's, to this version's PPDs. A queue has
its own copy of its PPD, so it gains new options and page sizes only in this way.

Every default and installed option is kept. A queue that has an unfinished job is
skipped; run the command again once the job has ended. The exit status is then 6
if that queue was named, and otherwise 0.`,
		Example: `  sudo pinfeed upgrade
  pinfeed upgrade --dry-run invoices`,
		ValidArgsFunction: completeQueues,
		RunE: func(cmd *cobra.Command, names []string) error {
			u.client, u.out = newClient(), cmd.OutOrStdout()
			return u.run(cmd.Context(), names)
		},
	}
	cmd.Flags().BoolVarP(&u.dryRun, "dry-run", "n", false, "say what would change, and change nothing")
	return cmd
}

func (u upgrade) run(ctx context.Context, names []string) error {
	s, err := askScheduler(ctx, u.client)
	if err != nil {
		return err
	}
	queues, err := printersNamed(s, names)
	if err != nil {
		return err
	}
	if len(queues) == 0 {
		say(u.out, noQueueYet)
	}
	var failure error
	for _, queue := range queues {
		err := u.upgradeQueue(ctx, queue)
		switch status, message := explain(err); {
		case err == nil:
		case status != exitBusy && status != exitFailed, ctx.Err() != nil: // The other queues would fare no better.
			return err
		default:
			say(u.out, "Skipped queue %s: %s.", queue.Name, message)
			if status != exitBusy || len(names) > 0 {
				failure = failWith(status, "not every queue was upgraded")
			}
		}
	}
	return failure
}

// printersNamed gives all of Pinfeed's printers for no names, and its members for a class.
func printersNamed(s scheduler, names []string) ([]ipp.Queue, error) {
	wanted := map[string]bool{}
	for _, name := range names {
		queue, err := s.queue(name)
		if err != nil {
			return nil, err
		}
		for _, name := range append(queue.Members, queue.Name) {
			wanted[name] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(s.queues), func(q ipp.Queue) bool {
		return len(q.Members) > 0 || !wanted[q.Name] && (len(names) > 0 || !isOurs(q))
	}), nil
}

func (u upgrade) upgradeQueue(ctx context.Context, queue ipp.Queue) error {
	file, err := u.client.QueuePPD(ctx, queue.Name)
	if err != nil && !errors.Is(err, ipp.ErrNotFound) { // A raw queue has none.
		return err
	}
	old := cups.ParsePPD(string(file))
	name := old.Value(ppd.ModelKeyword)
	model, known := ppd.Lookup(name)
	switch {
	case name == "":
		say(u.out, "Queue %s has no Pinfeed PPD, and stays as it is.", queue.Name)
		return nil
	case !known:
		return fmt.Errorf("its model %q is not one that this version knows: install a newer Pinfeed", name)
	}
	if isCurrent(old, model) {
		say(u.out, "Queue %s is up to date.", queue.Name)
		return nil
	}
	if err := u.checkIsIdle(ctx, queue); err != nil {
		return err
	}
	renewed := renewPPD(old, model)
	verb := "Would move"
	if !u.dryRun {
		if err := u.client.SetQueuePPD(ctx, queue.Name, renewed); err != nil {
			return err
		}
		verb = "Moved"
	}
	now := cups.ParsePPD(string(renewed))
	say(u.out, "%s queue %s (%s) from PPD version %s to %s, with its defaults and installed options.",
		verb, queue.Name, model.Title(), old.Value("FileVersion"), now.Value("FileVersion"))
	u.tellChanges(queue, old, model)
	return nil
}

// checkIsIdle asks afresh, since cupsd kills a job whose PPD changes. A job that was sent to a
// class counts for each member, as any of them may have printed a part of it.
func (u upgrade) checkIsIdle(ctx context.Context, queue ipp.Queue) error {
	s, err := askScheduler(ctx, u.client)
	if err != nil {
		return err
	}
	for _, other := range s.queues {
		if jobs := s.jobsOf(other); len(jobs) > 0 && (other.Name == queue.Name || slices.Contains(other.Members, queue.Name)) {
			return failWith(exitBusy, "job %d is unfinished. Run 'pinfeed upgrade' again once it has printed or been cancelled", jobs[0].ID)
		}
	}
	return nil
}

// suppliesKeywords are the lines other than defaults that lpadmin writes into a queue's PPD.
var suppliesKeywords = []string{"cupsSNMPSupplies", "cupsIPPSupplies"}

// renewPPD gives the model's PPD with the settings of an older one.
func renewPPD(old cups.PPD, model ppd.Model) []byte {
	var defaults []device.Default
	for _, option := range model.Options() {
		if choice := old.Default(option.Keyword); choice != "" {
			defaults = append(defaults, device.Default{Option: option.Keyword, Choice: cups.Printable(choice)})
		}
	}
	lines := slices.Collect(bytes.Lines(ppdWith(model, defaults)))
	for _, keyword := range suppliesKeywords {
		if value := old.Value(keyword); value != "" {
			head := []byte("*" + keyword + ":")
			lines = slices.DeleteFunc(lines, func(line []byte) bool { return bytes.HasPrefix(line, head) })
			lines = append(lines, fmt.Appendf(head, " %s\n", cups.Printable(value)))
		}
	}
	return bytes.Join(lines, nil)
}

// isCurrent reports whether a PPD differs from the model's by no more than its settings and its order.
func isCurrent(queue cups.PPD, model ppd.Model) bool {
	statements := func(file cups.PPD) []string {
		var all []string
		for _, entry := range file.Entries {
			if !strings.HasPrefix(entry.Keyword, "Default") && !slices.Contains(suppliesKeywords, entry.Keyword) {
				all = append(all, fmt.Sprintf("%q", entry))
			}
		}
		slices.Sort(all)
		return all
	}
	return slices.Equal(statements(queue), statements(cups.ParsePPD(string(model.PPD()))))
}

func (u upgrade) tellChanges(queue ipp.Queue, old cups.PPD, model ppd.Model) {
	var options []string
	for _, option := range model.Options() {
		if old.Default(option.Keyword) == "" {
			options = append(options, option.Keyword+"="+option.Default)
			continue
		}
		var choices []string
		for _, choice := range option.Choices {
			if _, had := old.Find(option.Keyword, choice.Name); !had {
				choices = append(choices, choice.Name)
			}
		}
		if len(choices) > 0 {
			say(u.out, "  New choices of %s: %s", option.Keyword, strings.Join(choices, " "))
		}
	}
	if len(options) > 0 {
		say(u.out, "  New options: %s", strings.Join(options, " "))
	}
	if pitch := old.Default(ppd.OptionCPI); pitch != "" && pitch != ppd.CPIAuto {
		say(u.out, "  Plain text stays at cpi=%s. To fit it to its longest line, run: lpadmin -p %s -o cpi=auto", pitch, queue.Name)
	}
}
