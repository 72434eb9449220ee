package ipds

import "fmt"

// Code names a command.
type Code uint16

// Command codes, each with its abbreviation in the IPDS Reference.
const (
	ManageDialog          Code = 0xD601 // MID
	NoOperation           Code = 0xD603 // NOP
	LoadEquivalence       Code = 0xD61D // LE
	LoadSymbolSet         Code = 0xD61E // LSS
	WriteText             Code = 0xD62D // WT
	ActivateResource      Code = 0xD62E // AR
	ExecuteAnyState       Code = 0xD633 // XOA
	FidelityControl       Code = 0xD634 // PFC
	WriteImageControl     Code = 0xD63D // WIC
	WriteImageControl2    Code = 0xD63E // WIC2
	LoadFontEquivalence   Code = 0xD63F // LFE
	WriteImage            Code = 0xD64D // WI
	WriteImage2           Code = 0xD64E // WI2
	DeactivateFont        Code = 0xD64F // DF
	End                   Code = 0xD65D // END
	BeginPageSegment      Code = 0xD65F // BPS
	LogicalPagePosition   Code = 0xD66D // LPP
	DeactivatePageSegment Code = 0xD66F // DPS
	IncludeOverlay        Code = 0xD67D // IO
	IncludePageSegment    Code = 0xD67F // IPS
	WriteBarCodeControl   Code = 0xD680 // WBCC
	WriteBarCode          Code = 0xD681 // WBC
	WriteGraphicsControl  Code = 0xD684 // WGC
	WriteGraphics         Code = 0xD685 // WG
	ExecuteHomeState      Code = 0xD68F // XOH
	SetHomeState          Code = 0xD697 // SHS
	LoadCopyControl       Code = 0xD69F // LCC
	BeginPage             Code = 0xD6AF // BP
	EndPage               Code = 0xD6BF // EP
	LogicalPageDescriptor Code = 0xD6CF // LPD
	BeginOverlay          Code = 0xD6DF // BO
	SenseTypeAndModel     Code = 0xD6E4 // STM
	DeactivateOverlay     Code = 0xD6EF // DO
	AcknowledgeReply      Code = 0xD6FF // ACK
)

var codeNames = map[Code]string{
	ManageDialog:          "Manage IPDS Dialog",
	NoOperation:           "No Operation",
	LoadEquivalence:       "Load Equivalence",
	LoadSymbolSet:         "Load Symbol Set",
	WriteText:             "Write Text",
	ActivateResource:      "Activate Resource",
	ExecuteAnyState:       "Execute Order Anystate",
	FidelityControl:       "Presentation Fidelity Control",
	WriteImageControl:     "Write Image Control",
	WriteImageControl2:    "Write Image Control 2",
	LoadFontEquivalence:   "Load Font Equivalence",
	WriteImage:            "Write Image",
	WriteImage2:           "Write Image 2",
	DeactivateFont:        "Deactivate Font",
	End:                   "End",
	BeginPageSegment:      "Begin Page Segment",
	LogicalPagePosition:   "Logical Page Position",
	DeactivatePageSegment: "Deactivate Page Segment",
	IncludeOverlay:        "Include Overlay",
	IncludePageSegment:    "Include Page Segment",
	WriteBarCodeControl:   "Write Bar Code Control",
	WriteBarCode:          "Write Bar Code",
	WriteGraphicsControl:  "Write Graphics Control",
	WriteGraphics:         "Write Graphics",
	ExecuteHomeState:      "Execute Order Home State",
	SetHomeState:          "Set Home State",
	LoadCopyControl:       "Load Copy Control",
	BeginPage:             "Begin Page",
	EndPage:               "End Page",
	LogicalPageDescriptor: "Logical Page Descriptor",
	BeginOverlay:          "Begin Overlay",
	SenseTypeAndModel:     "Sense Type and Model",
	DeactivateOverlay:     "Deactivate Overlay",
	AcknowledgeReply:      "Acknowledge Reply",
}

func (c Code) String() string {
	if name, ok := codeNames[c]; ok {
		return name
	}
	return fmt.Sprintf("command %04X", uint16(c))
}

// Order names what an XOA or XOH command does. The high half is the command's
// code, because the two commands use some order codes for different things.
type Order uint32

const (
	anyState  = Order(ExecuteAnyState) << 16
	homeState = Order(ExecuteHomeState) << 16
)

// Orders, each with its abbreviation in the IPDS Reference.
const (
	ActivateAlarm            = anyState | 0x1000  // APA
	DiscardBufferedData      = anyState | 0xF200  // DBD
	RequestResourceList      = anyState | 0xF400  // RRL
	ExceptionHandlingControl = anyState | 0xF600  // EHC
	PrintQualityControl      = anyState | 0xF800  // PQC
	PrintBufferedData        = homeState | 0x0100 // PBD
	EraseResidualPrintData   = homeState | 0x0500 // ERPD
	EraseResidualFontData    = homeState | 0x0700 // ERFD
	StackReceivedPages       = homeState | 0x0D00 // SRP
	EjectToFrontFacing       = homeState | 0x1300 // EFF
	SelectInputMediaSource   = homeState | 0x1500 // SIMS
	SetMediaOrigin           = homeState | 0x1600 // SMO
	SetMediaSize             = homeState | 0x1700 // SMS
	ObtainCharacteristics    = homeState | 0xF300 // OPC
	PageCountersControl      = homeState | 0xF500 // PCC
)

var orderNames = map[Order]string{
	ActivateAlarm:            "Activate Printer Alarm",
	DiscardBufferedData:      "Discard Buffered Data",
	RequestResourceList:      "Request Resource List",
	ExceptionHandlingControl: "Exception-Handling Control",
	PrintQualityControl:      "Print Quality Control",
	PrintBufferedData:        "Print Buffered Data",
	EraseResidualPrintData:   "Erase Residual Print Data",
	EraseResidualFontData:    "Erase Residual Font Data",
	StackReceivedPages:       "Stack Received Pages",
	EjectToFrontFacing:       "Eject to Front Facing",
	SelectInputMediaSource:   "Select Input Media Source",
	SetMediaOrigin:           "Set Media Origin",
	SetMediaSize:             "Set Media Size",
	ObtainCharacteristics:    "Obtain Printer Characteristics",
	PageCountersControl:      "Page Counters Control",
}

func (o Order) String() string {
	if name, ok := orderNames[o]; ok {
		return name
	}
	return fmt.Sprintf("order %04X", uint16(o))
}

// Command returns the XOA or XOH command that gives this order.
func (o Order) Command(parameters ...byte) Command {
	return Command{Code: Code(o >> 16), Data: append([]byte{byte(o >> 8), byte(o)}, parameters...)}
}
