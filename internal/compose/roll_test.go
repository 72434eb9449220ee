package compose

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pinfeed/internal/input/pdf"
	"pinfeed/internal/page"
	"pinfeed/internal/testbed/sample"
	"pinfeed/internal/ticket/tickettest"
	"pinfeed/ppd"
)

// watched notes the density of each drawing that is asked for.
type watched struct {
	page.Drawing
	densities *[]page.Density
}

func (w watched) Draw(view page.View) (page.Image, error) {
	*w.densities = append(*w.densities, view.Density)
	return w.Drawing.Draw(view)
}

// receipt is what became of a PDF of one page on a roll.
type receipt struct {
	forecast  page.Density
	densities []page.Density
	texts     int
	shapes    []page.Rect
	zone      page.Rect
	warnings  []string
}

func printReceipt(t *testing.T, model, options string, p *sample.Page) (r receipt) {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "receipt.pdf")
	check(os.WriteFile(path, sample.PDF(p), 0o600))
	file, err := os.Open(path)
	check(err)
	defer file.Close()
	job, log := tickettest.New(t, model, options)
	composer, err := New(t.Context(), job, Document, func(p *page.Page) error {
		r.texts, r.zone = len(p.Texts), p.Paper.Printable()
		for _, picture := range p.Pictures {
			r.shapes = shapesOf(picture.Image)
		}
		return nil
	})
	check(err)
	forecast := func(size page.Size, words []page.Word) page.View {
		view := composer.Forecast()(size, words)
		r.forecast = view.Density
		return view
	}
	check(pdf.Read(t.Context(), file, forecast, job.Report, func(p *page.Page) error {
		return composer.Add(watched{p.Drawing, &r.densities}, 1)
	}))
	r.warnings = log.Warnings
	return r
}

func (r receipt) ink() (all page.Rect) {
	for _, shape := range r.shapes {
		all = all.Union(shape)
	}
	return all
}

// priced is a page with items at one margin and their prices at the other.
func priced(size sample.Size, font sample.Font, left, right sample.Points) *sample.Page {
	p := sample.NewPage(size)
	priceWidth := map[sample.Font]sample.Points{sample.Mono: 24, sample.Sans: 20}[font]
	for line := range 5 {
		y := sample.Points(20 + 12*line)
		p.Text(left, y, font, 8, "Marine plywood 18")
		p.Text(right-priceWidth, y, font, 8, "63.60")
	}
	return p
}

var (
	narrow = sample.Inches(2.4, 2)
	mm80   = sample.Inches(80/25.4, 2)
)

func TestAUsualReceiptIsDrawnOnceAsForecast(t *testing.T) {
	ruled := priced(narrow, sample.Mono, 0, 168)
	ruled.Box(0, 90, 168, 1)
	mixed := priced(narrow, sample.Mono, 0, 168)
	mixed.Text(0, 100, sample.Sans, 12, "Thank you, and come again")
	mixed.Gray(0.6)
	mixed.Box(0, 110, 30, 30)
	for name, c := range map[string]struct {
		model  string
		page   *sample.Page
		asText bool
	}{
		"type that fits":              {"ithaca-90plus", priced(narrow, sample.Sans, 2, 170), false},
		"type that must shrink":       {"ithaca-90plus", priced(mm80, sample.Sans, 4, 222), false},
		"the same in a corner of A4":  {"ithaca-90plus", priced(sample.A4, sample.Sans, 30, 248), false},
		"Courier":                     {"ithaca-90plus", priced(narrow, sample.Mono, 0, 168), true},
		"Courier with a rule":         {"ithaca-150", ruled, true},
		"Courier, Helvetica and grey": {"ithaca-90plus", mixed, true},
		"Courier on thermal paper":    {"ithaca-280", priced(narrow, sample.Mono, 0, 168), false},
	} {
		r := printReceipt(t, c.model, "", c.page)
		if !slices.Equal(r.densities, []page.Density{r.forecast}) || (r.texts > 0) != c.asText || r.warnings != nil {
			t.Errorf("%s: forecast %v, drawn at %v, with %d texts and the warnings %q", name, r.forecast, r.densities, r.texts, r.warnings)
		}
	}
}

func TestWordsThatMisleadCostNeitherInkNorSize(t *testing.T) {
	const square = 40
	for name, c := range map[string]struct {
		hidden, ink sample.Points // their right ends
		trueSize    bool
	}{
		"invisible words beyond ink that fits":      {220, 150, true},
		"invisible words beyond ink that just fits": {220, 203.4, true},
		"ink beyond the words":                      {208, 225, false},
		"ink well short of the words":               {225, 212, false},
	} {
		p := sample.NewPage(mm80)
		p.Box(2, 10, square, square)
		p.Box(c.ink-10, 10, 10, 10)
		p.Raw("3 Tr")
		p.Text(2, 70, sample.Mono, 10, "OCR")
		p.Text(c.hidden-18, 70, sample.Mono, 10, "OCR")
		r := printReceipt(t, "ithaca-90plus", "", p)
		want := ppd.Points(square)
		if !c.trueSize {
			want *= r.zone.Width() / ppd.Points(c.ink-2)
		}
		if len(r.shapes) != 2 || math.Abs(float64(r.shapes[0].Width()-want)) > 1 || !r.zone.Holds(r.ink()) || r.warnings != nil {
			t.Errorf("%s: %.1f, want a square of %.1f; the warnings are %q", name, r.shapes, want, r.warnings)
		}
	}
}

func TestWhatIsNotTextOnACourierReceiptIsDrawnAsItWouldBeAlone(t *testing.T) {
	for name, draw := range map[string]func(*sample.Page){
		"a pale hairline":  func(p *sample.Page) { p.Raw("0.8 G 0.1 w 5 50 m 160 50 l S") },
		"a black hairline": func(p *sample.Page) { p.Raw("0 w 5 50.1 m 160 50.1 l S 80.2 10 m 80.2 40 l S") },
		"a tint":           func(p *sample.Page) { p.Gray(0.8); p.Box(5, 90, 30, 20) },
		"other type":       func(p *sample.Page) { p.Text(5, 100, sample.Serif, 9, "No. 358") },
	} {
		with, alone := priced(narrow, sample.Mono, 0, 168), sample.NewPage(narrow)
		draw(with)
		draw(alone)
		got, want := printReceipt(t, "ithaca-90plus", "TrimBlank=None", with), printReceipt(t, "ithaca-90plus", "TrimBlank=None", alone)
		const slack = 1.1 // A screen may start elsewhere.
		inPlace := want.ink().Grow(slack).Holds(got.ink()) && got.ink().Grow(slack).Holds(want.ink())
		extra := len(got.shapes) - len(want.shapes)
		// Letters that fall otherwise on the dots may be counted as one shape more.
		if got.texts == 0 || len(want.shapes) == 0 || extra != 0 && (name != "other type" || extra != 1) || !inPlace {
			t.Errorf("%s: %d texts and %d shapes in %.1f, want %d in %.1f", name, got.texts, len(got.shapes), got.ink(), len(want.shapes), want.ink())
		}
	}
}
