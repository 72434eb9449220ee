package ipds

// FontID is the local id by which text selects a font.
type FontID byte

// FontFlags are the attributes in a font equivalence.
type FontFlags byte

// The flags of a Font, which only serial printers are known to obey.
const (
	FontResident   FontFlags = 0x80 // without it a serial printer expects a download
	FontDoubleHigh FontFlags = 0x10
	FontItalic     FontFlags = 0x08
	FontBold       FontFlags = 0x02
	FontDoubleWide FontFlags = 0x01
)

// DefaultCharacterSet leaves the character set of a Font to its code page. Lasers
// want it, and serial printers want 0.
const DefaultCharacterSet = 0xFFFF

// DefaultFontWidth leaves the width of a Font to its typeface. Serial printers want 0 instead.
const DefaultFontWidth = 0xFFFF

// Font is one entry of Load Font Equivalence.
type Font struct {
	ID       FontID
	HostID   uint16 // names the font inside the printer, where it outlasts the job
	CodePage uint16 // CPGID
	Typeface uint16 // FGID
	Width    uint16 // of a space, in 1/1440 inch; it gives a laser's scalable font its size
	Flags    FontFlags

	CharacterSet uint16 // GCSGID
}

// LoadFonts returns Load Font Equivalence. In home state it replaces the printer's table.
func LoadFonts(fonts ...Font) Command {
	var data []byte
	for _, f := range fonts {
		data = appendWords(append(data, byte(f.ID)),
			int(f.HostID), angle0, int(f.CharacterSet), int(f.CodePage), int(f.Typeface), int(f.Width))
		data = append(data, 0, byte(f.Flags), 0)
	}
	return Command{Code: LoadFontEquivalence, Data: data}
}

// textControl is the type of a control sequence that ends its chain.
type textControl byte

const (
	setInlineMargin  textControl = 0xC0 // SIM
	setSpacing       textControl = 0xC2 // SIA
	moveInline       textControl = 0xC6 // AMI
	setLineIncrement textControl = 0xD0 // SBI
	moveBaseline     textControl = 0xD2 // AMB
	beginLine        textControl = 0xD8 // BLN
	transparentData  textControl = 0xDA // TRN
	drawInlineRule   textControl = 0xE4 // DIR
	drawBaselineRule textControl = 0xE6 // DBR
	selectFont       textControl = 0xF0 // SCFL

	chained = 0x01 // in a type: another control follows without the prefix

	textPrefix, textClass = 0x2B, 0xD3
)

// TextEncoder gathers characters and controls for Write Text, and chains controls that
// follow each other. The zero value is ready for use.
type TextEncoder struct {
	data     []byte
	openType int // where the last control's type is, if no character has followed it; else 0
}

// Character adds one code point of the current font. None can start a control.
func (e *TextEncoder) Character(code byte) {
	if code == textPrefix {
		e.control(transparentData, code)
		return
	}
	e.data, e.openType = append(e.data, code), 0
}

// SelectFont changes to a font that LoadFonts named.
func (e *TextEncoder) SelectFont(id FontID) { e.control(selectFont, byte(id)) }

// MoveInline moves along the line to x.
func (e *TextEncoder) MoveInline(x Length) { e.measure(moveInline, x) }

// MoveBaseline moves up or down to the baseline y.
func (e *TextEncoder) MoveBaseline(y Length) { e.measure(moveBaseline, y) }

// SetLines says where BeginLine goes: to the margin, one increment down.
func (e *TextEncoder) SetLines(margin, increment Length) {
	e.measure(setInlineMargin, margin)
	e.measure(setLineIncrement, increment)
}

// BeginLine moves to the start of the next line.
func (e *TextEncoder) BeginLine() { e.control(beginLine) }

// Rule draws a line to the right of the current position and below it, without moving.
func (e *TextEncoder) Rule(length, thickness Length) {
	e.control(drawInlineRule, append(appendWords(nil, length, thickness), 0)...)
}

// VerticalRule draws a line down from the current position and to its right, without moving.
func (e *TextEncoder) VerticalRule(length, thickness Length) {
	e.control(drawBaselineRule, append(appendWords(nil, length, thickness), 0)...)
}

// SetSpacing adds to the advance of each character on the rest of the page, or
// takes from it if extra is negative.
func (e *TextEncoder) SetSpacing(extra Length) {
	const add, subtract = 0, 1
	if extra < 0 {
		e.control(setSpacing, append(appendWords(nil, -extra), subtract)...)
	} else {
		e.control(setSpacing, append(appendWords(nil, extra), add)...)
	}
}

// Len returns the number of bytes gathered.
func (e *TextEncoder) Len() int { return len(e.data) }

// Flush appends what was gathered to dst as Write Text, and empties the encoder.
func (e *TextEncoder) Flush(dst []byte) []byte {
	for rest := e.data; len(rest) > 0; {
		size := min(len(rest), MaxDataSize)
		dst = Command{Code: WriteText, Data: rest[:size]}.Append(dst)
		rest = rest[size:]
	}
	e.data, e.openType = e.data[:0], 0
	return dst
}

func (e *TextEncoder) measure(kind textControl, distance Length) {
	e.control(kind, byte(distance>>8), byte(distance))
}

func (e *TextEncoder) control(kind textControl, parameters ...byte) {
	if e.openType > 0 {
		e.data[e.openType] |= chained
	} else {
		e.data = append(e.data, textPrefix, textClass)
	}
	e.openType = len(e.data) + 1
	e.data = append(append(e.data, byte(2+len(parameters)), byte(kind)), parameters...)
}
