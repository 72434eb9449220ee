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

	// laserBorder covers the widest border that a laser is known to report, 230/1440 in,
	// and is a whole number of dots at 240, 300 and 600 dpi.
	laserBorder = Inch / 6
)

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
	)
}

// fanfoldSizes returns continuous forms as they are sold: the width includes both strips.
func fanfoldSizes() []Size {
	type side struct {
		title  string
		points Points
	}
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
			})
		}
	}
	return sizes
}

// receiptSizes returns pages as wide as the print zone, not as the paper, so that CUPS
// shrinks a wider document instead of cutting off its edges.
func receiptSizes(suffix string, zone Points) []Size {
	size := func(name, title string, length Points) Size {
		return Size{
			Name:   name + suffix,
			Title:  fmt.Sprintf("%s, %.1f in print zone", title, zone/Inch),
			Width:  zone,
			Length: length,
		}
	}
	return []Size{
		size("Roll", "Roll, pages up to 11 in", 11*Inch),
		size("RollLong", "Roll, pages up to 40 in", 40*Inch),
		size("RollEndless", "Roll, pages up to 200 in", 200*Inch),
		size("Form", "Inserted form, 5.5 in", 5.5*Inch),
		size("Validation", "Validation area, 2 in", 2*Inch),
	}
}
