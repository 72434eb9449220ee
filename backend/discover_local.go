package main

import (
	"cmp"
	"fmt"
	"net/url"
	"path"

	"pinfeed/internal/device"
	"pinfeed/internal/port"
)

// serialSettings are the likeliest to work with a printer as it left the factory.
const serialSettings = "?baud=9600+bits=8+parity=none+flow=soft"

// localPorts lists the ports on which a PcOS printer is or may be: all but
// those whose printer says that it is of another kind.
func localPorts(root string) []sighting {
	var found []sighting
	for _, local := range port.List(root) {
		// A name that outlasts plugging the printer in again is preferred.
		s := sighting{class: "direct", uri: "pcos:" + (&url.URL{Path: cmp.Or(local.ByID, local.Path)}).EscapedPath()}
		if local.Kind == port.Serial {
			s.class, s.uri = "serial", s.uri+serialSettings
		} else if local.SerialNumber != "" {
			s.uri += "?" + device.SerialNumberOption(local.SerialNumber)
		}
		if id := device.ID(local.DeviceID); id.Product() == "" || s.identify(id, device.PcOS) {
			s.info = fmt.Sprintf("%s on %s port %s (Pinfeed)", cmp.Or(s.model, "Ithaca PcOS printer"), local.Kind, path.Base(local.Path))
			found = append(found, s)
		}
	}
	return found
}
