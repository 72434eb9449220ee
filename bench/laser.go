package main

import (
	"bufio"
	"bytes"
	"fmt"
	"sync/atomic"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

func init() { register("laser", measureLaser) }

func measureLaser(s *session) {
	const pages, figure = 60, "Laser at 200 pages a minute with 2 s of transit, 60 pages: "
	config := ipdssim.Config{Model: "ipds-laser", PageTime: 300 * time.Millisecond, Transit: 2 * time.Second, FirstCount: 1000}
	stream := s.stream(config.Model, s.textPage(config.Model, sample.Letter), pages)

	healthy, own := s.printOnLaser(config, stream), pages*config.PageTime+config.Transit
	s.report(result{
		figure: figure + "the most by which the count lags the stacker",
		ours:   fmt.Sprint(healthy.lag, " sheets"), peer: "none", target: "at most 5", holds: healthy.lag <= 5 && healthy.stacked == pages,
	})
	ratio := healthy.took.Seconds() / own.Seconds()
	s.report(result{
		figure: figure + "time",
		ours:   fmt.Sprintf("%.1f s (%.2f times)", healthy.took.Seconds(), ratio),
		peer:   fmt.Sprintf("the printer's own: %.1f s", own.Seconds()), target: "at most 1.06 times", holds: ratio <= 1.06,
	})
	config.Faults = fault.Plan{{Kind: fault.PowerCycle, Page: 45}}
	doubles := s.printOnLaser(config, stream).stacked - pages
	s.report(result{
		figure: figure + "doubles after a power cut at page 45",
		ours:   fmt.Sprint(doubles), peer: "none", target: "at most 5", holds: doubles >= 0 && doubles <= 5,
	})
}

// laserRun is what was seen of one job.
type laserRun struct {
	took         time.Duration
	stacked, lag int64
}

// printOnLaser compares the backend's count with the stacker each time that a sheet arrives there.
func (s *session) printOnLaser(config ipdssim.Config, stream []byte) laserRun {
	var reported, stacked, lag atomic.Int64
	config.Forget, config.OnSheet = true, func(side paper.Sheet) {
		if !side.Spoiled {
			lag.Store(max(lag.Load(), stacked.Add(1)-reported.Load()))
		}
	}
	printer := testbed.StartIPDS(s, config)
	cmd := s.backend(printer.URI())
	cmd.Stdin = bytes.NewReader(stream)
	messages, err := cmd.StderrPipe()
	s.must(err)
	start := time.Now()
	s.must(cmd.Start())
	for lines := bufio.NewScanner(messages); lines.Scan(); {
		var total int64
		if _, err := fmt.Sscanf(lines.Text(), "PAGE: total %d", &total); err == nil {
			reported.Store(total)
		}
	}
	s.must(cmd.Wait())
	took := time.Since(start)
	s.wantNoViolations(printer)
	return laserRun{took, stacked.Load(), lag.Load()}
}
