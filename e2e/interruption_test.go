package e2e

import (
	"slices"
	"syscall"
	"testing"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/testbed"
)

// stalledJob starts a job on a printer that runs out of paper after three pages.
func stalledJob(t *testing.T, options testbed.Options, readings ipdssim.Readings, pages int) (*printer, testbed.Job) {
	t.Helper()
	config := ipdssim.Config{Model: "printronix-s828", Readings: readings, Faults: fault.Plan{{Kind: fault.PaperOut, Page: 4}}}
	p := addIPDS(t, testbed.Start(t, options), config)
	job := p.Print(p.numbered(pages), "ColorModel=Black")
	p.AwaitReason("media-empty")
	job.AwaitPages(3)
	return p, job
}

func killProgram(t *testing.T, job testbed.Job, program string) {
	t.Helper()
	signal(t, job.PID(program), syscall.SIGKILL)
}

func signal(t *testing.T, pid int, signal syscall.Signal) {
	t.Helper()
	if err := syscall.Kill(pid, signal); err != nil {
		t.Fatal(err)
	}
}

var interruptions = map[string]struct{ interrupt, resume func(*printer, testbed.Job) }{
	"hold": {
		func(_ *printer, job testbed.Job) { job.Hold(); job.AwaitExit() },
		func(_ *printer, job testbed.Job) { job.Release() },
	},
	"cupsdisable": {
		func(p *printer, job testbed.Job) { p.Server.Run("cupsdisable", p.Name); job.AwaitExit() },
		func(p *printer, _ testbed.Job) { p.Server.Run("cupsenable", p.Name) },
	},
	"killed backend": {
		func(p *printer, job testbed.Job) { killProgram(p.t, job, "ipds"); job.Await(testbed.Stopped) },
		func(_ *printer, job testbed.Job) { job.Reprint() },
	},
	"stray signal": {
		func(p *printer, job testbed.Job) {
			signal(p.t, job.PID("ipds"), syscall.SIGTERM)
			p.Server.Await("another run", func() bool { return len(job.PageLog()) > 0 })
		},
		func(*printer, testbed.Job) {},
	},
	"cupsd restarted": {
		func(p *printer, _ testbed.Job) { p.Server.Stop() },
		func(p *printer, _ testbed.Job) { p.Server.Restart() },
	},
}

func TestAnInterruptedJobGoesOnAtItsFirstUnconfirmedPage(t *testing.T) {
	for name, c := range interruptions {
		for _, readings := range []ipdssim.Readings{{}, {WhenStopped: ipdssim.Acknowledges, KeepPages: true}} {
			t.Run(name+" "+readings.WhenStopped.String(), func(t *testing.T) {
				t.Parallel()
				p, job := stalledJob(t, testbed.Options{}, readings, 8)
				c.interrupt(p, job)
				p.Cure()
				c.resume(p, job)
				job.Await(testbed.Completed)
				p.wantPages(1, 2, 3, 4, 5, 6, 7, 8)
				wantLogged(t, p.Server, job, 8)
				p.AwaitNoReason("media-empty")
			})
		}
	}
}

func TestCancelLeavesAStalledPrinterClean(t *testing.T) {
	for _, reading := range ipdssim.StopReadings[:ipdssim.SaysNothing] {
		t.Run(reading.String(), func(t *testing.T) {
			t.Parallel()
			p, job := stalledJob(t, testbed.Options{}, ipdssim.Readings{WhenStopped: reading}, 8)
			job.Cancel()
			job.AwaitExit()
			p.Cure()
			p.Print(p.numbered(2)).Await(testbed.Completed)
			p.wantPages(1, 2, 3, 1, 2)
			p.AwaitNoReason("media-empty")
		})
	}
}

func TestAReprintPrintsEveryPage(t *testing.T) {
	p, job := stalledJob(t, testbed.Options{}, ipdssim.Readings{}, 5)
	p.Cure()
	job.Await(testbed.Completed)
	job.AwaitExit()
	job.Reprint()
	p.Server.Await("the second run", func() bool { return len(job.PageLog()) == 2 })
	p.wantPages(1, 2, 3, 4, 5, 1, 2, 3, 4, 5)
}

func TestAKilledFilterNeverCompletesItsJob(t *testing.T) {
	// So many pages cannot all wait in pipes and buffers, so the filter dies half way.
	const pages = 300
	p, job := stalledJob(t, testbed.Options{}, ipdssim.Readings{}, pages)
	killProgram(t, job, "pinfeed-filter")
	p.Cure()
	job.AwaitExit()
	printed := p.pageNumbers()
	if status := job.Status(); status.State == testbed.Completed || len(printed) == pages {
		t.Errorf("after %d pages the job is %+v", len(printed), status)
	}
	wantAllOf(t, printed, len(printed), 0)
	if stats := p.IPDS.Stats(); stats.PageOpen || stats.Unstacked > 0 {
		t.Errorf("the printer was left with %+v", stats)
	}
}

func TestAWaitingJobOutlivesMaxJobTime(t *testing.T) {
	t.Parallel()
	const limit = 20 * time.Second
	p, job := stalledJob(t, testbed.Options{Config: []string{"MaxJobTime 20"}}, ipdssim.Readings{}, 5)
	time.Sleep(limit * 3 / 2)
	p.Cure()
	job.Await(testbed.Completed)
	if got := p.pageNumbers(); !slices.Equal(got, []int{1, 2, 3, 4, 5}) {
		t.Errorf("printed %v", got)
	}
}

func TestAWaitingJobEndsAtItsOwnLimit(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, formsPrinter, paperOutAt(1))
	p.Print(numberedText(1, 1), "job-cancel-after=12").Await(testbed.Canceled)
}
