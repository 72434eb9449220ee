package port

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// No USB or parallel printer is at hand, so these tests use a /sys that is laid out as the kernel's.

const someID = "MFG:Ithaca-Periph.;MDL:S90 PcOS;"

func madeUpKernel(t *testing.T) kernel {
	t.Helper()
	root := t.TempDir()
	place := func(path string) string {
		path = filepath.Join(root, path)
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		return path
	}
	const hub, card = "sys/devices/pci0000:00/0000:00:14.0/usb1/", "sys/devices/pci0000:00/0000:03:00.0"
	for _, d := range []struct{ parent, class, name, number string }{
		{hub + "1-1/1-1:1.0", "usbmisc", "lp0", "180:0"},
		{hub + "1-2/1-2:1.0", "usbmisc", "lp1", "180:40"},
		{hub + "1-3/1-3:1.0", "usbmisc", "lp2", "180:41"},
		{hub + "1-4/1-4:1.0", "usbmisc", "hiddev0", "180:2"},
		{hub + "1-5/1-5:1.0/ttyUSB0", "tty", "ttyUSB0", "188:0"},
		{"sys/devices/pnp0/00:0a", "printer", "lp0", "6:0"},
		{card, "printer", "lp1", "6:1"},
		{card, "printer", "lp2", "6:2"},
		{"sys/devices/pnp0/00:05", "tty", "ttyS0", "4:64"},
		{"sys/devices/platform/serial8250", "tty", "ttyS1", "4:65"},
		{"sys/devices/platform/9000000.pl011", "tty", "ttyAMA0", "204:64"},
		{"sys/devices/virtual", "tty", "console", "5:1"},
	} {
		self := filepath.Join(d.parent, d.class, d.name)
		must(t, os.Symlink(filepath.Join(root, "sys/class", d.class), place(self+"/subsystem")),
			os.Symlink(place(self), place("sys/class/"+d.class+"/"+d.name)), os.Symlink(place(self), place("sys/dev/char/"+d.number)))
		if !strings.HasSuffix(d.parent, "virtual") {
			must(t, os.Symlink("../../../"+filepath.Base(d.parent), place(self+"/device")))
		}
	}
	must(t, os.Symlink("../../ttyUSB0", place("dev/serial/by-id/usb-FTDI_A1-if00-port0")))
	for path, content := range map[string]string{
		hub + "1-1/serial":                        "TILL 1\n",
		hub + "1-1/1-1:1.0/ieee1284_id":           someID,
		hub + "1-1/1-1:1.0/bInterfaceProtocol":    "02\n",
		hub + "1-2/serial":                        "0000\n",
		hub + "1-2/1-2:1.0/bInterfaceProtocol":    "01\n",
		hub + "1-3/serial":                        "0000\n",
		"sys/devices/pnp0/00:0a/parport0/uevent":  "",
		card + "/parport1/uevent":                 "",
		card + "/parport2/uevent":                 "",
		"proc/sys/dev/parport/parport0/autoprobe": "CLASS:PRINTER;\nMODEL:90;\n",
		"proc/sys/dev/parport/parport1/autoprobe": "",
		"proc/sys/dev/parport/parport2/autoprobe": "MODEL:150;\n",
		"sys/class/tty/ttyS0/type":                "4\n",
		"sys/class/tty/ttyS1/type":                "0\n",
	} {
		must(t, os.WriteFile(place(path), []byte(content), 0o644))
	}
	return kernel(root)
}

func TestListFindsFittedPortsAndTheirLastingNames(t *testing.T) {
	want := []Local{
		{Path: "/dev/usb/lp0", Kind: USB, DeviceID: someID, SerialNumber: "TILL 1"},
		{Path: "/dev/usb/lp1", Kind: USB},
		{Path: "/dev/usb/lp2", Kind: USB},
		{Path: "/dev/lp0", Kind: Parallel, DeviceID: "CLASS:PRINTER;MODEL:90;"},
		{Path: "/dev/lp1", Kind: Parallel},
		{Path: "/dev/lp2", Kind: Parallel, DeviceID: "MODEL:150;"},
		{Path: "/dev/ttyAMA0", Kind: Serial},
		{Path: "/dev/ttyS0", Kind: Serial},
		{Path: "/dev/ttyUSB0", Kind: Serial, ByID: "/dev/serial/by-id/usb-FTDI_A1-if00-port0"},
	}
	if got := List(string(madeUpKernel(t))); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestKindsOfDevice(t *testing.T) {
	k := madeUpKernel(t)
	for number, want := range map[[2]uint32]string{
		{4, 64}: "serial", {188, 0}: "serial", {166, 0}: "serial", {136, 7}: "serial", {204, 64}: "serial",
		{6, 0}: "parallel", {6, 1}: "parallel", {180, 0}: "USB", {180, 40}: "USB one-way", {180, 3}: "USB",
		{4, 1}: "", {5, 1}: "", {5, 0}: "", {180, 2}: "", {180, 96}: "", {1, 1}: "", {10, 130}: "",
	} {
		device, got := unix.Mkdev(number[0], number[1]), ""
		if kind, ok := k.kindOf(device); ok {
			if got = kind.String(); kind != Serial && k.traitsOf(kind, device).OneWay {
				got += " one-way"
			}
		}
		if got != want {
			t.Errorf("device %v is %q, want %q", number, got, want)
		}
	}
}

func TestPortStatusBits(t *testing.T) {
	for status, want := range map[int]Signals{0x18: {}, 0x30: {PaperOut: true, Fault: true}, 0x08: {NotReady: true}} {
		if got := lpSignals(status); got != want {
			t.Errorf("%#x: %+v", status, got)
		}
	}
}

func TestASerialNumberLeadsToItsPrinterUnderAnyNumber(t *testing.T) {
	k := madeUpKernel(t)
	for _, test := range []struct{ path, serialNumber, want string }{
		{"/dev/usb/lp7", "", "/dev/usb/lp7"}, {"/dev/usb/lp1", "TILL 1", "/dev/usb/lp0"}, {"/dev/usb/lp0", "TILL 2", ""},
		{"/dev/usb/lp2", "0000", "/dev/usb/lp2"}, {"/dev/usb/lp0", "0000", ""},
	} {
		if got, found := k.nodeOf(Address{Path: test.path, SerialNumber: test.serialNumber}); got != test.want || found != (got != "") {
			t.Errorf("%s with serial number %q leads to %q, want %q", test.path, test.serialNumber, got, test.want)
		}
	}
	_, device := terminal(t)
	if _, err := Open(t.Context(), Address{Path: device, SerialNumber: "no such printer"}); !errors.Is(err, ErrAbsent) {
		t.Errorf("another device was opened in its place: %v", err)
	}
}
