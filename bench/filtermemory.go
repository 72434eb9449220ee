package main

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"time"

	"pinfeed/internal/raster"
	"pinfeed/internal/testbed/sample"
	"pinfeed/ppd"
)

func init() { register("filter-memory", measureFilterMemory) }

const memoryLimit = 30 // MiB

func measureFilterMemory(s *session) {
	letter := s.firstPage(s.rasterise(textPages(1, sample.Letter, 36), impactDPI, 0)).Page(impactDPI)
	receipt := s.firstPage(s.rasterise(textPages(1, sample.Inches(2.8, 11), 0), receiptDPI, 0)).Page(receiptDPI)
	for _, c := range []struct {
		language, model string
		page            raster.Page
	}{{"IPDS", "printronix-s828", letter}, {"PcOS", "ithaca-90plus", receipt}} {
		fewPeak, fewTime := s.feedFilter(c.model, c.page, 100)
		manyPeak, manyTime := s.feedFilter(c.model, c.page, 10_000)
		s.report(result{
			figure: fmt.Sprintf("Filter's peak memory and CPU time, %s, 100 and 10,000 pages", c.language),
			ours:   fmt.Sprintf("%.1f and %.1f MiB; %s and %s", fewPeak, manyPeak, milliseconds(fewTime), milliseconds(manyTime)),
			target: "under 30 MiB and flat; time linear",
			holds:  manyPeak < memoryLimit && manyPeak < fewPeak+5 && manyTime < 130*fewTime,
		})
	}
	for _, c := range []struct {
		name, model   string
		resolution    ppd.Resolution
		width, length ppd.Points
	}{
		{"a 10 m roll of noise at 120x144", "ithaca-90plus", ppd.Resolution{X: 120, Y: 144}, 2.8 * ppd.Inch, 10_000 * ppd.Millimetre},
		{"the largest laser page, of noise at 600 dpi", "ipds-laser", ppd.Resolution{X: 600, Y: 600}, 13 * ppd.Inch, 22.75 * ppd.Inch},
	} {
		bitmap := raster.NewBitmap(c.width.In(c.resolution.X), c.length.In(c.resolution.Y))
		_, _ = rand.NewChaCha8([32]byte{}).Read(bitmap.Bits)
		peak, _ := s.feedFilter(c.model, bitmap.Page(c.resolution), 3)
		s.report(result{
			figure: "Filter's peak memory, " + c.name, ours: fmt.Sprintf("%.1f MiB", peak), target: "under 30 MiB", holds: peak < memoryLimit,
		})
	}
}

// feedFilter pipes count pages through the filter, and returns its peak memory in MiB and its CPU time.
func (s *session) feedFilter(model string, page raster.Page, count int) (peak float64, cpu time.Duration) {
	return s.feed(s.filter(model)(), raster.CUPSv3.Encode(), raster.CUPSv3.AppendPage(nil, page), count)
}

// feed is feedFilter for a file of any type, which is a header and then its pages.
func (s *session) feed(cmd *exec.Cmd, header, page []byte, count int) (peak float64, cpu time.Duration) {
	parts := []io.Reader{bytes.NewReader(header)}
	for range count {
		parts = append(parts, bytes.NewReader(page))
	}
	// The peak in a child's resource usage includes its parent's, so it is read
	// from /proc while the filter still waits for more input.
	cmd.Stdin = io.MultiReader(append(parts, atEnd(func() error {
		time.Sleep(500 * time.Millisecond)
		var err error
		peak, err = peakMemory(cmd.Process.Pid)
		return err
	}))...)
	cmd.Stdout = io.Discard
	cpu = s.cpu(cmd)
	return peak, cpu
}

// atEnd is an empty reader that does something when it is reached.
type atEnd func() error

func (do atEnd) Read([]byte) (int, error) {
	if err := do(); err != nil {
		return 0, err
	}
	return 0, io.EOF
}

// peakMemory returns the most that a running process has had resident, in MiB.
func peakMemory(pid int) (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return 0, err
	}
	_, field, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	_, err = fmt.Sscan(field, &kibibytes)
	return kibibytes / 1024, err
}
