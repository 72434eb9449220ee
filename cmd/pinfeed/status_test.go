package main

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode"

	"pinfeed/internal/cups/ipp"
	"pinfeed/internal/device"
)

func TestOthersTextsCannotSteerTheTerminal(t *testing.T) {
	const text = "a\x1b[2J\u009b2J\r\u202e\U000e0001b"
	status := printerStatus{
		Queue:   &ipp.Queue{Name: "till", Message: text, Location: text, Reasons: []string{"media-jam-error"}},
		Jobs:    []ipp.Job{{Title: text, Message: text, State: ipp.JobProcessing}},
		Printer: &device.Report{Serial: text},
	}
	var plain, asJSON strings.Builder
	status.write(&plain)
	if err := writeJSON(&asJSON, status); err != nil {
		t.Fatal(err)
	}
	notice, _ := noticeFor(*status.Queue, status.Jobs)
	for _, out := range []string{plain.String(), asJSON.String(), notice.Body} {
		if !strings.Contains(out, "[2J") || strings.ContainsFunc(out, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) }) {
			t.Errorf("got %q", out)
		}
	}
	var decoded struct{ Jobs []struct{ Title string } }
	if err := json.Unmarshal([]byte(asJSON.String()), &decoded); err != nil || decoded.Jobs[0].Title != text {
		t.Errorf("a script reads %q, %v", decoded, err)
	}
}

func TestNoticesAreForWhatNeedsAPerson(t *testing.T) {
	waiting := []ipp.Job{{State: ipp.JobPending}}
	for _, test := range []struct {
		reasons string
		jobs    []ipp.Job
		want    string
	}{
		{"media-low connecting-to-device toner-low", waiting, ""},
		{"offline-report media-empty-warning", nil, "till: out of paper"},
		{"paused", nil, ""},
		{"paused", waiting, "till: queue stopped"},
	} {
		notice, needed := noticeFor(ipp.Queue{Name: "till", Reasons: strings.Fields(test.reasons)}, test.jobs)
		if notice.Summary != test.want || needed != (test.want != "") {
			t.Errorf("%s with %d jobs: got %q, want %q", test.reasons, len(test.jobs), notice.Summary, test.want)
		}
	}
}
