package deliver_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
	"pinfeed/internal/mark"
)

func wantFate(t *testing.T, err error, fate deliver.Fate, words string) {
	t.Helper()
	if failure, ok := errors.AsType[*deliver.Failure](err); !ok || failure.Fate != fate || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want fate %d and %q", err, fate, words)
	}
}

func TestCheckpointOfVersionOneOpensWhole(t *testing.T) {
	stored, err := os.ReadFile("testdata/version1.checkpoint")
	if err != nil {
		t.Fatal(err)
	}
	want := deliver.Checkpoint{
		Version: 1, Job: "urn:uuid:0a1b", Confirmed: 5, Sent: 7, Skipped: 1, Parts: 2, DrawerPulses: 1,
		Content:   deliver.Position{Offset: 900, SHA256: "c0ffee"},
		Anchor:    deliver.Anchor{Device: "192.0.2.7:5001", Counter: 65535, Seen: time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)},
		Suspended: "time-at-completed=",
	}
	if got, err := deliver.DecodeCheckpoint(stored); got != want || err != nil {
		t.Errorf("got %+v, %v", got, err)
	}
	for from, to := range map[string]string{`"version":1`: `"version":2`, `"sent":7`: `"sent":4`, `}`: ``} {
		if _, err := deliver.DecodeCheckpoint(bytes.Replace(stored, []byte(from), []byte(to), 1)); err == nil {
			t.Errorf("accepted with %s for %s", to, from)
		}
	}
}

func FuzzCheckpoint(f *testing.F) {
	stored, _ := os.ReadFile("testdata/version1.checkpoint")
	f.Add(stored)
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := deliver.DecodeCheckpoint(data)
		if err == nil && (c.Confirmed < 0 || c.Sent < c.Confirmed || int64(c.Sent) > c.Content.Offset) {
			t.Errorf("accepted %+v", c)
		}
	})
}

func TestDirectory(t *testing.T) {
	path := t.TempDir()
	root, err := os.OpenRoot(path)
	if err != nil {
		t.Fatal(err)
	}
	defer root.Close()
	directory := deliver.NewDirectory(root)
	save := func(job string) {
		if err := directory.Save(deliver.Checkpoint{Job: job}); err != nil {
			t.Fatal(err)
		}
	}
	save("old")
	files, _ := filepath.Glob(filepath.Join(path, "*"))
	if err := os.Chtimes(files[0], time.Time{}, time.Now().Add(-deliver.MaxCheckpointAge-time.Hour)); err != nil {
		t.Fatal(err)
	}
	save("../../escape")
	save("done")
	directory.RemoveOld()
	if err := errors.Join(directory.Remove("done"), directory.Remove("never saved")); err != nil {
		t.Error(err)
	}
	files, _ = filepath.Glob(filepath.Join(path, "*"))
	if got, err := directory.Load("../../escape"); err != nil || len(files) != 1 || !slices.Equal(directory.All(), []deliver.Checkpoint{got}) {
		t.Errorf("left %v, holding %+v: %v", files, got, err)
	}
}

