package pcossim

import (
	"image"
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/sim/fault"
)

const (
	rowMode = "\x1b*\x0d\x00\x00"
	// blackRow is 8 black dots and 568 white, as bit runs in all planes.
	blackRow = "\x1bh\x07\x07\x01\x08\xff\xff\xff\xff\xbc"
	rowAgain = "\x1bh\x07\x01\xff"
)

func thermal(model string, readings RowReadings) Config {
	profile, _ := ProfileFor(model)
	return Config{Profile: profile, Rows: readings}
}

func TestRowsUnderEachReading(t *testing.T) {
	const oneDot, whole = "\x1bh\x00\x02\x00\x80", "\x1bh\x00\x03\x08\x48\xff"
	const threePlanes = "\x1bh\x01\x02\x00\x7f\x1bh\x02\x02\x00\x7f\x1bh\x04\x02\x00\x7f"
	for name, tc := range map[string]struct {
		readings RowReadings
		stream   string
		want     image.Rectangle // from the first row of the receipt
	}{
		"planes, and the row again": {stream: blackRow + rowAgain, want: image.Rect(0, 0, 8, 2)},
		"planes as a negative":      {RowReadings{Selector: BlackOnly}, blackRow, image.Rect(8, 0, 576, 1)},
		"black print":               {stream: oneDot, want: image.Rect(0, 0, 1, 1)},
		"black print as a negative": {RowReadings{Selector: PlanesOnly}, oneDot, image.Rect(1, 0, 8, 1)},
		"three planes make a row":   {stream: threePlanes + threePlanes, want: image.Rect(0, 0, 1, 2)},
		"a plane that recurs":       {RowReadings{PlaneRecurs: true}, threePlanes + threePlanes, image.Rect(0, 0, 1, 2)},
		"a short row ends black":    {RowReadings{ShortBlack: true}, threePlanes, image.Rect(0, 0, 576, 1)},
		"clipped at 2.5 in":         {RowReadings{Clip507: true}, whole, image.Rect(0, 0, 507, 1)},
		"LF only prints":            {stream: oneDot + "\n" + oneDot, want: image.Rect(0, 0, 1, 2)},
		"LF feeds as well":          {RowReadings{FlushFeeds: true}, oneDot + "\n" + oneDot, image.Rect(0, 0, 1, 27)},
		"a feed is rounded":         {stream: "\x1bJ\x08" + oneDot, want: image.Rect(0, 8, 1, 9)},
		"a feed is cut down":        {RowReadings{Truncates: true}, "\x1bJ\x08" + oneDot, image.Rect(0, 7, 1, 8)},
		"a marker leaves no gap":    {stream: oneDot + "\x1bqA" + oneDot, want: image.Rect(0, 0, 1, 2)},
		"a marker leaves a gap":     {RowReadings{MarkerGap: true}, oneDot + "\x1bqA" + oneDot, image.Rect(0, 0, 1, 3)},
		"bands are scaled and meet": {stream: strings.Repeat("\x1bL\x03\x00\xff\xff\xff\r\x1bJ\x18", 2), want: image.Rect(0, 0, 5, 44)},
	} {
		t.Run(name, func(t *testing.T) {
			config := thermal("ithaca-280", tc.readings)
			p := printed(t, config, rowMode+tc.stream+"\n")
			wantClean(t, p)
			if got := p.Sheets()[0].InkBounds().Sub(image.Pt(0, config.Profile.Leader())); got != tc.want {
				t.Errorf("ink at %v, want %v", got, tc.want)
			}
		})
	}
}

func TestWhatAThermalPrinterObjectsTo(t *testing.T) {
	for stream, words := range map[string]string{
		blackRow:                              "no ESC *",
		rowMode + rowAgain:                    "makes no sense",
		rowMode + blackRow:                    "a line that nothing prints",
		rowMode + "\x1bh\x00\x03\x08\x49\xff": "passes the print zone",
		rowMode + "\x1bh\x00\x02\x00\x05\n":   "a 05 byte inside",
		"a\rb\r":                              "same paper twice",
		"\x1bf":                               "not a command for this model",
		"\x05\x06":                            "asks about forms",
		"a\r\x1bJ\xb4\x1bv":                   "the knife cuts",
	} {
		wantViolation(t, printed(t, thermal("ithaca-9000", RowReadings{}), stream), words)
	}
}

func TestStandByAndEpsonDropAllButTheWayBack(t *testing.T) {
	p := printed(t, thermal("ithaca-280", RowReadings{}), "\x1by\x11a\r\n\x1by\x12b\r\n\x1by\x03c\r\n\x1by\x02d\a\r\n")
	wantSheets(t, p, "Roll:b\nd")
	p.Inject(fault.Fault{Kind: fault.Knife})
	if got := p.State().Faults; p.Stats().Buzzes != 1 || !slices.Equal(got, []fault.Kind{fault.Knife}) {
		t.Errorf("%+v with faults %v", p.Stats(), got)
	}
}

func TestHeadTimeFollowsTheModel(t *testing.T) {
	for want, p := range map[time.Duration]*Printer{
		// An inch of text at 20 in/s, a turn, and an inch of paper at 4 in/s.
		340 * time.Millisecond: printed(t, Config{}, "\x120123456789\r\x1bJ\xd8"),
		// 25.4 mm at 150 mm/s.
		169 * time.Millisecond: printed(t, thermal("ithaca-280", RowReadings{}), rowMode+blackRow+strings.Repeat(rowAgain, 202)+"\n"),
	} {
		if got := p.Stats().HeadTime.Round(time.Millisecond); got != want {
			t.Errorf("%v, want %v", got, want)
		}
	}
}
