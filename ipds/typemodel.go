package ipds

import (
	"encoding/binary"
	"slices"
)

// CommandSet names a family of commands in the reply to Sense Type and Model.
type CommandSet uint16

// The command sets that a raster and text driver uses.
const (
	SetDeviceControl CommandSet = 0xC4C3
	SetText          CommandSet = 0xD7E3
	SetIMImage       CommandSet = 0xC9D4
	SetIOImage       CommandSet = 0xC9D6
)

// Property is an optional ability within a command set.
type Property uint16

// Properties of SetDeviceControl, and last of SetIOImage.
const (
	PropertyManageDialog Property = 0x7001
	PropertyResourceList Property = 0x80F4
	PropertyPrintQuality Property = 0x80F8
	PropertyStackPages   Property = 0x900D
	PropertyEjectToFront Property = 0x9013
	PropertySelectSource Property = 0x9015
	PropertyMediaOrigin  Property = 0x9016
	PropertyMediaSize    Property = 0x9017
	PropertyG4           Property = 0x5082
)

// TypeAndModel is the reply to Sense Type and Model.
type TypeAndModel struct {
	Type  uint16 // reads as a decimal number in hex: 0x4247
	Model uint8
	// Sets holds each command set's properties, at all its levels together.
	Sets map[CommandSet][]Property
}

// HasSet reports whether the printer takes a command set.
func (t TypeAndModel) HasSet(set CommandSet) bool {
	_, ok := t.Sets[set]
	return ok
}

// Has reports whether the printer lists a property of a command set.
func (t TypeAndModel) Has(set CommandSet, property Property) bool {
	return slices.Contains(t.Sets[set], property)
}

// ParseTypeAndModel reads the joined special data of the reply. With an error
// it still returns what came before the fault: one manual misprints a length.
func ParseTypeAndModel(data []byte) (TypeAndModel, error) {
	const headSize, vectorHeadSize = 6, 4
	if len(data) < headSize {
		return TypeAndModel{}, &FormatError{int64(len(data)), "the reply ends before the type and model"}
	}
	reply := TypeAndModel{Type: binary.BigEndian.Uint16(data[1:]), Model: data[3], Sets: map[CommandSet][]Property{}}
	vectors, err := splitFields(data[headSize:], 2)
	for _, vector := range vectors {
		if len(vector) >= vectorHeadSize {
			set := CommandSet(binary.BigEndian.Uint16(vector))
			reply.Sets[set] = append(reply.Sets[set], words[Property](vector[vectorHeadSize:])...)
		}
	}
	return reply, err
}
