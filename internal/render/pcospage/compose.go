package pcospage

import (
	"image"
	"math"

	"pinfeed/internal/page"
	"pinfeed/internal/render/canvas"
	"pinfeed/internal/render/spool"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

const (
	wiresPerInch = int(pcos.StepsPerInch / pcos.WirePitch)

	// validationArea is how much of a form lies between the head and the stop on which it rests.
	validationArea = 2 * ppd.Inch
)

// textResolution is that of an impact printer's own characters.
var textResolution = ppd.Resolution{X: int(pcos.Density120), Y: wiresPerInch}

// noMode stands for a text mode that is not known.
var noMode pcos.TextMode

// join says how a page follows the one before it on a roll.
type join uint8

const (
	afterCut  join = iota // or at the start
	afterPage             // whose end was trimmed
	afterFull             // with which it is one piece
)

// composer turns pages into commands.
type composer struct {
	options
	typesetter
	out *spool.Spool

	setUp pcos.TextMode // in force between pages: that of the first page's text, if it has any
	join  join          // of the next page

	writers  map[writerKey]pcos.PictureWriter
	commands []byte
}

func newComposer(o options, painter *canvas.Painter, out *spool.Spool) composer {
	return composer{options: o, typesetter: newTypesetter(o, painter), out: out, writers: map[writerKey]pcos.PictureWriter{}}
}

// Compose adds a page to the spool.
func (c *composer) Compose(p *page.Page, number int) error {
	texts := c.placeTexts(p, number)
	c.typeset(texts)
	if number == 1 && len(c.lines) > 0 {
		c.setUp = c.modeOf(&c.lines[0])
	}
	h := c.newHead(p)
	c.out.Begin()
	if err := h.print(texts); err != nil {
		return err
	}
	sheet := spool.Sheet{Paper: p.Paper, End: p.End, Before: drawerSet(p.OpenBefore), After: drawerSet(p.OpenAfter)}
	inked := len(texts) > 0 || h.inkEnd > 0
	if inked {
		sheet.Gap = p.Gap
	}
	sheet.DrawerOnly = !inked && c.join == afterCut && p.End == page.Break && c.before|c.after|sheet.Before|sheet.After != 0
	flows := p.End == page.Full && c.trimBottom && !c.cutsAfter(p.End)
	var end pcos.Steps
	switch {
	case !c.onRoll || sheet.DrawerOnly:
	case flows:
		end = h.stepsTo(p.Extent + h.textOffset)
	case c.trimBottom:
		end = h.footOf(texts)
	default:
		end = h.stepsTo(p.Paper.Length)
	}
	if err := h.finish(end); err != nil {
		return err
	}
	c.warn(p, number, h)
	switch {
	case sheet.DrawerOnly || c.cutsAfter(p.End):
		c.join = afterCut
	case flows:
		c.join = afterFull
	default:
		c.join = afterPage
	}
	return c.out.End(sheet)
}

func drawerSet(drawers []page.Drawer) (set spool.Drawers) {
	for _, drawer := range drawers {
		set |= 1 << drawer
	}
	return set
}

// textOffset is how far text moves down. On a trimmed roll it can only lose its margin.
func (c *composer) textOffset(p *page.Page) ppd.Points {
	if c.trimTop || !c.trimBottom || len(p.Texts) == 0 {
		return c.OffsetY
	}
	return max(c.OffsetY, -p.TopMargin)
}

func (c *composer) placeTexts(p *page.Page, number int) []page.Text {
	room := p.Paper.Printable()
	if c.trimTop {
		room.Top = ppd.Points(math.Inf(-1))
	}
	if c.trimBottom {
		room.Bottom = ppd.Points(math.Inf(1))
	}
	return c.painter.Place(p.Texts, page.Point{X: c.OffsetX, Y: c.textOffset(p)}, room, number)
}

func (c *composer) resolutionOf(p *page.Page) ppd.Resolution {
	r := c.painter.Resolution(p)
	switch {
	case !c.dialect.Thermal && len(p.Pictures)+len(p.BarCodes) == 0:
		return textResolution
	case len(c.drawn)+len(p.BarCodes) > 0 || c.dialect.Thermal && len(p.Texts) > 0:
		return canvas.Legible(c.Model, r)
	}
	return r
}

// areaOf returns the dots that can be printed. A trimmed end of the roll has no edge for ink to fall off.
func (c *composer) areaOf(paper page.Paper, r ppd.Resolution) image.Rectangle {
	paper.Width = min(paper.Width, c.ZoneAt(r))
	area := canvas.Area(paper, r)
	if c.trimTop {
		area.Min.Y = -canvas.Endless
	}
	if c.trimBottom {
		area.Max.Y = canvas.Endless
	}
	return area
}

// writerKey has the row format because the self-test changes that between its pages.
type writerKey struct {
	resolution ppd.Resolution
	rowFormat  string
}

func (c *composer) writerFor(r ppd.Resolution) pcos.PictureWriter {
	key := writerKey{r, c.Choice(ppd.OptionRowFormat)}
	switch {
	case c.writers[key] != nil:
	case r.X != pcos.DotsPerInch:
		c.writers[key] = c.dialect.NewBandWriter(c.out, pcos.Density(r.X), r.Y)
	case key.rowFormat == ppd.RowsBlack:
		c.writers[key] = c.dialect.NewRowWriter(c.out, pcos.RowBlack)
	default:
		c.writers[key] = c.dialect.NewRowWriter(c.out, pcos.RowPlanes)
	}
	return c.writers[key]
}

func (c *composer) warn(p *page.Page, number int, h *head) {
	if h.canvas.Lost {
		c.painter.WarnOfLoss(number, p.Paper)
	}
	if c.Source.Name == ppd.SlotValidation && len(p.Pictures) > 0 && h.inkEnd > validationArea.In(h.resolution.Y) {
		c.WarnOnce("Page %d reaches below the %g in that can be printed on a validation form: choose PageSize=Validation",
			number, validationArea/ppd.Inch)
	}
	clearance := c.cutFeed
	if len(p.Pictures) == 0 && !c.dialect.Thermal {
		clearance += steps(page.CharacterHeight) // The distance is measured from the top of the last line.
	}
	if (h.inkEnd > 0 || len(c.lines) > 0) && c.trimBottom && c.usesKnife(p.End) && clearance < wholeWires(c.Model.KnifeDistance) {
		c.WarnOnce("The knife is %.1f in above the head and will cut through the print: choose a longer %s",
			c.Model.KnifeDistance/ppd.Inch, ppd.OptionCutFeed)
	}
}

func steps(length ppd.Points) pcos.Steps { return pcos.Steps(length.In(int(pcos.StepsPerInch))) }
