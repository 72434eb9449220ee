package convert

import (
	"fmt"

	"pinfeed/internal/mark"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

// ipdsLanguage frames IPDS documents. It follows the printer's set-up, to repeat only what changes.
type ipdsLanguage struct {
	*settings
	errorHandling ipds.ErrorHandling
	sides         ipds.Sides
	images        ipds.ImageEncoder
	strip         []byte // the canvases' memory, kept from page to page
	encoded       []byte

	current     sheet
	pelsPerInch uint16
	page        ipds.PageID // the last one begun
	backIsDue   bool
}

func newIPDS(s *settings) *ipdsLanguage {
	l := &ipdsLanguage{settings: s, errorHandling: ipds.ReportAllErrors | ipds.NoAlternateAction}
	if s.choice(ppd.OptionDataErrors) == ppd.DataErrorsContinue {
		l.errorHandling = ipds.ReportAllErrors | ipds.ContinuePage | ipds.PrintFaultyPage
	}
	switch s.choice(ppd.OptionImageFormat) {
	case ppd.ImageG4:
		l.images.Format = ipds.G4IOImage
	case ppd.ImageUncompressed:
		l.images.Format = ipds.UncompressedIOImage
	}
	switch s.choice(ppd.OptionDuplex) {
	case ppd.DuplexLongEdge:
		l.sides = ipds.DuplexLongEdge
	case ppd.DuplexShortEdge:
		l.sides = ipds.DuplexShortEdge
	}
	if l.sides != ipds.Simplex && !s.installed(ppd.OptionDuplexer) {
		s.fail(fmt.Errorf("the queue says that no duplex unit is installed: print with Duplex=None, or set %s=True on the queue", ppd.OptionDuplexer))
	}
	return l
}

func ipdsLength(length ppd.Points) ipds.Length { return ipds.Length(length.In(int(ipds.Inch))) }

func (l *ipdsLanguage) sheetFor(size ppd.Size) (sheet, error) {
	s := sheet{Width: min(size.Width-2*size.Strip, l.model.PrintWidth), Length: size.Length, Origin: size.Strip, Sides: l.sides}
	if l.model.Has(ppd.Impact) {
		// An impact printer cuts sizes down to whole dots, so the nearest are sent.
		dpi := l.resolution.Y
		dot := ppd.Inch / ppd.Points(dpi)
		s.Width = min(dot*ppd.Points(s.Width.In(dpi)), dot*ppd.Points(int(l.model.PrintWidth/dot)))
		s.Length = dot * ppd.Points(s.Length.In(dpi))
	} else {
		s.Border = size.Margins
	}
	if ipdsLength(s.Length) > ipds.MaxLength {
		return sheet{}, fmt.Errorf("a length of %.5g in is over the limit of 22.75 in for an IPDS page: choose a shorter PageSize", size.Length/ppd.Inch)
	}
	const smallest = ppd.Inch / 144
	s.Width, s.Length = max(s.Width, smallest), max(s.Length, smallest)
	return s, nil
}

func (*ipdsLanguage) writeSize() int { return 64 << 10 }

func (*ipdsLanguage) appendMark(dst []byte, m mark.Mark) []byte { return m.IPDS().Append(dst) }

func (l *ipdsLanguage) appendPageStart(dst []byte, s sheet, setUp []byte) []byte {
	first := l.page == 0
	resized := first || s.Width != l.current.Width || s.Length != l.current.Length
	turned := first || s.Sides != l.current.Sides
	if first {
		dst = l.errorHandling.Command().Append(l.appendMark(dst, mark.Begin))
	}
	if resized || turned {
		dst = l.appendCopyBreak(dst)
	}
	if resized {
		page := ipds.LogicalPage{Width: ipdsLength(s.Width), Length: ipdsLength(s.Length), TextColor: ipds.DefaultColor}
		dst = ipds.MediaSize{Width: max(page.Width, ipdsLength(l.model.MinMediumWidth)), Length: page.Length}.Command().Append(dst)
		dst = page.Position().Append(page.Descriptor().Append(dst))
	}
	if turned {
		dst = s.Sides.Command().Append(dst)
	}
	if first {
		if l.model.Has(ppd.SelectSource) && !l.source.Automatic {
			dst = ipds.SelectInputMediaSource.Command(l.source.ID).Append(dst)
		}
		dst = append(ipds.PrintQualityControl.Command(l.quality.Code).Append(dst), setUp...)
	}
	if s.PelsPerInch != 0 && s.PelsPerInch != l.pelsPerInch {
		l.pelsPerInch = s.PelsPerInch
		dst = mark.Resolution(s.PelsPerInch).Append(dst)
	}
	if s.Partial {
		dst = l.appendMark(dst, mark.Part)
	}
	l.current = s
	return l.appendBeginPage(dst)
}

func (l *ipdsLanguage) appendBeginPage(dst []byte) []byte {
	l.page++
	l.backIsDue = l.current.Sides != ipds.Simplex && !l.backIsDue
	return l.page.Begin().Append(dst)
}

func (*ipdsLanguage) appendPageEnd(dst []byte) []byte {
	return ipds.Command{Code: ipds.EndPage}.Append(dst)
}

// appendTornEnd leaves the page open, since closing it would print it. The backend discards it.
func (*ipdsLanguage) appendTornEnd(dst []byte) []byte { return dst }

// appendCopyBreak completes a two-sided sheet with a blank back.
func (l *ipdsLanguage) appendCopyBreak(dst []byte) []byte {
	if l.backIsDue {
		dst = l.appendPageEnd(l.appendBeginPage(dst))
	}
	return dst
}

// appendTrailer keeps the next document off the back of the last page, without adding a page to the count.
func (l *ipdsLanguage) appendTrailer(dst []byte) []byte {
	if l.backIsDue {
		dst = ipds.EjectToFrontFacing.Command().Append(dst)
	}
	return dst
}
