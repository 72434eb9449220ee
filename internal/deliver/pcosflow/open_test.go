package pcosflow

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/port"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
)

// leave sends bytes to the printer as another program would.
func (r *rig) leave(data string) {
	conn, _ := r.dial(r.t.Context())
	_, _ = io.WriteString(conn, data)
	conn.Close()
	time.Sleep(time.Second)
}

func TestAMissingOrWrongHintIsMadeGoodByTheID(t *testing.T) {
	for _, hint := range []string{"", "MDL:S90 PcOS;"} {
		inBubble(t, series150, slow, func(r *rig) {
			job, id := r.fit(receipts(1)), r.config.DeviceID
			r.config.DeviceID = hint
			r.prints(job)
			if got := r.heard.Events().DeviceID; got != id {
				r.t.Errorf("identified as %q", got)
			}
		})
	}
}

func TestAnUnknownModelIsAskedOnlyWhatAllKnow(t *testing.T) {
	inBubble(t, series90, withFaults(slow, fault.Fault{Kind: fault.PaperOut, Page: 1, CureAfter: time.Minute}), func(r *rig) {
		r.config.DeviceID, r.serve = "", func(conn io.ReadWriteCloser) { r.printer.Serve(renamed{conn}) }
		r.prints(receipts(2))
		for scanner := pcos.NewScanner(bytes.NewReader(r.wire())); scanner.Scan(); {
			c := scanner.Command()
			if c.Op == pcos.OpMarker || c.Op == pcos.OpInquire && !(pcos.ID{}).Dialect().Knows(pcos.Inquiry(c.Params[0])) {
				r.t.Fatalf("sent % X", c.Bytes)
			}
		}
		if !r.heard.Events().Saw(deliver.MediaEmpty) {
			r.t.Error("the lack of paper was not shown")
		}
	})
}

// renamed makes a Series 90PLUS call itself something else.
type renamed struct{ io.ReadWriteCloser }

func (r renamed) Write(data []byte) (int, error) {
	return r.ReadWriteCloser.Write(bytes.ReplaceAll(data, []byte("90"), []byte("77")))
}

func TestAJobAfterAKilledOnePrintsAsItWouldAlone(t *testing.T) {
	dead := document{name: 'Z', pages: 1, labels: 2, columns: 150}
	everyReading(t, slow, func(r *rig) {
		for offset := 0; offset < 260; offset += 3 {
			dead.name ^= 1 // a new job each time
			_ = r.store.Save(deliver.Checkpoint{Ticket: deliver.Ticket{Job: string(dead.name)}})
			if _, err := r.killAfter(offset, dead); err == nil {
				break
			}
			time.Sleep(time.Second)
			r.printer.TearOff()
			job := r.fit(receipts(1))
			_ = r.store.Save(deliver.Checkpoint{Ticket: deliver.Ticket{Job: string(job.name)}})
			r.start(job).succeeds()
			sheets := r.printer.Sheets()
			if last := sheets[len(sheets)-1]; len(job.printed(sheets[len(sheets)-1:])) != 1 || last.DotCount() != 3*job.columns {
				r.t.Fatalf("after a kill at byte %d the next job printed %q and %d dots", offset, last.Text(), last.DotCount())
			}
		}
	})
}

func TestAParserThatAStrangerLeftStuckIsFreed(t *testing.T) {
	for _, torn := range []string{"\x1bL\x20\x01\xff\xff", "\x1bL\x20", "\x1bL"} {
		for _, reading := range []pcossim.PayloadReading{pcossim.ActedOnAndKept, pcossim.ActedOnAndRemoved, pcossim.PlainData} {
			inBubble(t, series90, pcossim.Config{PayloadInquiries: reading}, func(r *rig) {
				r.leave(torn)
				r.prints(receipts(1))
				r.wantWarnings(0, "")
				if dots := r.printer.Sheets()[0].DotCount(); dots != 3*336 {
					r.t.Errorf("%d dots after %q", dots, torn)
				}
			})
		}
	}
}

func TestAPortThatCannotAnswerPrintsAndSaysSoOnce(t *testing.T) {
	for _, known := range []bool{true, false} {
		inBubble(t, series90, pcossim.Config{Port: pcossim.ParallelOneWay}, func(r *rig) {
			r.traits.OneWay = known
			job := receipts(3)
			r.start(job).succeeds()
			time.Sleep(time.Second)
			r.wantPages(job, 1, 2, 3)
			r.wantWarnings(1, "unconfirmed")
			if total := r.heard.Events().Total; total != 3 || known != bytes.Equal(r.wire(), pcos.AppendEnd(job.stream())) {
				r.t.Errorf("%d pages counted, %d bytes sent", total, len(r.wire()))
			}
			before := len(r.wire())
			job.name++
			r.start(job).succeeds()
			if extra := len(r.wire()) - before - len(pcos.AppendEnd(job.stream())); extra > 2 {
				r.t.Errorf("the second job was probed with %d bytes", extra)
			}
		})
	}
}

