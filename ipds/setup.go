package ipds

import "encoding/binary"

// Length is a distance in 1/1440 inch, the unit that every IPDS printer accepts.
type Length int

// The unit, and the longest distance that a command can hold.
const (
	Inch      Length = 1440
	MaxLength Length = 0x7FFF
)

// Commands state a unit as a base, here ten inches, and a number of units to the base.
const (
	tenInchBase  = 0x00
	unitsPerBase = 10 * Inch
)

// Color is the colour of text or of an image.
type Color uint16

// DefaultColor is the one colour that every printer accepts.
const DefaultColor Color = 0xFF07

const (
	angle0  = 0x0000
	angle90 = 0x2D00
)

// appendWords appends two-byte fields.
func appendWords[T ~int](dst []byte, values ...T) []byte {
	for _, value := range values {
		dst = binary.BigEndian.AppendUint16(dst, uint16(value))
	}
	return dst
}

// appendWideLength appends a three-byte length.
func appendWideLength(dst []byte, length Length) []byte {
	return append(dst, byte(length>>16), byte(length>>8), byte(length))
}

// ErrorHandling is the three flag bytes of Exception-Handling Control.
type ErrorHandling uint32

// The flags of ErrorHandling.
const (
	ReportAllErrors   ErrorHandling = 0xC10000 // undefined characters, position checks and all others
	NoAlternateAction ErrorHandling = 0x000100 // do not work round an error
	ContinuePage      ErrorHandling = 0x000002 // skip the faulty part and go on
	PrintFaultyPage   ErrorHandling = 0x000001 // print the page up to the error
)

// Command returns Exception-Handling Control.
func (h ErrorHandling) Command() Command {
	return ExceptionHandlingControl.Command(byte(h>>16), byte(h>>8), byte(h))
}

// MediaSize is the size of a sheet or form. On continuous forms the width leaves
// out the tractor strips, and the length is how far the paper feeds for a page.
type MediaSize struct{ Width, Length Length }

// Command returns Set Media Size.
func (m MediaSize) Command() Command {
	return SetMediaSize.Command(appendWords([]byte{tenInchBase}, unitsPerBase, m.Width, m.Length)...)
}

// LogicalPage is an unordered page in units of Length, whose text starts at its
// top left corner and runs left to right.
type LogicalPage struct {
	X, Y          Length // of that corner on the medium
	Width, Length Length
	TextColor     Color
}

// Descriptor returns Logical Page Descriptor.
func (p LogicalPage) Descriptor() Command {
	const (
		defaultLineIncrement = 0xFFFF
		defaultFont          = 0xFF
	)
	data := appendWords([]byte{tenInchBase, 0}, unitsPerBase, unitsPerBase)
	data = appendWideLength(append(data, 0), p.Width)
	data = appendWideLength(append(data, 0), p.Length)
	data = append(data, make([]byte, 10)...) // flags and reserved bytes
	data = appendWords(data, angle0, angle90)
	data = append(data, make([]byte, 10)...) // starting position, margin and spacing
	data = append(appendWords(data, defaultLineIncrement), defaultFont)
	return Command{Code: LogicalPageDescriptor, Data: appendWords(data, int(p.TextColor))}
}

// Position returns Logical Page Position, which must follow the Descriptor.
func (p LogicalPage) Position() Command {
	data := appendWideLength([]byte{0}, p.X)
	data = appendWideLength(append(data, 0), p.Y)
	return Command{Code: LogicalPagePosition, Data: appendWords(data, angle0)}
}

// Sides says which sides of a sheet are printed, and how the back is turned.
type Sides uint8

// The values of Sides.
const (
	Simplex Sides = iota
	DuplexLongEdge
	DuplexShortEdge
)

// Command returns Load Copy Control for one copy.
func (s Sides) Command() Command {
	const subgroupSize, copies, sidesKeyword = 4, 1, 0xC1
	data := []byte{subgroupSize, copies, sidesKeyword, byte(s)}
	if s != Simplex {
		data = append(data, data...) // the back
	}
	return Command{Code: LoadCopyControl, Data: data}
}

// PageID is the number by which a printer may name a page in sense data, where 0 is no page.
type PageID uint32

// Begin returns Begin Page.
func (id PageID) Begin() Command {
	return Command{Code: BeginPage, Data: binary.BigEndian.AppendUint32(nil, uint32(id))}
}
