package ppd

import (
	"math"
	"slices"
)

func printronixS828() Model {
	m := serialMatrix()
	m.Name, m.Maker, m.Product = "printronix-s828", "Printronix", "S828"
	m.DeviceID = "MFG:Printronix;MDL:S828;CMD:IPDS;"
	return m
}

func compuprint4247() Model {
	m := serialMatrix()
	m.Name, m.Maker, m.Product = "compuprint-4247", "Compuprint", "4247"
	m.DeviceID = "MFG:Compuprint;MDL:4247;CMD:IPDS;"
	return m
}

// serialMatrix is the S828 and the 4247, whose replies do not tell them apart.
func serialMatrix() Model {
	m := impactIPDS()
	m.Types = []uint16{0x4247, 0x4230, 0x4224}
	m.Features |= SelectSource | FontFlags
	m.Storage = 446_464
	m.Sources = append(m.Sources, Source{Name: SlotRear, Title: "Rear tractor", ID: 1, Requires: OptionRearTractor})
	m.Qualities = qualities(0x2B, 0x56, 0xAB)
	m.PDFQuality = 0x2B // DP, as Normal is on the 6400. It leaves images as they are.
	// The manuals show only Courier 10. Gothic 15 is known from the 4224, which these printers
	// emulate. The others are the 6400's, and stay off until the printer lists them.
	m.Fonts = []Font{
		{Pitch: 10, ID: 0x000B},
		{Pitch: 12, ID: 0x0055, Requires: OptionFont12},
		{Pitch: 15, ID: 0x00DE, Requires: OptionFont15},
		{Pitch: 50.0 / 3, ID: 0x0190, Requires: OptionFont17},
	}
	m.CodePages = []int{37, 500, 1140}
	m.Defaults[OptionFont12], m.Defaults[OptionFont17] = False, False
	return m
}

func ibm6400() Model {
	m := impactIPDS()
	m.Name, m.Maker, m.Product = "ibm-6400", "IBM", "6400"
	m.DeviceID = "MFG:IBM;MDL:6400;CMD:IPDS;"
	m.Types = []uint16{0x4234, 0x6400, 0x6408}
	m.Storage = 524_288
	m.MinMediumWidth = 3.5 * Inch
	m.Qualities = qualities(0x01, 0x56, 0xAB)
	m.Fonts = []Font{
		{Pitch: 10, ID: 0x000B, BoldID: 0x002E, ItalicID: 0x0012},
		{Pitch: 12, ID: 0x0055, BoldID: 0x006C, ItalicID: 0x005C},
		{Pitch: 40.0 / 3, ID: 0x00CC, BoldID: 0x00CF, ItalicID: 0x00D0},
		{Pitch: 15, ID: 0x00DF, BoldID: 0x00D6, ItalicID: 0x00D7},
		{Pitch: 50.0 / 3, ID: 0x0190, BoldID: 0x0194, ItalicID: 0x0198},
		{Pitch: 18, ID: 0x0102, BoldID: 0x0127, ItalicID: 0x0128},
	}
	m.CodePages = []int{37, 500}
	return m
}

func impactIPDS() Model {
	return Model{
		Language:    IPDS,
		Features:    Impact,
		Resolutions: []Resolution{{144, 144}},
		DotSize:     0.28 * Millimetre,
		PrintWidth:  impactLine,
		Sizes:       slices.Concat(officeSizes(Margins{}), fanfoldSizes(), formSizes()),
		UsualPitch:  10,
		Custom:      CustomSize{MinWidth: Inch, MaxWidth: 17 * Inch, MinLength: Inch / 2, MaxLength: maxFormLength},
		Sources:     []Source{{Name: SlotFront, Title: "Front tractor"}},
		Defaults: map[string]string{
			OptionResolution: "144dpi", OptionColorModel: ColorGray, OptionLPI: "6",
		},
	}
}

