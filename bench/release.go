package main

import (
	"bytes"
	"os"
	"os/exec"
	"slices"
	"time"
)

// firstRelease is the commit of version 0.1.0, the peer of the filter's figures.
const firstRelease = "b3b6308"

// releasedFilter builds the first release's filter from the repository's history, once.
func (s *session) releasedFilter() string {
	source, filter := s.path("release"), s.path("release/pinfeed-filter")
	if _, err := os.Stat(filter); err == nil {
		return filter
	}
	s.must(os.MkdirAll(source, 0o755))
	s.output(command("git", "archive", "-o", s.path("release.tar"), firstRelease))
	s.output(command("tar", "-xf", s.path("release.tar"), "-C", source))
	build := exec.Command("go", "build", "-C", source, "-trimpath", "-buildvcs=false", "-o", filter, "./filter")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	s.cpu(build)
	return filter
}

func releasedPPD(model string) string { return "ppd/testdata/0.1.0/" + model + ".ppd" }

// chain is filters that cupsd runs one into the next.
type chain struct {
	ppd, contentType, options string
	filters                   []string
}

// releasedChain is all that the first release ran for a PDF.
func (s *session) releasedChain(model, options string) chain {
	return chain{releasedPPD(model), "application/pdf", options,
		[]string{"/usr/lib/cups/filter/pdftopdf", "/usr/lib/cups/filter/gstoraster", s.releasedFilter()}}
}

// cost is what a chain takes for one file, its children included.
type cost struct {
	cpu, wait time.Duration
	bytes     int // of its output
}

func (s *session) commands(c chain, file string) (commands []*exec.Cmd) {
	for i, filter := range c.filters {
		cmd := exec.Command(filter, "1", "bench", "bench", "1", c.options)
		cmd.Env = []string{
			"PPD=" + c.ppd, "CONTENT_TYPE=" + c.contentType, "FINAL_CONTENT_TYPE=application/vnd.cups-raster",
			"PATH=" + os.Getenv("PATH"), "TMPDIR=" + s.dir, "DBUS_SYSTEM_BUS_ADDRESS=unix:path=" + s.path("no-bus"),
		}
		if i == 0 {
			cmd.Args = append(cmd.Args, file)
		} else {
			var err error
			cmd.Stdin, err = commands[i-1].StdoutPipe()
			s.must(err)
		}
		commands = append(commands, cmd)
	}
	return commands
}

func (s *session) run(c chain, file string) (spent cost) {
	commands := s.commands(c, file)
	var stream, log bytes.Buffer
	commands[len(commands)-1].Stdout, commands[len(commands)-1].Stderr = &stream, &log
	start := time.Now()
	for _, cmd := range commands {
		s.must(cmd.Start())
	}
	for _, cmd := range slices.Backward(commands) { // Waiting closes a filter's pipe to the next.
		if err := cmd.Wait(); err != nil {
			s.Fatalf("%v: %v\n%s", cmd, err, &log)
		}
		spent.cpu += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	}
	if stream.Len() == 0 {
		s.Fatalf("%v gave nothing for %s", c.filters, file)
	}
	spent.wait, spent.bytes = time.Since(start), stream.Len()
	return spent
}

// medianCosts runs the chains in turn, so that a busy machine slows them alike.
func (s *session) medianCosts(file string, rounds int, chains ...chain) []cost {
	medians := make([]cost, len(chains))
	cpu, wait := make([][]time.Duration, len(chains)), make([][]time.Duration, len(chains))
	for range rounds {
		for i, c := range chains {
			medians[i] = s.run(c, file)
			cpu[i], wait[i] = append(cpu[i], medians[i].cpu), append(wait[i], medians[i].wait)
		}
	}
	for i := range chains {
		medians[i].cpu, medians[i].wait = median(cpu[i]), median(wait[i])
	}
	return medians
}
