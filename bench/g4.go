package main

import (
	"fmt"

	"pinfeed/internal/testbed/sample"
	"pinfeed/ppd"
)

func init() { register("g4", measureG4) }

func measureG4(s *session) {
	const pages = 20
	resolution := ppd.Resolution{X: 600, Y: 600}
	pdf := textPages(pages, sample.Letter, 36)
	plain, packed := s.path("plain.tiff"), s.path("packed.tiff")
	s.output(command("tiffcp", "-c", "none", s.ghostscript(pdf, "input.tiff", resolution, "-sDEVICE=tiffpack"), plain))
	filter := s.filter("ipds-laser", s.rasterise(pdf, resolution, 0))
	times := s.medianCPU(filter, command("tiffcp", "-c", "g4", "-r", "6600", plain, packed))
	perMinute := pages / times[0].Minutes()
	s.report(result{
		figure: fmt.Sprintf("CPU time for %d pages of text in G4 at 600 dpi", pages),
		ours:   fmt.Sprintf("%s (%.0f pages a minute), %.2f MB", milliseconds(times[0]), perMinute, float64(len(s.output(filter)))/1e6),
		peer:   fmt.Sprintf("libtiff's tiffcp %s, %.2f MB", milliseconds(times[1]), s.megabytes(packed)),
		target: "as fast, and 1,000 pages a minute", holds: times[0] <= times[1] && perMinute >= 1000,
	})
}
