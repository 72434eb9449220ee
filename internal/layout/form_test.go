package layout

import (
	"math"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

var (
	letter    = page.Size{Width: 612, Length: 792}
	landscape = page.Size{Width: 792, Length: 612}
	a4        = page.Size{Width: 595, Length: 842}
	half      = page.Size{Width: 612, Length: 396}
)

func rect(left, top, right, bottom ppd.Points) page.Rect {
	return page.Rect{Left: left, Top: top, Right: right, Bottom: bottom}
}

func form(width, length, strip ppd.Points) Target {
	return Target{
		Paper: page.Paper{Width: width - 2*strip, Length: length}, Sheet: rect(-strip, 0, width-strip, length),
		Dot: page.Size{Width: 0.5, Length: 0.5},
	}
}

func laser() Target {
	t := form(612, 792, 0)
	t.Paper.Kind, t.Paper.Border = page.Sheet, ppd.Margins{Left: 12, Top: 12, Right: 12, Bottom: 12}
	return t
}

func inset(size page.Size, margin ppd.Points) Document {
	return Document{Size: size, Ink: size.Rect().Grow(-margin)}
}

func near(a, b ppd.Points) bool { return math.Abs(float64(a-b)) < 0.6 }

func TestPagesOnForms(t *testing.T) {
	cheque, small := Document{Size: letter, Ink: rect(30, 40, 560, 200)}, inset(page.Size{Width: 300, Length: 400}, 20)
	turnedOnA4 := Document{Size: a4, Ink: rect(120, 135, 475, 707)}
	onLetter, onCheque, onHalf := form(612, 792, 0), form(612, 252, 0), form(684, 396, 36)
	for _, c := range []struct {
		name    string
		doc     Document
		reading page.Turn
		target  Target
		options Options

		turn    page.Turn
		scale   float64
		x, y    ppd.Points
		cropped bool
	}{
		{name: "its own size, inked to the edges", doc: inset(letter, 0), target: onLetter, scale: 1},
		{name: "a smaller page is centred", doc: small, target: onLetter, scale: 1, x: 156, y: 196},
		{name: "a wide page that fits is not turned", doc: inset(half, 20), target: onLetter, scale: 1, y: 198},
		{name: "a page as wide as the strips", doc: inset(page.Size{Width: 684, Length: 396}, 40), target: onHalf, scale: 1, x: -36},
		{name: "a full A4 on Letter", doc: inset(a4, 10), target: onLetter, scale: 792.0 / 842, x: 26.2},
		{name: "A4 whose ink fits Letter", doc: inset(a4, 60), target: onLetter, scale: 1},
		{name: "A4 whose ink fits if it moves", doc: inset(a4, 40), target: onLetter, scale: 1, y: -25},
		{name: "a cheque on Letter", doc: cheque, target: onCheque, scale: 1},
		{name: "the same at a fixed size", doc: cheque, target: onCheque, options: Options{Scaling: TrueSize, Turning: NeverTurn}, scale: 1},
		{name: "a cheque in the middle of A4", doc: Document{Size: a4, Ink: rect(30, 320, 560, 500)}, target: onCheque, scale: 1, y: -295},
		{name: "a wide page sent as landscape", doc: inset(half, 20), target: onHalf, options: Options{Orientation: page.Anticlockwise}, scale: 1},
		{name: "a viewer's turn is undone", doc: turnedOnA4, reading: page.Anticlockwise, target: onHalf, turn: page.Clockwise, scale: 1, x: -115, y: -99.5},
		{name: "the same, turned the other way", doc: turnedOnA4, reading: page.Clockwise, target: onHalf, turn: page.Anticlockwise, scale: 1, x: -115, y: -99.5},
		{name: "landscape on Letter", doc: inset(landscape, 36), target: onLetter, turn: page.Anticlockwise, scale: 1},
		{name: "reverse landscape", doc: inset(landscape, 36), target: onLetter, options: Options{Orientation: page.Clockwise}, turn: page.Clockwise, scale: 1},
		{name: "landscape that may not turn", doc: inset(landscape, 0), target: onLetter, options: Options{Turning: NeverTurn}, scale: 612.0 / 792, y: 159.5},
		{name: "a landscape sheet with little ink", doc: Document{Size: landscape, Ink: rect(40, 40, 200, 60)}, target: laser(), turn: page.Anticlockwise, scale: 1},
		{name: "reverse portrait", doc: inset(letter, 36), target: onLetter, options: Options{Orientation: page.UpsideDown}, turn: page.UpsideDown, scale: 1},
		{name: "turned by the application and the job", doc: inset(letter, 36), reading: page.Anticlockwise, target: onLetter, options: Options{Orientation: page.Anticlockwise}, scale: 1},
		{name: "ink in a laser's border", doc: inset(letter, 2), target: laser(), scale: 588.0 / 612, x: 12, y: 15.5},
		{name: "fit enlarges", doc: small, target: onLetter, options: Options{Scaling: Fit}, scale: 1.98, x: 9},
		{name: "fit within margins", doc: inset(letter, 36), target: onLetter, options: Options{Scaling: Fit, Margins: ppd.Margins{Left: 72, Top: 72}}, scale: 540.0 / 612, x: 72, y: 82.6},
		{name: "half of the paper", doc: small, target: onLetter, options: Options{Scaling: Fit, Share: 0.5}, scale: 0.99, x: 157.5, y: 198},
		{name: "fill crops and says so", doc: inset(small.Size, 0), target: onLetter, options: Options{Scaling: Fill}, scale: 2.04, y: -12, cropped: true},
		{name: "a position", doc: small, target: onLetter, options: Options{Position: Position{End, Start}}, scale: 1, x: 312},
		{name: "too long at a fixed size", doc: inset(letter, 36), target: onCheque, options: Options{Scaling: TrueSize, Turning: NeverTurn}, scale: 1, y: -36, cropped: true},
	} {
		got := OnForm(c.doc, func() page.Turn { return c.reading }, page.Upright, c.target, c.options)
		if got.Turn != c.turn || math.Abs(got.Scale.X-c.scale) > 0.001 || !near(got.Shift.X, c.x) || !near(got.Shift.Y, c.y) || got.Cropped != c.cropped {
			t.Errorf("%s: turn %d, scale %.3f, at %.1f, cropped %v", c.name, got.Turn, got.Scale.X, got.Shift, got.Cropped)
		}
	}
}

func TestTheLastLandscapePageIsTurnedLikeTheRest(t *testing.T) {
	last := Document{Size: landscape, Ink: rect(40, 40, 200, 60)}
	for _, previous := range []page.Turn{page.Upright, page.Anticlockwise} {
		if got := OnForm(last, func() page.Turn { return page.Upright }, previous, form(612, 792, 0), Options{}); got.Turn != previous {
			t.Errorf("after turn %d came turn %d", previous, got.Turn)
		}
	}
}

func TestPagesInAGrid(t *testing.T) {
	target := form(612, 792, 0)
	for _, c := range []struct {
		cells  int
		order  string
		size   page.Size
		turn   page.Turn
		scale  float64
		second page.Rect
	}{
		{2, "", letter, page.Anticlockwise, 0.647, rect(0, 0, 612, 396)},
		{2, "rltb", letter, page.Anticlockwise, 0.647, rect(0, 396, 612, 792)},
		{2, "", half, page.Upright, 1, rect(0, 396, 612, 792)},
		{4, "", letter, page.Upright, 0.5, rect(306, 0, 612, 396)},
		{4, "btlr", letter, page.Upright, 0.5, rect(0, 0, 306, 396)},
		{6, "", letter, page.Anticlockwise, 0.386, rect(0, 264, 306, 528)},
		{9, "tblr", letter, page.Upright, 0.333, rect(0, 264, 204, 528)},
	} {
		grid := NewGrid(c.cells, c.order, c.size, target)
		plan := grid.InCell(inset(c.size, 20), 1, target)
		if cell := grid.Cell(1, target); cell != c.second || plan.Turn != c.turn || math.Abs(plan.Scale.X-c.scale) > 0.001 || !cell.Holds(plan.Pieces[0].Place(plan.Pieces[0].From)) {
			t.Errorf("%d-up %s: the second cell is %v, with %+v", c.cells, c.order, cell, plan)
		}
	}
}
