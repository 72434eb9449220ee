// Package pdf reads PDF with poppler's programs, which run as child processes.
// A child is given the file as a descriptor, and only numbers as arguments.
package pdf

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

const longestSide = 200 * ppd.Inch

// Sniff reports whether a file starts as PDF does. Readers allow a few lines before the header,
// but text that merely mentions it has no objects.
func Sniff(start []byte) bool {
	const headerWithin = 1024
	at := bytes.Index(start[:min(len(start), headerWithin)], []byte("%PDF-"))
	return at == 0 || at > 0 && bytes.Contains(start[at:], []byte("endobj"))
}

// document is an open PDF and the children that are reading it.
type document struct {
	ctx   context.Context
	file  *os.File
	sizes []page.Size // as a viewer shows the pages

	painters []*painter // the one last used comes last
	glance   *glance
	lister   *wordLister
	damage   string // poppler's first complaint
}

// Read gives each page of file to sink as a Drawing. A page costs nothing until it is drawn.
// forecast says how the first will be drawn; it may be nil.
func Read(ctx context.Context, file *os.File, forecast page.Forecast, report *ticket.Report, sink page.Sink) error {
	d := &document{ctx: ctx, file: file}
	defer d.close()
	number := 1
	first := &drawing{document: d, number: number}
	if first.glanceAs(forecast) {
		if err := sink(&page.Page{Drawing: first}); err != nil {
			return err
		}
		number++
	}
	if d.glance == nil || !d.glance.isLast() {
		d.close() // These children know of one page only.
		if err := d.measure(); err != nil {
			return err
		}
	}
	for ; number <= len(d.sizes); number++ {
		next := &drawing{document: d, number: number}
		if number == first.number {
			next = first // Its words may be listed already.
		}
		if err := sink(&page.Page{Drawing: next}); err != nil {
			return err
		}
	}
	if d.damage != "" {
		report.Warnf("The PDF is damaged (%s), so something may be missing from the paper: compare the two, or save the document again", d.damage)
	}
	return nil
}

func (d *document) close() {
	for _, p := range d.painters {
		p.stop()
	}
	if d.lister != nil {
		d.lister.stop()
	}
	if d.glance != nil {
		d.glance.stop()
	}
	d.painters, d.lister, d.glance = nil, nil, nil
}

// hasEnd reports whether the file closes as a whole PDF does.
func (d *document) hasEnd() bool {
	tail := make([]byte, 2048)
	info, err := d.file.Stat()
	if err != nil {
		return false
	}
	n, err := d.file.ReadAt(tail, max(0, info.Size()-int64(len(tail))))
	return (err == nil || errors.Is(err, io.EOF)) && bytes.Contains(tail[:n], []byte("%%EOF"))
}

func errDamaged(cause string) error {
	return fmt.Errorf("the PDF is damaged or incomplete (%s): save or download it again", cause)
}

// drawing is one page of a document.
type drawing struct {
	*document
	number int
	words  []page.Word
	listed bool
	stated page.Size // by the list of words, which leaves out any rotation
}

func (p *drawing) Size() page.Size { return p.sizes[p.number-1] }

func (p *drawing) checkSize() error {
	if size := p.Size(); max(size.Width, size.Length) > longestSide+1 {
		return fmt.Errorf("page %d of the PDF measures %.0f x %.0f in, over the limit of 200 in a side: save it with smaller pages",
			p.number, size.Width/ppd.Inch, size.Length/ppd.Inch)
	}
	return nil
}

func pageArguments(first, last int) []string {
	return []string{"-f", fmt.Sprint(first), "-l", fmt.Sprint(last)}
}
