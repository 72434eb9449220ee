package resident

import (
	"cmp"
	"image"
	"math"
	"slices"
	"unicode"

	"pinfeed/internal/render/resident/shape"
)

// edges is the columns of pixels at which a word's characters start, and that at which the last ends.
type edges []float64

func round(x float64) int { return int(math.Floor(x + 0.5)) }

// predictEdges shares out a word's width as a face would.
func predictEdges(w *word, text []rune, face shape.Face) edges {
	e := make(edges, len(text)+1)
	for i, r := range text {
		e[i+1] = e[i] + max(face.Advance(r), 0.1)
	}
	scale := pixels(w.box.Width()) / e[len(text)]
	for i := range e {
		e[i] = pixels(w.box.Left) + scale*e[i]
	}
	return e
}

func (e edges) centre(i int) float64 { return (e[i] + e[i+1]) / 2 }

// covered returns the characters whose centres a blob passes, or else
// the one that holds its own. They are -1 for a blob outside the word.
func (e edges) covered(blob image.Rectangle) (first, last int) {
	after, _ := slices.BinarySearch(e, float64(blob.Min.X+blob.Max.X)/2)
	if after == 0 || after == len(e) {
		return -1, -1
	}
	first, last = after-1, after-1
	for first > 0 && e.centre(first-1) > float64(blob.Min.X) {
		first--
	}
	for last < len(e)-2 && e.centre(last+1) < float64(blob.Max.X) {
		last++
	}
	return first, last
}

// edgesOfBlobs puts an edge between the blobs of a word, which serves for kerned type whose letters do not touch.
func (p *patch) edgesOfBlobs(w *word, frame shape.Frame) (e edges) {
	blobs := slices.DeleteFunc(slices.Clone(p.blobs), func(b image.Rectangle) bool {
		centre := points(float64(b.Min.X+b.Max.X) / 2)
		return !p.encloses(b) || b.Min.Y >= frame.Baseline || float64(frame.Baseline-b.Max.Y) > 0.7*frame.Height ||
			centre < w.box.Left || centre > w.box.Right
	})
	slices.SortFunc(blobs, func(a, b image.Rectangle) int { return cmp.Compare(a.Min.X+a.Max.X, b.Min.X+b.Max.X) })
	e = edges{pixels(w.box.Left)}
	for i := 1; i < len(blobs); i++ {
		if a, b := blobs[i-1], blobs[i]; 2*a.Max.X <= b.Min.X+b.Max.X || 2*b.Min.X >= a.Min.X+a.Max.X+2 && a.Max.Y > b.Min.Y && b.Max.Y > a.Min.Y {
			e = append(e, float64(a.Max.X+b.Min.X)/2)
		}
	}
	return append(e, pixels(w.box.Right))
}

// owner is the characters to which a blob belongs, with the columns at which each but the last ends.
type owner struct {
	first int // -1 for none
	cuts  []int
}

// divide gives each character of a word its ink. Ink that it gives to none stays on the page as it is.
func (c *checker) divide(text []rune, e edges, frame shape.Frame, t *typeface) [][]shape.Span {
	p, doubt := &c.patch, round(frame.Height/10) // of where two letters that touch should be parted
	c.owners = c.owners[:0]
	for blob, bounds := range p.blobs {
		first, last := e.covered(bounds)
		reaches := func(r rune) bool { return p.withinReach(blob, r, frame, t.set) }
		if first < 0 || !p.encloses(bounds) || !slices.ContainsFunc(text[first:last+1], reaches) {
			first, last = -1, -1
		}
		o := owner{first: first}
		for i := first; i < last; i++ {
			o.cuts = append(o.cuts, p.thinnest(blob, round(e[i+1]), doubt))
		}
		c.owners = append(c.owners, o)
	}
	for len(c.glyphs) < len(text) {
		c.glyphs = append(c.glyphs, nil)
	}
	glyphs := c.glyphs[:len(text)]
	for i := range glyphs {
		glyphs[i] = glyphs[i][:0]
	}
	for i, span := range p.spans {
		o := c.owners[p.blob[i]]
		if o.first < 0 {
			continue
		}
		for _, cut := range o.cuts {
			if to := min(cut, span.To); span.From < to {
				glyphs[o.first] = append(glyphs[o.first], shape.Span{Y: span.Y, From: span.From, To: to})
				span.From = to
			}
			o.first++
		}
		if span.From < span.To {
			glyphs[o.first] = append(glyphs[o.first], span)
		}
	}
	return glyphs
}

// hasBlot reports whether the last division gave a digit a small blob besides its body. It may be an added
// point, which would vanish with the digit. The dot in the middle of a zero is none.
func (c *checker) hasBlot(text []rune, glyphs []image.Rectangle) bool {
	for blob, o := range c.owners {
		if o.first < 0 || !unicode.IsDigit(text[o.first]) {
			continue
		}
		bounds, glyph := c.patch.blobs[blob], glyphs[o.first]
		inZero := text[o.first] == '0' && bounds.In(glyph.Inset(glyph.Dx()/4))
		if 3*bounds.Dy() < glyph.Dy() && !inZero {
			return true
		}
	}
	return false
}

// withinReach tells a part of a character from a mark of the line above or below, or a scrap of underline.
func (p *patch) withinReach(blob int, r rune, frame shape.Frame, set *shape.Set) bool {
	bounds := p.blobs[blob]
	centre := (float64(frame.Baseline) - float64(bounds.Min.Y+bounds.Max.Y)/2) / frame.Height
	if centre >= 0 && centre <= 1 {
		return true
	}
	up, down := set.Reach(r)
	if bounds.Min.Y > frame.Baseline && r != '_' && !p.isUnderline(bounds.Min.Y) {
		return false
	}
	return centre <= max(up, 1) && -centre <= down
}
