package pcospage

import (
	"cmp"
	"slices"
	"sync"

	"pinfeed/internal/page"
	"pinfeed/internal/render/canvas"
	"pinfeed/internal/render/glyph"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

const (
	// drift is how far a resident character may stand from its place: a dot of an impact head.
	drift = ppd.Inch / ppd.Points(pcos.Density120)

	// thermalLine is the feed that takes a thermal head past a line of 24 dots.
	thermalLine pcos.Steps = 26
)

// font is a resident font.
type font struct {
	mode     pcos.TextMode
	advance  ppd.Points
	capacity int // the dots of a line, at which the printer ends it by itself
}

// pass is what the spans that a head prints in one go have in common.
type pass struct {
	y            ppd.Points // of the head
	font         int
	high, italic bool
}

// span is resident characters that stand side by side.
type span struct {
	pass
	pcos.Span
	end    int       // in dots
	source page.Text // the same characters, in case they must be drawn after all
}

// line is the spans of one pass.
type line struct {
	pass
	from, to int  // in the typesetter's spans
	crowded  bool // it shares rows with another line
}

func (l *line) thermalHeight() pcos.Steps {
	if l.high {
		return 2 * thermalLine
	}
	return thermalLine
}

// typesetter divides a page's texts into lines of resident characters and characters to be drawn.
type typesetter struct {
	painter *canvas.Painter
	fonts   []font
	thermal bool
	// blankMargins keeps to the first release's way of starting a line between columns.
	blankMargins bool
	noFont       func(advance ppd.Points)

	lines      []line
	drawn      []page.Text
	spans      []span
	characters []pcos.Character
	scratch    []pcos.Span
}

func newTypesetter(o options, painter *canvas.Painter) typesetter {
	s := typesetter{painter: painter, thermal: o.dialect.Thermal, blankMargins: o.FirstRelease}
	for _, f := range o.Fonts() {
		advance := ppd.Inch / ppd.Points(f.Pitch)
		mode := pcos.TextMode{
			Pitch: byte(f.ID), Columns: min(f.Columns, int((o.Zone()+canvas.Slack)/advance)),
			Quality: o.Quality.Code, CodePage: uint16(painter.CodePage.Number), Thermal: s.thermal,
		}
		columns := mode.Columns
		switch {
		case o.Zone() == o.Model.PrintWidth:
			columns = f.Columns // which may pass the last dot
		case !s.thermal && advance*ppd.Points(columns) > o.Zone()-drift-canvas.Slack && advance*ppd.Points(columns) < o.Zone()-canvas.Slack:
			columns-- // The narrow zone's line is 40 columns at 17.1 to the inch, though 41 would fit by a dot.
		}
		s.fonts = append(s.fonts, font{mode, advance, columns * mode.Cell()})
	}
	var once sync.Once
	s.noFont = func(advance ppd.Points) {
		once.Do(func() {
			o.Infof("The printer has no font of %.3g characters per inch, so the text is drawn, which is slower", ppd.Inch/advance)
		})
	}
	return s
}

// typeset fills lines and drawn, which hold until the next call.
func (s *typesetter) typeset(texts []page.Text) {
	s.lines, s.drawn, s.spans, s.characters = s.lines[:0], s.drawn[:0], s.spans[:0], s.characters[:0]
	for i := range texts {
		s.divide(&texts[i])
	}
	slices.SortStableFunc(s.spans, func(a, b span) int { return cmp.Compare(a.y, b.y) })
	for i, next := range s.spans {
		if last := len(s.lines) - 1; last >= 0 && s.lines[last].pass == next.pass && s.spans[i-1].end <= next.X {
			s.lines[last].to++
		} else {
			s.lines = append(s.lines, line{pass: next.pass, from: i, to: i + 1})
		}
	}
	for i := range s.lines {
		l := &s.lines[i]
		for j := i + 1; s.thermal && j < len(s.lines) && steps(s.lines[j].y-l.y) < l.thermalHeight(); j++ {
			l.crowded, s.lines[j].crowded = true, true
		}
	}
}

// fontFor returns the font that prints a text, and whether it must be doubled in width for that.
func (s *typesetter) fontFor(t *page.Text) (index int, wide, found bool) {
	for factor := min(t.Wide, 2); factor > 0 && t.Tall <= 2; factor-- {
		for i := range s.fonts {
			if canvas.Matches(t, s.fonts[i].advance*ppd.Points(factor), drift) {
				return i, factor == 2, true
			}
		}
	}
	if t.Wide == 1 && t.Tall == 1 {
		s.noFont(t.Advance)
	}
	return 0, false, false
}

// divide makes spans of a text, and leaves what they cannot hold to be drawn.
func (s *typesetter) divide(t *page.Text) {
	index, wide, found := s.fontFor(t)
	f := &s.fonts[index]
	cell := f.mode.Cell()
	if wide {
		cell *= 2
	}
	var leftover canvas.Leftover
	open, first := (*span)(nil), 0
	for column, c := range t.Cells {
		if c.Blank() {
			continue
		}
		code, italic := s.painter.Code(c.Rune), c.Style&page.Italic != 0
		// The resident box characters are too short to join lines that lie further apart.
		resident := found && code != 0 && c.Style&page.Reverse == 0 && !(glyph.Joins(c.Rune) && t.Spacing > t.Height())
		if resident && (open == nil || open.italic != italic) {
			open, first = s.beginSpan(t, column, pass{t.At.Y, index, t.Tall == 2, italic}, wide), column
		}
		if !resident || open == nil || open.X+(column+1-first)*cell > f.capacity {
			leftover.Keep(t, column, c)
			continue
		}
		start := len(s.characters) - len(open.Text)
		for range column - first - len(open.Text) {
			s.characters = append(s.characters, pcos.Character{Code: ' '})
		}
		s.characters = append(s.characters, pcos.Character{Code: code, Bold: c.Style&page.Bold != 0, Underline: c.Style&page.Underline != 0})
		open.Text, open.source.Cells = s.characters[start:], t.Cells[first:column+1]
		open.end = open.X + len(open.Text)*cell
	}
	if leftover.Cells != nil {
		s.drawn = append(s.drawn, leftover.Text)
	}
}

// beginSpan adds a span that starts at a column of a text, or returns nil if the printer cannot start one there.
func (s *typesetter) beginSpan(t *page.Text, column int, p pass, wide bool) *span {
	f := &s.fonts[p.font]
	x := t.Column(column).In(f.mode.DotsPerInch())
	width := f.mode.Cell()
	if wide {
		width *= 2
	}
	reach := f.mode.Reach(x)
	reached := ppd.Inch * ppd.Points(f.mode.ExactReach(reach)) / ppd.Points(f.mode.DotsPerInch())
	switch {
	case s.thermal || wide || p.high: // These cannot have a margin of blank graphics.
		if max(reach-x, x-reach) > drift.In(f.mode.DotsPerInch()) {
			return nil
		}
		x = reach
	case max(reached-t.Column(column), t.Column(column)-reached) <= drift:
		x = reach
	}
	if x+width > f.capacity {
		return nil
	}
	if p.high && !s.thermal { // An impact printer grows the line upward.
		p.y += page.CharacterHeight
	}
	source := *t
	source.At.X = t.Column(column)
	s.spans = append(s.spans, span{pass: p, Span: pcos.Span{X: x, Wide: wide}, source: source})
	return &s.spans[len(s.spans)-1]
}

func (s *typesetter) spansOf(l *line) []span { return s.spans[l.from:l.to] }

// modeOf returns the mode of a line, whose spacing is a line feed's if that can be.
func (s *typesetter) modeOf(l *line) pcos.TextMode {
	const shortest, longest = 6, 255
	mode := s.fonts[l.font].mode
	if mode.Spacing = steps(s.spans[l.from].source.Spacing); mode.Spacing < shortest || mode.Spacing > longest {
		mode.Spacing = steps(page.CharacterHeight)
	}
	return mode
}

func (s *typesetter) appendLine(dst []byte, mode pcos.TextMode, l *line) []byte {
	const italicOn, italicOff = 1, 2
	if l.italic {
		dst = pcos.OpStyle.Append(dst, 4, 0, italicOn, 0, 0, 0)
	}
	s.scratch = s.scratch[:0]
	for _, next := range s.spansOf(l) {
		if mode.Reach(next.X) == next.X && (!s.blankMargins || next.Wide || l.high || next.X%mode.Cell() == 0) {
			s.scratch = append(s.scratch, next.Span)
		} else { // Blank graphics make a margin that no space can.
			spaces := slices.Repeat([]pcos.Character{{Code: ' '}}, next.X/mode.Cell())
			dst = mode.AppendLine(dst, next.X%mode.Cell(), append(spaces, next.Text...))
		}
	}
	if dst = mode.AppendSpans(dst, pcos.Line{High: l.high, Spans: s.scratch}); l.italic {
		dst = pcos.OpStyle.Append(dst, 4, 0, italicOff, 0, 0, 0)
	}
	return dst
}
