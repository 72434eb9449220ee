package deliver_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
)

func named(names ...string) deliver.Names { return func(context.Context) []string { return names } }

func TestALeaseCoversEveryNameOfItsPrinter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		directory, _ := newDirectory(t)
		free := func(names ...string) bool {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			lease, err := deliver.TakeLease(ctx, directory, named(names...), func() {})
			if err == nil {
				lease.Release()
			}
			return err == nil
		}
		lease := must(deliver.TakeLease(t.Context(), directory, named("address", "name"), func() {}))
		if got := []bool{free("address"), free("other", "name"), free("other")}; !slices.Equal(got, []bool{false, false, true}) {
			t.Errorf("free: %v", got)
		}
		if lease.Release(); !free("address", "name") {
			t.Error("it is not free once released")
		}
	})
}

func TestABusyQueueLetsAnotherHaveItsTurn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		directory, _ := newDirectory(t)
		turns := make(chan string, 4)
		use := func(queue string) {
			lease := must(deliver.TakeLease(t.Context(), directory, named("printer"), func() {}))
			turns <- queue
			time.Sleep(time.Minute + time.Millisecond)
			lease.Release()
		}
		time.AfterFunc(time.Second, func() { use("other") })
		for range 3 {
			use("busy")
		}
		if got := []string{<-turns, <-turns, <-turns}; !slices.Equal(got, []string{"busy", "other", "busy"}) {
			t.Errorf("turns: %v", got)
		}
	})
}

func TestAJobWaitsForTheLeaseAsForThePrinter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		directory, _ := newDirectory(t)
		defer must(deliver.TakeLease(t.Context(), directory, named("address"), func() {})).Release()
		heard := &delivertest.Recorder{}
		config := delivertest.Run{Store: directory, Report: heard}.Config()
		config.Names, config.ConnectTimeout = named("address"), 5*time.Second
		wantFate(t, deliver.Run(t.Context(), config, nil), deliver.Retry, "another job is using it")
		if !heard.Events().Saw(deliver.Connecting) {
			t.Error("the wait was not shown")
		}

		// The name resolves only once the job has begun.
		names := []string{"name"}
		config.Names = func(context.Context) []string { return names }
		config.Dial = func(context.Context) (deliver.Conn, error) { return nil, deliver.Failf(deliver.Abandon, "dialled") }
		err := deliver.Run(t.Context(), config, func(ctx context.Context, job *deliver.Job) error {
			names = []string{"address", "name"}
			_, err := job.Connect(ctx, nil)
			return err
		})
		if !errors.Is(err, deliver.ErrLocked) {
			t.Errorf("got %v", err)
		}
	})
}

func TestAnAnchorHoldsUntilAnotherJobPrints(t *testing.T) {
	anchor := deliver.Anchor{Counter: 700, Seen: time.Now()}
	open := func(store deliver.Store, key string, names ...string) *deliver.Ledger {
		config := delivertest.Run{Key: key, Store: store, Report: &delivertest.Recorder{}}.Config()
		config.Names = named(names...)
		return must(deliver.Open(t.Context(), config)).Ledger
	}
	twoPrinted := func(deliver.Anchor, int) (int, bool) { return 2, true }
	for name, c := range map[string]struct {
		between   func(deliver.Store)
		printer   string
		valid     bool
		confirmed deliver.PageNumber
	}{
		"nobody":               {func(deliver.Store) {}, "address", true, 1},
		"on another printer":   {func(deliver.Store) {}, "elsewhere", false, 1},
		"a job that only asks": {func(s deliver.Store) { open(s, "other", "address") }, "address", true, 1},
		"a job elsewhere":      {func(s deliver.Store) { open(s, "other", "elsewhere").Sending(deliver.Page{Number: 1}) }, "address", true, 1},
		"a job that prints":    {func(s deliver.Store) { open(s, "other", "v6", "address").Sending(deliver.Page{Number: 1}) }, "address", false, 1},
		"a job that settles":   {func(s deliver.Store) { open(s, "other", "v6", "address").SettlePrevious(twoPrinted) }, "address", false, 3},
	} {
		store := &delivertest.Store{}
		first := open(store, "job", "first name", "address")
		first.Sending(deliver.Page{Number: 4})
		first.ConfirmAt(1, anchor)
		c.between(store)
		again := open(store, "job", c.printer, c.printer+"'s name")
		if got, valid := again.Anchor(); valid != c.valid || valid && got.Counter != 700 || again.Confirmed() != c.confirmed {
			t.Errorf("%s in between: %+v", name, again.State())
		}
	}
}
