package main

import (
	"fmt"
	"time"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
)

func init() { register("pacing", measurePacing) }

// measurePacing shows what confirmation costs where the line and the head take
// real time. The guides give no speeds; these make the two about equally slow.
func measurePacing(s *session) {
	for _, model := range []string{receiptModel, "ithaca-150"} {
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
			ours:   fmt.Sprintf("%.1f s", ours),
			peer:   fmt.Sprintf("`serial`, unconfirmed: %.1f s", peer),
			target: "within 1.1 times the peer",
			holds:  ours <= 1.1*peer,
		})
	}
}
