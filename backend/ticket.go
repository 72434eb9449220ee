package main

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"pinfeed/internal/cups"
	"pinfeed/internal/deliver"
	"pinfeed/internal/version"
	"pinfeed/ppd"
)

// completedOption is absent until cupsd has ended a job, and changes each time it
// does. That tells a reprint from a job whose end cupsd has failed to save.
const completedOption = "time-at-completed"

func newTicket(invocation cups.Invocation, queuePPD cups.PPD) deliver.Ticket {
	uuid, _ := invocation.Options.Get("job-uuid")
	completed, _ := invocation.Options.Get(completedOption)
	return deliver.Ticket{
		Job:      cmp.Or(uuid, fmt.Sprintf("%s-%d", invocation.Queue, invocation.JobID)),
		Printing: completedOption + "=" + completed,
		Paging:   digest(pagingSettings(invocation, queuePPD)),
		Driver:   digest(fmt.Sprint(version.Number, queuePPD)),
	}
}

func digest(text string) string { return fmt.Sprintf("%.16x", sha256.Sum256([]byte(text))) }

// pagingSettings errs towards too much: a job whose settings differ is printed
// again with a warning, where one that is wrongly thought the same loses pages.
func pagingSettings(invocation cups.Invocation, queuePPD cups.PPD) string {
	settings := []string{strconv.Itoa(invocation.Copies), queuePPD.Value(ppd.ModelKeyword)}
	for _, name := range slices.Sorted(maps.Keys(invocation.Options)) {
		if !strings.HasPrefix(name, "job-") && !strings.Contains(name, "time-at-") {
			settings = append(settings, name, invocation.Options[name])
		}
	}
	defaults := []string{ppd.OptionPageSize, ppd.OptionInputSlot, ppd.OptionDuplex}
	if !hasOwnPages(invocation.ContentType) {
		defaults = append(defaults, ppd.OptionCPI, ppd.OptionLPI, ppd.OptionWrap, ppd.OptionCharset,
			ppd.OptionLeftMargin, ppd.OptionRightMargin, ppd.OptionTopMargin, ppd.OptionBottomMargin)
	}
	for _, option := range defaults {
		settings = append(settings, queuePPD.Default(option))
	}
	return fmt.Sprintf("%q", settings)
}

func hasOwnPages(contentType string) bool {
	return slices.ContainsFunc([]string{"pdf", "postscript", "raster", "image/"}, func(kind string) bool {
		return strings.Contains(contentType, kind)
	})
}

// tellsReprints reports whether the spooler gives a job's times, as cupsd does.
func tellsReprints(invocation cups.Invocation) bool {
	_, given := invocation.Options.Get("time-at-creation")
	return given
}

// outlastCompletion keeps a reprint from ending within the same second as the
// printing before it, which would make the next reprint look like this one.
func outlastCompletion(ctx context.Context, invocation cups.Invocation) error {
	const coarseClock = 20 * time.Millisecond // cupsd's may lag by a tick
	completed, _ := invocation.Options.Get(completedOption)
	seconds, _ := strconv.ParseInt(completed, 10, 64)
	return deliver.Sleep(ctx, min(time.Until(time.Unix(seconds+1, 0)), time.Second)+coarseClock)
}
