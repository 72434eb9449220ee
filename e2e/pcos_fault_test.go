package e2e

import (
	"image"
	"io"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/link"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
)

// A test first prints its receipts undisturbed, to learn how they should look.
const receiptCount = 4

const iTherm = "ithaca-280"

// atReceipt plans a fault for a receipt of the job after the undisturbed one.
func atReceipt(number int, kind fault.Kind) pcossim.Config {
	return pcossim.Config{Faults: fault.Plan{{Kind: kind, Page: receiptCount + number}}}
}

// startReceipts prints the receipts undisturbed, and submits them again with more options.
func (p *printer) startReceipts(options ...string) testbed.Job {
	p.t.Helper()
	p.printReceipts(p.numbered(receiptCount), "Cut=Page")
	return p.Print(p.numbered(receiptCount), append(options, "Cut=Page")...)
}

// laterReceipts gives, for each receipt with ink after the undisturbed ones, the
// number of the undisturbed one that it ends with, or 0 if it is torn.
func (p *printer) laterReceipts() (numbers []int) {
	sheets := p.Sheets()
	for _, sheet := range sheets[receiptCount:] {
		if !sheet.Blank() {
			numbers = append(numbers, 1+slices.IndexFunc(sheets[:receiptCount], func(model paper.Sheet) bool {
				return endsWith(sheet, model)
			}))
		}
	}
	return numbers
}

// endsWith reports whether a receipt ends with the model's print, dot for dot and
// with nothing struck over it. The remains of a torn page may come before.
func endsWith(sheet, model paper.Sheet) bool {
	shift := sheet.Height - model.Height
	top := model.InkBounds().Min.Y + shift
	var dots []image.Point
	for dot := range sheet.Dots() {
		if dot.Y >= top {
			dots = append(dots, image.Pt(dot.X, dot.Y-shift))
		}
	}
	overstruck := slices.ContainsFunc(sheet.Chars, func(c paper.Char) bool { return int(c.Baseline*paper.Inches(sheet.Grid.Y)) > top })
	return sheet.Cut && !overstruck && slices.Equal(dots, slices.Collect(model.Dots()))
}

func (p *printer) wantLaterReceipts(want ...int) {
	p.t.Helper()
	if got := p.laterReceipts(); !slices.Equal(got, want) {
		p.t.Errorf("receipts %v, want %v (0 is a torn one)", got, want)
	}
}

// wantWholeReceipts passes over torn receipts, and whole ones from doubtful on that come twice.
func (p *printer) wantWholeReceipts(doubtful int, want ...int) {
	p.t.Helper()
	all := p.laterReceipts()
	var got []int
	for _, number := range all {
		if number != 0 && (number < doubtful || !slices.Contains(got, number)) {
			got = append(got, number)
		}
	}
	if !slices.Equal(got, want) {
		p.t.Errorf("receipts %v, want %v whole (0 is a torn one)", all, want)
	}
}

// wantCounted checks a finished job's last total in page_log.
func (p *printer) wantCounted(job testbed.Job, pages int) {
	p.t.Helper()
	p.Server.Await("a line in page_log", func() bool { return len(job.PageLog()) > 0 })
	if log := job.PageLog(); log[len(log)-1] != pages {
		p.t.Errorf("page_log has %v, want it to end with %d", log, pages)
	}
}

