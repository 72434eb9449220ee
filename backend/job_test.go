package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"pinfeed/internal/cups"
	"pinfeed/internal/deliver"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
)

const s828, ithaca = "printronix-s828", "ithaca-90plus"

func wantSheets(t *testing.T, printer *testbed.Printer, want int) {
	t.Helper()
	if got := len(paper.Whole(printer.Sheets())); got != want || len(printer.Violations()) > 0 {
		t.Errorf("%d sheets, want %d; violations %q", got, want, printer.Violations())
	}
}

func TestJobClearsStaleReasonsCountsPagesAndLeavesNoCheckpoint(t *testing.T) {
	for _, model := range []string{s828, ithaca} {
		printer := testbed.StartPrinter(t, model)
		s := newScheduler(t, printer.URI("trace=true"))
		p := s.print(filtered(t, model, 3))
		p.wantExit(cups.ExitOK, "PAGE: total 3\n", "DEBUG: Trace > ", "DEBUG: Trace < ")
		wantSheets(t, printer, 3)
		overheard, _ := io.ReadAll(p.back)
		if !regexp.MustCompile(`(?m)^STATE: -.*media-empty.*media-jam`).MatchString(p.log.String()) || s.checkpoints() > 0 || len(overheard) == 0 {
			t.Errorf("%s: %d checkpoints, %d bytes on the back channel, and the log:\n%s", model, s.checkpoints(), len(overheard), p.log.String())
		}
	}
}

func TestRawCopiesAreMadeOnlyFromASpoolFile(t *testing.T) {
	printer := testbed.StartPrinter(t, s828)
	s, stream := newScheduler(t, printer.URI()), filtered(t, s828, 2)
	s.copies = "3"
	s.print(stream).wantExit(cups.ExitOK)
	wantSheets(t, printer, 2)
	s.file = filepath.Join(t.TempDir(), "spool")
	check(t, os.WriteFile(s.file, stream, 0o600))
	s.print(nil).wantExit(cups.ExitOK, "PAGE: total 6\n")
	wantSheets(t, printer, 8)
}

func TestSideChannel(t *testing.T) {
	printer := testbed.StartPrinter(t, s828, fault.Fault{Kind: fault.PaperOut, Page: 2})
	p := newScheduler(t, printer.URI()).start()
	want := func(command cups.SideCommand, status cups.SideStatus, data ...byte) {
		t.Helper()
		if reply := p.ask(command); reply.Status != status || !bytes.Equal(reply.Data, data) {
			t.Errorf("command %d: got %+v, want status %d and % X", command, reply, status, data)
		}
	}
	want(cups.SideGetBidi, cups.SideOK, 1)
	want(cups.SideGetConnect, cups.SideOK, 0)
	want(cups.SideGetState, cups.SideOK, byte(cups.StateOnline))
	want(cups.SideSoftReset, cups.SideOK)
	want(cups.SideDrainOutput, cups.SideOK)
	want(6, cups.SideNotImplemented)
	if id := string(p.ask(cups.SideGetDeviceID).Data); !strings.Contains(id, "4247") {
		t.Errorf("the device ID is %q", id)
	}

	p.send(filtered(t, s828, 3))
	p.await("STATE: +media-empty")
	want(cups.SideGetConnect, cups.SideOK, 1)
	want(cups.SideGetState, cups.SideOK, byte(cups.StateOnline|cups.StateMediaEmpty))
	want(cups.SideSoftReset, cups.SideNotImplemented)
	time.AfterFunc(100*time.Millisecond, func() { printer.Cure() })
	want(cups.SideDrainOutput, cups.SideOK)
	wantSheets(t, printer, 3)
	p.input.Close()
	p.wantExit(cups.ExitOK, "STATE: -media-empty\n")
}

