package detect

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"unicode/utf8"

	"pinfeed/internal/mark"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

// streamLanguage recognises printer data that no text resembles: IPDS, and the filter's own PcOS.
func (j job) streamLanguage() ppd.Language {
	_, marked := mark.FromPcOS(j.head)
	switch {
	case j.sent == AsText:
		return ""
	case marked:
		return ppd.PcOS
	case looksIPDS(j.head):
		return ppd.IPDS
	}
	return ""
}

// looksIPDS follows the first command's length, since the byte that begins every command's code is also EBCDIC's O.
func looksIPDS(head []byte) bool {
	const codeClass, shortest = 0xD6, 5
	if len(head) < 3 || head[2] != codeClass {
		return false
	}
	length := int(binary.BigEndian.Uint16(head))
	if length+2 >= len(head) || length < shortest {
		return head[0] == 0 || length == len(head)
	}
	const longestText = 0x3FFF // Beyond this the length's first byte could be a character.
	return head[length+2] == codeClass && (length <= longestText || head[length] < 0x40) || length < 8
}

// ipcl finds the printable spelling of a PcOS command.
var ipcl = regexp.MustCompile(`&%[A-Z0-9][A-Z0-9]`)

// pcosFit is how well a file reads as PcOS.
type pcosFit struct {
	fit
	spelled  bool // its text has IPCL, which proves nothing if the text is a customer's
	doubtful bool // it has a command that means something else in ESC/POS
	steps    bool // a line feed follows text with no carriage return, and so keeps the column
	piles    bool // lines end in carriage returns alone, or not at all, and so never show
}

func weighPcOS(head []byte, model ppd.Model) (f pcosFit) {
	const emulateESCPOS = 3 // after which the printer reads the rest by itself
	var last pcos.Command
	var inLine, astray bool
	var returns, lineFeeds int
	for len(head) > 0 {
		c := pcos.Split(head)
		head = head[len(c.Bytes):]
		switch {
		case c.Op == pcos.OpText:
			inLine, f.spelled = true, f.spelled || ipcl.Match(c.Data)
		case c.Op == pcos.OpFeature && c.Params[0] == emulateESCPOS && !astray:
			f.commands, f.own = f.commands+1, f.own+1
			return f
		case c.Op == pcos.OpReturn:
			inLine, returns = false, returns+1
		case c.Op == pcos.OpLineFeed:
			f.steps, lineFeeds = f.steps || inLine, lineFeeds+1
		case isPcOSFault(c, last, head, model):
			// What follows a command of unknown length may be a picture, in which anything turns up.
			f.faults++
			astray = astray || c.Bytes[0] != byte(pcos.ESC) || c.Op == pcos.OpGraphicsMode || bytes.ContainsAny(c.Bytes, "(&")
		case !bytes.ContainsAny(c.Bytes[:1], "\x00\t\v\f\x1A"):
			f.commands++
			if !astray && isPcOSAlone(c, head) {
				f.own++
			}
			f.doubtful = f.doubtful || meansOtherwise(c, head)
		}
		last = c
	}
	f.piles = lineFeeds == 0 && returns != 1
	return f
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
	case pcos.OpGraphicsMode:
		return c.Params[0] >= ' ' || c.Params[0] <= 3 && tooWide(len(c.Data), [...]int{60, 120, 120, 240}[c.Params[0]], model)
	case pcos.OpGraphics240:
		return tooWide(len(c.Data), 240, model)
	case pcos.OpGraphics60:
		return tooWide(len(c.Data), 60, model)
	case pcos.OpGraphics120, pcos.OpGraphics120Fast:
		return tooWide(len(c.Data), 120, model)
	}
	return false
}

// isBit reports whether a parameter is 0 or 1, as a number or as a digit.
func isBit(b byte) bool { return b <= 1 || b == '0' || b == '1' }

// beginsWithPulse finds the two times that follow ESC/POS's ESC p, where they cannot be the start of a line.
func beginsWithPulse(rest []byte) bool {
	if len(rest) < 2 || bytes.ContainsAny(rest[:1], "\t\n\r\x0E\x0F\x12\x1B") {
		return false
	}
	return len(rest) == 2 || rest[0] < ' ' || rest[2] == byte(pcos.ESC)
}

// tooWide allows for a band that a program has padded with blank columns.
func tooWide(columns, dotsPerInch int, model ppd.Model) bool {
	return columns > (model.PrintWidth * 3 / 2).In(dotsPerInch)
}

// isPcOSAlone reports whether a command is a sure sign of PcOS.
func isPcOSAlone(c pcos.Command, rest []byte) bool {
	switch c.Op {
	case pcos.OpCut, pcos.OpPitch, pcos.OpFeature, pcos.OpBarCode, pcos.OpRow, pcos.OpEuro, pcos.OpSelectValidation, pcos.OpOpenClamp:
		return true
	case pcos.OpDrawer: // ESC x 1 also chooses an Epson's letter quality.
		return c.Params[0]&0x0F == 2 || len(rest) == 0
	case pcos.OpSelectSlip:
		return bytes.Contains(rest[:min(len(rest), 4096)], pcos.OpEject.Append(nil))
	}
	return false
}

// meansOtherwise reports whether a command is a likelier one of ESC/POS: a print mode, a drawer pulse or a cut.
func meansOtherwise(c pcos.Command, rest []byte) bool {
	const firstNationalSet = 64
	switch c.Op {
	case pcos.OpNationalSet:
		return c.Params[0] < firstNationalSet || c.Params[0] >= 0x80
	case pcos.OpPaperSensor:
		return isBit(c.Params[0])
	case pcos.OpIncomplete, pcos.OpMICR:
		return bytes.HasPrefix(c.Bytes, pcos.OpMICR.Append(nil)) && len(rest) == 0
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
