package resident

import (
	"image"
	"math"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/resident/shape"
	"pinfeed/ppd"
)

// eraser takes out of a page's dots what goes to the printer in another form. Dots
// lie up to one dot from the finely drawn ink, so one that is near other ink stays.
type eraser struct {
	sheet   *sheet
	dots    *raster.Bitmap
	density page.Density

	lifted []image.Rectangle // of the sheet
	shared []image.Point     // dots that are near both lifted ink and other ink
}

// lift takes ink off the sheet.
func (e *eraser) lift(ink []shape.Span) {
	for _, span := range ink {
		clearSpan(&e.sheet.marked, span)
	}
	if len(ink) > 0 {
		e.lifted = append(e.lifted, shape.Bounds(ink))
	}
}

// around returns the pixels of one density that lie within a pixel of the coarser density from an area of another.
func around(area image.Rectangle, from, to page.Density) image.Rectangle {
	x, y := to.X/from.X, to.Y/from.Y
	down := func(n int, scale float64) int { return int(math.Floor(float64(n)*scale - max(1, scale))) }
	return image.Rect(down(area.Min.X, x), down(area.Min.Y, y), -down(-area.Max.X, x), -down(-area.Max.Y, y))
}

func (e *eraser) nearOtherInk(dots image.Rectangle) bool {
	return hasInk(&e.sheet.marked, around(dots, e.density, fine))
}

func dotAt(p image.Point) image.Rectangle { return image.Rectangle{Min: p, Max: p.Add(image.Pt(1, 1))} }

// erase clears the dots of all that was lifted.
func (e *eraser) erase() {
	for _, lifted := range e.lifted {
		area := around(lifted, fine, e.density)
		for y := area.Min.Y; y < area.Max.Y; y++ {
			if row := image.Rect(area.Min.X, y, area.Max.X, y+1); !e.nearOtherInk(row) {
				clearArea(e.dots, row)
				continue
			}
			for x := area.Min.X; x < area.Max.X; x++ {
				switch dot := image.Pt(x, y); {
				case !e.dots.At(x, y):
				case e.nearOtherInk(dotAt(dot)):
					e.shared = append(e.shared, dot)
				default:
					clearArea(e.dots, dotAt(dot))
				}
			}
		}
	}
}

// takeRules returns the rules among the remaining dots, and erases them with the dots that stayed for their sake.
func (e *eraser) takeRules() (rules []page.Rect) {
	for _, rule := range findRules(e.dots, e.density, e.shared) {
		clearArea(e.dots, rule)
		clearArea(&e.sheet.marked, around(rule, e.density, fine))
		rules = append(rules, e.density.Rect(rule))
	}
	for _, dot := range e.shared {
		if !e.nearOtherInk(dotAt(dot)) {
			clearArea(e.dots, dotAt(dot))
		}
	}
	return rules
}

// underline gives a text the style of the thin lines that lie just under it
// and end with its cells, and returns their ink. Its glyphs must have been lifted.
func (s *sheet) underline(t *page.Text, baseline ppd.Points) (ink []shape.Span) {
	const deepest, thickest ppd.Points = 3.5, 2
	left, right := round(pixels(t.Column(-1))), round(pixels(t.Column(len(t.Cells)+1)))
	top := round(pixels(t.At.Y + baseline))
	for y := top; y < top+round(pixels(deepest*ppd.Points(t.Tall))) || len(ink) > 0; y++ {
		before := len(ink)
		for _, span := range appendSpans(nil, &s.marked, y, left, right) {
			if span.From > left && span.To < right && span.To-span.From > pixelsPerPoint {
				ink = append(ink, span)
			}
		}
		if len(ink) == before && before > 0 {
			break
		}
	}
	if len(ink) == 0 || points(float64(shape.Bounds(ink).Dy())) > thickest {
		return nil
	}
	column := func(x int) float64 { return float64((points(float64(x)) - t.At.X) / t.Advance) }
	kept := ink[:0]
	for _, span := range ink {
		from, to := column(span.From), column(span.To)
		if to-from < 0.4 || from < -0.5 || to > float64(len(t.Cells))+0.5 {
			continue
		}
		const overhang = 0.25 // of a cell, which does not underline it
		for i := max(0, int(from+overhang)); i < len(t.Cells) && float64(i) < to-overhang; i++ {
			t.Cells[i].Rune = max(t.Cells[i].Rune, ' ')
			t.Cells[i].Style |= page.Underline
		}
		kept = append(kept, span)
	}
	return kept
}
