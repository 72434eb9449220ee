// Package pcospage renders pages in PcOS, for impact and thermal receipt printers.
package pcospage

import (
	"fmt"

	"pinfeed/internal/mark"
	"pinfeed/internal/page"
	"pinfeed/internal/render/canvas"
	"pinfeed/internal/render/spool"
	"pinfeed/internal/ticket"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

// WriteSize is what a pipe takes whole or not at all, so that a filter killed
// while the printer is stalled still leaves no torn command.
const WriteSize = 4096

const longestCutFeed = 12 * ppd.Inch

const drawer1, drawer2 spool.Drawers = 1 << 1, 1 << 2

var drawerChoices = map[string]struct{ before, after spool.Drawers }{
	ppd.DrawerBefore1: {before: drawer1}, ppd.DrawerBefore2: {before: drawer2}, ppd.DrawerBeforeBoth: {before: drawer1 | drawer2},
	ppd.DrawerAfter1: {after: drawer1}, ppd.DrawerAfter2: {after: drawer2}, ppd.DrawerAfterBoth: {after: drawer1 | drawer2},
}

// options is what a job asks of a receipt printer.
type options struct {
	*ticket.Ticket
	dialect             pcos.Dialect
	onRoll              bool
	trimTop, trimBottom bool
	cut                 string
	cutFeed             pcos.Steps
	before, after       spool.Drawers
	buzzer              string
}

func readOptions(job *ticket.Ticket) options {
	o := options{Ticket: job, dialect: pcos.ParseID(job.Model.DeviceID).Dialect(), onRoll: job.PaperKind() == page.Roll}
	trim := job.Choice(ppd.OptionTrimBlank)
	o.trimTop, o.trimBottom = o.onRoll && trim == ppd.TrimBoth, o.onRoll && trim != ppd.None
	o.cut, o.buzzer = job.Choice(ppd.OptionCut), job.Choice(ppd.OptionBuzzer)
	feed := job.Length(ppd.OptionCutFeed)
	if feed < 0 || feed > longestCutFeed {
		job.Fail(fmt.Errorf("%s must be from 0 to %g in", ppd.OptionCutFeed, longestCutFeed/ppd.Inch))
	}
	o.cutFeed = wholeWires(feed)
	drawers := drawerChoices[job.Choice(ppd.OptionCashDrawer)]
	o.before, o.after = drawers.before, drawers.after
	return o
}

// wholeWires returns a feed that keeps what follows on the same grid of dots.
func wholeWires(length ppd.Points) pcos.Steps {
	return pcos.Steps(length.In(wiresPerInch)) * pcos.WirePitch
}

// cutsAfter reports whether a receipt ends with a page.
func (o *options) cutsAfter(end page.End) bool {
	return o.onRoll && (o.cut == ppd.CutPage || end == page.Cut)
}

// usesKnife reports whether a receipt that ends with a page is cut off. A document's own cut needs no option.
func (o *options) usesKnife(end page.End) bool {
	return o.onRoll && (o.cut != ppd.None || end == page.Cut) && o.Installed(ppd.OptionCutter)
}

// roll says what lies between the knife and the head.
type roll uint8

const (
	unopened roll = iota // nothing, and the document has not begun
	fresh                // nothing
	used                 // a receipt that is still to be cut off
)

// Renderer composes pages, and frames them as they are sent. A page's own
// commands start at its top and feed as far as its paper should go.
type Renderer struct {
	composer
	sheet  spool.Sheet // that is being sent
	roll   roll
	pulsed spool.Drawers // that the option opened, and for which the document's first request is therefore met
}

// New returns a renderer that composes into a spool. Faulty options are noted in the job.
func New(job *ticket.Ticket, painter *canvas.Painter, out *spool.Spool) *Renderer {
	return &Renderer{composer: newComposer(readOptions(job), painter, out)}
}

// AppendMark appends a mark.
func (*Renderer) AppendMark(dst []byte, m mark.Mark) []byte { return append(dst, m.PcOS()...) }

// AppendSheetStart appends what comes before a page's own commands.
func (r *Renderer) AppendSheetStart(dst []byte, sheet spool.Sheet) []byte {
	if r.roll == unopened {
		dst, r.roll = r.appendOpening(dst), fresh
	}
	r.sheet = sheet
	dst = r.appendOwnPulses(dst, sheet.Before)
	switch {
	case r.onRoll && r.roll == used:
		return pcos.AppendFeed(dst, wholeWires(sheet.Gap))
	case r.onRoll:
		return dst
	case r.Model.Has(ppd.FormSettings):
		dst = pcos.AppendPatientForms(dst)
	}
	if r.Source.Name == ppd.SlotSlip {
		return pcos.OpSelectSlip.Append(dst)
	}
	return pcos.OpSelectValidation.Append(dst)
}

func (r *Renderer) appendOpening(dst []byte) []byte {
	dst = r.dialect.AppendStart(r.AppendMark(dst, mark.Begin))
	if r.onRoll && r.Model.Has(ppd.FormSettings) && r.Installed(ppd.OptionForms) {
		dst = pcos.OpSelectReceipt.Append(dst) // An earlier job may have died with a form selected.
	}
	if r.setUp != noMode {
		dst = r.setUp.Append(dst)
	}
	dst, r.pulsed = appendPulses(r.AppendMark(dst, mark.Body), r.before), r.before
	if r.buzzer == ppd.BuzzerBefore {
		dst = pcos.OpBell.Append(dst)
	}
	return dst
}

// appendOwnPulses opens the drawers that the document asks for. The option does not add to their number.
func (r *Renderer) appendOwnPulses(dst []byte, drawers spool.Drawers) []byte {
	dst = appendPulses(dst, drawers&^r.pulsed)
	r.pulsed &^= drawers
	r.after &^= drawers
	return dst
}

func appendPulses(dst []byte, drawers spool.Drawers) []byte {
	for drawer := pcos.Drawer(1); drawer <= 2; drawer++ {
		if drawers&(1<<drawer) != 0 {
			dst = drawer.AppendOpen(dst)
		}
	}
	return dst
}

// AppendSheetEnd appends what follows a page's own commands.
func (r *Renderer) AppendSheetEnd(dst []byte) []byte {
	dst = r.AppendTornEnd(dst)
	switch {
	case !r.onRoll || r.sheet.DrawerOnly:
	case r.cutsAfter(r.sheet.End):
		dst, r.roll = r.appendCut(dst), fresh
	default:
		r.roll = used
	}
	return r.AppendMark(r.appendOwnPulses(dst, r.sheet.After), mark.PageEnd)
}

// AppendTornEnd gives an inserted form back.
func (r *Renderer) AppendTornEnd(dst []byte) []byte {
	switch {
	case r.onRoll:
		return dst
	case r.Model.Has(ppd.FormSettings):
		return pcos.OpEject.Append(dst)
	default:
		return pcos.OpOpenClamp.Append(dst)
	}
}

// AppendCopyBreak appends nothing, since copies follow each other as pages do.
func (*Renderer) AppendCopyBreak(dst []byte) []byte { return dst }

// AppendTrailer ends the last receipt.
func (r *Renderer) AppendTrailer(dst []byte) []byte {
	if r.roll == used {
		dst = r.appendCut(dst)
	}
	if dst = appendPulses(dst, r.after); r.buzzer == ppd.BuzzerAfter {
		dst = pcos.OpBell.Append(dst)
	}
	return dst
}

// AppendRelease turns IPCL on again, with which other programs cut.
func (*Renderer) AppendRelease(dst []byte) []byte { return pcos.AppendEnd(dst) }

// appendCut feeds even where nothing cuts, so that the receipt can be torn off below its print.
func (r *Renderer) appendCut(dst []byte) []byte {
	dst = pcos.AppendFeed(dst, r.cutFeed)
	if r.usesKnife(r.sheet.End) {
		dst = pcos.OpCut.Append(dst)
	}
	return dst
}
