package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
	"pinfeed/ppd"
)

// addByTool is addPrinter by way of "pinfeed add".
func addByTool(t *testing.T, server *testbed.Server, simulated *testbed.Printer, flags ...string) *printer {
	t.Helper()
	server = server.For(t)
	name := server.UnusedName(simulated.Model)
	wantExit(t, server.Command("pinfeed", append([]string{"add", name, simulated.URI()}, flags...)...), 0, "lp -d "+name)
	if sheets, violations := simulated.Sheets(), simulated.Violations(); len(sheets)+len(violations) > 0 {
		t.Errorf("asking used %d sheets, and broke the rules %q", len(sheets), violations)
	}
	return &printer{Printer: simulated, Queue: server.Queue(name), t: t}
}

func (p *printer) wantDefaults(defaults string) {
	p.t.Helper()
	for pair := range strings.FieldsSeq(defaults) {
		if option, want, _ := strings.Cut(pair, "="); p.Default(option) != want {
			p.t.Errorf("%s has %s=%s, want %s", p.Name, option, p.Default(option), want)
		}
	}
}

// equippedPrinters are printers that differ from their PPDs, with the defaults that they imply.
func equippedPrinters(t *testing.T) map[*testbed.Printer]string {
	bare, _ := pcossim.ProfileFor("ithaca-90plus")
	bare.Narrow, bare.Cutter, bare.Forms = true, false, false
	ipds := func(config ipdssim.Config) *testbed.Printer { return testbed.StartIPDS(t, config) }
	return map[*testbed.Printer]string{
		ipds(ipdssim.Config{Model: "printronix-s828", Sources: []byte{0}, Paper: ipdssim.Size{Width: 8.5, Length: 12}}): "PageSize=Fanfold9.5x12 PageRegion=Fanfold9.5x12 HasRearTractor=False",
		ipds(ipdssim.Config{Model: "ibm-6400", Paper: ipdssim.Size{Width: 8.5, Length: 6}}):                             "PageSize=Custom.8.5x6in",
		ipds(ipdssim.Config{
			Model: "ipds-laser", Resolution: 240, NoG4: true, NoDuplex: true,
			Sources: []byte{0, 2}, Paper: ipdssim.Size{Width: 8.268, Length: 11.693},
		}): "PageSize=A4 Resolution=240dpi ImageFormat=Uncompressed HasDuplexer=False HasTray2=False HasTray3=True",
		testbed.StartPcOS(t, "ithaca-90plus", pcossim.Config{Profile: bare, Port: pcossim.Serial, TearOff: true}): "HasCutter=False Cut=None HasForms=False NarrowZone=True PageSize=RollNarrow",
	}
}

func TestAddRecognisesEachModelAndItsQueuePrints(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{Config: []string{"ErrorPolicy stop-printer"}})
	for _, model := range ppd.Models() {
		t.Run(model.Name, func(t *testing.T) {
			p := addByTool(t, server, testbed.StartPrinter(t, model.Name))
			if model.Name == "compuprint-4247" { // It gives the same answers as an S828.
				model, _ = ppd.Lookup("printronix-s828")
			}
			for name, want := range map[string]string{
				"printer-make-and-model": model.Title(), "printer-error-policy": "retry-job",
				"job-cancel-after-default": "31536000", "printer-is-accepting-jobs": "true",
			} {
				if got := strings.Join(p.Attribute(name), ","); !strings.HasPrefix(got, want) {
					t.Errorf("%s is %q, want %q", name, got, want)
				}
			}
			p.Print(p.numbered(2), "Cut=Page").Await(testbed.Completed)
			p.wantPages(1, 2)
		})
	}
}

func TestAddTakesDefaultsFromThePrinter(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for simulated, defaults := range equippedPrinters(t) {
		p := addByTool(t, server, simulated)
		p.wantDefaults(defaults)
		p.Print(p.numbered(1)).Await(testbed.Completed)
	}
}

func TestAddedCustomFormLengthReachesThePrinter(t *testing.T) {
	t.Parallel()
	p := addByTool(t, testbed.Start(t, testbed.Options{}), testbed.StartPrinter(t, "ibm-6400"), "-o", "pagesize=Custom.8.5x6in")
	p.Print(sample.Numbered(1, sample.Inches(8.5, 6))).Await(testbed.Completed)
	p.Print([]byte("Invoice\n")).Await(testbed.Completed)
	var lengths []int
	for _, sheet := range paper.Whole(p.Sheets()) {
		lengths = append(lengths, sheet.Height)
	}
	if !slices.Equal(lengths, []int{6 * 144, 6 * 144}) {
		t.Errorf("forms of %v dots", lengths)
	}
}

