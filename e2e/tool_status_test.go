package e2e

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/supplies/suppliestest"
	"pinfeed/internal/testbed"
)

// statusJSON spells out, apart from the product's own types, what scripts rely on.
type statusJSON struct {
	Queue struct {
		Name, State string
		Reasons     []string
	}
	Jobs []struct {
		Title, State string
		Pages        int `json:"confirmed_pages"`
	}
	Printer struct {
		Type, Model, Resolution string
		Conditions              []struct{ Reason string }
		Trays                   []struct {
			Length float64 `json:"length_inches"`
		}
		Resources []struct{ Kind string }
		Fittings  struct{ Cutter bool }
		Sensors   map[string]bool
	}
	Supplies []struct {
		Name  string
		Level int
	}
	NoAnswer string `json:"no_answer"`
}

func statusAs[T statusJSON | []statusJSON](t *testing.T, server *testbed.Server, args ...string) (status T) {
	t.Helper()
	out := server.Run("pinfeed", append([]string{"status", "--json"}, args...)...)
	if err := json.Unmarshal([]byte(out), &status); err != nil {
		t.Fatalf("%v:\n%s", err, out)
	}
	return status
}

func TestStatusShowsAnIPDSPrintersAnswers(t *testing.T) {
	t.Parallel()
	agent := suppliestest.Start(t)
	agent.Set(nil, suppliestest.Ribbon(35))
	p := addPrinter(t, testbed.Start(t, testbed.Options{}), testbed.StartPrinter(t, "printronix-s828"), fmt.Sprint("snmp=", agent.Port()))
	wantExit(t, p.Server.Command("pinfeed", "status", p.Name), 0,
		"idle", "4247, model 03", "144dpi", "Rear tractor: 13.2 x 11 in", "Resources", "Black Ribbon: 35%")
	s := statusAs[statusJSON](t, p.Server, p.Name)
	got := fmt.Sprintln(s.Queue.State, s.Printer.Type, s.Printer.Model, s.Printer.Resolution, s.Printer.Trays, s.Printer.Resources != nil, s.Supplies)
	if want := "idle 4247 03 144dpi [{11} {11}] true [{Black Ribbon 35}]\n"; got != want || len(p.Sheets()) > 0 {
		t.Errorf("got %swant %sand %d sheets", got, want, len(p.Sheets()))
	}
	p.Inject(fault.Fault{Kind: fault.Jam})
	wantExit(t, p.Server.Command("pinfeed", "status", p.URI()), 0, "(media-jam)")
}

func TestStatusShowsOnlyTheSensorsThatAPrinterHas(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for model, hasCoverSwitch := range map[string]bool{"ithaca-90plus": true, "ithaca-150": false} {
		p := addPrinter(t, server, testbed.StartPcOS(t, model, pcossim.Config{Port: pcossim.Serial}))
		p.Inject(fault.Fault{Kind: fault.PaperOut})
		said := statusAs[statusJSON](t, server, p.URI()).Printer
		_, showsCover := said.Sensors["cover_open"]
		if showsCover != hasCoverSwitch || !said.Sensors["paper_out"] || !said.Fittings.Cutter || fmt.Sprint(said.Conditions) != "[{media-empty}]" {
			t.Errorf("%s: %+v", model, said)
		}
	}
}

func TestStatusListsOurQueuesWhetherOrNotTheyAnswer(t *testing.T) {
	t.Parallel()
	dock := startPrinter(t, "ibm-6400")
	server := dock.Server
	till := addPrinter(t, server, testbed.StartPrinter(t, "ithaca-150"))
	server.AddQueue("second", dock.URI(), dock.Model)
	server.AddQueue("foreign", "file:///dev/null", "")
	server.AddClass("pool", dock.Queue)
	till.SwitchOff()
	var got []string
	for _, s := range statusAs[[]statusJSON](t, server) {
		got = append(got, fmt.Sprint(s.Queue.Name, " ", s.NoAnswer == ""))
	}
	if want := "ibm-6400 true, ithaca-150 false, pool false, second true"; strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
	wantExit(t, server.Command("pinfeed", "status", till.Name), 0, "no answers", till.Port)
	wantExit(t, server.Command("pinfeed", "status", till.URI()), 5, till.Port)
	wantExit(t, server.Command("pinfeed", "reset", "pool"), 1, "is a class")
}

func TestToolNeverDisturbsARunningJob(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, "printronix-s828", fault.Fault{Kind: fault.PaperOut, Page: 3})
	twin := p.Server.AddQueue("twin", strings.Replace(p.URI(), "127.0.0.1", "localhost", 1), p.Model)
	job := p.LP("-t", "March invoices", p.Server.File("invoices.pdf", p.numbered(4)))
	p.AwaitReason("media-empty")
	job.AwaitPages(2)
	connections := p.IPDS.Stats().Connections

	s := statusAs[statusJSON](t, p.Server, p.Name)
	if fmt.Sprint(s.Jobs) != "[{March invoices processing 2}]" || !strings.Contains(s.NoAnswer, "in use") {
		t.Errorf("got %+v", s)
	}
	wantExit(t, p.Server.Command("pinfeed", "status"), 0, "media-empty", "2 pages confirmed")
	wantExit(t, p.Server.Command("pinfeed", "status", twin.Name), 0, "in use by a job of queue "+p.Name)
	for _, args := range [][]string{
		{"status", p.URI()}, {"reset", p.Name}, {"reset", twin.Name}, {"reset", p.URI()},
		{"add", "third", p.URI()}, {"add", p.Name, p.URI(), "--replace", "--model", p.Model},
	} {
		wantExit(t, p.Server.Command("pinfeed", args...), 6, p.Name)
	}
	if now := p.IPDS.Stats().Connections; now != connections {
		t.Errorf("%d more connections were made", now-connections)
	}
	p.Cure()
	job.Await(testbed.Completed)
	p.wantPages(1, 2, 3, 4)
}

func TestResetReportsItsOutcome(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for name, test := range map[string]struct {
		config         pcossim.Config
		status, resets int
		phrase         string
	}{
		"serial":    {pcossim.Config{Port: pcossim.Serial}, 0, 1, "accepted"},
		"refused":   {pcossim.Config{Reset: pcossim.ResetRefused}, 7, 0, "refused"},
		"inhibited": {pcossim.Config{Reset: pcossim.ResetInhibited}, 7, 0, "inhibits"},
		"mute":      {pcossim.Config{MuteWhenStalled: true}, 8, -1, "cannot be known"},
	} {
		p := addPrinter(t, server, testbed.StartPcOS(t, "ithaca-90plus", test.config))
		if test.config.MuteWhenStalled {
			p.Inject(fault.Fault{Kind: fault.Jam})
			p.allowViolations = true // Its silence makes the host pad with NULs.
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			wantExit(t, server.Command("pinfeed", "reset", p.Name), test.status, test.phrase)
			if got := p.PcOS.Stats().Resets; test.resets >= 0 && got != test.resets {
				t.Errorf("%d resets, want %d", got, test.resets)
			}
		})
	}
	dock := addPrinter(t, server, testbed.StartPrinter(t, "ibm-6400"))
	wantExit(t, server.Command("pinfeed", "reset", dock.URI()), 0, "accepted")
	dock.SwitchOff()
	wantExit(t, server.Command("pinfeed", "reset", dock.Name), 5, dock.Port)
}
