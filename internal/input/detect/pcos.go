package detect

import (
	"bytes"
	"regexp"
	"slices"
	"unicode/utf8"

	"pinfeed/pcos"
	"pinfeed/ppd"
)

// ipcl finds the printable spelling of a PcOS command.
var ipcl = regexp.MustCompile(`&%[A-Z0-9][A-Z0-9]`)

// pcosFit is how well a file reads as PcOS.
type pcosFit struct {
	fit
	spelled  bool // its text has IPCL, which proves nothing if the text is a customer's
	hasBands bool // it has graphics, in which another language's signature may turn up
	doubtful bool // it has a command that means something else in ESC/POS
	steps    bool // a line starts after a line feed with no carriage return, and so in the last one's column
	piles    bool // lines end in carriage returns alone, or not at all, and so never show
}

func weighPcOS(head []byte, model ppd.Model) (f pcosFit) {
	var last pcos.Command
	var carriage column
	var astray bool
	var returns, lineFeeds int
	for len(head) > 0 {
		c := pcos.Split(head)
		head = head[len(c.Bytes):]
		f.steps = f.steps || carriage == fedInLine && prints(c)
		switch carriage = carriage.after(c); {
		case c.Op == pcos.OpText:
			f.spelled = f.spelled || ipcl.Match(c.Data)
		case leavesPcOS(c, head) && !astray:
			f.commands, f.own = f.commands+1, f.own+1
			return f
		case c.Op == pcos.OpReturn:
			returns++
		case c.Op == pcos.OpLineFeed:
			lineFeeds++
		case isPcOSFault(c, last, head, model):
			// What follows a command of unknown length may be a picture, in which anything turns up.
			f.faults++
			astray = astray || c.Bytes[0] != byte(pcos.ESC) || c.Op == pcos.OpGraphicsMode || bytes.ContainsAny(c.Bytes, "(&")
		case !bytes.ContainsAny(c.Bytes[:1], "\x00\t\v\f\x1A"):
			f.commands++
			if !astray && isPcOSAlone(c, head) {
				f.own++
			}
			f.hasBands = f.hasBands || prints(c)
			f.doubtful = f.doubtful || meansOtherwise(c, head)
		}
		last = c
	}
	f.steps = f.steps || carriage == fedInLine && returns == 0 // The next job would.
	f.piles = lineFeeds == 0 && returns != 1
	return f
}

// column is where the head stands on a printer that adds no carriage returns.
type column uint8

const (
	atMargin column = iota
	inLine
	fedInLine
)

func (at column) after(c pcos.Command) column {
	switch {
	case prints(c):
		return inLine
	case c.Op == pcos.OpReturn, c.Op == pcos.OpFeedLines:
		return atMargin
	case c.Op == pcos.OpLineFeed && at == inLine:
		return fedInLine
	}
	return at
}

func prints(c pcos.Command) bool {
	return c.Op == pcos.OpText || bandDensity(c) > 0 && len(c.Data) > 0
}

// bandDensity returns the columns to the inch of a band of graphics, or 0 for any other command.
func bandDensity(c pcos.Command) int {
	densities := [...]int{60, 120, 120, 240}
	mode := slices.Index([]pcos.Op{pcos.OpGraphics60, pcos.OpGraphics120, pcos.OpGraphics120Fast, pcos.OpGraphics240}, c.Op)
	if c.Op == pcos.OpGraphicsMode {
		mode = int(c.Params[0])
	}
	if mode < 0 || mode >= len(densities) {
		return 0
	}
	return densities[mode]
}

// leavesPcOS reports whether a command has the printer read what follows in another way: as ESC/POS, or as a BMP file.
func leavesPcOS(c pcos.Command, rest []byte) bool {
	const emulateESCPOS = 3
	return c.Op == pcos.OpFeature && c.Params[0] == emulateESCPOS || string(c.Bytes) == "\x1B\x1C" && bytes.HasPrefix(rest, []byte("PBM"))
}

