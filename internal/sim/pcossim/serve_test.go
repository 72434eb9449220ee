package pcossim

import (
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/link"
)

// cable is a host's connection to a printer on the fake clock.
type cable struct {
	*Printer
	t    *testing.T
	conn *link.Conn
}

func connected(t *testing.T, name string, config Config, test func(*testing.T, *cable)) {
	t.Helper()
	t.Run(name, func(t *testing.T) {
		synctest.Test(t, func(t *testing.T) {
			c := &cable{Printer: New(config), t: t}
			defer c.Close()
			c.plugIn()
			test(t, c)
		})
	})
}

func (c *cable) plugIn() {
	host, printer := link.Pipe(link.Config{Split: true})
	c.conn = host
	go c.Serve(printer)
}

// exchange sends, lets the printer do all that it can in no time, and checks the replies.
func (c *cable) exchange(send, want string) {
	c.t.Helper()
	if _, err := io.WriteString(c.conn, send); err != nil {
		c.t.Fatal(err)
	}
	_ = c.conn.SetReadDeadline(time.Now().Add(time.Millisecond))
	if got, _ := io.ReadAll(c.conn); string(got) != want {
		c.t.Errorf("% .20X got the reply % X, want % X", send, got, want)
	}
}

func TestInquiries(t *testing.T) {
	connected(t, "90PLUS", Config{}, func(_ *testing.T, c *cable) {
		c.exchange("\x05\x04\x05\x05\x05\x09", "\x06\x04\x06\x05\x06\x09")
		c.exchange("\x05\x14", "\x06\x14\x2c\x40\x4f\x41\x5b")
		c.exchange("\x05\x0b\x05\x0b", "\x06\x0b\x15\x0b")
		c.exchange("\x05\x15", "\x06\x15\x70MFG:Ithaca-Periph.;CMD:M90CL,IPCL;CLS:PRINTER;MDL:S90 PcOS;"+
			"DES:Ithaca-Peripherals Series 90;REV:02.20;OPTS:$9103")
		c.Inject(fault.Fault{Kind: fault.PaperOut})
		c.Inject(fault.Fault{Kind: fault.CoverOpen})
		c.exchange("a\r\x1bq\x07\x05\x04\x05\x08\x05\x09", "\x15\x04\x15\x08\x15\x09")
		c.exchange("\x05\x14\x05\x0f", "\x06\x14\x2c\x54\x41\x61\x5b\x06\x0f\x2a\x45\x40")
		c.Cure()
		c.exchange("", "\x01\x07")
	})
	connected(t, "150", Config{Profile: series150()}, func(_ *testing.T, c *cable) {
		c.exchange("\x05\x03\x05\x08\x05\x14\x05\x0f", "\x06\x0f\x2a\x41\x40")
	})
	connected(t, "one-way", Config{Port: ParallelOneWay}, func(_ *testing.T, c *cable) { c.exchange("\x05\x04\x1bq\x01", "") })
	connected(t, "mute", Config{MuteWhenStalled: true}, func(_ *testing.T, c *cable) {
		c.Inject(fault.Fault{Kind: fault.Jam})
		c.exchange("\x05\x04", "")
	})
	connected(t, "chatter", Config{Chatter: time.Second}, func(_ *testing.T, c *cable) {
		time.Sleep(2 * time.Second)
		c.exchange("", "\x06\x01\x06\x04")
	})
}

func TestInquiryInsideGraphics(t *testing.T) {
	for name, tc := range map[string]struct {
		reading PayloadReading
		reply   string
		stuck   bool
	}{
		"kept": {ActedOnAndKept, "\x06\x04", false}, "removed": {ActedOnAndRemoved, "\x06\x04", true}, "data": {PlainData, "", false},
	} {
		connected(t, name, Config{PayloadInquiries: tc.reading}, func(t *testing.T, c *cable) {
			c.exchange("\x1bK\x02\x00\x05\x04", tc.reply)
			if c.State().MidCommand != tc.stuck {
				t.Errorf("%+v", c.State())
			}
			wantViolation(t, c.Printer, "05 byte")
		})
	}
}

