package supplies

import (
	"context"
	"errors"
	"net"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"pinfeed/internal/supplies/suppliestest"
)

func readFromAgent(t *testing.T, errorState []byte, rows ...suppliestest.Supply) Reading {
	t.Helper()
	agent := suppliestest.Start(t)
	agent.Set(errorState, rows...)
	reading, err := Read(t.Context(), agent.Address())
	if err != nil {
		t.Fatal(err)
	}
	return reading
}

func TestSuppliesBecomeMarkerAttributes(t *testing.T) {
	reading := readFromAgent(t, nil, suppliestest.Ribbon(40),
		suppliestest.Supply{Description: "Bin,\"'\nSTATE: paused\x00", Class: 4, Type: 4, Capacity: 2000, Level: 500},
		suppliestest.Supply{Type: 99, Level: -2})
	want := []string{
		`marker-names='"Black Ribbon"','"Bin STATE: paused"','"unknown"'`,
		"marker-types=ink-ribbon,waste-toner,unknown",
		"marker-colors=#000000,none,none",
		"marker-levels=40,75,-2",
	}
	if diff := cmp.Diff(want, reading.MarkerAttributes()); diff != "" {
		t.Error(diff)
	}
}

func TestLevelsAreNeverInvented(t *testing.T) {
	for name, test := range map[string]struct {
		row  suppliestest.Supply
		want Level
	}{
		"share of the capacity":    {suppliestest.Supply{Capacity: 8000, Level: 2000}, 25},
		"a trace is not empty":     {suppliestest.Supply{Capacity: 8000, Level: 1}, 1},
		"empty":                    {suppliestest.Supply{Capacity: -2, Level: 0}, 0},
		"percent without capacity": {suppliestest.Supply{Unit: 19, Capacity: -2, Level: 60}, 60},
		"count without capacity":   {suppliestest.Supply{Unit: 7, Capacity: -2, Level: 60}, LevelSomeLeft},
		"more than fits":           {suppliestest.Supply{Capacity: 10, Level: 60}, LevelSomeLeft},
		"some left":                {suppliestest.Supply{Capacity: 100, Level: -3}, LevelSomeLeft},
		"nonsense":                 {suppliestest.Supply{Capacity: 100, Level: -77}, LevelUnknown},
	} {
		if got := readFromAgent(t, nil, test.row).Supplies[0].Level; got != test.want {
			t.Errorf("%s: level %d, want %d", name, got, test.want)
		}
	}
}

func TestAgentWithoutThePrinterMIBGivesNothing(t *testing.T) {
	reading, err := Read(t.Context(), suppliestest.Start(t).Address())
	if err != nil || reading.MarkerAttributes() != nil || reading.Reasons() != nil {
		t.Errorf("got %+v, %v", reading, err)
	}
}

func TestErrorStateBecomesReasons(t *testing.T) {
	for _, test := range []struct {
		state  []byte
		supply suppliestest.Supply
		want   []string
	}{
		{[]byte{0}, suppliestest.Ribbon(5), nil},
		{[]byte{0xA0}, suppliestest.Ribbon(5), []string{"media-low", "marker-supply-low"}},
		{[]byte{0x24}, suppliestest.Supply{Type: 3}, []string{"toner-low", "media-jam"}},
		{[]byte{0x58, 0x2E}, suppliestest.Ribbon(0), []string{"media-empty", "marker-supply-empty", "cover-open", "output-area-full"}},
	} {
		if got := readFromAgent(t, test.state, test.supply).Reasons(); !slices.Equal(got, test.want) {
			t.Errorf("state % X: %v, want %v", test.state, got, test.want)
		}
	}
}

func TestLongTableFitsAMessageToCupsd(t *testing.T) {
	row := suppliestest.Supply{Description: strings.Repeat("é", 200)}
	reading := readFromAgent(t, nil, slices.Repeat([]suppliestest.Supply{row}, 40)...)
	if names := reading.MarkerAttributes()[0]; len(reading.Supplies) != maxSupplies || len(names) > 2000 {
		t.Errorf("%d supplies, named in %d bytes", len(reading.Supplies), len(names))
	}
}

func TestSilentPrinterIsLeftWhenTheContextEnds(t *testing.T) {
	silent, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _, _ = silent.ReadFrom(make([]byte, 1500))
		cancel()
	}()
	if _, err := Read(ctx, silent.LocalAddr().String()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func FuzzPlainName(f *testing.F) {
	f.Add("Black Ribbon")
	f.Add("a\"' b=\\\r\nPPD: x\xff")
	f.Fuzz(func(t *testing.T, text string) {
		name := plainName(text)
		if len(name) > maxNameBytes || !utf8.ValidString(name) || strings.ContainsAny(name, `"'\,`) || strings.ContainsFunc(name, unicode.IsControl) {
			t.Errorf("%q is not plain", name)
		}
	})
}
