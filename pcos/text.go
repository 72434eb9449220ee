package pcos

import "slices"

// TextMode is what a line of text depends on besides its own bytes.
type TextMode struct {
	Pitch    byte // characters per inch, with 17 for 17.1
	Columns  int  // in a full line
	Quality  byte // 0 draft, 1 utility, 2 and 3 near letter quality; on a thermal printer, the font
	CodePage uint16
	Spacing  Steps // how far LF feeds: 6 to 255
	Thermal  bool
}

// The qualities that matter to styles: draft can neither underline nor enhance.
const draftQuality, utilityQuality = 0, 1

// Append appends commands that set the mode, and undo the styles that an earlier job may have left.
func (m TextMode) Append(dst []byte) []byte {
	const off = 0
	dst = OpPitch.Append(dst, m.Pitch)
	dst = OpQuality.Append(dst, m.Quality)
	dst = OpCodePage.Append(dst, byte(m.CodePage>>8), byte(m.CodePage))
	dst = OpSpacing.Append(dst, byte(m.Spacing))
	dst = OpSize.Append(dst, off)
	dst = OpUnderline.Append(dst, off)
	return OpEnhancedOff.Append(dst)
}

// Character is one column of a line of text.
type Character struct {
	Code            byte
	Bold, Underline bool
}

// AppendLine appends commands that print a line and return the head, leaving the paper
// and the mode as they were. The line starts indent columns of Density120 from the margin.
// No code can act as a command, nor any run of them as IPCL. It is for impact printers; AppendSpans serves all.
func (m TextMode) AppendLine(dst []byte, indent int, line []Character) []byte {
	// A full line prints by itself, and the guide does not say whether it also feeds.
	// If it does, the least spacing keeps that from showing.
	full := len(line)+min(indent, 1) >= m.Columns
	if full {
		dst = OpSpacing.Append(dst, 1)
	}
	dst = appendBlankColumns(dst, indent)
	if m.needsUtility(line) {
		dst = OpQuality.Append(appendCharacters(OpQuality.Append(dst, utilityQuality), line), draftQuality)
	} else {
		dst = appendCharacters(dst, line)
	}
	if dst = OpReturn.Append(dst); full {
		dst = OpSpacing.Append(dst, byte(m.Spacing))
	}
	return dst
}

func (m TextMode) needsUtility(text []Character) bool {
	return !m.Thermal && m.Quality == draftQuality && slices.ContainsFunc(text, func(c Character) bool { return c.Bold || c.Underline })
}

// appendCharacters starts and ends in the plain style.
func appendCharacters(dst []byte, text []Character) []byte {
	var current Character
	for _, c := range text {
		dst, current = appendStyle(dst, current, c), c
		switch afterLead := len(dst) > 0 && dst[len(dst)-1] == ipclLead; {
		case c.Code == byte(ENQ): // Even as a parameter it would be heard.
			dst = append(dst, '?')
		case c.Code < ' ', c.Code == ipclSecond && afterLead:
			dst = OpGlyph.Append(dst, c.Code)
		default:
			dst = append(dst, c.Code)
		}
	}
	return appendStyle(dst, current, Character{})
}

// AppendFeed appends the shorter of line feeds and a fine feed.
func (m TextMode) AppendFeed(dst []byte, distance Steps) []byte {
	const mostLines = 3
	if distance%m.Spacing != 0 || distance > mostLines*m.Spacing {
		return AppendFeed(dst, distance)
	}
	for range distance / m.Spacing {
		dst = OpLineFeed.Append(dst)
	}
	return dst
}

// appendBlankColumns moves the head by dots, for which there is no command.
func appendBlankColumns(dst []byte, count int) []byte {
	switch {
	case count <= 0:
		return dst
	case byte(count) == byte(ENQ):
		return appendBlankColumns(appendBlankColumns(dst, 1), count-1)
	default:
		return append(OpGraphics120.Append(dst, byte(count), byte(count>>8)), make([]byte, count)...)
	}
}

func appendStyle(dst []byte, from, to Character) []byte {
	switch {
	case to.Bold && !from.Bold:
		dst = OpEnhancedOn.Append(dst)
	case from.Bold && !to.Bold:
		dst = OpEnhancedOff.Append(dst)
	}
	switch {
	case to.Underline && !from.Underline:
		dst = OpUnderline.Append(dst, 1)
	case from.Underline && !to.Underline:
		dst = OpUnderline.Append(dst, 0)
	}
	return dst
}
