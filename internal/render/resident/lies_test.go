package resident_test

import (
	"fmt"
	"image"
	"strings"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

const honestLine = "Pay to the order of Ada Byron"

// Each page has an honest line, and lower down an amount that does not look as the text layer says.
func TestWhatThePageDoesNotShowIsNotPrinted(t *testing.T) {
	const left, baseline, size = 36, 80, 12
	for _, c := range []struct{ face, options string }{{"Courier", ""}, {"DejaVuSansMono", ""}, {"Helvetica", "Fonts=Printer"}} {
		var d document
		f := d.font(c.face, "")
		amount := f.show(size, left, baseline, "8418.00")
		cases := []struct{ name, content string }{
			{"white", "1 g " + amount},
			{"invisible", "3 Tr " + amount},
			{"pale", "0.7 g " + amount},
			{"white on black", box(30, 66, 70, 20) + "1 g " + amount},
			{"on a tint", "0.8 g " + box(30, 66, 70, 20) + "0 g " + amount},
			{"covered", amount + "1 g " + box(30, 66, 70, 20)},
			{"one digit covered", amount + "1 g " + box(left, 66, 7, 20)},
			{"half a digit covered", amount + "1 g " + box(left, 66, 3.2, 20)},
			{"the point covered", amount + "1 g " + box(left+27, 77, 6.5, 4)},
			{"redacted", amount + box(left, 70, 52, 12)},
			{"one digit redacted", amount + box(left+7.5, 71, 6, 9)},
			{"clipped above", rectangle(0, baseline-5, 200, 20) + "W n " + amount},
			{"clipped at the end", rectangle(0, 60, left+39, 40) + "W n " + amount},
			{"struck out", amount + box(left, baseline-4, 52, 0.5)},
			{"one digit struck out", amount + box(left+14.6, baseline-4, 6.5, 0.6)},
			{"a point added", f.show(size, left, baseline, "4777") + box(left+13.4, baseline-1.5, 1.5, 1.5)},
			{"a stroke added", f.show(size, left, baseline, "4777") + box(left+8.5, baseline-4.5, 4.5, 0.7)},
			{"crossed through", amount + fmt.Sprintf("%d %d m %d %d l S", left, pageLength-baseline, left+50, pageLength-baseline+8)},
			{"overprinted", amount + f.show(size, left, baseline, "XXXXXXX")},
			{"outlined", "1 Tr 0.2 w " + amount},
			{"mirrored", fmt.Sprintf("-1 0 0 1 %d 0 cm ", 2*left+50) + f.show(size, left, baseline, "4723")},
			{"upside down", fmt.Sprintf("-1 0 0 -1 %d %d cm ", 2*left+50, 2*(pageLength-baseline)+8) + amount},
			{"a wrong map", d.font(c.face, "17").show(size, left, baseline, "8418.00")},
			{"a point called a comma", d.font(c.face, ".,").show(size, left, baseline, "8418.00")},
			{"a comma called a point", d.font(c.face, ",.").show(size, left, baseline, "8,418")},
			{"a minus called a plus", d.font(c.face, "-+").show(size, left, baseline, "-8418")},
			{"a pound called a dollar", d.font(c.face, "\xa3$").show(size, left, baseline, "£8418")},
		}
		for _, lie := range cases {
			d.page(f.show(size, left, 20, honestLine), lie.content)
		}
		for i, r := range d.extract(t, "ibm-6400", c.options) {
			t.Run(c.face+" "+cases[i].name, func(t *testing.T) {
				r.wantText(t, honestLine)
				r.wantDrawn(t, 40)
			})
		}
	}
}

func TestReplacedAmountPrintsAsItIsSeen(t *testing.T) {
	var d document
	f := d.font("Courier", "")
	d.page(f.show(12, 36, 20, honestLine), f.show(12, 36, 80, "9000.00"), "1 g", box(30, 66, 70, 20), "0 g", f.show(12, 36, 80, "1000.00"))
	d.page(f.show(12, 36, 20, honestLine), f.show(12, 36, 80, "1000.00"), "3 Tr", f.show(12, 36, 80, "7000.00"))
	for _, r := range d.extract(t, "ibm-6400", "") {
		if r.spell(0) == honestLine {
			r.wantDrawn(t, 40)
		} else {
			r.wantText(t, honestLine, "1000.00")
			r.wantNoDots(t)
		}
	}
}

// The map lies the same way throughout, so no glyph is ever seen under its true name.
func TestNoCharacterPassesForAnother(t *testing.T) {
	var maps []string
	for shift := 1; shift < 10; shift++ {
		var pairs strings.Builder
		for digit := range 10 {
			fmt.Fprintf(&pairs, "%d%d", digit, (digit+shift)%10)
		}
		maps = append(maps, pairs.String())
	}
	maps = append(maps, "0O1l8B5S2Z6G9g7T4A", "O0l1B8S5Z2G6g9T7A4", "0D1I6b9q3B", "D0I1b6q9", "EFFECGGCPRRPQOceecuvvu:;;:")
	for _, face := range append([]string{"Helvetica", "Times-Roman"}, fixedFaces...) {
		var d document
		honest := d.font(face, "")
		for _, lies := range maps {
			var glyphs string
			for i := 0; i < len(lies); i += 2 {
				glyphs += lies[i:i+1] + "  "
			}
			f, content := d.font(face, lies), ""
			for i, size := range []float64{12, 10, 8} {
				y := 20 + 20*float64(i)
				content += honest.show(size, 10.1, y, "milk bread") + f.show(size, 100.2, y, glyphs)
			}
			d.page(content)
		}
		options := map[bool]string{true: "Fonts=Printer"}[face == "Helvetica" || face == "Times-Roman"]
		for i, r := range d.extract(t, "ibm-6400", options) {
			if got := r.spell(0); got != "milk bread milk bread milk bread" {
				t.Errorf("in %s with the map %s, the text is %q", face, maps[i], got)
			}
		}
	}
}

func TestItalicIsDrawn(t *testing.T) {
	var d document
	d.page(d.font("Courier", "").show(12, 36, 20, honestLine), d.font("Courier-Oblique", "").show(12, 36, 80, "Thank you, and goodbye"))
	r := d.extract(t, "ibm-6400", "")[0]
	r.wantText(t, honestLine)
	r.wantDrawn(t, 40)
}

// A blot that stands apart may be a point that someone has added, so it must reach the paper wherever it lies.
func TestNoBlotBesideADigitIsLost(t *testing.T) {
	const left, baseline, size = 36, 80, 12
	for _, c := range []struct{ face, options string }{
		{"Courier", ""}, {"Courier-Bold", ""}, {"LiberationMono", ""}, {"DejaVuSansMono", ""},
		{"Helvetica", "Fonts=Printer"}, {"Times-Roman", "Fonts=Printer"}, {"P052-Roman", "Fonts=Printer"}, {"URWBookman-Light", "Fonts=Printer"},
	} {
		var d document
		var blots []page.Rect
		f := d.font(c.face, "")
		clean := f.show(size, left, 20, honestLine) + f.show(size, left, baseline, "47168")
		for _, side := range []float64{1, 1.5} {
			for _, top := range []float64{baseline - side, baseline - 4.5, baseline - 8} {
				for x := left + 3.0; x < left+33; x += 0.9 {
					blots = append(blots, page.Rect{Right: ppd.Points(side), Bottom: ppd.Points(side)}.Move(ppd.Points(x), ppd.Points(top)))
					d.page(clean, box(x, top, side, side))
				}
			}
		}
		results, apart := d.extract(t, "ibm-6400", c.options), 0
		d.pages = []string{clean}
		sharp := d.extract(t, "ipds-laser", "Resolution=600dpi")[0]
		for i, blot := range blots {
			if hasInk(sharp.before, sharp.density.Pixels(blot.Grow(0.6))) {
				continue
			}
			if apart++; !hasInk(results[i].drawn(), results[i].density.Pixels(blot)) {
				t.Errorf("%s: the blot at %.1f is lost", c.face, blot)
			}
		}
		if apart < 10 {
			t.Errorf("%s: only %d blots stand apart", c.face, apart)
		}
	}
}

func hasInk(dots *raster.Bitmap, area image.Rectangle) bool {
	return len(differences(dots, raster.NewBitmap(0, 0), area)) > 0
}
