package ipdssim

import (
	"errors"
	"io"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"pinfeed/internal/sim/fault"
)

func TestALaserReceivesCommitsAndStacksSecondsApart(t *testing.T) {
	for _, late := range []bool{false, true} {
		config := Config{Model: laserModel, PageTime: 300 * time.Millisecond, Transit: 2 * time.Second, Readings: Readings{CommitsLate: late}}
		withHost(t, config, func(h *testHost) {
			h.send(pages(1, 20)...)
			time.Sleep(2950 * time.Millisecond)
			h.ask(askNOP, "00 40"+long(20, map[bool]int{false: 10, true: 3}[late], 3))
		})
	}
}

func TestContinuousFormsHoldTheirLastPages(t *testing.T) {
	withHost(t, Config{Model: laserModel, PageTime: time.Second, HeldPages: 3}, func(h *testHost) {
		h.send(pages(1, 5)...)
		h.ask(askPBD, "00 40"+long(5, 5, 1))
		h.expectOutput("1 2")
		h.send(pages(6, 6)...)
		h.expectOutput("1 2 3")
		h.ask(askSRP, "00 40"+long(6, 6, 6))
	})
}

func TestEachTrayGivesItsOwnPaper(t *testing.T) {
	config := Config{Model: laserModel, Resolution: 300, Trays: map[byte]Size{1: {8.5, 14}}}
	sheets := printed(t, config, slices.Concat(pages(1, 1), []string{"D68F 00 1500 01"}, pages(2, 2))...).Sheets()
	if sheets[0].Height != 3300 || sheets[1].Height != 4200 || sheets[1].Source != "Tray2" {
		t.Errorf("sheets of %d and %d rows, the second from %s", sheets[0].Height, sheets[1].Height, sheets[1].Source)
	}
}

func TestOnlyLasersTakeTheFlagForLongReplies(t *testing.T) {
	for model, want := range map[string]int{laserModel: 0, s828: 1, linePrint: 1} {
		if got := printed(t, Config{Model: model}, "D603 10").Violations(); len(got) != want {
			t.Errorf("%s: violations %q", model, got)
		}
	}
}

func TestAMediaOriginOutlivesItsJob(t *testing.T) {
	got := printed(t, Config{Model: laserModel}, slices.Concat([]string{"D68F 00 1600 02"}, pages(1, 1), []string{"D68F 00 1600 00"}, pages(2, 2))...).Violations()
	if len(got) != 1 || !strings.Contains(got[0], "media origin 2") {
		t.Errorf("violations %q", got)
	}
}

func TestAChangeOfFormLengthCanBeAnnounced(t *testing.T) {
	const shortForm = "D68F 80 1700 00 3840 2FD0 14A0"
	withHost(t, Config{Model: s828, Readings: Readings{AnnouncesMedia: true}}, func(h *testHost) {
		h.ask(shortForm, "00 80 0000 0000 010100")
		h.resume()
		h.ask(shortForm, "00 00 0000 0000")
	})
}

func TestAPageCanCrashAPrinterThatIsSlowToBoot(t *testing.T) {
	config := Config{Model: s828, BootTime: 70 * time.Second, PageFaults: map[int]fault.Fault{2: {Kind: fault.PowerCycle}}}
	config.QuietPowerOn = true
	withHost(t, config, func(h *testHost) {
		for range 2 {
			h.send(pages(2, 2)...)
			time.Sleep(69 * time.Second)
			h.dial()
			if _, err := h.read(); !errors.Is(err, syscall.ECONNRESET) && !errors.Is(err, io.EOF) {
				h.Fatalf("a printer that is booting gave %v", err)
			}
			time.Sleep(time.Second)
			h.connect()
		}
		h.expectOutput("2! 2!")
	})
}
