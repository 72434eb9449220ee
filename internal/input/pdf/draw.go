package pdf

import (
	"fmt"
	"image"
	"slices"
	"strconv"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
)

const (
	mostPainters = 3

	// mostSkipped is how many pages are quicker to draw and drop than a new child is to start.
	mostSkipped = 2
)

// painter is pdftoppm drawing one view of page after page. It runs a page ahead of its reader.
type painter struct {
	*child
	view       page.View
	next, last int // pages
	unread     int // bytes of the page before next
	row        []byte
}

// Draw starts a child only if none that is running is about to draw this view.
func (p *drawing) Draw(view page.View) (page.Image, error) {
	if err := p.checkSize(); err != nil {
		return page.Image{}, err
	}
	if tones, drawn := p.glance.take(view); drawn {
		return raster.Window(tones, view.Crop), nil
	}
	whole := view.Density.Pixels(p.Size().Rect())
	drawn, last := view, p.number
	if drawn.Crop = view.Crop.Intersect(whole); drawn.Crop.Empty() {
		return raster.Window(page.Image{Density: view.Density, Depth: page.Tones}, view.Crop), nil
	}
	if 2*area(drawn.Crop) > area(whole) { // Then the next page will be wanted in the same way.
		drawn.Crop, last = whole, len(p.sizes)
	}
	painter, err := p.painterFor(drawn, p.number, last)
	if err != nil {
		return page.Image{}, err
	}
	var tones page.Image
	var complaint string
	for painter.next <= p.number {
		if tones, err = painter.nextPage(); err != nil {
			return page.Image{}, fmt.Errorf("page %d: %w", p.number, err)
		}
		complaint = painter.complaint()
	}
	tones = raster.Window(tones, view.Crop.Sub(drawn.Crop.Min))
	if complaint != "" && p.damage == "" {
		p.damage = complaint
		if drawn.Crop == whole {
			tones = failIfBlank(tones, fmt.Errorf("page %d: %w", p.number, errDamaged(complaint)))
		}
	}
	return tones, nil
}

func area(r image.Rectangle) int64 { return int64(r.Dx()) * int64(r.Dy()) }

func (d *document) painterFor(view page.View, first, last int) (*painter, error) {
	i := slices.IndexFunc(d.painters, func(p *painter) bool {
		return p.view == view && p.next <= first && first <= min(p.next+mostSkipped, p.last)
	})
	if i >= 0 {
		found := d.painters[i]
		d.painters = append(slices.Delete(d.painters, i, i+1), found)
		return found, nil
	}
	d.painters = slices.DeleteFunc(d.painters, func(p *painter) bool {
		finished := p.next > p.last || p.view == view
		if finished {
			p.stop()
		}
		return finished
	})
	if len(d.painters) == mostPainters {
		d.painters[0].stop()
		d.painters = d.painters[1:]
	}
	started, err := d.startPainter(view, first, last)
	if err == nil {
		d.painters = append(d.painters, started)
	}
	return started, err
}

func (d *document) startPainter(view page.View, first, last int) (*painter, error) {
	started, err := d.start("pdftoppm", slices.Concat(viewArguments(view), pageArguments(first, last), []string{filePath})...)
	return &painter{child: started, view: view, next: first, last: last}, err
}

// viewArguments always gives the crop, which bounds the child's memory on a later, larger page.
func viewArguments(view page.View) []string {
	number := func(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }
	arguments := []string{
		"-gray", "-cropbox", "-scale-dimension-before-rotation", "-rx", number(view.Density.X), "-ry", number(view.Density.Y),
		"-x", strconv.Itoa(view.Crop.Min.X), "-y", strconv.Itoa(view.Crop.Min.Y),
		"-W", strconv.Itoa(view.Crop.Dx()), "-H", strconv.Itoa(view.Crop.Dy()),
	}
	if view.Edges == page.SharpEdges {
		arguments = append(arguments, "-aa", "no")
	}
	return arguments
}

// nextPage reads the header of a PGM picture, and returns its rows.
func (p *painter) nextPage() (page.Image, error) {
	if _, err := p.output.Discard(p.unread); err != nil {
		return page.Image{}, p.failure()
	}
	if _, err := p.await(); err != nil {
		return page.Image{}, err
	}
	tones := page.Image{Density: p.view.Density, Depth: page.Tones}
	_, err := fmt.Fscanf(p.output, "P5\n%d %d\n255\n", &tones.Width, &tones.Height)
	if err != nil {
		return page.Image{}, p.failure()
	}
	if tones.Width > min(p.view.Crop.Dx(), bufferSize) || tones.Height > p.view.Crop.Dy() {
		return page.Image{}, errDamaged("a page is not of the size that it claims")
	}
	p.next, p.unread = p.next+1, tones.Width*tones.Height
	p.row = slices.Grow(p.row[:0], tones.Width)[:tones.Width]
	tones.NextRow = p.nextRow
	return tones, nil
}

func (p *painter) nextRow() ([]byte, error) {
	greys, err := p.output.Peek(len(p.row))
	if err != nil {
		return nil, p.failure()
	}
	raster.Invert(p.row, greys)
	p.unread -= len(greys)
	_, err = p.output.Discard(len(greys))
	return p.row, err
}

// failIfBlank ends an image with failure if none of its rows has ink.
func failIfBlank(tones page.Image, failure error) page.Image {
	rows, left, inked := tones.NextRow, tones.Height, false
	tones.NextRow = func() ([]byte, error) {
		row, err := rows()
		inked = inked || slices.ContainsFunc(row, func(tone byte) bool { return tone != 0 })
		if left--; err == nil && left == 0 && !inked {
			return nil, failure
		}
		return row, err
	}
	return tones
}
