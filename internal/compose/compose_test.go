package compose

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/ticket"
	"pinfeed/internal/ticket/tickettest"
	"pinfeed/ppd"
)

// blocks is a drawing of black rectangles on a ground, which counts how often it is drawn.
type blocks struct {
	size    page.Size
	rects   []page.Rect
	reading page.Turn
	ground  byte
	scanned bool
	draws   int
}

func (b *blocks) Size() page.Size        { return b.size }
func (b *blocks) Scanned() (bool, error) { return b.scanned, nil }

func (b *blocks) Words() ([]page.Word, error) {
	return []page.Word{{Text: "Total", Box: page.Rect{Right: 11, Bottom: 11}, Turn: b.reading}}, nil
}

func (b *blocks) Draw(view page.View) (page.Image, error) {
	b.draws++
	y, row := view.Crop.Min.Y-1, make([]byte, view.Crop.Dx())
	return page.Image{Width: len(row), Height: view.Crop.Dy(), Density: view.Density, Depth: page.Tones, NextRow: func() ([]byte, error) {
		y++
		clear(row)
		for x := 0; b.ground > 0 && x < len(row); x++ {
			row[x] = b.ground
		}
		for _, r := range b.rects {
			run := view.Density.Pixels(r).Intersect(image.Rect(view.Crop.Min.X, y, view.Crop.Max.X, y+1))
			for x := run.Min.X; x < run.Max.X; x++ {
				row[x-view.Crop.Min.X] = 255
			}
		}
		return row, nil
	}}, nil
}

// side is what a Composer made of one side of paper.
type side struct {
	paper  page.Paper
	shapes []page.Rect // each patch of ink, from the top
}

func compose(t *testing.T, job *ticket.Ticket, drawings ...*blocks) (sides []side) {
	t.Helper()
	composer, err := New(t.Context(), job, Document, func(p *page.Page) error {
		s := side{paper: p.Paper, shapes: slices.Clone(p.Rules)}
		for _, picture := range p.Pictures {
			s.shapes = append(s.shapes, shapesOf(picture.Image)...)
		}
		sides = append(sides, s)
		return nil
	})
	for i := 0; err == nil && i < len(drawings); i++ {
		err = composer.Add(drawings[i], i+1)
	}
	if err == nil {
		err = composer.Flush()
	}
	if err != nil {
		t.Fatal(err)
	}
	return sides
}

func shapesOf(dots page.Image) (shapes []page.Rect) {
	var found []image.Rectangle
	for y := range dots.Height {
		row, _ := dots.NextRow()
		if raster.Blank(row) {
			continue
		}
		for x := range raster.Inked(row) {
			dot := image.Rect(x, y, x+1, y+1)
			if i := slices.IndexFunc(found, dot.Inset(-1).Overlaps); i >= 0 {
				found[i] = found[i].Union(dot)
			} else {
				found = append(found, dot)
			}
		}
	}
	for _, r := range found {
		shapes = append(shapes, dots.Density.Rect(r))
	}
	return shapes
}

// corners marks the corners of ink with squares, which grow smaller clockwise from the text's top left.
func corners(size page.Size, ink page.Rect, reading page.Turn) *blocks {
	b := &blocks{size: reading.Size(size), reading: reading}
	unit := min(ink.Width(), ink.Length(), 200) / 14
	for i, corner := range []page.Point{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}} {
		side := unit * ppd.Points(5-i)
		square := page.Rect{Right: side, Bottom: side}.Move(ink.Left+corner.X*(ink.Width()-side), ink.Top+corner.Y*(ink.Length()-side))
		b.rects = append(b.rects, reading.Rect(square, size))
	}
	return b
}

