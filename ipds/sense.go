package ipds

import (
	"encoding/binary"
	"fmt"
)

// ExceptionID names a fault in three bytes, the first of which is its class.
type ExceptionID uint32

func (id ExceptionID) String() string { return fmt.Sprintf("%06X", uint32(id)) }

// Class returns the broad kind of the fault.
func (id ExceptionID) Class() ExceptionClass { return ExceptionClass(id >> 16) }

// ExceptionClass is the first byte of an ExceptionID.
type ExceptionClass uint8

// The classes of exception.
const (
	ClassNotice             ExceptionClass = 0x01
	ClassSpecification      ExceptionClass = 0x02
	ClassGraphics           ExceptionClass = 0x03
	ClassBarCode            ExceptionClass = 0x04
	ClassImage              ExceptionClass = 0x05
	ClassMetadata           ExceptionClass = 0x06
	ClassDataCheck          ExceptionClass = 0x08
	ClassEquipment          ExceptionClass = 0x10
	ClassIntervention       ExceptionClass = 0x40
	ClassEquipmentAttention ExceptionClass = 0x50
	ClassCommandReject      ExceptionClass = 0x80
)

// Action is the code with which long sense data tells the host how to recover.
type Action uint8

// The action codes.
const (
	ActionNone             Action = 0x00 // short sense data has none
	ActionDataError        Action = 0x01
	ActionOperatorLogged   Action = 0x02 // link level
	ActionOperator         Action = 0x03 // link level
	ActionEndDialog        Action = 0x05
	ActionFunctionLacking  Action = 0x06
	ActionJam              Action = 0x08
	ActionUnprintableSheet Action = 0x09
	ActionFinisherLoss     Action = 0x0A
	ActionStorageFull      Action = 0x0C
	ActionRestart          Action = 0x0D
	ActionCancel           Action = 0x15
	ActionPrintError       Action = 0x16
	ActionMechanismDown    Action = 0x17
	ActionLateDataError    Action = 0x19
	ActionPagesDropped     Action = 0x1A
	ActionGroupBroken      Action = 0x1B
	ActionChanged          Action = 0x1D
	ActionLateStorageFull  Action = 0x1E
	ActionOverlayError     Action = 0x1F
	ActionInoperative      Action = 0x22
	ActionTemporaryFault   Action = 0x23
	ActionGroupSuspended   Action = 0x2B
)

// Sense is what a NACK says of a fault. Short sense data has only the ID.
type Sense struct {
	ID      ExceptionID
	Action  Action
	Command Code   // the command at fault, or 0
	PageID  uint32 // from Begin Page, or 0
}

const (
	shortSenseSize = 3
	// LongSenseSize is the length of sense data that has an action code.
	LongSenseSize = 24
)

// The formats of long sense data that name a page.
const (
	senseDataStream, sensePosition, senseBarePosition = 0, 1, 7
)

// ParseSense reads the special data of a NACK, in either form.
func ParseSense(data []byte) (Sense, error) {
	if len(data) < shortSenseSize {
		return Sense{}, &FormatError{int64(len(data)), "sense data ends within its exception ID"}
	}
	lead := ExceptionID(binary.BigEndian.Uint16(data)) << 8
	if len(data) < LongSenseSize {
		return Sense{ID: lead | ExceptionID(data[2])}, nil
	}
	sense := Sense{ID: lead | ExceptionID(data[19]), Action: Action(data[2])}
	format := data[5]
	if format == senseDataStream || format == sensePosition {
		sense.Command = Code(binary.BigEndian.Uint16(data[12:]))
	}
	savedPage := data[18]&0x0F != 0
	if (format == senseDataStream || format == sensePosition || format == senseBarePosition) && !savedPage {
		sense.PageID = binary.BigEndian.Uint32(data[20:])
	}
	return sense, nil
}
