package main

import (
	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/ipdsflow"
	"pinfeed/internal/device"
	"pinfeed/ppd"
)

// correctQueue changes the installed options under which the filter has made pages that
// the printer cannot take, and has the job filtered again. Only cupsd can do either.
func (j *job) correctQueue(said ipdsflow.Report) error {
	if j.watchdog == nil || underPrinterApplication(j.Invocation) {
		return nil
	}
	corrections := device.IPDSReport(said).Corrections(j.ppd, j.choice(ppd.OptionInputSlot))
	if len(corrections) == 0 {
		return nil
	}
	for _, c := range corrections {
		j.log.SetDefault(c.Option, c.Choice)
	}
	return deliver.Failf(deliver.RunAgain, "the printer's report calls for %s=%s: setting that on the queue and starting the job again",
		corrections[0].Option, corrections[0].Choice)
}

// choice returns the job's choice for an option, or else the queue's.
func (j *job) choice(option string) string {
	if choice, given := j.Options.Get(option); given {
		return choice
	}
	return j.ppd.Default(option)
}
