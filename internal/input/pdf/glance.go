package pdf

import (
	"math"

	"pinfeed/internal/page"
)

// Starting a child is a quarter of what a receipt costs. So where the caller can say how it will draw
// the first page, that drawing gives the page's size, and pdfinfo runs only if anything is unusual.

// glance is the first page, drawn before its size was known.
type glance struct {
	*painter
	tones page.Image
}

// glanceAs draws the first page as the forecast says, and reports whether that gave its size.
func (p *drawing) glanceAs(forecast page.Forecast) bool {
	if forecast == nil || !p.hasEnd() {
		return false
	}
	words, err := p.Words()
	return err == nil && p.glanceAt(forecast(p.stated, words))
}

func (d *document) glanceAt(view page.View) bool {
	started, err := d.startPainter(view, 1, math.MaxInt32)
	if err != nil {
		return false
	}
	tones, err := started.nextPage()
	if err != nil || started.complaint() != "" || tones.Width == view.Crop.Dx() || tones.Height == view.Crop.Dy() {
		started.stop()
		return false
	}
	// Poppler rounds a size up to whole pixels, so the middle of the last one is the best guess.
	const lastPixel = 0.49
	size := page.Image{Width: 1, Height: 1, Density: view.Density}.Size()
	d.sizes = []page.Size{{Width: tones.Size().Width - lastPixel*size.Width, Length: tones.Size().Length - lastPixel*size.Length}}
	d.glance = &glance{started, tones}
	return true
}

// take returns the page's rows, once, if they are those of the view.
func (g *glance) take(view page.View) (page.Image, bool) {
	if g == nil || g.tones.NextRow == nil || g.view.Density != view.Density || g.view.Edges != view.Edges {
		return page.Image{}, false
	}
	tones := g.tones
	g.tones.NextRow = nil
	return tones, true
}

// isLast reports whether the document has surely no other page.
func (g *glance) isLast() bool {
	if _, err := g.output.Discard(g.unread); err != nil {
		return false
	}
	more, err := g.await()
	return err == nil && !more && g.cmd.Wait() == nil && g.complaint() == ""
}
