package ipdsflow

import (
	"testing"

	"pinfeed/ipds"
)

func TestTrayIsChosenBySize(t *testing.T) {
	letter, legal := ipds.Medium{Width: 8.5, Length: 11, Available: true}, ipds.Medium{Width: 8.5, Length: 14, Available: true}
	empty, manual, forms := letter, letter, letter
	empty.Available, manual.Manual, forms.Continuous = false, true, true
	const none = -1
	asks := func(length ipds.Length) settings {
		return given(ipds.MediaSize{Width: 12240, Length: length}.Command())
	}
	for name, c := range map[string]struct {
		trays []ipds.Medium
		job   settings
		want  int
	}{
		"its size before a larger one":   {[]ipds.Medium{legal, letter}, asks(15840), 1},
		"a size rounded differently":     {[]ipds.Medium{legal, letter}, asks(15850), 1},
		"a full tray before an empty":    {[]ipds.Medium{empty, manual, letter}, asks(15840), 2},
		"an empty one before other size": {[]ipds.Medium{legal, manual, empty}, asks(15840), 2},
		"by hand before other size":      {[]ipds.Medium{legal, manual}, asks(15840), 1},
		"larger paper at a pinch":        {[]ipds.Medium{empty, letter, legal}, asks(17000), 2},
		"never smaller paper":            {[]ipds.Medium{letter, legal}, asks(24480), none},
		"no size: the first with paper":  {[]ipds.Medium{empty, legal}, settings{}, 1},
		"the job's own choice":           {[]ipds.Medium{legal, letter}, given(ipds.SelectInputMediaSource.Command(0)), none},
		"a single tray":                  {[]ipds.Medium{letter}, asks(15840), none},
		"tractors":                       {[]ipds.Medium{forms, forms}, asks(15840), none},
	} {
		var printer Report
		printer.Sets = map[ipds.CommandSet][]ipds.Property{ipds.SetDeviceControl: {ipds.PropertySelectSource}}
		for id, tray := range c.trays {
			tray.Source = uint8(id)
			printer.Media = append(printer.Media, tray)
		}
		if tray, chosen := printer.trayFor(c.job); chosen != (c.want != none) || chosen && int(tray.Source) != c.want {
			t.Errorf("%s: chose %t, tray %d; want %d", name, chosen, tray.Source, c.want)
		}
	}
}

func TestMechanismFollowsFromPaperAndResolution(t *testing.T) {
	for want, reported := range map[mechanism]ipds.Characteristics{
		impact:          {Media: []ipds.Medium{{Continuous: true}}, PelsPerInchX: 144},
		continuousLaser: {Media: []ipds.Medium{{Continuous: true}}, PelsPerInchX: 240},
		cutSheetLaser:   {Media: []ipds.Medium{{}}},
	} {
		if got := (Report{Characteristics: reported}).mechanism(); got != want {
			t.Errorf("%+v is taken for mechanism %d, want %d", reported, got, want)
		}
	}
}
