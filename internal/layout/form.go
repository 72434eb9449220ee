package layout

import (
	"math"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

const (
	// slightShrink is the least scale of a page that is only a little larger than its paper, as A4 is than Letter.
	slightShrink = 0.85
	// clearlyLarger is what a page must gain by being turned.
	clearlyLarger = 1.15
	// sizeTolerance is by how much applications and PPDs differ over one page size.
	sizeTolerance ppd.Points = 1.5
)

// Reading returns how most of a page's text is turned. It is asked only when the answer matters.
type Reading func() page.Turn

// OnForm fits a page to a form or a sheet. previous is the turn of the page before, if that had the same size.
func OnForm(doc Document, reading Reading, previous page.Turn, target Target, o Options) Plan {
	plan := Plan{Scale: Uniform(1), Length: target.Paper.Length}
	if doc.Ink.Empty() {
		plan.Turn = previous
		return plan
	}
	plan.Turn = formTurn(doc, reading, previous, target, o)
	doc = doc.turned(plan.Turn)
	scale := formScale(doc, target, o)
	plan.Scale = Uniform(scale)

	ink := doc.surely(doc.Doubt)
	if scale != 1 {
		ink = doc.surely(doc.Doubt + spread)
	}
	area := target.Paper.Printable()
	inkX, inkY := across(ink).times(scale), down(ink).times(scale)
	first, second := formPlaces(doc.Size, scale, target, o)
	plan.Shift = first
	if o.Scaling != Fill || (Piece{Scale: plan.Scale, Shift: first}).Place(doc.Ink).Intersect(area).Empty() {
		plan.Shift.X = across(area).admit(inkX, target.Dot.Width, first.X, second.X)
		plan.Shift.Y = down(area).admit(inkY, target.Dot.Length, first.Y, second.Y)
	}
	plan.Cropped = across(area).loses(inkX, plan.Shift.X, target.Dot.Width) || down(area).loses(inkY, plan.Shift.Y, target.Dot.Length)
	plan.Pieces = []Piece{{From: doc.surely(doc.Doubt + 2*spread), Scale: plan.Scale, Shift: plan.Shift}}
	return plan
}

func formTurn(doc Document, reading Reading, previous page.Turn, target Target, o Options) page.Turn {
	switch {
	case o.Orientation == page.UpsideDown:
		return page.UpsideDown
	case o.Orientation.Sideways() && doc.Size.Width <= doc.Size.Length:
		if reading().Sideways() { // The application has turned the page already.
			return page.Upright
		}
		return quarterTurn(reading(), o.Orientation)
	case o.Turning == NeverTurn || !gainsByTurning(doc, previous, target, o):
		return page.Upright
	default:
		return quarterTurn(reading(), o.Orientation)
	}
}

// quarterTurn returns the turn that brings sideways text upright, and otherwise the one that the job prefers.
func quarterTurn(reading, preferred page.Turn) page.Turn {
	switch {
	case reading.Sideways():
		return reading.Undo()
	case preferred.Sideways():
		return preferred
	default:
		return page.Anticlockwise
	}
}

func gainsByTurning(doc Document, previous page.Turn, target Target, o Options) bool {
	turned, area := doc.turned(page.Clockwise), target.Paper.Printable()
	pageGains := within(turned.Size, area) >= clearlyLarger*within(doc.Size, area)
	switch {
	case o.Scaling >= Shrink:
		return pageGains
	case pageGains && previous.Sideways():
		return true
	case pageGains && target.Paper.Kind == page.Sheet && within(doc.Size, target.Sheet) < slightShrink && within(turned.Size, target.Sheet) > slightShrink:
		return true // It is a landscape page, and a sheet can be held either way.
	}
	upright, sideways := inkScale(doc, target), inkScale(turned, target)
	return sideways >= clearlyLarger*upright || pageGains && sideways > upright
}

func formScale(doc Document, target Target, o Options) float64 {
	area := fitArea(target, o)
	switch o.Scaling {
	case TrueSize:
		return 1
	case Shrink:
		if fitsSheet(doc.Size, target) {
			return inkScale(doc, target)
		}
		return min(1, within(doc.Size, area))
	case Fit:
		if o.Share > 0 {
			return o.Share * within(doc.Size, area)
		}
		return nearlyOne(within(doc.Size, area))
	case Fill:
		return nearlyOne(float64(max(area.Width()/doc.Size.Width, area.Length()/doc.Size.Length)))
	default:
		return inkScale(doc, target)
	}
}

// nearlyOne keeps a page of the paper's own size from being scaled for a rounding error.
func nearlyOne(scale float64) float64 {
	if math.Abs(scale-1) < 1e-4 {
		return 1
	}
	return scale
}

func inkScale(doc Document, target Target) float64 {
	area, ink := target.Paper.Printable(), doc.surely(doc.Doubt)
	if ink.Width() < area.Width()+target.Dot.Width/2 && ink.Length() < area.Length()+target.Dot.Length/2 {
		return 1
	}
	whole := within(doc.Size, area)
	if whole >= slightShrink {
		return whole
	}
	margin := min(keptMargin, area.Width()/20, area.Length()/20)
	return min(1, max(whole, within(sizeOf(doc.surely(doc.Doubt+spread)), area.Grow(-margin))))
}

// fitArea is the printable area less the job's margins, unless they leave nothing.
func fitArea(target Target, o Options) page.Rect {
	area, sheet := target.Paper.Printable(), target.Sheet
	inner := area.Intersect(page.Rect{
		Left: sheet.Left + o.Margins.Left, Top: sheet.Top + o.Margins.Top,
		Right: sheet.Right - o.Margins.Right, Bottom: sheet.Bottom - o.Margins.Bottom,
	})
	if inner.Empty() {
		return area
	}
	return inner
}

func fitsSheet(size page.Size, target Target) bool {
	return size.Width < target.Sheet.Width()+sizeTolerance && size.Length < target.Sheet.Length()+sizeTolerance
}

// formPlaces returns the best and the next best place for the page's top left corner.
func formPlaces(size page.Size, scale float64, target Target, o Options) (first, second page.Point) {
	width, length := size.Width*ppd.Points(scale), size.Length*ppd.Points(scale)
	area := target.Sheet
	if scale != 1 {
		area = fitArea(target, o)
	}
	// An application that put a small document in the middle of a large page is undone by centring.
	second = page.Point{X: across(area).align(width, Middle), Y: down(area).align(length, Middle)}
	first = second
	if scale == 1 && o.Scaling != Fill && !fitsSheet(size, target) {
		first.Y = 0
		if math.Abs(float64(width-area.Width())) > float64(sizeTolerance) {
			first.X = 0
		}
	}
	if o.Position.Across != Unaligned {
		first.X = across(area).align(width, o.Position.Across)
	}
	if o.Position.Down != Unaligned {
		first.Y = down(area).align(length, o.Position.Down)
	}
	return first, second
}
