package pdf

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/internal/testbed/sample"
	"pinfeed/internal/ticket"
	"pinfeed/internal/ticket/tickettest"
)

func read(ctx context.Context, t *testing.T, document []byte, visit func(page.Drawing) error) (warnings []string, err error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "-opw x.pdf")
	if err := os.WriteFile(path, document, 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	log := &tickettest.Log{}
	forecast := func(page.Size, []page.Word) page.View {
		return page.View{Density: page.Density{X: 144, Y: 72}, Crop: image.Rect(0, 0, 1000, 1000)}
	}
	err = Read(ctx, file, forecast, &ticket.Report{Log: log}, func(p *page.Page) error { return visit(p.Drawing) })
	return log.Warnings, err
}

// inkOf draws a page with pixels that are not square, and returns its ink in points.
func inkOf(drawing page.Drawing) (page.Rect, error) {
	density := page.Density{X: 144, Y: 72}
	tones, err := drawing.Draw(page.View{Density: density, Crop: density.Pixels(drawing.Size().Rect())})
	var ink image.Rectangle
	for y := 0; err == nil && y < tones.Height; y++ {
		var row []byte
		row, err = tones.NextRow()
		for x, tone := range row {
			if tone > 127 {
				ink = ink.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return density.Rect(ink), err
}

func draw(drawing page.Drawing) error {
	_, err := inkOf(drawing)
	return err
}

func boxed(size sample.Size, entries string) *sample.Page {
	p := sample.NewPage(size)
	p.Entries = entries
	p.Box(10, 20, 30, 40)
	return p
}

func TestPagesAreAsAViewerShowsThem(t *testing.T) {
	small := sample.Size{Width: 200, Length: 300}
	const (
		stamp = "/Annots[<</Subtype/Square/Rect[100 100 150 150]/IC[0]/C[0]/F 4>>]"
		field = "99 0 obj\n<</Subtype/Widget/FT/Tx/T(sum)/V(1240.50)/DA(/Helv 20 Tf 0 g)/Rect[100 20 190 50]/F 4>>\nendobj\n"
	)
	document := sample.PDF(
		boxed(small, ""), boxed(sample.Letter, ""), boxed(small, "/Rotate 90"), boxed(small, "/Rotate 180"),
		boxed(small, "/CropBox[5 100 150 290]"), boxed(small, stamp), boxed(small, "/Annots[99 0 R]"))
	// The field has a value and no picture of it. Poppler mends the table of offsets that this spoils.
	document = bytes.Replace(document, []byte("/Type/Catalog"),
		[]byte("/Type/Catalog/AcroForm<</Fields[99 0 R]/NeedAppearances true/DR<</Font<</Helv<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>"), 1)
	document = bytes.Replace(document, []byte("1 0 obj"), []byte(field+"1 0 obj"), 1)
	want := []string{
		"{200 300} {10 20 40 60}", "{612 792} {10 20 40 60}", "{300 200} {240 10 280 40}", "{200 300} {160 240 190 280}",
		"{145 190} {5 10 35 50}", "{200 300} {10 20 150 200}", "{200 300} {10 20 17",
	}
	var got []string
	warnings, err := read(t.Context(), t, document, func(drawing page.Drawing) error {
		ink, err := inkOf(drawing)
		got = append(got, fmt.Sprintf("%.0f %.0f", drawing.Size(), ink))
		return err
	})
	if err != nil || !slices.EqualFunc(got, want, strings.HasPrefix) {
		t.Errorf("pages %q, warnings %q, error %v", got, warnings, err)
	}
}

func TestWordsSayHowTheyAreTurned(t *testing.T) {
	for _, lines := range [][]string{{"12 x Dumpling", "4.80"}, {"Dumpling", "Noodles", "Lemonade"}} {
		var pages []*sample.Page
		for quarter := range 4 {
			p := sample.NewPage(sample.Letter)
			p.Entries = fmt.Sprint("/Rotate ", 90*quarter)
			for i, line := range lines {
				p.Text(100, 100+12*sample.Points(i), sample.Sans, 10, line)
			}
			pages = append(pages, p)
		}
		want := page.Upright
		if _, err := read(t.Context(), t, sample.PDF(pages...), func(drawing page.Drawing) error {
			words, err := drawing.Words()
			if len(words) < 3 || slices.ContainsFunc(words, func(w page.Word) bool { return w.Turn != want }) {
				t.Errorf("turned %d: %+v", want, words)
			}
			want++
			return err
		}); err != nil {
			t.Error(err)
		}
	}
}

func ghostscript(t *testing.T, document []byte, arguments ...string) []byte {
	t.Helper()
	gs := exec.Command("gs", slices.Concat([]string{"-q", "-o", "-", "-sDEVICE=pdfwrite"}, arguments, []string{"-"})...)
	gs.Stdin = bytes.NewReader(document)
	written, err := gs.Output()
	if err != nil {
		t.Fatal(err)
	}
	return written
}

func TestFaultyFilesAreRefusedByTheirCause(t *testing.T) {
	good := sample.PDF(boxed(sample.Letter, ""))
	for cause, document := range map[string][]byte{
		"encrypted and needs a password": ghostscript(t, good, "-sOwnerPassword=a", "-sUserPassword=b"),
		"damaged or incomplete":          good[:len(good)/2],
		"page 1: the PDF is damaged":     bytes.Replace(good, []byte(" re f"), []byte(" ?? ?"), 1),
		"limit of 200 in":                sample.PDF(boxed(sample.Inches(3, 201), "")),
		"has no pages":                   sample.PDF(),
	} {
		if _, err := read(t.Context(), t, document, draw); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("error %v does not say %q", err, cause)
		}
	}
}

func TestDamageThatLeavesInkIsNamed(t *testing.T) {
	p := boxed(sample.Letter, "")
	p.Raw("/Missing Do")
	endless, _, _ := bytes.Cut(sample.PDF(boxed(sample.Letter, "")), []byte("startxref"))
	for _, document := range [][]byte{sample.PDF(p), endless} {
		if warnings, err := read(t.Context(), t, document, draw); err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], "may be missing") {
			t.Errorf("warnings %q, error %v", warnings, err)
		}
	}
}

