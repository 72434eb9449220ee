package e2e

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/testbed"
)

// briskPage is long enough for pages to queue up behind the one in the printer.
const briskPage = 10 * time.Millisecond

func addIPDS(t *testing.T, server *testbed.Server, config ipdssim.Config, uriOptions ...string) *printer {
	t.Helper()
	return addPrinter(t, server, testbed.StartIPDS(t, config), uriOptions...)
}

// wantLogged checks the total that page_log gives for a job that has ended.
func wantLogged(t *testing.T, server *testbed.Server, job testbed.Job, pages int) {
	t.Helper()
	server.For(t).Await(fmt.Sprintf("job %d to end with %d pages in page_log", job.ID, pages), func() bool {
		totals := job.PageLog()
		return len(totals) > 0 && totals[len(totals)-1] == pages
	})
}

// wantAllOf checks that pages 1 to last came out in order, with at most so many doubled.
func wantAllOf(t *testing.T, got []int, last, mostDoubled int) {
	t.Helper()
	highest := 0
	for _, number := range got {
		if number > highest+1 || number < 1 {
			t.Fatalf("printed %v, which skips page %d", got, highest+1)
		}
		highest = max(highest, number)
	}
	if highest != last || got[len(got)-1] != last || len(got) > last+mostDoubled {
		t.Errorf("printed %v, want 1 to %d with at most %d doubled", got, last, mostDoubled)
	}
}

var operatorFaults = []struct {
	kind          fault.Kind
	reason, words string
}{
	{fault.PaperOut, "media-empty", "load paper"},
	{fault.Jam, "media-jam", "Paper jam"},
	{fault.CoverOpen, "cover-open", "cover is open"},
	{fault.Offline, "offline", "not ready"},
}

func TestIPDSFaultsShowInLpstatAndLoseNothing(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for m, model := range ipdssim.Models {
		for f, c := range operatorFaults {
			// Across the models, each fault meets each reading under which it is reported.
			readings := ipdssim.Readings{WhenStopped: ipdssim.StopReadings[(m+f)%4], KeepPages: m%2 == 1}
			t.Run(model+" "+string(c.kind)+" "+readings.WhenStopped.String(), func(t *testing.T) {
				t.Parallel()
				p := addIPDS(t, server, ipdssim.Config{
					Model: model, Readings: readings, PageTime: briskPage, FirstCount: 0xFFFC, Faults: fault.Plan{{Kind: c.kind, Page: 3}},
				})
				job := p.Print(p.numbered(6))
				p.AwaitReason(c.reason)
				p.Server.Await("lpstat to show the reason and its sentence", func() bool {
					shown := p.Server.Run("lpstat", "-l", "-p", p.Name)
					return strings.Contains(shown, c.reason) && strings.Contains(shown, c.words) && strings.Contains(shown, "now printing")
				})
				if status := job.Status(); status.State != testbed.Processing || status.Pages > 2 {
					t.Errorf("during the fault the job is %+v", status)
				}
				p.Cure()
				job.Await(testbed.Completed)
				p.wantPages(1, 2, 3, 4, 5, 6)
				wantLogged(t, server, job, 6)
				p.AwaitNoReason(c.reason)
			})
		}
	}
}

func TestIPDSJobsOutliveTheLinkAndThePower(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for _, model := range ipdssim.Models {
		for kind, mostDoubled := range map[fault.Kind]int{fault.LinkCut: 0, fault.PowerCycle: 4} {
			t.Run(model+" "+string(kind), func(t *testing.T) {
				t.Parallel()
				p := addIPDS(t, server, ipdssim.Config{Model: model, PageTime: briskPage, Faults: fault.Plan{{Kind: kind, Page: 7}}}, "window=4")
				job := p.Print(p.numbered(10))
				job.Await(testbed.Completed)
				wantAllOf(t, p.pageNumbers(), 10, mostDoubled)
				wantLogged(t, server, job, 10)
				if kind == fault.PowerCycle && !strings.Contains("\n"+job.Log(), "\nW ") {
					t.Errorf("no warning names the pages in doubt:\n%s", job.Log())
				}
			})
		}
	}
}

func TestIPDSDuplexRecoversOnSheetBoundaries(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for _, kind := range []fault.Kind{fault.PaperOut, fault.Jam, fault.CoverOpen, fault.LinkCut, fault.PowerCycle} {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			plan := fault.Plan{{Kind: kind, Page: 6, CureAfter: 100 * time.Millisecond}}
			p := addIPDS(t, server, ipdssim.Config{Model: "ipds-laser", PageTime: briskPage, Faults: plan})
			p.Print(p.numbered(9), "sides=two-sided-long-edge").Await(testbed.Completed)
			sheets := strings.Fields(sidesOf(p.Sheets()))
			if kind == fault.PowerCycle { // after which whole sheets may come twice
				slices.Sort(sheets)
				sheets = slices.Compact(sheets)
			}
			if got, want := strings.Join(sheets, " "), "1/2 3/4 5/6 7/8 9"; got != want {
				t.Errorf("printed %s, want %s", sidesOf(p.Sheets()), want)
			}
		})
	}
}

func TestIPDSJobsWaitForAPrinterThatSaysNothing(t *testing.T) {
	readings := ipdssim.Readings{WhenStopped: ipdssim.SaysNothing, UnknownRecords: true}
	p := addIPDS(t, testbed.Start(t, testbed.Options{}), ipdssim.Config{Model: "printronix-s828", Readings: readings, Faults: fault.Plan{{Kind: fault.Jam, Page: 3}}})
	job := p.Print(p.numbered(8))
	job.AwaitPages(2)
	if status := job.Status(); status.State != testbed.Processing || status.Pages != 2 {
		t.Errorf("during the jam the job is %+v", status)
	}
	p.Server.Await("the jam", p.IPDS.Stopped)
	p.Cure()
	job.Await(testbed.Completed)
	p.wantPages(1, 2, 3, 4, 5, 6, 7, 8)
}

func TestIPDSFaultsThatEndAJobLeaveTheQueueRunning(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for _, model := range ipdssim.Models {
		for _, f := range []fault.Fault{{Kind: fault.CancelKey, Page: 3}, {Kind: fault.Exception, ID: 0x026A01, Page: 3}} {
			t.Run(model+" "+string(f.Kind), func(t *testing.T) {
				t.Parallel()
				p := addIPDS(t, server, ipdssim.Config{Model: model, Faults: fault.Plan{f}})
				job := p.Print(p.numbered(10))
				job.Await(testbed.Canceled)
				wantLogged(t, server, job, 2)
				if log := job.Log(); f.ID != 0 && !regexp.MustCompile(`(?m)^E .*page 3.*026A01.*End Page`).MatchString(log) {
					t.Errorf("no error names the page, the exception and the command:\n%s", log)
				}
				p.Print(p.numbered(3)).Await(testbed.Completed)
				p.wantPages(1, 2, 1, 2, 3)
			})
		}
	}
}
