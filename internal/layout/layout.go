// Package layout decides where the ink of a page goes on a roll or a form.
// Its functions are pure: they take measurements and return a Plan.
//
// Three rules settle every case. No ink is lost unless the job insists on a size, and then the
// plan says so. Ink is upright, and at its true size wherever it fits. And it is the ink that
// must fit, not the page around it.
package layout

import (
	"pinfeed/internal/page"
	"pinfeed/ppd"
)

// Document is what is known of one page.
type Document struct {
	Size page.Size
	Ink  page.Rect // empty on a blank page

	// Doubt is how far Ink's edges may be out, for having been measured at another scale.
	Doubt ppd.Points
}

// Target is the paper.
type Target struct {
	Paper page.Paper
	// Sheet is the whole page size, tractor strips included, as seen from the printer's origin.
	Sheet page.Rect
	// Dot is the size of the printer's dots. Ink that passes an edge by less than half of it fits.
	Dot page.Size
}

// Options is what the job itself asks of layout.
type Options struct {
	Scaling Scaling
	// Share is how much of the paper Fit takes; 0 means all of it.
	Share float64
	// Margins narrow the area that Fit and Fill use.
	Margins  ppd.Margins
	Position Position
	// Orientation is the turn that the job names: Anticlockwise for landscape.
	Orientation page.Turn
	Turning     Turning
	Trim        Trim
}

// Scaling is a way to choose a page's scale.
type Scaling uint8

// The ways to scale.
const (
	ByInk    Scaling = iota // true size if the ink fits, and else shrunk
	TrueSize                // whatever is lost
	Shrink                  // the whole page within the paper, never enlarged
	Fit                     // the same, enlarged if need be
	Fill                    // the whole paper covered
)

// Turning says whether a page may be turned to print larger.
type Turning uint8

// The choices of Turning.
const (
	MayTurn Turning = iota
	NeverTurn
)

// Trim says which blank paper of a roll is left out.
type Trim uint8

// The choices of Trim.
const (
	TrimBoth Trim = iota
	TrimBottom
	TrimNone
)

// Position is where a page lies on paper of another size.
type Position struct{ Across, Down Align }

// Align is a place along one axis.
type Align uint8

// The alignments.
const (
	Unaligned Align = iota
	Start
	Middle
	End
)

// Scale is a factor across and a factor down.
type Scale struct{ X, Y float64 }

// Uniform returns the scale that is the same both ways.
func Uniform(factor float64) Scale { return Scale{factor, factor} }

// Piece is a part of the turned page, and the way it takes to the paper: scaled, and then shifted.
type Piece struct {
	From  page.Rect
	Scale Scale
	Shift page.Point
}

// Place returns where a rectangle of the turned page lands.
func (p Piece) Place(r page.Rect) page.Rect {
	x, y := ppd.Points(p.Scale.X), ppd.Points(p.Scale.Y)
	return page.Rect{Left: r.Left * x, Top: r.Top * y, Right: r.Right * x, Bottom: r.Bottom * y}.Move(p.Shift.X, p.Shift.Y)
}

// Plan is how one page is printed.
type Plan struct {
	Turn   page.Turn
	Pieces []Piece // none for a blank page
	Scale  Scale   // of the page's body
	Shift  page.Point
	Length ppd.Points // of the paper
	// Cropped is true if ink falls off the paper.
	Cropped bool
}

// span is an interval along one axis.
type span struct{ from, to ppd.Points }

func across(r page.Rect) span { return span{r.Left, r.Right} }
func down(r page.Rect) span   { return span{r.Top, r.Bottom} }

func (s span) length() ppd.Points { return s.to - s.from }

func (s span) times(factor float64) span {
	return span{s.from * ppd.Points(factor), s.to * ppd.Points(factor)}
}

// align returns where something of a length starts when it is aligned in s.
func (s span) align(length ppd.Points, a Align) ppd.Points {
	switch a {
	case Start:
		return s.from
	case End:
		return s.to - length
	default:
		return s.from + (s.length()-length)/2
	}
}

// admit returns the first of the shifts that puts ink within s. Failing that it moves the ink
// in from the first shift's place, with a margin if there is room. Ink too long for s keeps its start.
func (s span) admit(ink span, dot ppd.Points, shifts ...ppd.Points) ppd.Points {
	least, most := s.from-ink.from, s.to-ink.to
	for _, shift := range shifts {
		if shift > least-dot/2 && shift < most+dot/2 {
			return shift
		}
	}
	if most < least {
		return least
	}
	margin := min(keptMargin, (most-least)/2)
	return min(max(shifts[0], least+margin), most-margin)
}

// keptMargin is left between the paper's edge and ink that had to be moved or shrunk, if it can be.
const keptMargin = ppd.Inch / 8

// loses reports whether ink at a shift passes the ends of s.
func (s span) loses(ink span, shift, dot ppd.Points) bool {
	return ink.from+shift <= s.from-dot/2 || ink.to+shift >= s.to+dot/2
}

// within returns the largest scale at which a size fits an area.
func within(size page.Size, area page.Rect) float64 {
	return float64(min(area.Width()/size.Width, area.Length()/size.Length))
}

func sizeOf(r page.Rect) page.Size { return page.Size{Width: r.Width(), Length: r.Length()} }

// spread is how far ink may reach past its measured edges once it is drawn at another scale.
const spread ppd.Points = 1

// surely returns a rectangle that holds the ink at any scale.
func (d Document) surely(doubt ppd.Points) page.Rect {
	return d.Ink.Grow(doubt).Intersect(d.Size.Rect())
}

func (d Document) turned(turn page.Turn) Document {
	d.Ink, d.Size = turn.Rect(d.Ink, d.Size), turn.Size(d.Size)
	return d
}
