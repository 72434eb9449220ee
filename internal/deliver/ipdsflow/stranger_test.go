package ipdsflow_test

import (
	"bytes"
	"context"
	"io"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/ipdsflow"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/link"
	"pinfeed/ipds"
)

// scripted is a printer that shakes hands and leaves each command to answer.
func scripted(answer func(conn io.Writer, command ipds.Command)) func(*link.Conn) {
	return func(conn *link.Conn) {
		defer conn.Close()
		for {
			record, err := ipds.ReadRecord(conn)
			if err != nil {
				return
			}
			if record.Kind == ipds.RecordOpen || record.Kind == ipds.RecordStart {
				_, _ = conn.Write(ipds.Record{Kind: record.Kind + 1}.Append(nil))
			}
			data, _ := record.Commands()
			commands := ipds.NewReader(bytes.NewReader(data))
			for command, err := commands.Next(); err == nil; command, err = commands.Next() {
				answer(conn, command)
			}
		}
	}
}

func reply(conn io.Writer, flags ipds.Flags, kind ipds.ReplyKind, stacked uint16, data ...byte) error {
	head := []byte{byte(kind), byte(stacked >> 8), byte(stacked), 0, 0}
	command := ipds.Command{Code: ipds.AcknowledgeReply, Flags: flags, Data: append(head, data...)}
	_, err := conn.Write(ipds.AppendDataRecord(nil, ipds.ToHost, command.Append(nil)))
	return err
}

var bareType = []byte{0xFF, 0x42, 0x47, 0x03, 0, 0}

func TestPortThatDoesNotSpeakIPDSIsNamed(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
		r.serve = func(conn *link.Conn) { _, _ = io.WriteString(conn, "HTTP/1.1 400 Bad Request\r\n\r\n") }
		r.wantFailure(r.print(document{pages: 1}), deliver.Retry, "does not speak IPDS", "5001")
	})
	withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
		r.serve = func(*link.Conn) {}
		_ = r.interrupt(document{pages: 1}, 10*time.Second)
		seen := r.heard.Events().Seen
		if len(seen) != 1 || seen[0].Reason != deliver.Connecting {
			t.Fatalf("saw %v", seen)
		}
		r.wantWords(seen[0].Sentence, "busy with another host", "does not speak IPDS")
	})
}

func TestNonsenseEndsTheJobAndDoesNotFloodTheLog(t *testing.T) {
	for name, answer := range map[string]func(io.Writer, ipds.Command){
		"endless continuation": func(conn io.Writer, _ ipds.Command) {
			_ = reply(conn, ipds.FlagContinue, ipds.ReplyTypeAndModel, 0, make([]byte, 30000)...)
		},
		"endless empty continuation": func(conn io.Writer, _ ipds.Command) { _ = reply(conn, ipds.FlagContinue, ipds.ReplyTypeAndModel, 0) },
		"unfinished continuation": func(conn io.Writer, command ipds.Command) {
			if command.Flags&ipds.FlagContinue == 0 {
				_ = reply(conn, ipds.FlagContinue, ipds.ReplyTypeAndModel, 0, bareType...)
			}
		},
		"huge record":   func(conn io.Writer, _ ipds.Command) { _, _ = conn.Write([]byte{0x7F, 0, 0, 0, 0, 0, 0, 0x0E}) },
		"endless NACKs": func(conn io.Writer, _ ipds.Command) { _ = reply(conn, 0, ipds.ReplyNegative, 0, 0x80, 0x01, 0x00) },
		"chatter": func(conn io.Writer, _ ipds.Command) {
			for err := error(nil); err == nil; time.Sleep(2 * time.Millisecond) {
				_, err = conn.Write(ipds.Record{Kind: 0x63}.Append(nil))
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
				r.serve = scripted(answer)
				r.wantFailure(r.print(document{pages: 1}), deliver.Retry)
				if lines := len(r.heard.Events().Debugs); lines > 50 {
					t.Errorf("%d lines logged", lines)
				}
				time.Sleep(time.Second)
			})
		})
	}
}

func TestPrinterThatPrintsOnlyWhenToldIsNotWaitedFor(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
		var received, stacked uint16
		r.serve = scripted(func(conn io.Writer, command ipds.Command) {
			if order, _ := command.Order(); order == ipds.PrintBufferedData {
				stacked = received
			} else if command.Code == ipds.EndPage {
				received++
			}
			if command.Flags&ipds.FlagAcknowledge != 0 {
				_ = reply(conn, 0, ipds.ReplyPlain, stacked, bareType...)
			}
		})
		began := time.Now()
		r.mustPrint(document{pages: 100})
		if waited := time.Since(began); received != 100 || waited > 2*time.Second {
			t.Errorf("%d pages took %v on the fake clock", received, waited)
		}
	})
}

func TestOpeningNACKIsRoutineWhateverItsID(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
		var stacked uint16
		kind, data := ipds.ReplyNegative, []byte{0x10, 0, 0}
		r.serve = scripted(func(conn io.Writer, command ipds.Command) {
			if command.Code == ipds.EndPage {
				stacked++
			}
			if command.Flags&ipds.FlagAcknowledge != 0 {
				_ = reply(conn, 0, kind, stacked, data...)
				kind, data = ipds.ReplyPlain, bareType
			}
		})
		if r.mustPrint(document{pages: 2}); stacked != 2 {
			t.Errorf("%d pages were sent", stacked)
		}
	})
}

