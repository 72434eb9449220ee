package e2e

import (
	"net"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
)

const formsPrinter, receiptPrinter = "printronix-s828", "ithaca-90plus"

// tray lists the unspoiled sheets of jobs made by numberedText, such as "banner 1 2".
func (p *printer) tray() string {
	var sheets []string
	for _, sheet := range paper.Whole(p.Sheets()) {
		text := strings.TrimSpace(sheet.Text())
		if _, err := strconv.Atoi(text); err == nil {
			sheets = append(sheets, text)
		} else if !sheet.Blank() {
			sheets = append(sheets, "banner")
		}
	}
	return strings.Join(sheets, " ")
}

func (p *printer) wantTray(want string) {
	p.t.Helper()
	if got := p.tray(); got != want {
		p.t.Errorf("%s printed %q, want %q", p.Name, got, want)
	}
}

// countingPrinter starts an IPDS printer whose counter is far from zero, and so can be believed.
func countingPrinter(t *testing.T, faults ...fault.Fault) *testbed.Printer {
	t.Helper()
	return testbed.StartIPDS(t, ipdssim.Config{Model: formsPrinter, FirstCount: 700, Faults: faults})
}

func paperOutAt(page int) fault.Fault { return fault.Fault{Kind: fault.PaperOut, Page: page} }

var warningLine = regexp.MustCompile(`(?m)^W .*(?:may or may not|check the output for doubles).*`)

func wantNoDoubt(t *testing.T, job testbed.Job) {
	t.Helper()
	if doubt := warningLine.FindString(job.Log()); doubt != "" {
		t.Errorf("needless doubt: %s", doubt)
	}
}

// twoQueues gives one printer a second queue, under another spelling of its address.
func twoQueues(t *testing.T, faults ...fault.Fault) (first *printer, second testbed.Queue) {
	t.Helper()
	first = addPrinter(t, testbed.Start(t, testbed.Options{}), countingPrinter(t, faults...))
	_, number, _ := net.SplitHostPort(first.Port)
	return first, first.Server.AddQueue("second", "ipds://LocalHost:"+number+"/?snmp=false", first.Model)
}

func TestASecondQueueWaitsThroughALostLink(t *testing.T) {
	t.Parallel()
	p, second := twoQueues(t, paperOutAt(4))
	job := p.Print(numberedText(1, 6))
	p.AwaitReason("media-empty")
	other := second.Print(numberedText(11, 11))
	second.AwaitReason("connecting-to-device")
	// The first backend is slow to come back, as on a busy server.
	backend := job.PID("ipds")
	signal(t, backend, syscall.SIGSTOP)
	p.Inject(fault.Fault{Kind: fault.LinkCut})
	p.Cure()
	p.Server.Await("the second queue to print or to explain", func() bool {
		return other.Status().State == testbed.Completed || strings.Contains(second.Status().Message, "another job is using it")
	})
	signal(t, backend, syscall.SIGCONT)
	job.Await(testbed.Completed)
	other.Await(testbed.Completed)
	p.wantTray("1 2 3 4 5 6 11")
}

func TestAnotherQueuesPagesAreNotTakenForThoseOfAKilledJob(t *testing.T) {
	t.Parallel()
	p, second := twoQueues(t, paperOutAt(4))
	job := p.Print(numberedText(1, 6))
	p.AwaitReason("media-empty")
	job.AwaitPages(3)
	other := second.Print(numberedText(11, 11))
	second.AwaitReason("connecting-to-device")
	killProgram(t, job, "ipds")
	job.Await(testbed.Stopped)
	p.Cure()
	other.Await(testbed.Completed)
	job.Reprint()
	job.Await(testbed.Completed)
	p.wantTray("1 2 3 11 4 5 6")
	wantNoDoubt(t, job)
}

func TestAKilledBackendNeverCompletesItsJob(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for name, submit := range map[string]func(p *printer, stream []byte) testbed.Job{
		"raw":          func(p *printer, stream []byte) testbed.Job { return p.Print(stream, "raw") },
		"saved stream": func(p *printer, stream []byte) testbed.Job { return p.Print(stream) },
		"raw queue": func(p *printer, stream []byte) testbed.Job {
			return p.Server.AddQueue(p.Server.UnusedName("raw"), p.URI(), "").Print(stream)
		},
		"three files": func(p *printer, _ []byte) testbed.Job { return p.printFiles(nil, 5, 2, 2) },
	} {
		for _, model := range []string{formsPrinter, receiptPrinter} {
			t.Run(name+" "+model, func(t *testing.T) {
				p := addPrinter(t, server, testbed.StartPrinter(t, model, paperOutAt(4)))
				job := submit(p, p.savedStream(numberedText(1, 9)))
				server.Await("the paper to run out", func() bool { return strings.Contains(job.Log(), "+media-empty") })
				job.AwaitPages(3)
				signal(t, -job.PID(p.Scheme()), syscall.SIGKILL)
				if status := job.Await(testbed.Held); !strings.Contains(status.Message, "backend was killed") {
					t.Errorf("the job says %q", status.Message)
				}
				p.Cure()
				job.Release()
				job.Await(testbed.Completed)
				wantAllOf(t, numbersOf(p.Sheets()), 9, map[string]int{receiptPrinter: 3}[model])
			})
		}
	}
}