func TestAddChoosesBandsForAThermalPrinterOnASlowLine(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for baud, resolution := range map[int]string{19200: "120x72dpi", 115200: "203dpi"} {
		till := testbed.StartPcOS(t, "ithaca-280", pcossim.Config{Port: pcossim.Serial, Baud: baud})
		name := server.UnusedName("till")
		wantExit(t, server.Command("pinfeed", "add", name, till.URI(fmt.Sprint("baud=", baud))), 0, "ithaca-280")
		p := &printer{Printer: till, Queue: server.Queue(name), t: t}
		p.wantDefaults("Resolution=" + resolution + " NarrowZone=False PrinterAnswers=True")
		p.Print(p.numbered(1)).Await(testbed.Completed)
		p.wantPages(1)
	}
	wantExit(t, server.Command("pinfeed", "add", "off", "pcos:/dev/absent?baud=9600", "-m", "ithaca-9000"), 0, "At 9600 baud", "Resolution=120x72dpi")
}

func TestAddKeepsValuesThatAreTypedIn(t *testing.T) {
	t.Parallel()
	p := addByTool(t, testbed.Start(t, testbed.Options{}), testbed.StartPrinter(t, "ibm-6400"), "-o", "RecordLength=300", "-o", "Channels=2:10,12:60")
	p.wantDefaults("RecordLength=Custom.300 Channels=Custom.2:10,12:60")
}

func TestAddFlagsOverrideThePrinter(t *testing.T) {
	t.Parallel()
	p := addByTool(t, testbed.Start(t, testbed.Options{}), testbed.StartPrinter(t, "compuprint-4247"),
		"--model", "compuprint-4247", "-o", "PageSize=a4", "-o", "InputSlot=Rear", "--location", "Dock 2")
	p.wantDefaults("PageSize=A4 PaperDimension=A4 InputSlot=Rear HasRearTractor=True")
	wantExit(t, p.Server.Command("pinfeed", "status", p.Name), 0, "Compuprint 4247", "Dock 2")
}

func TestAddRemarksOnWhatItDoubts(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	dock := testbed.StartIPDS(t, ipdssim.Config{Model: "printronix-s828", Sources: []byte{0}})
	wantExit(t, server.Command("pinfeed", "add", "dock", dock.URI(), "-o", "InputSlot=Rear"), 0,
		"PageSize=Letter", "full carriage width", "Check InputSlot=Rear")
}

func TestAddNeedsAModelForAPrinterThatIsOff(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	dock := testbed.StartPrinter(t, "ibm-6400")
	dock.SwitchOff()
	uri := "IPDS://" + dock.Port + "?snmp=false" // As people type it, and cupsd does not take it.
	wantExit(t, server.Command("pinfeed", "add", "dock", uri), 5, dock.Port, "--model")
	wantExit(t, server.Command("pinfeed", "status"), 0, "no Pinfeed queue")
	wantExit(t, server.Command("pinfeed", "add", "dock", uri, "--model", "ibm-6400"), 0, "not asked")
	wantExit(t, server.Command("lpstat", "-v", "dock"), 0, dock.URI())
}

func TestAddPassesOnWhatThePrinterNeeds(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	till := testbed.StartPrinter(t, "ithaca-90plus")
	till.Inject(fault.Fault{Kind: fault.CoverOpen})
	wantExit(t, server.Command("pinfeed", "add", "till", till.URI()), 0, "ithaca-90plus", "Before printing:", "cover")
}

func TestAddRefusesMistakesAndKeepsTheQueue(t *testing.T) {
	t.Parallel()
	p := addByTool(t, testbed.Start(t, testbed.Options{}), testbed.StartPrinter(t, "ithaca-150"), "-o", "Cut=Page")
	for phrase, args := range map[string][]string{
		"cannot name a queue":      {"front desk", p.URI()},
		"neither ipds: nor pcos:":  {"till", "socket://" + p.Port},
		`unknown option "unshure"`: {"till", p.URI("unshure=hold")},
		"ithaca-90plus":            {"till", p.URI(), "--model", "ibm-6400"},
		`no option "Duplex"`:       {"till", p.URI(), "-o", "Duplex=None"},
		"Job, Page, None":          {"till", p.URI(), "-o", "Cut=Often"},
		"to Custom.200x400in":      {"till", p.URI(), "-o", "PageSize=Custom.201x5in"},
		"as in 2:10,12:60":         {"till", p.URI(), "-o", "Channels=13:5"},
	} {
		wantExit(t, p.Server.Command("pinfeed", append([]string{"add"}, args...)...), 2, phrase)
	}
	wantExit(t, p.Server.Command("pinfeed", "add", strings.ToUpper(p.Name), p.URI()), 1, "--replace")
	p.wantDefaults("Cut=Page")
	wantExit(t, p.Server.Command("pinfeed", "add", p.Name, p.URI(), "--replace"), 0)
	p.wantDefaults("Cut=Job PrinterAnswers=True")
}
