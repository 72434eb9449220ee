package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/cups"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/testbed"
	"pinfeed/ppd"
)

// addOldQueue gives a simulated printer a queue with the PPD that release 0.1.0 wrote.
func addOldQueue(t *testing.T, server *testbed.Server, simulated *testbed.Printer, defaults ...string) *printer {
	t.Helper()
	file, err := filepath.Abs("../ppd/testdata/0.1.0/" + simulated.Model + ".ppd")
	if err != nil {
		t.Fatal(err)
	}
	return &printer{Printer: simulated, Queue: server.AddQueue(server.UnusedName(simulated.Model), simulated.URI(), file, defaults...), t: t}
}

func (p *printer) queuePPD() cups.PPD {
	p.t.Helper()
	file, err := os.ReadFile(p.PPDPath())
	if err != nil {
		p.t.Fatal(err)
	}
	return cups.ParsePPD(string(file))
}

func (p *printer) isUpgraded() bool { return p.Default(ppd.OptionDataLanguage) != "" }

func TestUpgradeKeepsEverySettingOfAnOldQueue(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	before := map[*printer]cups.PPD{}
	for model, defaults := range map[string]string{
		"printronix-s828": "PageSize=Custom.8.5x6in InputSlot=Rear HasFont12=True cpi=12 HorizontalOffset=-2mm cupsSNMPSupplies=true",
		"ipds-laser":      "PageSize=A4 Resolution=600dpi HasTray3=False Duplex=DuplexTumble",
		"ithaca-90plus":   "NarrowZone=True PageSize=RollNarrow Cut=Page CashDrawer=After1 charset=cp850",
	} {
		p := addOldQueue(t, server, testbed.StartPrinter(t, model), append(strings.Fields(defaults), "job-cancel-after-default=77")...)
		server.Run("cupsdisable", p.Name)
		before[p] = p.queuePPD()
	}
	server.AddQueue("raw", "pcos:/dev/absent", "")

	wantExit(t, server.Command("pinfeed", "upgrade", "--dry-run"), 0, "Would move queue ipds-laser")
	wantExit(t, server.Command("pinfeed", "upgrade"), 0, "Moved queue printronix-s828", "Moved queue ipds-laser", "Moved queue ithaca-90plus",
		"New options:", "DataLanguage=Auto", "New choices of CashDrawer: BeforeBoth AfterBoth", "-o cpi=auto", "Queue raw has no Pinfeed PPD")
	for p, old := range before {
		now := p.queuePPD()
		model, _ := ppd.Lookup(p.Model)
		for _, entry := range old.Entries {
			_, isOption := model.Option(strings.TrimPrefix(entry.Keyword, "Default"))
			isSetting := isOption && entry.Choice == "" || entry.Keyword == "cupsSNMPSupplies"
			if got := now.Value(entry.Keyword); isSetting && got != entry.Value {
				t.Errorf("%s: %s was %s, and is %s", p.Name, entry.Keyword, entry.Value, got)
			}
		}
		if !p.isUpgraded() || p.Status().State != testbed.QueueStopped || p.Attribute("job-cancel-after-default")[0] != "77" {
			t.Errorf("%s kept its PPD, or lost its state or its time limit", p.Name)
		}
		wantExit(t, server.Command("pinfeed", "upgrade", p.Name), 0, "Queue "+p.Name+" is up to date")
	}
	wantExit(t, server.Command("pinfeed", "upgrade", "dock"), 1, `no queue named "dock"`)
}

func TestUpgradeLeavesUnfinishedJobsAlone(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	busy := addOldQueue(t, server, testbed.StartPrinter(t, "ibm-6400", fault.Fault{Kind: fault.PaperOut, Page: 2}))
	member := addOldQueue(t, server, testbed.StartPrinter(t, "ithaca-150"))
	idle := addOldQueue(t, server, testbed.StartPrinter(t, "ithaca-90plus"))
	job := busy.Print(busy.numbered(3))
	held := server.AddClass("tills", member.Queue).Print([]byte("Total\n"), "job-hold-until=indefinite")
	busy.AwaitReason("media-empty")

	wantExit(t, server.Command("pinfeed", "upgrade"), 0, "Skipped queue ibm-6400: job 1 is unfinished", "Skipped queue ithaca-150: job 2")
	wantExit(t, server.Command("pinfeed", "upgrade", "tills"), 6, "Skipped queue ithaca-150")
	if busy.isUpgraded() || member.isUpgraded() || !idle.isUpgraded() {
		t.Errorf("upgraded: the busy queue %t, the class's %t, the idle one %t", busy.isUpgraded(), member.isUpgraded(), idle.isUpgraded())
	}
	busy.Cure()
	job.Await(testbed.Completed)
	held.Cancel()
	wantExit(t, server.Command("pinfeed", "upgrade"), 0, "Moved queue ibm-6400", "Moved queue ithaca-150")
	busy.Print(busy.numbered(1)).Await(testbed.Completed)
	busy.wantPages(1, 2, 3, 1)
}

// An administrator may also give a queue its new PPD by hand, and cupsd then kills the job and starts it again.
func TestANewPPDInMidJobLosesNoPage(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for _, model := range []string{"printronix-s828", "ithaca-90plus"} {
		p := addOldQueue(t, server, testbed.StartPrinter(t, model, fault.Fault{Kind: fault.PaperOut, Page: 3}))
		job := p.Print(p.numbered(5), "Cut=Page")
		p.AwaitReason("media-empty")
		server.Run("lpadmin", "-p", p.Name, "-m", "pinfeed/"+model+".ppd")
		p.Cure()
		job.Await(testbed.Completed)
		pages := p.pageNumbers()
		if once := slices.Compact(slices.Sorted(slices.Values(pages))); !slices.Equal(once, []int{1, 2, 3, 4, 5}) || !p.isUpgraded() {
			t.Errorf("%s printed pages %v; upgraded: %t", model, pages, p.isUpgraded())
		}
		if len(pages) > 5 && !regexp.MustCompile("may or may not|for doubles").MatchString(job.Log()) {
			t.Errorf("%s printed pages %v, and named no double", model, pages)
		}
	}
}
