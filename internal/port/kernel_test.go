package port

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// No USB or parallel printer is at hand, so these tests use a made-up /sys and a socket in place of the device.

const someID = "MFG:Ithaca-Periph.;MDL:S90 PcOS;"

func madeUpKernel(t *testing.T) kernel {
	t.Helper()
	root := t.TempDir()
	for path, content := range map[string]string{
		"sys/class/usbmisc/lp0/device/ieee1284_id":        someID,
		"sys/class/usbmisc/lp0/device/bInterfaceProtocol": "02\n",
		"sys/class/usbmisc/lp1/device/bInterfaceProtocol": "01\n",
		"sys/class/usbmisc/hiddev0/device/uevent":         "",
		"sys/class/printer/lp0/device":                    "-> ../../../devices/parport1",
		"sys/class/printer/lp1/device":                    "-> ../../../devices/parport2",
		"proc/sys/dev/parport/parport1/autoprobe":         "CLASS:PRINTER;\nMODEL:90;\n",
		"sys/class/tty/ttyS0/device/uevent":               "",
		"sys/class/tty/ttyS0/type":                        "4\n",
		"sys/class/tty/ttyS1/device/uevent":               "",
		"sys/class/tty/ttyS1/type":                        "0\n",
		"sys/class/tty/ttyAMA0/device/uevent":             "",
		"sys/class/tty/ttyAMA0/subsystem":                 "-> ../../tty",
		"sys/class/tty/console/subsystem":                 "-> ../../tty",
		"sys/dev/char/180:0":                              "-> ../../class/usbmisc/lp0",
		"sys/dev/char/180:40":                             "-> ../../class/usbmisc/lp1",
		"sys/dev/char/180:2":                              "-> ../../class/usbmisc/hiddev0",
		"sys/dev/char/6:0":                                "-> ../../class/printer/lp0",
		"sys/dev/char/6:1":                                "-> ../../class/printer/lp1",
		"sys/dev/char/204:64":                             "-> ../../class/tty/ttyAMA0",
		"sys/dev/char/5:1":                                "-> ../../class/tty/console",
	} {
		path = filepath.Join(root, path)
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		if target, isLink := strings.CutPrefix(content, "-> "); isLink {
			must(t, os.Symlink(target, path))
		} else {
			must(t, os.WriteFile(path, []byte(content), 0o644))
		}
	}
	return kernel(root)
}

func TestListFindsFittedPortsAndTheirIDs(t *testing.T) {
	want := []Local{
		{"/dev/usb/lp0", USB, someID}, {"/dev/usb/lp1", USB, ""},
		{"/dev/lp0", Parallel, "CLASS:PRINTER;MODEL:90;"}, {"/dev/lp1", Parallel, ""},
		{"/dev/ttyAMA0", Serial, ""}, {"/dev/ttyS0", Serial, ""},
	}
	if got := List(string(madeUpKernel(t))); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestKindsOfDevice(t *testing.T) {
	k := madeUpKernel(t)
	for number, want := range map[[2]uint32]string{
		{4, 64}: "serial", {188, 0}: "serial", {166, 0}: "serial", {136, 7}: "serial", {204, 64}: "serial",
		{6, 0}: "parallel", {6, 1}: "parallel one-way", {180, 0}: "USB", {180, 40}: "USB one-way", {180, 3}: "USB",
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

func TestPolledPortTransfersAndKeepsDeadlines(t *testing.T) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_NONBLOCK, 0)
	must(t, err)
	conn, printer := &lpConn{file: os.NewFile(uintptr(ends[0]), "lp")}, os.NewFile(uintptr(ends[1]), "printer")
	defer printer.Close()
	send(t, conn, "job")
	expect(t, printer, "job")
	send(t, printer, "reply")
	expect(t, conn, "reply")
	must(t, conn.Drain(t.Context()), conn.SetReadDeadline(time.Now().Add(moment)), conn.SetWriteDeadline(time.Now().Add(moment)))

	_, writeErr := conn.Write(make([]byte, 8<<20))
	_, readErr := conn.Read(make([]byte, 1))
	if !errors.Is(writeErr, os.ErrDeadlineExceeded) || !errors.Is(readErr, os.ErrDeadlineExceeded) {
		t.Errorf("write: %v; read: %v", writeErr, readErr)
	}
	must(t, conn.Close()) // although the printer never takes the rest
}