func TestResumeNeedsTheSameJobWithTheSameContent(t *testing.T) {
	begin := string(mark.Begin.PcOS())
	store := &delivertest.Store{}
	first, _ := delivertest.Run{Key: "job", Stream: []byte(begin + "one,two,three"), Store: store, Report: &delivertest.Recorder{}}.Job()
	for range 2 {
		_, _ = io.CopyN(io.Discard, first.Input, int64(len(begin)+8)/2)
		first.Ledger.Sending(first.Input.EndPage())
	}
	first.Ledger.Confirm(1)

	for name, c := range map[string]struct {
		key, stream string
		confirmed   deliver.PageNumber
		warning     string
	}{
		"same":          {"job", begin + "one,two,three", 1, ""},
		"another job":   {"other", begin + "one,two,three", 0, ""},
		"other content": {"job", begin + "one,2,three", 0, "content has changed"},
		"shorter":       {"job", "raw", 0, "content has changed"},
	} {
		heard := &delivertest.Recorder{}
		job, err := delivertest.Run{Key: c.key, Stream: []byte(c.stream), Store: store.Snapshot(), Report: heard}.Job()
		if err != nil {
			t.Fatal(err)
		}
		stream, _ := io.ReadAll(job.Input)
		warnings := strings.Join(heard.Events().Warnings, "")
		if string(stream) != c.stream || job.Ledger.Confirmed() != c.confirmed || !strings.Contains(warnings, c.warning) || (c.warning == "") != (warnings == "") {
			t.Errorf("%s: goes on after page %d with %q, warning %q", name, job.Ledger.Confirmed(), stream, warnings)
		}
	}

	_, err := delivertest.Run{Key: "job", Stream: []byte(begin + "o"), Store: store, Report: &delivertest.Recorder{}}.Job()
	if kept, _ := store.Load("job"); !errors.Is(err, deliver.ErrTruncated) || kept.Confirmed != 1 {
		t.Errorf("a filter that died again gave %v and left %+v", err, kept)
	}
	cheques := delivertest.Run{Key: "job", Stream: []byte("other cheques, and more of them"), Store: store, Policy: deliver.HoldUnsure, Report: &delivertest.Recorder{}}
	_, err = cheques.Job()
	wantFate(t, err, deliver.Hold, "content has changed")
	if _, err := cheques.Job(); err != nil {
		t.Errorf("released, it gave %v", err)
	}
}

func TestDrawerPulseIsGrantedOnceInAnyRun(t *testing.T) {
	run := delivertest.Run{Key: "job", Stream: []byte("pulse"), Store: &delivertest.Store{}, Report: &delivertest.Recorder{}}
	var granted []bool
	for range 2 {
		job, _ := run.Job()
		_, _ = io.ReadAll(job.Input)
		granted = append(granted, job.Ledger.ClaimDrawerPulse(1, job.Input.Position()), job.Ledger.ClaimDrawerPulse(1, job.Input.Position()))
	}
	if !slices.Equal(granted, []bool{true, false, false, false}) {
		t.Errorf("granted %v", granted)
	}
}

func TestBuffersGoToDiskAndHaveALimit(t *testing.T) {
	files := 0
	spool := &deliver.Spool{Scratch: func() (*os.File, error) { files++; return os.CreateTemp(t.TempDir(), "") }}
	chunk := bytes.Repeat([]byte("0123456789abcdef"), 1<<16)
	for _, mebibytes := range []int{1, 5, 1} {
		buffer := spool.NewBuffer()
		for range mebibytes {
			_, _ = buffer.Write(chunk)
		}
		if got, err := io.ReadAll(buffer.Reader()); err != nil || !bytes.Equal(got, bytes.Repeat(chunk, mebibytes)) {
			t.Errorf("%d MiB came back as %d bytes, %v", mebibytes, len(got), err)
		}
		buffer.Release()
	}
	if files != 1 {
		t.Errorf("%d files were used", files)
	}
	_, err := spool.NewBuffer().Write(make([]byte, deliver.MaxPageSize+1))
	wantFate(t, err, deliver.Abandon, "256 MiB")
}

func TestConnectBacksOffAndGivesUpOnlyIfAsked(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		heard, tries := &delivertest.Recorder{}, 0
		job := &deliver.Job{Report: heard, ConnectTimeout: time.Hour, Dial: func(context.Context) (deliver.Conn, error) {
			tries++
			return nil, errors.New("it is off")
		}}
		greet := func(context.Context, deliver.Conn) error { return nil }
		_, err := job.Connect(t.Context(), greet)
		wantFate(t, err, deliver.Retry, "after 1h0m0s: it is off")
		if now := heard.Events().Now; tries < 200 || tries > 400 || len(now) != 1 || now[0].Reason != deliver.Connecting {
			t.Errorf("%d tries, showing %v", tries, now)
		}

		job.ConnectTimeout = 0
		back, off := time.Now().Add(72*time.Hour), job.Dial
		job.Dial = func(ctx context.Context) (deliver.Conn, error) {
			if time.Now().Before(back) {
				return off(ctx)
			}
			return os.Stdin, nil
		}
		if _, err := job.Connect(t.Context(), greet); err != nil || len(heard.Events().Now) > 0 {
			t.Errorf("after three days: %v, showing %v", err, heard.Events().Now)
		}
	})
}
