package compose

import (
	"pinfeed/internal/layout"
	"pinfeed/internal/page"
	"pinfeed/internal/render/resident"
	"pinfeed/ppd"
)

// Drawing a receipt costs less than starting the program that draws it. So its words
// are used to choose a first drawing that is likely to be the only one.

// largestFine is the largest page of which a fine copy is kept.
var largestFine = page.Rect{Right: 3.5 * ppd.Inch, Bottom: 24 * ppd.Inch}

// approach is how a page for a roll or a slip is first drawn.
type approach struct {
	aspect
	guess float64 // the scale, if it comes from the words; otherwise 0
	// fine is true if some text may go in the printer's fonts. The drawing that checks it then gives the dots too.
	fine bool
}

func (c *Composer) approach(size page.Size, words []page.Word) approach {
	a := approach{aspect: aspect{layout.RollTurn(size, layout.ReadingOf(words), c.options), layout.Uniform(1), c.resolution}}
	if a.turn == c.previous.Turn && c.previous.Scale.X > 0 {
		a.scale = c.previous.Scale
	} else if a.turn == page.Upright && c.target.Paper.Kind == page.Roll && c.options.Scaling == layout.ByInk {
		if a.guess = layout.GuessScale(words, c.target); a.guess > 0 {
			a.scale = layout.Uniform(a.guess)
		}
	}
	if fine, dots := resident.FineDensity(), c.density(); a.turn == page.Upright && largestFine.Holds(size.Rect()) && fine.X >= 2*max(dots.X, dots.Y) {
		shrunk := make([]page.Word, len(words))
		for i, word := range words {
			shrunk[i] = word
			shrunk[i].Box = layout.Piece{Scale: a.scale}.Place(word.Box)
		}
		a.fine = c.fonts.Expects(shrunk)
	}
	return a
}

func (a approach) fineDensity() page.Density { return scaled(resident.FineDensity(), a.scale) }

// Forecast returns how a receipt's first page will be drawn. It is nil for forms, where a page must be measured exactly.
func (c *Composer) Forecast() page.Forecast {
	if c.target.Paper.Kind != page.Roll || c.options.Scaling != layout.ByInk || c.Rearranges() {
		return nil
	}
	return func(size page.Size, words []page.Word) page.View {
		a := c.approach(size, words)
		if a.fine {
			return page.View{Density: a.fineDensity(), Crop: a.fineDensity().Pixels(largestFine.Grow(1).Move(1, 1))}
		}
		return page.View{Density: a.density(), Crop: a.density().Pixels(page.Rect{Right: 12 * ppd.Inch, Bottom: 48 * ppd.Inch})}
	}
}

func (c *Composer) fitToRoll(source *source) (layout.Plan, *proof, error) {
	words, err := source.Words()
	if err != nil {
		return layout.Plan{}, nil, err
	}
	a := c.approach(source.Size(), words)
	if a.turn != c.previous.Turn {
		c.previous = layout.Plan{}
	}
	plan, first, err := c.tryOnRoll(source, a, layout.TypeSize(words))
	if err == nil && a.guess > 0 && plan.Scale != a.scale && plan.MightFit() {
		return c.tryOnRoll(source, approach{aspect: aspect{a.turn, layout.Uniform(1), a.resolution}}, layout.TypeSize(words))
	}
	return plan, first, err
}

func (c *Composer) tryOnRoll(source *source, a approach, typeSize ppd.Points) (layout.Plan, *proof, error) {
	if source.fine = nil; a.fine {
		if err := source.keepFineCopy(a.fineDensity()); err != nil {
			return layout.Plan{}, nil, err
		}
	}
	size := a.turn.Size(source.Size())
	narrows := c.kind == Document && c.options.Scaling == layout.ByInk && layout.MayNarrow(size, c.target)
	first, err := c.drawer.survey(source, a.aspect, narrows)
	if err != nil {
		return layout.Plan{}, nil, err
	}
	receipt := layout.Receipt{Document: layout.Document{Size: size, Doubt: first.doubt()}, TypeSize: typeSize}
	if first.shows(a.aspect) {
		receipt.Guess = a.guess
	}
	receipt.Dots, receipt.Edges = first.maps()
	plan := layout.OnRoll(receipt, c.previous, c.target, c.options)
	plan.Turn = a.turn
	return plan, first, nil
}
