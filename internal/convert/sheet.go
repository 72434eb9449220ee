package convert

import (
	"fmt"
	"image"
	"math"
	"strings"

	"pinfeed/internal/raster"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

// sheet is a page size as the printer meets it. Its fields are exported for the
// spool's sake, which keeps one with each page.
type sheet struct {
	Width, Length ppd.Points  // from the printer's X = 0 and top of form
	Origin        ppd.Points  // how far in from the page's left edge X = 0 lies
	Border        ppd.Margins // what the printer cannot reach within Width and Length
	Sides         ipds.Sides

	PelsPerInch uint16 // that the page's IM images assume; 0 if it has none
	Partial     bool   // the page goes on on the next sheet
}

// printable returns the dots that the printer can reach.
func (s sheet) printable(r ppd.Resolution) image.Rectangle {
	area := image.Rectangle{
		Min: image.Pt(s.Border.Left.In(r.X), s.Border.Top.In(r.Y)),
		Max: image.Pt((s.Width - s.Border.Right).In(r.X), (s.Length - s.Border.Bottom).In(r.Y)),
	}
	if area.Empty() {
		return image.Rectangle{}
	}
	return area
}

const customPrefix = "custom."

func isCustom(name string) bool { return strings.HasPrefix(strings.ToLower(name), customPrefix) }

// pageSize returns the size that the options choose, for input that brings none of its own.
func (s *settings) pageSize() (ppd.Size, error) {
	name := s.value(ppd.OptionPageSize)
	if !isCustom(name) {
		size, _ := s.model.Size(s.choice(ppd.OptionPageSize))
		return size, s.err
	}
	across, down, _ := strings.Cut(strings.ToLower(name[len(customPrefix):]), "x")
	unit := strings.TrimLeft(down, "0123456789.")
	width, widthErr := ppd.ParseLength(across + unit)
	length, lengthErr := ppd.ParseLength(down)
	if widthErr != nil || lengthErr != nil || !(width > 0 && length > 0) {
		return ppd.Size{}, fmt.Errorf("PageSize=%s is not a size such as Custom.8.5x6in or Custom.70x200mm", name)
	}
	return ppd.Size{Name: name, Width: width, Length: length, Margins: s.model.Custom.Margins}, nil
}

// sizeOf returns the size of a raster page, with the margins and tractor strips
// that the catalogue knows for it.
func (s *settings) sizeOf(header raster.Header) ppd.Size {
	size := ppd.Size{Width: header.PageWidth, Length: header.PageLength, Margins: s.model.Custom.Margins}
	near := func(a, b ppd.Points) bool { return math.Abs(float64(a-b)) < 1 }
	for _, named := range s.model.Sizes {
		if !near(named.Width, size.Width) || !near(named.Length, size.Length) {
			continue
		}
		size.Margins = named.Margins
		// Ghostscript puts a fanfold size in the place of any custom size that
		// equals its paper, or its paper less the strips.
		chosen := s.value(ppd.OptionPageSize)
		keepsStrips := false
		if isCustom(chosen) {
			custom, _ := s.pageSize()
			keepsStrips = near(custom.Width, size.Width) && size.Width-named.Strip <= s.model.PrintWidth
		}
		if strings.EqualFold(chosen, named.Name) || header.Left > named.Strip-1 && !keepsStrips {
			size.Strip = named.Strip
		}
		break
	}
	return size
}

// restoreCustomSize undoes CUPS's imagetoraster, which shrinks a custom page to
// its picture. The form would then be fed by the picture's length.
func (s *settings) restoreCustomSize(header raster.Header) raster.Header {
	if !isCustom(s.value(ppd.OptionPageSize)) {
		return header
	}
	size, err := s.pageSize()
	if err != nil || header.PageWidth > size.Width+1 || header.PageLength > size.Length+1 {
		return header
	}
	spareWidth := size.Width - size.Margins.Right - raster.Span(header.Width, header.Resolution.X)
	spareLength := size.Length - size.Margins.Bottom - raster.Span(header.Height, header.Resolution.Y)
	header.Left, header.Top = max(0, min(header.Left, spareWidth)), max(0, min(header.Top, spareLength))
	header.PageWidth, header.PageLength = size.Width, size.Length
	return header
}