// savedJob has cupsd save a job as pending, which is how it will come back after a kill.
func savedJob(t *testing.T, simulated *testbed.Printer, options ...string) (*printer, testbed.Job) {
	t.Helper()
	p := addPrinter(t, testbed.Start(t, testbed.Options{SavesLate: true}), simulated, "unsure=hold")
	p.Server.Run("cupsdisable", p.Name)
	job := p.Print(numberedText(1, 3), append(options, "Cut=Page")...)
	p.Server.Restart()
	p.Server.Run("cupsenable", p.Name)
	return p, job
}

func TestAJobWhoseEndCupsdForgetsIsNotPrintedAgain(t *testing.T) {
	for name, c := range map[string]struct{ model, sheets, once string }{
		"forms":   {formsPrinter, "none", "1 2 3"},
		"receipt": {receiptPrinter, "none", "1 2 3"},
		"banners": {formsPrinter, "standard,standard", "banner 1 2 3 banner"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p, job := savedJob(t, testbed.StartPrinter(t, c.model), "job-sheets="+c.sheets)
			job.Await(testbed.Completed)
			sheets := len(p.Sheets())
			p.Server.Kill()
			nextSecond() // so that a banner differs
			p.Server.Restart()
			if job.Status().State == testbed.Completed {
				t.Log("cupsd happened to save the job before it was killed")
			}
			p.Server.Run("cupsenable", p.Name)
			job.Await(testbed.Completed)
			if p.wantTray(c.once); len(p.Sheets()) != sheets {
				t.Errorf("%d sheets became %d", sheets, len(p.Sheets()))
			}
			// Reprints that follow within a second of each other are all wanted.
			for range 2 {
				job.Reprint()
				job.Await(testbed.Completed)
			}
			p.wantTray(c.once + " " + c.once + " " + c.once)
		})
	}
}

func TestABackendDoesNotOutliveCupsd(t *testing.T) {
	t.Parallel()
	p, job := savedJob(t, countingPrinter(t, paperOutAt(3)))
	p.AwaitReason("media-empty")
	p.Server.Crash()
	p.Server.Restart()
	p.Server.Run("cupsenable", p.Name)
	p.AwaitMessage("load paper")
	p.Cure()
	job.Await(testbed.Completed)
	p.wantTray("1 2 3")
}

func TestATillThatHasAnsweredIsWaitedFor(t *testing.T) {
	for name, c := range map[string]func(*printer){
		"for good": func(p *printer) {
			p.Print(numberedText(1, 1)).Await(testbed.Completed)
			age(p.t, p.Server, 400)
		},
		"under an edited URI": func(p *printer) {
			p.Print(numberedText(1, 1)).Await(testbed.Completed)
			p.Server.Run("lpadmin", "-p", p.Name, "-v", p.URI("unsure=hold"))
		},
		"from pinfeed add on": func(p *printer) {
			p.Server.Run("pinfeed", "add", "till", p.URI())
			p.Queue = p.Server.Queue("till")
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := addPrinter(t, testbed.Start(t, testbed.Options{}), testbed.StartPcOS(t, receiptPrinter, pcossim.Config{Port: pcossim.Serial}))
			c(p)
			wantWaitForSilentTill(p)
		})
	}
}

func wantWaitForSilentTill(p *printer) {
	p.t.Helper()
	p.allowViolations = true // It gets what was on the wire when it comes back.
	p.Inject(fault.Fault{Kind: fault.PowerCycle, CureAfter: testbed.Patience})
	job := p.Print(numberedText(2, 2))
	p.Server.Await("the job to wait or end", func() bool {
		return strings.Contains(p.Status().Message, "replies=no") || job.Status().State > testbed.Processing
	})
	if status := job.Status(); status.State != testbed.Processing {
		p.t.Errorf("with the till off, the job is %+v", status)
	}
}
