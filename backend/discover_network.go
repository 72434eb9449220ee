package main

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"strings"

	"pinfeed/internal/desktop"
	"pinfeed/internal/device"
)

// Neither language has a service type of its own, so printers are told by what
// they say in the announcements of their ordinary print services.
const (
	rawService = "_pdl-datastream._tcp"
	lpdService = "_printer._tcp"
	ippService = "_ipp._tcp"
)

// networkPrinters lists each printer of the language once, whatever the number
// of its services and addresses.
func networkPrinters(ctx context.Context, language device.Language) []sighting {
	serviceTypes := []string{rawService}
	if language == device.IPDS {
		serviceTypes = append(serviceTypes, lpdService, ippService)
	}
	services, _ := desktop.Browse(ctx, serviceTypes...) // Without a bus or Avahi there is nothing to list.
	var found []sighting
	listed := map[string]bool{}
	for _, service := range services {
		s := sighting{
			class: "network", uri: networkURI(language, service.Address),
			info: service.Name + " (Pinfeed)", location: service.Text["note"],
		}
		_, isSharedQueue := service.Text["printer-type"] // Only cupsd announces that.
		if !isSharedQueue && !listed[service.Name] && !listed[s.uri] && s.identify(announcedID(service), language) {
			listed[service.Name], listed[s.uri] = true, true
			found = append(found, s)
		}
	}
	return found
}

// networkURI passes over the announced port for IPDS: it belongs to a service
// that would print the dialog's bytes as text.
func networkURI(language device.Language, address netip.AddrPort) string {
	if language == device.IPDS {
		address = netip.AddrPortFrom(address.Addr(), device.DefaultIPDSPort)
	}
	return fmt.Sprintf("%s://%s", language, address)
}

func announcedID(service desktop.Service) device.ID {
	text := service.Text
	name := cmp.Or(text["ty"], strings.Trim(text["product"], "()"), service.Name)
	maker, product, _ := strings.Cut(name, " ")
	commands := strings.Trim(text["usb_cmd"]+","+text["pdl"], ",")
	return device.NewID(cmp.Or(text["usb_mfg"], maker), cmp.Or(text["usb_mdl"], product), commands)
}
