package ipdssim

import (
	"bytes"
	"io"
	"slices"
	"testing"
	"time"

	"pinfeed/ipds"
)

func TestRepliesHoldWhatTheManualsPrint(t *testing.T) {
	for model, pieces := range map[string][]string{
		s828: {
			"FF 4247 03 0000 001E C4C3 FF10 8010 80F2 80F4 80F6 80F8 9005 9007 900D 9015 9017 F001 FF02",
			"000E D7E3 FF20 1001 4020 5041 1000", "0006 C3C6 FF20", "000C C2C3 FF10 1001 4022 A0C0",
			"0018 0001 0100 0000 3840 4A40 3DE0 0000 0000 4A40 3DE0 3000",
			"000A 0003 00 00 05A0 05A0", "000F 0004 0B 01 00 0006D000 00000000", "0006 0005 0008",
			"0006 0006 0B00", "0008 0009 01 2B 56 AB", "0006 000A FF00", "0007 000E 0D 11 18",
		},
		linePrint: {
			"0016 C4C3 FF10 80F2 80F4 80F6 80F8 9005 9017 F001 FF02", "000C D7E3 FF20 1001 4022 5041",
			"000C E5C7 FF20 1001 4022 A004", "0008 D6D3 FF10 1505", "000F 0004 0B 01 00 00080000 00000000", "0007 0009 01 56 AB",
		},
	} {
		withHost(t, Config{Model: model}, func(h *testHost) {
			identity, _ := h.query("D6E4 80")
			characteristics, parts := h.query("D68F 80 F300")
			if model == s828 && (parts < 2 || len(identity) != 111-5) {
				t.Errorf("%d parts of characteristics, and an identity of %d bytes", parts, len(identity))
			}
			for _, piece := range pieces {
				if !bytes.Contains(slices.Concat(identity, characteristics), unhex(piece)) {
					t.Errorf("%s does not report %s", model, piece)
				}
			}
		})
	}
}

func TestLaserReportsItsEquipment(t *testing.T) {
	for piece, config := range map[string]Config{
		"000E C9D6 FF10 1001 4003 5003 5082": {},
		"000C C9D6 FF10 1001 4003 5003":      {NoG4: true},
		"A004 000C E5C7":                     {NoIOImages: true},
		"000A 0003 0000 0960 0960":           {Resolution: 240},
		"2FD0 3DE0 00E3 00E3 2E0A 3C1A D000": {},
		"2FD0 3DE0 00E3 00E3 2E0A 3C1A 5000": {NoDuplex: true},
	} {
		config.Model, config.OtherCounterForm = laserModel, true
		withHost(t, config, func(h *testHost) {
			identity, _ := h.query("D6E4 80")
			characteristics, _ := h.query("D68F 80 F300")
			if !bytes.Contains(slices.Concat(identity, characteristics), unhex(piece)) {
				t.Errorf("%s is not reported", piece)
			}
		})
	}
}

func TestResourceListNamesWhatWasLoaded(t *testing.T) {
	withHost(t, Config{Model: s828}, func(h *testHost) {
		h.send("D6DF 00 07", endPage, "D65F 00 0002", endPage)
		h.ask("D633 80 F400 FF 0000 03 FF 00", "00 04 00000000 FF 06 04 01 01 0002 06 05 01 01 0007 01")
		h.ask("D633 80 F400 FF 0000 05 05 00 0008", "00 04 00000000 FF 06 05 01 00 0008 01")
	})
}

func TestCountersWrapAndCorrelationIDsComeBack(t *testing.T) {
	withHost(t, Config{Model: s828, FirstCount: 0xFFFE, PageTime: time.Second}, func(h *testHost) {
		h.send(pages(1, 3)...)
		h.ask("D603 C0 1234", "40 1234 00 FFFE 0000")
		h.ask(askPBD, "00 00 0001 0000")
	})
}

