package escp

import "bytes"

// Evidence is how well the start of a file reads as one dialect.
type Evidence struct {
	Commands int  // whole commands, apart from the controls that plain text has too
	Own      int  // those of them that the other dialect lacks
	Telling  int  // those of them that no till program writes, or not in that form
	Faults   int  // what the dialect lacks
	CutShort bool // the last command has no end
	Differs  bool // the other dialect would do something else for one of the commands

	pins                 int
	returns, lineFeeds   int
	upper                []byte // some of the text that is not ASCII
	spacingIsSet         bool   // by ESC A
	spacingDependsOnPins bool
}

const (
	// textControls are no sign of a printer's language.
	textControls = "\x00\a\b\t\n\v\f\r\x1A"

	// differing holds the sequences that both dialects have, with other meanings.
	differing = "45:=BDIPQRX\\^ej"
)

// Weigh reads the start of a file as a dialect.
func Weigh(start []byte, d Dialect) Evidence {
	const enoughText = 4096
	own, other := epson, proprinter
	if d == Proprinter {
		own, other = proprinter, epson
	}
	e := Evidence{pins: 9}
	var last piece
	for len(start) > 0 {
		p := own.split(start)
		switch {
		case p.kind == text:
			if len(e.upper) < enoughText && bytes.ContainsFunc(p.params, func(r rune) bool { return r >= 0x80 }) {
				e.upper = append(e.upper, p.params...)
			}
		case p.kind == unknown, p.what == "unknown", isStrayNull(last, p):
			e.Faults++
		case p.kind == cutShort:
			e.CutShort = true
		default:
			e.count(p, last, other.split(start), d)
		}
		start, last = start[p.length():], p
	}
	return e
}

// isStrayNull finds the parameter that another language gives to a command that has none here.
func isStrayNull(last, p piece) bool {
	return p.name[0] == 0 && len(last.name) == 2 && len(last.params) == 0 && last.name[1] != '@'
}

func (e *Evidence) count(p, last, otherwise piece, d Dialect) {
	switch name := string(p.name); {
	case name == "\r":
		e.returns++
	case name == "\n":
		e.lineFeeds++
	case len(name) == 1 && bytes.ContainsAny(p.name, textControls):
	default:
		e.Commands++
		e.spacingIsSet = e.spacingIsSet || name == "\x1BA"
		e.Differs = e.Differs || e.spacingIsSet && name == "\x1B2"
		// Only a Proprinter needs ESC 2 to start the spacing that ESC A has set.
		if otherwise.kind != known || d == Proprinter && name == "\x1B2" && string(last.name) == "\x1BA" {
			e.Own++
		}
		if len(name) == 2 {
			e.Differs = e.Differs || bytes.ContainsAny(p.name, differing)
			e.spacingDependsOnPins = e.spacingDependsOnPins || bytes.ContainsAny(p.name, "3AJ")
		}
		if !suitsATill(p) {
			e.Telling++
		}
		if needs24Pins(p, d) {
			e.pins = 24
		}
	}
}

// suitsATill reports whether ESC/POS, which was made from ESC/P, kept a command.
func suitsATill(p piece) bool {
	if string(p.name) == "\x1B*" {
		return p.params[0]&^0x21 == 0
	}
	return len(p.name) == 2 && bytes.ContainsAny(p.name, " !$%&-23=?@DEGJMRTUV\\acdeimprt")
}

func needs24Pins(p piece, d Dialect) bool {
	switch string(p.name) {
	case "\x1B*":
		return imageModes[p.params[0]].pins >= 24
	case "\x1B+", "\x1B.", "\x1BX", "\x1Bc", "\x1B(U", "\x1B(C", "\x1B(c", "\x1B(V", "\x1B(v", "\x1B(G", "\x1B(-":
		return d != Proprinter
	}
	return false
}
