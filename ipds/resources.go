package ipds

import (
	"encoding/binary"
	"fmt"
)

// ResourceKind is the type of something stored in a printer.
type ResourceKind uint8

// The kinds of resource that every printer knows.
const (
	ResourceFont        ResourceKind = 0x01
	ResourcePageSegment ResourceKind = 0x04
	ResourceOverlay     ResourceKind = 0x05
)

func (k ResourceKind) String() string {
	switch k {
	case ResourceFont:
		return "font"
	case ResourcePageSegment:
		return "page segment"
	case ResourceOverlay:
		return "overlay"
	default:
		return fmt.Sprintf("type %02X", uint8(k))
	}
}

// Resource is an entry of the reply to Request Resource List.
type Resource struct {
	Kind ResourceKind
	ID   uint16
}

// ListResources returns the request for all resources, after the first skip.
func ListResources(skip uint16) Command {
	return RequestResourceList.Command(0xFF, byte(skip>>8), byte(skip), 0x03, 0xFF, 0x00)
}

// ParseResourceList reads the joined special data of the reply. It returns the
// resources that are present, and whether the printer marked the list's end.
func ParseResourceList(data []byte) (present []Resource, ended bool, err error) {
	if len(data) == 0 {
		return nil, false, &FormatError{0, "an empty resource list"}
	}
	const notUnderstood, unsupported = 0x00, 0xFF
	entries, err := splitFields(data[1:], 1)
	for _, entry := range entries {
		switch {
		case len(entry) == 0 || entry[0] == notUnderstood || entry[0] == unsupported:
			return present, true, nil
		case len(entry) >= 5 && entry[2] != 0:
			present = append(present, Resource{ResourceKind(entry[0]), binary.BigEndian.Uint16(entry[3:])})
		}
	}
	return present, false, err
}
