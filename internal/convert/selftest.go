package convert

import (
	"context"
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"
	"time"

	"pinfeed/internal/cups"
	"pinfeed/internal/raster"
	"pinfeed/internal/text"
	"pinfeed/internal/version"
	"pinfeed/ppd"
)

const (
	identityPatience = 10 * time.Second
	maxIdentity      = 400

	selfTestRollLength = 4.25 * ppd.Inch
	rulerDepth         = 0.36 * ppd.Inch // ticks and numbers
	legibleDPI         = 120
)

// askIdentity returns the printer's IEEE 1284 ID, or "" if the backend cannot get it in time.
func askIdentity(doc *document) string {
	if doc.Side == nil {
		return ""
	}
	ctx, cancel := context.WithTimeout(doc.ctx, identityPatience)
	defer cancel()
	reply, err := doc.Side.Ask(ctx, cups.SideGetDeviceID)
	if err != nil || reply.Status != cups.SideOK {
		doc.Log.Debugf("No device ID: status %d, %v", reply.Status, err)
		return ""
	}
	return strings.TrimSpace(cups.Printable(string(reply.Data[:min(len(reply.Data), maxIdentity)])))
}

// selfTest is a page with the printer's identity between rulers: inches along the top
// and left, and millimetres along the bottom and right, all from the printer's origin.
type selfTest struct {
	resolution ppd.Resolution
	dots       *raster.Bitmap
	area       image.Rectangle // what the printer can reach
	origin     image.Point     // of the rulers, which the offsets move
	face       text.Face
}

func printSelfTest(doc *document, identity string) error {
	s := doc.settings
	size, err := s.pageSize()
	if err != nil {
		return err
	}
	if receipt, ok := doc.language.(*pcosLanguage); ok {
		receipt.before, receipt.after = 0, 0 // A test opens no cash drawer.
		size.Length = min(size.Length, selfTestRollLength)
	}
	if s.source.MaxLength > 0 {
		size.Length = min(size.Length, s.source.MaxLength)
	}
	paper, err := doc.language.sheetFor(size)
	if err != nil {
		return err
	}
	r := s.resolution
	if r.X < legibleDPI {
		r = s.model.Resolutions[slices.IndexFunc(s.model.Resolutions, func(r ppd.Resolution) bool { return r.X >= legibleDPI })]
	}
	t := selfTest{resolution: r, area: paper.printable(r), origin: image.Pt(s.offsetX.In(r.X), s.offsetY.In(r.Y))}
	t.dots = raster.NewBitmap(t.area.Dx(), t.area.Dy())
	t.drawRulers()
	t.drawLines(selfTestLines(doc, size, identity))
	// The offsets are in the picture already, so they are taken off here.
	left, top := raster.Span(t.area.Min.X-t.origin.X, r.X), raster.Span(t.area.Min.Y-t.origin.Y, r.Y)
	return doc.printDots(paper, r, t.dots.Dots(), left, top)
}

func selfTestLines(doc *document, size ppd.Size, identity string) []string {
	s := doc.settings
	lines := []string{"Pinfeed " + version.Number + " self-test", s.model.Title()}
	if doc.Queue != "" {
		lines = append(lines, "Queue: "+cups.Printable(doc.Queue))
	}
	lines = append(lines,
		fmt.Sprintf("Paper: %s, %s", size.Name, s.source.Name),
		fmt.Sprintf("Offsets: %s, %s", s.value(ppd.OptionHorizontalOffset), s.value(ppd.OptionVerticalOffset)))
	if identity == "" {
		lines = append(lines, "The printer gave no ID.")
	}
	for field := range strings.SplitSeq(identity, ";") {
		if field = strings.TrimSpace(field); field != "" {
			lines = append(lines, field)
		}
	}
	return append(lines, "", "Inches at the top and left, millimetres at the bottom and right. "+
		"To line up a form, set HorizontalOffset and VerticalOffset.")
}

// setPitch chooses type of about 10 points, condensed to the given pitch.
func (t *selfTest) setPitch(pitch float64) {
	wire := float64(t.resolution.Y) / 72
	t.face = text.Face{Width: float64(t.resolution.X) / pitch, Height: int(10 * wire), Baseline: int(8 * wire), CapHeight: int(7 * wire)}
}

// edge is one side of the page, seen as a ruler along x with y pointing inwards.
type edge struct {
	vertical, far bool
	unit          ppd.Points // from tick to tick
	perNumber     int        // ticks
	numberStep    int
}

func (t *selfTest) drawRulers() {
	t.setPitch(15)
	// The inch ticks are the columns and lines of a form at 10 and 6 to the inch.
	t.drawRuler(edge{unit: ppd.Inch / 10, perNumber: 10, numberStep: 1})
	t.drawRuler(edge{vertical: true, unit: ppd.Inch / 6, perNumber: 6, numberStep: 1})
	t.drawRuler(edge{far: true, unit: 2 * ppd.Millimetre, perNumber: 10, numberStep: 20})
	t.drawRuler(edge{vertical: true, far: true, unit: 2 * ppd.Millimetre, perNumber: 10, numberStep: 20})
}

func (t *selfTest) drawRuler(e edge) {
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
			t.face.DrawString(t.dots, number, at.X, at.Y)
		}
	}
}

// drawLines writes between the rulers as much as there is room for.
func (t *selfTest) drawLines(lines []string) {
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
				t.face.DrawString(t.dots, row, from.X, from.Y)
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