func TestATitleCannotAddPagesAndAnOwnersPasswordDoesNotHinder(t *testing.T) {
	const titled = `[/Title (x\nPages: 2\nPage 1 size: 9 x 9 pts\nPage 2 size: 9 x 9 pts) /DOCINFO pdfmark <</PageSize[200 300]>>setpagedevice showpage`
	var sizes []page.Size
	_, err := read(t.Context(), t, ghostscript(t, []byte(titled), "-sOwnerPassword=a"), func(drawing page.Drawing) error {
		sizes = append(sizes, drawing.Size())
		return draw(drawing)
	})
	if err != nil || fmt.Sprintf("%.0f", sizes) != "[{200 300}]" {
		t.Errorf("sizes %v, error %v", sizes, err)
	}
}

func children(t *testing.T) (pids []string) {
	t.Helper()
	lists, _ := filepath.Glob("/proc/self/task/*/children")
	for _, list := range lists {
		text, _ := os.ReadFile(list) // A thread may have ended.
		pids = append(pids, strings.Fields(string(text))...)
	}
	return pids
}

func TestOneChildDrawsEveryPageAndEndsWithTheJob(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	seen, pages := map[string]bool{}, 0
	_, err := read(ctx, t, sample.Numbered(200, sample.Letter), func(drawing page.Drawing) error {
		if pages++; pages == 5 {
			cancel()
		}
		err := draw(drawing)
		for _, pid := range children(t) {
			seen[pid] = true
		}
		return err
	})
	if left := children(t); !errors.Is(err, context.Canceled) || len(seen) != 1 || left != nil {
		t.Errorf("error %v, children %v, of which %v are left", err, seen, left)
	}
}

func TestAMissingProgramIsNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if _, err := read(t.Context(), t, sample.PDF(boxed(sample.A4, "")), draw); !errors.Is(err, exec.ErrNotFound) || !strings.Contains(err.Error(), "install poppler-utils") {
		t.Errorf("error %v", err)
	}
}
