// Package halftone turns images into the dots of a printer, a row at a time.
package halftone

import (
	"sync"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

// Device is what matters about a printer to the dots made for it.
type Device struct {
	Resolution ppd.Resolution
	DotSize    ppd.Points // the diameter of an impact dot; 0 where a dot just fills its cell
}

// Halftoner makes dots for one device, and keeps its screen from page to page.
type Halftoner struct {
	Device
	// ThinsBars is for images whose bar codes nothing else will see to: each bar loses what the rasteriser and the ink add.
	ThinsBars bool

	screened Device // what screen is for
	screen   func() *screen
}

// Dots returns an image as the device's dots. Dots of the device's own
// resolution pass as they are. Others are resampled if need be, and halftoned.
func (h *Halftoner) Dots(source page.Image) page.Image {
	density := page.DensityOf(h.Resolution)
	if source.Depth == page.Dots && source.Density == density {
		return source
	}
	if h.screen == nil || h.screened != h.Device {
		device := h.Device
		h.screened, h.screen = device, sync.OnceValue(func() *screen { return newScreen(device) })
	}
	dots := Resample(source, density)
	dots.Depth = page.Dots
	dots.NextRow = newHalftoner(dots, h.Device, h.screen).nextRow
	if h.ThinsBars {
		dots.NextRow = thinBars(dots.NextRow, dots.Width, dots.Height, h.Device)
	}
	return dots
}

// Resample returns an image as tones of another density, and of the same size on paper.
// It takes no memory for rows until the first is asked for.
func Resample(source page.Image, density page.Density) page.Image {
	if source.Depth == page.Dots {
		source.Depth, source.NextRow = page.Tones, unpackRows(source.NextRow, source.Width)
	}
	if source.Density == density {
		return source
	}
	across, down := newScale(source.Width, source.Density.X, density.X), newScale(source.Height, source.Density.Y, density.Y)
	var rows page.Rows
	return page.Image{Width: across.count, Height: down.count, Density: density, Depth: page.Tones, NextRow: func() ([]byte, error) {
		if rows == nil {
			rows = resample(source.NextRow, source.Width, source.Height, across, down)
		}
		return rows()
	}}
}

func unpackRows(rows page.Rows, width int) page.Rows {
	tones := make([]byte, roundUp(width, 8))
	return func() ([]byte, error) {
		dots, err := rows()
		if err != nil {
			return nil, err
		}
		unpack(tones, dots[:len(tones)/8])
		return tones[:width], nil
	}
}
