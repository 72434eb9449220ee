package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"pinfeed/internal/desktop/desktoptest"
)

const (
	ipdsSchemeLine = `network ipds "Unknown" "IPDS printer (Pinfeed)"`
	pcosSchemeLine = `network pcos "Unknown" "Ithaca PcOS printer on the network (Pinfeed)"`
)

// useMachine gives discovery a machine with these files, and no bus.
func useMachine(t *testing.T, files map[string]string) {
	root := t.TempDir()
	tree := fstest.MapFS{}
	for name, content := range files {
		tree[name] = &fstest.MapFile{Data: []byte(content)}
		if target, isLink := strings.CutPrefix(content, "-> "); isLink {
			tree[name] = &fstest.MapFile{Data: []byte(target), Mode: os.ModeSymlink}
		}
	}
	if err := os.CopyFS(root, tree); err != nil {
		t.Fatal(err)
	}
	t.Setenv(rootVariable, root)
	t.Setenv("DBUS_SYSTEM_BUS_ADDRESS", "unix:path="+filepath.Join(root, "no-bus"))
}

func useNetwork(t *testing.T, announcements ...desktoptest.Announcement) {
	useMachine(t, nil)
	bus := desktoptest.StartBus(t)
	bus.StartAvahi(announcements...)
	t.Setenv("DBUS_SYSTEM_BUS_ADDRESS", bus.Address)
}

func expectDiscovered(t *testing.T, scheme string, want ...string) {
	t.Helper()
	var out strings.Builder
	discover(t.Context(), scheme, &out)
	if diff := cmp.Diff(append(want, ""), strings.Split(out.String(), "\n")); diff != "" {
		t.Error(diff)
	}
}

func TestDiscoveryListsLocalPorts(t *testing.T) {
	const series150 = "MFG:Ithaca-Periph.;CMD:M150CL,IPCL;MDL:S150 PcOS;REV:01.10;"
	useMachine(t, map[string]string{
		"sys/class/usbmisc/lp0/device/ieee1284_id": series150,
		"sys/class/usbmisc/lp1/device/ieee1284_id": "MFG:HP;MDL:LaserJet 90;CMD:PCL;",
		"sys/class/usbmisc/lp2/device/ieee1284_id": "MODEL:93;MANUFACTURER:Ithaca-Peripherals;",
		"sys/class/printer/lp1/uevent":             "",
		"sys/class/tty/ttyS0/device/uevent":        "",
		"sys/class/tty/ttyUSB0/device/uevent":      "",
	})
	expectDiscovered(t, "ipds", ipdsSchemeLine)
	expectDiscovered(t, "pcos", pcosSchemeLine,
		`direct pcos:/dev/usb/lp0 "Ithaca Series 150" "Ithaca Series 150 on USB port lp0 (Pinfeed)" "`+series150+`" ""`,
		`direct pcos:/dev/usb/lp2 "Ithaca Series 90PLUS" "Ithaca Series 90PLUS on USB port lp2 (Pinfeed)" "MFG:Ithaca-Periph.;MDL:S90 PcOS;CMD:M90CL,IPCL;" ""`,
		`direct pcos:/dev/lp1 "Unknown" "Ithaca PcOS printer on parallel port lp1 (Pinfeed)" "" ""`,
		`serial pcos:/dev/ttyS0`+serialSettings+` "Unknown" "Ithaca PcOS printer on serial port ttyS0 (Pinfeed)" "" ""`,
		`serial pcos:/dev/ttyUSB0`+serialSettings+` "Unknown" "Ithaca PcOS printer on serial port ttyUSB0 (Pinfeed)" "" ""`,
	)
}

func TestDiscoveryKnowsTheThermalModels(t *testing.T) {
	const m9000 = "MFG:TransAct.;CMD:M9100CL,IPCL;MDL:M9000 PcOS;"
	useMachine(t, map[string]string{
		"sys/class/usbmisc/lp0/device/ieee1284_id": "MFG:Ithaca-Periph.;CMD:PJ1000CL,IPCL;MDL:1000 PcOS;DES:Ithaca-Peripherals iTherm 280;",
		"sys/class/usbmisc/lp1/device/ieee1284_id": m9000,
	})
	expectDiscovered(t, "pcos", pcosSchemeLine,
		`direct pcos:/dev/usb/lp0 "Ithaca iTherm 280" "Ithaca iTherm 280 on USB port lp0 (Pinfeed)" "MFG:Ithaca-Periph.;MDL:iTherm 280 PcOS;CMD:IPCL;" ""`,
		`direct pcos:/dev/usb/lp1 "Ithaca 9000" "Ithaca 9000 on USB port lp1 (Pinfeed)" "`+m9000+`" ""`,
	)
}

