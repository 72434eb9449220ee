package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/testbed"
)

// printFiles prints one job of text files with so many pages each, numbered on from 1.
func (p *printer) printFiles(options []string, pages ...int) testbed.Job {
	p.t.Helper()
	return printFilesOn(p.Queue, options, pages...)
}

func printFilesOn(queue testbed.Queue, options []string, pages ...int) testbed.Job {
	args, last := []string{"-o", strings.Join(append(options, "Cut=Page"), " ")}, 0
	for _, count := range pages {
		args = append(args, queue.Server.File("file", numberedText(last+1, last+count)))
		last += count
	}
	return queue.LP(args...)
}

var bothBanners = []string{"job-sheets=standard,standard"}

func nextSecond() { time.Sleep(time.Second + 50*time.Millisecond) }

func TestAJobOfSeveralFilesGoesOnLikeAJobOfOne(t *testing.T) {
	for _, name := range []string{"hold", "cupsdisable", "stray signal"} {
		c := interruptions[name]
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := addPrinter(t, testbed.Start(t, testbed.Options{}), countingPrinter(t, paperOutAt(6)))
			job := p.printFiles(bothBanners, 6, 2)
			p.AwaitReason("media-empty")
			job.AwaitPages(5)
			nextSecond()
			c.interrupt(p, job)
			p.Cure()
			c.resume(p, job)
			job.Await(testbed.Completed)
			p.wantTray("banner 1 2 3 4 5 6 7 8 banner")
			wantLogged(t, p.Server, job, 10)
			wantNoDoubt(t, job)
		})
	}
}

func TestAJobOfSeveralFilesIsHeldAndNotAborted(t *testing.T) {
	t.Parallel()
	p := addPrinter(t, testbed.Start(t, testbed.Options{}), countingPrinter(t, fault.Fault{Kind: fault.PowerCycle, Page: 2}), "unsure=hold")
	job := p.printFiles([]string{"job-sheets=none,standard"}, 3, 2)
	if status := job.Await(testbed.Held); !strings.Contains(status.Message, "release the job") {
		t.Errorf("the job says %q", status.Message)
	}
	job.Release()
	job.Await(testbed.Completed)
	if got := p.tray(); !strings.HasPrefix(got, "1 ") || !strings.HasSuffix(got, " 2 3 4 5 banner") {
		t.Errorf("printed %q", got)
	}
}

func TestAJobOfSeveralFilesPassesToTheNextOfItsClass(t *testing.T) {
	t.Parallel()
	class, first, spare := startClass(t, formsPrinter, paperOutAt(3))
	job := printFilesOn(class, bothBanners, 3, 2)
	first.AwaitReason("media-empty")
	job.AwaitPages(2)
	class.Server.Run("cupsenable", spare.Name)
	first.SwitchOff()
	job.Await(testbed.Completed)
	first.wantTray("banner 1")
	spare.wantTray("2 3 4 5 banner")
}

func TestAJobOfSeveralFilesIsHeldWhenAFilterIsKilled(t *testing.T) {
	t.Parallel()
	// More than pipes and buffers hold, so that the filter dies half way.
	const pages = 50
	var long []byte
	for page := range pages {
		long = fmt.Appendf(long, "%d\n%s\f", page+1, strings.Repeat(strings.Repeat("x", 70)+"\n", 55))
	}
	p := addPrinter(t, testbed.Start(t, testbed.Options{}), countingPrinter(t, paperOutAt(2)))
	job := p.LP(p.Server.File("long", long), p.Server.File("short", numberedText(pages+1, pages+2)))
	p.AwaitReason("media-empty")
	killProgram(t, job, "pinfeed-filter")
	p.Cure()
	if job.Await(testbed.Held); len(p.Sheets()) >= pages {
		t.Fatalf("the filter had written all %d pages", len(p.Sheets()))
	}
	job.Release()
	job.Await(testbed.Completed)
	wantAllOf(t, slices.DeleteFunc(numbersOf(p.Sheets()), func(number int) bool { return number == 0 }), pages+2, 0)
}

func TestACancelledJobOfSeveralFilesFreesItsQueue(t *testing.T) {
	t.Parallel()
	p := addPrinter(t, testbed.Start(t, testbed.Options{}), countingPrinter(t, paperOutAt(2)))
	job := p.printFiles(nil, 3, 2, 2)
	p.AwaitReason("media-empty")
	job.Cancel()
	job.AwaitExit()
	p.Cure()
	p.Print(numberedText(11, 11)).Await(testbed.Completed)
	p.wantTray("1 11")
}

func TestAJobWhoseRasteriserFailedGoesOnAfterItsLastPage(t *testing.T) {
	for model, options := range map[string][]string{formsPrinter: nil, receiptPrinter: {"Cut=Page", "CashDrawer=After1"}} {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			p := firstReleaseQueue(t, testbed.StartPrinter(t, model))
			// The raster is a magic number and six pages of one size.
			p.Server.ReplaceFilter("gstoraster", `raster=$(mktemp) && "$stock" "$@" >"$raster"
head -c $((4 + ($(wc -c <"$raster") - 4) / 2)) "$raster"
exit 1`)
			job := p.Print(p.numbered(6), options...)
			job.Await(testbed.Stopped)
			p.wantPages(1, 2, 3)
			p.Server.ReplaceFilter("gstoraster", `exec "$stock" "$@"`)
			job.Reprint()
			job.Await(testbed.Completed)
			p.wantPages(1, 2, 3, 4, 5, 6)
			wantNoDoubt(t, job)
		})
	}
}
