package pcos

import (
	"strings"
	"testing"
)

var idCases = []struct {
	text    string
	want    ID
	dialect string
	markers bool
}{
	{
		"MFG:Ithaca-Periph.;CMD:M90CL,IPCL;CLS:PRINTER;MDL:S90 PcOS;DES:Ithaca-Peripherals Series 90;REV:02.20;OPTS:$9113",
		ID{
			Manufacturer: "Ithaca-Periph.", Model: "S90 PcOS", Commands: "M90CL,IPCL", Description: "Ithaca-Peripherals Series 90",
			Revision: "02.20", HasOptions: true, NarrowZone: true, Forms: true, Cutter: true,
		},
		"Series 90PLUS", true,
	},
	{
		"CMD:IPCL;\r\nMDL S90;\r\nREV:02.10;OPTS;$9104",
		ID{Model: "S90", Commands: "IPCL", Revision: "02.10", HasOptions: true, MICR: true}, "Series 90PLUS", false,
	},
	{
		"MANUFACTURER:Ithaca-Peripherals;COMMAND SET:IPCL;MODEL:90;COMMENT:Rev. 2.24;ACTIVE COMMAND SET:IPCL;",
		ID{Manufacturer: "Ithaca-Peripherals", Model: "90", Commands: "IPCL", Revision: "2.24"}, "Series 90PLUS", true,
	},
	{
		"CMD:M150CL,IPCL;MDL:S150 PcOS;OPTS:$5102",
		ID{Model: "S150 PcOS", Commands: "M150CL,IPCL", HasOptions: true, Cutter: true}, "Series 150", false,
	},
	{
		"CMD:PJ1500CL,IPCL;MDL:1500 PcOS;REV:PE1200-01.16OPTS:$2002",
		ID{Model: "1500 PcOS", Commands: "PJ1500CL,IPCL", Revision: "PE1200-01.16", HasOptions: true, Cutter: true}, "", false,
	},
	{"CMD:M9100CL,IPCL;MDL:M9000 PcOS\nERROR: x\xff", ID{Model: "M9000 PcOSERROR: x", Commands: "M9100CL,IPCL"}, "Ithaca 9000", true},
	{
		"CMD:PJ1000CL,IPCL;MDL:1000 PcOS;DES:Ithaca-Peripherals iTherm\xae 280;REV:PE1200-01.16OPTS:$2002",
		ID{
			Model: "1000 PcOS", Commands: "PJ1000CL,IPCL", Description: "Ithaca-Peripherals iTherm 280", Revision: "PE1200-01.16",
			HasOptions: true, Cutter: true,
		},
		"iTherm 280", true,
	},
	{"CMD:PJ1000CL,IPCL;MDL:1000 PcOS", ID{Model: "1000 PcOS", Commands: "PJ1000CL,IPCL"}, "", false},
}

func TestParseID(t *testing.T) {
	for _, tc := range idCases {
		got := ParseID(tc.text)
		if tc.want.Text = got.Text; got != tc.want || !got.IsPcOS() {
			t.Errorf("%q:\n got %+v\nwant %+v", tc.text, got, tc.want)
		}
		if d := got.Dialect(); d.Name != tc.dialect || d.Markers != tc.markers {
			t.Errorf("%q: dialect %+v", tc.text, d)
		}
	}
	if ParseID("MFG:Other;CMD:PCL;MDL:Laser;").IsPcOS() {
		t.Error("a PCL printer counts as PcOS")
	}
}

func TestSeries150IsNotAskedWhatItsGuideLeavesOut(t *testing.T) {
	d := ParseID("MDL:S150 PcOS;").Dialect()
	if d.Knows(AskStatus) || d.Knows(AskPaperPlenty) || d.Knows(AskCoverClosed) || !d.Knows(AskState) || !d.ResetClears {
		t.Errorf("dialect %+v", d)
	}
}

func FuzzParseID(f *testing.F) {
	for _, tc := range idCases {
		f.Add(tc.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		id := ParseID(text)
		all := id.Text + id.Manufacturer + id.Model + id.Commands + id.Description + id.Revision
		if strings.ContainsFunc(all, func(r rune) bool { return r < ' ' || r > '~' }) {
			t.Fatalf("unprintable text in %+v", id)
		}
		if again := ParseID(id.Text); again != id || len(id.Dialect().Status) == 0 {
			t.Fatalf("%+v, then %+v", id, again)
		}
	})
}