func TestSignalThatCupsdCannotExplainNeverCompletesTheJob(t *testing.T) {
	config := ipdssim.Config{Model: s828, FirstCount: 20, Faults: fault.Plan{{Kind: fault.PaperOut, Page: 3}}}
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		printer := testbed.StartIPDS(t, config)
		s, stream := newScheduler(t, printer.URI()), filtered(t, s828, 6)
		p := s.start()
		p.send(stream) // and the input stays open
		p.await("PAGE: total 2")
		p.await("STATE: +media-empty")
		check(t, p.Process.Signal(signal))
		if _ = p.Wait(); signal == syscall.SIGTERM {
			p.wantExit(cups.ExitRetryNow)
		}
		printer.Cure()
		s.print(stream).wantExit(cups.ExitOK, "Resuming the job at page 3", "PAGE: total 6\n")
		wantSheets(t, printer, 6)
		s.print(stream).wantExit(cups.ExitOK)
		wantSheets(t, printer, 12)
	}
}

func TestFailuresHaveTheirExitCodes(t *testing.T) {
	printer := testbed.StartPrinter(t, s828)
	stream := filtered(t, s828, 2)
	newScheduler(t, printer.URI()).print(nil).wantExit(cups.ExitOK)
	newScheduler(t, printer.URI()).print(stream[:len(stream)-20]).wantExit(cups.ExitHold, "ERROR: The print data stopped short")
	newScheduler(t, printer.URI()).print([]byte("plain text\n")).wantExit(cups.ExitCancel, "ERROR: The print data is not IPDS")
	newScheduler(t, printer.URI("window=many")).print(stream).wantExit(cups.ExitStop, "ERROR: Bad device URI", "window")
	printer.SwitchOff()
	newScheduler(t, printer.URI("contimeout=1")).print(stream).wantExit(cups.ExitFailed,
		"STATE: +connecting-to-device", "STATE: -connecting-to-device", "ERROR: Gave up on the printer")

	usage := exec.Command(testbed.Install(t).Backend("ipds"), "--help")
	if out, _ := usage.CombinedOutput(); usage.ProcessState.ExitCode() != 1 || !bytes.HasPrefix(out, []byte("ERROR: ")) {
		t.Errorf("a usage error gave %v: %s", usage.ProcessState, out)
	}
}

func TestFilterThatEndsBadlyNeverCompletesTheJob(t *testing.T) {
	printer := testbed.StartPrinter(t, s828)
	run := func(stream []byte, said ...cups.SideCommand) *process {
		p := newScheduler(t, printer.URI()).start()
		for _, command := range said {
			check(t, p.side.Send(cups.SideMessage{Command: command}))
		}
		p.ask(cups.SideGetBidi)
		p.send(stream)
		p.input.Close()
		return p
	}
	run(nil, cups.SideFilterStarted).wantExit(cups.ExitHold, "ERROR: The print data stopped short")
	stream := filtered(t, s828, 2)
	p := run(stream[:len(stream)-20], cups.SideFilterStarted, cups.SideFilterFailed)
	if p.wantExit(cups.ExitHold); strings.Contains(p.log.String(), "ERROR") {
		t.Errorf("the filter's own message was buried:\n%s", p.log.String())
	}
}

func TestFileThatAURINamesIsLeftAlone(t *testing.T) {
	victim := filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(victim, []byte("mine"), 0o600))
	newScheduler(t, "pcos:"+victim).print(filtered(t, ithaca, 1)).wantExit(cups.ExitFailed, "ERROR: ", victim)
	if content, _ := os.ReadFile(victim); string(content) != "mine" {
		t.Errorf("the file holds %q", content)
	}
}

func TestLinkPlantedInTheCacheIsNotFollowed(t *testing.T) {
	printer := testbed.StartPrinter(t, ithaca)
	s, elsewhere := newScheduler(t, printer.URI()), t.TempDir()
	check(t, os.Symlink(elsewhere, filepath.Join(s.cache, cacheName)))
	s.print(filtered(t, ithaca, 1)).wantExit(cups.ExitOK, "WARNING: Cannot save the job's progress")
	info, _ := os.Stat(elsewhere)
	if files, _ := os.ReadDir(elsewhere); len(files) > 0 || int(info.Sys().(*syscall.Stat_t).Uid) != os.Geteuid() {
		t.Errorf("the link's target holds %v and is %+v", files, info.Sys())
	}
}

