package deliver_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
	"pinfeed/internal/mark"
)

var (
	begin = string(mark.Begin.IPDS().Append(nil))
	end   = string(mark.End.IPDS().Append(nil))
	part  = string(mark.Part.IPDS().Append(nil))
)

// document frames pages, each of which ends in a comma.
func document(pages string) string { return begin + pages + end }

var errHeld = errors.New("held")

// attempt is one run of a job on a printer that never fails.
type attempt struct {
	stream string
	ticket deliver.Ticket
	banner bool
	policy deliver.UnsurePolicy
	// holdAt is the page that is sent and never confirmed.
	holdAt string
}

// run returns the pages that were printed, and the warnings.
func (a attempt) run(store deliver.Store) (printed, warnings string, err error) {
	heard := &delivertest.Recorder{}
	config := delivertest.Run{Stream: []byte(a.stream), Store: store, Policy: a.policy, Report: heard}.Config()
	config.Ticket, config.BannerFirst = a.ticket, a.banner
	err = deliver.Run(context.Background(), config, func(_ context.Context, job *deliver.Job) error {
		if err := job.Ledger.Doubt("Interrupted"); err != nil {
			return err
		}
		for _, text := range strings.SplitAfter(a.stream, ",") {
			if _, err := io.CopyN(io.Discard, job.Input, int64(len(text))); err != nil || !strings.HasSuffix(text, ",") {
				return err
			}
			if strings.Contains(text, part) {
				job.Input.NextIsPart()
			}
			text = strings.NewReplacer(begin, "", end, "", part, "").Replace(text)
			if page := job.Input.EndPage(); page.Number > job.Ledger.Confirmed() {
				if job.Ledger.Sending(page); text == a.holdAt {
					job.Ledger.Recall()
					return errHeld
				}
				printed += text
				job.Ledger.Confirm(page.Number)
			}
		}
		return nil
	})
	return printed, strings.Join(heard.Events().Warnings, "\n"), err
}

func TestWhereASecondRunGoesOn(t *testing.T) {
	ticket := deliver.Ticket{Job: "job", Printing: "first", Paging: "A4", Driver: "0.2"}
	with := func(change func(*deliver.Ticket)) deliver.Ticket {
		changed := ticket
		change(&changed)
		return changed
	}
	upgraded := with(func(t *deliver.Ticket) { t.Driver = "0.3" })
	abc := document("a,b,c,")
	for name, c := range map[string]struct {
		first, holdAt, second string
		banner                bool
		ticket                deliver.Ticket
		want, warning         string
	}{
		"the same":            {first: abc, holdAt: "b,", second: abc, want: "b,c,"},
		"another job":         {first: abc, holdAt: "b,", second: abc, ticket: with(func(t *deliver.Ticket) { t.Job = "other" }), want: "a,b,c,"},
		"a reprint":           {first: abc, second: abc, ticket: with(func(t *deliver.Ticket) { t.Printing = "second" }), want: "a,b,c,"},
		"a replay":            {first: abc, second: abc, warning: "printed already"},
		"other content":       {first: abc, holdAt: "c,", second: document("a,B,c,"), want: "a,B,c,", warning: "from page 1;"},
		"shorter raw content": {first: "a,b,c,", holdAt: "c,", second: "A,", want: "A,", warning: "from page 1;"},
		"was shortened":       {first: document("a,"), second: abc, want: "b,c,"},

		"a start banner": {banner: true, first: document("9:00,") + abc, holdAt: "c,", second: document("10:00,") + abc, want: "c,"},
		"within a start banner": {
			banner: true, first: document("9:00,") + abc, holdAt: "9:00,", second: document("10:00,") + abc, want: "10:00,a,b,c,",
		},
		"a banner and raw data": {banner: true, first: document("9:00,") + "a,b,", holdAt: "b,", second: document("10:00,") + "a,b,", want: "b,"},
		"within an end banner":  {first: abc + document("9:00,"), holdAt: "9:00,", second: abc + document("10:00,"), want: "10:00,"},
		"a replay with banners": {
			banner: true, first: document("9:00,") + abc + document("9:01,"), second: document("10:00,") + abc + document("10:01,"),
			warning: "printed already",
		},
		"was shortened before its banner": {
			first: document("a,") + document("9:00,"), second: abc + document("10:00,"), want: "b,c,10:00,", warning: "from page 2;",
		},
		"a file had failed": {
			first: document("a,") + document("c,"), second: document("a,") + document("b,") + document("c,"), want: "b,c,", warning: "from page 2;",
		},

		"another driver": {first: abc, holdAt: "c,", second: document("AA,BB,CC,"), ticket: upgraded, want: "CC,", warning: "going on at page 3;"},
		"another driver and paper": {
			first: abc, holdAt: "c,", second: document("A,B,C,"), ticket: with(func(t *deliver.Ticket) { t.Driver, t.Paging = "0.3", "A5" }),
			want: "A,B,C,", warning: "from page 1;",
		},
		"a driver that divides pages": {
			first: abc, holdAt: "c,", second: document(part + "A1,A2,B," + part + "C1,C2,"), ticket: upgraded, want: "C1,C2,", warning: "going on at page 3;",
		},
		"a driver that divided pages": {
			first: document(part + "a1,a2," + part + "b1,b2,c,"), holdAt: "b2,", second: document("A,B,C,"), ticket: upgraded,
			want: "B,C,", warning: "page 2 may or may not",
		},
	} {
		store := &delivertest.Store{}
		if _, _, err := (attempt{stream: c.first, ticket: ticket, banner: c.banner, holdAt: c.holdAt}).run(store); (err == nil) != (c.holdAt == "") {
			t.Errorf("%s: the first run gave %v", name, err)
		}
		second := attempt{stream: c.second, ticket: c.ticket, banner: c.banner}
		if c.ticket.Job == "" {
			second.ticket = ticket
		}
		printed, warnings, err := second.run(store)
		if err != nil || printed != c.want || !strings.Contains(warnings, c.warning) || (c.warning == "") != (warnings == "") {
			t.Errorf("%s: printed %q with warning %q and error %v", name, printed, warnings, err)
		}
		if printed, _, err := second.run(store); printed != "" || err != nil {
			t.Errorf("%s: a replay after that printed %q, %v", name, printed, err)
		}
	}
}

