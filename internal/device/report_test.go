package device

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/cups"
	"pinfeed/internal/deliver/ipdsflow"
	"pinfeed/internal/deliver/pcosflow"
	"pinfeed/ipds"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

func tractor(id byte, width, length float64) Tray { return Tray{id, width, length, true, true} }

func sheets(id byte, width, length float64) Tray { return Tray{id, width, length, true, false} }

func withTrays(trays ...Tray) Report {
	return Report{Language: IPDS, IPDSFacts: &IPDSFacts{Trays: trays}}
}

func withFonts(groups ...FontGroup) Report {
	return Report{Language: IPDS, IPDSFacts: &IPDSFacts{Fonts: groups}}
}

func withOptions(flags string) Report {
	return pcosReport(pcosflow.Report{ID: pcos.ParseID("MFG:Ithaca-Periph.;MDL:S90 PcOS;OPTS:$91" + flags)})
}

func TestModelFollowsFromTypeAndPaper(t *testing.T) {
	for _, test := range []struct {
		deviceType, resolution string
		trays                  []Tray
		want                   string
	}{
		{"4247", "144dpi", []Tray{tractor(0, 13.2, 11)}, "printronix-s828"},
		{"4234", "", nil, "ibm-6400"},
		{"4224", "300dpi", []Tray{sheets(0x20, 8.5, 11)}, "ipds-laser"},
		{"3812", "240dpi", []Tray{sheets(0, 8.5, 11)}, "ipds-laser"},
		{"3900", "240dpi", []Tray{tractor(0, 17, 11)}, "ipds-laser"},
		{"4400", "144dpi", []Tray{tractor(0, 4, 6)}, ""},
	} {
		report := withTrays(test.trays...)
		report.Type, report.Resolution, report.DeviceID = test.deviceType, test.resolution, NewID("IBM", test.deviceType, "IPDS")
		if model, found := report.Model(); found != (test.want != "") || found && model.Name != test.want {
			t.Errorf("type %s: got %q, %v, want %q", test.deviceType, model.Name, found, test.want)
		}
	}
}

func TestDefaultsFollowFromTheReport(t *testing.T) {
	const s828, laser, till = "printronix-s828", "ipds-laser", "ithaca-90plus"
	empty := Tray{Width: 8.5, Length: 14}
	for name, test := range map[string]struct {
		model, before string
		report        Report
		want          string // An option without a choice must be left alone.
	}{
		"width between the strips": {s828, "", withTrays(tractor(0, 8.5, 3.667)), "PageSize=Fanfold9.5x3.67 HasRearTractor=False"},
		"width with the strips":    {s828, "", withTrays(tractor(0, 9.5, 11)), "PageSize=Fanfold9.5x11 ImageableArea=Fanfold9.5x11"},
		"whole carriage":           {s828, "", withTrays(tractor(0, 13.6, 8.5)), "PageSize=Fanfold14.875x8.5"},
		"nearly A4 would drift":    {s828, "", withTrays(tractor(0, 8.268, 11.667)), "PageSize=Custom.595.3x840"},
		"absurd size":              {s828, "", withTrays(tractor(0, 0, 40)), "PageSize="},
		"size of the chosen path":  {s828, "InputSlot=Rear", withTrays(tractor(0, 8.5, 11), tractor(1, 8.5, 12)), "InputSlot=Rear PageSize=Fanfold9.5x12"},
		"chosen path is gone":      {s828, "InputSlot=Rear", withTrays(tractor(0, 8.5, 11)), "InputSlot=Front PageSize=Letter"},
		"only the rear path":       {s828, "", withTrays(tractor(1, 8.5, 11)), "InputSlot=Rear HasRearTractor=True"},
		"nothing reported":         {s828, "", withTrays(), "PageSize= HasRearTractor= Resolution= CodePage="},
		"empty tray is no guide":   {laser, "", withTrays(empty, sheets(0x62, 11.693, 8.268)), "PageSize=A4 HasMultipurposeFeeder=True HasTray2=False"},
		"no duplex unit":           {laser, "Duplex=DuplexTumble", withTrays(empty), "HasDuplexer=False Duplex=None PageSize="},
		"fonts with the euro": {
			s828, "cpi=15", withFonts(FontGroup{[]uint16{37, 1140}, []uint16{0x0B, 0x55}}),
			"CodePage=1140 HasFont12=True HasFont15=False cpi=auto",
		},
		"most fonts win": {
			s828, "", withFonts(FontGroup{[]uint16{1140}, []uint16{0x0B}}, FontGroup{[]uint16{500}, []uint16{0x0B, 0xDE}}),
			"CodePage=500 HasFont15=True cpi=",
		},
		"bare and narrow": {till, "InputSlot=Slip", withOptions("10"), "Cut=None InputSlot=Roll NarrowZone=True PageSize=RollNarrow"},
		"full and wide":   {till, "PageSize=FormNarrow", withOptions("03"), "HasCutter=True HasForms=True PageSize=Form Cut= InputSlot="},
		"other language":  {s828, "", withOptions("00"), "InputSlot= PageSize="},
	} {
		model, _ := ppd.Lookup(test.model)
		queue := string(model.PPD())
		if option, choice, ok := strings.Cut(test.before, "="); ok {
			queue = "*Default" + option + ": " + choice + "\n" + queue
		}
		got := map[string]string{}
		for _, d := range test.report.Defaults(cups.ParsePPD(queue)) {
			got[d.Option] = d.Choice
		}
		for pair := range strings.FieldsSeq(test.want) {
			if option, want, _ := strings.Cut(pair, "="); got[option] != want {
				t.Errorf("%s: %s is %q, want %q", name, option, got[option], want)
			}
		}
	}
}

