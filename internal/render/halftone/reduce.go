package halftone

import "pinfeed/internal/page"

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
		if y++; err != nil {
			return nil, err
		}
		for x, mean := range row {
			if tones[x] = mean; mean != 0 && mean != 255 {
				tones[x] = c.sharpen(columns[x], rows[y], mean)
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

// sharpen returns the tone of a dot.
func (c *Copy) sharpen(across, down tract, mean byte) byte {
	const leastContrast = 2 * ruleContrast // more than the noise of a JPEG
	// The mean may take a share of the pixel beside the dot's own, so that is looked at too.
	light, dark := byte(255), byte(0)
	for y := down.from; y < down.to; y++ {
		for x := across.from - 1; x <= across.to; x++ {
			tone := c.at(x, y)
			if light < dark && tone != light && tone != dark {
				return mean
			}
			light, dark = min(light, tone), max(dark, tone)
		}
	}
	switch {
	case dark-light < leastContrast:
		return mean
	case across.isInked(func(x int) bool { return c.at(x, down.centre) == dark }),
		down.isInked(func(y int) bool { return c.at(across.centre, y) == dark }):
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