// isPcOSFault reports whether a piece could not have printed rightly. It lets pass what
// the printers may have inherited from the Proprinter, though their guides do not show it.
func isPcOSFault(c, last pcos.Command, rest []byte, model ppd.Model) bool {
	switch c.Op {
	case pcos.OpUnknown:
		if len(c.Bytes) > 1 {
			return !bytes.ContainsAny(c.Bytes[1:2], "\x0E67NO=[")
		}
		return bytes.ContainsAny(c.Bytes, "\x10\x1C\x1D") // DLE, FS and GS begin commands of ESC/POS.
	case pcos.OpAddress: // the parameter of ESC/POS's ESC E 1
		return last.Op == pcos.OpEmphasizedOn || last.Op == pcos.OpEnhancedOn
	case pcos.OpInitialize: // The impact models lack it, yet tills send it; but a till ends with no form feed.
		return model.Has(ppd.Impact) && bytes.HasSuffix(rest, []byte("\f"))
	case pcos.OpDrawer:
		return c.Params[0]&0x0F == 0
	case pcos.OpAutoLineFeed:
		return !isBit(c.Params[0])
	case pcos.OpPaperSensor:
		return isBit(c.Params[0]) && beginsWithPulse(rest)
	case pcos.OpSelectSlip: // ESC/POS's cut, if it follows the print or the printer takes no slips.
		return !model.Has(ppd.Impact) || last.Bytes != nil && last.Op != pcos.OpEject && printsNothing(rest)
	case pcos.OpMICR: // ESC/POS's other cut
		return !bytes.ContainsAny(c.Params, "EILOPRST")
	case pcos.OpIncomplete:
		return bytes.Equal(c.Bytes, pcos.OpMICR.Append(nil))
	case pcos.OpGraphicsMode:
		return c.Params[0] >= ' ' || tooWide(c, model)
	}
	return tooWide(c, model)
}

// blankEnd finds the end of a job that has nothing left but feeds and ESC/POS's drawer pulses and resets.
var blankEnd = regexp.MustCompile(`(?s)\A([\x00\n\f\r]|\x1B@|\x1Bp.{1,3})*\z`)

func printsNothing(rest []byte) bool { return blankEnd.Match(rest) }

// isBit reports whether a parameter is 0 or 1, as a number or as a digit.
func isBit(b byte) bool { return b <= 1 || b == '0' || b == '1' }

// beginsWithPulse finds the two times that follow ESC/POS's ESC p, where they cannot be the start of a line.
func beginsWithPulse(rest []byte) bool {
	switch {
	case len(rest) < 2 || bytes.ContainsAny(rest[:1], "\r\x1B"):
		return false
	case printsNothing(rest[2:]):
		return true
	case bytes.ContainsAny(rest[:1], "\t\n\x0E\x0F\x12\x18"):
		return false
	}
	return rest[0] < ' ' || rest[1] >= 0xF0 || rest[2] == byte(pcos.ESC)
}

// tooWide reports whether a command is a band whose ink goes far beyond the paper.
func tooWide(c pcos.Command, model ppd.Model) bool {
	density := bandDensity(c)
	return density > 0 && len(bytes.TrimRight(c.Data, "\x00")) > (model.PrintWidth*3/2).In(density)
}

// isPcOSAlone reports whether a command is a sure sign of PcOS.
func isPcOSAlone(c pcos.Command, rest []byte) bool {
	switch c.Op {
	case pcos.OpCut, pcos.OpPitch, pcos.OpFeature, pcos.OpBarCode, pcos.OpRow, pcos.OpEuro, pcos.OpSelectValidation, pcos.OpOpenClamp:
		return true
	case pcos.OpDrawer: // ESC x 1 also chooses an Epson's letter quality.
		return c.Params[0]&0x0F == 2 || printsNothing(rest)
	case pcos.OpSelectSlip:
		return comesSoon(pcos.OpEject, rest)
	}
	return false
}

func comesSoon(op pcos.Op, rest []byte) bool {
	const longestSlip = 4096
	return bytes.Contains(rest[:min(len(rest), longestSlip)], op.Append(nil))
}

// meansOtherwise reports whether a command is a likelier one of ESC/POS: a print mode, bold, a drawer pulse or a cut.
func meansOtherwise(c pcos.Command, rest []byte) bool {
	const firstNationalSet = 64
	switch c.Op {
	case pcos.OpNationalSet:
		return c.Params[0] < firstNationalSet || c.Params[0] >= 0x80
	case pcos.OpPaperSensor:
		return isBit(c.Params[0])
	case pcos.OpEmphasizedOn:
		return len(rest) > 0 && isBit(rest[0]) && !comesSoon(pcos.OpEmphasizedOff, rest)
	case pcos.OpSelectSlip:
		return !isPcOSAlone(c, rest)
	}
	return false
}

// printsAsItIs reports whether a receipt printer makes proper lines of a text that has no commands.
func (f pcosFit) printsAsItIs(head []byte) bool {
	isUnicode := utf8.Valid(head) && utf8.RuneCount(head) < len(head)
	return !f.steps && !f.piles && !isUnicode
}
