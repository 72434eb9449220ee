package main

import (
	"fmt"
	"time"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
	"pinfeed/ppd"
)

func init() {
	register("pacing", measurePacing)
	register("thermal-pacing", measureThermalPacing)
}

// measurePacing shows what confirmation costs where the line and the head take
// real time. The guides give no speeds; these make the two about equally slow.
func measurePacing(s *session) {
	for _, target := range []struct {
		model string
		ratio float64
	}{{receiptModel, 1.1}, {"ithaca-150", 1.15}} {
		model := target.model
		cuts := make(chan time.Time, 1)
		printer := testbed.StartPcOS(s, model, pcossim.Config{
			Port: pcossim.Serial, Baud: 19200, LineSpeed: 1920, HeadSpeed: 30, FeedSpeed: 4,
			OnSheet: func(paper.Sheet) { cuts <- time.Now() },
		})
		stream := s.stream(model, s.textPage(model, receiptSize), 1)
		untilCut := func(uri string) float64 {
			start := time.Now()
			s.deliver(uri, stream)
			testbed.Await(s, "the cut", func() bool { return len(cuts) > 0 })
			return (<-cuts).Sub(start).Seconds()
		}
		ours, peer := untilCut(printer.URI()), untilCut(stockURI(printer))
		s.wantNoViolations(printer)
		s.report(result{
			figure: fmt.Sprintf("Time to the cut of a %d-byte receipt at 19200 baud, %s", len(stream), model),
			ours:   fmt.Sprintf("%.2f s", ours),
			peer:   fmt.Sprintf("`serial`, unconfirmed: %.2f s", peer),
			target: fmt.Sprintf("within %v times the peer", target.ratio),
			holds:  ours <= target.ratio*peer,
		})
	}
}

// measureThermalPacing shows how long the paper of a quick thermal printer stands still for want of rows.
// The simulator shares the machine, so the peer, which sends all at once, shows what is its own doing.
func measureThermalPacing(s *session) {
	const model, speed, length = "ithaca-280", 300, 20 // mm/s and inches
	resolution := ppd.Resolution{X: 203, Y: 203}
	stream := s.stream(model, s.firstPage(s.rasterise(textPages(1, sample.Inches(2.8, length), 9), resolution, 0)).Page(resolution), 1)
	waited := func(uri func(*testbed.Printer) string) time.Duration {
		times := make([]time.Duration, 5)
		for i := range times {
			printer := testbed.StartPcOS(s, model, pcossim.Config{Buffer: 8196, FeedSpeed: speed / 25.4, Forget: true})
			s.deliver(uri(printer), stream)
			testbed.Await(s, "the cut", func() bool { return printer.PcOS.Stats().Cuts > 0 })
			s.wantNoViolations(printer)
			times[i] = printer.PcOS.Stats().Waited
		}
		return median(times)
	}
	ours, peer := waited(func(p *testbed.Printer) string { return p.URI() }), waited(stockURI)
	s.report(result{
		figure: fmt.Sprintf("Time for which the paper waits in a %d in receipt of %d bytes at %d mm/s, %s on TCP", length, len(stream), speed, model),
		ours:   milliseconds(ours),
		peer:   "`socket`, unconfirmed: " + milliseconds(peer),
		target: "no longer than for the peer",
		holds:  ours <= peer,
	})
}