func TestPcOSWaitsOutAFault(t *testing.T) {
	for _, tc := range []struct {
		kind          fault.Kind
		models        []string
		reason, words string
	}{
		{fault.PaperOut, append(pcossim.ImpactModels(), iTherm), "media-empty", "paper"},
		{fault.Knife, []string{"ithaca-9000"}, "media-jam", "knife"},
		{fault.CoverOpen, []string{ithaca90}, "cover-open", "cover"},
		{fault.Jam, pcossim.ImpactModels(), "media-jam", "error"},
	} {
		t.Run(string(tc.kind), func(t *testing.T) {
			onIthacas(t, tc.models, atReceipt(3, tc.kind), func(t *testing.T, p *printer) {
				job := p.startReceipts()
				p.AwaitReason(tc.reason)
				p.AwaitMessage(tc.words)
				job.AwaitPages(2)
				if status := job.Status(); status.State != testbed.Processing || status.Pages != 2 {
					t.Errorf("during the fault the job is %+v", status)
				}
				if shown := p.Server.Run("lpstat", "-l", "-p", p.Name); !strings.Contains(shown, tc.reason) {
					t.Errorf("lpstat shows:\n%s", shown)
				}
				p.Cure()
				job.Await(testbed.Completed)
				p.AwaitNoReason(tc.reason)
				p.wantLaterReceipts(1, 2, 3, 4)
				p.wantCounted(job, receiptCount)
			})
		})
	}
}

func TestPcOSPaperLowStopsNothing(t *testing.T) {
	onIthacas(t, []string{ithaca90}, pcossim.Config{}, func(_ *testing.T, p *printer) {
		p.Inject(fault.Fault{Kind: fault.PaperLow})
		p.printReceipts(p.numbered(1))
		p.AwaitReason("media-low")
		p.Cure()
		p.printReceipts(p.numbered(1))
		p.AwaitNoReason("media-low")
	})
}

func TestPcOSReprintsAnInterruptedReceipt(t *testing.T) {
	for _, tc := range []struct {
		kind   fault.Kind
		models []string
		outage time.Duration
	}{
		{fault.PowerCycle, append(pcossim.ImpactModels(), iTherm), 0},
		{fault.LinkCut, []string{ithaca90}, 0},
		// A serial cable that loses a few bytes but no inquiry cannot be noticed on a Series 150.
		{fault.LinkCut, pcossim.ImpactModels(), 2 * time.Second},
	} {
		t.Run(string(tc.kind)+" for "+tc.outage.String(), func(t *testing.T) {
			config := atReceipt(2, tc.kind)
			config.Faults[0].CureAfter = tc.outage
			onIthacas(t, tc.models, config, func(t *testing.T, p *printer) {
				job := p.startReceipts("CashDrawer=Before1")
				job.Await(testbed.Completed)
				p.wantWholeReceipts(2, 1, 2, 3, 4)
				p.wantCounted(job, receiptCount)
				if pulses := p.PcOS.Stats().DrawerPulses; pulses != [2]int{1, 0} {
					t.Errorf("the drawers had %v pulses", pulses)
				}
			})
		})
	}
}

func TestPcOSHoldsTheJobWhenUnsure(t *testing.T) {
	onIthacas(t, pcossim.ImpactModels(), atReceipt(2, fault.PowerCycle), func(t *testing.T, p *printer) {
		job := p.startReceipts("CashDrawer=Before1")
		status := job.Await(testbed.Held)
		if status.Pages != 1 || !strings.Contains(job.Log(), "may or may not have printed") {
			t.Errorf("the held job is %+v", status)
		}
		p.wantWholeReceipts(receiptCount, 1)
		job.AwaitExit()
		job.Release()
		job.Await(testbed.Completed)
		p.wantWholeReceipts(receiptCount+1, 1, 2, 3, 4)
		if pulses := p.PcOS.Stats().DrawerPulses; pulses != [2]int{1, 0} {
			t.Errorf("the drawers had %v pulses", pulses)
		}
	}, "unsure=hold")
}

func TestPcOSCancelWhileStalled(t *testing.T) {
	onIthacas(t, pcossim.ImpactModels(), atReceipt(2, fault.PaperOut), func(_ *testing.T, p *printer) {
		job := p.startReceipts()
		p.AwaitReason("media-empty")
		job.Cancel()
		job.AwaitExit()
		p.wantCounted(job, 1)
		p.Cure()
		p.printReceipts(p.numbered(receiptCount), "Cut=Page")
		p.AwaitNoReason("media-empty")
		p.wantWholeReceipts(receiptCount+1, 1, 1, 2, 3, 4)
	})
}

