package e2e

import (
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/legibility"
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

func TestIPDSQueueLearnsOfSmallStorageAtItsFirstJob(t *testing.T) {
	t.Parallel()
	config := ipdssim.Config{Model: "compuprint-4247", Storage: 28_672, Readings: ipdssim.Readings{AnnouncesMedia: true}}
	p := addIPDS(t, testbed.Start(t, testbed.Options{}), config)
	page := sample.NewPage(sample.Letter)
	page.Gray(0.5)
	page.Box(72, 72, 432, 216) // 46,656 bytes of dots
	job := p.Print(sample.PDF(page))
	job.Await(testbed.Completed)
	wantLogged(t, p.Server, job, 1)
	rows, dots := 0, 0
	for _, form := range p.Sheets() {
		rows, dots = rows+form.Height, dots+form.DotCount()
	}
	if storage := p.Default("PageStorage"); storage != "28K" || len(p.Sheets()) < 2 || rows != 11*144 || dots == 0 {
		t.Errorf("PageStorage=%s, and %d dots on %d forms of %d rows in all", storage, dots, len(p.Sheets()), rows)
	}
}

func TestALaserWithoutScalableCourierIsSentItsTextDrawn(t *testing.T) {
	t.Parallel()
	const fixedCourier = 0x000B
	p := addIPDS(t, testbed.Start(t, testbed.Options{}), ipdssim.Config{Model: "ipds-laser", Typefaces: []uint16{fixedCourier}})
	p.Print([]byte("Total due 1240.50\n")).Await(testbed.Completed)
	sheets := p.Sheets()
	if has := p.Default("HasCourier"); has != "False" || len(sheets) != 1 {
		t.Fatalf("HasCourier=%s, and %d sheets", has, len(sheets))
	}
	if read := legibility.OCR(t, sheets[0]); !strings.Contains(read, "Total due 124") {
		t.Errorf("the paper reads %q", read)
	}
}

func TestIPDSQueueLearnsWhichWayEnvelopesAreFed(t *testing.T) {
	t.Parallel()
	trays := map[byte]ipdssim.Size{0x40: {Width: 220 / 25.4, Length: 110 / 25.4}}
	p := addIPDS(t, testbed.Start(t, testbed.Options{}), ipdssim.Config{Model: "ipds-laser", Resolution: 300, Trays: trays})
	p.Print(sample.Numbered(1, sample.Inches(220/25.4, 110/25.4)), "PageSize=EnvDL", "InputSlot=Envelope").Await(testbed.Completed)
	p.wantPages(1)
	if wide, sheets := p.Default("WideEnvelopes"), p.Sheets(); wide != "True" || sheets[0].Source != "Envelope" {
		t.Errorf("WideEnvelopes=%s, and the paper came from %s", wide, sheets[0].Source)
	}
}
