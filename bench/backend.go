package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"pinfeed/internal/raster"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

const (
	impactModel  = "printronix-s828"
	receiptModel = "ithaca-90plus"
)

// backend prepares one of our backends or of CUPS's, as cupsd would, for a job on standard input.
func (s *session) backend(uri string) *exec.Cmd {
	scheme, _, _ := strings.Cut(uri, ":")
	path := "/usr/lib/cups/backend/" + scheme
	ours := scheme == "ipds" || scheme == "pcos"
	if ours {
		path = testbed.Install(s).Backend(scheme)
	} else if program, err := os.ReadFile(path); err == nil {
		// As installed, some may be run only by root.
		path = s.path(scheme)
		s.must(os.WriteFile(path, program, 0o700))
	}
	cmd := exec.Command(path, "1", "bench", "bench", "1", fmt.Sprint("job-uuid=urn:uuid:", time.Now().UnixNano()))
	cmd.Env = []string{"DEVICE_URI=" + uri, "CUPS_CACHEDIR=" + s.dir, "TMPDIR=" + s.dir}
	cmd.ExtraFiles = s.idleChannels(ours)
	return cmd
}

// idleChannels are a back and a side channel that no filter uses. Without them,
// CUPS's backends take whatever they open next for one. Ours waits for the filters' end to close, as it does under cupsd.
func (s *session) idleChannels(closed bool) []*os.File {
	back, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	s.must(err)
	pair, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	s.must(err)
	side, filterEnd := os.NewFile(uintptr(pair[0]), "side channel"), os.NewFile(uintptr(pair[1]), "side channel")
	s.Cleanup(func() { s.must(errors.Join(back.Close(), side.Close())) })
	if closed {
		s.must(filterEnd.Close())
	} else {
		s.Cleanup(func() { s.must(filterEnd.Close()) })
	}
	return []*os.File{back, side}
}

// deliver sends a stream through a backend and returns how long the backend ran.
func (s *session) deliver(uri string, stream []byte) time.Duration {
	cmd := s.backend(uri)
	cmd.Stdin = bytes.NewReader(stream)
	start := time.Now()
	s.cpu(cmd)
	return time.Since(start)
}

// stockURI reaches an Ithaca printer through CUPS's socket or serial backend.
func stockURI(printer *testbed.Printer) string {
	if strings.HasPrefix(printer.Port, "/") {
		return strings.Replace(printer.URI(), "pcos:", "serial:", 1)
	}
	return strings.Replace(printer.URI(), "pcos:", "socket:", 1)
}

// instantPrinter takes no time to print and keeps no paper. A receipt printer is on the given port.
func (s *session) instantPrinter(model string, port pcossim.Port, onSheet func(paper.Sheet)) *testbed.Printer {
	if _, isPcOS := pcossim.ProfileFor(model); isPcOS {
		return testbed.StartPcOS(s, model, pcossim.Config{Port: port, OnSheet: onSheet, Forget: true})
	}
	return testbed.StartIPDS(s, ipdssim.Config{Model: model, OnSheet: onSheet, Forget: true})
}

// textPage is a page of the model's default resolution, full of text.
func (s *session) textPage(model string, size sample.Size) raster.Page {
	resolution := impactDPI
	if _, isPcOS := pcossim.ProfileFor(model); isPcOS {
		resolution = receiptDPI
	}
	return s.firstPage(s.rasterise(textPages(1, size, 9), resolution, 0)).Page(resolution)
}

// stream is the filter's output for so many of the page.
func (s *session) stream(model string, page raster.Page, count int) []byte {
	input := raster.CUPSv3.Encode(slices.Repeat([]raster.Page{page}, count)...)
	return s.output(func() *exec.Cmd {
		cmd := s.filter(model)()
		cmd.Stdin = bytes.NewReader(input)
		return cmd
	})
}

// wantNoViolations makes sure that a figure is not owed to a job that failed to print.
func (s *session) wantNoViolations(printer *testbed.Printer) {
	if violations := printer.Violations(); len(violations) > 0 {
		s.Fatalf("%s: %q", printer.Model, violations)
	}
}

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

// pipeline is a job's filter and backend, waiting for raster.
type pipeline struct {
	*session
	printer         *testbed.Printer
	input           *os.File
	filter, backend *exec.Cmd
}

func (s *session) startPipeline(printer *testbed.Printer) pipeline {
	p := pipeline{session: s, printer: printer, filter: s.filter(printer.Model)(), backend: s.backend(printer.URI())}
	if printer.PcOS != nil {
		p.filter.Args[5] = "Cut=Page"
	}
	pages, input, err := os.Pipe()
	s.must(err)
	defer pages.Close()
	p.input, p.filter.Stdin = input, pages
	stream, output, err := os.Pipe()
	s.must(err)
	defer stream.Close()
	defer output.Close()
	p.filter.Stdout, p.backend.Stdin = output, stream
	s.must(p.filter.Start())
	s.must(p.backend.Start())
	return p
}

func (p pipeline) write(data []byte) {
	_, err := p.input.Write(data)
	p.must(err)
}

func (p pipeline) finish() {
	p.must(errors.Join(p.input.Close(), p.filter.Wait(), p.backend.Wait()))
	p.wantNoViolations(p.printer)
}
