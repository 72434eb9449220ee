package e2e

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

// numbersOf reads the numbers on the unspoiled sheets, from their text or else
// their dots. A receipt that was begun twice, with no cut between, has two.
func numbersOf(sheets []paper.Sheet) []int {
	var numbers []int
	for _, sheet := range paper.Whole(sheets) {
		if len(sheet.Chars) == 0 {
			numbers = append(numbers, sample.ReadNumber(sheet.Width, sheet.Height, sheet.At))
		}
		for word := range strings.FieldsSeq(sheet.Text()) {
			number, _ := strconv.Atoi(word) // 0 is no page's number
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// numberedText is a text file whose pages hold the numbers from first to last.
func numberedText(first, last int) []byte {
	var text []byte
	for number := first; number <= last; number++ {
		text = fmt.Appendf(text, "%d\n\f", number)
	}
	return text
}

// savedStream is the printer's own stream for a document, to be printed raw.
func (p *printer) savedStream(document []byte) []byte {
	p.t.Helper()
	path := filepath.Join(p.t.TempDir(), "stream")
	p.Server.Run("pinfeed", "preview", p.Server.File("saved", document), "--model", p.Model, "-o", "Cut=Page", "--stream", path, "--output", filepath.Dir(path))
	stream, err := os.ReadFile(path)
	if err != nil {
		p.t.Fatal(err)
	}
	return stream
}

func TestCopiesAreMadeOnceAndInOrder(t *testing.T) {
	server := testbed.Start(t, withSocketBackend)
	for _, model := range []string{"printronix-s828", "ithaca-90plus"} {
		p := addPrinter(t, server, testbed.StartPrinter(t, model))
		for kind, document := range map[string][]byte{
			"PDF":    p.numbered(2),
			"text":   numberedText(1, 2),
			"raster": p.cupsRaster(p.numbered(2), "ColorModel=Black", "nopdfAutoRotate"),
			"raw":    p.savedStream(p.numbered(2)),
		} {
			for _, c := range []struct {
				copies  int
				collate bool
				want    []int
			}{{1, false, []int{1, 2}}, {1, true, []int{1, 2}}, {3, false, []int{1, 1, 1, 2, 2, 2}}, {3, true, []int{1, 2, 1, 2, 1, 2}}} {
				options := []string{fmt.Sprint("copies=", c.copies), fmt.Sprint("Collate=", c.collate), "Cut=Page"}
				if kind == "raw" { // which can only be repeated whole
					options, c.want = append(options, "raw"), slices.Repeat([]int{1, 2}, c.copies)
				}
				before := len(p.Sheets())
				status := p.Print(document, options...).Await(testbed.Completed)
				if got := numbersOf(p.Sheets()[before:]); !slices.Equal(got, c.want) || status.Pages != len(c.want) {
					t.Errorf("%s, %s %v: printed %v and counted %d, want %v", model, kind, options, got, status.Pages, c.want)
				}
			}
		}
	}
}

func TestDuplexCopiesStartOnFreshSheets(t *testing.T) {
	p := startPrinter(t, "ipds-laser")
	p.Print(p.numbered(3), "copies=2", "Collate=true", "sides=two-sided-long-edge").Await(testbed.Completed)
	if got, want := sidesOf(p.Sheets()), "1/2 3 1/2 3"; got != want {
		t.Errorf("printed %s, want %s", got, want)
	}
}

// sidesOf spells the whole sheets as in "1/2 3", leaving out blank sides.
func sidesOf(sheets []paper.Sheet) string {
	var text string
	for _, side := range paper.Whole(sheets) {
		if !side.Blank() {
			text += map[bool]string{false: " ", true: "/"}[side.Back] + strconv.Itoa(sample.ReadNumber(side.Width, side.Height, side.At))
		}
	}
	return strings.TrimSpace(text)
}

func TestAJobOfSeveralFilesPrintsThemInTurn(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for _, model := range []string{"ibm-6400", "ithaca-150"} {
		p := addPrinter(t, server, testbed.StartPrinter(t, model))
		job := p.LP("-o", "Cut=Page", server.File("a.pdf", p.numbered(2)), server.File("b.txt", numberedText(3, 4)), server.File("c.pdf", p.numbered(1)))
		status := job.Await(testbed.Completed)
		if got := numbersOf(p.Sheets()); !slices.Equal(got, []int{1, 2, 3, 4, 1}) || status.Pages != 5 {
			t.Errorf("%s printed %v and counted %d", model, got, status.Pages)
		}
	}
}

func TestBannersComeOnceAroundTheCopies(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for _, model := range []string{"printronix-s828", "ipds-laser", "ithaca-90plus"} {
		p := addPrinter(t, server, testbed.StartPrinter(t, model))
		status := p.Print(p.numbered(2), "job-sheets=standard,standard", "copies=2", "Collate=true", "Cut=Page").Await(testbed.Completed)
		sheets := p.Sheets()
		if len(sheets) != 6 || status.Pages != 6 {
			t.Fatalf("%s printed %d sheets and counted %d, want 6", model, len(sheets), status.Pages)
		}
		if got := numbersOf(sheets[1:5]); !slices.Equal(got, []int{1, 2, 1, 2}) || sheets[0].Blank() || sheets[5].Blank() {
			t.Errorf("%s printed %v between banners of %d and %d dots", model, got, sheets[0].DotCount(), sheets[5].DotCount())
		}
	}
}

func TestCompressedTextGetsItsCopies(t *testing.T) {
	t.Parallel()
	var compressed bytes.Buffer
	writer := gzip.NewWriter(&compressed)
	if _, err := writer.Write([]byte("one page\n")); err != nil || writer.Close() != nil {
		t.Fatal(err)
	}
	p := startPrinter(t, "printronix-s828")
	p.Print(compressed.Bytes(), "copies=3").Await(testbed.Completed)
	if sheets := p.Sheets(); len(sheets) != 3 || !strings.Contains(sheets[2].Text(), "one page") {
		t.Errorf("%d sheets", len(sheets))
	}
}
