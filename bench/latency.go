package main

import (
	"fmt"
	"slices"
	"time"

	"pinfeed/internal/raster"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

func init() {
	register("backend-time", measureBackendTime)
	register("receipt-gap", measureReceiptGap)
	register("first-page", measureFirstPage)
}

const latencyLimit = 100 * time.Millisecond

var (
	receiptSize = sample.Inches(2.4, 4)

	receiptRoutes = []struct {
		name, model, peer string
		port              pcossim.Port
	}{
		{"90PLUS on TCP", receiptModel, "socket", pcossim.TCP},
		{"90PLUS on serial", receiptModel, "serial", pcossim.Serial},
		{"150 on serial", "ithaca-150", "serial", pcossim.Serial},
	}
)

func measureBackendTime(s *session) {
	medianTime := func(uri string, stream []byte) time.Duration {
		times := make([]time.Duration, 9)
		for i := range times {
			times[i] = s.deliver(uri, stream)
		}
		return median(times)
	}
	report := func(job string, ours time.Duration, peer string) {
		s.report(result{"Backend's own time, " + job, milliseconds(ours), peer, "under 100 ms", ours < latencyLimit})
	}
	printer := s.instantPrinter(impactModel, 0, nil)
	report("an IPDS page", medianTime(printer.URI(), s.stream(impactModel, s.textPage(impactModel, sample.Letter), 1)), "")
	s.wantNoViolations(printer)
	for _, route := range receiptRoutes {
		printer := s.instantPrinter(route.model, route.port, nil)
		stream := s.stream(route.model, s.textPage(route.model, receiptSize), 1)
		ours := medianTime(printer.URI(), stream)
		s.wantNoViolations(printer)
		report("a receipt, "+route.name, ours,
			fmt.Sprintf("`%s`, unconfirmed: %s", route.peer, milliseconds(medianTime(stockURI(printer), stream))))
	}
}

func measureReceiptGap(s *session) {
	const receipts = 20
	server := testbed.Start(s, testbed.Options{StockBackends: []string{"socket", "serial"}, Config: []string{"LogLevel warn"}})
	for _, route := range receiptRoutes {
		cuts := make(chan time.Time, receipts)
		printer := s.instantPrinter(route.model, route.port, func(paper.Sheet) { cuts <- time.Now() })
		receipt := raster.CUPSv3.Encode(s.textPage(route.model, receiptSize))
		gaps := func(uri string) (gaps []time.Duration) {
			queue := server.AddQueue(server.UnusedName(route.peer), uri, route.model)
			server.Run("cupsdisable", queue.Name)
			var last testbed.Job
			for range receipts {
				last = queue.Print(receipt)
			}
			server.Run("cupsenable", queue.Name)
			server.Await("all receipts", func() bool { return len(cuts) == receipts })
			last.Await(testbed.Completed)
			for previous := <-cuts; len(cuts) > 0; {
				cut := <-cuts
				gaps, previous = append(gaps, cut.Sub(previous)), cut
			}
			return gaps
		}
		ours := gaps(printer.URI())
		s.wantNoViolations(printer)
		s.report(result{
			figure: "Gap between 20 receipts through cupsd, " + route.name,
			ours:   fmt.Sprintf("%s, at most %s", milliseconds(median(ours)), milliseconds(slices.Max(ours))),
			peer:   fmt.Sprintf("`%s`, unconfirmed: %s", route.peer, milliseconds(median(gaps(stockURI(printer))))),
			target: "under 100 ms",
			holds:  median(ours) < latencyLimit,
		})
	}
}

// measureFirstPage holds the second page back from the filter until the first is on paper.
func measureFirstPage(s *session) {
	const patience = 5 * time.Second
	for _, model := range []string{impactModel, receiptModel} {
		sheets := make(chan paper.Sheet, 2)
		printer := s.instantPrinter(model, pcossim.TCP, func(sheet paper.Sheet) { sheets <- sheet })
		page := s.textPage(model, receiptSize)
		job := s.startPipeline(printer)
		start := time.Now()
		job.write(raster.CUPSv3.Encode(page))
		took, early := patience, false
		select {
		case <-sheets:
			took, early = time.Since(start), true
		case <-time.After(patience):
		}
		job.write(raster.CUPSv3.AppendPage(nil, page))
		job.finish()
		s.report(result{
			figure: "First page on paper while the second is not yet rasterised, " + model,
			ours:   "after " + milliseconds(took), target: "before the second", holds: early,
		})
	}
}
