package canvas

import (
	"cmp"
	"math"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

const (
	// Slack keeps the rounding of lengths from costing a column or a row.
	Slack ppd.Points = 0.05

	// joinTolerance is how far a text may lie from the columns of its neighbour and still share them.
	joinTolerance = 0.25
)

// Place returns a page's texts from the top and the left, moved by an offset. A text that this would push
// out of the room goes only as far as its edge. The result is valid until the next call.
func (p *Painter) Place(texts []page.Text, offset page.Point, room page.Rect, number int) []page.Text {
	p.texts = p.texts[:0]
	for _, t := range texts {
		for len(t.Cells) > 0 && t.Cells[len(t.Cells)-1].Blank() {
			t.Cells = t.Cells[:len(t.Cells)-1]
		}
		if len(t.Cells) == 0 || t.Advance <= 0 {
			continue
		}
		t.Wide, t.Tall = max(1, t.Wide), max(1, t.Tall)
		t.At = page.Point{X: t.At.X + offset.X, Y: t.At.Y + offset.Y}
		if keepInside(&t, room) {
			p.job.WarnOnce("The offsets would move text off page %d, so some lines stop at its edge: "+
				"check HorizontalOffset and VerticalOffset", number)
		}
		p.texts = append(p.texts, t)
	}
	slices.SortStableFunc(p.texts, func(a, b page.Text) int { return cmp.Or(cmp.Compare(a.At.Y, b.At.Y), cmp.Compare(a.At.X, b.At.X)) })
	return p.join(p.texts)
}

// keepInside moves a text into the room, and reports whether that shows.
func keepInside(t *page.Text, room page.Rect) (moved bool) {
	for t.At.X < room.Left-Slack && t.Cells[0].Blank() {
		t.At.X, t.Cells = t.Column(1), t.Cells[1:]
	}
	x := max(room.Left, min(t.At.X, room.Right-t.Advance*ppd.Points(len(t.Cells))))
	y := max(room.Top, min(t.At.Y, room.Bottom-t.Height()))
	moved = math.Abs(float64(x-t.At.X)) > 1 || math.Abs(float64(y-t.At.Y)) > float64(max(1, t.Height()-t.Spacing)+Slack)
	t.At = page.Point{X: x, Y: y}
	return moved
}

// join makes one text of neighbours whose columns agree, since a space costs a printer less than a move.
func (p *Painter) join(texts []page.Text) []page.Text {
	p.joined = p.joined[:0]
	result := texts[:0]
	for i := 0; i < len(texts); {
		line, start := texts[i], len(p.joined)
		for i++; i < len(texts); i++ {
			gap, ok := gapBetween(&line, &texts[i])
			if !ok {
				break
			}
			if len(p.joined) == start {
				p.joined = append(p.joined, line.Cells...)
			}
			p.joined = append(append(p.joined, make([]page.Cell, gap)...), texts[i].Cells...)
			line.Cells = p.joined[start:]
		}
		result = append(result, line)
	}
	return result
}

// gapBetween returns the number of columns from the end of a to the start of b, if b could go on from a.
func gapBetween(a, b *page.Text) (columns int, ok bool) {
	if a.At.Y != b.At.Y || a.Advance != b.Advance || a.Spacing != b.Spacing || a.Wide != b.Wide || a.Tall != b.Tall {
		return 0, false
	}
	column := int(math.Round(float64((b.At.X - a.At.X) / a.Advance)))
	return column - len(a.Cells), column >= len(a.Cells) && math.Abs(float64(a.Column(column)-b.At.X)) <= joinTolerance
}

// Matches reports whether a font's advance keeps every character of a text within a tolerance of its place.
func Matches(t *page.Text, advance, tolerance ppd.Points) bool {
	const most = 0.005 // so that short lines are not set otherwise than long ones
	difference := ppd.Points(math.Abs(float64(t.Advance - advance)))
	return difference <= most*advance && difference*ppd.Points(len(t.Cells)) <= tolerance
}

// Leftover gathers the characters of a text that must be drawn.
type Leftover struct{ page.Text }

// Keep adds a column of a text.
func (l *Leftover) Keep(t *page.Text, column int, cell page.Cell) {
	if l.Cells == nil {
		l.Text = *t
		l.Cells = make([]page.Cell, len(t.Cells))
	}
	l.Cells[column] = cell
}