func TestDataIsDroppedFromANACKUntilTheResumeRecord(t *testing.T) {
	withHost(t, Config{Model: s828}, func(h *testHost) {
		h.ask("D6BF 40 0012", "40 0012 80 0000 0000 800200")
		h.send(append(pages(1, 1), askNOP)...)
		h.expectSilence()
		h.resume()
		h.send(pages(2, 2)...)
		h.expectOutput("2")
	})
}

func TestBreachesOfTheDialogAreNoticed(t *testing.T) {
	for name, script := range map[string]func(*testHost){
		"data after ARQ":      func(h *testHost) { h.send(askNOP, beginPage); h.expect("00 80 0000 0000 800400") },
		"nothing to continue": func(h *testHost) { h.ask("D603 A0", "00 80 0000 0000 020402") },
		"long replies":        func(h *testHost) { h.ask("D603 90", "00 00 0000 0000") },
		"stray resume":        func(h *testHost) { h.resume(); h.ask(askNOP, "00 00 0000 0000") },
		"data before a held reply": func(h *testHost) {
			h.send(append(pages(1, 1), askPBD)...)
			h.ask(askNOP, "00 80 0001 0000 800400")
		},
		"split command": func(h *testHost) {
			h.write(ipds.AppendDataRecord(nil, ipds.ToPrinter, unhex("0005D6")))
			h.write(ipds.AppendDataRecord(nil, ipds.ToPrinter, unhex("0380")))
			h.expect("00 00 0000 0000")
		},
	} {
		withHost(t, Config{Model: s828, PageTime: time.Second}, func(h *testHost) {
			script(h)
			if got := h.printer.Violations(); len(got) != 1 {
				t.Errorf("%s: violations %q, want one", name, got)
			}
		})
	}
}

func TestLongSenseNamesTheCommandAndThePage(t *testing.T) {
	withHost(t, Config{Model: laserModel}, func(h *testHost) {
		h.send("D633 00 F600 C10100", "D6AF 00 00000007", wic(8, 8, 0, 0))
		h.expect("00 C0" + long(0, 0, 0) + "08C1 01 00 DE 01 0001 0000 0000 D63D 0000 0000 00 00 00000007")
	})
}

func TestExceptionHandlingControlDecidesThePagesFate(t *testing.T) {
	for _, c := range []struct{ handling, reply, output string }{
		{"010001", "00 00 0001 0000", "1"},
		{"410001", "00 80 0001 0000 08C100", "1"},
		{"C10100", "00 80 0000 0000 08C100", ""},
		{"C10101", "00 80 0001 0000 08C100", "1!"},
		{"C10102", "00 80 0001 0000 08C100", "1"},
	} {
		withHost(t, Config{Model: s828}, func(h *testHost) {
			h.send("D633 00 F600"+c.handling, beginPage, wic(8, 1, 0x4A40, 0), "D64D 00 FF", end, endPage, askNOP)
			h.expect(c.reply)
			h.expectOutput(c.output)
		})
	}
}

func TestDuplexCountsBySheetsAlongThePaperPath(t *testing.T) {
	withHost(t, Config{Model: laserModel, PageTime: time.Second}, func(h *testHost) {
		h.send(append([]string{duplex}, pages(1, 5)...)...)
		h.ask(askNOP, "00 40"+long(5, 2, 0))
		h.ask(askPBD, "00 40"+long(5, 4, 0))
		h.expectOutput("1 2b 3 4b")
		h.ask(askSRP, "00 40"+long(5, 5, 5))
	})
}

func TestDiscardKeepsOnlyCommittedPages(t *testing.T) {
	withHost(t, Config{Model: laserModel, PageTime: time.Second}, func(h *testHost) {
		h.send(append(pages(1, 3), beginPage)...)
		h.ask(askDBD, "00 40"+long(1, 1, 0))
		h.expectOutput("1")
	})
}

