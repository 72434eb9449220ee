package resident

import (
	"cmp"
	"image"
	"math"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/internal/render/resident/shape"
	"pinfeed/ppd"
)

// sameLine is how far apart the baselines of one line's fonts may be measured.
const sameLine ppd.Points = 0.6

// setter puts the words of a page into resident fonts.
type setter struct {
	*printer
	sheet *sheet
	dot   ppd.Points // across
	width ppd.Points // of the print line

	texts  []page.Text
	placed []*word
}

// set fills texts and placed. A word that has no room in a resident font is left out.
func (s *setter) set(words []*word) {
	words = slices.DeleteFunc(words, func(w *word) bool {
		w.tall = s.tall(w)
		return w.tall == 0 || !s.hasHeadroom(w)
	})
	slices.SortStableFunc(words, func(a, b *word) int { return cmp.Compare(a.baseline, b.baseline) })
	lines := split(words, func(first, w *word) bool { return w.baseline-first.baseline <= sameLine })
	for _, line := range lines {
		baseline := line[len(line)/2].baseline
		for _, w := range line {
			w.baseline = baseline
		}
		slices.SortStableFunc(line, func(a, b *word) int { return cmp.Compare(a.box.Left, b.box.Left) })
	}
	crowded := s.crowded(words)
	for _, line := range lines {
		line = slices.DeleteFunc(line, func(w *word) bool { return crowded[w] })
		for _, part := range split(line, func(first, w *word) bool { return w.tall == first.tall }) {
			if s.choice == faithful {
				s.setInPlace(part)
			} else {
				s.setNearest(part)
			}
		}
	}
}

// hasHeadroom reports whether resident characters, which may be taller than a word's own, meet neither ink nor the paper's edge.
func (s *setter) hasHeadroom(w *word) bool {
	top := w.baseline - s.baseline(w.tall)
	if top < -sameLine && !s.freeTop {
		return false
	}
	const touching = 1 // A capital may touch what is above it, but not pass through it.
	ink, reach := shape.Bounds(w.ink), w.baseline-capitalHeight*ppd.Points(w.tall)+touching
	above := image.Rectangle{Min: image.Pt(ink.Min.X, round(pixels(reach))), Max: image.Pt(ink.Max.X, min(ink.Min.Y, round(pixels(w.baseline-w.height))))}
	return s.model.Has(ppd.ScalableFonts) || !hasInk(&s.sheet.black, above)
}

// crowded returns the words, of a list in order from the top left, whose resident characters would overprint.
func (s *setter) crowded(words []*word) map[*word]bool {
	const touching ppd.Points = 0.5
	crowded := map[*word]bool{}
	for i, w := range words {
		room := closestLines + capitalHeight*ppd.Points(w.tall-1)
		if s.model.Has(ppd.ScalableFonts) {
			room = w.height
		}
		for _, before := range slices.Backward(words[:i]) {
			if w.baseline-before.baseline >= room {
				break
			}
			if min(w.box.Right, before.box.Right)-max(w.box.Left, before.box.Left) > touching {
				// On one line the two have claimed the same ink, which one of them may print.
				crowded[w], crowded[before] = true, crowded[before] || before.baseline != w.baseline
			}
		}
	}
	return crowded
}

// add starts a text with the given cells.
func (s *setter) add(w *word, f font, left ppd.Points, cells ...page.Cell) {
	top := w.baseline - s.baseline(w.tall)
	if !s.freeTop {
		top = max(top, 0)
	}
	s.texts = append(s.texts, page.Text{
		At: page.Point{X: left, Y: top}, Advance: f.advance, Spacing: page.CharacterHeight * ppd.Points(w.tall),
		Cells: cells, Wide: f.wide, Tall: w.tall,
	})
}

// run is a text that is being gathered, with the places at which it may start.
type run struct {
	font
	word        *word // its first
	cells       []page.Cell
	least, most ppd.Points
}

// setInPlace sets a line in fonts of its own pitch. Where a font's pitch is a little
// different, a new run starts before any character can stray a dot from its place.
func (s *setter) setInPlace(line []*word) {
	tolerance := 0.7 * s.dot // The rest is left to the printer's own steps.
	var open run
	for _, w := range line {
		f, has := s.fontOf(w.advance(), 2*s.pitchTolerance())
		if !has || w.box.Left < -s.dot || w.box.Right > s.width+s.dot {
			continue
		}
		for i, cell := range w.cells {
			x := w.box.Left + w.advance()*ppd.Points(i)
			if column, fits := s.extend(&open, f, x, tolerance); fits {
				open.cells = append(append(open.cells, make([]page.Cell, column-len(open.cells))...), cell)
				continue
			}
			s.finish(open)
			open = run{font: f, word: w, cells: []page.Cell{cell}, least: x - tolerance, most: x + tolerance}
		}
		s.placed = append(s.placed, w)
	}
	s.finish(open)
}

// extend returns the column of a run for a character at x, if the run can still start on a whole dot with it there.
func (s *setter) extend(r *run, f font, x, tolerance ppd.Points) (column int, fits bool) {
	if r.font != f {
		return 0, false
	}
	column = round(float64((x - r.least) / f.advance))
	start := x - f.advance*ppd.Points(column)
	least, most := max(r.least, start-tolerance), min(r.most, start+tolerance)
	if column < len(r.cells) || math.Ceil(float64(least/s.dot)) > math.Floor(float64(most/s.dot)) {
		return 0, false
	}
	r.least, r.most = least, most
	return column, true
}

// finish keeps to the columns of the text before where it can, so that rounding does not make them ragged.
func (s *setter) finish(r run) {
	if len(r.cells) == 0 {
		return
	}
	left := s.onDot((r.least + r.most) / 2)
	if len(s.texts) > 0 {
		before := &s.texts[len(s.texts)-1]
		if inLine := s.onDot(before.Column(round(float64((left - before.At.X) / before.Advance)))); inLine >= r.least && inLine <= r.most {
			left = inLine
		}
	}
	s.add(r.word, r.font, max(0, left), r.cells...)
}

func (s *setter) onDot(x ppd.Points) ppd.Points { return s.dot * ppd.Points(round(float64(x/s.dot))) }
