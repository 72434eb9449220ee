package pcossim

import (
	"slices"
	"time"

	"pinfeed/internal/sim/paper"
	"pinfeed/pcos"
)

// pitch is a character width, and how many such characters each zone takes.
type pitch struct {
	width        columns
	wide, narrow columns
}

// pitches is keyed by the parameter of ESC [ P.
var pitches = map[byte]pitch{
	8: {15, 22, 19}, 10: {12, 28, 24}, 12: {10, 34, 28}, 15: {8, 42, 36},
	17: {7, 48, 40}, 20: {6, 56, 48}, 24: {5, 66, 57},
}

// thermalCells are the widths that the iTherm's list of pitches implies.
var thermalCells = map[byte]columns{8: 26, 10: 21, 12: 17, 13: 16, 15: 14, 16: 13, 17: 12, 20: 10, 24: 9}

// pitchOf returns the zero pitch for one that the printer lacks.
func (p *Printer) pitchOf(perInch byte) pitch {
	head, cell := p.config.Profile.head, thermalCells[perInch]
	if !head.thermal || cell == 0 && pitches[perInch].width == 0 {
		return pitches[perInch]
	}
	return pitch{cell, head.zone / cell, head.narrowZone / cell}
}

// characterGap is the room that ESC V adds to a character, in columns.
func (m *modes) characterGap() float64 {
	unitsInCell := 12.0
	if m.quality == draft {
		unitsInCell = 10
	}
	return float64(m.gap) * float64(m.pitch.width) / unitsInCell
}

type justification byte

const (
	left justification = iota
	center
	right
)

type quality byte

const (
	draft quality = iota
	utility
	letterSerif
	letterSans
)

// modes is what commands have set.
type modes struct {
	ipcl, autoLF, quiet, unidirectional, ignorePaperOut bool

	spacing, storedSpacing, formLength pcos.Steps

	pitch       pitch
	gap         byte // between characters, in the units of ESC V
	quality     quality
	style       paper.Style
	characters  *characterSet
	justify     justification
	left, right columns // the margins; right is 0 for none
	tabs        []byte  // nil for every eighth column

	formWait            map[station]time.Duration // 0 waits for ever, as below
	clampOpen, pathWait time.Duration
	slipTop             pcos.Steps
	barCodePasses       byte
}

// Bounds of the form settings.
const (
	maxFormSetting = 15
	formWaitUnit   = time.Minute
	ejectWaitUnit  = 2 * time.Second
)

func (p *Printer) menuModes() modes {
	m := modes{
		ipcl: true, autoLF: p.config.AutoLF,
		spacing: lineHeight, storedSpacing: lineHeight, formLength: 11 * pcos.StepsPerInch,
		pitch: p.pitchOf(15), quality: utility, characters: codePage(p.config.CodePage),
		formWait:  map[station]time.Duration{slip: p.config.FormTimeout, validation: p.config.FormTimeout},
		clampOpen: ejectWaitUnit, pathWait: maxFormSetting * ejectWaitUnit, slipTop: maxFormSetting * pcos.WirePitch,
	}
	if p.config.Draft {
		m.quality = draft
	}
	if m.characters == nil {
		m.characters = codePage(437)
	}
	return m
}

func (p *Printer) setSpacing(c pcos.Command) bool {
	m := &p.modes
	switch c.Op {
	case pcos.OpSpacing:
		if p.inRange(c, c.Params[0], 1, 255) {
			m.spacing = pcos.Steps(c.Params[0])
		}
	case pcos.OpSpacingEighth:
		m.spacing = lineHeight
	case pcos.OpSpacingSevenDots:
		m.spacing = 7 * pcos.WirePitch
	case pcos.OpStoreSpacing:
		if p.inRange(c, c.Params[0], 1, 85) {
			m.storedSpacing = pcos.Steps(c.Params[0]) * pcos.WirePitch
		}
	case pcos.OpApplySpacing:
		m.spacing = m.storedSpacing
	case pcos.OpAutoLineFeed:
		m.autoLF = p.isOn(c)
	case pcos.OpFormLength:
		if c.Params[0] != 0 {
			m.formLength = pcos.Steps(c.Params[0]) * m.spacing
		} else if p.inRange(c, c.Params[1], 1, 255) {
			m.formLength = pcos.Steps(c.Params[1]) * pcos.StepsPerInch
		}
	default:
		return false
	}
	return true
}

func (p *Printer) setLayout(c pcos.Command) bool {
	m := &p.modes
	switch c.Op {
	case pcos.OpJustify:
		if p.inRange(c, c.Params[0], byte(left), byte(right)) {
			m.justify = justification(c.Params[0])
		}
	case pcos.OpMargins:
		first, last := c.Params[0], c.Params[1]
		if most := byte(p.lineLength()); p.inRange(c, first, 1, most-2) && p.inRange(c, last, first+2, most) {
			m.left, m.right = columns(first-1)*m.pitch.width, columns(last)*m.pitch.width
		}
	case pcos.OpTabStops:
		m.tabs = slices.Clone(c.Data)
	case pcos.OpDefaultStops:
		m.tabs = nil
	case pcos.OpCharacterGap:
		if p.inRange(c, c.Params[0], 0, 11) {
			m.gap = c.Params[0]
		}
	case pcos.OpRotate, pcos.OpColor:
		return c.Params[0] == 0 // only upright black is simulated
	default:
		return false
	}
	return true
}