func TestPrintingTakesTime(t *testing.T) {
	connected(t, "line and head", Config{LineSpeed: 125, HeadSpeed: 1, FeedSpeed: 1}, func(t *testing.T, c *cable) {
		start := time.Now()
		_, _ = io.WriteString(c.conn, "\x1bL\x78\x00"+strings.Repeat("\x80", 120)+"\r\x1bJ\xd8\x1bq\x01")
		_, _ = io.ReadFull(c.conn, make([]byte, 2))
		if took := time.Since(start).Round(time.Second); took != 4*time.Second {
			t.Errorf("a second on the wire, two at half speed and one feeding took %v", took)
		}
	})
	connected(t, "empty early", Config{HeadSpeed: 1, EmptyEarly: true}, func(_ *testing.T, c *cable) {
		c.exchange("a\r\x05\x09", "\x06\x09")
	})
}

func TestFullBuffer(t *testing.T) {
	lines := func(bytes int) string { return strings.Repeat("a\r\n\x00", bytes/4) }
	connected(t, "XOFF", Config{Port: Serial, Buffer: 256}, func(t *testing.T, c *cable) {
		c.Inject(fault.Fault{Kind: fault.PaperOut})
		c.exchange(lines(508), "\x13")
		wantClean(t, c.Printer)
		c.exchange(lines(8)+"\x05\x04", "\x15\x04")
		wantViolation(t, c.Printer, "overflowed")
		c.Cure()
		c.exchange("", "\x11")
	})
	connected(t, "TCP holds inquiries back too", Config{Buffer: 256}, func(t *testing.T, c *cable) {
		c.Inject(fault.Fault{Kind: fault.PaperOut})
		c.exchange(lines(1000)+"\x05\x04", "")
		c.Cure()
		c.exchange("", "\x06\x04")
		wantClean(t, c.Printer)
		if s := c.Stats(); s.Passes != 250 || s.FlowStops != 1 {
			t.Errorf("%+v", s)
		}
	})
}

func TestReset(t *testing.T) {
	const job = "\x05\x0b" + "a\r\nb\r\n" + "\x05\x0a"
	for name, tc := range map[string]struct {
		config      Config
		fault       fault.Kind
		now, later  string
		flag, paper string
	}{
		"prints first":        {Config{}, "", "\x06\x0a", "", "\x06", "a\nb"},
		"waits for the cover": {Config{}, fault.CoverOpen, "\x06\x0a", "", "\x06", "a\nb"},
		"drops on an error":   {Config{}, fault.Jam, "\x06\x0a", "", "\x06", ""},
		"silent on parallel":  {Config{Port: Parallel}, "", "", "", "\x06", "a\nb"},
		"inhibited":           {Config{Reset: ResetInhibited}, "", "", "", "\x15", "a\nb"},
		"refused":             {Config{Reset: ResetRefused}, "", "\x15\x0a", "", "\x15", "a\nb"},
		"150 clears":          {Config{Profile: series150()}, "", "", "\x06\x0a", "\x06", ""},
		"150 on parallel":     {Config{Profile: series150(), Port: Parallel}, "", "\x15\x0a", "", "\x15", "a\nb"},
	} {
		tc.config.HeadSpeed, tc.config.ResetTime = 1, time.Second
		connected(t, name, tc.config, func(t *testing.T, c *cable) {
			if tc.fault != "" {
				c.Inject(fault.Fault{Kind: tc.fault, CureAfter: time.Second})
			}
			c.exchange(job, "\x06\x0b"+tc.now)
			time.Sleep(time.Minute)
			c.exchange("\x05\x0b", tc.later+tc.flag+"\x0b")
			if tc.paper == "" {
				wantSheets(t, c.Printer)
			} else {
				wantSheets(t, c.Printer, "Roll:"+tc.paper)
			}
		})
	}
	connected(t, "too soon", Config{ResetTime: time.Second}, func(t *testing.T, c *cable) {
		c.exchange("\x05\x0a\x05\x04a", "\x06\x0a")
		wantViolation(t, c.Printer, "during a reset")
	})
}

