package e2e

import (
	"image"
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

const (
	ithaca90  = "ithaca-90plus"
	ithaca150 = "ithaca-150"
)

// onIthacas runs a test on each of the models, over TCP and over a pseudo-terminal.
func onIthacas(t *testing.T, models []string, config pcossim.Config, test func(*testing.T, *printer), uriOptions ...string) {
	t.Helper()
	server := testbed.Start(t, testbed.Options{})
	for _, model := range models {
		for name, port := range map[string]pcossim.Port{"tcp": pcossim.TCP, "serial": pcossim.Serial} {
			t.Run(model+"/"+name, func(t *testing.T) {
				config.Port = port
				p := addPrinter(t, server, testbed.StartPcOS(t, model, config), uriOptions...)
				t.Parallel()
				test(t, p)
			})
		}
	}
}

// printReceipts prints to completion, tears off what is left uncut, and returns the job's paper.
func (p *printer) printReceipts(document []byte, options ...string) []paper.Sheet {
	p.t.Helper()
	before := len(p.Sheets())
	p.Print(document, options...).Await(testbed.Completed)
	p.PcOS.TearOff()
	return p.Sheets()[before:]
}

// wantReceipts compares the sheets with words such as "Roll", "Roll+cut" and "Slip".
func wantReceipts(t *testing.T, sheets []paper.Sheet, want ...string) {
	t.Helper()
	var got []string
	for _, sheet := range sheets {
		if sheet.Cut {
			sheet.Source += "+cut"
		}
		got = append(got, sheet.Source)
	}
	if !slices.Equal(got, want) {
		t.Fatalf("the paper is %q, want %q", got, want)
	}
}

// barPage has a bar right across it from 0.5 in to 0.75 in down.
func barPage(width, length float64) []byte {
	page := sample.NewPage(sample.Inches(width, length))
	page.Box(0, 36, width*72, 18)
	return sample.PDF(page)
}

func TestReceiptCuts(t *testing.T) {
	// The menu is set against us: a job must not depend on it.
	onIthacas(t, pcossim.ImpactModels(), pcossim.Config{AutoLF: true, AutoCR: true}, func(t *testing.T, p *printer) {
		pages := p.printReceipts(p.numbered(2), "Cut=Page")
		wantReceipts(t, pages, "Roll+cut", "Roll+cut")
		p.wantPages(1, 2)

		job := p.printReceipts(p.numbered(2))
		wantReceipts(t, job, "Roll+cut")
		if got, want := job[0].DotCount(), pages[0].DotCount()+pages[1].DotCount(); got != want {
			t.Errorf("one receipt of both pages has %d dots, want %d", got, want)
		}

		longer := p.printReceipts(p.numbered(1), "FeedBeforeCut=2in")
		wantReceipts(t, longer, "Roll+cut")
		if extra := longer[0].Height - pages[0].Height; extra != 216 {
			t.Errorf("an inch more of feed gave %d/216 in more paper", extra)
		}

		wantReceipts(t, p.printReceipts(p.numbered(1), "Cut=None"), "Roll")
	})
}

func TestReceiptTrimming(t *testing.T) {
	const blankAbove, bar, page, beyondKnife = 108, 54, 432, 216 - int(pcossim.KnifeDistance)
	onIthacas(t, pcossim.ImpactModels(), pcossim.Config{}, func(t *testing.T, p *printer) {
		for _, tc := range []struct {
			trim, size  string
			top, length int // in 1/216 in
		}{
			{"Both", "Roll", 0, bar},
			{"Bottom", "Custom.2.4x2in", blankAbove, blankAbove + bar},
			{"None", "Custom.2.4x2in", blankAbove, page},
		} {
			sheets := p.printReceipts(barPage(2.4, 2), "TrimBlank="+tc.trim, "PageSize="+tc.size, "ColorModel=Black", "print-scaling=none")
			wantReceipts(t, sheets, "Roll+cut")
			top := sheets[0].InkBounds().Min.Y - int(pcossim.Leader)
			length := sheets[0].Height - int(pcossim.Leader) - beyondKnife
			if top != tc.top || length != tc.length {
				t.Errorf("TrimBlank=%s: the print starts at %d on a page of %d, want %d and %d", tc.trim, top, length, tc.top, tc.length)
			}
		}
	})
}

func TestCashDrawers(t *testing.T) {
	onIthacas(t, pcossim.ImpactModels(), pcossim.Config{}, func(t *testing.T, p *printer) {
		for _, step := range []struct {
			choice string
			want   [2]int
		}{{"None", [2]int{0, 0}}, {"Before1", [2]int{1, 0}}, {"After2", [2]int{1, 1}}} {
			p.printReceipts(p.numbered(2), "CashDrawer="+step.choice, "Cut=Page", "copies=2")
			if got := p.PcOS.Stats().DrawerPulses; got != step.want {
				t.Fatalf("after CashDrawer=%s the drawers have had %v pulses, want %v", step.choice, got, step.want)
			}
		}
	})
}

func TestCashDrawerOpensBeforeOrAfterThePrint(t *testing.T) {
	events := make(chan string, 4)
	config := pcossim.Config{Log: func(event string) {
		if event == "cut" || strings.HasPrefix(event, "drawer") {
			events <- event
		}
	}}
	p := addPrinter(t, testbed.Start(t, testbed.Options{}), testbed.StartPcOS(t, ithaca90, config))
	p.printReceipts(p.numbered(1), "CashDrawer=Before2")
	p.printReceipts(p.numbered(1), "CashDrawer=After1")
	var got []string
	for len(events) > 0 {
		got = append(got, <-events)
	}
	if want := []string{"drawer 2 opens", "cut", "cut", "drawer 1 opens"}; !slices.Equal(got, want) {
		t.Errorf("events %q, want %q", got, want)
	}
}

func TestNarrowZoneWithoutOptions(t *testing.T) {
	bare, _ := pcossim.ProfileFor(ithaca90)
	bare.Narrow, bare.Cutter, bare.Forms = true, false, false
	onIthacas(t, []string{ithaca90}, pcossim.Config{Profile: bare}, func(t *testing.T, p *printer) {
		p.Server.Run("lpadmin", "-p", p.Name, "-o", "NarrowZone=True", "-o", "PageSize=RollNarrow",
			"-o", "HasCutter=False", "-o", "Cut=None", "-o", "HasForms=False")
		// The document is made for the wide zone, and is shrunk rather than cropped.
		sheets := p.printReceipts(barPage(2.8, 4), "ColorModel=Black")
		wantReceipts(t, sheets, "Roll")
		if ink := sheets[0].InkBounds(); ink.Min.X != 0 || ink.Max.X != 288 || ink.Dy() >= 52 {
			t.Errorf("the bar is at %v", ink)
		}
	})
}

// formStations lists where each model takes forms.
var formStations = map[string][]string{ithaca90: {"Slip", "Validation"}, ithaca150: {"Validation"}}

var slowOperator = pcossim.Config{InsertAfter: pcossim.ByHand, RemoveAfter: pcossim.ByHand}

// awaitPrompt waits until CUPS asks the operator, in a message with the given word, to deal with a form.
func (p *printer) awaitPrompt(verb string) {
	p.t.Helper()
	p.AwaitStatus("the prompt to "+verb, func(s testbed.QueueStatus) bool {
		return len(s.Reasons) > 0 && strings.Contains(strings.ToLower(s.Message), verb)
	})
}

func TestFormsArePromptedForAndTakenAway(t *testing.T) {
	onIthacas(t, pcossim.ImpactModels(), slowOperator, func(t *testing.T, p *printer) {
		for _, station := range formStations[p.Model] {
			before := len(p.Sheets())
			job := p.Print(p.numbered(2), "InputSlot="+station, "PageSize=Validation")
			receipt := p.Print(p.numbered(1))
			for page := 1; page <= 2; page++ {
				p.awaitPrompt("insert")
				p.AwaitReason("media-needed")
				if pages := job.Status().Pages; pages >= page {
					t.Fatalf("%d pages are counted before form %d is in", pages, page)
				}
				p.PcOS.InsertForm()
				p.awaitPrompt("remove")
				p.PcOS.RemoveForm()
			}
			job.Await(testbed.Completed)
			receipt.Await(testbed.Completed)
			p.AwaitNoReason("media-needed")
			wantReceipts(t, p.Sheets()[before:], station, station, "Roll+cut")
			if got := p.pageNumbers()[before:]; !slices.Equal(got, []int{1, 2, 1}) {
				t.Errorf("%s: pages %v", station, got)
			}
		}
	})
}

func TestFormsAreNotTrimmed(t *testing.T) {
	p := startPrinter(t, ithaca90)
	for station, firstLine := range map[string]int{"Slip": 45, "Validation": 0} {
		sheets := p.printReceipts(barPage(2.8, 2), "InputSlot="+station, "PageSize=Validation", "ColorModel=Black")
		wantReceipts(t, sheets, station)
		if got, want := sheets[0].InkBounds(), image.Rect(0, firstLine+108, 336, firstLine+162); got != want {
			t.Errorf("%s: the bar is at %v, want %v", station, got, want)
		}
	}
}

func TestAFormThatNeverComesIsNotPrintedOnTheRoll(t *testing.T) {
	impatient := slowOperator
	impatient.FormTimeout = 100 * time.Millisecond
	onIthacas(t, pcossim.ImpactModels(), impatient, func(t *testing.T, p *printer) {
		for _, station := range formStations[p.Model] {
			before := len(p.Sheets())
			job := p.Print(p.numbered(1), "InputSlot="+station, "PageSize=Validation")
			p.AwaitReason("media-needed")
			time.Sleep(3 * impatient.FormTimeout)
			job.Cancel()
			job.AwaitExit()
			p.AwaitNoReason("media-needed")
			p.printReceipts(p.numbered(1))
			wantReceipts(t, p.Sheets()[before:], "Roll+cut")
			if sheets := p.Sheets(); sheets[before].DotCount() != p.printReceipts(p.numbered(1))[0].DotCount() {
				t.Errorf("%s: the next receipt has some of the form on it", station)
			}
			if pages := job.Status().Pages; pages != 0 {
				t.Errorf("%s: %d pages are counted", station, pages)
			}
		}
	})
}
