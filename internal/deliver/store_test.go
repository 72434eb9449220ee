package deliver_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newDirectory(t *testing.T) (*deliver.Directory, string) {
	t.Helper()
	path := t.TempDir()
	root := must(os.OpenRoot(path))
	t.Cleanup(func() { root.Close() })
	return deliver.NewDirectory(root), path
}

func TestCheckpointOfVersionOneOpensWhole(t *testing.T) {
	stored := must(os.ReadFile("testdata/version1.checkpoint"))
	want := deliver.Checkpoint{
		Version: 1, Ticket: deliver.Ticket{Job: "urn:uuid:0a1b", Printing: "time-at-completed="},
		Confirmed: 5, Sent: 7, Begun: 7, Skipped: 1, Parts: 2, DrawerPulses: 1,
		Content: deliver.Position{Offset: 900, SHA256: "c0ffee"},
		Anchor:  deliver.Anchor{Device: "192.0.2.7:5001", Counter: 65535, Seen: time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)},
	}
	if got, err := deliver.DecodeCheckpoint(stored); !reflect.DeepEqual(got, want) || err != nil {
		t.Errorf("got %+v, %v", got, err)
	}
	for from, to := range map[string]string{`"version":1`: `"version":3`, `"sent":7`: `"sent":4`, `}`: ``} {
		if _, err := deliver.DecodeCheckpoint(bytes.Replace(stored, []byte(from), []byte(to), 1)); err == nil {
			t.Errorf("accepted with %s for %s", to, from)
		}
	}
}

func firstReleaseCheckpoint(name string) deliver.Checkpoint {
	return must(deliver.DecodeCheckpoint(must(os.ReadFile("testdata/0.1.0/" + name + ".checkpoint"))))
}

func TestCheckpointsThatTheFirstReleaseWroteOpen(t *testing.T) {
	for name, want := range map[string]struct {
		counter  uint16
		printing string
	}{"forms-held": {703, "time-at-completed="}, "forms-killed": {703, ""}, "receipts-held": {0, "time-at-completed="}} {
		got := firstReleaseCheckpoint(name)
		if got.Confirmed != 3 || got.Sent != 4 || got.Anchor.Counter != want.counter || got.Printing != want.printing {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

// Whatever a checkpoint holds, a job that is not held prints from a page that exists.
func FuzzCheckpoint(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/version1.checkpoint")))
	f.Add([]byte(`{"version":2,"confirmed":2,"sent":3,"begun":3,"earlier":[{"page":1}],"content":{"offset":40}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		checkpoint, err := deliver.DecodeCheckpoint(data)
		if err != nil {
			return
		}
		store := &delivertest.Store{}
		_ = store.Save(checkpoint)
		job, err := delivertest.Run{Key: checkpoint.Job, Stream: []byte(document("a,b,")), Store: store, Report: &delivertest.Recorder{}}.Job()
		if err == nil && (job.Ledger.Confirmed() < 0 || job.Ledger.Open() < 0) {
			t.Errorf("goes on from %+v", job.Ledger.State())
		}
	})
}

func TestTidyKeepsWhatAJobOrAPrinterStillNeeds(t *testing.T) {
	const day = 24 * time.Hour
	for name, c := range map[string]struct {
		cupsd error
		want  string
	}{
		"cupsd answers":  {nil, "../../escape held"},
		"cupsd does not": {errors.New("no answer"), "../../escape yesterday"},
	} {
		directory, path := newDirectory(t)
		ages := map[string]time.Duration{"../../escape": time.Minute, "held": 90 * day, "yesterday": day, "removed": 0}
		for i := range 3 {
			ages[fmt.Sprint("ended ", i)] = 40 * day
		}
		backdate := func(age time.Duration, write func() error) {
			before := strings.Join(directory.Names(), " ")
			if err := write(); err != nil {
				t.Fatal(err)
			}
			for _, file := range directory.Names() {
				if !strings.Contains(before, file) {
					_ = os.Chtimes(filepath.Join(path, file), time.Time{}, time.Now().Add(-age))
				}
			}
		}
		for job, age := range ages {
			backdate(age, func() error {
				return deliver.Checkpoint{Ticket: deliver.Ticket{Job: job}}.Save(directory, deliver.MayBeLost)
			})
		}
		backdate(900*day, func() error { return directory.Write("till.port", nil, deliver.Durable) })
		if err := errors.Join(directory.RemoveCheckpoint("removed"), directory.RemoveCheckpoint("never saved")); err != nil {
			t.Error(err)
		}
		directory.Tidy(func() ([]string, error) {
			if c.cupsd != nil {
				return nil, c.cupsd
			}
			return []string{"held"}, nil
		})
		for _, job := range strings.Fields(c.want) {
			if got, err := deliver.LoadCheckpoint(directory, job); got.Job != job {
				t.Errorf("%s: %q is gone (%v)", name, job, err)
			}
		}
		if _, err := directory.Read("till.port"); err != nil || len(directory.Names()) != 4 {
			t.Errorf("%s: left %v", name, directory.Names())
		}
	}
}
