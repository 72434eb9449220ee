package main

import (
	"fmt"
	"io"
	"net"
	"time"

	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/link"
	"pinfeed/internal/testbed/sample"
)

func init() { register("printer-idle", measurePrinterIdle) }

func measurePrinterIdle(s *session) {
	const pages = 20
	for _, c := range []struct {
		model    string
		pageTime time.Duration
	}{{impactModel, 500 * time.Millisecond}, {"ipds-laser", 200 * time.Millisecond}} {
		stream := s.stream(c.model, s.textPage(c.model, sample.Letter), pages)
		config := ipdssim.Config{Model: c.model, PageTime: c.pageTime}
		ours := s.idleShare(config, stream, "")
		s.report(result{
			figure: fmt.Sprintf("Printer idle, %s at %s a page, 50 ms round trip", c.model, milliseconds(c.pageTime)),
			ours:   fmt.Sprintf("%.1f%%", ours),
			peer:   fmt.Sprintf("a page at a time (`window=1`): %.0f%%", s.idleShare(config, stream, "+window=1")),
			target: "at most 2%",
			holds:  ours <= 2,
		})
	}
}

// idleShare is the percentage of the time from first page to last in which a distant printer had nothing to print.
func (s *session) idleShare(config ipdssim.Config, stream []byte, uriOptions string) float64 {
	printer := ipdssim.New(config)
	defer printer.Close()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	s.must(err)
	defer listener.Close()
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			near, far := link.Pipe(link.Config{Latency: 25 * time.Millisecond})
			go printer.Serve(far)
			go relay(near, conn)
			go relay(conn, near)
		}
	}()
	s.deliver("ipds://"+listener.Addr().String()+"/?snmp=false"+uriOptions, stream)
	stats := printer.Stats()
	return 100 * stats.Idle.Seconds() / (stats.Idle + stats.Busy).Seconds()
}

func relay(to io.WriteCloser, from io.Reader) {
	_, _ = io.Copy(to, from) // it ends when either side hangs up
	to.Close()
}
