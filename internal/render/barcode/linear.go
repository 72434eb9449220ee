package barcode

import (
	"image"
	"math"
	"slices"

	"pinfeed/ppd"
)

const (
	closeUpDPI = 700

	// leastReach is how far beyond the stripes the close-up goes, for the rest of the symbol and for its room.
	leastReach = 1.5 * ppd.Inch

	longestGuard = 4 * ppd.Millimetre

	// overlap is how far the digits beside a symbol may reach up between its bars' ends.
	overlap = 0.4 * ppd.Millimetre
)

// linear is a symbol of bars as it lies on the page.
type linear struct {
	reading
	edges       []float64 // of its elements, in dots
	top, bottom int       // the rows that all its bars fill
}

func (l *linear) span() span { return span{l.edges[0], l.edges[len(l.edges)-1]} }

func (l *linear) element(i int) span { return span{l.edges[i], l.edges[i+1]} }

// regridBars redraws each linear symbol among some stripes.
func (r *regridder) regridBars(s stripes) (found bool, err error) {
	v := s.view
	reach := image.Pt(max(s.box.Dx(), v.x.dots(leastReach)), v.y.dots(longestGuard+stickLength/2))
	box := grow(s.box, reach).Intersect(grow(v.area, image.Pt(v.x.dots(ppd.Inch/3), reach.Y)))
	c, err := r.closeUp(v, box, image.Pt((closeUpDPI+v.x.dpi-1)/v.x.dpi, 1))
	if err != nil {
		return false, err
	}
	for _, l := range splitSymbols(c.edgesAlong(s.stick)) {
		whole := touched(l.span(), span{float64(s.stick.Min.Y), float64(s.stick.Max.Y)})
		middle := image.Rectangle{Min: whole.Min.Add(whole.Max).Div(2)}
		middle.Max = middle.Min.Add(image.Pt(1, 1))
		if !whole.Overlaps(s.stick) || r.isDrawn(v.way.rect(middle)) {
			continue
		}
		if l.findRows(c, middle.Min.Y); l.bottom-l.top >= s.stick.Dy() {
			found = true
			r.redrawBars(v, c, l)
		}
	}
	return found, nil
}

// edgesAlong sets the close-up's two tones from a band of rows, and returns the places where
// paper and ink take turns along it. The first and the last are the close-up's own edges.
func (c *closeUp) edgesAlong(band image.Rectangle) []float64 {
	left, zoom := c.box.Min.X*c.zoom.X, c.zoom.X
	tones := make([]int, c.box.Dx()*zoom)
	c.ground, c.ink = 255, 0
	for x := range tones {
		for y := band.Min.Y; y < band.Max.Y; y++ {
			tones[x] += c.pixel(left+x, y)
		}
		if tones[x] /= band.Dy(); left+x >= band.Min.X*zoom && left+x < band.Max.X*zoom {
			c.ground, c.ink = min(c.ground, tones[x]), max(c.ink, tones[x])
		}
	}
	if c.ink-c.ground < leastContrast {
		return nil
	}
	// Where modules are drawn one by one, rounding may leave a seam of a pixel in a bar.
	for x := 1; x+1 < len(tones); x++ {
		if ink := min(tones[x-1], tones[x+1]); c.isInk(ink) {
			tones[x] = max(tones[x], ink)
		}
	}
	turns := []int{0}
	for x, tone := range append(tones, 0) {
		if c.isInk(tone) != (len(turns)%2 == 0) {
			turns = append(turns, x)
		}
	}
	turns = append(turns, len(tones))
	edges := make([]float64, len(turns))
	for i, turn := range turns {
		at := float64(turn)
		if i > 0 && i < len(turns)-1 {
			// The ink on either side of a blurred edge says where within a pixel it lies.
			const blur = closeUpDPI / 120
			from, to := max((turns[i-1]+turn)/2, turn-blur), min((turn+turns[i+1]+1)/2, turn+blur)
			inked := 0.0
			for _, tone := range tones[from:to] {
				inked += c.share(tone)
			}
			at = [2]float64{float64(from) + inked, float64(to) - inked}[i%2]
		}
		edges[i] = (float64(left) + at) / float64(zoom)
	}
	return edges
}

// splitSymbols finds the symbols in a line of edges that starts and ends with a space.
// What does not read as one is cut at its widest space, and tried again.
func splitSymbols(edges []float64) []*linear {
	last := len(edges) - 1
	if last < 2*fewestBars {
		return nil
	}
	widest := 2
	for i := 2; i < last-1; i += 2 {
		if edges[i+1]-edges[i] > edges[widest+1]-edges[widest] {
			widest = i
		}
	}
	// A part of a symbol, which might read as a shorter one, has no quiet zones.
	if quiet := min(edges[1]-edges[0], edges[last]-edges[last-1]); quiet > 1.25*(edges[widest+1]-edges[widest]) {
		if reading, found := read(edges[1:last]); found {
			return []*linear{{reading: reading, edges: edges[1:last]}}
		}
	}
	return append(splitSymbols(edges[:widest+2]), splitSymbols(edges[widest:])...)
}

