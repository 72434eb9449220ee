package text

import (
	"math"
	"testing"

	"pinfeed/internal/input/inputtest"
	"pinfeed/internal/page"
	"pinfeed/ppd"
)

const laser = "ipds-laser"

func TestALedgerFitsTheLasersSheet(t *testing.T) {
	got := inputtest.Read(t, read, laser, "", sample(t, "ledger-132-columns.txt"))
	if pitchOf(got) != 17.1 || len(got.Pages) != 2 || !got.Warned("") {
		t.Errorf("%d pages at %v cpi, warnings %q", len(got.Pages), pitchOf(got), got.Warnings)
	}
}

func TestAReportKeepsItsPagesInsideTheLasersBorder(t *testing.T) {
	for _, c := range []struct {
		options, text string
		rows          int
		lpi           float64
	}{
		{"PageSize=Letter", block(80, 60) + "\f" + block(80, 60), 60, 6},
		{"PageSize=Letter", block(80, 66) + "\f" + block(80, 66), 66, 6.19},
		{"PageSize=Letter", block(80, 132), 66, 6.19},
		{"PageSize=Letter lpi=6", block(80, 128), 64, 6},
		{"PageSize=A4", block(80, 132), 66, 6},
		{"PageSize=A4", block(132, 70) + "\f" + block(132, 70), 70, 6.16},
		{"PageSize=Custom.11x8.5in", block(132, 66) + "\f" + block(132, 66), 66, 8.08},
	} {
		got := inputtest.Read(t, read, laser, "cpi=auto "+c.options, c.text)
		if len(got.Pages) != 2 || !got.Warned("") {
			t.Fatalf("%s: %d pages, warnings %q", c.options, len(got.Pages), got.Warnings)
		}
		for _, p := range got.Pages {
			first, last := p.Texts[0], p.Texts[len(p.Texts)-1]
			ink := page.Rect{
				Left: first.At.X, Right: last.At.X + last.Advance*ppd.Points(len(last.Cells)), Top: first.At.Y, Bottom: last.At.Y + last.Spacing,
			}
			lpi := float64(ppd.Inch / first.Spacing)
			if len(p.Texts) != c.rows || math.Abs(lpi-c.lpi) > 0.01 || !p.Paper.Printable().Grow(0.01).Holds(ink) {
				t.Errorf("%s: %d rows at %.2f lpi in %+v", c.options, len(p.Texts), lpi, ink)
			}
		}
	}
}

func TestTheLaserPrintsColumnsSideBySide(t *testing.T) {
	got := inputtest.Read(t, read, laser, "cpi=10 lpi=6 columns=2", block(38, 65)+"\fb")
	if len(got.Pages) != 2 || len(got.Pages[0].Texts) != 65 {
		t.Fatalf("printed %q", got.Text())
	}
	if at := got.Pages[0].Texts[64].At; math.Abs(float64(at.X)-(12+43*7.2)) > 0.01 || at.Y != 12 {
		t.Errorf("the second column starts at %+v", at)
	}
	if got := inputtest.Read(t, read, serial, "columns=2", "a"); !got.Warned("columns=2") {
		t.Errorf("an impact printer warned %q", got.Warnings)
	}
}
