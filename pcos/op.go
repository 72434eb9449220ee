package pcos

import "math/bits"

// Op identifies a command by the one to three bytes that begin it, first byte highest.
type Op uint32

// Pieces of a stream that are not commands.
const (
	OpText       Op = 1<<24 + iota // a run of printable bytes
	OpUnknown                      // bytes that begin no known command
	OpIncomplete                   // a command whose end is missing
)

// Single control bytes.
const (
	OpNull        Op = 0x00 // NUL; that the printer ignores it is inferred
	OpAddress     Op = 0x01 // SOH a
	OpInquire     Op = 0x05 // ENQ id
	OpBell        Op = 0x07 // BEL; may open a drawer
	OpBackspace   Op = 0x08 // BS; may open a drawer
	OpTab         Op = 0x09 // HT
	OpLineFeed    Op = 0x0A // LF
	OpVerticalTab Op = 0x0B // VT
	OpFormFeed    Op = 0x0C // FF
	OpReturn      Op = 0x0D // CR
	OpWideOn      Op = 0x0E // SO
	OpPitch17     Op = 0x0F // SI
	OpPitch10     Op = 0x12 // DC2
	OpWideOff     Op = 0x14 // DC4
	OpCancel      Op = 0x18 // CAN
)

// Graphics.
const (
	OpGraphics60       Op = 0x1B4B // ESC K n1 n2 data
	OpGraphics120      Op = 0x1B4C // ESC L n1 n2 data
	OpGraphics120Fast  Op = 0x1B59 // ESC Y n1 n2 data; no two dots adjacent
	OpGraphics240      Op = 0x1B5A // ESC Z n1 n2 data
	OpGraphicsMode     Op = 0x1B2A // ESC * m n1 n2 data
	OpReassignGraphics Op = 0x1B3F // ESC ? c m
	OpUnidirectional   Op = 0x1B55 // ESC U n
	OpGraphicSave      Op = 0x1B67 // ESC g n
)

// Motion.
const (
	OpFeed             Op = 0x1B4A // ESC J n
	OpFeedLines        Op = 0x1B64 // ESC d n
	OpSpacing          Op = 0x1B33 // ESC 3 n
	OpSpacingEighth    Op = 0x1B30 // ESC 0
	OpSpacingSevenDots Op = 0x1B31 // ESC 1
	OpStoreSpacing     Op = 0x1B41 // ESC A n
	OpApplySpacing     Op = 0x1B32 // ESC 2
	OpReverseLine      Op = 0x1B5D // ESC ]
	OpAutoLineFeed     Op = 0x1B35 // ESC 5 n
	OpTopOfForm        Op = 0x1B34 // ESC 4
	OpFormLength       Op = 0x1B43 // ESC C lines, or ESC C 0 inches
	OpVerticalStops    Op = 0x1B42 // ESC B n... 0
	OpTabStops         Op = 0x1B44 // ESC D n... 0
	OpDefaultStops     Op = 0x1B52 // ESC R
	OpMargins          Op = 0x1B58 // ESC X left right
	OpJustify          Op = 0x1B61 // ESC a n
)