func TestAPrinterThatIsOffOrMuteIsWaitedFor(t *testing.T) {
	for _, kind := range []fault.Kind{fault.PowerCycle, fault.PaperOut} {
		bothModels(t, pcossim.Config{Port: pcossim.Serial, Buffer: 6144, MuteWhenStalled: true}, func(r *rig) {
			job := r.fit(receipts(1))
			r.prints(job)
			r.printer.Inject(fault.Fault{Kind: kind, CureAfter: time.Minute})
			job.name++
			r.prints(job)
			r.wantWarnings(0, "")
			if r.wantShown(); !r.heard.Events().Saw(deliver.Connecting) {
				r.t.Error("the wait was not shown")
			}
		})
	}
}

func TestASilentPrinterIsGivenUpAtTheConnectTimeout(t *testing.T) {
	inBubble(t, series90, slow, func(r *rig) {
		r.answers = true
		r.printer.Inject(fault.Fault{Kind: fault.PowerCycle, CureAfter: time.Hour})
		r.timeout = 10 * time.Second
		wantFailure(r.t, <-r.start(receipts(1)).result, deliver.Retry, "baud=9600")
	})
}

func TestAPrinterThatDiesInMidJobIsGivenUpAtTheConnectTimeout(t *testing.T) {
	bothModels(t, withFaults(slow, fault.Fault{Kind: fault.PowerCycle, Page: 2, CureAfter: time.Hour}), func(r *rig) {
		r.timeout = 5 * time.Second
		wantFailure(r.t, <-r.start(r.fit(receipts(3))).result, deliver.Retry, "gave up")
		r.wantWarnings(1, "page 2 may or may not")
	})
}

func TestAPrinterThatDropsEveryConnectionIsGivenUpAtTheConnectTimeout(t *testing.T) {
	inBubble(t, series90, pcossim.Config{}, func(r *rig) {
		r.serve, r.timeout = func(conn io.ReadWriteCloser) { conn.Close() }, 5*time.Second
		wantFailure(r.t, <-r.start(receipts(1)).result, deliver.Retry, "gave up")
	})
}

func TestASilentPortPrintsWithinAClassesPatience(t *testing.T) {
	inBubble(t, series90, pcossim.Config{Port: pcossim.ParallelOneWay}, func(r *rig) {
		r.traits, r.timeout = port.Traits{Kind: port.Serial, Baud: 4800}, 5*time.Second
		r.start(receipts(1)).succeeds()
		r.wantWarnings(1, "baud=4800")
	})
}

func TestAPrinterThatTakesNoDataIsNotTakenForOneWay(t *testing.T) {
	inBubble(t, series90, pcossim.Config{Port: pcossim.Parallel}, func(r *rig) {
		r.link.Buffer = 1
		r.printer.Inject(fault.Fault{Kind: fault.Offline, CureAfter: time.Minute})
		r.prints(receipts(1))
		r.wantWarnings(0, "")
	})
}

// babble sends something without end, and once the given time has passed, no longer hears.
func babble(after time.Duration, printer *pcossim.Printer, next func() []byte) func(io.ReadWriteCloser) {
	return func(conn io.ReadWriteCloser) {
		go printer.Serve(deafened{conn, time.Now().Add(after)})
		time.Sleep(after)
		for err := error(nil); err == nil; _, err = conn.Write(next()) {
			time.Sleep(time.Millisecond)
		}
	}
}

type deafened struct {
	io.ReadWriteCloser
	from time.Time
}

func (d deafened) Read(data []byte) (int, error) {
	for {
		if n, err := d.ReadWriteCloser.Read(data); err != nil || time.Now().Before(d.from) {
			return n, err
		}
	}
}

func TestNonsenseEndsTheJobAndNamesTheBaudRate(t *testing.T) {
	noise := rand.NewChaCha8([32]byte{})
	for name, next := range map[string]func() []byte{
		"garbled": func() []byte { return []byte{0xf8} },
		"random":  func() []byte { b := make([]byte, 512); _, _ = noise.Read(b); return b },
		"pairs":   func() []byte { return []byte("\x06\x01\x15\x02") },
		"endless": func() []byte { return []byte("\x06\x15\xffMFG") },
	} {
		for _, after := range []time.Duration{0, time.Second} {
			t.Run(name+" after "+after.String(), func(t *testing.T) {
				bothModels(t, slow, func(r *rig) {
					r.serve = babble(after, r.printer, next)
					wantFailure(r.t, <-r.start(r.fit(receipts(3))).result, deliver.Retry, "wrong baud rate")
					if events := r.heard.Events(); events.Total > 0 || len(events.Debugs)+len(events.Warnings) > 2 {
						r.t.Errorf("heard %+v", events)
					}
				})
			})
		}
	}
}

func TestChatterDoesNotSlowAJob(t *testing.T) {
	var took [2]time.Duration
	for i, chatter := range []time.Duration{0, time.Millisecond} {
		config := slow
		config.Chatter = chatter
		inBubble(t, series90, config, func(r *rig) {
			began := time.Now()
			r.prints(receipts(2))
			took[i] = time.Since(began)
		})
	}
	if took[1] > took[0]+took[0]/100 {
		t.Errorf("took %v", took)
	}
}
