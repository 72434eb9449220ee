package legibility

import (
	"fmt"
	"image"
	"image/draw"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/image/vector"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

// Millimetres measure a bar code's module: its narrowest bar, or a QR code's cell.
type Millimetres float64

func (m Millimetres) points() sample.Points { return float64(m) * 72 / 25.4 }

// Symbology is a kind of bar code.
type Symbology struct {
	Name string
	// Modules are sizes in common use, from small to large.
	Modules []Millimetres

	zint    string
	content func(serial int) string
}

// Symbologies are those of the bar code specimens.
var Symbologies = []Symbology{
	{"Code 128", []Millimetres{0.33, 0.38, 0.5}, "CODE128", func(n int) string { return fmt.Sprintf("N%06d", 104729*n%1e6) }},
	{"Code 39", []Millimetres{0.33, 0.38, 0.5}, "CODE39", func(n int) string { return fmt.Sprintf("%c%04d", 'A'+n, 7919*n%1e4) }},
	EAN13,
	{"QR", []Millimetres{0.6, 0.8, 1}, "QRCODE", func(n int) string { return fmt.Sprintf("https://example.com/r/%d", 104729*n) }},
}

// EAN13 is the code of retail goods. Its smallest module here is its nominal one.
var EAN13 = Symbology{
	"EAN-13", []Millimetres{0.33, 0.4, 0.5}, "EANX",
	func(n int) string { return withCheckDigit(fmt.Sprintf("20%010d", 2654435761*int64(n)%1e10)) },
}

func withCheckDigit(digits string) string {
	sum := 0
	for i, digit := range digits {
		sum += int(digit-'0') * (1 + i%2*2)
	}
	return digits + strconv.Itoa((10-sum%10)%10)
}

// box is a black rectangle on a page.
type box struct{ x, y, width, height sample.Points }

// Codes is a column of bar codes that differ in content and in how they fall on the printer's grid.
type Codes struct {
	contents []string
	boxes    []box
	size     sample.Size
}

// Add puts count codes below those already there.
func (c *Codes) Add(t testbed.T, kind Symbology, module Millimetres, count int) {
	t.Helper()
	const barHeight, gap, left, goldenRatio = 28, 14, 14, 0.618
	for range count {
		content := kind.content(len(c.contents) + 1)
		c.contents = append(c.contents, content)
		rows := strings.Split(strings.TrimSpace(run(t, nil, 0, "zint", "--dump", "-b", kind.zint, "-d", content)), "\n")
		width, height := module.points(), module.points()
		if len(rows) == 1 {
			height = barHeight
		}
		shift := math.Mod(float64(len(c.contents))*goldenRatio, 1)
		top := c.size.Length + gap + shift
		for y, row := range rows {
			for _, bar := range darkRuns(row) {
				c.boxes = append(c.boxes, box{left + shift + float64(bar[0])*width, top + float64(y)*height, float64(bar[1]-bar[0]) * width, height})
			}
		}
		c.size = sample.Size{Width: 2.4 * 72, Length: math.Ceil(top + float64(len(rows))*height + gap/2)}
	}
}

// darkRuns finds where each run of set bits in a row of hexadecimal digits starts and ends.
func darkRuns(row string) (runs [][2]int) {
	for i, digit := range strings.ReplaceAll(row, " ", "") {
		for bit := range 4 {
			switch at := 4*i + bit; {
			case strings.IndexRune("0123456789ABCDEF", digit)&(8>>bit) == 0:
			case len(runs) > 0 && runs[len(runs)-1][1] == at:
				runs[len(runs)-1][1]++
			default:
				runs = append(runs, [2]int{at, at + 1})
			}
		}
	}
	return runs
}

// ScanPDF prints the codes as filled rectangles in a PDF, and counts those that scan.
func (p Press) ScanPDF(codes Codes, options ...string) Score {
	p.T.Helper()
	page := sample.NewPage(p.Page)
	for _, b := range codes.boxes {
		page.Box(p.margin()+b.x, p.margin()+b.y, b.width, b.height)
	}
	return p.scan(codes, p.Print(sample.PDF(page), options...))
}

// ScanPNG prints the codes as an anti-aliased PNG, at its true size, and counts those that scan.
func (p Press) ScanPNG(codes Codes) Score {
	p.T.Helper()
	const ppi = 200
	pixels := func(length sample.Points) float32 { return float32(length * ppi / 72) }
	picture := image.NewGray(image.Rect(0, 0, int(pixels(codes.size.Width)), int(pixels(codes.size.Length))))
	outline := vector.NewRasterizer(picture.Rect.Dx(), picture.Rect.Dy())
	for _, b := range codes.boxes {
		outline.MoveTo(pixels(b.x), pixels(b.y))
		outline.LineTo(pixels(b.x+b.width), pixels(b.y))
		outline.LineTo(pixels(b.x+b.width), pixels(b.y+b.height))
		outline.LineTo(pixels(b.x), pixels(b.y+b.height))
		outline.ClosePath()
	}
	draw.Draw(picture, picture.Rect, image.White, image.Point{}, draw.Src)
	outline.Draw(picture, picture.Rect, image.Black, image.Point{})
	return p.scan(codes, p.Print(encodePNG(p.T, picture), fmt.Sprint("ppi=", ppi)))
}

func (p Press) scan(codes Codes, sheet paper.Sheet) Score {
	p.T.Helper()
	found, score := Scan(p.T, sheet), Score{Printed: len(codes.contents)}
	for _, content := range codes.contents {
		if slices.Contains(found, content) {
			score.Read++
		}
	}
	return score
}

// Scan lists the contents of the bar codes that zbarimg finds on a sheet.
func Scan(t testbed.T, sheet paper.Sheet) []string {
	t.Helper()
	const noneFound = 4
	return strings.Fields(run(t, encodePNG(t, sheet.Scan(scanPPI)), noneFound, "zbarimg", "--quiet", "--raw", "--nodbus", "png:-"))
}
