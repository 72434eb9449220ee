package sample

import (
	"fmt"
	"strconv"
)

type cents int

func (c cents) String() string {
	if c >= 1000_00 {
		return fmt.Sprintf("%d,%03d.%02d", c/1000_00, c/100%1000, c%100)
	}
	return fmt.Sprintf("%d.%02d", c/100, c%100)
}

type item struct {
	description string
	quantity    int
	price       cents
}

func (i item) amount() cents { return cents(i.quantity) * i.price }

const taxPercent = 8

func tax(subtotal cents) cents { return (subtotal*taxPercent + 50) / 100 }

func invoiceItems() []item {
	var items []item
	goods := []string{"Hex bolt, zinc plated", "Carriage bolt, galvanised", "Cap screw, stainless", "Lock nut, nylon insert", "Flat washer, hardened"}
	for kind, name := range goods {
		for step, thread := range []int{4, 5, 6, 8, 10, 12, 16} {
			items = append(items, item{
				description: fmt.Sprintf("%s, M%d, box of 100", name, thread),
				quantity:    2 + (kind*5+step*7)%11,
				price:       cents(thread*(165-27*kind) + 95),
			})
		}
	}
	return items
}

const (
	invoiceLeft, invoiceRight = 54, 558
	invoiceRowHeight          = 19
)

// Invoice is a two-page invoice on Letter paper.
func Invoice() []byte {
	const onFirstPage = 22
	items := invoiceItems()

	first := invoicePage(1)
	for column, block := range [][]string{
		{"BILL TO", "Sample Machine Works", "Accounts Payable", "200 Sample Road, Anytown"},
		{"SHIP TO", "Sample Machine Works", "Receiving, Dock 4", "200 Sample Road, Anytown"},
		{"TERMS", "Net 30 days", "Order 88214", "Ground freight, prepaid"},
	} {
		x := invoiceLeft + 180*Points(column)
		first.Text(x, 150, SansBold, 9, block[0])
		for row, line := range block[1:] {
			first.Text(x, 167+15*Points(row), Sans, 11, line)
		}
	}
	y, carried := invoiceTable(first, 224, items[:onFirstPage], 0)
	invoiceSum(first, y+20, "Carried forward", carried)

	second := invoicePage(2)
	invoiceSum(second, 146, "Brought forward", carried)
	y, rest := invoiceTable(second, 160, items[onFirstPage:], onFirstPage)
	subtotal := carried + rest
	invoiceSum(second, y+22, "Subtotal", subtotal)
	invoiceSum(second, y+41, fmt.Sprintf("Sales tax, %d%%", taxPercent), tax(subtotal))
	second.Box(350, y+51, invoiceRight-350, 2)
	invoiceSum(second, y+70, "Total due, USD", subtotal+tax(subtotal))
	second.Text(invoiceLeft, y+130, SansBold, 11, "Thank you for your order.")
	second.Text(invoiceLeft, y+147, Sans, 11, "Please quote the invoice number with your payment.")
	return PDF(first, second)
}

func invoicePage(number int) *Page {
	page := NewPage(Letter)
	for _, corner := range [][2]Points{{0, 0}, {26, 0}, {13, 13}, {0, 26}, {26, 26}} {
		page.Box(invoiceLeft+corner[0], 58+corner[1], 13, 13)
	}
	page.Text(106, 77, SansBold, 22, "Example Supply Co.")
	page.Text(106, 96, Sans, 11, "100 Example Street, Anytown")
	page.Text(442, 79, SansBold, 28, "INVOICE")
	page.Text(444, 96, Sans, 11, fmt.Sprintf("No. 10427, page %d of 2", number))
	page.Box(invoiceLeft, 114, invoiceRight-invoiceLeft, 2)
	page.Text(invoiceLeft, 745, Sans, 9, "A sample document, printed through CUPS by Pinfeed")
	return page
}

// invoiceTable draws items below top, and returns where it ends and their sum.
func invoiceTable(page *Page, top Points, items []item, before int) (bottom Points, sum cents) {
	page.Box(invoiceLeft, top, invoiceRight-invoiceLeft, 21)
	page.Gray(1)
	for i, heading := range []string{"Part", "Description", "Qty", "Price", "Amount"} {
		page.Text([]Points{60, 120, 403, 453, 510}[i], top+15, SansBold, 11, heading)
	}
	page.Gray(0)
	y := top + 20
	for i, item := range items {
		y += invoiceRowHeight
		page.Text(60, y, Sans, 11, fmt.Sprintf("F-%d", 1010+10*(before+i)))
		page.Text(120, y, Sans, 11, item.description)
		figure(page, 422, y, Sans, 11, strconv.Itoa(item.quantity))
		figure(page, 480, y, Sans, 11, item.price.String())
		figure(page, 552, y, Sans, 11, item.amount().String())
		sum += item.amount()
	}
	page.Box(invoiceLeft, y+9, invoiceRight-invoiceLeft, 0.5)
	return y + 9, sum
}

func invoiceSum(page *Page, y Points, label string, amount cents) {
	page.Text(356, y, SansBold, 11, label)
	figure(page, 552, y, SansBold, 11, amount.String())
}

// figure sets a number flush right. In both sans fonts a digit is twice as wide
// as a point or a comma.
func figure(page *Page, right, y Points, font Font, size Points, number string) {
	const pointWidth = 0.278
	x := right
	for _, character := range number {
		x -= pointWidth * size
		if character >= '0' {
			x -= pointWidth * size
		}
	}
	page.Text(x, y, font, size, number)
}

// ReceiptSize is the size of Receipt's page.
var ReceiptSize = Size{204, 330}

// Receipt is a one-page shop receipt.
func Receipt() []byte {
	const left, right = 18, 186
	page := NewPage(ReceiptSize)
	page.Text(24, 36, SansBold, 16, "Example Supply Co.")
	page.Text(37, 53, Sans, 10, "100 Example Street, Anytown")
	page.Text(55, 67, Sans, 10, "Till 2, receipt 004271")
	page.Box(left, 77, right-left, 1)
	y, subtotal := Points(80), cents(0)
	line := func(font Font, size Points, label string, amount cents) {
		y += size + 5
		page.Text(left, y, font, size, label)
		figure(page, right, y, font, size, amount.String())
	}
	for _, item := range []item{
		{"Claw hammer", 1, 18_50}, {"Wood screws, box", 2, 6_25}, {"Masking tape", 3, 3_10},
		{"Paint brush, 2 in", 1, 7_95}, {"Sandpaper, fine", 4, 1_20}, {"Work gloves", 1, 9_75},
	} {
		line(Sans, 10, fmt.Sprintf("%d  %s", item.quantity, item.description), item.amount())
		subtotal += item.amount()
	}
	page.Box(left, y+8, right-left, 1)
	y += 10
	total := subtotal + tax(subtotal)
	line(Sans, 10, "Subtotal", subtotal)
	line(Sans, 10, fmt.Sprintf("Sales tax, %d%%", taxPercent), tax(subtotal))
	line(SansBold, 15, "TOTAL", total)
	line(Sans, 10, "Cash", 70_00)
	line(Sans, 10, "Change", 70_00-total)
	page.Box(left, y+8, right-left, 1)
	page.Text(70, y+30, SansBold, 12, "Thank you!")
	page.Text(55, y+45, Sans, 10, "Printed with Pinfeed")
	return PDF(page)
}
