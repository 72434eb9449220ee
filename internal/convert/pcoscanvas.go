package convert

import (
	"image"
	"math"

	"pinfeed/pcos"
	"pinfeed/ppd"
)

// validationArea is how much of a form lies between the head and the stop on which it rests.
const validationArea = 2 * ppd.Inch

// pcosCanvas prints rows as bands, and trims the blank paper above and below them.
type pcosCanvas struct {
	*pcosLanguage
	doc        *document
	resolution ppd.Resolution
	bounds     image.Rectangle
	inked      bool
	skipped    int // rows trimmed from the top
	bottom     int // the printed row after the last with ink
}

func (l *pcosLanguage) newCanvas(doc *document, resolution ppd.Resolution) canvas {
	c := &pcosCanvas{pcosLanguage: l, doc: doc, resolution: resolution, bounds: doc.sheet.printable(resolution)}
	if l.graphicsFor != resolution {
		l.graphics, l.graphicsFor = pcos.NewGraphicsWriter(doc, pcos.Density(resolution.X), resolution.Y), resolution
	}
	// A trimmed end of the roll has no edge for ink to fall off.
	if l.trimTop {
		c.bounds.Min.Y = math.MinInt32
	}
	if l.trimBottom && l.onRoll {
		c.bounds.Max.Y = math.MaxInt32
	}
	return c
}

func (c *pcosCanvas) area() image.Rectangle { return c.bounds }

func (c *pcosCanvas) writeRow(y int, dots []byte) error {
	if !c.inked && c.trimTop {
		c.skipped = y - max(0, c.offsetY.In(c.resolution.Y))
	}
	c.inked, c.bottom = true, y-c.skipped+1
	return c.graphics.WriteRow(y-c.skipped, dots)
}

func (c *pcosCanvas) finish() error {
	if c.source.Name == ppd.SlotValidation && c.bottom > validationArea.In(c.resolution.Y) {
		c.doc.warnOnce("Page %d reaches below the %g in that can be printed on a validation form: choose PageSize=Validation",
			c.doc.pages, validationArea/ppd.Inch)
	}
	if c.inked && c.trimBottom && c.cuts() && c.cutFeed < pcos.Steps(c.model.KnifeDistance.In(int(pcos.StepsPerInch))) {
		c.doc.warnOnce("The knife is %.1f in above the head and will cut through the print: choose a longer %s",
			c.model.KnifeDistance/ppd.Inch, ppd.OptionCutFeed)
	}
	switch {
	case !c.onRoll:
		return c.graphics.Finish(0)
	case c.trimBottom:
		return c.graphics.Finish(c.bottom)
	default:
		return c.graphics.Finish(c.bounds.Max.Y)
	}
}