func TestDiscoveryOffersNamesThatOutlastPluggingIn(t *testing.T) {
	const id = "MFG:Ithaca-Periph.;CMD:M150CL,IPCL;MDL:S150 PcOS;"
	useMachine(t, map[string]string{
		"sys/devices/usb1/1-1/serial":                     "A1 b+c\n",
		"sys/devices/usb1/1-1/1-1:1.0/ieee1284_id":        id,
		"sys/devices/usb1/1-1/1-1:1.0/usbmisc/lp0/device": "-> ../../../1-1:1.0",
		"sys/class/usbmisc/lp0":                           "-> ../../devices/usb1/1-1/1-1:1.0/usbmisc/lp0",
		"sys/class/tty/ttyUSB0/device/uevent":             "",
		"dev/serial/by-id/usb-FTDI_#7-if00-port0":         "-> ../../ttyUSB0",
	})
	expectDiscovered(t, "pcos", pcosSchemeLine,
		`direct pcos:/dev/usb/lp0?serial=A1%20b%2Bc "Ithaca Series 150" "Ithaca Series 150 on USB port lp0 (Pinfeed)" "`+id+`" ""`,
		`serial pcos:/dev/serial/by-id/usb-FTDI_%237-if00-port0`+serialSettings+` "Unknown" "Ithaca PcOS printer on serial port ttyUSB0 (Pinfeed)" "" ""`,
	)
}

func TestDiscoveryListsOurNetworkPrintersOnce(t *testing.T) {
	s828 := []string{"ty=Printronix S828", "note=Loading dock"}
	useNetwork(t, []desktoptest.Announcement{
		{Name: "Dock", Type: rawService, Address: "2001:db8::1", Port: 9100, Text: s828},
		{Name: "Dock", Type: lpdService, Address: "192.0.2.1", Port: 515, Text: s828},
		{Name: "Dock @ spool", Type: ippService, Address: "192.0.2.2", Port: 631, Text: append(s828, "printer-type=0x4")},
		{Name: "Laser", Type: ippService, Address: "2001:db8::3", Port: 631, Text: []string{"usb_MFG=Lexmark", "usb_MDL=T640", "usb_CMD=PCL,IPDS"}},
		{Name: "Photo", Type: rawService, Address: "192.0.2.4", Port: 9100, Text: []string{"ty=Canon Pixma 6400"}},
		{Name: "Till", Type: rawService, Address: "192.0.2.5", Port: 9101, Text: []string{"product=(Ithaca Series 150)"}},
	}...)
	expectDiscovered(t, "ipds", ipdsSchemeLine,
		`network ipds://192.0.2.1:5001 "Printronix S828" "Dock (Pinfeed)" "MFG:Printronix;MDL:S828;CMD:;" "Loading dock"`,
		`network ipds://[2001:db8::3]:5001 "Generic IPDS Laser" "Laser (Pinfeed)" "MFG:Generic;MDL:IPDS Laser;CMD:IPDS;" ""`,
	)
	expectDiscovered(t, "pcos", pcosSchemeLine,
		`network pcos://192.0.2.5:9101 "Ithaca Series 150" "Till (Pinfeed)" "MFG:Ithaca-Periph.;MDL:S150 PcOS;CMD:M150CL,IPCL;" ""`,
	)
}

func TestAnnouncedTextStaysInItsField(t *testing.T) {
	useNetwork(t, desktoptest.Announcement{
		Name: "The \"big\"\none\\", Type: rawService, Address: "192.0.2.1", Port: 9100,
		Text: []string{"ty=IBM 6400", "usb_CMD=IPDS;MDL:x", "note=" + strings.Repeat(`"`, 5000)},
	})
	expectDiscovered(t, "ipds", ipdsSchemeLine,
		`network ipds://192.0.2.1:5001 "IBM 6400" "The \"big\" one\\ (Pinfeed)" "MFG:IBM;MDL:6400;CMD:IPDS MDL:x;" "`+strings.Repeat(`\"`, maxFieldBytes)+`"`)
}
