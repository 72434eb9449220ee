package convert

import (
	"fmt"

	"pinfeed/internal/mark"
	"pinfeed/internal/raster"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

const longestCutFeed = 12 * ppd.Inch

// pcosLanguage frames PcOS documents. A page's own commands start at its top
// and feed as far as its paper should go.
type pcosLanguage struct {
	*settings
	zone                ppd.Points
	onRoll              bool
	trimTop, trimBottom bool
	cut                 string
	cutFeed             pcos.Steps
	before, after       pcos.Drawer // 0 for none

	graphics    *pcos.GraphicsWriter // kept from page to page
	graphicsFor ppd.Resolution
	started     bool
}

func newPcOS(s *settings) *pcosLanguage {
	l := &pcosLanguage{settings: s, zone: s.model.PrintWidth, onRoll: s.source.Name == ppd.SlotRoll}
	if s.model.NarrowPrintWidth > 0 && s.installed(ppd.OptionNarrowZone) {
		l.zone = s.model.NarrowPrintWidth
	}
	trim := s.choice(ppd.OptionTrimBlank)
	// An inserted form is ejected, so it need never be fed to its end.
	l.trimTop, l.trimBottom = l.onRoll && trim == ppd.TrimBoth, !l.onRoll || trim != ppd.None
	l.cut = s.choice(ppd.OptionCut)
	feed := s.length(ppd.OptionCutFeed)
	if feed < 0 || feed > longestCutFeed {
		s.fail(fmt.Errorf("%s must be from 0 to %g in", ppd.OptionCutFeed, longestCutFeed/ppd.Inch))
	}
	// Whole dots keep the next page on the same grid.
	l.cutFeed = pcos.Steps(feed.In(int(pcos.StepsPerInch/pcos.WirePitch))) * pcos.WirePitch
	switch s.choice(ppd.OptionCashDrawer) {
	case ppd.DrawerBefore1:
		l.before = 1
	case ppd.DrawerBefore2:
		l.before = 2
	case ppd.DrawerAfter1:
		l.after = 1
	case ppd.DrawerAfter2:
		l.after = 2
	}
	return l
}

func (l *pcosLanguage) sheetFor(size ppd.Size) (sheet, error) {
	const fewestRowsPerInch = 72
	if size.Length.In(fewestRowsPerInch) > raster.MaxHeight {
		return sheet{}, fmt.Errorf("a length of %.0f in is over the limit of 1,000,000 rows: choose a shorter PageSize", size.Length/ppd.Inch)
	}
	s := sheet{Width: l.zone, Length: size.Length}
	if size.Width < l.model.Custom.MaxWidth+1 { // The page may be the paper, with the print zone in its middle.
		s.Origin = max(0, size.Width-l.zone) / 2
	}
	return s, nil
}

// writeSize is what a pipe takes whole or not at all, so that a filter killed
// while the printer is stalled still leaves no torn command.
func (*pcosLanguage) writeSize() int { return 4096 }

func (*pcosLanguage) appendMark(dst []byte, m mark.Mark) []byte { return append(dst, m.PcOS()...) }

func (l *pcosLanguage) appendPageStart(dst []byte, _ sheet, setUp []byte) []byte {
	const flushLeft = 0
	if !l.started {
		l.started = true
		dst = l.appendMark(dst, mark.Begin)
		if l.onRoll && l.model.Has(ppd.FormSettings) && l.installed(ppd.OptionForms) {
			dst = pcos.OpSelectReceipt.Append(dst) // An earlier job may have died with a form selected.
		}
		dst = l.appendMark(append(pcos.OpJustify.Append(dst, flushLeft), setUp...), mark.Body)
		if l.before != 0 {
			dst = l.before.AppendOpen(dst)
		}
	}
	if l.onRoll {
		return dst
	}
	if l.model.Has(ppd.FormSettings) {
		dst = pcos.AppendPatientForms(dst)
	}
	if l.source.Name == ppd.SlotSlip {
		return pcos.OpSelectSlip.Append(dst)
	}
	return pcos.OpSelectValidation.Append(dst)
}

func (l *pcosLanguage) appendPageEnd(dst []byte) []byte {
	dst = l.appendTornEnd(dst)
	if l.cutsAfterPages() {
		dst = l.appendCut(dst)
	}
	return l.appendMark(dst, mark.PageEnd)
}

// appendTornEnd gives an inserted form back.
func (l *pcosLanguage) appendTornEnd(dst []byte) []byte {
	switch {
	case l.onRoll:
		return dst
	case l.model.Has(ppd.FormSettings):
		return pcos.OpEject.Append(dst)
	default:
		return pcos.OpOpenClamp.Append(dst)
	}
}

func (*pcosLanguage) appendCopyBreak(dst []byte) []byte { return dst }

func (l *pcosLanguage) appendTrailer(dst []byte) []byte {
	if l.onRoll && !l.cutsAfterPages() {
		dst = l.appendCut(dst)
	}
	if l.after != 0 {
		dst = l.after.AppendOpen(dst)
	}
	return dst
}

func (l *pcosLanguage) cuts() bool {
	return l.onRoll && l.cut != ppd.None && l.installed(ppd.OptionCutter)
}

func (l *pcosLanguage) cutsAfterPages() bool { return l.onRoll && l.cut == ppd.CutPage }

// appendCut feeds even where nothing cuts, so that the receipt can be torn off below its print.
func (l *pcosLanguage) appendCut(dst []byte) []byte {
	dst = pcos.AppendFeed(dst, l.cutFeed)
	if l.cuts() {
		dst = pcos.OpCut.Append(dst)
	}
	return dst
}
