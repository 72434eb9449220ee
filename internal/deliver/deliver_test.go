package deliver_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
)

func wantFate(t *testing.T, err error, fate deliver.Fate, words string) {
	t.Helper()
	if failure, ok := errors.AsType[*deliver.Failure](err); !ok || failure.Fate != fate || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want fate %d and %q", err, fate, words)
	}
}

func TestDrawerPulseIsGrantedOnceInAnyRun(t *testing.T) {
	run := delivertest.Run{Key: "job", Stream: []byte("pulse"), Store: &delivertest.Store{}, Report: &delivertest.Recorder{}}
	var granted []bool
	for range 2 {
		job, _ := run.Job()
		granted = append(granted, job.Ledger.ClaimPulse(1), job.Ledger.ClaimPulse(1))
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
		job, _ := delivertest.Run{Store: &delivertest.Store{}, Report: heard}.Job()
		job.ConnectTimeout, job.Dial = time.Hour, func(context.Context) (deliver.Conn, error) {
			tries++
			return nil, errors.New("it is off")
		}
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

func TestOnlyAConfirmedPageResetsTheAttempts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		run := delivertest.Run{Store: &delivertest.Store{}, Report: &delivertest.Recorder{}}
		job, _ := run.Job()
		fail := func() error {
			time.Sleep(24 * time.Hour)
			job, _ = run.Job()
			return job.Ledger.FailedAttempt(errors.New("it restarted"), "Check the printer")
		}
		for page := range deliver.PageNumber(3) {
			job.Ledger.Confirm(page)
			for range deliver.MaxAttempts - 1 {
				if err := fail(); err != nil {
					t.Fatal(err)
				}
				job.Ledger.Confirm(page)
			}
		}
		wantFate(t, fail(), deliver.Hold, "page 3 failed 6 times in a row: it restarted. Check the printer, then release the job")
		if err := fail(); err != nil {
			t.Errorf("released, it gave %v", err)
		}
	})
}
