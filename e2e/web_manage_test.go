package e2e

import (
	"fmt"
	"image"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
	"pinfeed/ppd"
)

func startWeb(t *testing.T) (*testbed.Server, browser) {
	t.Helper()
	server := testbed.Start(t, testbed.Options{OpenAdmin: true})
	return server, startBrowser(t, server)
}

// useMenu picks an entry of the Maintenance or Administration menu on a printer's page.
func (b browser) useMenu(p *printer, entry string, phrases ...string) {
	b.t.Helper()
	b.open("/printers/" + p.Name)
	b.choose("OP", entry)
	b.await(phrases...)
}

func (b browser) openOptions(p *printer) {
	b.t.Helper()
	b.useMenu(p, "Set Default Options", "Set Default Options for "+p.Name)
}

// openGroup shows a tab of Set Default Options.
func (b browser) openGroup(id string) {
	b.t.Helper()
	b.click(`a[href="#` + id + `"]`)
}

// awaitJob waits for the completion of the job that the web interface has just sent.
func awaitJob(p *printer, id int) {
	p.t.Helper()
	p.Server.Await(fmt.Sprintf("job %d", id), func() bool {
		return strings.Contains(p.Server.Run("lpstat", "-W", "all", "-o"), fmt.Sprintf("%s-%d ", p.Name, id))
	})
	p.Server.Job(id).Await(testbed.Completed)
}

func TestWebOptionsAreGroupedAndOffsetsMoveThePrint(t *testing.T) {
	t.Parallel()
	server, b := startWeb(t)
	till := addPrinter(t, server, testbed.StartPrinter(t, "ithaca-90plus"))
	b.openOptions(till)
	groups := b.texts("h3.title a")
	for _, want := range []string{"General", "Receipts and Cash Drawer", "Form Alignment", "Plain Text"} {
		if !slices.Contains(groups, want) {
			t.Errorf("the groups %q lack %q", groups, want)
		}
	}
	b.openGroup("Receipts")
	b.await("Cut the roll", "Open a cash drawer")
	b.screenshot("web-options")

	p := addPrinter(t, server, testbed.StartPrinter(t, "printronix-s828"))
	p.Print(p.numbered(1)).Await(testbed.Completed)
	b.openOptions(p)
	b.openGroup("Alignment")
	b.choose(ppd.OptionHorizontalOffset, "3 mm right")
	b.choose(ppd.OptionVerticalOffset, "6 mm up")
	b.click("#Alignment input[type=submit]")
	b.await("default options have been set successfully")
	p.Print(p.numbered(1)).Await(testbed.Completed)

	sheets := p.Sheets()
	if len(sheets) != 2 {
		t.Fatalf("%d sheets, want 2", len(sheets))
	}
	if got, want := sheets[1].InkBounds(), sheets[0].InkBounds().Add(image.Pt(17, -34)); got != want {
		t.Errorf("at 144 dpi the print moved from %v to %v, want %v", sheets[0].InkBounds(), got, want)
	}
}

func TestWebQueryPrinterFillsInTheDefaults(t *testing.T) {
	t.Parallel()
	server, b := startWeb(t)
	bare, _ := pcossim.ProfileFor("ithaca-90plus")
	bare.Cutter, bare.Forms = false, false
	for i, c := range []struct {
		simulated *testbed.Printer
		want      map[string]string
	}{
		{
			testbed.StartIPDS(t, ipdssim.Config{
				Model: "ipds-laser", Resolution: 240, Sources: []byte{0, 1},
				Paper: ipdssim.Size{Width: 210 / 25.4, Length: 297 / 25.4},
			}),
			map[string]string{"PageSize": "A4", "Resolution": "240 x 240 dpi", "HasTray2": "Installed", "HasTray3": "Not installed"},
		},
		{
			testbed.StartIPDS(t, ipdssim.Config{Model: "printronix-s828", Paper: ipdssim.Size{Width: 13.2, Length: 5.5}}),
			map[string]string{"PageSize": "Fanfold 14.875 x 5.5 in"},
		},
		{
			testbed.StartPcOS(t, "ithaca-90plus", pcossim.Config{Profile: bare}),
			map[string]string{
				ppd.OptionCutter: "Not installed", ppd.OptionForms: "Not installed", "Cut": "Never",
				"PageSize": "Roll, pages up to 11 in, 2.8 in print zone",
			},
		},
	} {
		p := addPrinter(t, server, c.simulated)
		server.Run("lpadmin", "-p", p.Name, "-o", "PageSize=Letter") // as Add Printer leaves it
		b.openOptions(p)
		b.click("input[name=AUTOCONFIGURE]")
		awaitJob(p, i+1)
		b.openOptions(p)
		for option, want := range c.want {
			if got := b.chosen(option); got != want {
				t.Errorf("%s: %s is %q, want %q", p.Name, option, got, want)
			}
		}
		if conflicts := b.texts("th.conflict"); len(conflicts) > 0 {
			t.Errorf("%s: these options are in conflict: %q", p.Name, conflicts)
		}
		if sheets := p.Sheets(); len(sheets) > 0 {
			t.Errorf("%s: the query used %d sheets", p.Name, len(sheets))
		}
	}
}

