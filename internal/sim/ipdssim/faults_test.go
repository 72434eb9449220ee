package ipdssim

import (
	"errors"
	"os"
	"testing"
	"time"

	"pinfeed/internal/sim/fault"
)

const (
	outOfForms = "00 80 0001 0000 400100"
	onePrinted = "00 00 0001 0000"
)

func faultAtPage2(model string, kind fault.Kind, readings Readings) Config {
	return Config{Model: model, Readings: readings, PageTime: time.Second, Faults: fault.Plan{{Kind: kind, Page: 2}}}
}

func TestWhatAStoppedPrinterDoes(t *testing.T) {
	for reading, script := range map[StopReading]func(*testHost){
		RepeatsNACK: func(h *testHost) {
			h.ask(askNOP, outOfForms)
			h.resume()
			h.ask(beginPage, outOfForms)
			h.resume()
			h.printer.Cure()
			h.ask(askNOP, onePrinted)
		},
		HoldsReply: func(h *testHost) {
			h.send(askNOP)
			h.expectSilence()
			h.printer.Cure()
			h.expect(onePrinted)
		},
		StopsReading: func(h *testHost) {
			_ = h.conn.SetWriteDeadline(time.Now().Add(time.Hour))
			if _, err := h.conn.Write(make([]byte, 8192)); !errors.Is(err, os.ErrDeadlineExceeded) {
				h.Errorf("the write gave %v, want it to block", err)
			}
		},
		Acknowledges: func(h *testHost) {
			h.ask(askPBD, onePrinted)
			h.send(pages(2, 2)...)
			h.expectOutput("1")
			h.printer.Cure(fault.PaperOut)
			h.expectOutput("1 2")
		},
	} {
		t.Run(reading.String(), func(t *testing.T) {
			withHost(t, faultAtPage2(s828, fault.PaperOut, Readings{WhenStopped: reading}), func(h *testHost) {
				h.send(pages(1, 3)...)
				h.expect(outOfForms)
				h.resume()
				script(h)
			})
		})
	}
}

func TestWhatFaultsDoToPages(t *testing.T) {
	keep, silent := Readings{KeepPages: true}, Readings{WhenStopped: SaysNothing}
	for _, c := range []struct {
		config       Config
		nack, output string
	}{
		{faultAtPage2(s828, fault.PaperOut, Readings{}), outOfForms, "1"},
		{faultAtPage2(s828, fault.PaperOut, keep), outOfForms, "1 2 3"},
		{faultAtPage2(s828, fault.PaperOut, silent), "", "1 2 3"},
		{faultAtPage2(s828, fault.Jam, Readings{}), "00 80 0001 0000 40E000", "1 2!"},
		{faultAtPage2(s828, fault.Jam, silent), "", "1 2! 2 3"},
		{faultAtPage2(s828, fault.CancelKey, silent), "00 80 0001 0000 40E400", "1"},
		{faultAtPage2(s828, fault.Offline, Readings{NACKWhenAsked: true}), "", "1"},
		{faultAtPage2(s828, fault.LinkCut, Readings{}), "", "1 2 3"},
		{faultAtPage2(s828, fault.PowerCycle, Readings{}), "", "1 2!"},
		{faultAtPage2(laserModel, fault.PaperOut, Readings{}), "00 C0" + long(1, 1, 0) + device("400100", "1A"), "1"},
		{faultAtPage2(laserModel, fault.CoverOpen, keep), "00 C0" + long(3, 1, 0) + device("40E600", "03"), "1 2 3"},
		{faultAtPage2(laserModel, fault.Jam, keep), "00 C0" + long(0, 0, 0) + device("40E500", "08"), "1! 2!"},
	} {
		t.Run(c.config.Model+" "+string(c.config.Faults[0].Kind), func(t *testing.T) {
			withHost(t, c.config, func(h *testHost) {
				h.send(pages(1, 3)...)
				if c.nack == "" {
					h.expectSilence()
				} else {
					h.expect(c.nack)
				}
				h.printer.Cure()
				h.expectOutput(c.output)
			})
		})
	}
}

func TestAPowerCycleIsAnnouncedToTheNextHost(t *testing.T) {
	withHost(t, Config{Model: s828, FirstCount: 9}, func(h *testHost) {
		h.printer.Inject(fault.Fault{Kind: fault.PowerCycle, CureAfter: time.Hour})
		h.dial()
		h.expectSilence()
		time.Sleep(time.Hour)
		h.connect()
		h.ask(askNOP, "00 80 0000 0000 010000")
	})
}

func TestAnyExceptionCanBeAskedFor(t *testing.T) {
	withHost(t, Config{Model: laserModel}, func(h *testHost) {
		h.ask(askNOP, "00 40"+long(0, 0, 0))
		h.printer.Inject(fault.Fault{Kind: fault.Exception, ID: 0x400400, Action: 0x22, CureAfter: time.Second})
		h.expect("00 C0" + long(0, 0, 0) + device("400400", "22"))
		h.resume()
		time.Sleep(2 * time.Second)
		h.printer.Plan(fault.Fault{Kind: fault.Exception, ID: 0x02AF01, Page: 2})
		h.send(pages(1, 2)...)
		h.expect("00 C0" + long(1, 1, 1) + "02AF 0C 00 DE 00 0001 0000 0000 D6BF 0000 0000 00 01 00000002")
		if got := h.printer.Violations(); len(got) > 0 {
			t.Errorf("the host is blamed: %q", got)
		}
	})
}

func TestAFaultCanStrikeAtAByte(t *testing.T) {
	withHost(t, Config{Model: s828, Faults: fault.Plan{{Kind: fault.LinkCut, Byte: 24 + 30 + 10}}}, func(h *testHost) {
		h.send(pages(1, 1)...)
		h.send(pages(2, 2)...)
		h.expectOutput("1")
	})
}

func TestUnknownRecordsComeAmongTheReplies(t *testing.T) {
	withHost(t, Config{Model: s828, Readings: Readings{UnknownRecords: true}}, func(h *testHost) {
		h.send(askNOP)
		h.expectRecord(recordChatter)
		h.expect("00 00 0000 0000")
		h.printer.Inject(fault.Fault{Kind: fault.CoverOpen})
		h.expectRecord(recordNotReady)
	})
}
