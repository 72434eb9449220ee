package e2e

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/OpenPrinting/goipp"
	"github.com/creack/pty"

	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
)

// wantExit runs a command that has no terminal, and checks its exit status and
// that its output holds each phrase.
func wantExit(t *testing.T, command *exec.Cmd, status int, phrases ...string) {
	t.Helper()
	if command.SysProcAttr == nil {
		command.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	}
	out, err := command.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	if got := command.ProcessState.ExitCode(); got != status {
		t.Fatalf("%q: exit status %d, want %d:\n%s", command.Args[1:], got, status, out)
	}
	for _, phrase := range phrases {
		if !strings.Contains(string(out), phrase) {
			t.Errorf("%q does not say %q:\n%s", command.Args[1:], phrase, out)
		}
	}
}

func withEnv(command *exec.Cmd, pairs ...string) *exec.Cmd {
	command.Env = append(command.Env, pairs...)
	return command
}

func TestToolExplainsItself(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	server.AddQueue("till", "pcos:/dev/absent", "ithaca-150")
	wantExit(t, server.Command("pinfeed", "--help"), 0, "Exit status:", "Examples:")
	wantExit(t, server.Command("pinfeed", "--version"), 0, "pinfeed version ")
	for _, name := range []string{"add", "status", "reset", "watch", "preview", "decode", "simulate", "upgrade"} {
		wantExit(t, server.Command("pinfeed", name, "--help"), 0, "Examples:", "pinfeed "+name)
	}
	wantExit(t, server.Command("pinfeed", "completion", "bash"), 0, "complete ")
	wantExit(t, server.Command("pinfeed", "__complete", "status", ""), 0, "till\n")
	wantExit(t, server.Command("pinfeed", "__complete", "add", "--model", ""), 0, "ibm-6400\n")
	wantExit(t, server.Command("pinfeed", "stats"), 2, "Did you mean", "status")
	wantExit(t, server.Command("pinfeed", "add", "till"), 2, "pinfeed add NAME URI")
	wantExit(t, server.Command("pinfeed", "status", "--jason"), 2, "--jason")
	wantExit(t, server.Command("pinfeed", "status", "dock"), 1, `no queue named "dock"`)
	wantExit(t, server.Command("pinfeed", "watch", "dock"), 1, `no queue named "dock"`)
}

func TestToolSaysWhenCupsdIsNotRunning(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, "ibm-6400")
	p.Server.Stop()
	for _, args := range [][]string{{"status"}, {"watch"}, {"reset", p.Name}, {"add", "dock", p.URI()}} {
		wantExit(t, p.Server.Command("pinfeed", args...), 3, p.Server.Socket(), "systemctl start cups")
	}
	wantExit(t, p.Server.Command("pinfeed", "status", p.URI()), 0, "ibm-6400")
}

func TestToolNamesAPortThatItMayNotOpen(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	till, err := pcossim.OpenTerminal() // with no simulator, which would be locked out too
	if err != nil {
		t.Fatal(err)
	}
	defer till.Close()
	if err := os.Chmod(till.Path, 0); err != nil {
		t.Fatal(err)
	}
	command := server.Command("pinfeed", "status", "pcos:"+till.Path)
	if os.Geteuid() == 0 {
		const nobody = 65534
		command.Dir = "/"
		command.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	wantExit(t, command, 4, "no permission", till.Path, "dialout")
}

func TestToolNamesAWrongBaudRate(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	till := testbed.StartPcOS(t, "ithaca-90plus", pcossim.Config{Port: pcossim.Serial, Baud: 19200})
	wantExit(t, server.Command("pinfeed", "add", "till", till.URI("baud=9600")), 5, "baud rate", "baud=9600")
}

func TestToolAuthenticatesOverTCPByTheLocalCertificate(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	dock := testbed.StartPrinter(t, "ibm-6400")
	add := func(env ...string) *exec.Cmd {
		return withEnv(server.Command("pinfeed", "add", "dock", dock.URI()), append(env, "CUPS_SERVER="+server.Address())...)
	}
	wantExit(t, add("CUPS_STATEDIR="+t.TempDir()), 4, "cupsd refuses", "lpadmin")
	want := 0
	if _, err := os.Stat(filepath.Join(filepath.Dir(server.Socket()), "certs/0")); os.Geteuid() != 0 && err != nil {
		want = 4 // Only a cupsd that runs as root issues the certificate.
	}
	wantExit(t, add(), want)
}

// A real cupsd would want the password of one of the machine's accounts.
func TestToolAsksForAPasswordWithoutShowingIt(t *testing.T) {
	t.Parallel()
	scheduler := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if user, password, _ := r.BasicAuth(); user != "ada" || password != "open sesame" {
			w.Header().Set("WWW-Authenticate", `Basic realm="CUPS"`)
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		_ = goipp.NewResponse(goipp.DefaultVersion, goipp.StatusOk, 1).Encode(w)
	}))
	defer scheduler.Close()
	command := withEnv(exec.Command(testbed.Install(t).Tool(), "status"), "CUPS_SERVER="+scheduler.Listener.Addr().String(), "CUPS_USER=ada")
	terminal, err := pty.Start(command)
	if err != nil {
		t.Fatal(err)
	}
	defer terminal.Close()
	var screen testbed.Transcript
	go func() { _, _ = io.Copy(&screen, terminal) }()
	screen.Await(t, "Password for ada on localhost: ")
	if _, err := io.WriteString(terminal, "open sesame\n"); err != nil {
		t.Fatal(err)
	}
	screen.Await(t, "no Pinfeed queue yet")
	if err := command.Wait(); err != nil || strings.Contains(screen.String(), "sesame") || strings.Count(screen.String(), "Password") != 1 {
		t.Errorf("%v:\n%s", err, &screen)
	}
}
