// Package selftest makes the page that CUPS's Print Self Test Page asks for.
package selftest

import (
	"fmt"
	"slices"
	"strings"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/ticket"
	"pinfeed/internal/version"
	"pinfeed/ppd"
)

const (
	rollLength = 4.25 * ppd.Inch
	legibleDPI = 120
)

// Identity is what the page says of the queue and the printer.
type Identity struct {
	Queue    string
	DeviceID string // IEEE 1284's; empty if the printer gave none
}

// Print gives the self-test to sink. On a thermal printer it is drawn in bands, which
// every reading of the manuals allows, and a strip in each other format follows.
func Print(job *ticket.Ticket, identity Identity, sink page.Sink) error {
	size, err := job.PageSize()
	if err != nil {
		return err
	}
	if job.Model.Language == ppd.PcOS {
		size.Length = min(size.Length, rollLength)
	}
	if job.Source.MaxLength > 0 {
		size.Length = min(size.Length, job.Source.MaxLength)
	}
	paper, err := job.Paper(size)
	if err != nil {
		return err
	}
	r := job.Resolution
	if r.X < legibleDPI || job.Model.Has(ppd.DotRows) {
		r = job.Model.Resolutions[slices.IndexFunc(job.Model.Resolutions, func(r ppd.Resolution) bool { return r.X == legibleDPI })]
		paper.Width = job.ZoneAt(r)
	}
	density := page.DensityOf(r)
	t := sheet{resolution: r, area: density.Pixels(paper.Printable()), origin: density.Pixel(page.Point{X: job.OffsetX, Y: job.OffsetY})}
	t.dots = raster.NewBitmap(max(0, t.area.Dx()), max(0, t.area.Dy()))
	t.drawRulers()
	t.drawLines(lines(job, size, identity))
	// The offsets are in the picture already, so they are taken off here.
	picture := page.Picture{At: density.Point(t.area.Min.Sub(t.origin)), Image: t.dots.Image(density)}
	if err := sink(&page.Page{Paper: paper, Pictures: []page.Picture{picture}}); err != nil || !job.Model.Has(ppd.DotRows) {
		return err
	}
	return printStrips(job, paper, r, sink)
}

func lines(job *ticket.Ticket, size ppd.Size, identity Identity) []string {
	lines := []string{"Pinfeed " + version.Number + " self-test", job.Model.Title()}
	if identity.Queue != "" {
		lines = append(lines, "Queue: "+identity.Queue)
	}
	lines = append(lines,
		fmt.Sprintf("Paper: %s, %s", size.Name, job.Source.Name),
		fmt.Sprintf("Offsets: %s, %s", job.Value(ppd.OptionHorizontalOffset), job.Value(ppd.OptionVerticalOffset)))
	if identity.DeviceID == "" {
		lines = append(lines, "The printer gave no ID.")
	}
	for field := range strings.SplitSeq(identity.DeviceID, ";") {
		if field = strings.TrimSpace(field); field != "" {
			lines = append(lines, field)
		}
	}
	return append(lines, "", "Inches at the top and left, millimetres at the bottom and right. "+
		"To line up a form, set HorizontalOffset and VerticalOffset.")
}