func TestForms(t *testing.T) {
	byHand := Config{InsertAfter: ByHand, RemoveAfter: ByHand}
	connected(t, "slip", byHand, func(t *testing.T, c *cable) {
		c.exchange("\x05\x0b\x1b\x19S\x00\x1bia\r\x1bk\x1bq\x01", "\x06\x0b")
		time.Sleep(time.Hour)
		c.exchange("\x05\x14", "\x06\x14\x2c\x40\x62\x4c\x5b")
		c.InsertForm()
		c.exchange("\x05\x05", "\x01\x01\x15\x05")
		c.RemoveForm()
		c.exchange("\x05\x05b\r", "\x06\x05")
		wantClean(t, c.Printer)
		wantSheets(t, c.Printer, "Slip:a", "Roll:b")
	})
	connected(t, "never comes", byHand, func(t *testing.T, c *cable) {
		c.exchange("\x1b\x14a\r\x1bk", "")
		time.Sleep(2 * time.Minute)
		wantViolation(t, c.Printer, "no form came")
		wantSheets(t, c.Printer, "Roll:a")
	})
	connected(t, "left in", Config{RemoveAfter: ByHand}, func(t *testing.T, c *cable) {
		c.exchange("\x1b\x14a\r\x1bkb\r", "")
		time.Sleep(3 * time.Second)
		wantViolation(t, c.Printer, "prints on the form")
	})
	connected(t, "clamped by the host", Config{Profile: series150(), InsertAfter: time.Second}, func(t *testing.T, c *cable) {
		c.exchange("\x1b\x11\x05\x06\x05\x07", "\x06\x06\x15\x07")
		time.Sleep(time.Second)
		c.exchange("\x05\x06\x1b\x13a\r\x1b\x11\x05\x06", "\x15\x06\x06\x06")
		wantClean(t, c.Printer)
		wantSheets(t, c.Printer, "Validation:a")
	})
}

func TestFaults(t *testing.T) {
	const receipt = "a\r\nb\r\n" + feedAndCut
	plan := func(kind fault.Kind) fault.Plan { return fault.Plan{{Kind: kind, Page: 2, CureAfter: time.Second}} }
	connected(t, "paper out", Config{Faults: plan(fault.PaperOut)}, func(t *testing.T, c *cable) {
		c.exchange(receipt+receipt, "")
		wantSheets(t, c.Printer, "Roll:a\nb", "Roll:a")
		time.Sleep(time.Second)
		wantSheets(t, c.Printer, "Roll:a\nb", "Roll:a\nb")
	})
	connected(t, "power cycle", Config{Port: Serial, Faults: plan(fault.PowerCycle)}, func(t *testing.T, c *cable) {
		c.exchange("\x05\x0b\x1by\x04"+receipt, "\x06\x0b")
		c.exchange(receipt+"\x05\x04", "")
		time.Sleep(time.Second)
		c.exchange("\x05\x0bc&%CR", "\x06\x0b")
		wantSheets(t, c.Printer, "Roll:a\nb", "!Roll:a", "Roll:c")
	})
	connected(t, "a removed inquiry is no count", Config{PayloadInquiries: ActedOnAndRemoved}, func(t *testing.T, c *cable) {
		c.exchange("\x1bL", "")
		c.Inject(fault.Fault{Kind: fault.LinkCut})
		c.plugIn()
		c.exchange("\x05\x09\x00\x00\x18\x05\x04", "\x06\x09\x06\x04")
		wantClean(t, c.Printer)
	})
	connected(t, "a cut link leaves the parser in mid-command", Config{}, func(t *testing.T, c *cable) {
		c.exchange("\x1bL\x08\x00\xff", "")
		c.Inject(fault.Fault{Kind: fault.LinkCut})
		c.plugIn()
		c.exchange("\x05\x04\x1bq\x01", "\x06\x04")
		c.exchange(strings.Repeat("\x00", 8)+"\x18a\r\x1bq\x02", "\x01\x02")
		wantClean(t, c.Printer)
		if dots := c.Sheets()[0].DotCount(); dots != 0 {
			t.Errorf("%d dots of the torn command were printed", dots)
		}
		c.exchange("\a", "")
		wantViolation(t, c.Printer, "bell")
	})
}
