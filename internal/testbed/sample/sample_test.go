package sample_test

import (
	"bytes"
	"image/png"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"pinfeed/internal/testbed/sample"
)

func poppler(t *testing.T, document []byte, program string, args ...string) []byte {
	t.Helper()
	command := exec.Command(program, args...)
	command.Stdin = bytes.NewReader(document)
	var complaints bytes.Buffer
	command.Stderr = &complaints
	out, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s: %v: %s", program, err, &complaints)
	}
	return out
}

func TestPageNumbersReadBackAtEveryResolution(t *testing.T) {
	document := sample.Numbered(300, sample.Inches(3, 2))
	for _, dpi := range []string{"60", "144", "600"} {
		for _, want := range []int{1, 85, 298} {
			page := strconv.Itoa(want)
			picture, err := png.Decode(bytes.NewReader(poppler(t, document, "pdftoppm", "-png", "-r", dpi, "-f", page, "-l", page, "-")))
			if err != nil {
				t.Fatal(err)
			}
			got := sample.ReadNumber(picture.Bounds().Dx(), picture.Bounds().Dy(), func(x, y int) bool {
				red, _, _, _ := picture.At(x, y).RGBA()
				return red < 0x8000
			})
			if got != want {
				t.Errorf("page %d at %s dpi reads as %d", want, dpi, got)
			}
		}
	}
}

func TestBusinessDocumentsEndWithTheirTotals(t *testing.T) {
	for total, document := range map[string]struct {
		pdf   []byte
		pages int
	}{"Total due": {sample.Invoice(), 2}, "67.82": {sample.Receipt(), 1}} {
		pages := strings.Split(strings.TrimSuffix(string(poppler(t, document.pdf, "pdftotext", "-", "-")), "\f"), "\f")
		if len(pages) != document.pages || !strings.Contains(pages[len(pages)-1], total) {
			t.Errorf("want %d pages that end with %q, got %q", document.pages, total, pages)
		}
	}
}
