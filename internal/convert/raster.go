package convert

import (
	"errors"
	"fmt"
	"image"
	"io"
	"slices"
	"strings"

	"pinfeed/internal/raster"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

// printRaster prints every page of a raster stream.
func printRaster(doc *document, input io.Reader) error {
	reader, err := raster.NewReader(input)
	switch {
	case errors.Is(err, raster.ErrEmpty):
		return fmt.Errorf("%w: the file has no data, or CUPS could not rasterise it; check that it opens and has pages", err)
	case errors.Is(err, raster.ErrNotRaster):
		return fmt.Errorf("%w: let CUPS detect the file's type, or print ready-made printer data with -o raw", err)
	case err != nil:
		return err
	}
	for {
		header, err := reader.NextPage()
		switch {
		case errors.Is(err, io.EOF) && doc.pages == 0:
			return errors.New("the raster is empty: it has no pages; check the document and any page-ranges option")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if err := printRasterPage(doc, reader, header); err != nil {
			return err
		}
	}
}

func printRasterPage(doc *document, reader *raster.Reader, header raster.Header) error {
	s := doc.settings
	if doc.File == "" && strings.HasPrefix(doc.ContentType, "image/") {
		header = s.restoreCustomSize(header)
	}
	paper, err := doc.language.sheetFor(s.sizeOf(header))
	if err == nil { // The pixels too must be within the printer's limits, whatever page they claim.
		_, err = doc.language.sheetFor(ppd.Size{Length: raster.Span(header.Height-1, header.Resolution.Y)})
	}
	if err != nil {
		return fmt.Errorf("page %d: %w", doc.pages+1, err)
	}
	if header.Duplex && s.model.Has(ppd.Duplex) && s.installed(ppd.OptionDuplexer) {
		paper.Sides = ipds.DuplexLongEdge
		if header.Tumble {
			paper.Sides = ipds.DuplexShortEdge
		}
	}
	// The job's copies and the header's are one request, made twice.
	if doc.OwnCopies() == 1 && (doc.pages == 0 || !doc.collate) {
		doc.copies = header.Copies
	}
	if doc.pages == 0 && header.Collate {
		doc.collate = true
	}

	device := raster.Device{Resolution: header.Resolution, DotSize: s.model.DotSize}
	if !slices.Contains(s.model.Resolutions, header.Resolution) {
		device.Resolution = s.resolution
		doc.Log.Debugf("Resampling page %d from %v to %v", doc.pages+1, header.Resolution, s.resolution)
	}
	dots, err := reader.Dots(device)
	if err != nil {
		return err
	}
	left := header.Left - paper.Origin
	if width := raster.Span(dots.Width, device.Resolution.X); s.model.Language == ppd.PcOS && width < paper.Width+1 {
		left = max(0, min(left, paper.Width-width)) // What fits the print zone is never pushed out of it.
	}
	return doc.printDots(paper, device.Resolution, dots, left, header.Top)
}

// canvas takes the inked rows of a page, from the top.
type canvas interface {
	// area returns the dots that can be printed.
	area() image.Rectangle
	// writeRow takes row y, whose first dot is at the left of area.
	writeRow(y int, dots []byte) error
	finish() error
}

// printDots prints one page. Its first dot lies left and top from the printer's
// origin, and then moves by the offset options.
func (d *document) printDots(paper sheet, resolution ppd.Resolution, dots raster.Dots, left, top ppd.Points) error {
	d.beginPage(paper)
	page := d.language.newCanvas(d, resolution)
	area := page.area()
	at := image.Pt(
		left.In(resolution.X)+d.settings.offsetX.In(resolution.X),
		top.In(resolution.Y)+d.settings.offsetY.In(resolution.Y))
	from := min(max(area.Min.X-at.X, 0), dots.Width)
	to := min(max(area.Max.X-at.X, from), dots.Width)
	shifted := make([]byte, (area.Dx()+7)/8)
	lost := false
	for y := at.Y; y < at.Y+dots.Height; y++ {
		row, err := dots.NextRow()
		if err == nil && y%256 == 0 {
			err = d.ctx.Err()
		}
		if err != nil {
			return err
		}
		if y < area.Min.Y || y >= area.Max.Y {
			lost = lost || raster.HasInk(row, 0, dots.Width)
			continue
		}
		lost = lost || raster.HasInk(row, 0, from) || raster.HasInk(row, to, dots.Width)
		if raster.HasInk(row, from, to) {
			raster.Shift(shifted, row, from, to, at.X-area.Min.X)
			if err := page.writeRow(y, shifted); err != nil {
				return err
			}
		}
	}
	if lost {
		d.warnOnce("Part of page %d lies outside the area that the printer can reach (%.4g x %.4g in) and is not printed: "+
			"check PageSize, HorizontalOffset and VerticalOffset", d.pages, paper.Width/ppd.Inch, paper.Length/ppd.Inch)
	}
	if err := page.finish(); err != nil {
		return err
	}
	return d.endPage()
}
