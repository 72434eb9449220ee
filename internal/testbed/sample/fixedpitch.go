package sample

import "fmt"

var goods = []string{"Brass hinges", "Marine plywood", "Epoxy glue", "Oak dowel", "Copper nails", "Tar, heavy", "Sailcloth"}

// StockReport is a Letter page of 60 lines in 12 pt Courier, the first bold, within a frame. It also returns the lines.
func StockReport() (pdf []byte, lines []string) {
	page := NewPage(Letter)
	lines = []string{fmt.Sprintf("%-8s%-20s%-12s%10s%12s%12s", "Part", "Description", "Bin", "On hand", "Each", "Value")}
	for i := 1; i < 60; i++ {
		count, price := i*37%900+1, cents(i*1013%9000+45)
		lines = append(lines, fmt.Sprintf("%-8d%-20s%-12s%10d%12s%12s",
			40000+i*71, goods[i%len(goods)], fmt.Sprintf("A-%02d/%d", i, i%4), count, price, price*cents(count)))
	}
	for i, line := range lines {
		page.Text(39.6, Points(48+12*i), map[bool]Font{true: MonoBold, false: Mono}[i == 0], 12, line)
	}
	const left, top, width, height, stroke = 33, 34, 546, 730, 0.75
	for _, y := range []Points{top, top + 16.5, top + height} {
		page.Box(left, y, width+stroke, stroke)
	}
	page.Box(left, top, stroke, height)
	page.Box(left+width, top, stroke, height)
	return PDF(page), lines
}

// TillReceipt is 20 lines of 34 columns in 8 pt Courier, the last bold, at the top left of a page. It also returns the lines.
func TillReceipt(size Size, left Points) (pdf []byte, lines []string) {
	page := NewPage(size)
	lines = setTillReceipt(page, left)
	return PDF(page), lines
}

// MixedReceipt is a TillReceipt with a last line in Helvetica, which no printer's font matches.
func MixedReceipt(size Size) []byte {
	page := NewPage(size)
	setTillReceipt(page, 0)
	page.Text(0, 240, Sans, 12, "Thank you for your custom")
	return PDF(page)
}

func setTillReceipt(page *Page, left Points) (lines []string) {
	var total cents
	for i := range 18 {
		price := cents(i*677%4000 + 99)
		lines, total = append(lines, fmt.Sprintf("%2d x %-20s%9s", 1+i*5%12, goods[i%len(goods)], price)), total+price
	}
	lines = append(lines, "----------------------------------", fmt.Sprintf("%-25s%9s", "TOTAL", total))
	for i, line := range lines {
		page.Text(left, Points(20+10*i), map[bool]Font{true: MonoBold, false: Mono}[i == len(lines)-1], 8, line)
	}
	return lines
}