// turnOf reads how the squares of corners are turned, and the length of the largest.
func turnOf(shapes []page.Rect) (page.Turn, ppd.Points) {
	slices.SortFunc(shapes, func(a, b page.Rect) int { return cmp.Compare(b.Length(), a.Length()) })
	first, opposite := shapes[0], shapes[2]
	left, top := first.Left+first.Right < opposite.Left+opposite.Right, first.Top < opposite.Top
	return map[[2]bool]page.Turn{
		{true, true}: page.Upright, {false, true}: page.Clockwise, {false, false}: page.UpsideDown, {true, false}: page.Anticlockwise,
	}[[2]bool{left, top}], first.Length()
}

func TestRandomPagesKeepTheirInkTheirTopAndTheirSize(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 2026))
	between := func(least, most ppd.Points) ppd.Points { return least + ppd.Points(random.Float64())*(most-least) }
	models := ppd.Models()
	for trial := range 250 {
		model := models[random.IntN(len(models))]
		size := page.Size{Width: between(150, 900), Length: between(150, 1000)}
		width, length := between(140, size.Width), between(140, size.Length)
		ink := page.Rect{Right: width, Bottom: length}.Move(between(0, size.Width-width), between(0, size.Length-length))
		asked := []string{"", "", "", "", "landscape", "pdfAutoRotate=false", "print-scaling=none", "print-scaling=fill", "fit-to-page", "position=bottom-right"}[random.IntN(10)]
		options := fmt.Sprintf("Fonts=Graphics Resolution=%v PageSize=%s %s", coarsest(model), model.Sizes[random.IntN(len(model.Sizes))].Name, asked)
		job, log := tickettest.New(t, model.Name, options)
		drawing := corners(size, ink, []page.Turn{page.Upright, page.Upright, page.Clockwise, page.Anticlockwise}[random.IntN(4)])
		got := compose(t, job, drawing)[0]
		fail := func(fault string) {
			t.Errorf("trial %d, %s %s, ink %.1f on %.1f turned %d: %s: %.1f, %q", trial, model.Name, options, ink, size, drawing.reading, fault, got.shapes, log.Warnings)
		}

		if slices.ContainsFunc(log.Warnings, func(w string) bool { return strings.Contains(w, "not printed") }) {
			if !strings.HasPrefix(asked, "print-scaling") {
				fail("ink is lost though the job names no size")
			}
			continue
		}
		if len(got.shapes) != 4 {
			fail("ink is lost without a warning")
			continue
		}
		turn, side := turnOf(got.shapes)
		if turn == page.UpsideDown || got.paper.Kind == page.Roll && asked != "landscape" && turn != page.Upright {
			fail("it is not upright")
		}
		area, shown := got.paper.Printable(), drawing.reading.Size(page.Size{Width: width, Length: length})
		fits := shown.Width < area.Width()-1 && shown.Length < area.Length()-1
		if got.paper.Kind == page.Roll {
			fits = width < area.Width()-1
		}
		if fits && asked == "" && math.Abs(float64(side-drawing.rects[0].Length())) > 1.5 {
			fail("ink that fits has changed its size")
		}
	}
}

// coarsest keeps the trials quick, without making a receipt's dots too wide to measure by.
func coarsest(model ppd.Model) ppd.Resolution {
	return slices.MinFunc(slices.DeleteFunc(slices.Clone(model.Resolutions), func(r ppd.Resolution) bool { return r.X < 120 }),
		func(a, b ppd.Resolution) int { return cmp.Compare(a.X*a.Y, b.X*b.Y) })
}

var (
	letter = page.Size{Width: 612, Length: 792}
	a4     = page.Size{Width: 595, Length: 842}
)

func TestOnlyTheFirstOfLikePagesIsDrawnTwice(t *testing.T) {
	job, _ := tickettest.New(t, "printronix-s828", "Fonts=Graphics")
	first, second := corners(a4, a4.Rect(), page.Upright), corners(a4, a4.Rect(), page.Upright)
	if sides := compose(t, job, first, second); first.draws != 2 || second.draws != 1 || len(sides[1].shapes) != 4 {
		t.Errorf("drawn %d and %d times, giving %v", first.draws, second.draws, sides)
	}
}

