package resident_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pinfeed/ppd"
)

// wantApart checks that no character overprints the one before it, or leaves the page.
func wantApart(t *testing.T, r result) {
	t.Helper()
	all := r.characters()
	for i, c := range all {
		if c.x < 0 || c.x+c.advance > pageWidth+0.01 || i > 0 && all[i-1].baseline == c.baseline && c.x < all[i-1].x+all[i-1].advance-0.01 {
			t.Errorf("character %d, %c, is at %.2f", i, c.Rune, c.x)
		}
	}
}

func TestPrinterSetsAnyTypeWordByWord(t *testing.T) {
	words := strings.Fields("Invoice 2041 for fifteen heavy Boxes, $1,398.76 (net)")
	for _, face := range []string{"Helvetica", "Helvetica-Bold", "Times-Roman", "Courier"} {
		var d document
		f := d.font(face, "")
		for _, size := range []float64{9, 11, 18} {
			var content string
			for i, word := range words {
				content += f.show(size, 10.3+105*float64(i%4), 30+30*float64(i/4), word)
			}
			d.page(content)
		}
		for _, model := range []string{"compuprint-4247", "ibm-6400"} {
			for _, r := range d.extract(t, model, "Fonts=Printer") {
				r.wantText(t, words...)
				r.wantNoDots(t)
				wantApart(t, r)
				for _, text := range r.texts {
					if off := math.Remainder(float64(text.At.X)-10.3, 105); math.Abs(off) > 0.5 {
						t.Errorf("in %s a word starts %.2f pt from its place", face, off)
					}
				}
			}
		}
	}
}

func TestPrinterTakesTheNearestFontThatFits(t *testing.T) {
	for size, want := range map[float64]ppd.Points{11.5: 7.2, 10.4: 6, 7.8: 4.8} {
		var d document
		d.page(d.font("Courier", "").show(size, 10, 30, "Sum of all items"))
		r := d.extract(t, "ibm-6400", "Fonts=Printer")[0]
		r.wantText(t, "Sum of all items")
		if slices.ContainsFunc(r.characters(), func(c character) bool { return math.Abs(float64(c.advance-want)) > 1e-6 }) {
			t.Errorf("%g pt is set with an advance of %g, and not %g", size, r.texts[0].Advance, want)
		}
	}
}

func TestPrinterNeverOverprints(t *testing.T) {
	const narrow = "a little list of trifles is all it is"
	var d document
	f := d.font("Times-Roman", "")
	d.page(f.show(9, 10, 30, narrow), f.show(9, pageWidth-26, 60, "118.00"))
	d.page(f.show(9, 10, 30, "Room enough"), f.show(9, 10, 60, narrow), box(0, 50, 8, 20), box(126, 50, 8, 20))
	results := d.extract(t, "compuprint-4247", "Fonts=Printer")
	results[0].wantText(t, narrow, "118.00")
	wantApart(t, results[0])
	results[1].wantText(t, "Room enough")
	results[1].wantDrawn(t, 40)
}
