// Package digits fits the small digits of a drawn page to the round dots of an impact head.
//
// A rasteriser draws for square pixels. Under dots much larger than their grid the gaps
// that tell 8 from 6 close up, and under small ones a stroke breaks at each diagonal step.
package digits

import (
	"image"
	"strings"

	"pinfeed/internal/raster"
	"pinfeed/internal/render/halftone"
)

// The heights in rows of the digits that gain. Smaller ones have no room for a cure, and larger ones need none.
const leastRedrawn, leastJoined, mostRows = 11, 12, 16

// Fit changes the dots of a word that the text layer puts in a box. No ink moves by more than two dots.
type Fit func(dots *raster.Bitmap, box image.Rectangle, text string)

// For returns the Fit that helps a device, or nil if none does.
func For(device halftone.Device) Fit {
	across, down := raster.Span(1, device.Resolution.X), raster.Span(1, device.Resolution.Y)
	switch {
	case device.DotSize >= 2*down:
		return redraw
	case device.DotSize > 0 && across == down:
		return join
	}
	return nil
}

// join fills the corner of each diagonal step in the digits of a word.
func join(dots *raster.Bitmap, box image.Rectangle, text string) {
	if !hasDigit(text) {
		return
	}
	for _, s := range shapesIn(dots, box, leastJoined) {
		s.replace(dots, s.joined())
	}
}

const numerals = "0123456789"

func hasDigit(text string) bool { return strings.ContainsAny(text, numerals) }
