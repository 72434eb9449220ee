package legibility

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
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
	// Module is the size in common use, at which it must scan on every model.
	Module Millimetres

	zint    string
	content func(serial int) string
}

// The symbologies of the specimens. In zint, wide bars are twice the narrow ones in Code 39 and three times in ITF.
var (
	EAN13   = Symbology{"EAN-13", 0.33, "EANX", func(n int) string { return withCheckDigit("20" + digits(n, 10)) }}
	UPCA    = Symbology{"UPC-A", 0.33, "UPCA", func(n int) string { return withCheckDigit("0" + digits(n, 11))[1:] }}
	Code128 = Symbology{"Code 128", 0.33, "CODE128", func(n int) string { return "N" + digits(n, 6) }}
	Code39  = Symbology{"Code 39", 0.33, "CODE39", func(n int) string { return string(rune('A'+n%26)) + digits(n, 4) }}
	ITF     = Symbology{"Interleaved 2 of 5", 0.33, "C25INTER", func(n int) string { return digits(n, 10) }}
	QR      = Symbology{"QR", 0.6, "QRCODE", func(n int) string { return "https://example.com/r/" + digits(n, 7) }}

	Symbologies = []Symbology{EAN13, UPCA, Code128, Code39, ITF, QR}
)

// Fixed is any symbology that zint knows, with one content.
func Fixed(zint, content string) Symbology {
	return Symbology{zint, 0.33, zint, func(int) string { return content }}
}

func digits(serial, count int) string {
	return fmt.Sprintf("%018d", 2654435761*987_654*int64(serial)/7)[18-count:]
}

func withCheckDigit(digits string) string {
	sum := 0
	for i, digit := range digits {
		sum += int(digit-'0') * (1 + i%2*2)
	}
	return digits + strconv.Itoa((10-sum%10)%10)
}

// box is a rectangle on a page.
type box struct{ x, y, width, height sample.Points }

// symbol is a bar code at its place.
type symbol struct {
	content string
	modules *image.Gray // a pixel each
	box
}

// bars returns the symbol's ink, in runs or module by module.
func (s symbol) bars(inRuns bool) (bars []box) {
	size := s.modules.Rect.Size()
	width, height := s.width/float64(size.X), s.height/float64(size.Y)
	for i, grey := range s.modules.Pix {
		x, y := i%size.X, i/size.X
		switch {
		case grey != 0:
		case inRuns && x > 0 && s.modules.Pix[i-1] == 0:
			bars[len(bars)-1].width += width
		case inRuns && size.X == 1 && y > 0 && s.modules.Pix[i-1] == 0:
			bars[len(bars)-1].height += height
		default:
			bars = append(bars, box{s.x + float64(x)*width, s.y + float64(y)*height, width, height})
		}
	}
	return bars
}

// Codes is a column of bar codes that differ in content and in how they fall on the printer's grid.
type Codes struct {
	// Turned codes lie on their sides, three abreast.
	Turned bool
	// Captioned codes in a PDF have a line of Courier below them, for which a receipt is drawn in another way.
	Captioned bool

	before  int // how many codes earlier columns had
	symbols []symbol
	size    sample.Size
}

// Next returns an empty column whose codes will differ from these.
func (c Codes) Next() Codes { return Codes{Turned: c.Turned, before: c.before + len(c.symbols)} }

// Add puts count codes below those already there.
func (c *Codes) Add(t testbed.T, kind Symbology, module Millimetres, count int) {
	t.Helper()
	const barHeight, gap, left, abreast = 24, 24, 16, 3
	var contents []string
	for i := range count {
		contents = append(contents, kind.content(c.before+len(c.symbols)+i+1))
	}
	rows := strings.Split(strings.TrimSpace(run(t, []byte(strings.Join(contents, "\n")+"\n"), 0, "zint", "--dump", "--batch", "-i", "-", "-b", kind.zint)), "\n")
	top := c.size.Length
	for i, rows := range slices.Collect(slices.Chunk(rows, len(rows)/count)) {
		modules := parseModules(rows)
		offset := rand.New(rand.NewPCG(uint64(c.before+len(c.symbols)), 1))
		at := box{left + 2*offset.Float64(), 2 * offset.Float64(), float64(modules.Rect.Dx()) * module.points(), barHeight}
		if len(rows) > 1 {
			at.height = at.width
		}
		if !c.Turned || i%abreast == 0 || len(rows) > 1 {
			top = c.size.Length
		} else {
			at.x += float64(i%abreast) * 2 * barHeight
		}
		if at.y += top + gap; c.Turned {
			modules, at.width, at.height = turn(modules), at.height, at.width
		}
		c.symbols = append(c.symbols, symbol{contents[i], modules, at})
		c.size = sample.Size{Width: max(2.4*72, c.size.Width, at.x+at.width), Length: max(c.size.Length, math.Ceil(at.y+at.height))}
		if c.Turned {
			c.size.Length = max(c.size.Length, math.Ceil(at.y+1.3*at.height))
		}
	}
}

// parseModules reads zint's rows of hexadecimal digits.
func parseModules(rows []string) *image.Gray {
	var ink []image.Point
	width := 0
	for y, row := range rows {
		for i, digit := range strings.ReplaceAll(row, " ", "") {
			for bit := range 4 {
				if strings.IndexRune("0123456789ABCDEF", digit)&(8>>bit) != 0 {
					ink, width = append(ink, image.Pt(4*i+bit, y)), max(width, 4*i+bit+1)
				}
			}
		}
	}
	modules := blankPicture(width, len(rows))
	for _, at := range ink {
		modules.Pix[modules.PixOffset(at.X, at.Y)] = 0
	}
	return modules
}

