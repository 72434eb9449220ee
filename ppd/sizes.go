package ppd

import "fmt"

// Size is a choice of OptionPageSize.
type Size struct {
	Name          string
	Title         string
	Width, Length Points
	Margins       Margins

	// Strip is the width of each tractor strip. The printer's X = 0 lies this far in from
	// the page's left edge, and the medium it is told of leaves both strips out.
	Strip Points

	// Form marks continuous stationery of a length that no application asks for by habit.
	Form bool
}

// Margins are the unprintable borders of a page.
type Margins struct{ Left, Bottom, Right, Top Points }

// CustomSize bounds the sizes that may be given as Custom.WxL. They have no tractor strips.
type CustomSize struct {
	MinWidth, MaxWidth   Points
	MinLength, MaxLength Points
	Margins              Margins
}

const (
	tractorStrip  = Inch / 2
	impactLine    = 13.2 * Inch
	maxFormLength = 22.75 * Inch

	// maxPageSide is that of the largest PDF page. A roll takes any page, and fits its ink.
	maxPageSide = 200 * Inch

	thermalDPI = 203
	thermalDot = Inch / thermalDPI
	lineOn58mm = 384 * thermalDot

	// narrow ends the names of the sizes for OptionNarrowZone.
	narrow = "Narrow"

	// laserBorder covers the widest border that a laser is known to report, 230/1440 in,
	// and is a whole number of dots at 240, 300 and 600 dpi.
	laserBorder = Inch / 6
)

// anyPage lets every page reach a roll's queue.
var anyPage = CustomSize{MinWidth: Inch / 2, MaxWidth: maxPageSide, MinLength: Inch / 4, MaxLength: 400 * Inch}

func officeSizes(margins Margins) []Size {
	return []Size{
		{Name: "Letter", Title: "US Letter", Width: 8.5 * Inch, Length: 11 * Inch, Margins: margins},
		{Name: "A4", Title: "A4", Width: 210 * Millimetre, Length: 297 * Millimetre, Margins: margins},
		{Name: "Legal", Title: "US Legal", Width: 8.5 * Inch, Length: 14 * Inch, Margins: margins},
	}
}

func laserSizes(margins Margins) []Size {
	return append(officeSizes(margins),
		Size{Name: "Executive", Title: "Executive", Width: 7.25 * Inch, Length: 10.5 * Inch, Margins: margins},
		Size{Name: "A5", Title: "A5", Width: 148 * Millimetre, Length: 210 * Millimetre, Margins: margins},
		Size{Name: "A3", Title: "A3", Width: 297 * Millimetre, Length: 420 * Millimetre, Margins: margins},
		Size{Name: "Tabloid", Title: "Tabloid", Width: 11 * Inch, Length: 17 * Inch, Margins: margins},
		Size{Name: "Env10", Title: "Envelope No. 10", Width: 4.125 * Inch, Length: 9.5 * Inch, Margins: margins},
		Size{Name: "EnvDL", Title: "Envelope DL", Width: 110 * Millimetre, Length: 220 * Millimetre, Margins: margins},
		Size{Name: "EnvC5", Title: "Envelope C5", Width: 162 * Millimetre, Length: 229 * Millimetre, Margins: margins},
	)
}

// side is a width or length as stationers write it, and as it measures.
type side struct {
	title  string
	points Points
}

// fanfoldSizes returns continuous forms as they are sold: the width includes both strips.
func fanfoldSizes() []Size {
	var sizes []Size
	for _, width := range []side{{"9.5", 9.5 * Inch}, {"14.875", 14.875 * Inch}} {
		right := max(tractorStrip, width.points-tractorStrip-impactLine)
		for _, length := range []side{{"11", 792}, {"12", 864}, {"8.5", 612}, {"5.5", 396}, {"3.67", 264}} {
			sizes = append(sizes, Size{
				Name:    fmt.Sprintf("Fanfold%sx%s", width.title, length.title),
				Title:   fmt.Sprintf("Fanfold %s x %s in", width.title, length.title),
				Width:   width.points,
				Length:  length.points,
				Margins: Margins{Left: tractorStrip, Right: right},
				Strip:   tractorStrip,
				Form:    true,
			})
		}
	}
	return sizes
}

// formSizes returns continuous forms as applications know them, without their strips.
func formSizes() []Size {
	var sizes []Size
	for _, length := range []side{{"3.5", 252}, {"3.67", 264}, {"5.5", 396}, {"7", 504}, {"12", 864}} {
		sizes = append(sizes, Size{
			Name: "Form8.5x" + length.title, Title: fmt.Sprintf("Form 8.5 x %s in", length.title),
			Width: 8.5 * Inch, Length: length.points, Form: true,
		})
	}
	return append(sizes,
		Size{Name: "A5", Title: "A5", Width: 148 * Millimetre, Length: 210 * Millimetre, Form: true},
		Size{Name: "A5Rotated", Title: "A5, wider than long", Width: 210 * Millimetre, Length: 148 * Millimetre, Form: true},
	)
}

// zoneSize returns a page as wide as the print zone, so that an application fills the line.
func zoneSize(name, title string, zone, length Points) Size {
	return Size{Name: name, Title: fmt.Sprintf("%s, %.1f in print zone", title, zone/Inch), Width: zone, Length: length}
}

func rollSizes(suffix string, zone Points) []Size {
	return []Size{
		zoneSize("Roll"+suffix, "Roll, pages up to 11 in", zone, 11*Inch),
		zoneSize("RollLong"+suffix, "Roll, pages up to 40 in", zone, 40*Inch),
		zoneSize("RollEndless"+suffix, "Roll, pages up to 200 in", zone, maxPageSide),
	}
}

func insertedSizes(suffix string, zone Points) []Size {
	return []Size{
		zoneSize("Form"+suffix, "Inserted form, 5.5 in", zone, 5.5*Inch),
		zoneSize("Validation"+suffix, "Validation area, 2 in", zone, 2*Inch),
	}
}

// paperRollSizes returns the pages that till programs ask for, which are as wide as the
// paper is sold. The margins leave the print zone, or what is usual on narrower paper.
// Letter and A4 follow, for applications that know no others.
func paperRollSizes(zone Points) []Size {
	var sizes []Size
	for _, roll := range []struct {
		millimetres int
		line        Points
	}{{58, lineOn58mm}, {76, zone}, {80, zone}} {
		width := Points(roll.millimetres) * Millimetre
		margin := (width - roll.line) / 2
		sizes = append(sizes, Size{
			Name: fmt.Sprintf("Roll%d", roll.millimetres), Title: fmt.Sprintf("Receipt, %d mm wide", roll.millimetres),
			Width: width, Length: 297 * Millimetre, Margins: Margins{Left: margin, Right: margin},
		})
	}
	// LibreOffice crops a document to the default size unless it finds these two by name. The price
	// is that "lpadmin -m" and the web pages make one of them a new queue's default.
	for _, office := range officeSizes(Margins{})[:2] {
		office.Title += ", fitted to the roll"
		sizes = append(sizes, office)
	}
	return sizes
}