func ipdsLaser() Model {
	border := Margins{laserBorder, laserBorder, laserBorder, laserBorder}
	return Model{
		Name: "ipds-laser", Maker: "Generic", Product: "IPDS Laser",
		Language:    IPDS,
		DeviceID:    "MFG:Generic;MDL:IPDS Laser;CMD:IPDS;",
		Types:       []uint16{0x2707, 0x4028, 0x4100, 0x4322},
		Features:    Duplex | IOImages | SelectSource | ScalableFonts,
		Resolutions: []Resolution{{240, 240}, {300, 300}, {600, 600}},
		PrintWidth:  13 * Inch,
		Sizes:       laserSizes(border),
		Custom: CustomSize{
			MinWidth: 3 * Inch, MaxWidth: 13 * Inch, MinLength: 3 * Inch, MaxLength: maxFormLength, Margins: border,
		},
		Sources: []Source{
			{Name: "Auto", Title: "The tray that holds the size", Automatic: true},
			{Name: "Tray1", Title: "Tray 1", ID: 0x00},
			{Name: "Tray2", Title: "Tray 2", ID: 0x01, Requires: "HasTray2"},
			{Name: "Tray3", Title: "Tray 3", ID: 0x02, Requires: "HasTray3"},
			{Name: "Tray4", Title: "Tray 4", ID: 0x03, Requires: "HasTray4"},
			{Name: "Tray5", Title: "Tray 5", ID: 0x04, Requires: "HasTray5"},
			{Name: SlotEnvelope, Title: "Envelope feed", ID: 0x40, Requires: "HasEnvelopeFeed"},
			{Name: "Multipurpose", Title: "Multipurpose feeder", ID: 0x62, Requires: "HasMultipurposeFeeder"},
			{Name: "Manual", Title: "Manual feed or bypass", ID: 0x63, Requires: "HasManualFeed"},
		},
		Qualities: []Quality{
			{Name: QualityDraft, Title: "Draft (saves toner)", Code: 0x01},
			{Name: QualityNormal, Title: "As set on the printer", Code: 0xFF},
			{Name: QualityHigh, Title: "Best", Code: 0xFE},
		},
		Fonts:      scalableCourier(),
		UsualPitch: 10,
		CodePages:  []int{37, 500, 1140},
		Defaults: map[string]string{
			OptionResolution: "300dpi", OptionColorModel: ColorGray, OptionFonts: FontsGraphics, OptionLPI: "6",
		},
	}
}

// scalableCourier lists the pitches of whole point sizes, since a laser rounds to those.
func scalableCourier() []Font {
	var fonts []Font
	for _, points := range []float64{12, 10, 9, 8, 7, 6} {
		fonts = append(fonts, Font{Pitch: 120 / points, ID: 0x01A0, BoldID: 0x01A4, ItalicID: 0x01A8})
	}
	return fonts
}

func ithaca90Plus() Model {
	m := receiptPrinter(2.8*Inch, 17, [...]int{22, 28, 34, 42, 48, 56, 66})
	m.Name, m.Product = "ithaca-90plus", "Series 90PLUS"
	m.DeviceID = "MFG:Ithaca-Periph.;MDL:S90 PcOS;CMD:M90CL,IPCL;"
	m.Features |= ProgressMarkers | FullStatus | PaperLowSensor | CoverSensor | FormSettings
	m.NarrowPrintWidth = 2.4 * Inch
	m.Sizes = slices.Concat(m.Sizes, rollSizes(narrow, m.NarrowPrintWidth), insertedSizes(narrow, m.NarrowPrintWidth))
	m.UsualPitch = 15
	m.Sources = append(m.Sources, Source{Name: SlotSlip, Title: "Slip (from the front)", Requires: OptionForms})
	return m
}

// ithaca150 takes its line lengths and knife distance from the 90PLUS, by inference.
func ithaca150() Model {
	m := receiptPrinter(2.4*Inch, 16, [...]int{19, 24, 28, 36, 40, 48, 57})
	m.Name, m.Product = "ithaca-150", "Series 150"
	m.DeviceID = "MFG:Ithaca-Periph.;MDL:S150 PcOS;CMD:M150CL,IPCL;"
	m.Features |= ResetClearsBuffer
	m.UsualPitch = 120.0 / 7
	return m
}

