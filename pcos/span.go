package pcos

// Span is characters that stand side by side.
type Span struct {
	X    int // of the first cell's left edge, in the mode's dots from the margin
	Wide bool
	Text []Character
}

// Line is the spans that share a baseline, from left to right.
type Line struct {
	// High doubles the height. An impact printer grows the line upward, and the feed is the caller's to double.
	High  bool
	Spans []Span
}

// The bits of ESC W's parameter.
const wideBit, highBit = 1, 2

// DotsPerInch is the unit of the mode's distances across the paper: 120, or 203 on a thermal printer.
func (m TextMode) DotsPerInch() int {
	if m.Thermal {
		return DotsPerInch
	}
	return int(Density120)
}

// Cell is the width of a character in dots, or 0 in a mode without a pitch.
func (m TextMode) Cell() int {
	perInch := int(Density120)
	if m.Thermal {
		perInch = 208 // each pitch that the guide lists is this over a whole number
	}
	if m.Pitch == 0 {
		return 0
	}
	return (perInch + int(m.Pitch)/2) / int(m.Pitch)
}

// gapUnits is how many of ESC V's units make a cell. It is 1 where that command is not to be relied on.
func (m TextMode) gapUnits() int {
	switch {
	case m.Thermal || m.Pitch == 8:
		return 1
	case m.Quality == draftQuality:
		return 10
	}
	return 12
}

// Reach returns the nearest place to x at which a span can start. That is within
// a dot of x on an impact printer, except within the first cell and at 8 cpi; a
// thermal printer has whole cells only.
func (m TextMode) Reach(x int) int { return int(m.ExactReach(x) + 0.5) }

// ExactReach is Reach before it is rounded to a dot.
func (m TextMode) ExactReach(x int) float64 {
	return float64(m.unitsTo(x)*m.Cell()) / float64(m.gapUnits())
}

func (m TextMode) unitsTo(x int) int {
	cell, units := m.Cell(), m.gapUnits()
	if x < cell {
		return max(0, 2*x/cell) * units
	}
	distance := (x*units + cell/2) / cell
	if m.needsInquiry(distance) {
		distance++
	}
	return distance
}

// needsInquiry reports whether a gap is one space that only the byte ENQ could widen enough.
func (m TextMode) needsInquiry(gap int) bool {
	return m.gapUnits() > 1 && gap == m.gapUnits()+int(ENQ)
}

// AppendSpans appends commands that print a line and return the head, leaving the paper and the
// mode as they were. Each span starts at its Reach; on a thermal printer, no sooner than the
// one before ends. No code can act as a command, nor any run of them as IPCL.
func (m TextMode) AppendSpans(dst []byte, line Line) []byte {
	if len(line.Spans) == 0 {
		return dst
	}
	plain, last := m, line.Spans[len(line.Spans)-1]
	for _, span := range line.Spans {
		if m.needsUtility(span.Text) {
			m.Quality = utilityQuality
			dst = OpQuality.Append(dst, m.Quality)
		}
	}
	cell := m.gapUnits()
	full := m.unitsTo(last.X)+last.cells()*cell > (m.Columns-2)*cell
	if full {
		dst = OpSpacing.Append(dst, 1) // as in AppendLine
	}
	var narrow, size byte
	if line.High {
		narrow = highBit
	}
	resize := func(to byte) {
		if size != to {
			dst, size = OpSize.Append(dst, to), to
		}
	}
	at := 0
	for _, span := range line.Spans {
		start := m.unitsTo(span.X)
		if gap := start - at; gap != 0 && gap < cell && !m.Thermal || m.needsInquiry(gap) {
			dst, at = OpReturn.Append(dst), 0 // no space has that width: take another pass
		}
		if start > at {
			resize(narrow)
			dst, at = appendGap(dst, (start-at)/cell, (start-at)%cell), start
		}
		if span.Wide {
			resize(narrow | wideBit)
		} else {
			resize(narrow)
		}
		dst, at = appendCharacters(dst, span.Text), at+span.cells()*cell
	}
	dst = OpReturn.Append(dst)
	if resize(0); m.Quality != plain.Quality {
		dst = OpQuality.Append(dst, plain.Quality)
	}
	if full {
		dst = OpSpacing.Append(dst, byte(m.Spacing))
	}
	return dst
}

func (s Span) cells() int {
	if s.Wide {
		return 2 * len(s.Text)
	}
	return len(s.Text)
}

// appendGap appends spaces, the last of them wider by some of ESC V's units.
func appendGap(dst []byte, spaces, units int) []byte {
	if units == int(ENQ) {
		return appendGap(appendGap(dst, 1, 1), spaces-1, units-1)
	}
	for range spaces - 1 {
		dst = append(dst, ' ')
	}
	if units == 0 {
		return append(dst, ' ')
	}
	return OpCharacterGap.Append(append(OpCharacterGap.Append(dst, byte(units)), ' '), 0)
}