func TestTinyTypeIsNamedAndGetsTheFinestDots(t *testing.T) {
	for _, model := range []string{"ithaca-90plus", "printronix-s828"} {
		job, log := tickettest.New(t, model, "Fonts=Graphics PageSize=Custom.2.8x4in fit-to-page")
		job.Resolution = job.Model.Resolutions[0]
		shapes := compose(t, job, &blocks{size: letter, rects: []page.Rect{{Right: 600, Bottom: 1.6}}})[0].shapes
		if len(log.Warnings) != 1 || !strings.Contains(log.Warnings[0], "about 3.") || len(shapes) != 1 || shapes[0].Length() != ppd.Inch/144 {
			t.Errorf("%s: %v with the warnings %q", model, shapes, log.Warnings)
		}
	}
}

func TestOnlyAScanLosesTheToneOfItsPaper(t *testing.T) {
	for _, scanned := range []bool{true, false} {
		job, _ := tickettest.New(t, "printronix-s828", "Fonts=Graphics")
		drawing := &blocks{size: page.Size{Width: 100, Length: 100}, rects: []page.Rect{{Left: 10, Top: 10, Right: 40, Bottom: 30}}, ground: 30, scanned: scanned}
		if shapes := compose(t, job, drawing)[0].shapes; (len(shapes) == 1) != scanned {
			t.Errorf("scanned %v: %d shapes", scanned, len(shapes))
		}
	}
}

func TestMirrorBorderAndNumberUp(t *testing.T) {
	mark := func() *blocks {
		return &blocks{size: letter, rects: []page.Rect{{Left: 40, Top: 60, Right: 80, Bottom: 100}}}
	}
	for options, want := range map[string]string{
		"mirror":             "[[{532 60 572 100}] [{532 60 572 100}] [{532 60 572 100}]]",
		"number-up=2":        "[[{89 344 114 370} {89 740 114 766}] [{89 740 114 766}]]",
		"number-up=4 mirror": "[[{266 30 286 50} {572 30 592 50} {266 426 286 446}]]",
		"page-border=single": "[[{2 2 610 790}] [{2 2 610 790}] [{2 2 610 790}]]",
	} {
		job, _ := tickettest.New(t, "printronix-s828", "Fonts=Graphics "+options)
		var got [][]page.Rect
		for _, s := range compose(t, job, mark(), mark(), mark()) {
			if strings.HasPrefix(options, "page-border") {
				s.shapes = []page.Rect{s.shapes[0].Union(s.shapes[len(s.shapes)-1])}
			}
			got = append(got, s.shapes)
		}
		if text := fmt.Sprintf("%.0f", got); text != want {
			t.Errorf("%s: %s", options, text)
		}
	}
}

func TestAReceiptOnAVastPageIsFound(t *testing.T) {
	vast := page.Size{Width: 200 * ppd.Inch, Length: 200 * ppd.Inch}
	job, log := tickettest.New(t, "ithaca-90plus", "Fonts=Graphics Resolution=120x72dpi")
	drawing := corners(vast, page.Rect{Right: 150, Bottom: 140}.Move(9000, 5000), page.Upright)
	shapes := compose(t, job, drawing)[0].shapes
	if turn, side := turnOf(shapes); len(shapes) != 4 || turn != page.Upright || side != 50 || log.Warnings != nil {
		t.Errorf("%v with the warnings %q", shapes, log.Warnings)
	}
}

func TestAnEnvelopeIsTurnedToMatchItsFeeder(t *testing.T) {
	envelope := page.Size{Width: 312, Length: 624}
	job, _ := tickettest.New(t, "ipds-laser", "InputSlot=Envelope PageSize=Custom.312x624 WideEnvelopes=True")
	got := compose(t, job, corners(envelope, envelope.Rect().Grow(-40), page.Upright))[0]
	if turn, side := turnOf(got.shapes); got.paper.Width != 624 || !turn.Sideways() || math.Abs(float64(side-71.4)) > 1 {
		t.Errorf("%+v", got)
	}
}
