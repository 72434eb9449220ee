package port

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"
)

// kernel is the root under which /sys and /proc describe the devices. Reading
// them opens no port, so nothing reaches a printer or a stranger's device.
type kernel string

const host kernel = "/"

// Major device numbers, from the kernel's list of devices.
const (
	majorTTY       = 4 // consoles below firstUART, then serial ports
	majorParallel  = 6
	majorFirstPTY  = 136
	majorLastPTY   = 143
	majorACM       = 166
	majorUSB       = 180
	majorUSBSerial = 188
	majorBluetooth = 216

	firstUART      = 64
	usbPrinterSlot = 16 // minors that belong to printers when they are not dynamic
)

// Local is a port of this computer that a printer may be attached to.
type Local struct {
	Path     string
	Kind     Kind
	DeviceID string // the printer's IEEE 1284 ID, where the kernel has read one
}

// List returns the local ports that /sys and /proc under root describe, without opening any.
func List(root string) []Local {
	k := kernel(root)
	var ports []Local
	for _, class := range []struct {
		pattern, devices string
		kind             Kind
	}{
		{"usbmisc/lp*", "/dev/usb", USB},
		{"printer/lp*", "/dev", Parallel},
		{"tty/*", "/dev", Serial},
	} {
		dirs, _ := filepath.Glob(filepath.Join(string(k), "sys/class", class.pattern)) // the pattern is sound
		for _, dir := range dirs {
			if class.kind != Serial || isSerialHardware(dir) {
				path := filepath.Join(class.devices, filepath.Base(dir))
				ports = append(ports, Local{Path: path, Kind: class.kind, DeviceID: k.deviceID(class.kind, dir)})
			}
		}
	}
	return ports
}

// isSerialHardware leaves out consoles, and the UARTs that the kernel names though none is fitted.
func isSerialHardware(dir string) bool {
	const unknownUART = "0"
	_, err := os.Stat(filepath.Join(dir, "device"))
	return err == nil && attribute(dir, "type") != unknownUART
}

func (k kernel) describes(device uint64) string {
	return filepath.Join(string(k), fmt.Sprintf("sys/dev/char/%d:%d", unix.Major(device), unix.Minor(device)))
}

// kindOf tells from a character device's number what kind of port it is, if any.
func (k kernel) kindOf(device uint64) (kind Kind, ok bool) {
	major, minor, dir := unix.Major(device), unix.Minor(device), k.describes(device)
	switch major {
	case majorParallel:
		return Parallel, true
	case majorUSB:
		if name := linkName(dir); name != "" {
			return USB, strings.HasPrefix(name, "lp")
		}
		return USB, minor < usbPrinterSlot
	case majorTTY:
		return Serial, minor >= firstUART
	case majorACM, majorUSBSerial, majorBluetooth:
		return Serial, true
	}
	if isPseudoTerminal(device) {
		return Serial, true
	}
	return Serial, linkName(filepath.Join(dir, "subsystem")) == "tty" && isSerialHardware(dir)
}

func isPseudoTerminal(device uint64) bool {
	return unix.Major(device) >= majorFirstPTY && unix.Major(device) <= majorLastPTY
}

// traitsOf describes a USB or parallel port.
func (k kernel) traitsOf(kind Kind, device uint64) Traits {
	const unidirectional = "01"
	dir := k.describes(device)
	t := Traits{Kind: kind, DeviceID: k.deviceID(kind, dir)}
	if kind == USB {
		t.OneWay = attribute(dir, "device/bInterfaceProtocol") == unidirectional
	} else {
		// Replies need IEEE 1284, and so does the ID. Without it a printer answers
		// on the paper-out wire, which would stop the kernel's driver.
		t.OneWay = t.DeviceID == ""
	}
	return t
}

func (k kernel) deviceID(kind Kind, dir string) string {
	switch kind {
	case USB:
		return attribute(dir, "device/ieee1284_id")
	case Parallel:
		probed := attribute(string(k), "proc/sys/dev/parport", linkName(filepath.Join(dir, "device")), "autoprobe")
		return strings.ReplaceAll(probed, "\n", "")
	}
	return ""
}

// attribute returns a small file's text, or "" if there is none.
func attribute(path ...string) string {
	text, _ := os.ReadFile(filepath.Join(path...))
	return strings.TrimSpace(string(text))
}

// linkName returns the last element of a link's target, or "" if there is no link.
func linkName(path string) string {
	target, err := os.Readlink(path)
	if err != nil {
		return ""
	}
	return filepath.Base(target)
}
