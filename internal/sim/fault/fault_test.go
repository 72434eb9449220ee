package fault

import (
	"slices"
	"testing"
	"time"
)

var spellings = map[string]Fault{
	"jam":                   {Kind: Jam, Page: 1},
	"paper-out@3+1m30s":     {Kind: PaperOut, Page: 3, CureAfter: 90 * time.Second},
	"exception:40E000@2":    {Kind: Exception, Page: 2, ID: 0x40E000},
	"exception:010100:1d@9": {Kind: Exception, Page: 9, ID: 0x010100, Action: 0x1D},
}

func TestParse(t *testing.T) {
	for text, want := range spellings {
		if got, err := Parse(text); got != want || err != nil {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "fire", "jam@0", "jam@x", "jam+3", "jam+-1s", "jam:40E000", "exception", "exception:40", "exception:40E000:100"} {
		if got, err := Parse(text); err == nil {
			t.Errorf("%q gave %+v", text, got)
		}
	}
}

func TestEachPlannedFaultStrikesOnce(t *testing.T) {
	shared := Plan{{Kind: Jam, Page: 2}, {Kind: LinkCut, Byte: 10}}
	plan := shared
	struck := func(f Fault, _ bool) Kind { return f.Kind }
	got := []Kind{struck(plan.AtPage(1)), struck(plan.AtByte(9)), struck(plan.AtPage(3)), struck(plan.AtPage(3)), struck(plan.AtByte(10))}
	if !slices.Equal(got, []Kind{"", "", Jam, "", LinkCut}) || shared[0].Kind != Jam {
		t.Errorf("struck %q, and left the caller with %v", got, shared)
	}
}

func FuzzParse(f *testing.F) {
	for text := range spellings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := Parse(text); err == nil && (got.Page < 1 || got.CureAfter < 0 || !slices.Contains(Kinds, got.Kind)) {
			t.Errorf("%q gave %+v", text, got)
		}
	})
}
