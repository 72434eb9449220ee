package detect

import (
	"bytes"
	"regexp"

	"pinfeed/internal/input/escp"
	"pinfeed/internal/input/escpos"
	"pinfeed/internal/input/linedata"
	"pinfeed/ppd"
)

// fit is how well a file reads in one language.
type fit struct {
	language Language
	commands int // whole ones, apart from the controls that plain text has too
	own      int // those that its near relations lack
	telling  int // those of a dot-matrix language that no till program writes
	faults   int // what the language lacks
	cutShort bool
	differs  bool // a near relation would do something else for one of the commands

	rival Language // fits as well and would give other paper; Native if none does
}

// clear allows for a few commands of some maker's own.
func (f fit) clear() bool { return f.commands > 0 && 3*f.faults <= f.commands }

func (f fit) beats(other fit) bool {
	if f.clear() != other.clear() {
		return f.clear()
	}
	return f.faults < other.faults || f.faults == other.faults && f.own > other.own
}

func weighESCP(head []byte, language Language, dialect escp.Dialect) fit {
	e := escp.Weigh(head, dialect)
	return fit{
		language: language, commands: e.Commands, own: e.Own, telling: e.Telling, faults: e.Faults,
		cutShort: e.CutShort, differs: e.Differs,
	}
}

// dotMatrixFit returns the better of ESC/P and Proprinter, which is ESC/P where they fit alike.
func dotMatrixFit(head []byte) fit {
	epson, ibm := weighESCP(head, ESCP, escp.Epson), weighESCP(head, Proprinter, escp.Proprinter)
	if ibm.beats(epson) {
		return ibm
	}
	if !epson.beats(ibm) && epson.differs {
		epson.rival = Proprinter
	}
	return epson
}

var (
	// bareSwitch finds ESC E, G or M without the parameter that ESC/POS gives them.
	bareSwitch = regexp.MustCompile(`\x1B[EGM]([^\x00-\x020-2]|\z)`)

	// unlikeCommand finds any escape sequence but the few that ESC/POS and ESC/P carry out alike.
	unlikeCommand = regexp.MustCompile(`\x1B[^-@2]`)
)

// bestFit returns the language to translate from. Where the bytes do not decide, the kind of printer does.
func (j job) bestFit() fit {
	own, shared, foreign := escpos.Evidence(j.head)
	till, matrix := fit{language: ESCPOS, commands: own + shared, own: own, faults: foreign}, dotMatrixFit(j.head)
	matrix.own = 0 // It was counted against the other dot-matrix language.
	switch {
	case matrix.faults == 0 && matrix.telling > 0: // Whatever looks like ESC/POS lies within an image.
		return matrix
	case till.beats(matrix):
		return till
	case matrix.beats(till), bareSwitch.Match(j.head):
		return matrix
	}
	best, other := matrix, till
	if j.Model.Language == ppd.PcOS && !bytes.HasSuffix(j.head, []byte("\f")) {
		best, other = till, matrix
	}
	if unlikeCommand.Match(j.head) {
		best.rival = other.language
	}
	return best
}

// commandLanguage returns the language of a file that is clearly a printer's commands.
func (j job) commandLanguage() (language Language, found bool) {
	if j.isWide() {
		return Text, false
	}
	best := j.bestFit()
	if j.Model.Language == ppd.PcOS {
		native := weighPcOS(j.head, j.Model)
		if j.sent == Raw && j.staysNative(native, best) {
			return Native, true
		}
		if j.sent != Raw && native.own > 0 && native.faults <= best.faults && j.refuse() == nil {
			j.Warnf("The file looks like PcOS, but was not sent raw, so its commands are left out: print it with -o raw, or set DataLanguage=Native")
			return Text, false
		}
	}
	if !best.clear() || j.refuseUnless(best) != nil {
		return Text, false
	}
	if best.rival != Native {
		j.Warnf("The job was read as %s, but could be %s, which would print otherwise: say which with DataLanguage", best.language, best.rival)
	} else {
		j.Infof("The job is translated from %s", best.language)
	}
	return best.language, true
}

// refuseUnless lets only a faultless reading outweigh the signature of another language, which may turn up in an image.
func (j job) refuseUnless(best fit) error {
	if best.faults == 0 && !best.cutShort && best.own+best.telling > 0 {
		return nil
	}
	return j.refuse()
}

// staysNative keeps all that a receipt printer may have printed rightly by itself.
func (j job) staysNative(native pcosFit, best fit) bool {
	switch {
	case native.faults == 0 && (native.own > 0 || native.spelled):
		return true
	case native.commands+native.faults == 0:
		if !native.printsAsItIs(j.head) || linedata.Asked(j.Ticket) || j.refuse() != nil {
			return false
		}
		j.warnOfCarriageControl()
	case best.clear() && best.faults < native.faults && (native.own == 0 || best.own > native.own),
		(native.faults > 0 || !native.hasBands) && j.refuse() != nil:
		return false
	case native.doubtful || native.faults > 0 || native.steps:
		j.Warnf("The job was sent unchanged, but may not be in the printer's own language: " +
			"if it prints wrongly set DataLanguage=ESCPOS or ESCP, and otherwise DataLanguage=Native")
	}
	return true
}
