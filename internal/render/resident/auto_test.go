package resident_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

// fixedFaces are the faces of fixed pitch that every test machine has.
var fixedFaces = []string{"Courier", "Courier-Bold", "LiberationMono", "LiberationMono-Bold", "DejaVuSansMono", "DejaVuSansMono-Bold"}

var specimen = []string{
	"The quick brown fox jumps over the lazy dog: 1,234.50;",
	"PACK MY BOX WITH FIVE DOZEN LIQUOR JUGS 0O 1lI 8B $6.79",
	`No#3 (a) [b] {c} <d> e/f\g 5% R&D h@i j_k l|m "n" it's?`,
	"Größe café Müller Ärger 12°C £7.80 x+y=z! a-b c*d",
}

func TestHonestTextGoesInPlace(t *testing.T) {
	const left, top, spacing = 18.3, 20.4, 12.1
	sizes := []float64{12, 10, 8}
	var d document
	for _, face := range fixedFaces {
		f := d.font(face, "")
		for _, size := range sizes {
			var content string
			for i, line := range specimen {
				content += f.show(size, left, top+spacing*float64(i), line)
			}
			d.page(content)
		}
	}
	for _, model := range []string{"ibm-6400", "ithaca-90plus"} {
		for i, r := range d.extract(t, model, "") {
			face, size := fixedFaces[i/len(sizes)], sizes[i%len(sizes)]
			t.Run(fmt.Sprint(model, " ", face, " ", size), func(t *testing.T) {
				r.wantText(t, specimen...)
				r.wantNoDots(t)
				if bold, want := r.spell(page.Bold), map[bool]string{true: r.spell(0)}[strings.HasSuffix(face, "Bold")]; bold != want {
					t.Errorf("bold is %q", bold)
				}
				for _, c := range r.characters() {
					line, column := math.Round((float64(c.baseline)-top)/spacing), math.Round((float64(c.x)-left)/(0.6*size))
					across, down := float64(c.x)-left-0.6*size*column, float64(c.baseline)-top-spacing*line
					if []rune(specimen[int(line)])[int(column)] != c.Rune || math.Abs(across) > 0.7*72/r.density.X || math.Abs(down) > 0.5 {
						t.Fatalf("%c lies %.2f pt right of and %.2f pt below line %g, column %g", c.Rune, across, down, line, column)
					}
				}
			})
		}
	}
}

func TestEmbeddedFacesGoAsText(t *testing.T) {
	for i, r := range extractFile(t, "testdata/faces.pdf", "ibm-6400", "") {
		r.wantText(t, strings.Repeat("Order 1089 of 24.12. Total 3657.00 0O 1lI 8B 5S 2Z 6G ", 3))
		r.wantNoDots(t)
		if bold, want := r.spell(page.Bold), map[bool]string{true: r.spell(0)}[i%2 == 1]; bold != want {
			t.Errorf("on page %d, bold is %q", i+1, bold)
		}
	}
}

func TestPitchThatIsSlightlyOffIsMadeGood(t *testing.T) {
	const left = 10.0
	line := strings.Repeat("1234567890", 3) + " and so on to the end"
	for _, c := range []struct {
		model   string
		size    float64
		advance ppd.Points
	}{{"compuprint-4247", 11.85, 7.2}, {"ibm-6400", 9.75, 6}} { // The second is a browser's usual size.
		var d document
		d.page(d.font("Courier", "").show(c.size, left, 30, line))
		r := d.extract(t, c.model, "")[0]
		r.wantText(t, line)
		for _, set := range r.characters() {
			if column := (float64(set.x) - left) / (0.6 * c.size); math.Abs(column-math.Round(column))*0.6*c.size > 0.5 || set.advance != c.advance {
				t.Errorf("%c is at column %.2f, with an advance of %g", set.Rune, column, set.advance)
			}
		}
	}
}

