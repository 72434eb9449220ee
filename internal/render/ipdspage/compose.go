package ipdspage

import (
	"image"
	"math"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/canvas"
	"pinfeed/internal/render/spool"
	"pinfeed/internal/ticket"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

const (
	// The most rows that are encoded together. Short strips follow the outline of
	// the ink; G4 does as well with long ones.
	plainStripRows = 64
	g4StripRows    = 512

	// storageReserve is the most that is left for the printer's own book-keeping, whose size is not documented.
	storageReserve = 8 << 10

	textCommandSize = 8 << 10
)

// grid is the finest step by which a printer places text and rules.
type grid struct{ x, y ipds.Length }

// Serial printers cut positions down to whole pels, and baselines to every second one.
var impactGrid = grid{ipds.Inch / 144, ipds.Inch / 72}

func nearest(l ppd.Points, step ipds.Length) ipds.Length {
	return ipds.Length(l.In(int(ipds.Inch/step))) * step
}

// composer turns pages into commands, from the top down.
type composer struct {
	job     *ticket.Ticket
	painter *canvas.Painter
	out     *spool.Spool
	fonts   fontTable
	grid    grid
	storage int // bytes that a sheet may have
	images  ipds.ImageEncoder

	number int // of the page
	paper  page.Paper
	canvas *canvas.Canvas
	rules  []rule // of the page, sent at the end of each sheet that they cross

	sheet    spool.Sheet
	sheetTop ipds.Length // on the page
	stored   int         // bytes of the sheet so far
	textFoot ipds.Length // of the lowest resident character

	strip     []byte
	stripTop  int
	stripRows int

	cursor
	encoded    []byte
	toldOfFont bool
}

func newComposer(job *ticket.Ticket, painter *canvas.Painter, out *spool.Spool) composer {
	c := composer{job: job, painter: painter, out: out, fonts: newFontTable(job, painter.CodePage.Number), grid: grid{1, 1}, storage: math.MaxInt}
	if job.Model.Has(ppd.Impact) {
		c.grid = impactGrid
	}
	if storage := job.Model.StorageUnder(job.Choice(ppd.OptionStorage)); storage > 0 {
		c.storage = storage - min(storageReserve, storage/8)
	}
	switch job.Choice(ppd.OptionImageFormat) {
	case ppd.ImageG4:
		c.images.Format = ipds.G4IOImage
	case ppd.ImageUncompressed:
		c.images.Format = ipds.UncompressedIOImage
	}
	return c
}

// Compose adds a page to the spool.
func (c *composer) Compose(p *page.Page, number int) error {
	r := c.painter.Resolution(p)
	c.number, c.paper, c.images.PelsPerInch = number, p.Paper, r.X
	area := canvas.Area(p.Paper, r)
	area.Max.X = min(area.Max.X, int(length(p.Paper.Width)+1)*r.X/int(ipds.Inch)) // A line of text may pass the last whole dot.
	c.canvas = c.painter.Open(p, r, area)
	c.strip, c.stripRows, c.rules = c.strip[:0], 0, c.rules[:0]
	for _, rect := range p.Rules {
		c.addRule(rect.Move(c.job.OffsetX, c.job.OffsetY))
	}
	c.beginSheet(0)
	texts := c.painter.Place(p.Texts, page.Point{X: c.job.OffsetX, Y: c.job.OffsetY}, p.Paper.Printable(), number)
	for i := range texts {
		if err := c.printText(&texts[i]); err != nil {
			return err
		}
	}
	if err := c.printDotsAbove(canvas.Endless); err != nil {
		return err
	}
	if c.canvas.Lost {
		c.painter.WarnOfLoss(number, p.Paper)
	}
	return c.endSheet(length(p.Paper.Length))
}

func (c *composer) beginSheet(top ipds.Length) {
	c.out.Begin()
	c.sheet, c.sheetTop, c.stored, c.textFoot = spool.Sheet{Paper: c.paper}, top, 0, top
	c.resetCursor()
}

func (c *composer) endSheet(bottom ipds.Length) error {
	c.encodeRules(bottom)
	if err := c.flushText(); err != nil {
		return err
	}
	if c.sheet.Partial = bottom < length(c.paper.Length); c.sheet.Partial || c.sheetTop > 0 {
		c.sheet.Length = points(bottom - c.sheetTop)
	}
	return c.out.End(c.sheet)
}

func (c *composer) flushText() error {
	c.encoded = c.encoder.Flush(c.encoded[:0])
	return c.write(c.encoded)
}

func (c *composer) write(commands []byte) error {
	c.stored += len(commands)
	_, err := c.out.Write(commands)
	return err
}

// makeRoom ends the sheet at y if so many more bytes would overfill the printer. That holds a page
// until it is whole, but on continuous paper two short forms come out the same as one long one.
func (c *composer) makeRoom(y ipds.Length, size int) error {
	y -= y % c.grid.y
	if size <= c.storage-c.stored-c.encoder.Len()-ruleSize*len(c.rules) || y <= c.sheetTop || y < c.textFoot {
		return nil
	}
	c.job.WarnOnce("Page %d is too heavy for the printer's storage of %d bytes, so it is sent as shorter forms that add up to its length: "+
		"check PageStorage, or make the page lighter",
		c.number, c.job.Model.StorageUnder(c.job.Choice(ppd.OptionStorage)))
	err := c.endSheet(y)
	c.beginSheet(y)
	return err
}

// printDotsAbove sends the rows of the canvas that lie above a row.
func (c *composer) printDotsAbove(row int) error {
	if err := c.canvas.Until(row, c.gather); err != nil {
		return err
	}
	return c.printStrip()
}

// gather adds a row to the strip, which it sends first if that is full or has ended.
func (c *composer) gather(y int, dots []byte) error {
	gap := y - c.stripTop - c.stripRows
	// A strip that may start a sheet starts on an even row, where text can.
	fits := gap == 0 && (c.stripRows < min(plainStripRows, c.storage/4/len(dots)) || y%2 == 1)
	if c.images.Format == ipds.G4IOImage {
		fits = y-c.stripTop < g4StripRows
	}
	if c.stripRows == 0 || !fits {
		if err := c.printStrip(); err != nil {
			return err
		}
		c.stripTop, gap = y, 0
	}
	c.strip = append(append(c.strip, make([]byte, gap*len(dots))...), dots...)
	c.stripRows += gap + 1
	return nil
}

func (c *composer) printStrip() error {
	if c.stripRows == 0 {
		return nil
	}
	sheetTop := c.sheetTop
	c.encodeStrip()
	if err := c.makeRoom(length(raster.Span(c.stripTop, c.images.PelsPerInch)), len(c.encoded)); err != nil {
		return err
	}
	if c.sheetTop != sheetTop {
		c.encodeStrip()
	}
	if c.images.Format == ipds.IMImage {
		c.sheet.PelsPerInch = uint16(c.images.PelsPerInch)
	}
	c.strip, c.stripRows = c.strip[:0], 0
	return c.write(c.encoded)
}

func (c *composer) encodeStrip() {
	corner := image.Pt(c.canvas.Area.Min.X, c.stripTop-points(c.sheetTop).In(c.images.PelsPerInch))
	c.encoded = c.images.Append(c.encoded[:0], corner, c.canvas.Area.Dx(), c.strip)
}
