package pcosflow

import (
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/mark"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
)

const feedAndCut = "\x1bJ\xd8\x1bv"

// wantReceipts compares the text of the sheets that no fault has spoiled.
func (r *rig) wantReceipts(want ...string) {
	r.t.Helper()
	var got []string
	for _, sheet := range paper.Whole(r.printer.Sheets()) {
		got = append(got, sheet.Text())
	}
	if !slices.Equal(got, want) {
		r.t.Errorf("receipts %q, want %q", got, want)
	}
}

func TestAPowerCutIsNotExcusedByBytesInALogo(t *testing.T) {
	for _, bytes := range []string{"\x05\x02", "\x05\x03", "\x05\x0b"} {
		config := pcossim.Config{Port: pcossim.Serial, HeadSpeed: 5, Faults: fault.Plan{{Kind: fault.PowerCycle, Page: 1}}}
		bothModels(t, config, func(r *rig) {
			r.printsRaw("first\r\n\x1bL\x02\x00" + bytes + "\r\nlast\r\n" + feedAndCut)
			r.wantReceipts("first\nlast")
			r.wantWarnings(1, "page 1 may or may not")
		})
	}
}

func TestALogoThatMayResetThePrinterIsNamed(t *testing.T) {
	bothModels(t, pcossim.Config{}, func(r *rig) {
		r.printsRaw("first\r\n\x1bL\x02\x00\x05\x0a\r\nlast\r\n")
		r.wantWarnings(1, "page 1 may or may not")
	})
}

func TestARawJobsLastLineIsPrintedBeforeItIsConfirmed(t *testing.T) {
	onModels(t, pcossim.Models(), slow, func(r *rig) {
		r.printsRaw("first\r\nlast")
		r.wantReceipts("first\nlast")
		r.printsRaw("next\r\n")
		r.wantReceipts("first\nlast\nnext")
	})
}

func TestATillThatRestartsAtEveryCutIsHeld(t *testing.T) {
	page, cutAtTheEnd := "A001.1\r\n", pcossim.Config{Port: pcossim.Serial, RestartsAtCut: true}
	begin, pageEnd, end := string(mark.Begin.PcOS()), string(mark.PageEnd.PcOS()), string(mark.End.PcOS())
	for _, stream := range []string{begin + page + feedAndCut + pageEnd + end, begin + page + pageEnd + feedAndCut + end} {
		onModels(t, pcossim.Models(), cutAtTheEnd, func(r *rig) {
			defer time.AfterFunc(10*time.Minute, r.printer.Close).Stop()
			wantFailure(r.t, r.deliver(r.t.Context(), "job", []byte(stream)), deliver.Hold, "power supply")
			if cuts := r.printer.Stats().Cuts; cuts > deliver.MaxAttempts {
				r.t.Errorf("%d cuts", cuts)
			}
		})
	}
}

func TestEveryKindOfCutEndsARawPage(t *testing.T) {
	for _, between := range []string{"&%FM216&%FC", "&%FL09&%PC", "\x1bL\x01\x00\x05\r" + feedAndCut} {
		config := withFaults(pcossim.Config{Port: pcossim.Serial, PayloadInquiries: pcossim.PlainData}, fault.Fault{Kind: fault.PowerCycle, Page: 3})
		bothModels(t, config, func(r *rig) {
			r.printsRaw("&%F3" + strings.Join([]string{"one\r\n", "two\r\n", "three\r\n", ""}, between))
			sheets := slices.DeleteFunc(paper.Whole(r.printer.Sheets()), func(s paper.Sheet) bool { return s.Text() == "" })
			if len(sheets) != 3 || sheets[2].Text() != "three" || sheets[2].Chars[0].Width != 0.1 {
				r.t.Errorf("%q: %d receipts, or the last is not in the job's pitch", between, len(sheets))
			}
		})
	}
}

func TestNoKindOfDrawerPulseIsRepeated(t *testing.T) {
	for pulse, want := range map[string][2]int{"\a": {1, 0}, "\b": {0, 1}, "&%BL": {1, 0}, "&%D2": {0, 1}, "\x1bx1\x1bx2": {1, 1}} {
		config := withFaults(pcossim.Config{Port: pcossim.Serial, Model50: true}, fault.Fault{Kind: fault.PowerCycle, Page: 1})
		bothModels(t, config, func(r *rig) {
			r.printsRaw(pulse + "first\r\nsecond\r\n")
			if got := r.printer.Stats().DrawerPulses; got != want {
				r.t.Errorf("%q: pulses %v", pulse, got)
			}
		})
	}
}

func TestEachPulseOfADocumentOpensTheDrawerOnce(t *testing.T) {
	onModels(t, pcossim.Models(), withFaults(pcossim.Config{}, fault.Fault{Kind: fault.PowerCycle, Page: 2}), func(r *rig) {
		job := r.fit(receipts(3))
		job.drawer = "each"
		r.start(job).succeeds()
		if pulses := r.printer.Stats().DrawerPulses[0]; pulses != 3 {
			r.t.Errorf("%d pulses", pulses)
		}
	})
}

