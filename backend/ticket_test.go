package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pinfeed/internal/cups"
	"pinfeed/internal/port"
)

func TestPagingChangesWithWhatDecidesThePages(t *testing.T) {
	const options, defaults = "job-uuid=1 time-at-processing=5 number-up=1", "*DefaultPageSize: A4\n*Defaultcpi: 10\n"
	paging := func(contentType, options, defaults string) string {
		return newTicket(cups.Invocation{ContentType: contentType, Options: cups.ParseOptions(options)}, cups.ParsePPD(defaults)).Paging
	}
	for _, c := range []struct {
		contentType, options, defaults string
		same                           bool
	}{
		{"text/plain", options + " time-at-processing=9 job-password=x", defaults + "*DefaultFonts: Auto\n", true},
		{"application/pdf", options, "*Defaultcpi: auto\n" + defaults, true},
		{"text/plain", options, "*Defaultcpi: auto\n" + defaults, false},
		{"application/pdf", options + " page-ranges=3-4", defaults, false},
		{"application/pdf", options, "*DefaultPageSize: A5\n" + defaults, false},
	} {
		if same := paging(c.contentType, c.options, c.defaults) == paging(c.contentType, options, defaults); same != c.same {
			t.Errorf("%+v: the same is %v", c, same)
		}
	}
}

func TestTwoSpellingsOfAnAddressShareTheirFirstName(t *testing.T) {
	link := filepath.Join(t.TempDir(), "by-id")
	check(t, os.Symlink("/dev/null", link))
	for address, want := range map[port.Address]string{
		{Host: "LocalHost:5001"}:          "127.0.0.1:5001",
		{Host: "[::ffff:127.0.0.1]:5001"}: "127.0.0.1:5001",
		{Host: "[0:0::1]:5001"}:           "[::1]:5001",
		{Path: link}:                      "/dev/null",
		{Path: "/dev/../dev//null"}:       "/dev/null",
		{Path: link + "-unplugged"}:       link + "-unplugged",
	} {
		if got := printerNames(t.Context(), address); got[0] != want || len(slices.Compact(slices.Clone(got))) != len(got) {
			t.Errorf("%v goes by %q, want %q first", address, got, want)
		}
	}
}