// lineLength counts the characters that fit on a line.
func (p *Printer) lineLength() columns {
	if p.config.Profile.Narrow {
		return p.modes.pitch.narrow
	}
	return p.modes.pitch.wide
}

var shortPitchCommands = map[pcos.Op]byte{pcos.OpPitch10: 10, pcos.OpPitch12: 12, pcos.OpPitch17: 17, pcos.OpPitch24: 24}

func (p *Printer) setFont(c pcos.Command) bool {
	m := &p.modes
	switch c.Op {
	case pcos.OpPitch10, pcos.OpPitch12, pcos.OpPitch17, pcos.OpPitch24:
		m.pitch, m.gap = p.pitchOf(shortPitchCommands[c.Op]), 0
	case pcos.OpPitch:
		if chosen := p.pitchOf(c.Params[0]); chosen.width > 0 {
			m.pitch, m.gap = chosen, 0
		} else {
			p.violate("there is no pitch of %d cpi", c.Params[0])
		}
	case pcos.OpQuality:
		if p.inRange(c, c.Params[0], 0, 7) {
			m.quality = quality(c.Params[0] % 4)
		}
	case pcos.OpDraft:
		if p.inRange(c, c.Params[0], 0, 0) {
			m.quality = draft
		}
	case pcos.OpSize:
		if p.inRange(c, c.Params[0], 0, 3) {
			m.setStyle(paper.DoubleWide, c.Params[0]&1 != 0)
			m.setStyle(paper.DoubleHigh, c.Params[0]&2 != 0)
		}
	case pcos.OpStyle:
		p.setMultipliers(c)
	default:
		return false
	}
	return true
}

// setMultipliers carries out ESC [ @, in which a zero leaves a setting as it is.
func (p *Printer) setMultipliers(c pcos.Command) {
	if len(c.Data) != 4 {
		p.violate("%v takes 4 bytes, not %d", c.Op, len(c.Data))
		return
	}
	set := func(style paper.Style, n, on byte) {
		if p.inRange(c, n, 0, 2) && n != 0 {
			p.modes.setStyle(style, n == on)
		}
	}
	set(paper.Italic, c.Data[0], 1)
	set(paper.DoubleHigh, c.Data[2]&0x0F, 2)
	set(paper.DoubleWide, c.Data[3], 2)
}

func (p *Printer) setAttribute(c pcos.Command) bool {
	m := &p.modes
	switch c.Op {
	case pcos.OpWideOn, pcos.OpWideOff:
		p.line.wide = c.Op == pcos.OpWideOn
	case pcos.OpUnderline:
		m.setStyle(paper.Underline, p.isOn(c))
	case pcos.OpEnhancedOn, pcos.OpEnhancedOff:
		m.setStyle(paper.DoubleStrike, c.Op == pcos.OpEnhancedOn)
	case pcos.OpEmphasizedOn, pcos.OpEmphasizedOff:
		m.setStyle(paper.Bold, c.Op == pcos.OpEmphasizedOn)
	case pcos.OpItalicOn, pcos.OpItalicOff:
		m.setStyle(paper.Italic, c.Op == pcos.OpItalicOn)
	case pcos.OpOverscore, pcos.OpScript:
		p.isOn(c) // checked but not drawn
	case pcos.OpScriptOff:
	default:
		return false
	}
	return true
}

func (m *modes) setStyle(style paper.Style, on bool) {
	if m.style &^= style; on {
		m.style |= style
	}
}

// setting carries out ESC EM.
func (p *Printer) setting(c pcos.Command) {
	m, n := &p.modes, c.Params[1]
	if p.config.Profile.Thermal() {
		p.thermalSetting(c)
		return
	}
	if !p.inRange(c, n, 0, maxFormSetting) {
		return
	}
	switch c.Params[0] {
	case 'S':
		m.formWait[slip] = time.Duration(n) * formWaitUnit
	case 'V':
		m.formWait[validation] = time.Duration(n) * formWaitUnit
	case 'U':
		m.clampOpen = time.Duration(n) * ejectWaitUnit
	case 'W':
		m.pathWait = time.Duration(n) * ejectWaitUnit
	case 'P':
		m.slipTop = pcos.Steps(n) * pcos.WirePitch
	case 'B':
		m.barCodePasses = n
	case 'C', 'D', 'J': // two short delays, and the placing of bar codes
	default:
		p.violate("unknown setting % X", c.Bytes)
	}
}

// thermalSetting takes the settings of bar codes, which are not drawn, and periodic status.
func (p *Printer) thermalSetting(c pcos.Command) {
	const statusUnit = 100 * time.Millisecond // a guess
	switch c.Params[0] {
	case 'P':
		p.statusEvery = time.Duration(c.Params[1]) * statusUnit
		p.volunteerStatus()
	case 'S', 'V', 'U', 'C', 'D':
		p.violate("a setting for forms (% X) is not for this model", c.Bytes)
	}
}