func receiptPrinter(zone Points, validationLines int, columns [7]int) Model {
	var fonts []Font
	for i, pitch := range [...]float64{8, 10, 12, 15, 120.0 / 7, 20, 24} {
		fonts = append(fonts, Font{Pitch: pitch, ID: uint16(pitch), Columns: columns[i]})
	}
	return Model{
		Maker:       "Ithaca",
		Language:    PcOS,
		Features:    Impact | Cutter | CashDrawers,
		Resolutions: []Resolution{{60, 72}, {120, 72}, {120, 144}},
		DotSize:     0.38 * Millimetre,
		PrintWidth:  zone,
		Sizes:       slices.Concat(rollSizes("", zone), paperRollSizes(zone), insertedSizes("", zone)),
		Custom:      anyPage,
		Sources: []Source{
			{Name: SlotRoll, Title: "Receipt roll"},
			{
				Name: SlotValidation, Title: "Validation (from the top)",
				MaxLength: Points(validationLines) * Inch / 8, Requires: OptionForms,
			},
		},
		Qualities:     qualities(0, 1, 2),
		Fonts:         fonts,
		CodePages:     []int{850, 437},
		KnifeDistance: 0.9 * Inch,
		Defaults:      map[string]string{OptionResolution: "120x144dpi", OptionColorModel: ColorGray, OptionLPI: "8"},
	}
}

// ithaca280 has a narrow zone because its manual also says that graphics end at 2.5 in.
func ithaca280() Model {
	m := thermalPrinter(504 * thermalDot)
	m.Name, m.Product = "ithaca-280", "iTherm 280"
	m.DeviceID = "MFG:Ithaca-Periph.;MDL:iTherm 280 PcOS;CMD:IPCL;"
	m.KnifeDistance = 0.7 * Inch
	return m
}

// ithaca9000 has a narrow zone for 58 mm paper. Its widths and its knife distance are guesses.
func ithaca9000() Model {
	m := thermalPrinter(lineOn58mm)
	m.Name, m.Product = "ithaca-9000", "9000"
	m.DeviceID = "MFG:TransAct.;MDL:M9000 PcOS;CMD:M9100CL,IPCL;"
	m.KnifeDistance = Inch
	return m
}

func thermalPrinter(narrowZone Points) Model {
	const (
		headDots = 576
		zone     = headDots * thermalDot
	)
	var fonts []Font
	for _, pitch := range []uint16{8, 10, 12, 13, 15, 16, 17, 20, 24} {
		cell := int(math.Round(208 / float64(pitch))) // The manuals list each pitch as 208 over a whole number.
		fonts = append(fonts, Font{Pitch: thermalDPI / float64(cell), ID: pitch, CellDots: cell, Columns: headDots / cell})
	}
	return Model{
		Maker:            "Ithaca",
		Language:         PcOS,
		Features:         DotRows | Cutter | CashDrawers | Buzzer | ProgressMarkers | FullStatus | PaperLowSensor | CoverSensor,
		Resolutions:      []Resolution{{60, 72}, {120, 72}, {thermalDPI, thermalDPI}},
		PrintWidth:       zone,
		NarrowPrintWidth: narrowZone,
		Sizes:            slices.Concat(rollSizes("", zone), paperRollSizes(zone), rollSizes(narrow, narrowZone)),
		Custom:           anyPage,
		Sources:          []Source{{Name: SlotRoll, Title: "Receipt roll"}},
		Qualities:        qualities(0, 0, 0), // ESC I picks a font here, and only the first is known.
		Fonts:            fonts,
		UsualPitch:       thermalDPI / 14.0, // the narrowest cell that holds a glyph of 13 dots with a gap
		CodePages:        []int{850, 437},
		Defaults:         map[string]string{OptionResolution: "203dpi", OptionColorModel: ColorGray, OptionLPI: "8"},
	}
}

func qualities(draft, normal, high byte) []Quality {
	return []Quality{
		{Name: QualityDraft, Title: "Draft", Code: draft},
		{Name: QualityNormal, Title: "Normal", Code: normal},
		{Name: QualityHigh, Title: "Near letter quality", Code: high},
	}
}