func TestWebPrintsBothTestPages(t *testing.T) {
	t.Parallel()
	server, b := startWeb(t)
	jobs := 0
	for _, model := range []string{"printronix-s828", "ithaca-280"} {
		p := addPrinter(t, server, testbed.StartPrinter(t, model))
		for i, entry := range []string{"Print Test Page", "Print Self Test Page"} {
			b.useMenu(p, entry)
			jobs++
			awaitJob(p, jobs)
			sheets := paper.Whole(p.Sheets())
			if len(sheets) != i+1 || sheets[i].Blank() {
				t.Fatalf("%s: after %s there are %d sheets, want %d with print on the last", p.Name, entry, len(sheets), i+1)
			}
			b.keepPicture(fmt.Sprintf("%s-test-%d", p.Name, i+1), sheets[i])
		}
	}
}

func TestWebShowsAFaultUntilItIsCured(t *testing.T) {
	t.Parallel()
	server, b := startWeb(t)
	for _, model := range []string{"ithaca-90plus", "printronix-s828"} {
		p := addPrinter(t, server, testbed.StartPrinter(t, model, fault.Fault{Kind: fault.PaperOut, Page: 3}))
		job := p.Print(p.numbered(4), "Cut=Page")
		sentence := p.AwaitStatus("a sentence about paper", func(s testbed.QueueStatus) bool {
			return s.HasReason("media-empty") && strings.Contains(s.Message, "load")
		}).Message
		b.open("/printers/" + p.Name)
		b.await("Processing", sentence)
		b.screenshot("web-fault")

		p.Cure()
		job.Await(testbed.Completed)
		p.AwaitNoReason("media-empty")
		for _, page := range []string{"/printers/", "/printers/" + p.Name} {
			b.open(page)
			b.await("Idle")
			if text := b.text(); strings.Contains(text, sentence) {
				t.Errorf("after the cure %s still says:\n%s", page, text)
			}
		}
	}
}

func TestWebSetsTheOptionsOfAThermalTill(t *testing.T) {
	t.Parallel()
	server, b := startWeb(t)
	p := addPrinter(t, server, testbed.StartPrinter(t, "ithaca-280"))
	b.openOptions(p)
	b.choose(ppd.OptionPageSize, "Receipt, 80 mm wide")
	b.choose(ppd.OptionCashDrawer, "Both drawers, after")
	b.choose(ppd.OptionBuzzer, "Before printing")
	b.choose(ppd.OptionRowFormat, "Black print")
	b.press("Set Default Options", "default options have been set successfully")
	p.wantDefaults("PageSize=Roll80 CashDrawer=AfterBoth Buzzer=Before RowFormat=Black Resolution=203dpi cpi=auto")
}

func TestWebSetsTheOptionsForBusinessData(t *testing.T) {
	t.Parallel()
	server, b := startWeb(t)
	p := addPrinter(t, server, testbed.StartPrinter(t, "ibm-6400"))
	b.openOptions(p)
	b.choose(ppd.OptionFonts, "Always drawn")
	b.openGroup("ProgramData")
	b.choose(ppd.OptionDataLanguage, "IBM Proprinter")
	b.choose(ppd.OptionCarriageControl, "ASA")
	b.choose(ppd.OptionRecordLength, "Other")
	b.fill("RecordLength.Value", "300")
	b.choose(ppd.OptionChannels, "Other")
	b.await("Channels and lines, such as 2:10,12:60")
	b.fill("Channels.Value", "2:10,12:60")
	b.click("#ProgramData input[type=submit]")
	b.await("default options have been set successfully")
	const want = "Fonts=Graphics DataLanguage=Proprinter CarriageControl=ASA RecordLength=Custom.300 Channels=Custom.2:10,12:60"
	p.wantDefaults(want)

	b.openOptions(p) // Typed values must come back, or the next change would lose them.
	b.press("Set Default Options", "default options have been set successfully")
	p.wantDefaults(want)

	server.Run("lpadmin", "-p", p.Name, "-o", "RecordLength=133", "-o", "Channels=Custom.3:20", "-o", "DataLanguage=Native")
	p.wantDefaults("RecordLength=133 Channels=Custom.3:20 DataLanguage=Native CarriageControl=ASA")
}
