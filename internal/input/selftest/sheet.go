package selftest

import (
	"image"
	"math"
	"strconv"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/glyph"
	"pinfeed/ppd"
)

// rulerDepth holds the ticks and their numbers.
const rulerDepth = 0.36 * ppd.Inch

// sheet is text between rulers: inches along the top and left, and millimetres
// along the bottom and right, all from the printer's origin.
type sheet struct {
	resolution ppd.Resolution
	dots       *raster.Bitmap
	area       image.Rectangle // what the printer can reach
	origin     image.Point     // of the rulers, which the offsets move
	face       glyph.Face
}

// setPitch chooses type of about 10 points, condensed to the given pitch.
func (t *sheet) setPitch(pitch float64) {
	wire, width := float64(t.resolution.Y)/72, float64(t.resolution.X)/pitch
	t.face = glyph.Face{Width: width, Widest: width, Height: int(10 * wire), Baseline: int(8 * wire), CapHeight: int(7 * wire)}
}

// write draws a line of text with its top left corner at x, y.
func (t *sheet) write(text string, x, y int) {
	letters := []rune(text)
	edge := func(column int) int { return int(math.Round(float64(column) * t.face.Width)) }
	line := raster.NewBitmap(edge(len(letters)), t.face.Height)
	for column, r := range letters {
		if !glyph.Has(r) {
			r = glyph.Replacement
		}
		t.face.Draw(line, page.Cell{Rune: r}, edge(column), edge(column+1))
	}
	t.dots.Paste(line, line.Bounds(), image.Pt(x, y), t.dots.Bounds())
}

// edge is one side of the page, seen as a ruler along x with y pointing inwards.
type edge struct {
	vertical, far bool
	unit          ppd.Points // from tick to tick
	perNumber     int        // ticks
	numberStep    int
}

func (t *sheet) drawRulers() {
	t.setPitch(15)
	// The inch ticks are the columns and lines of a form at 10 and 6 to the inch.
	t.drawRuler(edge{unit: ppd.Inch / 10, perNumber: 10, numberStep: 1})
	t.drawRuler(edge{vertical: true, unit: ppd.Inch / 6, perNumber: 6, numberStep: 1})
	t.drawRuler(edge{far: true, unit: 2 * ppd.Millimetre, perNumber: 10, numberStep: 20})
	t.drawRuler(edge{vertical: true, far: true, unit: 2 * ppd.Millimetre, perNumber: 10, numberStep: 20})
}

func (t *sheet) drawRuler(e edge) {
	orient := func(p image.Point) image.Point {
		if e.vertical {
			return image.Pt(p.Y, p.X)
		}
		return p
	}
	dpi, size := orient(image.Pt(t.resolution.X, t.resolution.Y)), orient(t.area.Size())
	origin := orient(t.origin.Sub(t.area.Min))
	stroke := image.Pt(max(1, dpi.X/144), max(1, dpi.Y/144))
	// box places something of a size at x, with its near side some way in from the edge.
	box := func(x, inwards int, extent image.Point) image.Rectangle {
		corner := image.Pt(x, max(0, origin.Y)+inwards)
		if e.far {
			corner.Y = size.Y - inwards - extent.Y
		}
		return image.Rectangle{orient(corner), orient(corner.Add(extent))}
	}
	t.dots.Fill(box(origin.X, 0, image.Pt(size.X-origin.X, stroke.Y)))
	for tick := 0; ; tick++ {
		x := origin.X + (e.unit * ppd.Points(tick)).In(dpi.X)
		if x >= size.X {
			return
		}
		length := ppd.Points(4)
		switch tick % e.perNumber {
		case 0:
			length = 10
		case e.perNumber / 2:
			length = 7
		}
		t.dots.Fill(box(x, 0, image.Pt(stroke.X, length.In(dpi.Y))))
		if corner := rulerDepth.In(dpi.X); tick%e.perNumber == 0 && x-max(0, origin.X) > corner && x < size.X-corner {
			number := strconv.Itoa(tick / e.perNumber * e.numberStep)
			extent := orient(image.Pt(int(t.face.Width)*len(number), t.face.Height))
			at := box(x-extent.X/2, (length + 1).In(dpi.Y), extent).Min
			t.write(number, at.X, at.Y)
		}
	}
}

// drawLines writes between the rulers as much as there is room for.
func (t *sheet) drawLines(lines []string) {
	inset := image.Pt(rulerDepth.In(t.resolution.X), rulerDepth.In(t.resolution.Y))
	origin := t.origin.Sub(t.area.Min)
	from, to := inset.Add(image.Pt(max(0, origin.X), max(0, origin.Y))), t.area.Size().Sub(inset)
	if t.area.Dx() > 5*t.resolution.X {
		t.setPitch(10)
		from = from.Add(inset)
	}
	columns := max(1, int(float64(to.X-from.X)/t.face.Width))
	for _, line := range lines {
		for _, row := range wrapWords(line, columns) {
			if from.Y+t.face.Height <= to.Y {
				t.write(row, from.X, from.Y)
			}
			from.Y += t.face.Height
		}
	}
}

func wrapWords(line string, columns int) (rows []string) {
	rest := []rune(line)
	for len(rest) > columns {
		end := columns
		for end > 0 && rest[end] != ' ' {
			end--
		}
		if end == 0 {
			rows, rest = append(rows, string(rest[:columns])), rest[columns:]
		} else {
			rows, rest = append(rows, string(rest[:end])), rest[end+1:]
		}
	}
	return append(rows, string(rest))
}
