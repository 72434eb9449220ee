package resident

import (
	"cmp"
	"image"
	"math"
	"slices"

	"pinfeed/internal/render/resident/shape"
	"pinfeed/ppd"
)

const (
	// leastGap is the part of a column that keeps two words apart.
	leastGap = 0.6
	// mostPull is how many columns a word may move left to keep clear of what follows it.
	mostPull = 3
)

// phrase is words with nothing but spaces between them, and the room that other ink leaves them.
type phrase struct {
	words       []*word
	left, right ppd.Points
}

// setNearest sets a line in the nearest font that lets each word start at its own place.
// If even the narrowest does not, words give way to each other, and a phrase that has no room is left out.
func (s *setter) setNearest(line []*word) {
	phrases := s.phrases(line)
	fonts := s.fontsFor(line)
	f := fonts[len(fonts)-1]
	if i := slices.IndexFunc(fonts, func(f font) bool { return s.keepsPlaces(phrases, f) }); i >= 0 {
		f = fonts[i]
	}
	var end ppd.Points
	for _, p := range phrases {
		p.left = max(p.left, end)
		starts, fits := s.arrange(p, f)
		if !fits {
			continue
		}
		for i, w := range p.words {
			s.add(w, f, starts[i], w.cells...)
			end = starts[i] + f.advance*(ppd.Points(len(w.cells))+leastGap)
		}
		s.placed = append(s.placed, p.words...)
	}
}

// fontsFor returns the font whose pitch is nearest to a line's, followed by all narrower ones.
func (s *setter) fontsFor(line []*word) []font {
	var width, count ppd.Points
	for _, w := range line {
		width, count = width+w.box.Width(), count+ppd.Points(len(w.cells))
	}
	fonts := slices.DeleteFunc(slices.Clone(s.fonts), func(f font) bool { return f.wide > line[0].tall })
	slices.SortStableFunc(fonts, func(a, b font) int { return cmp.Compare(b.advance, a.advance) })
	misfit := func(f font) float64 { return math.Abs(math.Log(float64(f.advance * count / width))) }
	best := slices.MinFunc(fonts, func(a, b font) int { return cmp.Compare(misfit(a), misfit(b)) })
	return fonts[slices.Index(fonts, best):]
}

func (s *setter) keepsPlaces(phrases []phrase, f font) bool {
	for _, p := range phrases {
		starts, fits := s.arrange(p, f)
		for i, w := range p.words {
			if !fits || math.Abs(float64(starts[i]-w.box.Left)) > float64(s.step(f)) {
				return false
			}
		}
	}
	return true
}

// step returns how finely the printer can start a text.
func (s *setter) step(f font) ppd.Points {
	if s.model.Has(ppd.DotRows) {
		return f.advance / ppd.Points(f.wide)
	}
	return s.dot
}

// arrange returns where the words of a phrase start.
func (s *setter) arrange(p phrase, f font) (starts []ppd.Points, fits bool) {
	const slack = 1e-6
	step := s.step(f)
	up := func(x ppd.Points) ppd.Points { return step * ppd.Points(math.Ceil(float64(x/step)-slack)) }
	width := func(i int) ppd.Points { return f.advance * ppd.Points(len(p.words[i].cells)) }
	gap := func(i int) ppd.Points { // after a word, which may be a piece of a longer one
		if i+1 == len(p.words) || p.words[i+1].box.Left-p.words[i].box.Right < s.dot {
			return 0
		}
		return leastGap * f.advance
	}
	next := p.left
	for i, w := range p.words {
		starts = append(starts, up(max(next, w.box.Left-step/2)))
		next = starts[i] + width(i) + gap(i)
	}
	next = p.right
	for i := range slices.Backward(starts) {
		starts[i] = min(starts[i], -up(width(i)+gap(i)-next))
		next = starts[i]
	}
	return starts, next >= max(p.left, p.words[0].box.Left-mostPull*f.advance)-slack
}

func (s *setter) phrases(line []*word) (phrases []phrase) {
	const widestSpace, clearance = 1.5, 1 // in heights of a digit; in points
	top := round(pixels(line[0].baseline - capitalHeight*ppd.Points(line[0].tall) + 1))
	bottom := round(pixels(line[0].baseline))
	// reach returns where the paper stops being blank beside a word.
	reach := func(x, direction int, limit ppd.Points) ppd.Points {
		const stride = 2
		for ; x > 0 && x < round(pixels(s.width)); x += stride * direction {
			if hasInk(&s.sheet.black, image.Rect(x, top, x+stride*direction, bottom)) {
				return points(float64(x)) - ppd.Points(direction)*clearance
			}
		}
		return limit
	}
	for i, w := range line {
		ink := shape.Bounds(w.ink)
		right := min(max(reach(ink.Max.X, 1, s.width), w.box.Right+s.dot), s.width)
		if last := len(phrases) - 1; i > 0 && w.box.Left-line[i-1].box.Right < widestSpace*w.height && phrases[last].right >= w.box.Left-2*clearance {
			phrases[last].words, phrases[last].right = append(phrases[last].words, w), right
		} else {
			phrases = append(phrases, phrase{[]*word{w}, max(min(reach(ink.Min.X, -1, 0), w.box.Left-s.dot), 0), right})
		}
	}
	return phrases
}
