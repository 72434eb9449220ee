package picture

import (
	"bytes"
	"encoding/binary"
	"math"

	"pinfeed/internal/page"
)

const pngMagic = "\x89PNG\r\n\x1A\n"

// metadata is what a file says of its pixels, and Go's decoders pass over.
type metadata struct {
	density     page.Density // zero if it states none
	orientation orientation
}

// Units of a stated density, in inches.
const (
	inch       = 1
	centimetre = 1 / 2.54
	metre      = 100 * centimetre
)

// setDensity ignores what no scanner or program could mean. A whole number of pixels to the metre
// is only the nearest to the density that was meant.
func (m *metadata) setDensity(x, y, unit float64) {
	const least, most = 10, 10_000
	meant := func(density float64) float64 {
		if math.Abs(density-math.Round(density)) < 0.03 {
			return math.Round(density)
		}
		return density
	}
	if x, y = meant(x/unit), meant(y/unit); min(x, y) >= least && max(x, y) <= most {
		m.density = page.Density{X: x, Y: y}
	}
}

func describePNG(start []byte) (m metadata) {
	const framing = 12 // a chunk's length, type and checksum
	for rest := start[len(pngMagic):]; len(rest) >= framing; {
		size := int64(binary.BigEndian.Uint32(rest))
		if size > int64(len(rest)-framing) {
			break
		}
		switch kind, data := string(rest[4:8]), rest[8:8+size]; {
		case kind == "pHYs" && size == 9 && data[8] == 1:
			m.setDensity(float64(binary.BigEndian.Uint32(data)), float64(binary.BigEndian.Uint32(data[4:])), metre)
		case kind == "eXIf":
			m.readExif(data)
		}
		rest = rest[framing+size:]
	}
	return m
}

func describeJPEG(start []byte) (m metadata) {
	const app0, app1, startOfScan = 0xE0, 0xE1, 0xDA
	for rest := start[2:]; len(rest) >= 4 && rest[0] == 0xFF && rest[1] != startOfScan; {
		end := 2 + int(binary.BigEndian.Uint16(rest[2:]))
		if end < 4 || end > len(rest) {
			break
		}
		if jfif, found := bytes.CutPrefix(rest[4:end], []byte("JFIF\x00")); found && rest[1] == app0 && len(jfif) >= 7 {
			if unit, stated := map[byte]float64{1: inch, 2: centimetre}[jfif[2]]; stated {
				m.setDensity(float64(binary.BigEndian.Uint16(jfif[3:])), float64(binary.BigEndian.Uint16(jfif[5:])), unit)
			}
		}
		if exif, found := bytes.CutPrefix(rest[4:end], []byte("Exif\x00\x00")); found && rest[1] == app1 {
			m.readExif(exif)
		}
		rest = rest[end:]
	}
	return m
}

// readExif reads the first directory of a TIFF structure.
func (m *metadata) readExif(tiff []byte) {
	const (
		tagOrientation, tagAcross, tagDown, tagUnit = 0x0112, 0x011A, 0x011B, 0x0128
		entrySize, unitNone, unitCentimetre         = 12, 1, 3
	)
	var order binary.ByteOrder = binary.BigEndian
	if bytes.HasPrefix(tiff, []byte("II")) {
		order = binary.LittleEndian
	}
	// at returns the bytes that an offset leads to, or zeros.
	at := func(offset uint32, size int) []byte {
		if int64(offset)+int64(size) > int64(len(tiff)) {
			return make([]byte, size)
		}
		return tiff[offset:][:size]
	}
	directory := order.Uint32(at(4, 4))
	shorts, ratios := map[uint16]uint16{}, map[uint16]float64{}
	for i := range uint32(order.Uint16(at(directory, 2))) {
		entry := at(directory+2+i*entrySize, entrySize)
		ratio := at(order.Uint32(entry[8:]), 8)
		shorts[order.Uint16(entry)] = order.Uint16(entry[8:])
		ratios[order.Uint16(entry)] = float64(order.Uint32(ratio)) / float64(max(1, order.Uint32(ratio[4:])))
	}
	m.orientation = exifOrientations[shorts[tagOrientation]]
	switch {
	case m.density.X > 0 || shorts[tagUnit] == unitNone:
	case shorts[tagUnit] == unitCentimetre:
		m.setDensity(ratios[tagAcross], ratios[tagDown], centimetre)
	default:
		m.setDensity(ratios[tagAcross], ratios[tagDown], inch)
	}
}
