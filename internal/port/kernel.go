package port

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// kernel is the root under which /sys and /proc describe the devices. Reading
// them opens no port, so nothing reaches a printer or a stranger's device.
type kernel string

const host kernel = "/"

const byID = "/dev/serial/by-id"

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
	// SerialNumber is that of a USB printer, unless another one here has the same.
	SerialNumber string
	// ByID is the link that udev keeps to a USB serial adapter, whatever its number.
	ByID string
}

// List returns the local ports that /sys and /proc under root describe, without opening any.
func List(root string) []Local {
	k := kernel(root)
	ports := k.ports()
	holders := map[string]int{}
	for _, local := range ports {
		holders[local.SerialNumber]++
	}
	links, _ := filepath.Glob(filepath.Join(root, byID, "*")) // the pattern is sound
	for i, local := range ports {
		if holders[local.SerialNumber] > 1 {
			ports[i].SerialNumber = ""
		}
		for _, link := range links {
			if local.Kind == Serial && linkName(link) == filepath.Base(local.Path) {
				ports[i].ByID = filepath.Join(byID, filepath.Base(link))
			}
		}
	}
	return ports
}

// nodeOf follows a serial number to its device. Of several printers with one number, only the path can tell.
func (k kernel) nodeOf(a Address) (path string, found bool) {
	if a.SerialNumber == "" {
		return a.Path, true
	}
	holders := slices.DeleteFunc(k.ports(), func(l Local) bool { return l.SerialNumber != a.SerialNumber })
	if len(holders) == 1 {
		return holders[0].Path, true
	}
	if slices.ContainsFunc(holders, func(l Local) bool { return l.Path == a.Path }) {
		return a.Path, true
	}
	return "", false
}

func (k kernel) ports() []Local {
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
				ports = append(ports, Local{
					Path: path, Kind: class.kind, DeviceID: k.deviceID(class.kind, dir), SerialNumber: serialNumber(class.kind, dir),
				})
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

// traitsOf tells what the kernel knows of a USB or parallel printer.
func (k kernel) traitsOf(kind Kind, device uint64) Traits {
	const unidirectional = "01"
	dir := k.describes(device)
	return Traits{
		Kind: kind, DeviceID: k.deviceID(kind, dir), SerialNumber: serialNumber(kind, dir),
		OneWay: kind == USB && attribute(dir, "device/bInterfaceProtocol") == unidirectional,
	}
}

func (k kernel) deviceID(kind Kind, dir string) string {
	switch kind {
	case USB:
		return attribute(dir, "device/ieee1284_id")
	case Parallel:
		return strings.ReplaceAll(attribute(string(k), "proc/sys/dev/parport", parportOf(dir), "autoprobe"), "\n", "")
	}
	return ""
}

// serialNumber reads that of the USB device to which a printer interface belongs.
func serialNumber(kind Kind, dir string) string {
	usbInterface, err := filepath.EvalSymlinks(filepath.Join(dir, "device"))
	if kind != USB || err != nil {
		return ""
	}
	return attribute(filepath.Dir(usbInterface), "serial")
}

// parportOf names the port under an lp device. The kernel links neither to the other: both
// are children of the hardware, and on a card with several ports they come in the same order.
func parportOf(dir string) string {
	self, _ := filepath.EvalSymlinks(dir)
	printers, _ := filepath.Glob(filepath.Join(dir, "device/printer/lp*"))
	parports, _ := filepath.Glob(filepath.Join(dir, "device/parport[0-9]*"))
	i := slices.IndexFunc(printers, func(path string) bool { return filepath.Base(path) == filepath.Base(self) })
	if i < 0 || len(parports) != len(printers) {
		return ""
	}
	return filepath.Base(parports[i])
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