func TestReportAsJSON(t *testing.T) {
	said := ipdsflow.Report{Resources: []ipds.Resource{{Kind: ipds.ResourceOverlay, ID: 7}}}
	said.TypeAndModel = ipds.TypeAndModel{Type: 0x4247, Model: 3, Sets: map[ipds.CommandSet][]ipds.Property{ipds.SetIMImage: nil}}
	said.Media = []ipds.Medium{{Source: 1, Width: 8.5, Length: 11.0 / 3, Continuous: true}}
	const want = `{"language":"ipds","device_id":"MFG:IPDS;MDL:4247;CMD:IPDS;","conditions":[],"type":"4247","model":"03",` +
		`"image_formats":["IM"],"duplex":false,` +
		`"trays":[{"id":1,"width_inches":8.5,"length_inches":3.667,"available":false,"continuous":true}],` +
		`"fonts":[],"resources":[{"kind":"overlay","id":7}]}`
	if got, err := json.Marshal(IPDSReport(said)); err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestOneWayPortInventsNoSensors(t *testing.T) {
	if sensors := withOptions("03").Sensors; len(sensors) > 0 {
		t.Errorf("got %v", sensors)
	}
}

func TestOnlyWhatWouldSpoilAJobIsCorrectedUnasked(t *testing.T) {
	storage := func(bytes int64) Report { return Report{Language: IPDS, IPDSFacts: &IPDSFacts{StorageBytes: bytes}} }
	wide, narrow := withTrays(sheets(0, 8.5, 14), sheets(0x40, 8.66, 4.33)), withTrays(sheets(0x40, 4.33, 8.66))
	for _, c := range []struct {
		model, slot string
		report      Report
		want        []Default
	}{
		{"compuprint-4247", "", storage(28_672), []Default{{ppd.OptionStorage, "28K"}}},
		{"compuprint-4247", "", storage(446_464), nil},
		{"compuprint-4247", "", storage(1 << 20), nil},
		{"ipds-laser", ppd.SlotEnvelope, wide, []Default{{ppd.OptionWideEnvelopes, ppd.True}}},
		{"ipds-laser", ppd.SlotEnvelope, narrow, nil},
		{"ipds-laser", "Auto", wide, nil},
	} {
		model, _ := ppd.Lookup(c.model)
		if got := c.report.Corrections(cups.ParsePPD(string(model.PPD())), c.slot); !slices.Equal(got, c.want) {
			t.Errorf("%s from %q: got %v, want %v", c.model, c.slot, got, c.want)
		}
	}
}
