package layout

import (
	"math"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

const zone ppd.Points = 200

func roll(kind page.PaperKind) Target {
	return Target{Paper: page.Paper{Width: zone, Length: 792, Kind: kind}, Dot: page.Size{Width: 1, Length: 1}}
}

// word is a block of 9 pt type, and anything lower than that is a rule.
func word(left, top, width ppd.Points) page.Rect { return rect(left, top, left+width, top+8) }

// receipt draws marks at a dot to the point.
func receipt(size page.Size, marks ...page.Rect) Receipt {
	density := page.Density{X: 72, Y: 72}
	blank := func() Map { return Map{raster.NewBitmap(int(size.Width), int(size.Length)), density} }
	r := Receipt{Document: Document{Size: size}, Dots: blank(), Edges: blank(), TypeSize: 9}
	for _, mark := range marks {
		r.Dots.Fill(density.Pixels(mark))
		step := mark.Width() - 1
		if mark.Length() == 8 {
			step = 1
		}
		for x := mark.Left; x < mark.Right; x += max(step, 1) {
			r.Edges.Fill(density.Pixels(rect(x, mark.Top, x+1, mark.Bottom)))
		}
	}
	return r
}

// landing returns where a plan puts a mark, which must lie in one piece.
func landing(t *testing.T, plan Plan, mark page.Rect) page.Rect {
	t.Helper()
	for _, piece := range plan.Pieces {
		if piece.From.Holds(mark) {
			return piece.Place(mark)
		}
	}
	t.Fatalf("%v is cut up or left out by %+v", mark, plan.Pieces)
	return page.Rect{}
}

func TestTheWidthOfAReceipt(t *testing.T) {
	mm80 := page.Size{Width: 227, Length: 9000}
	for _, c := range []struct {
		name    string
		size    page.Size
		line    page.Rect
		options Options
		scale   float64
		left    ppd.Points
		cropped bool
	}{
		{"a page of the zone's width", page.Size{Width: zone, Length: 300}, word(7, 20, 100), Options{}, 1, 7, false},
		{"a narrower page is centred", page.Size{Width: 150, Length: 300}, word(7, 20, 100), Options{}, 1, 32, false},
		{"the page is the paper", mm80, word(20, 20, 180), Options{}, 1, 6.5, false},
		{"ink in the far corner of A4", a4, word(390, 800, 190), Options{}, 1, 5, false},
		{"ink a little too wide", mm80, word(4, 20, 218), Options{}, 200.0 / 220, 0.9, false},
		{"solid ink much too wide", letter, word(50, 20, 498), Options{}, 0.4, 0.4, false},
		{"fit to the page's width", page.Size{Width: 100, Length: 9000}, word(10, 20, 80), Options{Scaling: Fit}, 2, 20, false},
		{"a size that the job insists on", mm80, word(4, 20, 218), Options{Scaling: TrueSize}, 1, 0, true},
	} {
		plan := OnRoll(receipt(c.size, c.line), Plan{}, roll(page.Roll), c.options)
		if got := landing(t, plan, c.line); math.Abs(plan.Scale.X-c.scale) > 0.001 || !near(got.Left, c.left) || !near(got.Top, Headroom) || plan.Cropped != c.cropped {
			t.Errorf("%s: scale %.3f, at %.1f, cropped %v", c.name, plan.Scale.X, got, plan.Cropped)
		}
	}
}

func TestGapsAreNarrowedBeforeTypeIsShrunk(t *testing.T) {
	title, rule := word(246, 40, 120), rect(36, 60, 576, 61)
	items := []page.Rect{word(36, 70, 60), word(36, 85, 90), word(36, 100, 40)}
	counts := []page.Rect{word(410, 70, 5), word(405, 85, 10), word(410, 100, 5)}
	prices := []page.Rect{word(556, 70, 20), word(551, 85, 25), word(546, 100, 30)}
	marks := append(append(append([]page.Rect{title, rule}, items...), counts...), prices...)
	for x := ppd.Points(36); x < 576; x += 6 {
		marks = append(marks, rect(x, 120, x+4, 121)) // a dashed rule
	}
	plan := OnRoll(receipt(letter, marks...), Plan{}, roll(page.Roll), Options{})
	if got := landing(t, plan, title); plan.Scale != Uniform(1) || math.Abs(float64(got.Left+got.Right-zone)) > 2 {
		t.Errorf("scale %v, the title at %v", plan.Scale, got)
	}
	for i := range items {
		item, count, price := landing(t, plan, items[i]), landing(t, plan, counts[i]), landing(t, plan, prices[i])
		if item.Left > 2 || price.Right < zone-2 || price.Right > zone || count.Right != landing(t, plan, counts[0]).Right ||
			count.Left-item.Right < 9 || price.Left-count.Right < 9 {
			t.Errorf("line %d is %v %v %v", i, item, count, price)
		}
	}
}

func TestTheSidesOfAFrameStayStraight(t *testing.T) {
	side, beside := rect(500, 50, 501, 200), word(440, 100, 55)
	plan := OnRoll(receipt(letter, rect(50, 50, 51, 200), side, word(60, 100, 50), beside, word(560, 300, 10)), Plan{}, roll(page.Roll), Options{})
	want := landing(t, plan, beside).Right + 5
	for _, y := range []ppd.Points{60, 102, 190} {
		if got := landing(t, plan, rect(500, y, 501, y+1)); got.Left != want || plan.Scale != Uniform(1) {
			t.Errorf("at %g the side is at %g, not %g, and the scale is %v", y, got.Left, want, plan.Scale)
		}
	}
}

func TestAHeaderAndFooterDecideNeitherScaleNorLength(t *testing.T) {
	header, body, footer := word(25, 15, 330), word(30, 40, 190), word(25, 820, 540)
	plan := OnRoll(receipt(a4, header, body, footer), Plan{}, roll(page.Roll), Options{})
	above, middle, below := landing(t, plan, header), landing(t, plan, body), landing(t, plan, footer)
	if middle.Width() != 190 || above.Right > zone || below.Right > zone || above.Bottom > middle.Top || below.Top < middle.Bottom || below.Top > middle.Bottom+closedGap {
		t.Errorf("the header is at %v, the body at %v and the footer at %v", above, middle, below)
	}
}

func TestBlankPaperBetweenLines(t *testing.T) {
	first, second, third := word(10, 100, 100), word(10, 240, 100), word(10, 500, 100)
	for _, c := range []struct {
		name string
		kind page.PaperKind
		trim Trim
		tops [3]ppd.Points
	}{
		{"trimmed", page.Roll, TrimBoth, [3]ppd.Points{Headroom, Headroom + 140, Headroom + 184}},
		{"trimmed below", page.Roll, TrimBottom, [3]ppd.Points{100, 240, 284}},
		{"untrimmed", page.Roll, TrimNone, [3]ppd.Points{196, 336, 596}},
		{"a slip", page.Slip, TrimBoth, [3]ppd.Points{100, 240, 500}},
	} {
		plan := OnRoll(receipt(page.Size{Width: zone, Length: 600}, first, second, third), Plan{}, roll(c.kind), Options{Trim: c.trim})
		if got := [3]ppd.Points{landing(t, plan, first).Top, landing(t, plan, second).Top, landing(t, plan, third).Top}; got != c.tops {
			t.Errorf("%s: lines at %v", c.name, got)
		}
	}
}

func TestASlipIsOnlyCondensed(t *testing.T) {
	line := word(4, 300, 248)
	got := landing(t, OnRoll(receipt(letter, line), Plan{}, roll(page.Slip), Options{}), line)
	if got.Top != 300 || got.Length() != 8 || got.Left < 0 || got.Right > zone {
		t.Errorf("the line is at %v", got)
	}
}

func TestLaterPagesKeepTheScaleAndMarginWhileTheyFit(t *testing.T) {
	size, wide, short := page.Size{Width: 227, Length: 800}, word(4, 100, 218), word(4, 100, 50)
	first := OnRoll(receipt(size, wide), Plan{}, roll(page.Roll), Options{})
	second := OnRoll(receipt(size, short), first, roll(page.Roll), Options{})
	if second.Scale != first.Scale || landing(t, second, short).Left != landing(t, first, wide).Left {
		t.Errorf("after %+v came %+v", first, second)
	}
}

func TestTextIsTurnedUprightOnARoll(t *testing.T) {
	for _, c := range []struct {
		size                 page.Size
		reading, asked, want page.Turn
	}{
		{a4, page.Anticlockwise, page.Upright, page.Clockwise},
		{a4, page.UpsideDown, page.Upright, page.UpsideDown},
		{a4, page.Anticlockwise, page.Anticlockwise, page.Clockwise},
		{half, page.Upright, page.Anticlockwise, page.Upright},
		{a4, page.Upright, page.Anticlockwise, page.Anticlockwise},
	} {
		words := []page.Word{{Text: "Dumpling", Turn: c.reading}, {Text: "COPY", Turn: c.reading.Then(page.Clockwise)}}
		if got := RollTurn(c.size, ReadingOf(words), Options{Orientation: c.asked}); got != c.want {
			t.Errorf("%+v: turn %d", c, got)
		}
	}
}
