package device

import (
	"strings"
	"testing"
	"unicode"

	"pinfeed/ppd"
)

var modelsByID = []struct {
	id       ID
	language Language
	want     string
}{
	{"MFG:Ithaca-Periph.;CMD:M90CL,IPCL;CLS:PRINTER;MDL:S90 PcOS;DES:Ithaca-Peripherals Series 90;REV:02.20;OPTS:$9103", PcOS, "ithaca-90plus"},
	{"MANUFACTURER:Ithaca-Peripherals;\nCOMMAND SET:IPCL;\nMODEL:90;\n", PcOS, "ithaca-90plus"},
	{"MFG:Ithaca-Periph.;CMD:M150CL,IPCL;MDL:S150 PcOS;", PcOS, "ithaca-150"},
	{"MFG:Ithaca-Periph.;CMD:PJ1500CL,IPCL;MDL:1500 PcOS;", PcOS, ""},
	{"MFG:Ithaca-Periph.;CMD:PJ1000CL,IPCL;CLS:PRINTER;MDL:1000 PcOS;DES:Ithaca-Peripherals iTherm\xae 280;REV:PE1200-01.16OPTS:$2002", PcOS, "ithaca-280"},
	{"MFG:Ithaca-Periph.;CMD:PJ1000CL,IPCL;MDL:1000 PcOS;DES:Ithaca-Peripherals POSjet 1000;", PcOS, ""},
	{"MFG:TransAct.;CMD:M9100CL,IPCL;MDL:M9000 PcOS;", PcOS, "ithaca-9000"},
	{"MFG:EPSON;CMD:ESC/POS;MDL:TM-T90;", PcOS, ""},
	{"MFG:IBM;MDL:4247-V03;", IPDS, "compuprint-4247"},
	{"MFG:Lexmark;MDL:T640;CMD:PCL,IPDS;", IPDS, "ipds-laser"},
	{"MFG:Xerox;MDL:WorkCentre 6400;CMD:IPDS;", IPDS, "ipds-laser"},
	{"MFG:Xerox;MDL:WorkCentre 6400;CMD:PCL;", IPDS, ""},
	{"MFG:IBM;MDL:6400;CMD:IPDS;", PcOS, ""},
	{"", IPDS, ""},
}

func TestModelIsFoundByDeviceID(t *testing.T) {
	for _, test := range modelsByID {
		if model, ok := test.id.Model(test.language); model.Name != test.want || ok != (test.want != "") {
			t.Errorf("%q as %s: got %q, want %q", test.id, test.language, model.Name, test.want)
		}
	}
	for _, want := range ppd.Models() {
		if model, _ := ID(want.DeviceID).Model(want.Language); model.Name != want.Name {
			t.Errorf("the ID of %s leads to %q", want.Name, model.Name)
		}
	}
}

func FuzzID(f *testing.F) {
	for _, test := range modelsByID {
		f.Add(string(test.id))
	}
	f.Fuzz(func(t *testing.T, text string) {
		if model, ok := ID(text).Model(PcOS); ok && model.Language != PcOS {
			t.Errorf("%q leads to %s", text, model.Name)
		}
		if id := NewID(text, "S828", text); strings.Count(string(id), ";") != 3 || strings.ContainsFunc(string(id), unicode.IsControl) {
			t.Errorf("%q breaks out of its field: %q", text, id)
		}
	})
}
