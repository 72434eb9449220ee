// Package sample makes the documents that tests and the demo print.
package sample

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// Points are 72nds of an inch.
type Points = float64

// Size is the width and length of a page.
type Size struct{ Width, Length Points }

// Common page sizes.
var (
	Letter = Size{612, 792}
	A4     = Size{595.28, 841.89}
)

// Inches gives the size of a page measured in inches.
func Inches(width, length float64) Size { return Size{width * 72, length * 72} }

// Font is the name of a font that the PDF's reader supplies.
type Font string

// Fonts that every PDF reader has.
const (
	Sans     Font = "Helvetica"
	SansBold Font = "Helvetica-Bold"
	Serif    Font = "Times-Roman"
	Mono     Font = "Courier"
	MonoBold Font = "Courier-Bold"
)

// Page is a PDF page being drawn. Positions are from its top left corner.
type Page struct {
	size    Size
	content bytes.Buffer
	fonts   []Font

	// Entries are added to the page's dictionary, such as "/Rotate 90".
	Entries string
}

// NewPage starts a blank page.
func NewPage(size Size) *Page { return &Page{size: size} }

// Gray sets the tone of what follows, from 0 (black) to 1 (white).
func (p *Page) Gray(level float64) { fmt.Fprintf(&p.content, "%.3f g\n", level) }

// Box fills a rectangle.
func (p *Page) Box(x, y, width, height Points) {
	fmt.Fprintf(&p.content, "%.2f %.2f %.2f %.2f re f\n", x, p.size.Length-y-height, width, height)
}

var stringEscaper = strings.NewReplacer(`\`, `\\`, `(`, `\(`, `)`, `\)`)

// Text sets a line of ASCII with its baseline at y.
func (p *Page) Text(x, y Points, font Font, size Points, text string) {
	p.fonts = append(p.fonts, font)
	fmt.Fprintf(&p.content, "BT /%s %.2f Tf %.2f %.2f Td (%s) Tj ET\n",
		font, size, x, p.size.Length-y, stringEscaper.Replace(text))
}

// Raw adds operators as they are, whose positions are from the bottom left corner.
func (p *Page) Raw(operators string) { p.content.WriteString(operators + "\n") }

// PDF binds pages into a document.
func PDF(pages ...*Page) []byte {
	const firstPageObject = 4
	var kids, fonts strings.Builder
	used := []Font{Sans, SansBold, Serif, Mono, MonoBold} // Raw operators may name these.
	for i, page := range pages {
		fmt.Fprintf(&kids, "%d 0 R ", firstPageObject+2*i)
		for _, font := range page.fonts {
			if !slices.Contains(used, font) {
				used = append(used, font)
			}
		}
	}
	for _, font := range used {
		fmt.Fprintf(&fonts, "/%s <</Type/Font/Subtype/Type1/BaseFont/%[1]s/Encoding/WinAnsiEncoding>>", font)
	}
	objects := []string{
		"<</Type/Catalog/Pages 2 0 R>>",
		fmt.Sprintf("<</Type/Pages/Count %d/Kids[%s]>>", len(pages), &kids),
		fmt.Sprintf("<</Font<<%s>>>>", &fonts),
	}
	for i, page := range pages {
		objects = append(objects,
			fmt.Sprintf("<</Type/Page/Parent 2 0 R/Resources 3 0 R/MediaBox[0 0 %.2f %.2f]/Contents %d 0 R%s>>",
				page.size.Width, page.size.Length, firstPageObject+2*i+1, page.Entries),
			fmt.Sprintf("<</Length %d>>\nstream\n%s\nendstream", page.content.Len(), &page.content))
	}

	var file, offsets bytes.Buffer
	file.WriteString("%PDF-1.4\n")
	for i, object := range objects {
		fmt.Fprintf(&offsets, "%010d 00000 n \n", file.Len())
		fmt.Fprintf(&file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	fmt.Fprintf(&file, "xref\n0 %d\n0000000000 65535 f \n%strailer\n<</Size %[1]d/Root 1 0 R>>\nstartxref\n%[3]d\n%%%%EOF\n",
		len(objects)+1, &offsets, file.Len())
	return file.Bytes()
}
