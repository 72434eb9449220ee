package device

import (
	"net"
	"testing"

	"pinfeed/internal/port"
	"pinfeed/ppd"
)

func TestAnotherUSBPrinterGetsNothing(t *testing.T) {
	const series90, series150, laser = "MFG:Ithaca-Periph.;MDL:S90 PcOS;", "MFG:Ithaca-Periph.;MDL:S150 PcOS;", "MFG:HP;MDL:LaserJet 90;CMD:PCL;"
	for _, test := range []struct {
		id, options, model string
		accepted           bool
	}{
		{series90, "", "ithaca-90plus", true},
		{series150, "", "", true},
		{"", "", "ithaca-90plus", true},
		{"MFG:Ithaca-Periph.;MDL:1500 PcOS;", "", "ithaca-90plus", true},
		{series150, "", "ithaca-90plus", false},
		{laser, "", "", false},
		{laser, "?checkid=no", "ithaca-90plus", true},
		{laser, "?serial=A1", "ithaca-90plus", true},
	} {
		uri, err := ParseURI("pcos:/dev/usb/lp0" + test.options)
		if err != nil {
			t.Fatal(err)
		}
		model, _ := ppd.Lookup(test.model)
		if err := uri.checkPrinter(port.Traits{Kind: port.USB, DeviceID: test.id}, model); (err == nil) != test.accepted || err != nil && !port.Temporary(err) {
			t.Errorf("%+v: %v", test, err)
		}
	}
}

func TestAOneWayCableIsDeclaredInTheURI(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	for options, want := range map[string]bool{"": false, "?replies=yes": false, "?replies=no": true} {
		uri, _ := ParseURI("pcos://" + listener.Addr().String() + "/" + options)
		conn, err := uri.Open(t.Context(), ppd.Model{})
		if err != nil {
			t.Fatal(err)
		}
		if conn.Close(); conn.Traits().OneWay != want {
			t.Errorf("%q: one-way is %t", options, !want)
		}
	}
}

func TestASerialNumberComesBackFromItsURI(t *testing.T) {
	const number = "Ab 1+2&3%"
	uri, err := ParseURI("pcos:/dev/usb/lp0?" + SerialNumberOption(number) + "+unsure=hold")
	if err != nil || uri.Address.SerialNumber != number || !uri.HoldUnsure {
		t.Errorf("got %+v, %v", uri, err)
	}
}
