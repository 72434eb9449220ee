package main

import (
	"fmt"
	"math/rand/v2"
	"time"

	"pinfeed/internal/raster"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
	"pinfeed/ppd"
)

func init() { register("backend-memory", measureBackendMemory) }

func measureBackendMemory(s *session) {
	for _, model := range []string{impactModel, receiptModel} {
		page := s.textPage(model, receiptSize)
		fewPeak, fewTime := s.feedBackend(model, page, 100)
		manyPeak, manyTime := s.feedBackend(model, page, 10_000)
		s.report(result{
			figure: fmt.Sprintf("Backend's peak memory and CPU time, %s, 100 and 10,000 pages", model),
			ours:   fmt.Sprintf("%.1f and %.1f MiB; %s and %s", fewPeak, manyPeak, milliseconds(fewTime), milliseconds(manyTime)),
			target: "under 30 MiB and flat; time linear",
			holds:  manyPeak < memoryLimit && manyPeak < fewPeak+5 && manyTime < 130*fewTime,
		})
	}
	resolution := ppd.Resolution{X: 120, Y: 144}
	roll := raster.NewBitmap((2.8 * ppd.Inch).In(resolution.X), (10_000 * ppd.Millimetre).In(resolution.Y))
	_, _ = rand.NewChaCha8([32]byte{}).Read(roll.Bits)
	peak, _ := s.feedBackend(receiptModel, roll.Page(resolution), 1)
	s.report(result{
		figure: "Backend's peak memory, a 10 m roll of noise at 120x144",
		ours:   fmt.Sprintf("%.1f MiB", peak), target: "under 30 MiB", holds: peak < memoryLimit,
	})
}

// feedBackend prints count pages, and returns the backend's peak memory in MiB and its CPU time.
func (s *session) feedBackend(model string, page raster.Page, count int) (peak float64, cpu time.Duration) {
	printed := make(chan struct{}, count)
	job := s.startPipeline(s.instantPrinter(model, pcossim.TCP, func(paper.Sheet) { printed <- struct{}{} }))
	job.write(raster.CUPSv3.Encode())
	encoded := raster.CUPSv3.AppendPage(nil, page)
	for range count {
		job.write(encoded)
	}
	testbed.Await(s, "the last page", func() bool { return len(printed) == count })
	peak, err := peakMemory(job.backend.Process.Pid)
	s.must(err)
	job.finish()
	return peak, job.backend.ProcessState.UserTime() + job.backend.ProcessState.SystemTime()
}
