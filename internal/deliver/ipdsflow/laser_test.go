package ipdsflow_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/ipds"
)

// fastLaser prints 200 pages a minute, and stacks each 2 s after printing it.
var fastLaser = ipdssim.Config{Model: laser, PageTime: 300 * time.Millisecond, Transit: 2 * time.Second, FirstCount: 900}

// laserVariants are the ways in which a laser may count and feed.
var laserVariants = map[string]func(*ipdssim.Config){
	"cut sheets":                  func(*ipdssim.Config) {},
	"commits late":                func(c *ipdssim.Config) { c.CommitsLate = true },
	"one counter":                 func(c *ipdssim.Config) { c.OtherCounterForm = true },
	"continuous":                  func(c *ipdssim.Config) { c.HeldPages = 4 },
	"continuous with a long path": func(c *ipdssim.Config) { c.HeldPages = 40 },
}

func TestCountFollowsALasersStackerAndDoesNotSlowIt(t *testing.T) {
	for name, vary := range laserVariants {
		for _, job := range []document{{pages: 60}, {pages: 61, sides: ipds.DuplexLongEdge}} {
			t.Run(fmt.Sprint(name, " ", job.pages), func(t *testing.T) {
				config, stacked, lag := fastLaser, 0, 0
				var reported func() int
				config.OnSheet = func(paper.Sheet) { stacked++; lag = max(lag, stacked-reported()) }
				vary(&config)
				withRig(t, config, func(r *rig) {
					reported, r.wire.Latency = func() int { return r.heard.Events().Total }, time.Millisecond
					began := time.Now()
					r.mustPrint(job)
					// What continuous forms hold back comes out last, unseen, and at the printer's own pace.
					own := time.Duration(job.pages+config.HeldPages)*config.PageTime + config.Transit
					if job.sides != ipds.Simplex {
						lag = (lag + 1) / 2
					}
					if took := time.Since(began); took > own*106/100 || lag > max(5, config.HeldPages+1) {
						t.Errorf("took %v where the printer needs %v, and the count lagged by %d sheets", took, own, lag)
					}
					r.wantPaper(upTo(job.pages)...)
					r.wantNoViolations()
				})
			})
		}
	}
}

func TestPowerCutOnALaserCostsFewDoubles(t *testing.T) {
	for page := 1; page <= 60; page += 3 {
		config := fastLaser
		config.Faults = fault.Plan{{Kind: fault.PowerCycle, Page: page}}
		withRig(t, config, func(r *rig) {
			r.mustPrint(document{pages: 60})
			doubts := r.heard.Events().Doubts()
			if doubles := len(r.onPaper()) - 60; doubles < 0 || doubles > 5 || len(doubts) != 1 || len(doubts[0]) > 18 {
				t.Errorf("a cut at page %d cost %d doubles, with %v in doubt", page, doubles, doubts)
			}
		})
	}
}

func TestJobOnContinuousFormsEndsWithItsPagesStacked(t *testing.T) {
	for _, window := range []int{0, 1, 3} {
		for _, readings := range []ipdssim.Readings{{}, {CommitsLate: true}} {
			for _, pages := range []int{1, 5, 30} {
				config := fastLaser
				config.HeldPages, config.Readings = 6, readings
				withRig(t, config, func(r *rig) {
					r.config.Window = window
					if r.mustPrint(document{pages: pages}); !slices.Equal(r.onPaper(), upTo(pages)) {
						t.Errorf("window=%d: complete with %v stacked", window, r.onPaper())
					}
				})
			}
		}
	}
}

// sheets spells the whole sheets, as in "1/2 3".
func (r *rig) sheets() string {
	var text strings.Builder
	for _, side := range paper.Whole(r.printer.Sheets()) {
		fmt.Fprint(&text, map[bool]string{false: " ", true: "/"}[side.Back], side.Page)
	}
	return strings.TrimSpace(text.String())
}

func TestFaultOnADuplexBackDoesNotSplitTheSheet(t *testing.T) {
	plans := map[string]fault.Plan{"storage full": exception(4, 0x02AF01, 0x0C)}
	job := document{pages: 6, sides: ipds.DuplexLongEdge}
	for offset := int64(200); offset < int64(len(job.stream()))+600; offset += 40 {
		plans[fmt.Sprint("release asked at byte ", offset)] = fault.Plan{{Kind: fault.Exception, ID: 0x018000, Byte: offset}}
	}
	for name, plan := range plans {
		config := fastLaser
		config.Faults = plan
		withRig(t, config, func(r *rig) {
			if r.mustPrint(job); r.sheets() != "1/2 3/4 5/6" {
				t.Errorf("%s: printed %s", name, r.sheets())
			}
		})
	}
}

func TestRefusedDuplexBackLeavesItsFrontAndTheLaterSheetsWhole(t *testing.T) {
	withRig(t, fastLaser, func(r *rig) {
		r.config.CarryOn = true
		r.mustPrint(document{pages: 6, sides: ipds.DuplexLongEdge, extra: map[int][]ipds.Command{4: badText}})
		if r.wantWords(r.warnings(), "Page 4 was not printed"); r.sheets() != "1/2 3 5/6" {
			t.Errorf("printed %s", r.sheets())
		}
	})
}
