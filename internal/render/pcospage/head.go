package pcospage

import (
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/canvas"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

// head goes down one page, and prints its lines of text and its rows of dots as it meets them.
type head struct {
	*composer
	canvas     *canvas.Canvas
	resolution ppd.Resolution
	onWires    bool // text must keep to the grid of the bands

	textOffset ppd.Points
	origin     ppd.Points // the place on the page at which the paper stands when the page begins
	margin     ppd.Points // that stays above the first ink
	trimming   bool       // the origin waits for the first ink

	position pcos.Steps // of the paper, from the origin; while a picture is open, where that began
	clear    pcos.Steps // where a thermal head has passed the last line
	mode     pcos.TextMode

	picture pcos.PictureWriter // nil unless rows are being written
	base    int                // the picture's row 0, from the origin
	inkEnd  int                // the row after the last inked one, from the origin
}

func (c *composer) newHead(p *page.Page) *head {
	r := c.resolutionOf(p)
	h := &head{composer: c, resolution: r, mode: c.setUp, textOffset: c.textOffset(p)}
	h.canvas = c.painter.Open(p, r, c.areaOf(p.Paper, r))
	for _, rule := range p.Rules {
		h.canvas.Rule(rule.Move(c.OffsetX, c.OffsetY))
	}
	for _, t := range c.drawn {
		h.canvas.Text(t)
	}
	h.onWires = r.Y%wiresPerInch == 0 && (c.dialect.Thermal || !h.canvas.Empty())
	if c.join == afterFull {
		h.origin = p.TopMargin + h.textOffset
	} else {
		h.trimming, h.margin = c.trimTop, max(0, p.TopMargin+c.OffsetY)
	}
	return h
}

// print sends all of the page's ink.
func (h *head) print(texts []page.Text) error {
	if len(texts) > 0 && h.trimming {
		if err := h.canvas.Until(texts[0].At.Y.In(h.resolution.Y), h.printRow); err != nil {
			return err
		}
		if h.trimming {
			h.trimming, h.origin = false, texts[0].At.Y-h.margin
		}
	}
	for i := range h.lines {
		if err := h.printLine(&h.lines[i]); err != nil {
			return err
		}
	}
	return h.canvas.Until(canvas.Endless, h.printRow)
}

// stepsTo returns the position at which a place on the page is under the head.
func (h *head) stepsTo(y ppd.Points) pcos.Steps {
	if h.onWires {
		return h.stepsAt(y.In(h.resolution.Y) - h.originRow())
	}
	return steps(y - h.origin)
}

func (h *head) originRow() int { return h.origin.In(h.resolution.Y) }

// stepsAt returns the position of a row. A band cannot start between wires.
func (h *head) stepsAt(row int) pcos.Steps {
	if fields := h.resolution.Y / wiresPerInch; h.resolution.Y%wiresPerInch == 0 {
		return pcos.Steps((row+fields-1)/fields) * pcos.WirePitch
	}
	return steps(raster.Span(row, h.resolution.Y))
}

func (h *head) rowAt(position pcos.Steps) int {
	return (int(position)*h.resolution.Y + int(pcos.StepsPerInch/2)) / int(pcos.StepsPerInch)
}

// footOf returns the position below the lowest of some texts.
func (h *head) footOf(texts []page.Text) (foot pcos.Steps) {
	for i := range texts {
		foot = max(foot, h.stepsTo(texts[i].At.Y)+steps(max(texts[i].Spacing, texts[i].Height())))
	}
	return foot
}

func (h *head) printRow(y int, dots []byte) error {
	if h.trimming {
		h.trimming, h.origin = false, raster.Span(y-h.margin.In(h.resolution.Y), h.resolution.Y)
	}
	y = max(y-h.originRow(), h.inkEnd)
	if h.picture == nil {
		if err := h.feedTo(h.clear); err != nil {
			return err
		}
		h.picture, h.base = h.writerFor(h.resolution), min(y, h.rowAt(h.position))
	}
	h.inkEnd = y + 1
	return h.picture.WriteRow(y-h.base, dots)
}

func (h *head) printLine(l *line) error {
	position := h.stepsTo(l.y)
	top := h.originRow() + h.rowAt(position)
	if h.dialect.Thermal {
		top = min(top, l.y.In(h.resolution.Y))
	}
	if err := h.canvas.Until(top, h.printRow); err != nil {
		return err
	}
	if h.dialect.Thermal {
		// A line head passes each row once, so a line that shares its rows with other ink is drawn.
		blank, err := h.canvas.BlankUntil(h.originRow() + h.rowAt(position+l.thermalHeight()))
		if err != nil || !blank || l.crowded {
			for _, s := range h.spansOf(l) {
				h.canvas.Text(s.source)
			}
			return err
		}
	}
	if err := h.feedTo(position); err != nil {
		return err
	}
	if h.dialect.Thermal {
		h.clear = h.position + l.thermalHeight()
	}
	return h.write(h.appendLine(h.appendMode(h.commands[:0], h.modeOf(l)), h.mode, l))
}

// appendMode changes to another mode. Only its pitch can differ from one that is known.
func (h *head) appendMode(dst []byte, mode pcos.TextMode) []byte {
	if h.mode == noMode {
		h.mode = mode
		return mode.Append(dst)
	}
	if h.mode.Pitch != mode.Pitch {
		h.mode.Pitch, h.mode.Columns = mode.Pitch, mode.Columns
		return pcos.OpPitch.Append(dst, mode.Pitch)
	}
	return dst
}

// feedTo moves the paper to a position, unless it is past that.
func (h *head) feedTo(position pcos.Steps) error {
	if h.picture != nil {
		if err := h.endPicture(max(h.rowAt(position-position%h.grain()), h.inkEnd)); err != nil {
			return err
		}
	}
	distance := max(position, h.clear) - h.position
	if distance <= 0 {
		return nil
	}
	h.position += distance
	if h.dialect.Thermal {
		return h.write(appendDotFeed(h.commands[:0], nearestDot(h.position)-nearestDot(h.position-distance), h.mode.Spacing))
	}
	if h.mode == noMode {
		return h.write(pcos.AppendFeed(h.commands[:0], distance))
	}
	return h.write(h.mode.AppendFeed(h.commands[:0], distance))
}

// grain is the step in which a picture ends.
func (h *head) grain() pcos.Steps {
	if h.resolution.Y%wiresPerInch == 0 {
		return pcos.WirePitch
	}
	return 1
}

func (h *head) endPicture(row int) error {
	if rows, ok := h.picture.(*pcos.RowWriter); ok && h.mode != noMode {
		rows.Spacing = h.mode.Spacing
	}
	err := h.picture.Finish(row - h.base)
	h.picture, h.position = nil, h.stepsAt(row)
	return err
}

// finish feeds a roll to its end, and puts the set-up's mode back for the next page.
func (h *head) finish(end pcos.Steps) (err error) {
	switch {
	case h.onRoll:
		err = h.feedTo(end)
	case h.picture != nil: // An inserted form is ejected, so it need not be fed.
		err = h.endPicture(h.base)
	}
	if err != nil || h.setUp == noMode {
		return err
	}
	return h.write(h.appendMode(h.commands[:0], h.setUp))
}

func (h *head) write(commands []byte) error {
	h.commands = commands
	_, err := h.out.Write(commands)
	return err
}