func blankPicture(width, height int) *image.Gray {
	return &image.Gray{Pix: slices.Repeat([]byte{0xFF}, width*height), Stride: width, Rect: image.Rect(0, 0, width, height)}
}

// turn turns a picture clockwise.
func turn(picture *image.Gray) *image.Gray {
	size := picture.Rect.Size()
	turned := blankPicture(size.Y, size.X)
	for i, grey := range picture.Pix {
		turned.Pix[turned.PixOffset(size.Y-1-i/size.X, i%size.X)] = grey
	}
	return turned
}

// enlarge gives each module so many pixels, and a linear symbol some height, as libraries do.
func enlarge(modules *image.Gray, factor int) *image.Gray {
	const height = 24
	from := modules.Rect.Size()
	side := func(modules int) int { return factor * map[bool]int{true: height, false: modules}[modules == 1] }
	picture := blankPicture(side(from.X), side(from.Y))
	to := picture.Rect.Size()
	for i := range picture.Pix {
		picture.Pix[i] = modules.Pix[modules.PixOffset(i%to.X*from.X/to.X, i/to.X*from.Y/to.Y)]
	}
	return picture
}

// Source is a kind of document that bar codes come in.
type Source string

// The sources.
const (
	Vector   Source = "PDF"               // by turns a rectangle to a bar, and one to a module
	Pictures Source = "pictures in a PDF" // by turns of one to three pixels to a module, and anti-aliased at pngPPI
	PNG      Source = "PNG"               // anti-aliased at pngPPI
)

// Sources lists them all.
var Sources = []Source{Vector, Pictures, PNG}

const pngPPI = 200

// photograph draws an area of the page with anti-aliasing.
func photograph(area box, symbols ...symbol) *image.Gray {
	pixels := func(length sample.Points) float32 { return float32(length * pngPPI / 72) }
	picture := blankPicture(int(pixels(area.width)+0.5), int(pixels(area.height)+0.5))
	outline := vector.NewRasterizer(picture.Rect.Dx(), picture.Rect.Dy())
	for _, s := range symbols {
		for _, b := range s.bars(true) {
			x, y := b.x-area.x, b.y-area.y
			outline.MoveTo(pixels(x), pixels(y))
			outline.LineTo(pixels(x+b.width), pixels(y))
			outline.LineTo(pixels(x+b.width), pixels(y+b.height))
			outline.LineTo(pixels(x), pixels(y+b.height))
			outline.ClosePath()
		}
	}
	outline.Draw(picture, picture.Rect, image.Black, image.Point{})
	return picture
}

// Draw puts the codes on a page, moved right and down by a margin.
func (c Codes) Draw(page *sample.Page, margin sample.Points, source Source) {
	for i, s := range c.symbols {
		s.x, s.y = s.x+margin, s.y+margin
		switch {
		case source == Vector:
			for _, b := range s.bars(i%2 == 0) {
				page.Box(b.x, b.y, b.width, b.height)
			}
		case i%2 == 0:
			page.Picture(s.x, s.y, s.width, s.height, enlarge(s.modules, 1+i/2%3))
		default:
			area := box{s.x - 3, s.y - 3, s.width + 6, s.height + 6}
			picture := photograph(area, s)
			page.Picture(area.x, area.y, float64(picture.Rect.Dx())*72/pngPPI, float64(picture.Rect.Dy())*72/pngPPI, picture)
		}
	}
}

// ScanCodes prints the codes at their true size, and counts those that scan.
func (p Press) ScanCodes(codes Codes, source Source, options ...string) Score {
	p.T.Helper()
	if source == PNG {
		picture := photograph(box{0, 0, codes.size.Width, codes.size.Length + 12}, codes.symbols...)
		return codes.Scan(p.T, p.Print(encodePNG(p.T, picture), append(options, fmt.Sprint("ppi=", pngPPI))...))
	}
	page := sample.NewPage(sample.Size{Width: p.Page.Width, Length: max(p.Page.Length, codes.size.Length+2*p.margin()+24)})
	if codes.Draw(page, p.margin(), source); codes.Captioned {
		page.Text(p.margin(), p.margin()+codes.size.Length+20, sample.Mono, 12, "Keep this for returns")
	}
	return codes.Scan(p.T, p.Print(sample.PDF(page), options...))
}

// Scan counts the codes that scan on a sheet. It fails if one says something else.
func (c Codes) Scan(t testbed.T, sheet paper.Sheet) Score {
	t.Helper()
	found, score := Scan(t, sheet), Score{Printed: len(c.symbols)}
	for _, s := range c.symbols {
		// zbarimg gives UPC-A as the EAN-13 that it also is.
		if i := slices.IndexFunc(found, func(read string) bool { return read == s.content || read == "0"+s.content }); i >= 0 {
			found, score.Read = slices.Delete(found, i, i+1), score.Read+1
		}
	}
	if len(found) > 0 {
		t.Fatalf("the paper has bar codes that the document has not: %q", found)
	}
	return score
}

// Scan lists the contents of the bar codes that zbarimg finds on a sheet.
func Scan(t testbed.T, sheet paper.Sheet) []string {
	t.Helper()
	const noneFound = 4
	scan := sheet.Scan(scanPPI)
	ink := sheet.InkBounds().Max
	used := scan.SubImage(image.Rect(0, 0, ink.X*scanPPI/sheet.Grid.X+scanPPI/2, ink.Y*scanPPI/sheet.Grid.Y+scanPPI/2))
	return strings.Fields(run(t, encodePNG(t, used), noneFound, "zbarimg", "--quiet", "--raw", "--nodbus", "png:-"))
}