func TestAPrinterThatAnotherProgramLeftDeafOrDumbPrints(t *testing.T) {
	for left, models := range map[string][]string{
		"\x1by\x06": {series90, iTherm}, "&%Y6": {series90, ithaca9000}, "\x1by\x03": pcossim.Models(),
		"\x1b<\x00": {series90}, "\x1by\x11": pcossim.ThermalModels(),
	} {
		for _, kind := range []pcossim.Port{pcossim.TCP, pcossim.Serial} {
			onModels(t, models, pcossim.Config{Port: kind}, func(r *rig) {
				r.answers, r.timeout = true, time.Minute
				r.leave(left)
				r.prints(r.fit(receipts(1)))
				r.wantWarnings(0, "")
			})
		}
	}
}

func TestARawJobThatTurnsInquiriesOffIsStillConfirmed(t *testing.T) {
	for _, off := range []string{"\x1by\x06", "&%Y6", "&%YX006"} {
		inBubble(t, series90, pcossim.Config{HeadSpeed: 1}, func(r *rig) {
			r.printsRaw(off + strings.Repeat("text\r\n", 50))
			if r.wantWarnings(0, ""); !r.printer.State().Idle {
				r.t.Error("the job ended before the printer")
			}
		})
	}
}

func TestIPCLIsOnAfterAJobHoweverItEnds(t *testing.T) {
	for name, end := range map[string]func(*rig){
		"printed": func(r *rig) { r.prints(r.fit(receipts(1))) },
		"killed":  func(r *rig) { _, _ = r.killAfter(200, r.fit(receipts(1))); r.printsRaw("\r") },
		"cut short": func(r *rig) {
			stream := r.fit(receipts(2)).stream()
			_ = r.deliver(r.t.Context(), "job", stream[:len(stream)-40])
		},
		"cancelled": func(r *rig) {
			started := r.start(r.fit(receipts(5)))
			time.Sleep(time.Second)
			_ = started.stop()
		},
	} {
		t.Run(name, func(t *testing.T) {
			everyReading(t, slow, func(r *rig) {
				end(r)
				time.Sleep(time.Minute)
				cuts := r.printer.Stats().Cuts
				if r.leave("\n&%FM250&%FC"); r.printer.Stats().Cuts != cuts+1 || r.printer.Stats().Resets > 0 {
					r.t.Errorf("the next program's cut came to %+v", r.printer.Stats())
				}
			})
		})
	}
}

// The peer is a host that sends all at once under flow control, as CUPS's serial backend does.
func TestASeries150PrintsGraphicsAlmostAsFastAsUnconfirmed(t *testing.T) {
	for _, lineSpeed := range []int{0, 960, 1920} {
		for _, headSpeed := range []paper.Inches{10, 20, 30, 60} {
			for _, early := range []bool{false, true} {
				cuts := make(chan time.Time, 2)
				config := pcossim.Config{
					Port: pcossim.Serial, Flow: pcossim.ReadyBusy, Buffer: 1024, LineSpeed: lineSpeed, HeadSpeed: headSpeed, FeedSpeed: 4,
					EmptyEarly: early, OnSheet: func(paper.Sheet) { cuts <- time.Now() },
				}
				inBubble(t, series150, config, func(r *rig) {
					band := string(r.fit(receipts(1)).picture())
					stream := string(mark.Begin.PcOS()) + strings.Repeat(band, 26) + feedAndCut + string(mark.PageEnd.PcOS()) + string(mark.End.PcOS())
					began := time.Now()
					r.leave(stream)
					time.Sleep(time.Minute)
					peer, stops := (<-cuts).Sub(began), r.printer.Stats().FlowStops
					began = time.Now()
					r.printsRaw(stream)
					ratio := (<-cuts).Sub(began).Seconds() / peer.Seconds()
					if ratio > 1.15 || r.printer.Stats().FlowStops > stops {
						r.t.Errorf("%d bytes/s, %v in/s: %.2f times the peer, and the buffer filled %d times",
							lineSpeed, headSpeed, ratio, r.printer.Stats().FlowStops-stops)
					}
				})
			}
		}
	}
}

// A gap can go unseen only if it lies within one line and takes no marker or inquiry with it.
func TestAShortGapInTheCableIsNoticed(t *testing.T) {
	for _, model := range []string{series90, iTherm} {
		config := pcossim.Config{Port: pcossim.Serial, Flow: pcossim.ReadyBusy}
		var wire []byte
		job := document{name: 'A', pages: 1, labels: 2, columns: 200}
		inBubble(t, model, config, func(r *rig) {
			job = r.fit(job)
			r.prints(job)
			wire = r.wire()
		})
		for offset, command := range commandsOf(wire) {
			if command.Op != pcos.OpGraphics120 && (command.Op != pcos.OpRow || offset%5 != 0) {
				continue
			}
			for _, length := range []int{5, 20, 100, 400} {
				inBubble(t, model, config, func(r *rig) {
					r.answers, r.gap = true, [2]int{offset + 6, offset + 6 + length}
					r.start(job).succeeds()
					if got := job.printed(r.printer.Sheets()); len(got) == 0 {
						r.t.Errorf("%s: %d bytes lost at %d, and the page is not on paper", model, length, r.gap[0])
					}
				})
			}
		}
	}
}

func commandsOf(stream []byte) func(func(int, pcos.Command) bool) {
	return func(yield func(int, pcos.Command) bool) {
		for offset := 0; offset < len(stream); {
			command := pcos.Split(stream[offset:])
			if !yield(offset, command) {
				return
			}
			offset += len(command.Bytes)
		}
	}
}
