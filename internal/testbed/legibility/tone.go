package legibility

import (
	"image"
	"math"
	"math/rand/v2"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed/sample"
)

// ToneError is how far the ink's coverage of the paper lies from the darkness
// asked for, in percentage points.
type ToneError struct{ Mean, Worst float64 }

// Tints prints flat patches from 5% to 95% in a PDF, and measures their tones.
func (p Press) Tints() ToneError {
	p.T.Helper()
	const columns, rows, patch = 2, 5, 72
	darkness := func(column, row int) float64 { return 0.05 + 0.1*float64(row*columns+column) }
	page := sample.NewPage(p.Page)
	page.Box(p.margin(), p.margin(), columns*patch, rows*patch)
	for i := range columns * rows {
		column, row := i%columns, i/columns
		page.Gray(1 - darkness(column, row))
		page.Box(p.margin()+float64(column*patch)+2, p.margin()+float64(row*patch)+2, patch-4, patch-4)
	}
	return compareCells(p.Print(sample.PDF(page)), columns, rows, darkness)
}

// Photograph prints Landscape as a PNG of 2.25 by 3 in, and measures its tones.
func (p Press) Photograph() ToneError {
	p.T.Helper()
	picture := Landscape(450, 600)
	return CompareTones(p.Print(encodePNG(p.T, picture), "ppi=200"), picture)
}

// CompareTones compares a sheet with the framed picture on it, in 9 by 12 cells.
func CompareTones(sheet paper.Sheet, picture *image.Gray) ToneError {
	const columns, rows = 9, 12
	return compareCells(sheet, columns, rows, func(column, row int) float64 {
		return darknessOf(picture, middleOfCell(picture.Rect, columns, rows, column, row))
	})
}

// Landscape draws what a photograph has: gradients, hard and soft edges,
// texture and grain. A black frame shows where it ends.
func Landscape(width, height int) *image.Gray {
	picture, grain := image.NewGray(image.Rect(0, 0, width, height)), rand.New(rand.NewPCG(1, 1))
	inside := picture.Rect.Inset(width / 100)
	for i := range picture.Pix {
		if at := image.Pt(i%width, i/width); at.In(inside) {
			light := lightAt(float64(at.X)/float64(width), float64(at.Y)/float64(height))
			picture.Pix[i] = uint8(min(max(255*light+4*grain.NormFloat64(), 0), 255))
		}
	}
	return picture
}

// lightAt is a sun over two hills and rippled water, with x and y from 0 to 1.
func lightAt(x, y float64) float64 {
	switch {
	case y > 0.75:
		return 0.3 + 0.4*x + 0.2*math.Sin(400*y*y+5*math.Sin(25*x))
	case y > 0.6+0.08*math.Sin(5*x+3):
		return 0.08 + 0.2*x + 0.07*math.Sin(150*x)*math.Sin(170*y)
	case y > 0.45+0.06*math.Sin(8*x):
		return y - 0.1
	}
	return min(0.55+0.7*y+0.6*math.Exp(-60*math.Pow(math.Hypot(x-0.7, 1.3*(y-0.2)), 2)), 1)
}

// compareCells divides the inked part of a sheet into cells.
func compareCells(sheet paper.Sheet, columns, rows int, want func(column, row int) float64) (off ToneError) {
	scan, ink := sheet.Scan(scanPPI), sheet.InkBounds()
	const border = scanPPI / 4
	onScan := func(dot image.Point) image.Point {
		return image.Pt(border+dot.X*scanPPI/sheet.Grid.X, border+dot.Y*scanPPI/sheet.Grid.Y)
	}
	area := image.Rectangle{onScan(ink.Min), onScan(ink.Max)}
	for i := range columns * rows {
		column, row := i%columns, i/columns
		miss := 100 * math.Abs(darknessOf(scan, middleOfCell(area, columns, rows, column, row))-want(column, row))
		off = ToneError{off.Mean + miss/float64(columns*rows), max(off.Worst, miss)}
	}
	return off
}

func middleOfCell(area image.Rectangle, columns, rows, column, row int) image.Rectangle {
	cell := image.Rect(column*area.Dx()/columns, row*area.Dy()/rows, (column+1)*area.Dx()/columns, (row+1)*area.Dy()/rows)
	return cell.Add(area.Min).Inset(cell.Dx() / 8)
}

func darknessOf(picture *image.Gray, area image.Rectangle) float64 {
	sum := 0
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			sum += 255 - int(picture.GrayAt(x, y).Y)
		}
	}
	return float64(sum) / float64(255*area.Dx()*area.Dy())
}