func TestAFilterThatDiesAgainCostsNothing(t *testing.T) {
	store, whole := &delivertest.Store{}, document("a,b,")+document("c,d,")
	_, _, _ = attempt{stream: whole, holdAt: "d,"}.run(store)
	for _, stream := range []string{begin[:5], begin + "a,", begin + "a," + document("c,d,and more,")} {
		if _, _, err := (attempt{stream: stream}).run(store); !errors.Is(err, deliver.ErrTruncated) {
			t.Errorf("%q gave %v", stream, err)
		}
	}
	if printed, warnings, _ := (attempt{stream: whole}).run(store); printed != "d," || warnings != "" {
		t.Errorf("printed %q with warning %q", printed, warnings)
	}
}

func TestChangedChequesAreHeldOnce(t *testing.T) {
	store := &delivertest.Store{}
	_, _, _ = attempt{stream: "a,b,", holdAt: "b,"}.run(store)
	cheques := attempt{stream: "A,B,", policy: deliver.HoldUnsure}
	_, _, err := cheques.run(store)
	wantFate(t, err, deliver.Hold, "content has changed")
	if printed, _, err := cheques.run(store); printed != "A,B," || err != nil {
		t.Errorf("released, it printed %q, %v", printed, err)
	}
}

func TestADriverThatMakesFewerPagesThanWerePrintedStartsAgain(t *testing.T) {
	store := &delivertest.Store{}
	_, _, _ = attempt{stream: document("a,b,c,"), holdAt: "c,"}.run(store)
	upgraded := attempt{stream: document("ABC,"), ticket: deliver.Ticket{Driver: "new"}}
	_, warnings, err := upgraded.run(store)
	wantFate(t, err, deliver.RunAgain, "")
	if printed, _, err := upgraded.run(store); printed != "ABC," || err != nil || !strings.Contains(warnings, "fewer pages") {
		t.Errorf("after the warning %q it printed %q, %v", warnings, printed, err)
	}
}

func TestAJobOfTheFirstReleaseGoesOnWhateverItsBytes(t *testing.T) {
	for _, c := range []struct{ stream, want, warning string }{
		{document("a,b,c,d,e,"), "d,e,", "page 4 may or may not"},
		{"a,b,c,d,e,", "a,b,c,d,e,", "from page 1;"}, // No filter has changed raw data.
	} {
		store, earlier := &delivertest.Store{}, firstReleaseCheckpoint("receipts-held")
		_ = store.Save(earlier)
		ticket := deliver.Ticket{Job: earlier.Job, Printing: "time-at-completed=", Paging: "roll", Driver: "0.2"}
		if printed, warnings, err := (attempt{stream: c.stream, ticket: ticket}).run(store); printed != c.want || !strings.Contains(warnings, c.warning) {
			t.Errorf("printed %q with warning %q and error %v", printed, warnings, err)
		}
	}
}
