package canvas

import (
	"context"
	"image"
	"slices"
	"strconv"

	"pinfeed/internal/charset"
	"pinfeed/internal/page"
	"pinfeed/internal/render/glyph"
	"pinfeed/internal/render/halftone"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// Painter makes the canvases of one job, and keeps what they share.
type Painter struct {
	CodePage charset.CodePage

	ctx       context.Context
	job       *ticket.Ticket
	family    glyph.Family
	halftoner halftone.Halftoner
	latin     [256]byte // the codes of the first characters; 0 for none

	texts  []page.Text
	joined []page.Cell
}

// NewPainter returns the painter of a job.
func NewPainter(ctx context.Context, job *ticket.Ticket) *Painter {
	p := &Painter{ctx: ctx, job: job}
	switch {
	case job.Model.Language == ppd.PcOS:
		p.family.Metrics = glyph.Receipt
	case job.Model.Has(ppd.Impact):
		p.family.Metrics = glyph.Forms
	default:
		p.family.Metrics = glyph.Courier
	}
	number, err := strconv.Atoi(job.Choice(ppd.OptionCodePage))
	if err != nil {
		number = 37
	}
	if p.CodePage, err = charset.NewCodePage(number); err != nil {
		job.Fail(err)
		return p
	}
	for r := range p.latin {
		if code, ok := p.CodePage.Code(rune(r)); ok {
			p.latin[r] = code
		}
	}
	return p
}

// Code returns a character's code in the printer's fonts, or 0 if it must be drawn.
// One that cannot be drawn either has the code of the replacement.
func (p *Painter) Code(r rune) byte {
	if uint32(r) < uint32(len(p.latin)) && p.latin[r] != 0 {
		return p.latin[r]
	}
	return p.rareCode(r)
}

func (p *Painter) rareCode(r rune) byte {
	if r == 0 {
		return p.latin[' ']
	}
	if code, ok := p.CodePage.Code(r); ok {
		return code
	}
	if glyph.Has(r) {
		return 0
	}
	p.job.Unprintable.Add(r)
	return p.latin[glyph.Replacement]
}

// WarnOfMissing names the characters that were replaced, and those that the reader left out.
func (p *Painter) WarnOfMissing() {
	if names := p.job.Unprintable.String(); names != "" {
		p.job.Warnf("These characters cannot be printed, and were replaced by %q or, if they take no column, left out: %s. To have them, print a PDF instead",
			glyph.Replacement, names)
	}
}

// Resolution returns the finest of the printer's resolutions at which a picture
// of the page has its dots already, or else the job's.
func (p *Painter) Resolution(pg *page.Page) ppd.Resolution {
	for _, r := range slices.Backward(p.job.Model.Resolutions) {
		for _, picture := range pg.Pictures {
			if picture.Depth == page.Dots && picture.Density == page.DensityOf(r) {
				return r
			}
		}
	}
	return p.job.Resolution
}

// Area returns the dots of a paper that the printer can reach.
func Area(paper page.Paper, r ppd.Resolution) image.Rectangle {
	if area := page.DensityOf(r).Pixels(paper.Printable()); !area.Empty() {
		return area
	}
	return image.Rectangle{}
}

// Open returns a canvas that has the pictures and bar codes of a page, moved by the job's offsets.
func (p *Painter) Open(pg *page.Page, r ppd.Resolution, area image.Rectangle) *Canvas {
	c := New(p.ctx, page.DensityOf(r), area, &p.family)
	offset := c.Density.Pixel(page.Point{X: p.job.OffsetX, Y: p.job.OffsetY})
	p.halftoner.Device = halftone.Device{Resolution: r, DotSize: p.job.Model.DotSize}
	p.halftoner.ThinsBars = true
	for _, picture := range pg.Pictures {
		c.Add(c.Density.Pixel(picture.At).Add(offset), p.halftoner.Dots(picture.Image))
	}
	for _, code := range pg.BarCodes {
		code.Box = code.Box.Move(p.job.OffsetX, p.job.OffsetY)
		if !c.BarCode(code, p.job.Model.DotSize) {
			p.job.WarnOnce("A bar code has too little room for bars that this printer can print, and may not scan: " +
				"put less data in it, or make it larger")
		}
	}
	return c
}

// WarnOfLoss says that a page had ink where the printer cannot reach.
func (p *Painter) WarnOfLoss(number int, paper page.Paper) {
	p.job.WarnOnce("Part of page %d lies outside the area that the printer can reach (%.4g x %.4g in) and is not printed: "+
		"check PageSize, HorizontalOffset and VerticalOffset", number, paper.Width/ppd.Inch, paper.Length/ppd.Inch)
}
