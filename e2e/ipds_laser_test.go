package e2e

import (
	"slices"
	"testing"

	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

func TestIPDSLaserTakesTheTrayThatHoldsTheSize(t *testing.T) {
	t.Parallel()
	trays := map[byte]ipdssim.Size{1: {Width: 8.5, Length: 14}, 2: {Width: 148 / 25.4, Length: 210 / 25.4}}
	p := addIPDS(t, testbed.Start(t, testbed.Options{}), ipdssim.Config{Model: "ipds-laser", Resolution: 300, Trays: trays})
	p.Print(sample.Numbered(1, sample.Inches(8.5, 14)), "PageSize=Legal").Await(testbed.Completed)
	p.Print(sample.Numbered(1, sample.Inches(148/25.4, 210/25.4)), "PageSize=A5").Await(testbed.Completed)
	p.Print(p.numbered(1), "InputSlot=Tray4").Await(testbed.Completed)
	p.Print(p.numbered(1)).Await(testbed.Completed)
	var got []string
	for _, sheet := range p.Sheets() {
		got = append(got, sheet.Source)
	}
	if want := []string{"Tray2", "Tray3", "Tray4", "Tray1"}; !slices.Equal(got, want) {
		t.Errorf("the paper came from %v, want %v", got, want)
	}
}

func TestIPDSJobOnAContinuousFormsLaserEnds(t *testing.T) {
	t.Parallel()
	p := addIPDS(t, testbed.Start(t, testbed.Options{}), ipdssim.Config{Model: "ipds-laser", Resolution: 300, PageTime: briskPage, HeldPages: 4})
	job := p.Print(p.numbered(6))
	job.Await(testbed.Completed)
	p.wantPages(1, 2, 3, 4, 5, 6)
	wantLogged(t, p.Server, job, 6)
}
