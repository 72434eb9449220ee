package main

import (
	"cmp"
	"io/fs"
	"path"
	"strings"

	"pinfeed/internal/device"
)

// serialSettings are the likeliest to work with a printer as it left the factory.
const serialSettings = "?baud=9600+bits=8+parity=none+flow=soft"

// localPorts lists the ports under root on which a PcOS printer is or may be.
func localPorts(root fs.FS) []sighting {
	var found []sighting
	for _, name := range namesMatching(root, "dev/usb/lp[0-9]*") {
		id := readFact(root, "sys/class/usbmisc", name, "device/ieee1284_id")
		found = appendPrinterPort(found, "/dev/usb/"+name, "USB", device.ID(id))
	}
	for _, name := range namesMatching(root, "dev/lp[0-9]*") {
		parport := "parport" + strings.TrimPrefix(name, "lp")
		id := strings.ReplaceAll(readFact(root, "proc/sys/dev/parport", parport, "autoprobe"), "\n", "")
		found = appendPrinterPort(found, "/dev/"+name, "parallel", device.ID(id))
	}
	for _, name := range namesMatching(root, "dev/ttyS[0-9]*", "dev/ttyUSB[0-9]*", "dev/ttyACM[0-9]*") {
		// The kernel makes ttyS nodes in advance, and gives type 0 to those without a UART.
		if readFact(root, "sys/class/tty", name, "type") != "0" {
			found = append(found, sighting{
				class: "serial", uri: "pcos:/dev/" + name + serialSettings,
				info: "Ithaca PcOS printer on serial port " + name + " (Pinfeed)",
			})
		}
	}
	return found
}

// appendPrinterPort leaves out a port whose printer says that it is of another kind.
func appendPrinterPort(found []sighting, node, kind string, id device.ID) []sighting {
	s := sighting{class: "direct", uri: "pcos:" + node}
	if id.Product() != "" && !s.identify(id, device.PcOS) {
		return found
	}
	s.info = cmp.Or(s.model, "Ithaca PcOS printer") + " on " + kind + " port " + path.Base(node) + " (Pinfeed)"
	return append(found, s)
}

func namesMatching(root fs.FS, patterns ...string) []string {
	var names []string
	for _, pattern := range patterns {
		matches, _ := fs.Glob(root, pattern) // Only a malformed pattern fails.
		for _, match := range matches {
			names = append(names, path.Base(match))
		}
	}
	return names
}

// readFact reads a file of the kernel's, and gives "" where this kernel has none.
func readFact(root fs.FS, elements ...string) string {
	content, _ := fs.ReadFile(root, path.Join(elements...))
	return strings.TrimSpace(string(content))
}