func TestPcOSHoldAndRelease(t *testing.T) {
	onIthacas(t, pcossim.ImpactModels(), atReceipt(3, fault.PaperOut), func(t *testing.T, p *printer) {
		job := p.startReceipts("CashDrawer=Before2")
		p.AwaitReason("media-empty")
		job.Hold()
		job.AwaitExit()
		p.Cure()
		job.Release()
		job.Await(testbed.Completed)
		p.wantWholeReceipts(3, 1, 2, 3, 4)
		if pulses := p.PcOS.Stats().DrawerPulses; pulses != [2]int{0, 1} || job.Status().Pages != receiptCount {
			t.Errorf("the drawers had %v pulses, and the job is %+v", pulses, job.Status())
		}
	})
}

func TestPcOSJobAfterAKilledBackend(t *testing.T) {
	for name, reading := range map[string]pcossim.PayloadReading{
		"kept": pcossim.ActedOnAndKept, "removed": pcossim.ActedOnAndRemoved, "data": pcossim.PlainData,
	} {
		t.Run(name, func(t *testing.T) {
			config := atReceipt(2, fault.PaperOut)
			config.PayloadInquiries = reading
			onIthacas(t, pcossim.ImpactModels(), config, func(t *testing.T, p *printer) {
				job := p.startReceipts()
				p.AwaitReason("media-empty")
				if err := syscall.Kill(job.PID("pcos"), syscall.SIGKILL); err != nil {
					t.Fatal(err)
				}
				job.Await(testbed.Stopped)
				p.Cure()
				p.tearCommand()
				p.printReceipts(p.numbered(receiptCount), "Cut=Page")
				got := p.laterReceipts()
				if last := got[max(0, len(got)-receiptCount):]; !slices.Equal(last, []int{1, 2, 3, 4}) {
					t.Errorf("receipts %v (0 is a torn one)", got)
				}
			})
		})
	}
}

// tearCommand leaves the printer as a host does that dies in the middle of a
// write. A real kill seldom gets there on a port that takes a write whole.
func (p *printer) tearCommand() {
	p.t.Helper()
	p.Server.Await("the printer to fall idle", func() bool {
		state := p.PcOS.State()
		return state.Idle && !state.Connected
	})
	host, printerEnd := link.Pipe(link.Config{})
	_, _ = io.WriteString(host, "\x1bL\x20\x01\xff\xff")
	host.Close()
	p.PcOS.Serve(printerEnd)
	if !p.PcOS.State().MidCommand {
		p.t.Fatal("the printer is not in mid-command")
	}
}

func TestPcOSBringsBackAThermalPrinter(t *testing.T) {
	onIthacas(t, []string{iTherm}, pcossim.Config{Epson: true}, func(t *testing.T, p *printer) {
		wantReceipts(t, p.printReceipts(p.numbered(1)), "Roll+cut")
		p.Inject(fault.Fault{Kind: fault.StandBy})
		wantReceipts(t, p.printReceipts(p.numbered(1)), "Roll+cut")
		p.Server.Await("IPCL to be on", func() bool { return p.PcOS.State().IPCL })
	})
}

func TestPcOSWrongBaudRateIsNamed(t *testing.T) {
	simulated := testbed.StartPcOS(t, ithaca90, pcossim.Config{Port: pcossim.Serial, Baud: 19200})
	p := addPrinter(t, testbed.Start(t, testbed.Options{}), simulated, "baud=9600")
	p.allowViolations = true
	job := p.Print(p.numbered(1))
	warning := regexp.MustCompile(`(?m)^[WE] .*baud=9600`)
	p.Server.Await("a warning that names the baud rate", func() bool { return warning.MatchString(job.Log()) })
}
