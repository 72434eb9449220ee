package detect

import (
	"bytes"

	"pinfeed/internal/input/escp"
	"pinfeed/internal/input/linedata"
	"pinfeed/ppd"
)

// fit is how well a file reads in one language.
type fit struct {
	language Language
	commands int // whole ones, apart from the controls that plain text has too
	own      int // those that its near relations lack
	faults   int // what the language lacks
	cutShort bool
	differs  bool // a near relation would do something else for one of the commands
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
	return fit{language, e.Commands, e.Own, e.Faults, e.CutShort, e.Differs}
}

// bestFit returns the language to translate from, and another that fits as well and would give other paper.
func (j job) bestFit() (best fit, rival Language, doubt bool) {
	best, ibm := weighESCP(j.head, ESCP, escp.Epson), weighESCP(j.head, Proprinter, escp.Proprinter)
	if ibm.beats(best) {
		return ibm, ESCP, false
	}
	return best, Proprinter, !best.beats(ibm) && best.differs
}

// commandLanguage returns the language of a file that is clearly a printer's commands.
func (j job) commandLanguage() (language Language, found bool) {
	if j.isWide() {
		return Text, false
	}
	best, rival, doubt := j.bestFit()
	if j.Model.Language == ppd.PcOS {
		native := weighPcOS(j.head, j.Model)
		if j.sent == Raw && j.staysNative(native, best) {
			return Native, true
		}
		if j.sent != Raw && native.own > 0 && native.faults <= best.faults && bytes.Contains(j.head, []byte{0x1B}) {
			j.Warnf("The file looks like PcOS, but was not sent raw, so its commands are left out: print it with -o raw, or set DataLanguage=Native")
			return Text, false
		}
	}
	if !best.clear() || (best.faults > 0 || best.cutShort) && j.refuse() != nil {
		return Text, false
	}
	if doubt {
		j.Warnf("The job was read as %s, but could be %s, which would print otherwise: say which with DataLanguage", best.language, rival)
	} else {
		j.Infof("The job is translated from %s", best.language)
	}
	return best.language, true
}

// staysNative keeps all that a receipt printer may have printed rightly by itself.
func (j job) staysNative(native pcosFit, best fit) bool {
	switch {
	case native.commands+native.faults == 0:
		return native.printsAsItIs(j.head) && !linedata.Asked(j.Ticket) &&
			j.records().Control == "" && j.refuse() == nil
	case native.own > 0 && native.faults == 0:
		return true
	case native.own == 0 && best.clear() && best.faults < native.faults, j.refuse() != nil:
		return false
	case native.doubtful || native.faults > 0 || native.steps && j.Model.Has(ppd.Impact):
		j.Warnf("The job was sent unchanged, but may not be in the printer's own language: " +
			"if it prints wrongly set DataLanguage=ESCPOS or ESCP, and otherwise DataLanguage=Native")
	}
	return true
}
