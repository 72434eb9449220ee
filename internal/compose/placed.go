package compose

import (
	"image"
	"slices"

	"pinfeed/internal/layout"
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/halftone"
)

// placed is a drawing as a plan puts it on the paper, for those who need a closer look than the dots give.
type placed struct {
	source page.Drawing
	turn   page.Turn
	pieces []layout.Piece
	size   page.Size
}

// newPlaced shifts each piece by whole dots, as the side's own dots were.
func newPlaced(source page.Drawing, plan layout.Plan, dots page.Density, side page.Rect) *placed {
	p := &placed{source, plan.Turn, slices.Clone(plan.Pieces), page.Size{Width: side.Right, Length: side.Bottom}}
	for i, piece := range p.pieces {
		p.pieces[i].Shift = dots.Point(dots.Pixel(piece.Shift))
	}
	return p
}

func (p *placed) Size() page.Size { return p.size }

func (p *placed) Words() ([]page.Word, error) {
	words, err := p.source.Words()
	moved := make([]page.Word, 0, len(words))
	for _, word := range words {
		box := p.turn.Rect(word.Box, p.source.Size())
		x, y := (box.Left+box.Right)/2, (box.Top+box.Bottom)/2
		for _, piece := range p.pieces {
			if piece.From.Holds(page.Rect{Left: x, Top: y, Right: x, Bottom: y}) {
				word.Box, word.Turn = piece.Place(box), word.Turn.Then(p.turn)
				moved = append(moved, word)
				break
			}
		}
	}
	return moved, err
}

// Draw streams a page that is neither turned nor cut up, and otherwise holds the view in memory.
func (p *placed) Draw(view page.View) (page.Image, error) {
	if len(p.pieces) == 1 && p.turn == page.Upright {
		tones, err := p.source.Draw(page.View{
			Density: scaled(view.Density, p.pieces[0].Scale), Crop: view.Crop.Sub(view.Density.Pixel(p.pieces[0].Shift)), Edges: view.Edges,
		})
		tones.Density = view.Density
		return halftone.Resample(tones, view.Density), err
	}
	canvas := image.NewGray(view.Crop)
	for _, pieces := range byScale(p.pieces) {
		if err := p.drawPieces(canvas, pieces, view); err != nil {
			return page.Image{}, err
		}
	}
	y := -1
	return page.Image{Width: view.Crop.Dx(), Height: view.Crop.Dy(), Density: view.Density, Depth: page.Tones, NextRow: func() ([]byte, error) {
		y++
		return canvas.Pix[y*canvas.Stride:][:canvas.Stride], nil
	}}, nil
}

func scaled(d page.Density, s layout.Scale) page.Density {
	return page.Density{X: d.X * s.X, Y: d.Y * s.Y}
}

// drawPieces takes pieces of one scale.
func (p *placed) drawPieces(canvas *image.Gray, pieces []layout.Piece, view page.View) error {
	density := scaled(view.Density, pieces[0].Scale)
	seen := func(piece layout.Piece) image.Rectangle {
		return density.Pixels(piece.From).Intersect(view.Crop.Sub(view.Density.Pixel(piece.Shift)))
	}
	var crop image.Rectangle
	for _, piece := range pieces {
		crop = crop.Union(seen(piece))
	}
	if crop.Empty() {
		return nil
	}
	turned, err := p.drawTurned(density, crop, view.Edges)
	if err != nil {
		return err
	}
	for _, piece := range pieces {
		from, shift := seen(piece), view.Density.Pixel(piece.Shift)
		for y := from.Min.Y; y < from.Max.Y; y++ {
			row := canvas.Pix[canvas.PixOffset(from.Min.X+shift.X, y+shift.Y):]
			for x, tone := range turned.Pix[turned.PixOffset(from.Min.X, y):][:from.Dx()] {
				row[x] = max(row[x], tone)
			}
		}
	}
	return nil
}

// drawTurned returns a crop of the turned page.
func (p *placed) drawTurned(density page.Density, crop image.Rectangle, edges page.Edges) (*image.Gray, error) {
	view := page.View{Density: density, Edges: edges}
	view.Crop = raster.TurnRect(crop, p.turn.Undo(), density.Pixels(p.turn.Size(p.source.Size()).Rect()).Max)
	if p.turn.Sideways() {
		view.Density = page.Density{X: density.Y, Y: density.X}
	}
	tones, err := p.source.Draw(view)
	if err != nil {
		return nil, err
	}
	tones = halftone.Resample(tones, tones.Density)
	turned := image.NewGray(crop)
	for y := range tones.Height {
		row, err := tones.NextRow()
		switch {
		case err != nil:
			return nil, err
		case p.turn == page.Upright:
			copy(turned.Pix[y*turned.Stride:], row)
		case !raster.Blank(row):
			for x, tone := range row {
				at := raster.TurnPixel(image.Pt(x, y), p.turn, view.Crop.Size())
				turned.Pix[at.Y*turned.Stride+at.X] = tone
			}
		}
	}
	return turned, nil
}
