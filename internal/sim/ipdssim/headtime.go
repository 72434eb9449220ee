package ipdssim

import (
	"image"
	"maps"
	"math"
	"math/bits"
	"slices"
	"strings"
	"time"

	"pinfeed/internal/sim/paper"
)

// This file models how long an impact printer takes over a page. The manuals give
// rates for text only, so the figures serve to compare encodings, not to promise times.
// Rules are taken to be struck along with the lines of text that they cross.

// Heights are in rows of 1/144 in.
const (
	rowsPerInch = 144
	bandRows    = 18 // what a serial head covers in one pass
	lineRows    = 24 // what a line of text covers, its line feed included
	rowsAbove   = 16 // of those, above the baseline

	slewSpeed = 15.0 // of blank paper, in inches a second
)

type seconds = float64

// span is the stretch between the first dot and the last.
type span struct{ left, right paper.Inches }

func (s span) join(other span) span {
	switch {
	case s == span{}:
		return other
	case other == span{}:
		return s
	}
	return span{min(s.left, other.left), max(s.right, other.right)}
}

func (s span) width() float64 { return float64(s.right - s.left) }

func pelSpan(left, right int) span {
	return span{paper.Inches(left) / rowsPerInch, paper.Inches(right) / rowsPerInch}
}

// rows holds the ink of one kind of data, by row.
type rows map[int]span

func (r *rows) add(y int, ink span) {
	if *r == nil {
		*r = rows{}
	}
	(*r)[y] = (*r)[y].join(ink)
}

// take removes so many rows and returns their ink.
func (r rows) take(top, count int) (ink span) {
	for y := top; y < top+count; y++ {
		ink = ink.join(r[y])
		delete(r, y)
	}
	return ink
}

// strokes is the ink of a page besides its characters.
type strokes struct {
	images, rules rows
	touching      map[int]bool // image rows in which two dots are neighbours
}

func (s *strokes) rule(pels image.Rectangle) {
	for y := pels.Min.Y; y < pels.Max.Y && !pels.Empty(); y++ {
		s.rules.add(y, pelSpan(pels.Min.X, pels.Max.X))
	}
}

func (s *strokes) imageRow(x, y int, packed []byte) {
	first, last, touching := -1, 0, false
	for i, b := range packed {
		if b == 0 {
			continue
		}
		start := 8*i + bits.LeadingZeros8(b)
		touching = touching || b&(b>>1) != 0 || first >= 0 && start == last
		if last = 8*i + 8 - bits.TrailingZeros8(b); first < 0 {
			first = start
		}
	}
	if first < 0 {
		return
	}
	if s.images.add(y, pelSpan(x+first, x+last)); s.touching == nil {
		s.touching = map[int]bool{}
	}
	s.touching[y] = s.touching[y] || touching
}

// textLine is the characters on one baseline.
type textLine struct {
	span
	narrowest  paper.Inches
	struck     float64 // 2 if any character is struck twice, else 1
	descenders bool
}

func textLines(chars []paper.Char) map[int]textLine {
	lines := map[int]textLine{}
	for _, c := range chars {
		top := int(math.Round(float64(c.Baseline*rowsPerInch))) - rowsAbove
		line, begun := lines[top]
		if !begun {
			line = textLine{narrowest: c.Width, struck: 1}
		}
		if c.Style&(paper.Bold|paper.DoubleStrike|paper.DoubleHigh) != 0 {
			line.struck = 2
		}
		line.span, line.narrowest = line.join(span{c.X, c.X + c.Width}), min(line.narrowest, c.Width)
		line.descenders = line.descenders || strings.ContainsRune("gjpqy,;_", c.Rune)
		lines[top] = line
	}
	return lines
}

// grade is a level of print quality.
type grade int

const (
	draftGrade grade = iota
	middleGrade
	letterGrade
)

func gradeOf(quality byte) grade {
	switch {
	case quality < 0x56 || quality == 0xFF:
		return draftGrade
	case quality < nearLetterQuality:
		return middleGrade
	}
	return letterGrade
}

// headModel is one kind of print mechanism.
type headModel interface {
	text(textLine, grade) seconds
	// images returns the time for all image rows, and tells cover which rows the head passed over.
	images(ink strokes, cover func(top, count int)) seconds
}

// headTime uses up the page's strokes.
func headTime(head headModel, page *page, quality byte) time.Duration {
	passed := make([]bool, page.sheet.Height)
	cover := func(top, count int) {
		for y := max(top, 0); y < min(top+count, len(passed)); y++ {
			passed[y] = true
		}
	}
	total := head.images(page.strokes, cover)
	lines, rules := textLines(page.sheet.Chars), page.strokes.rules
	for _, top := range slices.Sorted(maps.Keys(lines)) {
		line := lines[top]
		line.span = line.join(rules.take(top, lineRows))
		total += head.text(line, gradeOf(quality))
		cover(top, lineRows)
	}
	for _, top := range slices.Sorted(maps.Keys(rules)) {
		if _, left := rules[top]; left {
			total += head.text(textLine{span: rules.take(top, bandRows), narrowest: defaultFont.width, struck: 1, descenders: true}, gradeOf(quality))
			cover(top, bandRows)
		}
	}
	blank := len(slices.DeleteFunc(passed, func(covered bool) bool { return covered }))
	total += float64(blank) / rowsPerInch / slewSpeed
	return time.Duration(total * float64(time.Second))
}

// serialHead crosses the paper once or twice for each band.
type serialHead struct{}

func (serialHead) pass(ink span, inchesPerSecond float64) seconds {
	const turnaround = 0.04
	return ink.width()/inchesPerSecond + turnaround
}

func (h serialHead) text(line textLine, g grade) seconds {
	charactersPerSecond, passes := [...]float64{800, 400, 400}[g], [...]float64{1, 1, 2}[g]
	return line.struck * passes * h.pass(line.span, charactersPerSecond*float64(min(line.narrowest, defaultFont.width)))
}

func (h serialHead) images(ink strokes, cover func(top, count int)) (total seconds) {
	const passes, speed = 2, 28
	for _, top := range slices.Sorted(maps.Keys(ink.images)) {
		if _, left := ink.images[top]; left {
			total += passes * h.pass(ink.images.take(top, bandRows), speed)
			cover(top, bandRows)
		}
	}
	return total
}

// hammerBank strikes a whole row of dots at a stroke, in a printer rated at 500 lines a minute.
type hammerBank struct{}

const stroke seconds = 10.0 / 500

func (hammerBank) text(line textLine, g grade) seconds {
	dotRows := [...]float64{5, 7, 9}[g]
	if line.descenders {
		dotRows = [...]float64{6, 9, 12}[g]
	}
	return line.struck * (dotRows + 1) * stroke * [...]float64{1, 1, 1.5}[g]
}

func (hammerBank) images(ink strokes, cover func(top, count int)) seconds {
	count := 0
	for y, touching := range ink.touching {
		if count++; touching {
			count++
		}
		if _, inked := ink.touching[y+1]; !inked {
			count++ // to cross the gap
		}
		cover(y, 1)
	}
	return float64(count) * stroke
}