// Text.
const (
	OpPitch         Op = 0x1B5B50 // ESC [ P cpi
	OpPitch12       Op = 0x1B3A   // ESC :
	OpPitch24       Op = 0x1B0F   // ESC SI
	OpQuality       Op = 0x1B49   // ESC I n
	OpDraft         Op = 0x1B23   // ESC # 0
	OpSize          Op = 0x1B57   // ESC W n
	OpStyle         Op = 0x1B5B40 // ESC [ @ 4 0 k 0 n m
	OpUnderline     Op = 0x1B2D   // ESC - n
	OpOverscore     Op = 0x1B5F   // ESC _ n
	OpEnhancedOn    Op = 0x1B47   // ESC G
	OpEnhancedOff   Op = 0x1B48   // ESC H
	OpEmphasizedOn  Op = 0x1B45   // ESC E
	OpEmphasizedOff Op = 0x1B46   // ESC F
	OpScript        Op = 0x1B53   // ESC S n
	OpScriptOff     Op = 0x1B54   // ESC T
	OpItalicOn      Op = 0x1B2547 // ESC % G
	OpItalicOff     Op = 0x1B2548 // ESC % H
	OpCharacterGap  Op = 0x1B56   // ESC V n
	OpRotate        Op = 0x1B72   // ESC r n
	OpRotatedLength Op = 0x1B73   // ESC s n
	OpRotatedGaps   Op = 0x1B75   // ESC u (line dots)... 0
	OpGlyph         Op = 0x1B5E   // ESC ^ n
	OpNationalSet   Op = 0x1B21   // ESC ! n
	OpCodePage      Op = 0x1B5B54 // ESC [ T high low
	OpEuro          Op = 0x1B5B43 // ESC [ C n
	OpRemap         Op = 0x1B5B53 // ESC [ S n1 n2 data
)

// Mechanism, stations and bar codes.
const (
	OpCut                Op = 0x1B76 // ESC v
	OpDrawer             Op = 0x1B78 // ESC x n
	OpPaperSensor        Op = 0x1B70 // ESC p n
	OpIgnorePaperOut     Op = 0x1B38 // ESC 8
	OpObeyPaperOut       Op = 0x1B39 // ESC 9
	OpSelectReceipt      Op = 0x1B66 // ESC f
	OpOpenClamp          Op = 0x1B11 // ESC DC1
	OpCloseClamp         Op = 0x1B13 // ESC DC3
	OpSelectValidation   Op = 0x1B14 // ESC DC4
	OpSelectValidationAt Op = 0x1B6A // ESC j n
	OpSelectSlip         Op = 0x1B69 // ESC i
	OpEject              Op = 0x1B6B // ESC k
	OpRelease            Op = 0x1B7A // ESC z
	OpMICR               Op = 0x1B6D // ESC m c
	OpSetting            Op = 0x1B19 // ESC EM c n
	OpBarCode            Op = 0x1B62 // ESC b n data ETX
)

// Control and status.
const (
	OpFeature       Op = 0x1B79 // ESC y n
	OpDiagnostics   Op = 0x1B7E // ESC ~ n
	OpSelectPrinter Op = 0x1B3C // ESC < n
	OpMarker        Op = 0x1B71 // ESC q n
	OpDynamicStatus Op = 0x1B77 // ESC w n
)

// Commands of the thermal models. The impact models' guides do not show them.
const (
	OpInitialize   Op = 0x1B40 // ESC @
	OpRow          Op = 0x1B68 // ESC h colour length format data
	OpRaster       Op = 0x1B2E // ESC . indent length r1 r2 data
	OpColor        Op = 0x1B63 // ESC c n
	OpBellSetup    Op = 0x1B07 // ESC BEL n1 n2 n3
	OpPosition     Op = 0x1B6E // ESC n n1 n2
	OpFeedToMark   Op = 0x1B0B // ESC VT
	OpReverseLines Op = 0x1B65 // ESC e n
	OpEncoding     Op = 0x1B2B // ESC + c
)

// String says in a few words what the command does.
func (op Op) String() string {
	switch op {
	case OpText:
		return "text"
	case OpIncomplete:
		return "incomplete command"
	default:
		if s, ok := syntaxes[op]; ok {
			return s.name
		}
		return "unknown command"
	}
}

// Append adds the command's leading bytes and then params to dst. It checks nothing.
func (op Op) Append(dst []byte, params ...byte) []byte {
	for i := op.length() - 1; i >= 0; i-- {
		dst = append(dst, byte(op>>(8*i)))
	}
	return append(dst, params...)
}

// length counts the leading bytes.
func (op Op) length() int {
	if op >= OpText {
		return 0
	}
	return max(1, (bits.Len32(uint32(op))+7)/8)
}
