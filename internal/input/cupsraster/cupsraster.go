// Package cupsraster reads CUPS, PWG and Apple raster as pages.
//
// A raster was drawn for a paper, and as a rule prints on it as it stands, a row at a time. Only one
// that was drawn for other paper than the printer holds is stored, and left to layout.
package cupsraster

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"pinfeed/internal/input/stored"
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/halftone"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// Reader reads one document.
type Reader struct {
	Job *ticket.Ticket
	// FromPicture says that CUPS made the raster of a picture.
	FromPicture bool
	// Rearranged says that every page must be a Drawing.
	Rearranged bool
	// OnHeader is told of each page before the sink is.
	OnHeader func(raster.Header)

	halftoner halftone.Halftoner
}

// Read gives every page to sink.
func (r *Reader) Read(in io.Reader, sink page.Sink) error {
	stream, err := raster.NewReader(in)
	switch {
	case errors.Is(err, raster.ErrEmpty):
		return fmt.Errorf("%w: the file has no data, or CUPS could not convert it; check that it opens and has pages", err)
	case errors.Is(err, raster.ErrNotRaster):
		return fmt.Errorf("%w: let CUPS detect the file's type, or print ready-made printer data with -o raw", err)
	case err != nil:
		return err
	}
	defer stream.Close()
	for number := 1; ; number++ {
		header, err := stream.NextPage()
		switch {
		case errors.Is(err, io.EOF) && number == 1:
			return errors.New("the raster is empty: it has no pages; check the document and any page-ranges option")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		r.OnHeader(header)
		if r.FromPicture {
			header = r.restoreCustomSize(header)
		}
		if err := r.readPage(stream, header, number, sink); err != nil {
			return err
		}
	}
}

func (r *Reader) readPage(stream *raster.Reader, header raster.Header, number int, sink page.Sink) error {
	picture := page.Picture{At: page.Point{X: header.Left, Y: header.Top}, Image: stream.Image()}
	size := r.sizeOf(header)
	paper, err := r.paper(header, size)
	if err != nil {
		return fmt.Errorf("page %d: %w", number, err)
	}
	exact := !stream.Driverless() && picture.Depth == page.Dots && slices.Contains(r.Job.Model.Resolutions, header.Resolution)
	if r.Rearranged || !r.Job.FirstRelease && !exact && !r.suits(size, picture, paper) {
		store, err := raster.NewStore(picture.NextRow, picture.Height)
		if err != nil {
			return err
		}
		defer store.Close()
		return sink(&page.Page{Drawing: &stored.Drawing{Page: page.Size{Width: size.Width, Length: size.Length}, Pixels: picture, Row: store.Row}})
	}
	r.halftoner.Device = halftone.Device{Resolution: r.resolution(header, stream.Driverless()), DotSize: r.Job.Model.DotSize}
	picture.Image = r.halftoner.Dots(picture.Image)
	picture.At.X -= paper.Origin
	if width := picture.Size().Width; r.Job.Model.Language == ppd.PcOS && width < paper.Width+1 {
		picture.At.X = max(0, min(picture.At.X, paper.Width-width)) // What fits the print zone is never pushed out of it.
	}
	return sink(&page.Page{Paper: paper, Pictures: []page.Picture{picture}})
}

// resolution returns the raster's own if the printer has it. But a thermal printer that has
// been set to bands may be unable to print the rows that a driverless client's raster would give.
func (r *Reader) resolution(header raster.Header, driverless bool) ppd.Resolution {
	if !slices.Contains(r.Job.Model.Resolutions, header.Resolution) || driverless && r.Job.Model.Has(ppd.DotRows) {
		return r.Job.Resolution
	}
	return header.Resolution
}

// suits reports whether a raster was drawn for the paper that the printer holds.
func (r *Reader) suits(size ppd.Size, picture page.Picture, paper page.Paper) bool {
	if r.Job.Model.Language == ppd.PcOS {
		return picture.Size().Width < paper.Width+1
	}
	return ticket.SameSize(size, r.Job.Loaded(size))
}

func (r *Reader) paper(header raster.Header, size ppd.Size) (page.Paper, error) {
	job := r.Job
	paper, err := job.Paper(size)
	if err == nil { // The pixels too must be within the printer's limits, whatever page they claim.
		_, err = job.Paper(ppd.Size{Length: raster.Span(header.Height-1, header.Resolution.Y)})
	}
	if err == nil && !slices.Contains(job.Model.Resolutions, header.Resolution) {
		err = raster.CheckSize(raster.Span(header.Width, header.Resolution.X).In(job.Resolution.X), raster.Span(header.Height, header.Resolution.Y).In(job.Resolution.Y))
	}
	if header.Duplex && job.Model.Has(ppd.Duplex) && job.Installed(ppd.OptionDuplexer) {
		paper.Sides = page.LongEdge
		if header.Tumble {
			paper.Sides = page.ShortEdge
		}
	}
	return paper, err
}

// sizeOf returns the size of a raster page, with the margins and tractor strips that the catalogue knows for it.
func (r *Reader) sizeOf(header raster.Header) ppd.Size {
	model := r.Job.Model
	size := ppd.Size{Width: header.PageWidth, Length: header.PageLength, Margins: model.Custom.Margins}
	near := func(a, b ppd.Points) bool { return math.Abs(float64(a-b)) < 1 }
	i := slices.IndexFunc(model.Sizes, func(named ppd.Size) bool { return near(named.Width, size.Width) && near(named.Length, size.Length) })
	if i < 0 {
		return size
	}
	// Ghostscript puts a fanfold size in the place of any custom size that
	// equals its paper, or its paper less the strips.
	named, chosen, keepsStrips := model.Sizes[i], r.Job.Value(ppd.OptionPageSize), false
	if ticket.IsCustom(chosen) {
		custom, _ := r.Job.PageSize()
		keepsStrips = near(custom.Width, size.Width) && size.Width-named.Strip <= model.PrintWidth
	}
	size.Margins = named.Margins
	if strings.EqualFold(chosen, named.Name) || header.Left > named.Strip-1 && !keepsStrips {
		size.Strip = named.Strip
	}
	return size
}

// restoreCustomSize undoes CUPS's imagetoraster, which shrinks a custom page to
// its picture. The form would then be fed by the picture's length.
func (r *Reader) restoreCustomSize(header raster.Header) raster.Header {
	if !ticket.IsCustom(r.Job.Value(ppd.OptionPageSize)) {
		return header
	}
	size, err := r.Job.PageSize()
	if err != nil || header.PageWidth > size.Width+1 || header.PageLength > size.Length+1 {
		return header
	}
	spareWidth := size.Width - size.Margins.Right - raster.Span(header.Width, header.Resolution.X)
	spareLength := size.Length - size.Margins.Bottom - raster.Span(header.Height, header.Resolution.Y)
	header.Left, header.Top = max(0, min(header.Left, spareWidth)), max(0, min(header.Top, spareLength))
	header.PageWidth, header.PageLength = size.Width, size.Length
	return header
}
