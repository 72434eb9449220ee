package pcos

import "slices"

// syntax is what is known of each command.
type syntax struct {
	name    string
	measure measure
}

var syntaxes = map[Op]syntax{
	OpNull:        {"null", fixed(0)},
	OpAddress:     {"multi-drop address", fixed(1)},
	OpInquire:     {"inquiry", fixed(1)},
	OpBell:        {"bell", fixed(0)},
	OpBackspace:   {"backspace", fixed(0)},
	OpTab:         {"tab", fixed(0)},
	OpLineFeed:    {"line feed", fixed(0)},
	OpVerticalTab: {"vertical tab", fixed(0)},
	OpFormFeed:    {"form feed", fixed(0)},
	OpReturn:      {"carriage return", fixed(0)},
	OpWideOn:      {"double width for one line", fixed(0)},
	OpPitch17:     {"17 cpi", fixed(0)},
	OpPitch10:     {"10 cpi", fixed(0)},
	OpWideOff:     {"end double width", fixed(0)},
	OpCancel:      {"drop unprinted data", fixed(0)},

	OpGraphics60:       {"graphics at 60 dpi", counted(0)},
	OpGraphics120:      {"graphics at 120 dpi", counted(0)},
	OpGraphics120Fast:  {"fast graphics at 120 dpi", counted(0)},
	OpGraphics240:      {"graphics at 240 dpi", counted(0)},
	OpGraphicsMode:     {"graphics in a given mode", counted(1)},
	OpReassignGraphics: {"reassign graphics mode", fixed(2)},
	OpUnidirectional:   {"one-direction printing", fixed(1)},
	OpGraphicSave:      {"graphic-save buffer", fixed(1)},

	OpFeed:             {"feed steps", fixed(1)},
	OpFeedLines:        {"feed lines", fixed(1)},
	OpSpacing:          {"line spacing in steps", fixed(1)},
	OpSpacingEighth:    {"line spacing 1/8 in", fixed(0)},
	OpSpacingSevenDots: {"line spacing 7/72 in", fixed(0)},
	OpStoreSpacing:     {"store line spacing", fixed(1)},
	OpApplySpacing:     {"apply stored line spacing", fixed(0)},
	OpReverseLine:      {"reverse one line", fixed(0)},
	OpAutoLineFeed:     {"auto line feed", fixed(1)},
	OpTopOfForm:        {"set top of form", fixed(0)},
	OpFormLength:       {"form length", measureFormLength},
	OpVerticalStops:    {"vertical tab stops", terminated(0, NUL)},
	OpTabStops:         {"tab stops", terminated(0, NUL)},
	OpDefaultStops:     {"default tab stops", fixed(0)},
	OpMargins:          {"margins", fixed(2)},
	OpJustify:          {"justification", fixed(1)},

	OpPitch:         {"pitch", fixed(1)},
	OpPitch12:       {"12 cpi", fixed(0)},
	OpPitch24:       {"24 cpi", fixed(0)},
	OpQuality:       {"print quality", fixed(1)},
	OpDraft:         {"draft quality", fixed(1)},
	OpSize:          {"character size", fixed(1)},
	OpStyle:         {"character style", counted(0)},
	OpUnderline:     {"underline", fixed(1)},
	OpOverscore:     {"overscore", fixed(1)},
	OpEnhancedOn:    {"enhanced on", fixed(0)},
	OpEnhancedOff:   {"enhanced off", fixed(0)},
	OpEmphasizedOn:  {"emphasized on", fixed(0)},
	OpEmphasizedOff: {"emphasized off", fixed(0)},
	OpScript:        {"superscript or subscript", fixed(1)},
	OpScriptOff:     {"end superscript or subscript", fixed(0)},
	OpItalicOn:      {"italic on", fixed(0)},
	OpItalicOff:     {"italic off", fixed(0)},
	OpCharacterGap:  {"gap between characters", fixed(1)},
	OpRotate:        {"rotation", fixed(1)},
	OpRotatedLength: {"rotated line length", fixed(1)},
	OpRotatedGaps:   {"rotated line gaps", terminated(0, NUL)},
	OpGlyph:         {"print byte as glyph", fixed(1)},
	OpNationalSet:   {"national character set", fixed(1)},
	OpCodePage:      {"code page", fixed(2)},
	OpEuro:          {"place euro sign", fixed(1)},
	OpRemap:         {"remap characters", counted(0)},

	OpCut:                {"cut", fixed(0)},
	OpDrawer:             {"open cash drawer", fixed(1)},
	OpPaperSensor:        {"paper sensor", measurePaperSensor},
	OpIgnorePaperOut:     {"ignore paper-out sensor", fixed(0)},
	OpObeyPaperOut:       {"obey paper-out sensor", fixed(0)},
	OpSelectReceipt:      {"select receipt", fixed(0)},
	OpOpenClamp:          {"open clamp", fixed(0)},
	OpCloseClamp:         {"close clamp", fixed(0)},
	OpSelectValidation:   {"wait for validation form", fixed(0)},
	OpSelectValidationAt: {"wait for validation form at sensor", fixed(1)},
	OpSelectSlip:         {"wait for slip", fixed(0)},
	OpEject:              {"eject form", fixed(0)},
	OpRelease:            {"release form", fixed(0)},
	OpMICR:               {"MICR reader", fixed(1)},
	OpSetting:            {"form or bar code setting", measureSetting},
	OpBarCode:            {"bar code", measureBarCode},

	OpFeature:       {"feature control", fixed(1)},
	OpDiagnostics:   {"diagnostics", fixed(1)},
	OpSelectPrinter: {"select printer", fixed(1)},
	OpMarker:        {"progress marker", fixed(1)},
	OpDynamicStatus: {"dynamic status", fixed(1)},

	OpInitialize:   {"initialise", fixed(0)},
	OpRow:          {"graphics row", measureRow},
	OpRaster:       {"repeated raster row", measureRaster},
	OpColor:        {"text colour", fixed(1)},
	OpBellSetup:    {"bell set-up", fixed(3)},
	OpPosition:     {"horizontal position", fixed(2)},
	OpFeedToMark:   {"feed to mark", fixed(0)},
	OpReverseLines: {"reverse lines", fixed(1)},
	OpEncoding:     {"Unicode encoding", fixed(1)},
}

