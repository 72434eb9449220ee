package resident_test

import (
	"bytes"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/input/pdf"
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/halftone"
	"pinfeed/internal/render/resident"
	"pinfeed/internal/ticket/tickettest"
	"pinfeed/ppd"
)

const pageWidth, pageLength = 432, 144

// document is a PDF of small pages, in fonts that the machine supplies.
type document struct {
	fonts []string // their dictionaries
	maps  []string // their ToUnicode streams
	pages []string
}

// font is the name of a font in a document.
type font string

// font adds a font. Each pair of characters in lies is a glyph, and what the text layer calls it.
func (d *document) font(name, lies string) font {
	const firstMap = 4
	dictionary := "/Type/Font/Subtype/Type1/Encoding/WinAnsiEncoding/BaseFont/" + name
	if strings.Contains(name, "Mono") {
		dictionary += "/FirstChar 32/LastChar 255/Widths[" + strings.Repeat("600 ", 224) + "]" +
			"/FontDescriptor<</Type/FontDescriptor/Flags 33/Ascent 830/Descent -250/FontName/" + name + ">>"
	}
	if lies != "" {
		cmap := fmt.Sprintf("1 begincodespacerange <00> <FF> endcodespacerange %d beginbfchar", len(lies)/2)
		for pair := range slices.Chunk([]byte(lies), 2) {
			cmap += fmt.Sprintf(" <%02X> <%04X>", pair[0], pair[1])
		}
		dictionary += fmt.Sprintf("/ToUnicode %d 0 R", firstMap+len(d.maps))
		d.maps = append(d.maps, cmap+" endbfchar")
	}
	d.fonts = append(d.fonts, dictionary)
	return font(fmt.Sprint("/F", len(d.fonts)-1))
}

// show returns the operators for a line of Latin-1, with its baseline y below the top of the page.
func (f font) show(size, x, y float64, text string) string {
	var codes []byte
	for _, r := range text {
		codes = append(codes, byte(r))
	}
	return fmt.Sprintf("BT %s %g Tf %g %g Td <%X> Tj ET\n", f, size, x, pageLength-y, codes)
}

func rectangle(x, y, width, height float64) string {
	return fmt.Sprintf("%g %g %g %g re ", x, pageLength-y-height, width, height)
}

func box(x, y, width, height float64) string { return rectangle(x, y, width, height) + "f\n" }

func (d *document) page(content ...string) { d.pages = append(d.pages, strings.Join(content, " ")) }

func (d *document) bytes() []byte {
	stream := func(content string) string {
		return fmt.Sprintf("<</Length %d>>\nstream\n%s\nendstream", len(content), content)
	}
	objects := []string{"<</Type/Catalog/Pages 2 0 R>>", "", "<</Font<<"}
	for i, dictionary := range d.fonts {
		objects[2] += fmt.Sprintf("/F%d<<%s>>", i, dictionary)
	}
	objects[2] += ">>>>"
	for _, cmap := range d.maps {
		objects = append(objects, stream(cmap))
	}
	var kids strings.Builder
	for _, content := range d.pages {
		fmt.Fprintf(&kids, "%d 0 R ", len(objects)+1)
		objects = append(objects, fmt.Sprintf("<</Type/Page/Parent 2 0 R/Resources 3 0 R/MediaBox[0 0 %d %d]/Contents %d 0 R>>",
			pageWidth, pageLength, len(objects)+2), stream(content))
	}
	objects[1] = fmt.Sprintf("<</Type/Pages/Count %d/Kids[%s]>>", len(d.pages), &kids)

	file, table := bytes.NewBufferString("%PDF-1.4\n"), fmt.Sprintf("xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", file.Len())
		fmt.Fprintf(file, "%d 0 obj %s endobj\n", i+1, object)
	}
	return fmt.Appendf(file.Bytes(), "%strailer <</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", table, len(objects)+1, file.Len())
}

// result is what became of a page.
type result struct {
	texts         []page.Text
	rules         []page.Rect
	before, after *raster.Bitmap
	density       page.Density
	baseline      ppd.Points // below the top of a cell
	draws         int        // that the extractor asked for, as each may cost a child process
}

type counted struct {
	page.Drawing
	draws *int
}

func (c counted) Draw(view page.View) (page.Image, error) {
	*c.draws++
	return c.Drawing.Draw(view)
}

