package sample

import "fmt"

// A numbered page starts with a strip of cells: a black one at each end, and
// between them the page number in binary.
const (
	numberBits = 14
	stripCells = numberBits + 2
	cellSize   = 7
	margin     = 36
)

// Numbered is a PDF whose pages show their number, from 1, both in words and in
// a strip that ReadNumber finds on paper. The size must be at least 2.5 by 1.5 in.
func Numbered(count int, size Size) []byte {
	pages := make([]*Page, count)
	for i := range pages {
		page := NewPage(size)
		cells := 1<<(stripCells-1) | (i+1)<<1 | 1
		for cell := range stripCells {
			if cells>>(stripCells-1-cell)&1 == 1 {
				page.Box(margin+Points(cell)*cellSize, margin, cellSize, cellSize)
			}
		}
		page.Text(margin, margin+30, Sans, 12, fmt.Sprintf("Page %d of %d", i+1, count))
		pages[i] = page
	}
	return PDF(pages...)
}

// ReadNumber reads the number of a Numbered page from its dots, at any
// resolution and wherever on the paper it lies. A blank page gives 0.
func ReadNumber(width, height int, inked func(x, y int) bool) int {
	// Two rows are read together, in case a printer thins solid black.
	for top := range height - 1 {
		ink := func(x int) bool { return inked(x, top) || inked(x, top+1) }
		left, right := 0, width-1
		for left < width && !inked(left, top) {
			left++
		}
		if left == width {
			continue
		}
		for !ink(right) {
			right--
		}
		number := 0
		for cell := 1; cell <= numberBits; cell++ {
			number <<= 1
			if centre := left + (right-left)*(2*cell+1)/(2*stripCells); ink(centre) || ink(min(centre+1, right)) {
				number |= 1
			}
		}
		return number
	}
	return 0
}
