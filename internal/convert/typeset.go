package convert

import (
	"bufio"
	"context"

	"pinfeed/internal/compose"
	"pinfeed/internal/input/grid"
	"pinfeed/internal/page"
	"pinfeed/internal/render"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// reader reads text or a printer's language, and sets it on the job's paper.
type reader func(ctx context.Context, in *bufio.Reader, job *ticket.Ticket, sink page.Sink) error

// printTypeset prints a reader's pages in the printer's own fonts. Only a laser,
// which loses no time by it, draws them for the sake of options such as number-up.
func (c *conversion) printTypeset(read reader) error {
	ignored := [][]option{unusedOptions, sizingOptions}
	draws := c.ticket.PaperKind() == page.Sheet
	if !draws {
		ignored = append(ignored, drawingOptions)
	}
	if names := c.asked(ignored...); names != "" {
		c.ticket.Warnf("Text is printed in the printer's own fonts, which cannot honour %s: print a PDF instead", names)
	}
	for _, name := range []string{"fit-to-page", "scaling", "print-scaling"} {
		delete(c.Options, name)
	}
	if !draws {
		delete(c.Options, "number-up")
	}
	return c.printPages(compose.Document, func(p *pipeline) error {
		if !draws || !p.composer.Rearranges() {
			return read(c.ctx, c.input, c.ticket, p.take)
		}
		return read(c.ctx, c.input, c.ticket, func(typeset *page.Page) error {
			return p.take(&page.Page{Drawing: render.Drawing(typeset)})
		})
	})
}

// readerOn is a reader that can be given its paper.
type readerOn func(ctx context.Context, in *bufio.Reader, job *ticket.Ticket, paper page.Paper, sink page.Sink) error

// turning sets a reader's pages on a sheet that is held sideways, if the job says so.
func turning(read readerOn) reader {
	return func(ctx context.Context, in *bufio.Reader, job *ticket.Ticket, sink page.Sink) error {
		paper, err := grid.Paper(job)
		if err != nil {
			return err
		}
		if job.PaperKind() == page.Sheet && compose.Orientation(job).Sideways() && paper.Width < paper.Length {
			b := paper.Border
			paper.Width, paper.Length, paper.Border = paper.Length, paper.Width, ppd.Margins{Left: b.Bottom, Top: b.Left, Right: b.Top, Bottom: b.Right}
		}
		return read(ctx, in, job, paper, sink)
	}
}
