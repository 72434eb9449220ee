package e2e

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"

	"pinfeed/internal/desktop/desktoptest"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
)

// startWatch runs "pinfeed watch" until the test ends or interrupt is called.
func startWatch(t *testing.T, p *printer, env ...string) (out *testbed.Transcript, interrupt func()) {
	t.Helper()
	out = &testbed.Transcript{}
	command := withEnv(p.Server.Command("pinfeed", "watch"), env...)
	command.Stdout, command.Stderr = out, out
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	interrupt = sync.OnceFunc(func() {
		_ = command.Process.Signal(os.Interrupt) // Wait tells if it had ended.
		if err := command.Wait(); err != nil || t.Failed() {
			t.Errorf("watch ended with %v, and said:\n%s", err, out)
		}
	})
	t.Cleanup(interrupt)
	out.Await(t, p.Name+": idle")
	return out, interrupt
}

func watchOnDesktop(t *testing.T, p *printer) (*testbed.Transcript, *desktoptest.Screen, func()) {
	t.Helper()
	bus := desktoptest.StartBus(t)
	screen := bus.StartScreen("body-markup")
	out, interrupt := startWatch(t, p, "DBUS_SESSION_BUS_ADDRESS="+bus.Address)
	return out, screen, interrupt
}

func awaitNotice(t *testing.T, screen *desktoptest.Screen, phrase string) {
	t.Helper()
	testbed.Await(t, "one notice that says "+phrase, func() bool {
		showing := screen.Showing()
		return len(showing) == 1 && strings.Contains(strings.ToLower(showing[0]), phrase)
	})
}

func awaitNoNotice(t *testing.T, screen *desktoptest.Screen) {
	t.Helper()
	testbed.Await(t, "the notice to go", func() bool { return len(screen.Showing()) == 0 })
}

func TestWatchFollowsAJobThroughAFault(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, "printronix-s828", fault.Fault{Kind: fault.PaperOut, Page: 3})
	out, screen, _ := watchOnDesktop(t, p)
	p.LP("-t", "<b>R&D</b> \u202e", p.Server.File("report.pdf", p.numbered(4)))
	awaitNotice(t, screen, p.Name+": out of paper")
	awaitNotice(t, screen, "&lt;b&gt;r&amp;d&lt;/b&gt;")
	out.Await(t, "media-empty")
	out.Await(t, "processing, 2 pages confirmed")
	if strings.Contains(out.String()+screen.Showing()[0], "\u202e") {
		t.Error("the title can turn the text around")
	}
	p.Cure()
	out.Await(t, "completed, 4 pages confirmed")
	awaitNoNotice(t, screen)
}

func TestWatchAsksForASlipAndTakesItsNoticeAlong(t *testing.T) {
	t.Parallel()
	till := testbed.StartPcOS(t, "ithaca-90plus", pcossim.Config{InsertAfter: pcossim.ByHand})
	p := addPrinter(t, testbed.Start(t, testbed.Options{}), till)
	_, screen, interrupt := watchOnDesktop(t, p)
	job := p.Print([]byte("Pay to the order of\n"), "InputSlot=Slip")
	awaitNotice(t, screen, "insert")
	interrupt()
	if showing := screen.Showing(); len(showing) > 0 {
		t.Errorf("left behind: %q", showing)
	}
	p.PcOS.InsertForm()
	job.Await(testbed.Completed)
}

func TestWatchGoesOnWithoutABusAndPastARestartOfCupsd(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, "ithaca-90plus", fault.Fault{Kind: fault.PaperOut, Page: 2})
	p.Print([]byte("before\n")).Await(testbed.Completed)
	out, _ := startWatch(t, p)
	job := p.Print([]byte("one\ntwo\n"))
	out.Await(t, "without desktop notifications")
	p.Cure()
	job.Await(testbed.Completed)
	p.Server.Stop()
	out.Await(t, "still trying")
	p.Server.Restart()
	job = p.LP("-t", "quick", p.Server.File("receipt", []byte("after\n")))
	out.Await(t, fmt.Sprintf(`job %d "quick" completed, 1 page confirmed`, job.ID))
	if said := out.String(); strings.Contains(said, "job 1 ") || strings.Count(said, "without desktop") != 1 {
		t.Error("watch told of the past, or warned twice")
	}
}
