package ticket

import (
	"fmt"
	"math"
	"strings"

	"pinfeed/internal/page"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

const (
	customPrefix = "custom."

	longestIPDSPage = 22.75 * ppd.Inch
	longestRoll     = 1_000_000 * ppd.Inch / 72 // a million rows at the coarsest resolution
)

// IsCustom reports whether the name of a page size is of the form Custom.WxL.
func IsCustom(name string) bool { return strings.HasPrefix(strings.ToLower(name), customPrefix) }

// measures returns the WxL of Custom.WxL, or of a PWG name such as iso_a4_210x297mm.
func measures(name string) (string, bool) {
	if IsCustom(name) {
		return strings.ToLower(name[len(customPrefix):]), true
	}
	parts := strings.Split(strings.ToLower(name), "_")
	last := parts[len(parts)-1]
	return last, len(parts) >= 3 && (strings.HasSuffix(last, "mm") || strings.HasSuffix(last, "in"))
}

func isMeasured(name string) bool {
	_, measured := measures(name)
	return measured
}

// SameSize reports whether two sizes agree as nearly as applications state them.
func SameSize(a, b ppd.Size) bool {
	return math.Abs(float64(a.Width-b.Width)) < 2 && math.Abs(float64(a.Length-b.Length)) < 2
}

func (t *Ticket) size(name string) (ppd.Size, error) {
	if size, found := t.Model.Size(name); found {
		return size, nil
	}
	both, measured := measures(name)
	if !measured {
		size, _ := t.Model.Size(t.Choice(ppd.OptionPageSize))
		return size, t.err
	}
	across, down, _ := strings.Cut(both, "x")
	unit := strings.TrimLeft(down, "0123456789.")
	width, widthErr := ppd.ParseLength(strings.TrimSuffix(across, unit) + unit)
	length, lengthErr := ppd.ParseLength(down)
	if widthErr != nil || lengthErr != nil || !(width > 0 && length > 0) {
		return ppd.Size{}, fmt.Errorf("PageSize=%s is not a size such as Custom.8.5x6in or Custom.70x200mm", name)
	}
	size := ppd.Size{Name: name, Width: width, Length: length, Margins: t.Model.Custom.Margins}
	for _, named := range t.Model.Sizes {
		if !IsCustom(name) && SameSize(named, size) {
			return named, nil
		}
	}
	return size, nil
}

// PageSize returns the paper that the job prints on.
func (t *Ticket) PageSize() (ppd.Size, error) {
	name := t.Value(ppd.OptionPageSize)
	if _, listed := t.Model.Size(name); !listed && t.Model.Language == ppd.PcOS && isOfficeName(name) {
		name = t.QueueValue(ppd.OptionPageSize)
	}
	size, err := t.size(name)
	if err != nil {
		return size, err
	}
	if t.Source.Name == ppd.SlotEnvelope && t.Installed(ppd.OptionWideEnvelopes) && size.Width < size.Length {
		size.Width, size.Length = size.Length, size.Width
	}
	return t.Loaded(size), nil
}

// officeSizes are what applications ask for out of habit, whatever the printer holds.
var officeSizes = []ppd.Size{
	{Name: "Letter", Width: 8.5 * ppd.Inch, Length: 11 * ppd.Inch},
	{Name: "A4", Width: 210 * ppd.Millimetre, Length: 297 * ppd.Millimetre},
	{Name: "Legal", Width: 8.5 * ppd.Inch, Length: 14 * ppd.Inch},
}

func isOfficeName(name string) bool {
	for _, office := range officeSizes {
		if strings.EqualFold(office.Name, name) {
			return true
		}
	}
	return false
}

func isOfficeSize(size ppd.Size) bool {
	for _, office := range officeSizes {
		if SameSize(office, size) {
			return true
		}
	}
	return false
}

// Loaded returns the paper for a size that is asked for. On continuous forms an office size
// gives way to the queue's own form, since a wrong length puts every later form out of line.
func (t *Ticket) Loaded(asked ppd.Size) ppd.Size {
	if t.FirstRelease || t.PaperKind() != page.Form || !isOfficeSize(asked) {
		return asked
	}
	if form, err := t.size(t.QueueValue(ppd.OptionPageSize)); err == nil && !isOfficeName(form.Name) {
		return form
	}
	return asked
}

// PaperKind says what the job's paper source holds.
func (t *Ticket) PaperKind() page.PaperKind {
	switch {
	case t.Model.Language == ppd.IPDS && t.Model.Has(ppd.Impact):
		return page.Form
	case t.Model.Language == ppd.IPDS:
		return page.Sheet
	case t.Source.Name == ppd.SlotRoll:
		return page.Roll
	default:
		return page.Slip
	}
}

// Zone returns the length of the printer's print line.
func (t *Ticket) Zone() ppd.Points { return t.ZoneAt(t.Resolution) }

// ZoneAt returns the length of the print line at a resolution. A thermal head's bands do not reach its end.
func (t *Ticket) ZoneAt(r ppd.Resolution) ppd.Points {
	zone := t.Model.PrintWidth
	if t.Model.NarrowPrintWidth > 0 && t.Installed(ppd.OptionNarrowZone) {
		zone = t.Model.NarrowPrintWidth
	}
	if t.Model.Has(ppd.DotRows) && r.X != pcos.DotsPerInch {
		zone = min(zone, pcos.MaxThermalColumns*ppd.Inch/ppd.Points(pcos.Density120))
	}
	return zone
}

// Sides returns how the job uses each sheet.
func (t *Ticket) Sides() page.Sides {
	sides := map[string]page.Sides{ppd.DuplexLongEdge: page.LongEdge, ppd.DuplexShortEdge: page.ShortEdge}[t.Choice(ppd.OptionDuplex)]
	if sides != page.OneSided && !t.Installed(ppd.OptionDuplexer) {
		t.Fail(fmt.Errorf("the queue says that no duplex unit is installed: print with Duplex=None, or set %s=True on the queue", ppd.OptionDuplexer))
	}
	return sides
}

// Paper returns a page size as the printer meets it.
func (t *Ticket) Paper(size ppd.Size) (page.Paper, error) {
	paper := page.Paper{Width: t.Zone(), Length: size.Length, Kind: t.PaperKind(), Sides: t.Sides()}
	if t.Model.Language == ppd.PcOS {
		if size.Length > longestRoll {
			return paper, fmt.Errorf("a length of %.0f in is over the limit of 1,000,000 rows: choose a shorter PageSize", size.Length/ppd.Inch)
		}
		const widestRoll = 3.25 * ppd.Inch
		if size.Width < widestRoll+1 { // The page may be the paper, with the print zone in its middle.
			paper.Origin = max(0, size.Width-paper.Width) / 2
		}
		return paper, t.err
	}
	paper.Width, paper.Origin = min(size.Width-2*size.Strip, paper.Width), size.Strip
	if paper.Kind == page.Form {
		// An impact printer cuts sizes down to whole dots, so the nearest are sent.
		dpi := t.Resolution.Y
		dot := ppd.Inch / ppd.Points(dpi)
		paper.Width = min(dot*ppd.Points(paper.Width.In(dpi)), dot*ppd.Points(int(t.Zone()/dot)))
		paper.Length = dot * ppd.Points(paper.Length.In(dpi))
	} else {
		paper.Border = size.Margins
	}
	const unitsPerInch, smallest = 1440, ppd.Inch / 144
	if paper.Length.In(unitsPerInch) > longestIPDSPage.In(unitsPerInch) {
		return paper, fmt.Errorf("a length of %.5g in is over the limit of 22.75 in for an IPDS page: choose a shorter PageSize", size.Length/ppd.Inch)
	}
	paper.Width, paper.Length = max(paper.Width, smallest), max(paper.Length, smallest)
	return paper, t.err
}
