package render

import (
	"context"
	"image"
	"math"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/internal/render/canvas"
	"pinfeed/internal/render/glyph"
	"pinfeed/internal/render/halftone"
)

// coarsestType is the least density at which characters are drawn. A coarser view is reduced from a multiple.
const coarsestType = 70

// drawing is a typeset page that can be drawn at any density.
type drawing struct {
	page.Page
	rows   [][][]byte // of each picture
	family glyph.Family
	err    error // from reading the pictures
}

// Drawing returns a copy of a typeset page as a drawing of its paper's size. It reads the page's pictures.
func Drawing(p *page.Page) page.Drawing {
	d := &drawing{family: glyph.Family{Metrics: glyph.Courier}}
	d.Paper, d.Texts, d.Rules = p.Paper, slices.Clone(p.Texts), slices.Clone(p.Rules)
	d.Pictures, d.BarCodes = slices.Clone(p.Pictures), slices.Clone(p.BarCodes)
	for i, t := range d.Texts {
		d.Texts[i].Cells = slices.Clone(t.Cells)
	}
	for i, code := range d.BarCodes {
		d.BarCodes[i].Modules = nil
		for _, row := range code.Modules {
			d.BarCodes[i].Modules = append(d.BarCodes[i].Modules, slices.Clone(row))
		}
	}
	for _, picture := range d.Pictures {
		var rows [][]byte
		for len(rows) < picture.Height && d.err == nil {
			var row []byte
			row, d.err = picture.NextRow()
			rows = append(rows, slices.Clone(row))
		}
		d.rows = append(d.rows, rows)
	}
	return d
}

func (d *drawing) Size() page.Size { return page.Size{Width: d.Paper.Width, Length: d.Paper.Length} }

func (d *drawing) Words() (words []page.Word, err error) {
	for _, t := range d.Texts {
		var word []rune
		for column, cell := range append(slices.Clip(t.Cells), page.Cell{}) {
			if cell.Rune != 0 && cell.Rune != ' ' {
				word = append(word, cell.Rune)
			} else if len(word) > 0 {
				box := page.Rect{Left: t.Column(column - len(word)), Top: t.At.Y, Right: t.Column(column), Bottom: t.At.Y + t.Height()}
				words, word = append(words, page.Word{Text: string(word), Box: box}), nil
			}
		}
	}
	return words, nil
}

// tones is an image of tones at its place in a view.
type tones struct {
	image.Rectangle // the rows not yet read
	next            page.Rows
}

func (d *drawing) Draw(view page.View) (page.Image, error) {
	if d.err != nil {
		return page.Image{}, d.err
	}
	var layers []tones
	add := func(at page.Point, source page.Image) {
		resampled, corner := halftone.Resample(source, view.Density), view.Density.Pixel(at)
		layers = append(layers, tones{image.Rect(0, 0, resampled.Width, resampled.Height).Add(corner), resampled.NextRow})
	}
	add(page.Point{}, d.typeset(view.Density.Times(math.Ceil(coarsestType/min(view.Density.X, view.Density.Y)))))
	for i, picture := range d.Pictures {
		rows := d.rows[i]
		picture.NextRow = func() (row []byte, err error) {
			row, rows = rows[0], rows[1:]
			return row, nil
		}
		add(picture.At, picture.Image)
	}
	row, y := make([]byte, view.Crop.Dx()), view.Crop.Min.Y-1
	return page.Image{Width: len(row), Height: view.Crop.Dy(), Density: view.Density, Depth: page.Tones, NextRow: func() ([]byte, error) {
		clear(row)
		y++
		for i := range layers {
			if err := layers[i].overlay(row, image.Pt(view.Crop.Min.X, y)); err != nil {
				return nil, err
			}
		}
		return row, nil
	}}, nil
}

// overlay darkens a row that starts at a pixel by what the image has there.
func (t *tones) overlay(row []byte, start image.Point) error {
	for ; t.Min.Y <= start.Y && !t.Empty(); t.Min.Y++ {
		source, err := t.next()
		if err != nil {
			return err
		}
		for x := max(t.Min.X, start.X); t.Min.Y == start.Y && x < min(t.Max.X, start.X+len(row)); x++ {
			row[x-start.X] = max(row[x-start.X], source[x-t.Min.X])
		}
	}
	return nil
}

// typeset returns all of the page but its pictures, as dots.
func (d *drawing) typeset(density page.Density) page.Image {
	area := density.Pixels(d.Size().Rect())
	c := canvas.New(context.Background(), density, area, &d.family)
	for _, t := range d.Texts {
		c.Text(t)
	}
	for _, rule := range d.Rules {
		c.Rule(rule)
	}
	for _, code := range d.BarCodes {
		c.BarCode(code, 0)
	}
	row, y := make([]byte, (area.Dx()+7)/8), 0
	return page.Image{Width: area.Dx(), Height: area.Dy(), Density: density, Depth: page.Dots, NextRow: func() ([]byte, error) {
		clear(row)
		y++
		return row, c.Until(y, func(_ int, dots []byte) error {
			copy(row, dots)
			return nil
		})
	}}
}
