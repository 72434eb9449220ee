package pcossim

import (
	"fmt"
	"slices"

	"pinfeed/pcos"
)

// Profile is a model and the options fitted to it. Change the fields of a
// profile to get a variant, such as one with the narrow zone and no knife.
type Profile struct {
	Narrow bool // an impact printer's zone is 2.4 in, not 2.8; a thermal printer's paper is 58 mm, not 80
	Cutter bool
	Forms  bool

	id              string // up to the two flag characters
	flagsWide       bool   // the ID's first flag says that the zone is not narrow
	head            head
	validationLines pcos.Steps
	inquiries       []inquiry
	lacks           []pcos.Op
	inquirySwitch   bool // it has ESC y 6 and 7
	enqIsData       bool // its guide says that it follows command boundaries
	resetClears     bool // a reset drops the buffer instead of printing it
}

var profiles = map[string]Profile{
	"ithaca-90plus": {
		Cutter: true, Forms: true,
		id:   "MFG:Ithaca-Periph.;CMD:M90CL,IPCL;CLS:PRINTER;MDL:S90 PcOS;DES:Ithaca-Peripherals Series 90;REV:02.20;OPTS:$91",
		head: impactHead, validationLines: 17, inquirySwitch: true,
		inquiries: []inquiry{
			askDrawer1, askDrawer2, askPaperLow, askPaperOut, askSlipSensor, askTopSensor, askClamp, askCover,
			askBufferEmpty, askReset, askPowerCycled, askCancelMICR, askState, askStateAsXON, askAll, askID,
		},
		lacks: append([]pcos.Op{pcos.OpDynamicStatus}, notOnImpactModels...),
	},
	"ithaca-150": {
		Narrow: true, Cutter: true, Forms: true,
		id:   "MFG:Ithaca-Periph.;CMD:M150CL,IPCL;CLS:PRINTER;MDL:S150 PcOS;DES:Ithaca-Peripherals Series 150;REV:02.20;OPTS:$51",
		head: impactHead, flagsWide: true, validationLines: 16, resetClears: true,
		inquiries: []inquiry{
			askDrawer1, askDrawer2, askPaperOut, askTopSensor, askClamp,
			askBufferEmpty, askReset, askPowerCycled, askState, askID,
		},
		lacks: append([]pcos.Op{pcos.OpMarker, pcos.OpSelectSlip, pcos.OpSelectValidationAt, pcos.OpEject, pcos.OpRelease}, notOnImpactModels...),
	},
	"ithaca-280": {
		Cutter: true,
		id:     "MFG:Ithaca-Periph.;CMD:PJ1000CL,IPCL;CLS:PRINTER;MDL:1000 PcOS;DES:Ithaca-Peripherals iTherm 280;REV:PE1200-01.16OPTS:$20",
		head:   thermalHead(144), inquirySwitch: true, enqIsData: true, inquiries: thermalInquiries, lacks: notOnThermalModels,
	},
	"ithaca-9000": {
		Cutter: true,
		id:     "MFG:TransAct.;CMD:M9100CL,IPCL;CLS:PRINTER;MDL:M9000 PcOS;DES:Ithaca-M9100;REV:PE9100-01.00OPTS:$63",
		// No guide gives its knife's place. This is as far as a feed of one inch allows.
		head: thermalHead(195), inquirySwitch: true, inquiries: append([]inquiry{askPaperSize}, thermalInquiries...), lacks: notOnThermalModels,
	},
}

// notOnImpactModels holds the commands that only other models' guides show,
// and two that open a drawer under some menu settings.
var notOnImpactModels = []pcos.Op{
	pcos.OpInitialize, pcos.OpGraphics240, pcos.OpGraphicsMode, pcos.OpReassignGraphics, pcos.OpRow, pcos.OpRaster,
	pcos.OpColor, pcos.OpBellSetup, pcos.OpPosition, pcos.OpFeedToMark, pcos.OpBell, pcos.OpBackspace,
	pcos.OpReverseLines, pcos.OpEncoding,
}

// notOnThermalModels holds the station commands, and others that their guides were not seen to have.
var notOnThermalModels = []pcos.Op{
	pcos.OpSelectReceipt, pcos.OpOpenClamp, pcos.OpCloseClamp, pcos.OpSelectValidation, pcos.OpSelectValidationAt,
	pcos.OpSelectSlip, pcos.OpEject, pcos.OpRelease, pcos.OpMICR, pcos.OpRaster, pcos.OpCharacterGap, pcos.OpReverseLine,
}

var thermalInquiries = []inquiry{
	askDrawer1, askPaperLow, askPaperOut, askCover, askBufferEmpty, askReset, askPowerCycled, askNoError,
	askState, askAll, askID, askErrors,
}

// ImpactModels lists the models that have a wire head.
func ImpactModels() []string { return []string{"ithaca-150", "ithaca-90plus"} }

// ThermalModels lists those that have a line head.
func ThermalModels() []string { return []string{"ithaca-280", "ithaca-9000"} }

// Models lists the names that ProfileFor knows.
func Models() []string { return append(ImpactModels(), ThermalModels()...) }

// ProfileFor returns a model of the catalogue, with a knife and any stations for forms that it can have.
func ProfileFor(model string) (Profile, bool) {
	profile, ok := profiles[model]
	return profile, ok
}

// Thermal reports whether the model has a line head.
func (f Profile) Thermal() bool { return f.head.thermal }

// Leader is the blank paper above the first possible dot of a receipt, in rows of the sheet's grid.
func (f Profile) Leader() int { return int(f.head.leader) }

func (f Profile) has(op pcos.Op) bool { return !slices.Contains(f.lacks, op) }

func (f Profile) answers(id inquiry) bool { return slices.Contains(f.inquiries, id) }

// zone is the width that the head can print.
func (f Profile) zone() columns {
	if f.Narrow {
		return f.head.narrowZone
	}
	return f.head.zone
}

// DeviceID is the printer's IEEE 1284 ID, which ENQ 21 also returns.
func (f Profile) DeviceID() string {
	return fmt.Sprintf("%s%c%c", f.id, '0'|pack(!f.Thermal() && f.Narrow != f.flagsWide), '0'|pack(f.Forms, f.Cutter))
}
