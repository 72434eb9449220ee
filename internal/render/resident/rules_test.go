package resident_test

import (
	"testing"
)

// Each drawing is extracted with text, and must then give the dots that it has without.
func TestRulesAndOtherInkStayAsTheyAre(t *testing.T) {
	var bars, hatching string
	for i := range 30 {
		bars += box(200+float64(i*4), 50, 1+float64(i%3), 60)
		hatching += box(200, 50+float64(i*2), 100, 0.5)
	}
	table := "0.5 w " + rectangle(30, 10, 150, 28) + "S " + box(30, 23, 150, 0.5) + box(84, 10, 0.5, 28)
	cases := []struct {
		name, drawing string
		rules         int // at most
		allRules      bool
	}{
		{"a frame", rectangle(10.2, 5.3, 400, 130) + "S", 4, true},
		{"a double frame", "0.4 w " + rectangle(10, 3, 400, 135) + rectangle(12, 5, 396, 131) + "S", 8, true},
		{"a close table", table, 6, true},
		{"a grey table", "0.6 G 0.6 g " + table, 10, true},
		{"a bar code", bars, 4, false},
		{"hatching", hatching, 0, false},
		{"a solid panel", box(200, 50, 100, 40), 0, false},
		{"a tint", "0.5 g " + box(200, 50, 100, 40), 2, false},
	}
	var d document
	f := d.font("Courier", "")
	for _, c := range cases {
		d.page(f.show(12, 33, 20, "Supply  Quantity"), f.show(12, 33, 34, "Paper   1,200"), c.drawing)
		d.page(c.drawing)
	}
	results := d.extract(t, "compuprint-4247", "")
	for i, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			r, alone := results[2*i], results[2*i+1]
			r.wantText(t, "Supply Quantity Paper 1,200")
			if c.allRules {
				r.wantNoDots(t)
			}
			if len(r.rules) > c.rules || len(alone.rules) > 0 {
				t.Errorf("there are %d rules, and %d on a page without text", len(r.rules), len(alone.rules))
			}
			if dots := differences(alone.before, r.drawn(), r.after.Bounds()); len(dots) > 0 {
				t.Errorf("%d dots differ, from %v on", len(dots), dots[0])
			}
		})
	}
}

func TestReceiptPrinterKeepsRulesAsDots(t *testing.T) {
	var d document
	d.page(d.font("Courier", "").show(12, 33, 20, "Total 12.50"), box(10, 23, 180, 1))
	r := d.extract(t, "ithaca-90plus", "")[0]
	r.wantText(t, "Total 12.50")
	if r.wantDrawn(t, 22); len(r.rules) > 0 {
		t.Errorf("the rules are %v", r.rules)
	}
}
