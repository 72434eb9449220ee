package main

import (
	"fmt"

	"pinfeed/internal/testbed/sample"
	"pinfeed/ppd"
)

func init() { register("filter-cpu", measureFilterCPU) }

func measureFilterCPU(s *session) {
	for _, c := range []struct {
		language, model string
		size            sample.Size
		margin          sample.Points
		resolution      ppd.Resolution
		pins, wires     int
		target          float64
	}{
		{"IPDS", "printronix-s828", sample.Letter, 36, impactDPI, 24, 24, 10},
		{"PcOS", "ithaca-90plus", sample.Inches(2.8, 30), 0, receiptDPI, 9, 8, 5},
	} {
		file := s.rasterise(textPages(100, c.size, c.margin), c.resolution, c.wires)
		times := s.medianCPU(s.filter(c.model, file), s.rastertoepson(c.pins, file), command("cat", file))
		ratio := float64(times[1]) / float64(times[0])
		s.report(result{
			figure: fmt.Sprintf("Filter CPU time, %s, 100 pages of text (%.0f MB)", c.language, s.megabytes(file)),
			ours:   fmt.Sprintf("%s, %.1f times faster", milliseconds(times[0]), ratio),
			peer:   fmt.Sprintf("rastertoepson (%d-pin) %s; cat %s", c.pins, milliseconds(times[1]), milliseconds(times[2])),
			target: fmt.Sprintf("%g times faster", c.target), holds: ratio >= c.target,
		})
	}
}