// inked reports whether an element, or the space to either side of the symbol, is ink in a row.
func (l *linear) inked(c *closeUp, i, y int) bool {
	if i < 0 || i >= len(l.elements) {
		return false
	}
	tone, _ := c.tone(middleOf(l.element(i)), dot(y))
	return c.isInk(tone)
}

// faults counts the bars that are missing from a row, and the spaces that are inked.
func (l *linear) faults(c *closeUp, y int) (bars, spaces int) {
	var count [2]int
	for i := range l.elements {
		if l.inked(c, i, y) != (i%2 == 0) {
			count[i%2]++
		}
	}
	return count[0], count[1]
}

func (l *linear) findRows(c *closeUp, middle int) {
	whole := func(y int) bool {
		bars, spaces := l.faults(c, y)
		return 10*bars <= len(l.elements) && 30*spaces <= len(l.elements)
	}
	l.top, l.bottom = middle, middle
	for whole(l.bottom) {
		l.bottom++
	}
	for whole(l.top - 1) {
		l.top--
	}
}

// layout is a way to put a linear symbol on dots.
type layout struct {
	module float64
	edges  []int
}

func (l layout) width() int { return l.edges[len(l.edges)-1] }

// layouts lists the ways, the best first.
func (l *linear) layouts(x axis, growth float64) (layouts []layout) {
	place := func(module, wide float64) layout {
		at, edges := 0.0, []int{0}
		for _, width := range l.elements {
			if l.ratio != 0 && width == 2 {
				at += wide
			} else {
				at += module * float64(width)
			}
			edges = append(edges, round(at))
		}
		return layout{module, edges}
	}
	const many = 1 << 12
	size := l.span().length() / (float64(place(many, many*l.ratio).width()) / many)
	for _, module := range x.modules(Linear, size) {
		if l.ratio == 0 || module == size {
			layouts = append(layouts, place(module, module*l.ratio))
			continue
		}
		// Wide elements may be from two to three times the narrow ones, and few dots need the margin.
		wide := math.Round(module * l.ratio)
		if math.Abs(module-size) > 0.05 || x.dotSize > 0 {
			wide = max(wide, 2*module+1)
		}
		for ; wide >= 2*module; wide-- {
			layouts = append(layouts, place(module, wide))
		}
	}
	return slices.DeleteFunc(layouts, func(to layout) bool { return float64(to.width()) > growth*l.span().length() })
}

func (r *regridder) redrawBars(v view, c *closeUp, l *linear) {
	old := touched(l.span(), span{float64(l.top), float64(l.bottom)})
	old = grow(old, image.Pt(1, 0))
	m := r.roomAround(v, c, old, image.Pt(v.x.dots(ppd.Millimetre), 0))
	ends := v.y.dots(overlap)
	layouts := l.layouts(v.x, r.growth())
	for _, modules := range []float64{10, min(l.quiet, m.quietModules(l, ends))} {
		for _, to := range layouts {
			left, right := centred(l.span(), to.width())
			quiet := image.Pt(round(modules*to.module), -ends)
			slack := image.Pt(max(0, to.width()-old.Dx()+3)/2, 0)
			if slack.X > 1 {
				slack.X += quiet.X
			}
			place, fits := m.find(image.Rect(left, max(l.top, v.area.Min.Y), right, min(l.bottom, v.area.Max.Y)), slack, quiet)
			if !fits {
				continue
			}
			bars := make([]bool, len(l.elements))
			for i := range bars {
				bars[i] = i%2 == 0
			}
			trim := image.Pt(v.x.trim(int(to.module)), 0)
			guards := l.takeEnds(m, c)
			r.redraw(m, place, image.Pt(quiet.X, 0), draw([][]bool{bars}, to.edges, []int{0, place.Dy()}, trim))
			guards.redraw(m, place, to.edges, trim)
			return
		}
	}
	r.warn(v.x.smallest(Linear))
}

// quietModules returns the quiet zone that the document gave a symbol, if that is less than ten modules.
func (m *room) quietModules(l *linear, ends int) float64 {
	narrow := l.span().length() / float64(l.elements.sum())
	blank := 0
	for float64(blank) < 10*narrow && m.isBlank(grow(m.old, image.Pt(blank+1, -ends))) {
		blank++
	}
	return float64(blank) / narrow
}
