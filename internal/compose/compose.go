// Package compose carries out layout. It draws a page to see where its ink is, asks layout
// for a plan, and puts the dots on the paper as the plan says.
//
// The first drawing is made at the scale that the plan is likeliest to choose, so most pages are drawn once.
package compose

import (
	"context"

	"pinfeed/internal/layout"
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/resident"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// Kind says what a document's drawings are.
type Kind uint8

// The kinds.
const (
	Document   Kind = iota // pages, whose blank gaps may be narrowed
	Photograph             // one picture, which keeps its proportions
)

// lineGap parts two pages on a trimmed roll.
const lineGap = ppd.Inch / 8

// Composer fits the drawings of one document to the paper.
type Composer struct {
	ctx  context.Context
	job  *ticket.Ticket
	kind Kind
	sink page.Sink
	settings

	target     layout.Target
	resolution ppd.Resolution
	number     int // of the page in hand, for messages

	previous     layout.Plan
	previousSize page.Size

	drawer drawer
	fonts  *resident.Extractor
	dots   raster.Bitmap // of the side in hand, from the paper's origin
	grid   layout.Grid
	filled int // cells of the grid
}

// New returns a Composer that gives finished pages to sink.
func New(ctx context.Context, job *ticket.Ticket, kind Kind, sink page.Sink) (*Composer, error) {
	c := &Composer{ctx: ctx, job: job, kind: kind, sink: sink, settings: readSettings(job), resolution: job.Resolution}
	c.drawer = drawer{ctx: ctx, dotSize: job.Model.DotSize}
	c.fonts = resident.NewExtractor(job)
	size, err := job.PageSize()
	if err != nil {
		return nil, err
	}
	if c.target.Paper, err = job.Paper(size); err != nil {
		return nil, err
	}
	if line := size.Width - size.Margins.Left - size.Margins.Right; job.Model.Language == ppd.PcOS && size.Margins.Left > 0 &&
		size.Name == job.QueueValue(ppd.OptionPageSize) { // Only the queue's own size says how wide the roll is.
		c.target.Paper.Width = min(c.target.Paper.Width, line)
	}
	c.target.Sheet = page.Rect{Right: c.target.Paper.Width, Bottom: c.target.Paper.Length}
	if c.target.Paper.Kind == page.Form {
		c.target.Sheet.Left, c.target.Sheet.Right = -size.Strip, size.Width-size.Strip
	}
	c.target.Dot = page.Size{Width: raster.Span(1, job.Resolution.X), Length: raster.Span(1, job.Resolution.Y)}
	return c, job.Err()
}

// Rearranges reports whether the job asks for something that only a drawing can be given.
func (c *Composer) Rearranges() bool {
	return c.cells > 1 || c.mirrored || c.border != noBorder || c.options.Orientation != page.Upright
}

// Add takes the next drawing, which is page number of its document.
func (c *Composer) Add(drawing page.Drawing, number int) error {
	c.number = number
	if c.mirrored {
		drawing = mirror{drawing}
	}
	if !c.previousSize.Rect().Grow(1).Holds(drawing.Size().Rect()) || !drawing.Size().Rect().Grow(1).Holds(c.previousSize.Rect()) {
		c.previous, c.previousSize = layout.Plan{}, drawing.Size()
	}
	fit := c.fitToForm
	switch kind := c.target.Paper.Kind; {
	case c.cells > 1:
		fit = c.fitToCell
	case kind == page.Roll, kind == page.Slip && c.options.Scaling < layout.Shrink:
		fit = c.fitToRoll
	}
	source := &source{Drawing: drawing}
	plan, first, err := fit(source)
	if err != nil {
		return err
	}
	c.previous = plan
	if err := c.checkLegibility(source, plan); err != nil {
		return err
	}
	if c.filled == 0 {
		c.beginSide(plan)
	}
	side := &page.Page{}
	if err := c.print(side, source, plan, first); err != nil {
		return err
	}
	if c.cells == 1 {
		return c.endSide(side, plan.Length)
	}
	if c.filled++; c.filled == c.cells {
		return c.Flush()
	}
	return nil
}

// Flush sends a side whose grid is not full.
func (c *Composer) Flush() error {
	if c.filled == 0 {
		return nil
	}
	c.filled = 0
	return c.endSide(&page.Page{}, c.target.Paper.Length)
}

func (c *Composer) fitToForm(source *source) (layout.Plan, *proof, error) {
	var readingErr error
	reading := func() page.Turn {
		var words []page.Word
		words, readingErr = source.Words()
		return layout.ReadingOf(words)
	}
	likely := c.previous
	if likely.Scale.X == 0 {
		likely.Scale = layout.Uniform(1)
		if c.options.Scaling >= layout.Shrink { // Then the ink makes no difference.
			likely = layout.OnForm(layout.Document{Size: source.Size(), Ink: source.Size().Rect()}, reading, page.Upright, c.target, c.options)
		}
	}
	first, err := c.drawer.survey(source, aspect{likely.Turn, likely.Scale, c.resolution}, false)
	if err != nil {
		return layout.Plan{}, nil, err
	}
	plan := layout.OnForm(first.document(source.Size()), reading, c.previous.Turn, c.target, c.options)
	return plan, first, readingErr
}

func (c *Composer) fitToCell(source *source) (layout.Plan, *proof, error) {
	if c.filled == 0 {
		c.grid = layout.NewGrid(c.cells, c.cellOrder, source.Size(), c.target)
	}
	first, err := c.drawer.survey(source, aspect{c.grid.Turn, layout.Uniform(c.grid.Scale(source.Size(), c.target)), c.resolution}, false)
	if err != nil {
		return layout.Plan{}, nil, err
	}
	return c.grid.InCell(first.document(source.Size()), c.filled, c.target), first, nil
}

// checkLegibility warns of type that has become too small, and gives it the finest dots on a roll.
func (c *Composer) checkLegibility(source *source, plan layout.Plan) error {
	if c.kind == Photograph || len(plan.Pieces) == 0 || !layout.Illegible(1, plan.Scale) {
		return nil
	}
	words, err := source.Words()
	size := layout.TypeSize(words)
	if len(words) == 0 {
		const usualType = 10
		size = usualType
	}
	if err != nil || !layout.Illegible(size, plan.Scale) {
		return err
	}
	scale := min(plan.Scale.X, plan.Scale.Y)
	remedy := "choose a larger PageSize, or set the application's page size to the form's"
	switch {
	case c.cells > 1:
		remedy = "choose a smaller number-up"
	case c.job.Model.Language == ppd.PcOS:
		remedy = "set the application's page width to that of the roll, or use larger type"
	}
	if c.job.Model.Language == ppd.PcOS && c.filled == 0 {
		c.resolution = finest(c.job)
	}
	c.job.WarnOnce("Page %d is shrunk to %.0f%% to fit the paper, so its type is about %.1f pt and may be too small to read: %s",
		c.number, 100*scale, float64(size)*scale, remedy)
	return nil
}

// finest returns the resolution with the most dots. A thermal printer that was set to bands stays on them.
func finest(job *ticket.Ticket) ppd.Resolution {
	best := job.Resolution
	for _, r := range job.Model.Resolutions {
		if r.X*r.Y > best.X*best.Y && (job.Model.Has(ppd.Impact) || r.X == best.X) {
			best = r
		}
	}
	return best
}
