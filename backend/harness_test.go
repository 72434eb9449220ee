package main

import (
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"pinfeed/internal/cups"
	"pinfeed/internal/testbed"
)

func TestMain(m *testing.M) { testbed.Main(m) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// scheduler stands in for cupsd: it runs the real backend with real channels.
type scheduler struct {
	t      *testing.T
	uri    string
	cache  string
	env    []string
	copies string
	file   string
}

func newScheduler(t *testing.T, uri string) *scheduler {
	return &scheduler{t: t, uri: uri, cache: t.TempDir(), copies: "1"}
}

// process is one run of the backend.
type process struct {
	*exec.Cmd
	t     *testing.T
	input io.WriteCloser
	side  *cups.SideChannel
	back  *os.File
	log   testbed.Transcript
}

func (s *scheduler) start() *process {
	t := s.t
	t.Helper()
	scheme, _, _ := strings.Cut(s.uri, ":")
	args := []string{"7", "user", "title", s.copies, "job-uuid=urn:uuid:7 job-password=secret"}
	if s.file != "" {
		args = append(args, s.file)
	}
	p := &process{t: t, Cmd: exec.CommandContext(t.Context(), testbed.Install(t).Backend(scheme), args...)}
	// There is no cupsd at this socket, and the system's is never asked.
	p.Env = append([]string{"DEVICE_URI=" + s.uri, "CUPS_CACHEDIR=" + s.cache, "CUPS_SERVER=" + filepath.Join(s.cache, "none")}, s.env...)
	pair, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM|syscall.SOCK_NONBLOCK|syscall.SOCK_CLOEXEC, 0)
	check(t, err)
	near, far := os.NewFile(uintptr(pair[0]), "side"), os.NewFile(uintptr(pair[1]), "side")
	back, toBack, err := os.Pipe()
	check(t, err)
	defer far.Close()
	defer toBack.Close()
	p.side, p.back, p.ExtraFiles, p.Stderr = cups.NewSideChannel(near), back, []*os.File{toBack, far}, &p.log
	p.input, err = p.StdinPipe()
	check(t, err)
	check(t, p.Start())
	t.Cleanup(func() {
		_ = p.Wait()
		near.Close()
		back.Close()
	})
	return p
}

// print runs the backend on a whole stream.
func (s *scheduler) print(stream []byte) *process {
	p := s.start()
	go func() {
		p.send(stream)
		p.input.Close()
	}()
	return p
}

func (s *scheduler) checkpoints() int {
	files, _ := filepath.Glob(filepath.Join(s.cache, cacheName, "*.checkpoint"))
	return len(files)
}

func (p *process) send(stream []byte) { _, _ = p.input.Write(stream) }

func (p *process) await(text string) {
	p.t.Helper()
	p.log.Await(p.t, text)
}

func (p *process) ask(command cups.SideCommand) cups.SideMessage {
	p.t.Helper()
	reply, err := p.side.Ask(context.Background(), command)
	check(p.t, err)
	return reply
}

func (p *process) wantExit(want cups.ExitCode, texts ...string) {
	p.t.Helper()
	_ = p.Wait()
	if got := p.ProcessState.ExitCode(); got != int(want) {
		p.t.Errorf("the backend ended with %v, want exit %d:\n%s", p.ProcessState, want, p.log.String())
	}
	for _, text := range texts {
		if !strings.Contains(p.log.String(), text) {
			p.t.Errorf("the log lacks %q:\n%s", text, p.log.String())
		}
	}
	if strings.Contains(p.log.String(), "secret") {
		p.t.Error("the job's password was logged")
	}
}

// filtered returns what the filter makes of pages of text.
func filtered(t *testing.T, model string, pages int) []byte {
	t.Helper()
	filter := exec.Command(testbed.Install(t).Filter(), "7", "user", "title", "1", "Cut=Page")
	filter.Env = []string{"PPD=" + testbed.Install(t).PPD(model), "CONTENT_TYPE=text/plain"}
	filter.Stdin = strings.NewReader(strings.Repeat("a page\f", pages))
	stream, err := filter.Output()
	check(t, err)
	return stream
}
