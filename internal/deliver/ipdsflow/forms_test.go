package ipdsflow_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/ipds"
)

var (
	letter    = ipds.MediaSize{Width: 12240, Length: 15840}
	legal     = ipds.MediaSize{Width: 12240, Length: 20160}
	a5        = ipds.MediaSize{Width: 8391, Length: 11906}
	shortForm = ipds.MediaSize{Width: 12240, Length: 5280}

	threeSizes = map[byte]ipdssim.Size{1: {Width: 8.5, Length: 14}, 2: {Width: 148 / 25.4, Length: 210 / 25.4}}
)

func (r *rig) wantSources(want ...string) {
	r.t.Helper()
	var got []string
	for _, sheet := range r.printer.Sheets() {
		got = append(got, sheet.Source)
	}
	if !slices.Equal(got, want) {
		r.t.Errorf("the paper came from %v, want %v", got, want)
	}
}

func TestEachPageComesFromTheTrayThatHoldsItsSize(t *testing.T) {
	for _, announces := range []bool{false, true} {
		config := ipdssim.Config{Model: laser, PageTime: time.Second, Trays: threeSizes, Readings: ipdssim.Readings{AnnouncesMedia: announces}}
		withRig(t, config, func(r *rig) {
			r.mustPrint(document{pages: 5, size: legal, sizes: map[int]ipds.MediaSize{3: a5, 4: letter, 5: legal}})
			r.wantSources("Tray2", "Tray2", "Tray3", "Tray1", "Tray2")
			if r.wantNoViolations(); r.warnings() != "" {
				t.Errorf("warned %q", r.warnings())
			}
		})
	}
}

func TestSizeThatNoTrayHoldsGoesOnLargerPaperWithAWarning(t *testing.T) {
	withRig(t, ipdssim.Config{Model: laser}, func(r *rig) {
		r.mustPrint(document{pages: 1, size: a5})
		r.wantSources("Tray1")
		r.wantWords(r.warnings(), "No tray holds", "5.827 x 8.268 in", "tray 1")
	})
}

func TestJobSetsWhatTheLastOneLeft(t *testing.T) {
	var left []byte
	for _, command := range []ipds.Command{
		ipds.SelectInputMediaSource.Command(3), ipds.SetMediaOrigin.Command(2), ipds.DuplexShortEdge.Command(), a5.Command(),
	} {
		left = command.Append(left)
	}
	var bare []byte // a raw job that sets nothing, and prints beyond the edge of A5
	for page := range ipds.PageID(2) {
		bare = (page + 1).Begin().Append(bare)
		bare = ipds.Command{Code: ipds.WriteText, Data: []byte{0x2B, 0xD3, 4, 0xC7, 0x28, 0, 4, 0xD2, 0x28, 0, 0xC1}}.Append(bare)
		bare = ipds.Command{Code: ipds.EndPage}.Append(bare)
	}
	for _, stream := range [][]byte{document{pages: 2}.stream(), bare} {
		withRig(t, ipdssim.Config{Model: laser}, func(r *rig) {
			if err := r.printer.PrintStream(bytes.NewReader(left)); err != nil {
				t.Fatal(err)
			}
			if err := r.run(r.t.Context(), "job", stream); err != nil || r.sheets() != "1 2" {
				t.Errorf("printed %s: %v", r.sheets(), err)
			}
			r.wantSources("Tray1", "Tray1")
			r.wantNoViolations()
		})
	}
}

func TestAnnouncedChangeOfFormLengthGoesOn(t *testing.T) {
	for _, model := range []string{impact, "ibm-6400"} {
		config := ipdssim.Config{Model: model, PageTime: time.Second, Readings: ipdssim.Readings{AnnouncesMedia: true}}
		withRig(t, config, func(r *rig) {
			r.mustPrint(document{pages: 6, sizes: map[int]ipds.MediaSize{3: shortForm, 4: legal, 6: letter}})
			var got []string
			for _, sheet := range r.printer.Sheets() {
				got = append(got, fmt.Sprint(sheet.Page, ":", sheet.Height))
			}
			if want := []string{"1:1584", "2:1584", "3:528", "4:2016", "5:2016", "6:1584"}; !slices.Equal(got, want) {
				t.Errorf("%s printed %v, want %v", model, got, want)
			}
		})
	}
	config := ipdssim.Config{Model: impact, Readings: ipdssim.Readings{AnnouncesMedia: true, PanelLimits: true}}
	withRig(t, config, func(r *rig) {
		r.wantFailure(r.print(document{pages: 1, size: legal}), deliver.Hold, "the size on its panel")
	})
}

func TestPageThatAlwaysFailsSpendsLittlePaper(t *testing.T) {
	for name, c := range map[string]struct {
		fatal fault.Fault
		also  fault.Plan
	}{
		"a crash":                 {fatal: fault.Fault{Kind: fault.PowerCycle}},
		"a crash after paper-out": {fault.Fault{Kind: fault.PowerCycle}, fault.Plan{{Kind: fault.PaperOut, Page: 3, CureAfter: time.Minute}}},
		"a jam":                   {fatal: fault.Fault{Kind: fault.Jam, CureAfter: 5 * time.Minute}},
	} {
		for _, model := range []string{impact, laser} {
			t.Run(name+" on "+model, func(t *testing.T) {
				config := ipdssim.Config{
					Model: model, PageTime: time.Second, BootTime: 70 * time.Second, PageFaults: map[int]fault.Fault{3: c.fatal}, Faults: c.also,
				}
				withRig(t, config, func(r *rig) {
					r.wantFailure(r.print(document{pages: 5}), deliver.Hold, "page 3 failed 6 times")
					if spent := len(r.printer.Sheets()); spent > 16 || !slices.Contains(r.onPaper(), 2) {
						t.Errorf("spent %d forms and printed %v", spent, r.onPaper())
					}
				})
			})
		}
	}
}
