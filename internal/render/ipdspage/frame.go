// Package ipdspage renders pages in IPDS, for impact printers and lasers.
package ipdspage

import (
	"pinfeed/internal/mark"
	"pinfeed/internal/page"
	"pinfeed/internal/render/canvas"
	"pinfeed/internal/render/spool"
	"pinfeed/internal/ticket"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

// WriteSize is how many bytes of whole commands are best written at once.
const WriteSize = 64 << 10

var sides = map[page.Sides]ipds.Sides{page.LongEdge: ipds.DuplexLongEdge, page.ShortEdge: ipds.DuplexShortEdge}

// Renderer composes pages, and frames them as they are sent. It follows the
// printer's set-up, to repeat only what changes.
type Renderer struct {
	composer
	errorHandling ipds.ErrorHandling

	paper       page.Paper
	loaded      fontSet
	pelsPerInch uint16
	page        ipds.PageID // the last one begun
	backIsDue   bool
}

// New returns a renderer that composes into a spool. Faulty options are noted in the job.
func New(job *ticket.Ticket, painter *canvas.Painter, out *spool.Spool) *Renderer {
	r := &Renderer{composer: newComposer(job, painter, out), errorHandling: ipds.ReportAllErrors | ipds.NoAlternateAction}
	if job.Choice(ppd.OptionDataErrors) == ppd.DataErrorsContinue {
		r.errorHandling = ipds.ReportAllErrors | ipds.ContinuePage | ipds.PrintFaultyPage
	}
	return r
}

func length(l ppd.Points) ipds.Length { return ipds.Length(l.In(int(ipds.Inch))) }

func points(l ipds.Length) ppd.Points { return ppd.Points(l) * ppd.Inch / ppd.Points(ipds.Inch) }

// AppendMark appends a mark.
func (*Renderer) AppendMark(dst []byte, m mark.Mark) []byte { return m.IPDS().Append(dst) }

// AppendSheetStart appends what of the set-up a sheet changes, and begins its page.
func (r *Renderer) AppendSheetStart(dst []byte, sheet spool.Sheet) []byte {
	first := r.page == 0
	resized := first || sheet.Width != r.paper.Width || sheet.Length != r.paper.Length
	turned := first || sheet.Sides != r.paper.Sides
	if first {
		dst = r.errorHandling.Command().Append(r.AppendMark(dst, mark.Begin))
	}
	if resized || turned {
		dst = r.AppendCopyBreak(dst)
	}
	if resized {
		logical := ipds.LogicalPage{Width: length(sheet.Width), Length: length(sheet.Length), TextColor: ipds.DefaultColor}
		dst = ipds.MediaSize{Width: max(logical.Width, length(r.job.Model.MinMediumWidth)), Length: logical.Length}.Command().Append(dst)
		dst = logical.Position().Append(logical.Descriptor().Append(dst))
	}
	if turned {
		dst = sides[sheet.Sides].Command().Append(dst)
	}
	if first {
		if r.job.Model.Has(ppd.SelectSource) && !r.job.Source.Automatic {
			dst = ipds.SelectInputMediaSource.Command(r.job.Source.ID).Append(dst)
		}
		dst = ipds.PrintQualityControl.Command(r.job.Quality.Code).Append(dst)
	}
	dst = r.appendFonts(dst, fontSet(sheet.Fonts))
	if sheet.PelsPerInch != 0 && sheet.PelsPerInch != r.pelsPerInch {
		r.pelsPerInch = sheet.PelsPerInch
		dst = mark.Resolution(sheet.PelsPerInch).Append(dst)
	}
	if sheet.Partial {
		dst = r.AppendMark(dst, mark.Part)
	}
	r.paper = sheet.Paper
	return r.appendBeginPage(dst)
}

// appendFonts loads a whole new table if a page needs more than is loaded, so the last table is all that a page depends on.
func (r *Renderer) appendFonts(dst []byte, needed fontSet) []byte {
	if needed&^r.loaded == 0 {
		return dst
	}
	if r.loaded |= needed; r.loaded.count() > mostPageFonts {
		r.loaded = needed
	}
	return r.fonts.load(r.loaded).Append(dst)
}

func (r *Renderer) appendBeginPage(dst []byte) []byte {
	r.page++
	r.backIsDue = r.paper.Sides != page.OneSided && !r.backIsDue
	return r.page.Begin().Append(dst)
}

// AppendSheetEnd ends the open page.
func (*Renderer) AppendSheetEnd(dst []byte) []byte {
	return ipds.Command{Code: ipds.EndPage}.Append(dst)
}

// AppendTornEnd leaves the page open, since closing it would print it. The backend discards it.
func (*Renderer) AppendTornEnd(dst []byte) []byte { return dst }

// AppendCopyBreak completes a two-sided sheet with a blank back.
func (r *Renderer) AppendCopyBreak(dst []byte) []byte {
	if r.backIsDue {
		dst = r.AppendSheetEnd(r.appendBeginPage(dst))
	}
	return dst
}

// AppendTrailer keeps the next document off the back of the last page, without adding a page to the count.
func (r *Renderer) AppendTrailer(dst []byte) []byte {
	if r.backIsDue {
		dst = ipds.EjectToFrontFacing.Command().Append(dst)
	}
	return dst
}

// AppendRelease appends nothing, since every IPDS host sets the printer up for itself.
func (*Renderer) AppendRelease(dst []byte) []byte { return dst }
