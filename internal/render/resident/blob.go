package resident

import (
	"image"

	"pinfeed/internal/render/resident/shape"
)

// patch is the black ink of a small area of a sheet, sorted into blobs of pixels that touch.
type patch struct {
	area  image.Rectangle
	spans []shape.Span // from the top left
	blob  []int        // of each span
	blobs []image.Rectangle

	// underline is the rows in which a line was taken out, and what it hid was guessed.
	underline struct{ top, bottom int }
}

// read takes the ink of an area.
func (p *patch) read(s *sheet, area image.Rectangle) {
	p.area, p.spans = area, p.spans[:0]
	p.underline.top, p.underline.bottom = 0, 0
	for y := area.Min.Y; y < area.Max.Y; y++ {
		p.spans = appendSpans(p.spans, &s.black, y, area.Min.X, area.Max.X)
	}
}

func (p *patch) isUnderline(y int) bool { return y >= p.underline.top && y < p.underline.bottom }

// dropUnderline takes out the first line under a baseline that is so long, and joins up the descenders that cross it.
func (p *patch) dropUnderline(s *sheet, baseline, length int) {
	var scratch [8]shape.Span
	hasLine := func(y int) bool {
		for _, span := range appendSpans(scratch[:0], &s.marked, y, p.area.Min.X, p.area.Max.X) {
			if span.To-span.From >= length {
				return true
			}
		}
		return false
	}
	top := baseline
	for top < p.area.Max.Y && !hasLine(top) {
		top++
	}
	bottom := top
	for bottom < p.area.Max.Y && hasLine(bottom) {
		bottom++
	}
	if top == bottom {
		return
	}
	p.underline.top, p.underline.bottom, p.spans = top, bottom, p.spans[:0]
	for y := p.area.Min.Y; y < p.area.Max.Y; y++ {
		like, start := y, len(p.spans)
		if p.isUnderline(y) {
			if like = top - 1; y-top >= bottom-y || like <= baseline {
				like = bottom
			}
		}
		p.spans = appendSpans(p.spans, &s.black, like, p.area.Min.X, p.area.Max.X)
		for i := start; i < len(p.spans); i++ {
			p.spans[i].Y = y
		}
	}
}

// label finds the blobs.
func (p *patch) label() {
	p.blob, p.blobs = p.blob[:0], p.blobs[:0]
	root := func(i int) int { // Until the end, blob holds an earlier span of the same blob.
		for p.blob[i] != i {
			p.blob[i] = p.blob[p.blob[i]]
			i = p.blob[i]
		}
		return i
	}
	above := 0
	for i, span := range p.spans {
		p.blob = append(p.blob, i)
		for p.spans[above].Y < span.Y-1 || p.spans[above].Y < span.Y && p.spans[above].To < span.From {
			above++
		}
		for j := above; p.spans[j].Y < span.Y && p.spans[j].From <= span.To; j++ {
			a, b := root(i), root(j)
			p.blob[max(a, b)] = min(a, b)
		}
	}
	for i, span := range p.spans {
		if p.blob[i] == i {
			p.blob[i], p.blobs = len(p.blobs), append(p.blobs, areaOf(span))
			continue
		}
		p.blob[i] = p.blob[p.blob[i]]
		b := &p.blobs[p.blob[i]]
		b.Min.X, b.Max.X, b.Max.Y = min(b.Min.X, span.From), max(b.Max.X, span.To), span.Y+1
	}
}

// encloses reports whether a blob ends within the patch, and so is no part of something larger.
func (p *patch) encloses(blob image.Rectangle) bool { return blob.In(p.area.Inset(1)) }

// thinnest returns the column within reach of x at which a blob has least ink.
func (p *patch) thinnest(blob, x, reach int) int {
	best, least := x, len(p.spans)+1
	for step := range 2*reach + 1 {
		column, count := x+(step+1)/2*(1-step%2*2), 0
		for i, span := range p.spans {
			if p.blob[i] == blob && span.From < column && column < span.To {
				count++
			}
		}
		if count < least {
			best, least = column, count
		}
	}
	return best
}
