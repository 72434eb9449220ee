package testbed

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/OpenPrinting/goipp"
)

// Server is a private cupsd. Its methods fail the T that it was started with.
type Server struct {
	t T
	*daemon
}

type daemon struct {
	options Options
	dir     string
	address string
	process *os.Process
	exited  chan struct{}
	names   sync.Map
}

// Start runs a cupsd until t ends, and shows the end of its log if t fails.
func Start(t T, options Options) *Server {
	t.Helper()
	product := Install(t)
	dir, err := publicTempDir("pinfeed-cups-")
	must(t, err)
	s := &Server{t, &daemon{options: options, dir: dir}}
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("cupsd's log ends:\n%s", s.logTail())
		}
		s.Stop()
		os.RemoveAll(dir)
	})
	must(t, s.layOut(product))
	// Another process can take the port between our choosing it and cupsd's start.
	for range 3 {
		s.address, err = FreeAddress()
		must(t, err)
		must(t, s.configure())
		if err = s.launch(); err == nil {
			break
		}
	}
	must(t, err)
	return s
}

// For returns the same server, reporting to a subtest.
func (s *Server) For(t T) *Server { return &Server{t, s.daemon} }

// FreeAddress is a loopback host:port on which nothing listens.
func FreeAddress() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}

// Address is the server's host:port, for IPP and the web interface.
func (s *Server) Address() string { return s.address }

// Socket is the path of the server's local socket.
func (s *Server) Socket() string { return s.socket() }

// CacheDir is the backends' $CUPS_CACHEDIR.
func (s *Server) CacheDir() string { return s.path("cache") }

// DiscoveryRoot is an empty directory that stands in for / when the backends
// look for local ports, so that they never see this machine's own.
func (s *Server) DiscoveryRoot() string { return s.path("devices") }

func (d *daemon) socket() string { return d.path("run/cups.sock") }

// Env is an environment in which clients speak to this server, in English.
func (s *Server) Env() []string {
	return append(append(os.Environ(), s.busEnv()...),
		"CUPS_SERVER="+s.socket(),
		"CUPS_SERVERROOT="+s.path("etc"),
		"CUPS_STATEDIR="+s.path("run"),
		"CUPS_SERVERBIN="+s.path("bin"),
		"CUPS_DATADIR="+s.path("share"),
		"HOME="+s.path("files"),
		"LC_ALL=C.UTF-8",
	)
}

// Command prepares a client of this server: one of CUPS's, or "pinfeed".
func (s *Server) Command(name string, args ...string) *exec.Cmd {
	if name == "pinfeed" {
		name = product.Tool()
	} else if _, err := exec.LookPath(name); err != nil {
		name = "/usr/sbin/" + name // not on an ordinary user's PATH
	}
	command := exec.Command(name, args...)
	command.Env = s.Env()
	return command
}

// Run runs a Command that must succeed, and returns its standard output.
func (s *Server) Run(name string, args ...string) string {
	s.t.Helper()
	command := s.Command(name, args...)
	var stderr bytes.Buffer
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		s.t.Fatalf("%s %s: %v\n%s%s", name, strings.Join(args, " "), err, out, &stderr)
	}
	return string(out)
}

func (d *daemon) scheduler(mode string) *exec.Cmd {
	command := exec.Command(d.path("cupsd"), mode, "-c", d.path("etc/cupsd.conf"), "-s", d.path("etc/cups-files.conf"))
	command.Env = append(d.busEnv(), "LANG=C.UTF-8")
	return command
}

// checkConfig gives the complaints that a starting cupsd sends to syslog alone.
func (d *daemon) checkConfig() []byte {
	complaints, _ := d.scheduler("-t").CombinedOutput()
	return complaints
}

func (d *daemon) launch() error {
	command := d.scheduler("-f")
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	var output bytes.Buffer
	command.Stderr = &output
	command.WaitDelay = time.Second
	if err := command.Start(); err != nil {
		return err
	}
	exited := make(chan struct{})
	d.process, d.exited = command.Process, exited
	var exitErr error
	go func() {
		exitErr = command.Wait()
		close(exited)
	}()
	for deadline := time.Now().Add(Patience); time.Now().Before(deadline); {
		if _, err := d.request(goipp.OpCupsGetDefault, "/"); err == nil {
			return nil
		}
		select {
		case <-exited:
			return fmt.Errorf("cupsd did not start: %w\n%s%s", exitErr, &output, d.checkConfig())
		case <-time.After(pollInterval):
		}
	}
	return errors.New("cupsd started but does not answer")
}

// Stop shuts cupsd down in good order; it kills the processes of running jobs.
func (s *Server) Stop() {
	if s.process == nil {
		return
	}
	_ = s.process.Signal(syscall.SIGTERM) // it may have ended already
	select {
	case <-s.exited:
	case <-time.After(Patience):
		s.kill()
	}
}

// Kill ends cupsd and the processes of its jobs at once, as a power cut would.
func (s *Server) Kill() {
	s.t.Helper()
	s.needLateSaving()
	s.kill()
}

// Crash ends cupsd at once, and leaves the processes of its jobs to themselves.
func (s *Server) Crash() {
	s.t.Helper()
	s.needLateSaving()
	_ = s.process.Kill()
	<-s.exited
}

func (s *Server) needLateSaving() {
	s.t.Helper()
	if !s.options.SavesLate {
		s.t.Fatalf("testbed: a server that is killed needs Options.SavesLate")
	}
}

func (s *Server) kill() {
	_ = s.process.Signal(syscall.SIGSTOP) // so that it neither starts nor reaps a child meanwhile
	for _, child := range s.startedProcesses(`\d+`) {
		_ = syscall.Kill(-child.PID, syscall.SIGKILL) // each leads a process group
	}
	_ = s.process.Kill()
	<-s.exited
}

// Restart stops cupsd if it is running, and starts it with its queues and jobs.
func (s *Server) Restart() {
	s.t.Helper()
	s.Stop()
	must(s.t, s.launch())
}

// Await polls until done reports true, and fails after Patience.
func (s *Server) Await(what string, done func() bool) {
	s.t.Helper()
	Await(s.t, what, done)
}

// ReplaceFilter puts a shell script in the place of one of CUPS's filters, which
// the script may run as "$stock".
func (s *Server) ReplaceFilter(name, script string) {
	s.t.Helper()
	path := s.path("bin/filter", name)
	must(s.t, os.Remove(path))
	must(s.t, writeFile(path, fmt.Appendf(nil, "#!/bin/sh\nstock=%s/filter/%s\n%s\n", stockServerBin, name, script), 0o755))
}

// File saves content under a name of the caller's choosing and returns its path.
func (s *Server) File(name string, content []byte) string {
	s.t.Helper()
	dir, err := os.MkdirTemp(s.path("files"), "")
	must(s.t, err)
	path := dir + "/" + name
	must(s.t, writeFile(path, content, 0o644))
	return path
}
