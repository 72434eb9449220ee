package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"pinfeed/internal/testbed"
)

// program makes a fresh command for each run.
type program func() *exec.Cmd

func command(name string, arguments ...string) program {
	return func() *exec.Cmd { return exec.Command(name, arguments...) }
}

// cupsFilter runs a filter as cupsd would. Without a file it reads standard input.
func cupsFilter(path, ppdPath string, file ...string) program {
	return func() *exec.Cmd {
		cmd := exec.Command(path, append([]string{"1", "bench", "bench", "1", ""}, file...)...)
		cmd.Env = []string{"PPD=" + ppdPath, "CONTENT_TYPE=application/vnd.cups-raster"}
		return cmd
	}
}

func (s *session) filter(model string, file ...string) program {
	product := testbed.Install(s)
	return cupsFilter(product.Filter(), product.PPD(model), file...)
}

// rastertoepson is CUPS's own driver for 9- and 24-pin printers.
func (s *session) rastertoepson(pins int, file string) program {
	s.output(command("ppdc", "-d", s.dir, "/usr/share/cups/drv/sample.drv"))
	return cupsFilter("/usr/lib/cups/filter/rastertoepson", s.path(fmt.Sprintf("epson%d.ppd", pins)), file)
}

func (s *session) path(name string) string { return filepath.Join(s.dir, name) }

// cpu runs cmd and returns its user and system time.
func (s *session) cpu(cmd *exec.Cmd) time.Duration {
	var log bytes.Buffer
	cmd.Stderr = &log
	if err := cmd.Run(); err != nil {
		s.Fatalf("%v: %v\n%s", cmd, err, log.Bytes())
	}
	return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
}

func (s *session) output(p program) []byte {
	var output bytes.Buffer
	cmd := p()
	cmd.Stdout = &output
	s.cpu(cmd)
	return output.Bytes()
}

// medianCPU runs the programs in turn, so that a busy machine slows them alike,
// with their output going into a pipe.
func (s *session) medianCPU(programs ...program) []time.Duration {
	const rounds = 9
	times := make([][]time.Duration, len(programs))
	for range rounds {
		for i, p := range programs {
			cmd := p()
			cmd.Stdout = io.Discard
			times[i] = append(times[i], s.cpu(cmd))
		}
	}
	medians := make([]time.Duration, len(programs))
	for i := range times {
		slices.Sort(times[i])
		medians[i] = times[i][rounds/2]
	}
	return medians
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.0f ms", d.Seconds()*1000) }

func (s *session) megabytes(path string) float64 {
	info, err := os.Stat(path)
	s.must(err)
	return float64(info.Size()) / 1e6
}
