package compose

import (
	"pinfeed/internal/page"
	"pinfeed/internal/render/digits"
	"pinfeed/internal/render/halftone"
)

func (c *Composer) device() halftone.Device {
	return halftone.Device{Resolution: c.resolution, DotSize: c.job.Model.DotSize}
}

// fitDigits keeps the numbers among a side's dots readable under an impact head.
func (c *Composer) fitDigits(placed page.Drawing) error {
	fit := digits.For(c.device())
	if fit == nil {
		return nil
	}
	words, err := placed.Words()
	for _, word := range words {
		if word.Turn == page.Upright {
			fit(&c.dots, c.density().Pixels(word.Box), word.Text)
		}
	}
	return err
}
