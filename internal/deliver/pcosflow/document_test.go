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
// numbered labels, with a band of graphics between each two.
type document struct {
	name    byte // starts each label
	pages   int
	labels  int     // on a page
	columns int     // of each band; 0 for none
	station pcos.Op // that selects a form; 0 for the roll
	eject   pcos.Op
	drawer  string // "before" or "after"
	raw     bool
}

const testPitch = 15 // which no printer has at power-on

func receipts(pages int) document { return document{name: 'A', pages: pages, labels: 4, columns: 336} }

func (d document) label(page, n int) string { return fmt.Sprintf("%c%03d.%d", d.name, page, n) }

func (d document) mark(stream []byte, m mark.Mark) []byte {
	if d.raw {
		return stream
	}
	return append(stream, m.PcOS()...)
}

func (d document) stream() []byte {
	out := d.mark(nil, mark.Begin)
	if d.raw {
		out = []byte(mark.PcOSLead)
	}
	out = d.mark(pcos.OpPitch.Append(out, testPitch), mark.Body)
	if d.drawer == "before" {
		out = pcos.OpDrawer.Append(out, 1)
	}
	for page := 1; page <= d.pages; page++ {
		out = d.mark(append(out, d.page(page)...), mark.PageEnd)
	}
	if d.drawer == "after" {
		out = pcos.OpDrawer.Append(out, 1)
	}
	return d.mark(out, mark.End)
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
			out = pcos.OpGraphics120.Append(out, byte(d.columns), byte(d.columns>>8))
			out = append(out, bytes.Repeat([]byte{0x80}, d.columns)...)
			out = pcos.OpFeed.Append(append(out, '\r'), 24)
		}
	}
	if d.station != 0 {
		return d.eject.Append(out)
	}
	return pcos.OpCut.Append(pcos.OpFeed.Append(out, 216))
}

// printed returns the document's pages that are whole on the sheets, in order:
// each with all its labels and dots, in the set-up's pitch and on the right paper.
func (d document) printed(sheets []paper.Sheet) (pages []int) {
	for _, sheet := range sheets {
		if (sheet.Stock == paper.Roll) != (d.station == 0) {
			continue
		}
		lines := sheet.Lines()
		for i := range len(lines) - d.labels + 1 {
			var page int
			if _, err := fmt.Sscanf(lines[i].Text, string(d.name)+"%d.1", &page); err == nil && d.isPage(sheet, lines[i:i+d.labels], page) {
				pages = append(pages, page)
			}
		}
	}
	return pages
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
	return dots == d.columns*(d.labels-1) && !slices.ContainsFunc(sheet.Chars, func(c paper.Char) bool {
		return c.Baseline >= top && c.Baseline <= bottom && int(1/c.Width+0.5) != testPitch
	})
}

func (d document) everyPage() (pages []int) {
	for page := 1; page <= d.pages; page++ {
		pages = append(pages, page)
	}
	return pages
}