// A measure finds the size of a command's parameters and data from the bytes that follow its Op.
// While those are too few to tell, it returns some size larger than what it was given.
type measure func(rest []byte) (params, data int)

// endless is the data size of a list that lacks its terminator.
const endless = -1

// maxList bounds the search for a terminator. The longest list in the guides is a QR code's.
const maxList = 8192

func fixed(params int) measure {
	return func([]byte) (int, int) { return params, 0 }
}

// counted is for data that follows a two-byte count, which itself follows skip parameters.
func counted(skip int) measure {
	return func(rest []byte) (int, int) {
		return skip + 2, byteAt(rest, skip) | byteAt(rest, skip+1)<<8
	}
}

// terminated is for data that follows the parameters and runs up to and including one of ends.
func terminated(params int, ends ...Control) measure {
	return func(rest []byte) (int, int) {
		list := rest[min(params, len(rest)):]
		if i := slices.IndexFunc(list[:min(maxList, len(list))], func(b byte) bool { return slices.Contains(ends, Control(b)) }); i >= 0 {
			return params, i + 1
		}
		if len(list) >= maxList {
			return params, endless
		}
		return params, len(list) + 1
	}
}

func measureFormLength(rest []byte) (params, data int) {
	if len(rest) > 0 && rest[0] == 0 {
		return 2, 0
	}
	return 1, 0
}

// measurePaperSensor allows for the thermal models' ESC p 3, 4 and 5, values that no other model has.
func measurePaperSensor(rest []byte) (params, data int) {
	if c := byteAt(rest, 0); c >= '3' && c <= '5' {
		return 2, 0
	}
	return 1, 0
}

// measureSetting allows for the later bar code settings, which name a symbology first.
func measureSetting(rest []byte) (params, data int) {
	switch byteAt(rest, 0) {
	case 'b', 'q', 'd', 'E', 'a', 'm', 'r', 'c', '4', '6':
		return 3, 0
	}
	return 2, 0
}

func measureBarCode(rest []byte) (params, data int) {
	const code39, pdf417 = 0x01, 0x09
	const code128, countedQR, endedQR, countedMicroQR, endedMicroQR = 0x02, 0x19, 0x1A, 0x24, 0x25
	switch byteAt(rest, 0) {
	case code39, code128:
		if length := byteAt(rest, 1); length >= 0x01 && length <= 0x1F {
			return 2, length
		}
	case pdf417, countedQR, countedMicroQR:
		return counted(1)(rest)
	case endedQR, endedMicroQR:
		return terminated(1, NUL)(rest)
	}
	return terminated(1, ETX, CR)(rest)
}

func measureRow(rest []byte) (params, data int) { return 2, byteAt(rest, 1) }

func measureRaster(rest []byte) (params, data int) { return 4, byteAt(rest, 1) }

// byteAt reads a byte that has not arrived yet as zero.
func byteAt(b []byte, i int) int {
	if i < len(b) {
		return int(b[i])
	}
	return 0
}
