package convert

import (
	"errors"
	"io"
	"os"
	"strings"

	"pinfeed/internal/compose"
	"pinfeed/internal/input/cupsraster"
	"pinfeed/internal/input/pdf"
	"pinfeed/internal/input/picture"
	"pinfeed/internal/raster"
)

func (c *conversion) printPDF() error {
	if names := c.asked(unusedOptions); names != "" {
		c.ticket.Warnf("The job's %s is not carried out: set it in the application instead", names)
	}
	c.ticket.UsePDFQuality()
	file, isFile := c.Input.(*os.File)
	if !isFile || c.Piped { // A PDF is read from its end.
		var err error
		if file, err = raster.NamelessFile(); err != nil {
			return err
		}
		defer file.Close()
		if _, err := io.Copy(file, c.input); err != nil {
			return raster.NoRoom(err)
		}
	}
	return c.printPages(compose.Document, func(p *pipeline) error {
		return pdf.Read(c.ctx, file, p.composer.Forecast(), c.ticket.Report, p.take)
	})
}

func (c *conversion) printPicture() error {
	return c.printPages(compose.Photograph, func(p *pipeline) error { return picture.Read(c.input, c.ticket, p.take) })
}

// selectionOptions have been carried out already in a raster that CUPS made, and
// turningOptions in any raster, which is drawn as the paper feeds.
var (
	selectionOptions = []string{"page-ranges", "page-set", "outputorder", "page-delivery", "number-up", "page-border", "mirror", "mirrorprint", "cupsevenduplex"}
	turningOptions   = []string{"landscape", "orientation-requested"}
)

func (c *conversion) printRaster() error {
	for _, name := range turningOptions {
		delete(c.Options, name)
	}
	if c.Piped || c.FirstRelease {
		for _, name := range selectionOptions {
			delete(c.Options, name)
		}
	}
	err := c.printPages(compose.Document, func(p *pipeline) error {
		order := &p.stream.Order
		reader := cupsraster.Reader{
			Job: c.ticket, FromPicture: c.Piped && strings.HasPrefix(c.Type, "image/"), Rearranged: p.composer.Rearranges(),
			OnHeader: func(header raster.Header) {
				// The job's copies and the header's are one request, made twice.
				if (c.Piped || c.ticket.Copies == 1) && (p.read == 0 || !order.Collate) {
					order.Copies = header.Copies
				}
				order.Collate = order.Collate || p.read == 0 && header.Collate
			},
		}
		return reader.Read(c.input, p.take)
	})
	if _, damaged := errors.AsType[raster.FormatError](err); c.Piped && (damaged || errors.Is(err, raster.ErrEmpty)) {
		return errOfQueue{err} // The rasteriser has failed, and may not the next time.
	}
	return err
}
