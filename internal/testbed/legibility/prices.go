package legibility

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"unicode"

	"pinfeed/internal/testbed/sample"
)

var goods = strings.Fields("Coffee Bagel Soup Salad Water Bread Cheese Apples Butter Honey Pasta Lemons")

// ReadPrices prints so many lines of a receipt, and counts the digits of their prices that come back.
// Each batch has prices of its own.
func (p Press) ReadPrices(font sample.Font, size sample.Points, lines, batch int) Score {
	p.T.Helper()
	random := rand.New(rand.NewPCG(uint64(size), uint64(batch<<8+len(font))))
	leading := 1.23 * size // Lines fall on the grid in every way.
	page := sample.NewPage(sample.Size{Width: p.Page.Width, Length: max(p.Page.Length, 2*p.margin()+float64(lines+1)*leading)})
	var printed strings.Builder
	for line := range lines {
		y := p.margin() + float64(line+1)*leading
		page.Text(p.margin(), y, font, size, goods[random.IntN(len(goods))])
		for _, x := range []sample.Points{50, 100} {
			price := fmt.Sprintf("%d.%02d", 1+random.IntN(999), random.IntN(100))
			page.Text(p.margin()+x+random.Float64(), y, font, size, price)
			printed.WriteString(price)
		}
	}
	return Match(eachDigit(printed.String()), eachDigit(OCR(p.T, p.Print(sample.PDF(page)))))
}

// eachDigit makes a word of each digit in a text, and drops the rest.
func eachDigit(text string) string {
	var words strings.Builder
	for _, r := range text {
		if unicode.IsDigit(r) {
			words.WriteString(string(r) + " ")
		}
	}
	return words.String()
}
