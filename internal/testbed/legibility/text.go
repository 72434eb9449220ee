package legibility

import (
	_ "embed" // for the prose
	"strings"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

//go:embed prose.txt
var prose string

// Ink is a shade of grey, from 0 for black to 1 for white.
type Ink = float64

// The inks of the text specimens.
const (
	Black    Ink = 0
	DarkGrey Ink = 0x55 / 255.0
)

// Typefaces are those of the text specimens.
var Typefaces = []sample.Font{sample.Sans, sample.Serif, sample.Mono}

// ReadText prints the prose in 10 pt on 12 pt lines, and counts the words that come back.
func (p Press) ReadText(font sample.Font, ink Ink) Score {
	p.T.Helper()
	const size, leading, widestLetter = 10, 12, 6
	var pages []*sample.Page
	y := p.Page.Length
	for _, line := range wrap(prose, int((p.Page.Width-2*p.margin())/widestLetter)) {
		if y += leading; y > p.Page.Length-p.margin() {
			pages, y = append(pages, sample.NewPage(p.Page)), p.margin()+leading
			pages[len(pages)-1].Gray(ink)
		}
		pages[len(pages)-1].Text(p.margin(), y, font, size, line)
	}
	return Match(prose, OCR(p.T, p.Print(sample.PDF(pages...))))
}

func wrap(text string, columns int) []string {
	lines := []string{""}
	for _, word := range strings.Fields(text) {
		if len(lines[len(lines)-1])+len(word) > columns {
			lines = append(lines, "")
		}
		lines[len(lines)-1] += word + " "
	}
	return lines
}

// OCR reads a sheet with tesseract. The scan is not cleaned up in any way.
func OCR(t testbed.T, sheet paper.Sheet) string {
	t.Helper()
	return run(t, encodePNG(t, sheet.Scan(scanPPI)), 0, "tesseract", "stdin", "stdout", "--dpi", "300", "--psm", "6", "-l", "eng")
}

// Match counts the printed words that were read in their order and exactly,
// with their case and punctuation.
func Match(printed, read string) Score {
	want, got := strings.Fields(printed), strings.Fields(read)
	common := make([]int, len(got)+1) // a row of the longest common subsequence's table
	for _, word := range want {
		diagonal := 0
		for i := range got {
			best := max(common[i], common[i+1])
			if got[i] == word {
				best = diagonal + 1
			}
			diagonal, common[i+1] = common[i+1], best
		}
	}
	return Score{common[len(got)], len(want)}
}
