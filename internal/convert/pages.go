package convert

import (
	"fmt"
	"slices"
	"strings"

	"pinfeed/internal/compose"
	"pinfeed/internal/page"
	"pinfeed/internal/render"
)

// pipeline takes a reader's pages through selection and layout to the stream.
type pipeline struct {
	*conversion
	stream    *render.Stream
	composer  *compose.Composer
	selection pageSelection
	cells     int // pages to a side

	read, taken int
	paper       page.Paper // of the last side printed
}

// printPages runs a reader, which is given the pipeline's sink.
func (c *conversion) printPages(kind compose.Kind, read func(*pipeline) error) error {
	return c.withStream(func(stream *render.Stream) (err error) {
		p := &pipeline{conversion: c, stream: stream, cells: compose.Cells(c.ticket)}
		if p.selection, err = parsePageSelection(c.Options["page-ranges"], c.Options["page-set"]); err != nil {
			return err
		}
		if p.composer, err = compose.New(c.ctx, c.ticket, kind, p.print); err != nil {
			return errOfQueue{err}
		}
		stream.Order.Reverse = strings.EqualFold(c.Options["outputorder"], "reverse") || strings.HasPrefix(c.Options["page-delivery"], "reverse-order")
		if err := read(p); err != nil {
			return err
		}
		return p.finish()
	})
}

// take is the reader's sink.
func (p *pipeline) take(next *page.Page) error {
	if p.read++; !p.selection.has(p.sidesRead()) {
		return p.ctx.Err()
	}
	p.taken++
	if next.Drawing != nil {
		return p.composer.Add(next.Drawing, p.read)
	}
	return p.print(next)
}

func (p *pipeline) sidesRead() int { return (p.read + p.cells - 1) / p.cells }

func (p *pipeline) print(side *page.Page) error {
	p.paper = side.Paper
	return p.stream.Print(side)
}

func (p *pipeline) finish() error {
	if err := p.composer.Flush(); err != nil {
		return err
	}
	switch {
	case p.read > 0 && p.taken == 0:
		return fmt.Errorf("page-ranges and page-set select no page, since the document ends at page %d: choose pages that it has", p.sidesRead())
	case p.paper.Sides != page.OneSided && p.stream.Pages()%2 == 1 && p.ticket.Flag("cupsEvenDuplex"):
		return p.stream.Print(&page.Page{Paper: p.paper})
	}
	return nil
}

// option is one that some kind of input cannot honour, with the values that ask for nothing.
type option struct{ name, harmless string }

var (
	// unusedOptions are those of CUPS's own filters that nothing here carries out.
	unusedOptions = []option{{"booklet", "off false"}, {"page-label", ""}}
	sizingOptions = []option{{"fit-to-page", "false"}, {"natural-scaling", "100"}, {"prettyprint", "false"}, {"scaling", "100"}}
	// drawingOptions need text to be drawn, which would make an impact printer several times slower.
	drawingOptions = []option{
		{"landscape", "false"}, {"mirror", "false"}, {"number-up", "1"}, {"orientation-requested", "3 7"}, {"page-border", "none"},
		{"sides", "one-sided"}, {"Duplex", "none false"},
	}
)

// asked names those of the options that the job asks for.
func (c *conversion) asked(options ...[]option) string {
	var names []string
	for _, o := range slices.Concat(options...) {
		value := strings.ToLower(c.Options[strings.ToLower(o.name)])
		if value != "" && !slices.Contains(strings.Fields(o.harmless), value) {
			names = append(names, o.name)
		}
	}
	slices.Sort(names)
	return strings.Join(names, ", ")
}
