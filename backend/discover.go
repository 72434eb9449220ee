package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"pinfeed/internal/cups"
	"pinfeed/internal/device"
)

const (
	// browseLimit leaves Avahi the second that it takes to hear from the network.
	browseLimit = 3 * time.Second
	// maxFieldBytes keeps a line within what cupsd reads, even if all of it needs escaping.
	maxFieldBytes = 220
	// rootVariable names a directory whose sys and proc stand in for the real ones.
	rootVariable = "PINFEED_DISCOVERY_ROOT"
)

// A sighting is one entry of the list that Add Printer offers.
type sighting struct {
	class    string // "direct", "serial" or "network"
	uri      string
	model    string
	info     string
	id       device.ID
	location string
}

// discover lists the scheme and its printers. It only reads what the kernel and
// Avahi know already: no port is opened and no printer is spoken to.
func discover(ctx context.Context, scheme string, out io.Writer) {
	language := device.Language(scheme)
	switch language {
	case device.IPDS:
		fmt.Fprintln(out, `network ipds "Unknown" "IPDS printer (Pinfeed)"`)
	case device.PcOS:
		fmt.Fprintln(out, `network pcos "Unknown" "Ithaca PcOS printer on the network (Pinfeed)"`)
		list(out, localPorts(cmp.Or(os.Getenv(rootVariable), "/")))
	default:
		return
	}
	ctx, cancel := context.WithTimeout(ctx, browseLimit)
	defer cancel()
	list(out, networkPrinters(ctx, language))
}

func list(out io.Writer, sightings []sighting) {
	for _, s := range sightings {
		fmt.Fprintln(out, s.class, s.uri, quote(cmp.Or(s.model, "Unknown")), quote(s.info), quote(string(s.id)), quote(s.location))
	}
}

var quoteEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

func quote(text string) string {
	text = cups.Printable(text)
	return `"` + quoteEscaper.Replace(strings.ToValidUTF8(text[:min(len(text), maxFieldBytes)], "")) + `"`
}

// identify names the printer so that CUPS picks the right PPD, and reports
// whether the printer is one for this language at all.
func (s *sighting) identify(id device.ID, language device.Language) bool {
	s.id, s.model = id, strings.TrimSpace(id.Maker()+" "+id.Product())
	model, ok := id.Model(language)
	if !ok {
		return id.Speaks(language)
	}
	s.model = model.Title()
	// CUPS compares IDs by their spelling.
	if listed := device.ID(model.DeviceID); listed.Maker() != id.Maker() || listed.Product() != id.Product() {
		s.id = listed
	}
	return true
}
