package convert

import (
	"image"

	"pinfeed/internal/raster"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

const (
	// The most rows that are encoded together. Short strips follow the outline of
	// the ink; G4 does as well with long ones.
	plainStripRows = 64
	g4StripRows    = 512

	// storageReserve is left for the printer's own book-keeping, whose size is not documented.
	storageReserve = 8 << 10
)

// ipdsCanvas gathers rows into strips and sends each as images.
type ipdsCanvas struct {
	*ipdsLanguage
	doc      *document
	bounds   image.Rectangle
	top      int // the page's row at which the strip starts
	rows     int
	sheetTop int // the page's row at which the sheet starts
	stored   int // bytes on the sheet so far
}

func (l *ipdsLanguage) newCanvas(doc *document, resolution ppd.Resolution) canvas {
	l.images.PelsPerInch = resolution.X
	l.strip = l.strip[:0]
	return &ipdsCanvas{ipdsLanguage: l, doc: doc, bounds: doc.sheet.printable(resolution)}
}

func (c *ipdsCanvas) area() image.Rectangle { return c.bounds }

func (c *ipdsCanvas) writeRow(y int, dots []byte) error {
	gap := y - c.top - c.rows
	fits := gap == 0 && c.rows < plainStripRows
	if c.images.Format == ipds.G4IOImage {
		fits = y-c.top < g4StripRows
	}
	if c.rows == 0 || !fits {
		if err := c.finish(); err != nil {
			return err
		}
		c.top, gap = y, 0
	}
	c.strip = append(append(c.strip, make([]byte, gap*len(dots))...), dots...)
	c.rows += gap + 1
	return nil
}

// finish sends the strip.
func (c *ipdsCanvas) finish() error {
	if c.rows == 0 {
		return nil
	}
	c.encode()
	if c.model.Storage > 0 && c.stored > 0 && c.stored+len(c.encoded) > c.model.Storage-storageReserve {
		c.splitForm()
		c.encode()
	}
	if c.images.Format == ipds.IMImage {
		c.doc.sheet.PelsPerInch = uint16(c.images.PelsPerInch)
	}
	c.stored += len(c.encoded)
	c.strip, c.rows = c.strip[:0], 0
	_, err := c.doc.Write(c.encoded)
	return err
}

func (c *ipdsCanvas) encode() {
	c.encoded = c.images.Append(c.encoded[:0], image.Pt(c.bounds.Min.X, c.top-c.sheetTop), c.bounds.Dx(), c.strip)
}

// splitForm ends the sheet above the strip. The printer holds a page until it is
// whole, but on continuous paper two short forms come out the same as one long one.
func (c *ipdsCanvas) splitForm() {
	c.doc.warnOnce("Page %d is too heavy for the printer's storage of %d bytes, so it is sent as shorter forms that add up to its length",
		c.doc.pages, c.model.Storage)
	rest := c.doc.sheet
	c.doc.sheet.Length, c.doc.sheet.Partial = raster.Span(c.top-c.sheetTop, c.images.PelsPerInch), true
	rest.Length -= c.doc.sheet.Length
	c.doc.endSheet()
	c.doc.beginSheet(rest)
	c.sheetTop, c.stored = c.top, 0
}