func (d *document) extract(t *testing.T, model, options string) []result {
	t.Helper()
	path := filepath.Join(t.TempDir(), "document.pdf")
	if err := os.WriteFile(path, d.bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return extractFile(t, path, model, options)
}

func extractFile(t *testing.T, path, model, options string) (results []result) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	job, _ := tickettest.New(t, model, options)
	extractor := resident.NewExtractor(job)
	halftoner := halftone.Halftoner{Device: halftone.Device{Resolution: job.Resolution, DotSize: job.Model.DotSize}}
	err = pdf.Read(t.Context(), file, nil, job.Report, func(p *page.Page) error {
		r := result{density: page.DensityOf(job.Resolution), baseline: map[ppd.Language]ppd.Points{ppd.IPDS: 8, ppd.PcOS: 7}[job.Model.Language]}
		tones, err := p.Drawing.Draw(page.View{Density: r.density, Crop: r.density.Pixels(p.Drawing.Size().Rect())})
		if err != nil {
			return err
		}
		dots := halftoner.Dots(tones)
		r.before, r.after = raster.NewBitmap(dots.Width, dots.Height), raster.NewBitmap(dots.Width, dots.Height)
		for y := range dots.Height {
			row, err := dots.NextRow()
			if err != nil {
				return err
			}
			copy(r.before.Row(y), row)
		}
		copy(r.after.Bits, r.before.Bits)
		found, err := extractor.Find(counted{p.Drawing, &r.draws}, job.Resolution)
		r.texts, r.rules = found.Texts, found.Erase(r.after)
		results = append(results, r)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// character is a cell at its place.
type character struct {
	page.Cell
	x, baseline, advance ppd.Points
}

// characters returns the cells that have ink, in the order in which they are read.
func (r result) characters() (all []character) {
	for _, text := range r.texts {
		for column, cell := range text.Cells {
			if !cell.Blank() {
				all = append(all, character{cell, text.Column(column), text.At.Y + r.baseline, text.Advance})
			}
		}
	}
	return all
}

// spell returns the characters that have all of a style, with a space for each gap or new line.
func (r result) spell(style page.Style) string {
	var text strings.Builder
	var last character
	for _, c := range r.characters() {
		if c.Style&style != style {
			continue
		}
		if c.baseline != last.baseline || c.x-last.x > 1.3*last.advance {
			text.WriteByte(' ')
		}
		text.WriteRune(c.Rune)
		last = c
	}
	return strings.TrimSpace(text.String())
}

func (r result) wantText(t *testing.T, want ...string) {
	t.Helper()
	if got, want := r.spell(0), strings.Join(strings.Fields(strings.Join(want, " ")), " "); got != want {
		t.Errorf("the text is\n%s\nand not\n%s", got, want)
	}
}

func (r result) wantNoDots(t *testing.T) {
	t.Helper()
	if dots := differences(r.after, raster.NewBitmap(0, 0), r.after.Bounds()); len(dots) > 0 {
		t.Errorf("%d dots are left, from %v on", len(dots), dots[0])
	}
}

// wantDrawn checks that the dots and rules below y are the page's own dots.
func (r result) wantDrawn(t *testing.T, y ppd.Points) {
	t.Helper()
	area := r.after.Bounds()
	area.Min.Y = r.density.Pixel(page.Point{Y: y}).Y
	if dots := differences(r.before, r.drawn(), area); len(dots) > 0 {
		t.Errorf("%d dots have changed, from %v on", len(dots), dots[0])
	}
}

// drawn returns the remaining dots together with the rules.
func (r result) drawn() *raster.Bitmap {
	drawn := raster.NewBitmap(r.after.Width, r.after.Height)
	copy(drawn.Bits, r.after.Bits)
	for _, rule := range r.rules {
		drawn.Fill(r.density.Pixels(rule))
	}
	return drawn
}

func differences(a, b *raster.Bitmap, area image.Rectangle) (dots []image.Point) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		if y < b.Height && bytes.Equal(a.Row(y), b.Row(y)) || y >= b.Height && raster.Blank(a.Row(y)) {
			continue
		}
		for x := area.Min.X; x < area.Max.X; x++ {
			if a.At(x, y) != b.At(x, y) {
				dots = append(dots, image.Pt(x, y))
			}
		}
	}
	return dots
}
