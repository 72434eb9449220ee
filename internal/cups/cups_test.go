package cups

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestOptions(t *testing.T) {
	for text, want := range map[string]Options{
		"a=1  B=2 a=3":            {"a": "3", "b": "2"},
		"wrap nocollate":          {"wrap": "true", "collate": "false"},
		`a='x y' b="p q",'r' c=`:  {"a": "x y", "b": "p q,r", "c": ""},
		`a=x\ y b=it's c='\''`:    {"a": "x y", "b": "it's", "c": "'"},
		"a={b=1 c={d=2}} e=1,2":   {"a": "{b=1 c={d=2}}", "e": "1,2"},
		"{a=1 b=2}":               {"a": "1", "b": "2"},
		"a=1 =2 b=3":              {"a": "1"},
		"a='open b={ends nowhere": {"a": "open b={ends nowhere"},
	} {
		if diff := cmp.Diff(want, ParseOptions(text)); diff != "" {
			t.Errorf("%s: %s", text, diff)
		}
	}
}

func FuzzOptions(f *testing.F) {
	f.Add(`a='x y' nowrap m={b=1 c={d=2}} t=x\ y`, "title")
	escape := strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace
	f.Fuzz(func(t *testing.T, text, value string) {
		for name := range ParseOptions(text) {
			if strings.ContainsAny(name, whiteSpace+"=") {
				t.Errorf("an option is named %q", name)
			}
		}
		if got := ParseOptions("a='" + escape(value) + "' b=1"); !cmp.Equal(got, Options{"a": value, "b": "1"}) {
			t.Errorf("%q came out as %q", value, got)
		}
	})
}

const samplePPD = "*PPD-Adobe: \"4.3\"\r\n*% A comment: no\r*DefaultPageSize: A4 \n" +
	"*PageSize A4/ISO A4: \"one\n*DefaultPageSize: two\"\n*End\n*1284DeviceID: \"MFG:IBM;\""

func TestPPD(t *testing.T) {
	ppd := ParsePPD(samplePPD)
	size, _ := ppd.Find("pagesize", "a4")
	if len(ppd.Entries) != 4 || ppd.Default("PageSize") != "A4" || ppd.Value("1284DeviceID") != "MFG:IBM;" ||
		size != (PPDEntry{"PageSize", "A4", "ISO A4", "one\n*DefaultPageSize: two"}) {
		t.Errorf("got %q", ppd.Entries)
	}
}

func FuzzPPD(f *testing.F) {
	f.Add(samplePPD)
	f.Fuzz(func(t *testing.T, text string) {
		for _, entry := range ParsePPD(text).Entries {
			if entry.Keyword == "" || !strings.Contains(text, entry.Keyword) || !strings.Contains(text, entry.Value) {
				t.Errorf("%q is not in the PPD", entry)
			}
		}
	})
}

func TestInvocation(t *testing.T) {
	getenv := func(name string) string { return map[string]string{"PRINTER": "till"}[name] }
	first, err := ParseInvocation([]string{"7", "user", "title", "3", "a=1", "file"}, getenv)
	later, _ := ParseInvocation([]string{"7", "user", "title", "3", "a=1"}, getenv)
	if err != nil || first.JobID != 7 || first.Queue != "till" || first.OwnCopies() != 3 || later.OwnCopies() != 1 {
		t.Errorf("got %+v and %+v, %v", first, later, err)
	}
	for _, args := range [][]string{{"-h"}, {"x", "", "", "1", ""}, {"1", "", "", "-1", ""}} {
		if _, err := ParseInvocation(args, getenv); !errors.Is(err, ErrUsage) {
			t.Errorf("%q: %v", args, err)
		}
	}
}

func TestQuotedTextStaysText(t *testing.T) {
	var out bytes.Buffer
	log := NewLog(&out)
	log.Error("bad title x\nSTATE: +paused\r\x1b[2J")
	log.Warn("unsure=hold is set")
	log.PagesPrinted(3)
	log.Info(strings.Repeat("é", 3000) + "PAGE: 1 1")
	lines := strings.Split(strings.TrimSuffix(out.String(), "\n"), "\n")
	want := []string{"ERROR: Bad title x STATE: +paused  [2J", "WARNING: unsure=hold is set", "PAGE: total 3", "INFO: " + strings.Repeat("é", 997)}
	if diff := cmp.Diff(want, lines); diff != "" {
		t.Error(diff)
	}
}

func TestPanicNeverExitsTwo(t *testing.T) {
	const variable = "PINFEED_TEST_PANIC"
	if where := os.Getenv(variable); where != "" {
		_ = syscall.Setrlimit(syscall.RLIMIT_CORE, &syscall.Rlimit{})
		Main(func(ctx context.Context, _ Log) ExitCode {
			if where == "goroutine" {
				go panic("on purpose")
				<-ctx.Done()
			}
			panic("on purpose")
		})
	}
	for where, want := range map[string]string{"main": "exit status 1", "goroutine": "signal: aborted"} {
		command := exec.Command(os.Args[0], "-test.run=^TestPanicNeverExitsTwo$")
		command.Env = append(os.Environ(), variable+"="+where)
		out, err := command.CombinedOutput()
		if err == nil || !strings.HasPrefix(err.Error(), want) || !bytes.Contains(out, []byte("on purpose")) {
			t.Errorf("a panic in %s gave %v, want %s", where, err, want)
		}
	}
}

func TestAwaitPrintedTellsAKilledBackendFromAFailedOne(t *testing.T) {
	answer := func(backend *SideChannel, requests int) {
		for range requests {
			request, _ := backend.Receive()
			_ = backend.Send(SideMessage{Command: request.Command, Status: SideOK})
		}
	}
	for name, c := range map[string]struct {
		backend func(*SideChannel)
		want    error
	}{
		"printed":         {func(b *SideChannel) { answer(b, 2) }, nil},
		"failed":          {func(b *SideChannel) { answer(b, 1); b.Farewell() }, nil},
		"failed at once":  {func(b *SideChannel) { b.Farewell() }, nil},
		"killed":          {func(b *SideChannel) { answer(b, 1) }, ErrBackendDied},
		"killed at start": {func(*SideChannel) {}, ErrBackendDied},
	} {
		fds, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM|syscall.SOCK_NONBLOCK, 0)
		if err != nil {
			t.Fatal(err)
		}
		filter, backend := os.NewFile(uintptr(fds[0]), "filter"), os.NewFile(uintptr(fds[1]), "backend")
		go func() {
			defer backend.Close()
			c.backend(NewSideChannel(backend))
		}()
		if err := NewSideChannel(filter).AwaitPrinted(t.Context()); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
		filter.Close()
	}
}
