package pcossim

import (
	"math"
	"time"

	"pinfeed/internal/sim/paper"
	"pinfeed/pcos"
)

// Distances across and down the paper, in positions of the head's grid.
type (
	columns int
	rows    int
)

// Where things are on an impact printer's paper.
const (
	// Leader is the blank paper above the first possible dot of a receipt, 1.5 in.
	Leader pcos.Steps = 324
	// KnifeDistance is how far above the top wire the knife cuts, 0.9 in.
	KnifeDistance pcos.Steps = 194

	lineHeight = 9 * pcos.WirePitch
)

// No guide gives a speed. These are guesses, for comparing one way of printing a page with another.
const (
	modelHeadSpeed paper.Inches = 20
	modelTurnTime               = 40 * time.Millisecond
)

// head is the geometry of a kind of mechanism.
type head struct {
	thermal bool
	grid    paper.Grid
	dotSize paper.Inches

	zone, narrowZone, bandZone columns
	bandScale                  [2]int // so many columns for so many of a band at 120 dpi
	bandHeight                 rows

	textHeight, baseline rows
	leader, knife        rows
	modelFeedSpeed       paper.Inches
}

var impactHead = head{
	grid: paper.Grid{X: 120, Y: int(pcos.StepsPerInch)}, dotSize: 0.015,
	zone: 336, narrowZone: 288, bandZone: 336, bandScale: [2]int{1, 1}, bandHeight: 24,
	textHeight: 27, baseline: 21, leader: rows(Leader), knife: rows(KnifeDistance), modelFeedSpeed: 4,
}

// thermalHead makes bands a little smaller than an impact head does, and moves 150 mm a second.
// What it prints on 58 mm paper was not seen: 48 mm is taken.
func thermalHead(knife rows) head {
	return head{
		thermal: true, grid: paper.Grid{X: 203, Y: 203},
		zone: 576, narrowZone: 384, bandZone: 507, bandScale: [2]int{5, 3}, bandHeight: 22,
		textHeight: 24, baseline: 19, leader: knife, knife: knife, modelFeedSpeed: 150 / 25.4,
	}
}

func (h head) across(c columns) paper.Inches { return paper.Inches(c) / paper.Inches(h.grid.X) }

func (h head) down(r rows) paper.Inches { return paper.Inches(r) / paper.Inches(h.grid.Y) }

func (h head) rowAt(y paper.Inches) rows { return rows(math.Round(float64(y) * float64(h.grid.Y))) }

func (h head) rowsIn(feed pcos.Steps, truncate bool) rows {
	if truncate {
		return rows(int(feed) * h.grid.Y / int(pcos.StepsPerInch))
	}
	return h.rowAt(paper.Inches(feed.Inches()))
}

// bandWidth is the room that so many band columns at 120 dpi take, and bandRoom the reverse.
func (h head) bandWidth(count int) columns { return columns(count * h.bandScale[0] / h.bandScale[1]) }

func (h head) bandRoom(room columns) int { return max(0, int(room)*h.bandScale[1]/h.bandScale[0]) }

func (h head) paperWidth(narrow bool) paper.Inches {
	switch {
	case !h.thermal:
		return 3.25
	case narrow:
		return 58 / 25.4
	}
	return 80 / 25.4
}