func TestPrinterThatNeverCountsGetsEachPageOnceAndNoJobCompletes(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
		received := 0
		r.serve = scripted(func(conn io.Writer, command ipds.Command) {
			if command.Code == ipds.EndPage {
				received++
			}
			if command.Flags&ipds.FlagAcknowledge != 0 {
				_ = reply(conn, 0, ipds.ReplyPlain, 7, bareType...)
			}
		})
		if err := r.interrupt(document{pages: 2}, 10*time.Minute); err == nil || received != 2 || r.heard.Events().Total != 0 {
			t.Errorf("error %v after %d pages sent and %d reported", err, received, r.heard.Events().Total)
		}
	})
}

func TestAskDescribesThePrinterAndMovesNoPaper(t *testing.T) {
	withRig(t, ipdssim.Config{Model: impact, Readings: ipdssim.Readings{RestartNACK: true}}, func(r *rig) {
		conn, _ := r.dial(r.t.Context())
		report, err := ipdsflow.Ask(r.t.Context(), conn)
		if err != nil || report.Type != 0x4247 || report.PelsPerInchX != 144 || report.Storage != 446464 || len(report.Media) != 2 {
			t.Errorf("got %+v, %v", report, err)
		}
		r.wantPaper()
		r.wantNoViolations()
	})
	for _, reading := range []ipdssim.StopReading{ipdssim.RepeatsNACK, ipdssim.HoldsReply} {
		withRig(t, ipdssim.Config{Model: impact, Readings: ipdssim.Readings{WhenStopped: reading}}, func(r *rig) {
			r.printer.Inject(fault.Fault{Kind: fault.PaperOut})
			conn, _ := r.dial(r.t.Context())
			ctx, cancel := context.WithTimeout(r.t.Context(), time.Minute)
			defer cancel()
			report, err := ipdsflow.Ask(ctx, conn)
			if err != nil || len(report.Conditions) != 1 || report.Conditions[0].Reason != deliver.MediaEmpty {
				t.Errorf("%v: got %+v, %v", reading, report, err)
			}
		})
	}
}

func TestResetSaysWhetherThePrinterObeyed(t *testing.T) {
	for want, serve := range map[deliver.ResetOutcome]func(*link.Conn){
		deliver.ResetAccepted: nil,
		deliver.ResetRefused:  scripted(func(conn io.Writer, _ ipds.Command) { _ = reply(conn, 0, ipds.ReplyNegative, 0, 0x40, 0, 0) }),
		deliver.ResetUnknown:  scripted(func(io.Writer, ipds.Command) {}),
	} {
		withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
			r.serve = serve
			conn, _ := r.dial(r.t.Context())
			ctx, cancel := context.WithTimeout(r.t.Context(), time.Minute)
			defer cancel()
			if got, err := ipdsflow.Reset(ctx, conn); got != want || err != nil {
				t.Errorf("got %s, %v; want %s", got, err, want)
			}
		})
	}
}

// FuzzJob sends any bytes as a raw job: each must end, in success or in a stated failure.
func FuzzJob(f *testing.F) {
	f.Add(document{pages: 2}.stream())
	f.Add(document{pages: 3, raw: true, sides: ipds.DuplexLongEdge, images: ipds.G4IOImage, imageRows: 9}.stream())
	f.Add(document{pages: 1, raw: true, extra: map[int][]ipds.Command{1: badText}, setUp: []ipds.Command{
		ipds.LoadFonts(ipds.Font{HostID: 1, CodePage: 37, Typeface: 11}), ipds.SelectInputMediaSource.Command(1),
		{Code: ipds.BeginOverlay, Data: []byte{1}}, {Code: ipds.EndPage},
	}}.stream())
	f.Fuzz(func(t *testing.T, stream []byte) {
		withRig(t, ipdssim.Config{Model: []string{impact, laser}[len(stream)%2], AnyPaper: true}, func(r *rig) {
			ctx, cancel := context.WithTimeout(r.t.Context(), 10*time.Minute)
			defer cancel()
			if err := r.run(ctx, "job", stream); ctx.Err() != nil {
				t.Errorf("the job hangs: %v", err)
			}
		})
	})
}

// FuzzPrinter plays any bytes as the printer's side of a dialog.
func FuzzPrinter(f *testing.F) {
	var dialog bytes.Buffer
	for _, stacked := range []uint16{0, 0, 0, 0, 0, 1, 2} {
		_ = reply(&dialog, 0, ipds.ReplyTypeAndModel, stacked, bareType...)
	}
	f.Add(dialog.Bytes())
	_ = reply(&dialog, 0, ipds.ReplyNegative, 0, 0x40, 0xE0, 0)
	f.Add(append(ipds.Record{Kind: 0x20, Payload: append([]byte{0x40, 1, 3}, make([]byte, 21)...)}.Append(nil), dialog.Bytes()...))
	f.Fuzz(func(t *testing.T, said []byte) {
		withRig(t, ipdssim.Config{Model: impact}, func(r *rig) {
			rest := said
			r.serve = scripted(func(conn io.Writer, command ipds.Command) {
				if command.Flags&ipds.FlagAcknowledge != 0 && len(rest) > 3 {
					size := min(max(int(rest[3]), 1), len(rest))
					record := rest[:size]
					rest = rest[size:]
					_, _ = conn.Write(record)
				}
			})
			if err := r.interrupt(document{pages: 2}, time.Minute); err == nil && r.heard.Events().Total != 2 {
				t.Errorf("complete with %d pages confirmed", r.heard.Events().Total)
			}
		})
	})
}