func TestWhatNoFontMatchesIsNotEvenDrawnAgain(t *testing.T) {
	for _, c := range []struct {
		name, face, model, options string
		size                       float64
	}{
		{"proportional", "Helvetica", "ibm-6400", "", 12},
		{"digits of the pitch", "Helvetica", "ibm-6400", "", 12.95},
		{"a pitch between two", "Courier", "ibm-6400", "", 11},
		{"a pitch that would take too many passes", "Courier", "ithaca-90plus", "", 9.75},
		{"a font that is not installed", "Courier", "compuprint-4247", "", 10},
		{"large", "Courier", "compuprint-4247", "", 24},
		{"graphics", "Courier", "ibm-6400", "Fonts=Graphics", 12},
		{"a laser", "Courier", "ipds-laser", "", 12},
	} {
		t.Run(c.name, func(t *testing.T) {
			var d document
			f := d.font(c.face, "")
			d.page(f.show(c.size, 10, 30, "Paid in full 1200 3400"), f.show(c.size, 10, 60, "with thanks 5600 7800"))
			r := d.extract(t, c.model, c.options)[0]
			r.wantText(t)
			if r.wantDrawn(t, 0); r.draws > 0 {
				t.Error("the page was drawn again")
			}
		})
	}
}

func TestLoneWordMustLookFixedInPitch(t *testing.T) {
	var d document
	sans, fixed := d.font("Helvetica", ""), d.font("Courier", "")
	const pitchOfTen = 7.2 / ((0.556 + 0.278 + 0.556) / 3) // the size at which 1/1 has it
	d.page(fixed.show(12, 10, 20, "1,063.60"), sans.show(pitchOfTen, 10, 60, "1/1"), sans.show(7.2/0.556, 100, 60, "2041"))
	r := d.extract(t, "ibm-6400", "")[0]
	r.wantText(t, "1,063.60")
	r.wantDrawn(t, 40)
}

func TestProseIsLeftAloneButATableAfterItIsFound(t *testing.T) {
	const prose, table = "Nobody who has waited for a slow printer forgets it, however long ago.", "4071 Brass hinges, 36 pairs 1,063.60"
	var d document
	serif, fixed := d.font("Times-Roman", ""), d.font("Courier", "")
	for range 5 {
		d.page(serif.show(11, 10, 20, prose))
	}
	d.page(serif.show(11, 10, 20, prose), fixed.show(12, 13.3, 60, table), rectangle(8, 46, 300, 20), "S")
	d.page(fixed.show(12, 10, 20, "The end"))
	results := d.extract(t, "ibm-6400", "")
	for i, r := range results[:5] {
		if r.draws > 0 {
			t.Errorf("page %d was drawn again", i+1)
		}
	}
	results[5].wantText(t, table)
	results[6].wantText(t, "The end")
}

func TestWordsThatAResidentFontWouldSpoilAreDrawn(t *testing.T) {
	var d document
	f := d.font("Courier", "")
	first := f.show(8, 10, 20, "Kept as text")
	d.page(first, f.show(8, 10, 60, "lines too close"), f.show(8, 10, 67, "for taller type"))
	d.page(first, f.show(8, 10, 60, "a rule just over"), box(5, 54.2, 200, 0.5))
	d.page(first, f.show(8, 410, 60, "off-the-edge"))
	for _, r := range d.extract(t, "compuprint-4247", "") {
		r.wantText(t, "Kept as text")
		r.wantDrawn(t, 40)
	}
}

func TestSignThatThePrinterLacksIsDrawnBesideItsDigits(t *testing.T) {
	const euro = "\u0080" // in WinAnsiEncoding
	var d document
	f := d.font("Courier", "")
	d.page(f.show(12, 10, 20, "Total "+euro+"12.50"))
	d.page(f.show(12, 10, 20, "      "+euro))
	results := d.extract(t, "ibm-6400", "")
	results[0].wantText(t, "Total 12.50")
	if dots := differences(results[0].after, results[1].before, results[0].after.Bounds()); len(dots) > 2 {
		t.Errorf("what is drawn differs from the sign in %d dots", len(dots))
	}
	d.extract(t, "compuprint-4247", "CodePage=1140")[0].wantText(t, "Total €12.50")
}