func TestAnOpenPageOutlivesItsConnection(t *testing.T) {
	for next, want := range map[string]string{"D697 80": "1!", askDBD: ""} {
		withHost(t, Config{Model: s828}, func(h *testHost) {
			h.send(beginPage)
			h.conn.Close()
			h.connect()
			h.send(next)
			h.expectOutput(want)
		})
	}
}

func TestWhatANewConnectionFinds(t *testing.T) {
	for _, c := range []struct {
		readings      Readings
		reply, output string
	}{
		{Readings{}, "00 00 000A 0000", "1 2 3"},
		{Readings{DropOnClose: true}, "00 00 0008 0000", "1"},
		{Readings{ResetCounters: true}, "00 00 0000 0000", "1 2 3"},
	} {
		withHost(t, Config{Model: s828, Readings: c.readings, FirstCount: 7, PageTime: time.Second}, func(h *testHost) {
			h.send(pages(1, 3)...)
			h.conn.Close()
			h.expectOutput(c.output)
			h.connect()
			h.ask(askNOP, c.reply)
		})
	}
	withHost(t, Config{Model: laserModel, Readings: Readings{RestartNACK: true}}, func(h *testHost) {
		h.expectSilence()
		h.ask("D6E4 80", "00 C0"+long(0, 0, 0)+device("010000", "0D"))
	})
}

func TestASecondHostWaitsOrIsRefused(t *testing.T) {
	for _, refuse := range []bool{false, true} {
		withHost(t, Config{Model: s828, Readings: Readings{RefuseWhenBusy: refuse}}, func(h *testHost) {
			first := h.conn
			h.dial()
			h.expectSilence()
			first.Close()
			if refuse {
				h.expectSilence()
			} else {
				h.finishHandshake()
			}
		})
	}
}

func TestFullBuffersHoldTheHostBack(t *testing.T) {
	withHost(t, Config{Model: s828, PageTime: time.Second, PageBuffer: 2, InputBuffer: 100}, func(h *testHost) {
		start := time.Now()
		for id := range 500 {
			h.send(pages(id, id)...)
		}
		if waited, held := time.Since(start), h.printer.Stats().MostHeld; waited < 5*time.Minute || held != 3 {
			t.Errorf("the host waited %v, and the printer held %d pages", waited, held)
		}
	})
}

func TestIdleTimeIsTheWaitForPages(t *testing.T) {
	withHost(t, Config{Model: s828, PageTime: time.Second}, func(h *testHost) {
		time.Sleep(time.Hour)
		h.send(pages(1, 2)...)
		time.Sleep(5 * time.Second)
		h.send(pages(3, 3)...)
		h.expectOutput("1 2 3")
		if stats := h.printer.Stats(); stats.Busy != 3*time.Second || stats.Idle != 3*time.Second {
			t.Errorf("busy %v and idle %v, want 3 s each", stats.Busy, stats.Idle)
		}
	})
}

func FuzzServe(f *testing.F) {
	f.Add(ipds.AppendDataRecord(nil, ipds.ToPrinter, wire("D68F 80 F300")))
	f.Add(append(ipds.AppendDataRecord(nil, ipds.ToPrinter, wire(endPage, askNOP)), unhex("00000008 0000000D")...))
	f.Add(ipds.AppendDataRecord(nil, ipds.ToPrinter, wire(duplex, beginPage, endPage, askSRP)))
	f.Fuzz(func(t *testing.T, records []byte) {
		p := New(Config{Model: laserModel, Resolution: 240})
		var replies bytes.Buffer
		handshake := unhex("00000010 00000001 00000001 00000002 00000008 00000005")
		p.Serve(struct {
			io.ReadCloser
			io.Writer
		}{io.NopCloser(bytes.NewReader(append(handshake, records...))), &replies})
		for replies.Len() > 0 {
			if _, err := ipds.ReadRecord(&replies); err != nil {
				t.Fatalf("the printer sent a bad record: %v", err)
			}
		}
	})
}
