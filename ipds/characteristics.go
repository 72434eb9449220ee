package ipds

import (
	"encoding/binary"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"
)

// Characteristics is the reply to Obtain Printer Characteristics. What the
// printer does not report is left zero.
type Characteristics struct {
	Media []Medium
	// PelsPerInchX and PelsPerInchY are what the printer assumes of IM images.
	PelsPerInchX, PelsPerInchY int
	Storage                    int64 // bytes in the largest pool, when empty
	DuplexInstalled            bool
	Fonts                      []FontGroup
	Product                    Product
}

// Medium is the paper in one tray or tractor.
type Medium struct {
	Source        uint8
	Width, Length Inches
	// Available is false if the source is empty or open; the size may then be wrong.
	Available, Continuous, Duplex bool
	// Manual is set if an operator feeds each sheet.
	Manual bool
}

// Inches is a length that a printer reports, whatever its own units.
type Inches float64

// FontGroup lists resident fonts: each typeface exists in each code page.
type FontGroup struct {
	CodePages, Typefaces []uint16
}

// Product is a printer's name plate.
type Product struct {
	Type, Model, Maker, Serial, Firmware string
}

// HasFont reports whether the printer lists a typeface (FGID) in a code page (CPGID).
func (c Characteristics) HasFont(codePage, typeface uint16) bool {
	return slices.ContainsFunc(c.Fonts, func(group FontGroup) bool {
		return slices.Contains(group.CodePages, codePage) && slices.Contains(group.Typefaces, typeface)
	})
}

// The self-defining fields that are read; others are passed over.
const (
	fieldPrintableArea = 0x0001
	fieldResolution    = 0x0003
	fieldStorage       = 0x0004
	fieldInstalled     = 0x0006
	fieldFonts         = 0x0008
	fieldProduct       = 0x0013
)

// ParseCharacteristics reads the joined special data of the reply. With an
// error it still returns what came before the fault.
func ParseCharacteristics(data []byte) (Characteristics, error) {
	var c Characteristics
	fields, err := splitFields(data, 2)
	for _, field := range fields {
		if len(field) < 2 {
			continue
		}
		switch body := field[2:]; binary.BigEndian.Uint16(field) {
		case fieldPrintableArea:
			c.readMedium(body)
		case fieldResolution:
			c.readResolution(body)
		case fieldStorage:
			c.readStorage(body)
		case fieldInstalled:
			const duplex = 0x0100
			c.DuplexInstalled = c.DuplexInstalled || slices.Contains(words[uint16](body), duplex)
		case fieldFonts:
			c.readFonts(body)
		case fieldProduct:
			c.readProduct(body)
		}
	}
	return c, err
}

// unitsPerInch converts units per ten inches (base 0) or ten centimetres (base 1).
func unitsPerInch(base byte, units []byte) float64 {
	perTen := float64(binary.BigEndian.Uint16(units))
	if base == 1 {
		return perTen * 0.254
	}
	return perTen / 10
}

func (c *Characteristics) readMedium(body []byte) {
	const size, duplex, continuous, available, manual = 20, 0x8000, 0x2000, 0x1000, 0x0200
	if len(body) < size {
		return
	}
	flags := binary.BigEndian.Uint16(body[18:])
	medium := Medium{
		Source:    body[0],
		Available: flags&available != 0, Continuous: flags&continuous != 0, Duplex: flags&duplex != 0,
		Manual: flags&manual != 0,
	}
	if perInch := unitsPerInch(body[2], body[4:]); perInch > 0 {
		medium.Width = Inches(float64(binary.BigEndian.Uint16(body[6:])) / perInch)
		medium.Length = Inches(float64(binary.BigEndian.Uint16(body[8:])) / perInch)
	}
	c.Media = append(c.Media, medium)
}

func (c *Characteristics) readResolution(body []byte) {
	if len(body) >= 6 {
		c.PelsPerInchX = int(unitsPerInch(body[0], body[2:]) + 0.5)
		c.PelsPerInchY = int(unitsPerInch(body[0], body[4:]) + 0.5)
	}
}

func (c *Characteristics) readStorage(body []byte) {
	pools, _ := splitFields(body, 1)
	for _, pool := range pools {
		if len(pool) >= 6 {
			c.Storage = max(c.Storage, int64(binary.BigEndian.Uint32(pool[2:])))
		}
	}
}

func (c *Characteristics) readFonts(body []byte) {
	groups, _ := splitFields(body, 1)
	for _, group := range groups {
		if len(group) == 0 {
			continue
		}
		// The group, and each of its two lists, opens with a byte that gives its type.
		if lists, _ := splitFields(group[1:], 1); len(lists) >= 2 && len(lists[0]) > 0 && len(lists[1]) > 0 {
			c.Fonts = append(c.Fonts, FontGroup{words[uint16](lists[0][1:]), words[uint16](lists[1][1:])})
		}
	}
}

func (c *Characteristics) readProduct(body []byte) {
	const identifier, size = 0x0001, 39
	parameters, _ := splitFields(body, 1)
	for _, p := range parameters {
		if len(p) >= size && binary.BigEndian.Uint16(p) == identifier {
			c.Product = Product{
				Type: strings.TrimLeft(plateText(p[2:8]), "0"), Model: plateText(p[8:11]), Maker: plateText(p[11:14]),
				Serial: plateText(p[16:28]), Firmware: plateText(p[30:39]),
			}
		}
	}
}

// plateText decodes EBCDIC, leaving out padding and whatever cannot be shown.
func plateText(ebcdic []byte) string {
	var text strings.Builder
	for _, b := range ebcdic {
		if r := charmap.CodePage037.DecodeByte(b); unicode.IsPrint(r) {
			text.WriteRune(r)
		}
	}
	return strings.TrimSpace(text.String())
}
