package compose

import (
	"strings"

	"pinfeed/internal/page"
	"pinfeed/internal/render/halftone"
)

func (c *Composer) device() halftone.Device {
	return halftone.Device{Resolution: c.resolution, DotSize: c.job.Model.DotSize}
}

// thinDigits keeps the numbers of a page that has been pasted readable under large dots.
func (c *Composer) thinDigits(placed page.Drawing) error {
	if !c.device().ClogsDigits() {
		return nil
	}
	words, err := placed.Words()
	for _, word := range words {
		if word.Turn == page.Upright && strings.ContainsAny(word.Text, "0123456789") {
			const slack = 2 // dots by which a glyph may pass its box
			halftone.ThinDigits(&c.dots, c.density().Pixels(word.Box).Inset(-slack))
		}
	}
	return err
}