// An ordinary user has nothing to give up, and must stay who they are.
func TestPcOSBackendKeepsNoMoreOfRootThanItNeeds(t *testing.T) {
	worker, reserve := fmt.Sprint(os.Geteuid()), fmt.Sprint(os.Geteuid())
	if lp, err := user.Lookup("lp"); os.Geteuid() == 0 {
		check(t, err)
		worker = lp.Uid
	}
	for name, c := range map[string]struct {
		port  pcossim.Port
		mode  os.FileMode
		saved string
	}{
		"network":             {pcossim.TCP, 0, worker},
		"port of a group":     {pcossim.Serial, 0o660, worker},
		"port of its owner's": {pcossim.Serial, 0o600, reserve},
	} {
		printer := testbed.StartPcOS(t, ithaca, pcossim.Config{Port: c.port})
		if c.mode != 0 {
			check(t, os.Chmod(printer.Port, c.mode))
			if os.Geteuid() == 0 {
				check(t, os.Chown(printer.Port, 0, 20))
			}
		}
		p := newScheduler(t, printer.URI()).start()
		p.send(filtered(t, ithaca, 1))
		p.await("PAGE: total 1")
		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Process.Pid))
		check(t, err)
		if want := fmt.Sprintf("Uid:\t%s\t%[1]s\t%s\t%[1]s\n", worker, c.saved); !bytes.Contains(status, []byte(want)) {
			t.Errorf("%s: want %q in\n%s", name, want, status)
		}
		p.input.Close()
		p.wantExit(cups.ExitOK)
	}
}

func TestFlappingPrinterCannotFloodTheLog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out bytes.Buffer
		s := newStatus(cups.NewLog(&out))
		for range 50000 {
			s.Conditions(deliver.Condition{Reason: deliver.MediaJam, Sentence: "jam"})
			s.Conditions(deliver.Condition{Reason: deliver.CoverOpen, Sentence: "cover"})
			s.Debug("again")
			time.Sleep(time.Millisecond)
		}
		s.Conditions()
		s.close()
		if lines := strings.Count(out.String(), "\n"); lines > 2000 || !strings.HasSuffix(out.String(), "STATE: -cover-open\n") {
			t.Errorf("%d lines, ending in %q", lines, out.String()[out.Len()-60:])
		}
	})
}

func TestFileThatTheFilterRefusesEndsOnlyItsJob(t *testing.T) {
	printer := testbed.StartPrinter(t, s828)
	stream := filtered(t, s828, 2)
	for _, written := range [][]byte{nil, stream[:len(stream)-20]} {
		p := newScheduler(t, printer.URI()).start()
		check(t, p.side.Send(cups.SideMessage{Command: cups.SideFilterStarted}))
		p.send(written)
		check(t, p.side.Send(cups.SideMessage{Command: cups.SideFilterRefused}))
		p.input.Close()
		if p.wantExit(cups.ExitCancel); strings.Contains(p.log.String(), "ERROR") {
			t.Errorf("the filter's own message was buried:\n%s", p.log.String())
		}
	}
	wantSheets(t, printer, 1)
}

func TestKilledBackendStopsTheQueueIfTheJobCannotBeHeld(t *testing.T) {
	printer := testbed.StartPrinter(t, s828, fault.Fault{Kind: fault.PaperOut, Page: 1})
	p := newScheduler(t, printer.URI()).print(filtered(t, s828, 1))
	p.await("STATE: +media-empty")
	check(t, p.Process.Kill())
	p.await("STATE: paused\n")
}

func TestEachJobSaysSoWhereThePromiseCannotHold(t *testing.T) {
	const warning = "WARNING: Under legacy-printer-app"
	printer := testbed.StartPrinter(t, s828)
	for _, c := range []struct {
		env    []string
		stream []byte
		warns  bool
	}{
		{[]string{"SOFTWARE=CUPS/2.5.99", "CUPS_CACHEDIR="}, filtered(t, s828, 1), true},
		{[]string{"SOFTWARE=CUPS/2.5.99", "CUPS_CACHEDIR="}, nil, false}, // It only asks for the state.
		{[]string{"SOFTWARE=CUPS/2.5.99"}, filtered(t, s828, 1), false},
	} {
		s := newScheduler(t, printer.URI())
		s.env = c.env
		p := s.print(c.stream)
		if p.wantExit(cups.ExitOK); strings.Contains(p.log.String(), warning) != c.warns {
			t.Errorf("with %v the log is:\n%s", c.env, p.log.String())
		}
	}
	wantSheets(t, printer, 2)
}
