package layout

import (
	"slices"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

const (
	// widestRoll is the widest page that is taken for the paper itself, with the print zone in its middle.
	widestRoll = 3.3 * ppd.Inch
	// plainShrink is the least scale that is taken without narrowing gaps: 80 mm in a zone of 2.4 in.
	plainShrink = 0.74

	longGap, closedGap = 2 * ppd.Inch, ppd.Inch / 2

	// Headroom is the blank paper that a plan keeps above ink whose top will be trimmed.
	Headroom = ppd.Inch / 2

	// A browser's header and footer are single lines so near the page's edge.
	marginZone               = 0.6 * ppd.Inch
	marginLine    ppd.Points = 14
	marginLineGap            = ppd.Inch / 4
)

// Receipt is an upright page for a roll or a slip.
type Receipt struct {
	Document
	Dots Map
	// Edges marks each pixel that differs from the one on its left. Without it no gap is narrowed.
	Edges    Map
	TypeSize ppd.Points
	// Guess is the scale at which Dots were drawn if GuessScale chose it, and otherwise 0.
	Guess float64
}

// GuessScale returns the scale at which an upright page's words just fit a roll, if they need no more than a plain shrink.
// Otherwise it returns 0.
func GuessScale(words []page.Word, target Target) float64 {
	const padding ppd.Points = 1.5 // The rules of a table pass its words by a little.
	var all page.Rect
	for _, word := range words {
		all = all.Union(word.Box)
	}
	zone := target.Paper.Printable().Width()
	scale := float64(zone / (all.Width() + 2*padding))
	if all.Width() <= zone || scale < plainShrink || Illegible(TypeSize(words), Uniform(scale)) {
		return 0
	}
	return scale
}

// MightFit reports whether a plan shrinks so little that only a drawing at true size can tell whether it must.
func (p Plan) MightFit() bool {
	const doubtful = 0.97
	return p.Scale.X > doubtful
}

// MayNarrow reports whether a page is so wide that OnRoll could have use for its Edges.
func MayNarrow(size page.Size, target Target) bool {
	const widest = 40 * ppd.Inch
	return size.Width*slightShrink > target.Paper.Printable().Width() && size.Width < widest
}

// RollTurn returns the turn that brings a page's text upright, or the one that the job names.
func RollTurn(size page.Size, reading page.Turn, o Options) page.Turn {
	switch {
	case o.Orientation == page.UpsideDown:
		return reading.Undo().Then(page.UpsideDown)
	case o.Orientation.Sideways() && size.Width <= size.Length && !reading.Sideways():
		return reading.Undo().Then(o.Orientation)
	default:
		return reading.Undo()
	}
}

// OnRoll fits a page to the width of a roll or a slip. previous is the plan
// of the page before, if that had the same size, and else the zero Plan.
func OnRoll(doc Receipt, previous Plan, target Target, o Options) Plan {
	lines := doc.Dots.lines()
	if len(lines) == 0 {
		previous.Pieces, previous.Cropped, previous.Length = nil, false, target.Paper.Length
		return previous
	}
	r := rollFitter{doc, target, o}
	parts := r.parts(lines, previous)
	body := parts[slices.IndexFunc(parts, func(p part) bool { return p.role == bodyPart })]
	plan := Plan{Scale: r.scale(body.fit), Shift: page.Point{X: body.fit.shift}, Cropped: body.fit.cropped}

	paper, length := target.Paper.Length, doc.Size.Length*ppd.Points(plan.Scale.Y)
	switch {
	case target.Paper.Kind == page.Slip:
	case o.Trim == TrimBoth:
		plan.Shift.Y = Headroom - doc.Dots.y(lines[0].from)*ppd.Points(r.scale(parts[0].fit).Y)
	case o.Trim == TrimNone && length < paper:
		plan.Shift.Y = span{0, paper}.align(length, o.Position.Down)
	}
	bottom := r.stack(&plan, parts)
	plan.Length = max(paper, bottom)
	if o.Trim == TrimNone && length > paper+sizeTolerance {
		plan.Length = length
	}
	return plan
}

type rollFitter struct {
	Receipt
	target Target
	Options
}

// scale keeps a slip's lines where they are, since they must meet what is printed on it already.
func (r rollFitter) scale(f widthFit) Scale {
	if r.target.Paper.Kind == page.Slip {
		return Scale{f.scale, 1}
	}
	return Uniform(f.scale)
}

// part is some lines of a page that are fitted together.
type part struct {
	role  partRole
	lines []run
	fit   widthFit
}

type partRole uint8

const (
	bodyPart partRole = iota
	marginPart
)

// parts sets a browser's header and footer apart, if the body is better for it.
func (r rollFitter) parts(lines []run, previous Plan) []part {
	whole := part{bodyPart, lines, r.fitWidth(lines, previous)}
	header, footer := r.marginLines(lines)
	if header+footer == 0 {
		return []part{whole}
	}
	inner := lines[header : len(lines)-footer]
	body := part{bodyPart, inner, r.fitWidth(inner, previous)}
	better := body.fit.scale > 1.02*whole.fit.scale || whole.fit.narrowed && !body.fit.narrowed
	if !better {
		body.fit = whole.fit
	}
	margin := func(lines []run) (parts []part) {
		switch {
		case len(lines) == 0:
			return nil
		case better:
			return []part{{marginPart, lines, r.fitWidth(lines, Plan{Scale: Uniform(body.fit.scale), Shift: page.Point{X: body.fit.shift}})}}
		default:
			return []part{{marginPart, lines, whole.fit}}
		}
	}
	return slices.Concat(margin(lines[:header]), []part{body}, margin(lines[len(lines)-footer:]))
}

// marginLines returns how many of the first and of the last runs of rows are a header and a footer.
func (r rollFitter) marginLines(lines []run) (header, footer int) {
	if r.Scaling != ByInk || r.TypeSize == 0 {
		return 0, 0
	}
	top := func(i int) ppd.Points { return r.Dots.y(lines[i].from) }
	bottom := func(i int) ppd.Points { return r.Dots.y(lines[i].to) }
	last := len(lines) - 1
	for footer < last && top(last-footer) > r.Size.Length-marginZone && bottom(last)-top(last-footer) <= marginLine {
		footer++
	}
	for header+footer < last && bottom(header) < marginZone && bottom(header)-top(0) <= marginLine {
		header++
	}
	// On a page that is full to its foot, a footer shows itself only by its width.
	wide := r.Size.Width > widestRoll
	apart := footer > 0 && top(last-footer+1)-bottom(last-footer) > closedGap
	if !apart && !wide {
		footer = 0
	}
	if header > 0 && top(header)-bottom(header-1) <= closedGap && !wide {
		header = 0
	}
	return header, footer
}

// stack adds the parts' pieces to the plan from the top down, closing long gaps, and returns where the ink ends.
func (r rollFitter) stack(plan *Plan, parts []part) (bottom ppd.Points) {
	closes := r.target.Paper.Kind == page.Roll && r.Trim != TrimNone && r.Scaling != TrueSize
	shift, end := plan.Shift.Y, ppd.Points(-1) // end is on the page
	for _, p := range parts {
		scale := r.scale(p.fit)
		factor := ppd.Points(scale.Y)
		for i, block := range r.blocks(p.lines, factor) {
			from, to := r.Dots.y(block.from), r.Dots.y(block.to)
			if gap := (from - end) * factor; end >= 0 {
				switch {
				case closes && i == 0:
					gap = min(gap, marginLineGap)
				case closes:
					gap = closedGap
				}
				shift = bottom + gap - from*factor
			}
			rows := page.Rect{Right: r.Size.Width, Top: max(from-2*spread-r.Doubt, (from+end)/2), Bottom: to + 2*spread + r.Doubt}
			for _, strip := range p.fit.strips {
				if piece := strip.From.Intersect(rows); !piece.Empty() {
					plan.Pieces = append(plan.Pieces, Piece{piece, scale, page.Point{X: strip.Shift.X, Y: shift}})
				}
			}
			end, bottom = to, to*factor+shift
		}
	}
	return bottom + spread
}

// blocks joins lines that have no long gap between them.
func (r rollFitter) blocks(lines []run, scale ppd.Points) (blocks []run) {
	for _, line := range lines {
		if n := len(blocks); n > 0 && r.Dots.y(line.from-blocks[n-1].to)*scale <= longGap {
			blocks[n-1].to = line.to
		} else {
			blocks = append(blocks, line)
		}
	}
	return blocks
}

// widthFit is how some lines come to fit the print zone.
type widthFit struct {
	scale    float64
	shift    ppd.Points
	strips   []Piece // only their From and Shift.X count
	narrowed bool
	cropped  bool
}

func (r rollFitter) fitWidth(lines []run, previous Plan) widthFit {
	rows := run{lines[0].from, lines[len(lines)-1].to}
	doc := r.Document
	doc.Ink = r.Dots.Density.Rect(r.Dots.bounds(rows.from, rows.to))
	zone, dot := across(r.target.Paper.Printable()), r.target.Dot.Width
	ink, sure := across(doc.surely(doc.Doubt)), across(doc.surely(doc.Doubt+spread))

	f := widthFit{scale: r.wantedScale(previous)}
	var gaps narrowing
	var closed ppd.Points
	if f.scale != 1 {
		ink = sure
	}
	switch drawn := across(doc.Ink); {
	case r.Scaling != ByInk || ink.times(f.scale).length() < zone.length()+dot/2:
	case f.scale == 1 && r.guessFits(drawn, zone):
		ink, f.scale = drawn, r.Guess
	default:
		ink = sure
		plain := float64(zone.length() / ink.length())
		if r.Edges.Bitmap != nil && (plain < plainShrink || Illegible(r.TypeSize, Uniform(plain))) {
			gaps = findGaps(r.Edges, rows)
			ink = span{min(ink.from, gaps.left()-spread), max(ink.to, gaps.right()+spread)}
			closed = min(gaps.most(), ink.length()-zone.length()/ppd.Points(f.scale))
			ink.to -= closed
		}
		f.scale = min(f.scale, nearlyOne(float64(zone.length()/ink.length())))
	}

	ink = ink.times(f.scale)
	f.shift = zone.admit(ink, dot, r.places(ink, f.scale, previous)...)
	f.cropped, f.narrowed = zone.loses(ink, f.shift, dot), closed > 0
	f.strips = []Piece{{From: doc.surely(doc.Doubt + 2*spread), Shift: page.Point{X: f.shift}}}
	if f.narrowed {
		f.strips = gaps.close(closed)
		for i := range f.strips {
			f.strips[i].Shift.X = f.strips[i].Shift.X*ppd.Points(f.scale) + f.shift
		}
	}
	return f
}

// guessFits reports whether ink that is surely too wide for the zone all but fills it at the scale that was guessed.
func (r rollFitter) guessFits(ink, zone span) bool {
	const filled = 0.97
	guessed := ink.times(r.Guess).length()
	return ink.length()-r.Doubt > zone.length() && guessed <= zone.length() && guessed > filled*zone.length()
}

// wantedScale is the scale unless the ink is too wide for it. A page's length never shrinks it.
func (r rollFitter) wantedScale(previous Plan) float64 {
	whole := nearlyOne(float64(r.target.Paper.Printable().Width() / r.Size.Width))
	switch {
	case r.Scaling == Fit && r.Share > 0:
		return r.Share * whole
	case r.Scaling == Fit || r.Scaling == Fill:
		return whole
	case r.Scaling == Shrink:
		return min(1, whole)
	case r.Scaling == ByInk && previous.Scale.X >= plainShrink*plainShrink:
		return previous.Scale.X
	default:
		return 1
	}
}

// places returns the shifts to try, best first.
func (r rollFitter) places(ink span, scale float64, previous Plan) []ppd.Points {
	zone, width := across(r.target.Paper.Printable()), r.Size.Width*ppd.Points(scale)
	var shifts []ppd.Points
	if r.Position.Across != Unaligned {
		return []ppd.Points{zone.align(width, r.Position.Across)}
	}
	if previous.Scale.X == scale {
		shifts = append(shifts, previous.Shift.X)
	}
	if width < widestRoll {
		shifts = append(shifts, zone.align(width, Middle))
	}
	return append(shifts, zone.align(ink.length(), Middle)-ink.from)
}
