package ipp

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/OpenPrinting/goipp"
)

func clientOf(t *testing.T, handler http.HandlerFunc) *Client {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return &Client{Server: Server(server.Listener.Addr().String()), User: "ada", CertificateDir: t.TempDir()}
}

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o600)); err != nil {
		t.Fatal(err)
	}
}

func TestServerNames(t *testing.T) {
	for name, want := range map[string]struct {
		server Server
		local  bool
	}{
		"/run/x/cups.sock":       {"/run/x/cups.sock", true},
		"localhost":              {"localhost:631", true},
		"[::1]":                  {"[::1]:631", true},
		"127.0.0.1:8631":         {"127.0.0.1:8631", true},
		"spool:8631/version=1.1": {"spool:8631", false},
	} {
		if got := parseServer(name, defaultPort); got != want.server || got.IsLocal() != want.local {
			t.Errorf("%s: got %s, local %v", name, got, got.IsLocal())
		}
	}
}

func TestServerComesFromTheEnvironmentThenTheUserThenTheSystem(t *testing.T) {
	home, system := t.TempDir(), t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("CUPS_SERVERROOT", system)
	t.Setenv("CUPS_SERVER", "")
	t.Setenv("IPP_PORT", "8631")
	expect := func(want Server) {
		t.Helper()
		if got := configuredServer(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	writeFile(t, filepath.Join(system, "client.conf"), "# ServerName old\nServerName office\n")
	expect("office:8631")
	writeFile(t, filepath.Join(home, ".cups/client.conf"), "servername home:631")
	expect("home:631")
	t.Setenv("CUPS_SERVER", "/srv/cups.sock")
	expect("/srv/cups.sock")
}

func TestCertificateIsTriedBeforePasswords(t *testing.T) {
	var seen []string
	client := clientOf(t, func(w http.ResponseWriter, r *http.Request) {
		seen = append(seen, r.Header.Get("Authorization"))
		if _, password, _ := r.BasicAuth(); password != "right" {
			w.Header().Set("WWW-Authenticate", `Basic realm="CUPS", PeerCred, Local trc="y"`)
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		_ = goipp.NewResponse(goipp.DefaultVersion, goipp.StatusOk, 1).Encode(w)
	})
	writeFile(t, filepath.Join(client.CertificateDir, "0"), "STALE")
	typed := []string{"wrong", "right", "a", "b", "c"}
	client.Password = func(context.Context, string) (string, error) {
		password := typed[0]
		typed = typed[1:]
		return password, nil
	}
	want := []string{"", "Local STALE", "Basic YWRhOndyb25n", "Basic YWRhOnJpZ2h0"}
	if err := client.AddQueue(t.Context(), Setup{Name: "till"}); err != nil || !slices.Equal(seen, want) {
		t.Errorf("sent %q, error %v", seen, err)
	}
	if _, err := client.Queues(t.Context()); err != nil || len(typed) != 3 {
		t.Errorf("the password was not remembered: %v", err)
	}
	client.lastPassword = "changed since"
	if err := client.AddQueue(t.Context(), Setup{Name: "till"}); !errors.Is(err, ErrForbidden) || len(typed) != 0 {
		t.Errorf("after three wrong passwords: %v", err)
	}
}

func TestRemoteServerGetsNoCertificateAndNoPasswordInTheClear(t *testing.T) {
	client := &Client{Server: "spool:631", User: "ada", CertificateDir: t.TempDir()}
	client.Password = func(context.Context, string) (string, error) { return "right", nil }
	writeFile(t, filepath.Join(client.CertificateDir, "0"), "SECRET")
	login := login{client: client}
	err := login.next(t.Context(), []string{"PeerCred, Local, Basic"})
	if err != nil || !strings.HasPrefix(login.authorization, "Basic ") || !login.encrypted {
		t.Errorf("got %+v, %v", login, err)
	}
}

func TestServerThatIsNotCupsdIsNamed(t *testing.T) {
	client := clientOf(t, func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<html>") })
	if _, err := client.Queues(t.Context()); err == nil || !strings.Contains(err.Error(), "does not answer in IPP") {
		t.Errorf("got %v", err)
	}
}

func TestStalledServerIsLeftWhenTheContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	released := make(chan struct{})
	defer close(released)
	client := clientOf(t, func(http.ResponseWriter, *http.Request) {
		cancel()
		<-released
	})
	if _, err := client.Job(ctx, 1); !errors.Is(err, context.Canceled) || !errors.Is(err, ErrUnreachable) {
		t.Errorf("got %v", err)
	}
}
