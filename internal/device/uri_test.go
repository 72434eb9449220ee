package device

import (
	"net"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"pinfeed/internal/port"
)

var goodURIs = map[string]URI{
	"ipds://dock":              {Language: IPDS, Address: port.Address{Host: "dock:5001"}, SNMPPort: 161},
	"IPDS://u:pw@dock:9600/":   {Language: IPDS, Address: port.Address{Host: "dock:9600"}, SNMPPort: 161},
	"ipds://[fe80::1%25eth0]":  {Language: IPDS, Address: port.Address{Host: "[fe80::1%eth0]:5001"}, SNMPPort: 161},
	"pcos://till?snmp=false":   {Language: PcOS, Address: port.Address{Host: "till:9100"}},
	"pcos:/dev/usb/lp0":        {Language: PcOS, Address: port.Address{Path: "/dev/usb/lp0"}},
	"pcos:///dev/a%20b?trace":  {Language: PcOS, Address: port.Address{Path: "/dev/a b"}, Trace: true},
	"pcos:/dev/lp0?waiteof=no": {Language: PcOS, Address: port.Address{Path: "/dev/lp0"}, UnknownOptions: []string{"waiteof"}},
	"pcos:/dev/ttyS0?baud=9600+bits=7+parity=odd+FLOW=Soft&unsure=resend": {Language: PcOS, Address: port.Address{
		Path: "/dev/ttyS0", Line: port.Line{Baud: 9600, DataBits: 7, Parity: port.ParityOdd, Flow: port.FlowSoft},
	}},
	"ipds://dock/?window=2&unsure=HOLD+contimeout=30&trace=true&snmp=1161": {
		Language: IPDS, Address: port.Address{Host: "dock:5001"},
		Window: 2, HoldUnsure: true, ConnectTimeout: 30 * time.Second, Trace: true, SNMPPort: 1161,
	},
}

var badURIs = map[string]string{
	"":                          "neither ipds: nor pcos:",
	"socket://dock":             "neither ipds: nor pcos:",
	"/dev/ttyS0":                "pcos:/dev/PORT",
	"ipds":                      "names no host",
	"ipds:/dev/ttyS0":           "reached over TCP",
	"ipds:dock":                 "malformed",
	"ipds://u:secret@dock:x":    "malformed",
	"ipds://dock#1":             "malformed",
	"ipds://:5001":              "host is missing",
	"ipds://]":                  "malformed",
	"ipds://dock:0":             "from 1 to 65535",
	"ipds://dock:70000":         "from 1 to 65535",
	"pcos:":                     "no host or device",
	"pcos://dev/ttyS0":          `both the host "dev" and the path`,
	"ipds://dock?window=0":      `window="0": use a whole number`,
	"ipds://dock?unsure=maybe":  "resend or hold",
	"ipds://dock?contimeout=-1": "contimeout",
	"ipds://dock?trace=loud":    "true or false",
	"ipds://dock?snmp=public":   "port number",
	"pcos:/dev/ttyS0?baud=9601": "9600",
}

func TestParseURI(t *testing.T) {
	for text, want := range goodURIs {
		got, err := ParseURI(text)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", text, err, diff)
		}
	}
}

func TestBadURIIsNamedWithItsRemedy(t *testing.T) {
	for text, want := range badURIs {
		_, err := ParseURI(text)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestSNMPAddress(t *testing.T) {
	for text, want := range map[string]string{
		"ipds://dock":             "dock:161",
		"ipds://[::1]:9?snmp=162": "[::1]:162",
		"ipds://dock?snmp=off":    "",
		"pcos:/dev/lp0?snmp=true": "",
	} {
		if uri, err := ParseURI(text); err != nil || uri.SNMPAddress() != want {
			t.Errorf("%s: got %q, %v, want %q", text, uri.SNMPAddress(), err, want)
		}
	}
}

func FuzzParseURI(f *testing.F) {
	for text := range goodURIs {
		f.Add(text)
	}
	for text := range badURIs {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		uri, err := ParseURI(text)
		if err != nil {
			return
		}
		host, _, err := net.SplitHostPort(uri.Address.Host)
		isHost := err == nil && host != "" && uri.Address.Path == ""
		isDevice := uri.Address.Host == "" && strings.HasPrefix(uri.Address.Path, "/") && uri.Language == PcOS
		if !isHost && !isDevice || uri.Window < 0 || uri.ConnectTimeout < 0 {
			t.Errorf("%q gives %+v", text, uri)
		}
	})
}
