// Package ppd holds the catalogue of printer models and writes the PPD file of each.
//
// Whatever differs between models is data here, so that the filter, the backend and the
// tool never ask which model they serve. No entry has been checked on hardware.
package ppd

import (
	"fmt"
	"slices"
	"strconv"
)

// Language is a printer's command language. Its value is also the device URI scheme.
type Language string

// The languages.
const (
	IPDS Language = "ipds"
	PcOS Language = "pcos"
)

// Model describes one kind of printer.
type Model struct {
	Name     string // the catalogue key, and the PPD's file name without ".ppd"
	Maker    string
	Product  string
	Language Language
	DeviceID string   // IEEE 1284 device ID
	Types    []uint16 // IPDS: device types that Sense Type and Model may report
	Features Feature

	Resolutions      []Resolution
	DotSize          Points // the diameter of an impact dot on paper, by estimate; 0 for a laser or a thermal head
	PrintWidth       Points // the longest print line
	NarrowPrintWidth Points // the print line under OptionNarrowZone; 0 if there is no such variant
	MinMediumWidth   Points // IPDS: the narrowest medium that the printer may be told of
	Storage          int    // IPDS: bytes free for a page's data; 0 if no page can fill it

	Sizes     []Size
	Custom    CustomSize
	Sources   []Source // the first is the default
	Qualities []Quality
	// PDFQuality is the Code of Normal for the text of a PDF, if the usual one is too slow to gain much on an image.
	PDFQuality byte

	Fonts      []Font  // widest first
	UsualPitch float64 // the Pitch of the font that CPIAuto takes for lines that fit in it
	CodePages  []int   // IBM's numbers; the first is the default

	KnifeDistance Points // PcOS: from the top of the last printed line up to the knife

	// Defaults holds the default choice of each option that differs between models.
	Defaults map[string]string
}

// Feature is a set of commands and parts that only some models have.
type Feature uint

// The features.
const (
	Impact            Feature = 1 << iota // prints with pins or hammers, on continuous paper
	Duplex                                // IPDS: can have a duplex unit
	IOImages                              // IPDS: IO images, with G4
	SelectSource                          // IPDS: Select Input Media Source
	FontFlags                             // IPDS: a font equivalence has flags for resident and bold, and no width
	Cutter                                // PcOS: can have a knife
	CashDrawers                           // PcOS: drives two cash drawers
	ProgressMarkers                       // PcOS: ESC q
	FullStatus                            // PcOS: ENQ 20
	PaperLowSensor                        // PcOS: ENQ 3
	CoverSensor                           // PcOS: ENQ 8
	FormSettings                          // PcOS: the ESC EM time-outs, and ESC k to eject
	ResetClearsBuffer                     // PcOS: ENQ 10 drops buffered data instead of printing it
	DotRows                               // PcOS: a thermal head, which takes rows of dots (ESC h) at 203 dpi
	Buzzer                                // PcOS: can have a buzzer
	ScalableFonts                         // IPDS: one typeface serves every pitch, so a font equivalence must give the width
)

// Has reports whether the model has all of the given features.
func (m Model) Has(features Feature) bool { return m.Features&features == features }

// Title returns the maker and product, as CUPS shows them.
func (m Model) Title() string { return m.Maker + " " + m.Product }

// Source is a choice of OptionInputSlot: a tractor, a tray or a station.
type Source struct {
	Name      string
	Title     string
	ID        byte   // IPDS: the media source id
	Automatic bool   // IPDS: select nothing, and leave the choice to the printer
	MaxLength Points // how much of a form the station can print; 0 if there is no limit
	Requires  string // the installable option that must be true, if any
}

// Quality is a choice of OptionQuality.
type Quality struct {
	Name  string
	Title string
	Code  byte // the parameter of IPDS Print Quality Control, or of PcOS ESC I
}

// Font is a resident fixed-pitch font.
type Font struct {
	Pitch    float64 // characters per inch
	ID       uint16  // the IPDS typeface (FGID), or the parameter of PcOS ESC [ P
	BoldID   uint16  // IPDS: the bold typeface, on models without FontFlags
	ItalicID uint16  // IPDS: the italic typeface, likewise
	CellDots int     // PcOS with DotRows: the width of a character in dots
	Columns  int     // PcOS: the line length at which the printer ends a line by itself
	Requires string  // the installable option that must be true, if any
}

// Name returns the font's choice of OptionCPI. A thermal font goes by the round number
// that selects it, though its cell of whole dots makes the true pitch a little different.
func (f Font) Name() string {
	if f.CellDots > 0 {
		return strconv.Itoa(int(f.ID))
	}
	return fmt.Sprintf("%.3g", f.Pitch)
}

// Models returns the catalogue.
func Models() []Model {
	return []Model{
		printronixS828(), compuprint4247(), ibm6400(), ipdsLaser(),
		ithaca90Plus(), ithaca150(), ithaca280(), ithaca9000(),
	}
}

// Lookup returns the model with the given catalogue name.
func Lookup(name string) (Model, bool) {
	return find(Models(), func(m Model) bool { return m.Name == name })
}

// Size returns the named page size.
func (m Model) Size(name string) (Size, bool) {
	return find(m.Sizes, func(s Size) bool { return sameName(s.Name, name) })
}

// Source returns the named tractor, tray or station.
func (m Model) Source(name string) (Source, bool) {
	return find(m.Sources, func(s Source) bool { return sameName(s.Name, name) })
}

// Quality returns the named print quality.
func (m Model) Quality(name string) (Quality, bool) {
	return find(m.Qualities, func(q Quality) bool { return sameName(q.Name, name) })
}

func find[T any](list []T, match func(T) bool) (found T, ok bool) {
	if i := slices.IndexFunc(list, match); i >= 0 {
		return list[i], true
	}
	return found, false
}