func TestBoldWithinALine(t *testing.T) {
	for i := 0; i < len(fixedFaces); i += 2 {
		var d document
		regular, bold := d.font(fixedFaces[i], ""), d.font(fixedFaces[i+1], "")
		d.page(regular.show(12, 10, 20, "Amount due:"), bold.show(12, 10+12*7.2, 20, "1,204.50"), regular.show(12, 10+21*7.2, 20, "by May"))
		r := d.extract(t, "ibm-6400", "")[0]
		r.wantText(t, "Amount due: 1,204.50 by May")
		if got := r.spell(page.Bold); got != "1,204.50" || len(r.texts) != 1 {
			t.Errorf("in %s, %q is bold, in %d runs", fixedFaces[i], got, len(r.texts))
		}
	}
}

func TestUnderlineIsKept(t *testing.T) {
	const line = "Sum paying 1,204.50 by 9 May"
	for _, face := range []string{"Courier", "LiberationMono", "DejaVuSansMono-Bold"} {
		for _, depth := range []float64{0.9, 2.2} {
			var d document
			d.page(d.font(face, "").show(12, 10, 20, line), box(10+4*7.2, 20+depth, 15*7.2, 0.6), box(10+23*7.2, 20+depth, 7.2, 0.6))
			t.Run(fmt.Sprint(face, " ", depth), func(t *testing.T) {
				r := d.extract(t, "ithaca-90plus", "")[0]
				r.wantText(t, line)
				r.wantNoDots(t)
				if got := r.spell(page.Underline); got != "paying 1,204.50 9" {
					t.Errorf("%q is underlined", got)
				}

				r = d.extract(t, "compuprint-4247", "")[0]
				r.wantText(t, line)
				r.wantNoDots(t)
				var length ppd.Points
				for _, rule := range r.rules {
					length += rule.Width()
				}
				if len(r.rules) != 2 || math.Abs(float64(length)-16*7.2) > 2 {
					t.Errorf("the rules are %v", r.rules)
				}
			})
		}
	}
}

func TestDoubleSizeOnAReceiptPrinter(t *testing.T) {
	var d document
	d.page(d.font("Courier-Bold", "").show(20, 10, 30, "CORNER CAFE"))
	r := d.extract(t, "ithaca-150", "")[0]
	r.wantText(t, "CORNER CAFE")
	r.wantNoDots(t)
	if text := r.texts[0]; text.Wide != 2 || text.Tall != 2 || text.Advance != 12 || math.Abs(float64(text.At.Y)+14-30) > 0.5 {
		t.Errorf("the text is %+v", text)
	}
}

// Prices of one length are equally wide in any font, and so are repeated words.
func TestAPriceListInProportionalTypeHasNoPitch(t *testing.T) {
	for face, size := range map[string]float64{"Times-Roman": 9, "Helvetica": 8.25} { // Their prices come near 17.1 cpi.
		var d document
		f, content := d.font(face, ""), ""
		for line := range 10 {
			y := 15 + 12*float64(line)
			content += f.show(size, 10, y, []string{"Apples", "Soup", "Butter"}[line%3]) +
				f.show(size, 60.1*float64(1+line%2), y, fmt.Sprintf("%d.%d", 277+157*(line%5), 21+line)) + f.show(size, 170, y, "34.82")
		}
		d.page(content)
		r := d.extract(t, "ithaca-90plus", "")[0]
		if r.wantText(t); r.draws > 0 {
			t.Errorf("%s: the page was drawn again", face)
		}
	}
}

func TestATableOfNumbersAloneGoesAsText(t *testing.T) {
	var d document
	f, content, lines := d.font("Courier", ""), "", []string{}
	for line := range 8 {
		lines = append(lines, fmt.Sprintf("%d  %d.50  %d.95", 4071+line, 10+line, 310+line))
		content += f.show(12, 10, 15+14*float64(line), lines[line])
	}
	d.page(content)
	d.extract(t, "ibm-6400", "")[0].wantText(t, lines...)
}
