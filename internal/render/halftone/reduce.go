package halftone

import (
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
)

// Reduce returns the copy at a lower density, much as a rasteriser would have drawn the page for it.
//
// A dot gets the mean tone of its pixels, which suits pictures and smoothed edges. But the mean would blur
// type and fade a hairline. So where just two tones meet, a dot gets one of them, and no thin stroke is lost.
func (c *Copy) Reduce(density page.Density) page.Image {
	reduced := Resample(c.Image(), density)
	if density == c.Density() {
		return reduced
	}
	columns, rows := tractsOf(reduced.Width, c.Density().X/density.X), tractsOf(reduced.Height, c.Density().Y/density.Y)
	means, tones, y := reduced.NextRow, make([]byte, reduced.Width), -1
	reduced.NextRow = func() ([]byte, error) {
		row, err := means()
		if y++; err != nil || raster.Blank(row) {
			return row, err
		}
		down := rows[y]
		hasGrey := c.hasGrey(down.from, down.to)
		copy(tones, row)
		for x, mean := range row {
			if mean == 0 || mean == 255 {
				continue
			}
			light, dark, two := byte(0), byte(255), true
			if hasGrey {
				light, dark, two = c.twoTones(columns[x], down)
			}
			if two {
				tones[x] = c.choose(columns[x], down, light, dark)
			}
		}
		return tones, nil
	}
	return reduced
}

// tract is the pixels of one dot along an axis.
type tract struct {
	from, to              int
	before, centre, after int // the pixels at the centres of the dot and of its neighbours
}

func tractsOf(dots int, pixelsPerDot float64) []tract {
	tracts := make([]tract, dots)
	for i := range tracts {
		pixel := func(offset float64) int { return int((float64(i) + offset) * pixelsPerDot) }
		halfPixel := 0.5 / pixelsPerDot
		tracts[i] = tract{from: pixel(halfPixel), to: pixel(1 + halfPixel), before: pixel(-0.5), centre: pixel(0.5), after: pixel(1.5)}
	}
	return tracts
}

// twoTones reports whether just two tones meet in a dot, and differ by more than the noise of a JPEG.
func (c *Copy) twoTones(across, down tract) (light, dark byte, two bool) {
	const leastContrast = 2 * ruleContrast
	light = 255
	for y := down.from; y < down.to; y++ {
		for x := across.from - 1; x <= across.to; x++ { // The mean may take a share of the pixel beside the dot's own.
			tone := c.at(x, y)
			if light < dark && tone != light && tone != dark {
				return 0, 0, false
			}
			light, dark = min(light, tone), max(dark, tone)
		}
	}
	return light, dark, dark-light >= leastContrast
}

// choose gives a dot one of two tones.
func (c *Copy) choose(across, down tract, light, dark byte) byte {
	if across.isInked(func(x int) bool { return c.at(x, down.centre) == dark }) ||
		down.isInked(func(y int) bool { return c.at(across.centre, y) == dark }) {
		return dark
	}
	return light
}

// isInked reports whether the dot's centre has ink, or a stroke starts in it that passes between two centres.
func (t tract) isInked(ink func(pixel int) bool) bool {
	if ink(t.centre) {
		return true
	}
	for pixel := t.from; pixel < t.to; pixel++ {
		neighbour := t.after
		if pixel < t.centre {
			neighbour = t.before
		}
		if ink(pixel) && !ink(pixel-1) && !ink(neighbour) {
			return true
		}
	}
	return false
}
