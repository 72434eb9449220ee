package pcossim

import (
	"fmt"
	"maps"
	"slices"

	"pinfeed/pcos"
)

// Profile is a model and the options fitted to it. Change the fields of a
// profile to get a variant, such as one with the narrow zone and no knife.
type Profile struct {
	Narrow bool // the print zone is 2.4 in, not 2.8
	Cutter bool
	Forms  bool

	series          string // as in the ID string
	optionsPrefix   string
	flagsNarrow     bool // the ID's zone flag means narrow; otherwise it means wide
	validationLines pcos.Steps
	inquiries       []inquiry
	lacks           []pcos.Op // beyond those that no impact model has
	resetClears     bool      // a reset drops the buffer instead of printing it
}

var profiles = map[string]Profile{
	"ithaca-90plus": {
		Cutter: true, Forms: true,
		series: "90", optionsPrefix: "$91", flagsNarrow: true, validationLines: 17,
		inquiries: []inquiry{
			askDrawer1, askDrawer2, askPaperLow, askPaperOut, askSlipSensor, askTopSensor, askClamp, askCover,
			askBufferEmpty, askReset, askPowerCycled, askCancelMICR, askState, askStateAsXON, askAll, askID,
		},
		lacks: []pcos.Op{pcos.OpDynamicStatus},
	},
	"ithaca-150": {
		Narrow: true, Cutter: true, Forms: true,
		series: "150", optionsPrefix: "$51", validationLines: 16, resetClears: true,
		inquiries: []inquiry{
			askDrawer1, askDrawer2, askPaperOut, askTopSensor, askClamp,
			askBufferEmpty, askReset, askPowerCycled, askState, askID,
		},
		lacks: []pcos.Op{pcos.OpMarker, pcos.OpSelectSlip, pcos.OpSelectValidationAt, pcos.OpEject, pcos.OpRelease},
	},
}

// notOnImpactModels holds the commands that only other models' guides show,
// and two that open a drawer under some menu settings.
var notOnImpactModels = []pcos.Op{
	pcos.OpInitialize, pcos.OpGraphics240, pcos.OpGraphicsMode, pcos.OpReassignGraphics, pcos.OpRow, pcos.OpRaster,
	pcos.OpColor, pcos.OpBellSetup, pcos.OpPosition, pcos.OpFeedToMark, pcos.OpBell, pcos.OpBackspace,
}

// Models lists the names that ProfileFor knows.
func Models() []string { return slices.Sorted(maps.Keys(profiles)) }

// ProfileFor returns a model of the catalogue, with a knife and forms.
func ProfileFor(model string) (Profile, bool) {
	profile, ok := profiles[model]
	return profile, ok
}

func (f Profile) has(op pcos.Op) bool {
	return !slices.Contains(f.lacks, op) && !slices.Contains(notOnImpactModels, op)
}

func (f Profile) answers(id inquiry) bool { return slices.Contains(f.inquiries, id) }

func (f Profile) zone() columns {
	if f.Narrow {
		return 288
	}
	return 336
}

// DeviceID is the printer's IEEE 1284 ID, which ENQ 21 also returns.
func (f Profile) DeviceID() string {
	return fmt.Sprintf("MFG:Ithaca-Periph.;CMD:M%[1]sCL,IPCL;CLS:PRINTER;MDL:S%[1]s PcOS;"+
		"DES:Ithaca-Peripherals Series %[1]s;REV:02.20;OPTS:%s%c%c",
		f.series, f.optionsPrefix, '0'|pack(f.Narrow == f.flagsNarrow), '0'|pack(f.Forms, f.Cutter))
}
