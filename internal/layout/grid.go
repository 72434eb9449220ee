package layout

import (
	"strings"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

// Grid is several pages on one side of the paper, as it is held to be read.
type Grid struct {
	Columns, Rows int
	Turn          page.Turn
	// Order is CUPS's number-up-layout: "lrtb" is left to right, and then top to bottom.
	Order string
}

// NewGrid returns the grid of so many cells in which pages of a size are largest.
func NewGrid(cells int, order string, size page.Size, target Target) Grid {
	const worthTurning = 1.05
	var best Grid
	var largest float64
	for _, turn := range []page.Turn{page.Upright, page.Anticlockwise} {
		paper := turn.Size(page.Size{Width: target.Paper.Width, Length: target.Paper.Length})
		toBeat := largest * worthTurning
		for columns := 1; columns <= cells; columns++ {
			rows := cells / columns
			scale := within(size, page.Rect{Right: paper.Width / ppd.Points(columns), Bottom: paper.Length / ppd.Points(rows)})
			if columns*rows == cells && scale > max(largest, toBeat) {
				best, largest = Grid{columns, rows, turn, order}, scale
			}
		}
	}
	return best
}

// Cell returns the place on the paper of the cell with an index.
func (g Grid) Cell(index int, target Target) page.Rect {
	column, row := index%g.Columns, index/g.Columns
	if strings.HasPrefix(g.Order, "tb") || strings.HasPrefix(g.Order, "bt") {
		column, row = index/g.Rows, index%g.Rows
	}
	if strings.Contains(g.Order, "rl") {
		column = g.Columns - 1 - column
	}
	if strings.Contains(g.Order, "bt") {
		row = g.Rows - 1 - row
	}
	held := g.Turn.Size(page.Size{Width: target.Paper.Width, Length: target.Paper.Length})
	width, length := held.Width/ppd.Points(g.Columns), held.Length/ppd.Points(g.Rows)
	return g.Turn.Rect(page.Rect{Right: width, Bottom: length}.Move(width*ppd.Points(column), length*ppd.Points(row)), held)
}

// Scale returns the scale of a page in a cell, unless its ink reaches into the printer's border.
func (g Grid) Scale(size page.Size, target Target) float64 {
	return within(g.Turn.Size(size), g.Cell(0, target))
}

// InCell fits a whole page into the cell with an index.
func (g Grid) InCell(doc Document, index int, target Target) Plan {
	scale, cell := g.Scale(doc.Size, target), g.Cell(index, target)
	doc = doc.turned(g.Turn)
	area, ink := cell.Intersect(target.Paper.Printable()), doc.surely(doc.Doubt+spread)
	if area.Empty() {
		area = cell
	}
	if !doc.Ink.Empty() {
		scale = min(scale, within(sizeOf(ink), area))
	}
	plan := Plan{Turn: g.Turn, Scale: Uniform(scale), Length: target.Paper.Length, Shift: page.Point{
		X: across(cell).align(doc.Size.Width*ppd.Points(scale), Middle), Y: down(cell).align(doc.Size.Length*ppd.Points(scale), Middle),
	}}
	if !doc.Ink.Empty() {
		plan.Shift.X = across(area).admit(across(ink).times(scale), 0, plan.Shift.X)
		plan.Shift.Y = down(area).admit(down(ink).times(scale), 0, plan.Shift.Y)
		plan.Pieces = []Piece{{From: doc.surely(doc.Doubt + 2*spread), Scale: plan.Scale, Shift: plan.Shift}}
	}
	return plan
}
