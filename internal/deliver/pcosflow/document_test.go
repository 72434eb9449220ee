package pcosflow

import (
	"bytes"
	"fmt"
	"slices"

	"pinfeed/internal/mark"
	"pinfeed/internal/sim/paper"
	"pinfeed/pcos"
)

// document describes a job whose pages can be told apart on paper. A page is
// numbered labels, with a band of graphics or some rows between each two.
type document struct {
	name    byte // starts each label
	skipped int  // pages of other documents, after which its own are numbered
	pages   int
	labels  int     // on a page
	columns int     // of each band; 0 for none
	station pcos.Op // that selects a form; 0 for the roll
	eject   pcos.Op
	drawer  string // "before", "after", or "each" for a pulse after every page
	raw     bool
	spelled bool // raw data has its set-up, cuts and pulses in IPCL
	stamp   int  // changes the bytes and not the paper
	dialect pcos.Dialect
}

const (
	testPitch   = 12 // which no printer has at power-on
	pictureRows = 30
)

func receipts(pages int) document { return document{name: 'A', pages: pages, labels: 4, columns: 336} }

func (d document) label(page, n int) string { return fmt.Sprintf("%c%03d.%d", d.name, page, n) }

func (d document) mark(stream []byte, m mark.Mark) []byte {
	if d.raw {
		return stream
	}
	return append(stream, m.PcOS()...)
}

// either returns a command, or its spelling in IPCL.
func (d document) either(command []byte, spelling string) []byte {
	if d.spelled {
		return []byte(spelling)
	}
	return command
}

func (d document) stream() (out []byte) {
	if !d.raw {
		out = d.dialect.AppendStart(d.mark(nil, mark.Begin))
	}
	if d.stamp != 0 {
		out = pcos.OpStoreSpacing.Append(out, byte(10+d.stamp%64))
	}
	out = d.mark(append(out, d.either(pcos.OpPitch.Append(nil, testPitch), "&%F2")...), mark.Body)
	pulse := d.either(pcos.OpDrawer.Append(nil, 1), "&%D1")
	if d.drawer == "before" {
		out = append(out, pulse...)
	}
	for _, page := range d.everyPage() {
		if out = append(out, d.page(page)...); d.drawer == "each" {
			out = append(out, pulse...)
		}
		out = d.mark(out, mark.PageEnd)
	}
	if d.drawer == "after" {
		out = append(out, pulse...)
	}
	return d.mark(out, mark.End)
}

// picture has so many dots in each of its rows, scattered so that they do not compress.
func (d document) picture() []byte {
	if !d.dialect.Thermal {
		band := append(pcos.OpGraphics120.Append(nil, byte(d.columns), byte(d.columns>>8)), bytes.Repeat([]byte{0x80}, d.columns)...)
		return pcos.OpFeed.Append(append(band, '\r'), 24)
	}
	var out bytes.Buffer
	rows := d.dialect.NewRowWriter(&out, pcos.RowBlack)
	for y := range pictureRows {
		row := make([]byte, pcos.RowDots/8)
		for i := range d.columns / 8 {
			row[i*len(row)/(d.columns/8)] = 0x80 >> ((y + i) % 3)
		}
		_ = rows.WriteRow(y, row)
	}
	_ = rows.Finish(pictureRows)
	return out.Bytes()
}

func (d document) pictureDots() int {
	if d.dialect.Thermal {
		return d.columns / 8 * pictureRows
	}
	return d.columns
}

func (d document) page(page int) (out []byte) {
	if d.eject == pcos.OpEject {
		out = pcos.AppendPatientForms(out)
	}
	if d.station != 0 {
		out = d.station.Append(out)
	}
	for n := 1; n <= d.labels; n++ {
		out = append(out, d.label(page, n)+"\r\n"...)
		if n < d.labels && d.columns > 0 {
			out = append(out, d.picture()...)
		}
	}
	if d.station != 0 {
		return d.eject.Append(out)
	}
	return append(pcos.OpFeed.Append(out, 216), d.either(pcos.OpCut.Append(nil), "&%FC")...)
}

// printed returns the document's pages that are whole on the sheets, in order:
// each with all its labels and dots, in the set-up's pitch and on the right paper.
func (d document) printed(sheets []paper.Sheet) (pages []int) {
	for _, sheet := range sheets {
		pages = append(pages, pagesOn(sheet, d)...)
	}
	return pages
}

func pagesOn(sheet paper.Sheet, documents ...document) (pages []int) {
	lines := sheet.Lines()
	for i, line := range lines {
		for _, d := range documents {
			var page int
			if (sheet.Stock == paper.Roll) != (d.station == 0) || i+d.labels > len(lines) {
				continue
			}
			if _, err := fmt.Sscanf(line.Text, string(d.name)+"%d.1", &page); err == nil && d.isPage(sheet, lines[i:i+d.labels], page) {
				pages = append(pages, page)
			}
		}
	}
	return pages
}

// lastCopies leaves out each page that comes again later.
func lastCopies(pages []int) (last []int) {
	for i, page := range pages {
		if !slices.Contains(pages[i+1:], page) {
			last = append(last, page)
		}
	}
	return last
}

func (d document) isPage(sheet paper.Sheet, lines []paper.Line, page int) bool {
	for i, line := range lines {
		if line.Text != d.label(page, i+1) {
			return false
		}
	}
	top, bottom := lines[0].Baseline, lines[len(lines)-1].Baseline
	dots := 0
	for dot := range sheet.Dots() {
		if y := paper.Inches(dot.Y) / paper.Inches(sheet.Grid.Y); y > top && y < bottom {
			dots++
		}
	}
	return dots == d.pictureDots()*(d.labels-1) && !slices.ContainsFunc(sheet.Chars, func(c paper.Char) bool {
		return c.Baseline >= top && c.Baseline <= bottom && int(1/c.Width+0.5) != testPitch
	})
}

func (d document) everyPage() (pages []int) {
	for page := 1; page <= d.pages; page++ {
		pages = append(pages, d.skipped+page)
	}
	return pages
}
