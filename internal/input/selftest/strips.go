package selftest

import (
	"image"
	"strings"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/ticket"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

var stripSize = page.Size{Width: 1.75 * ppd.Inch, Length: ppd.Inch / 4}

// printStrips prints one pattern in each way that a thermal printer may take graphics. The
// labels are resident text, so that they can be read where the pattern fails.
func printStrips(job *ticket.Ticket, paper page.Paper, bands ppd.Resolution, sink page.Sink) error {
	rows := ppd.Resolution{X: pcos.DotsPerInch, Y: pcos.DotsPerInch}
	job.OffsetX, job.OffsetY = 0, 0
	fonts := job.Fonts()
	advance := ppd.Inch / ppd.Points(fonts[len(fonts)/2].Pitch)
	for _, strip := range []struct {
		advice, option, choice string
		resolution             ppd.Resolution
	}{
		{"If only this is right, set", ppd.OptionResolution, bands.String(), bands},
		{"If squares show below, set", ppd.OptionRowFormat, ppd.RowsPlanes, rows},
		{"If squares show below, set", ppd.OptionRowFormat, ppd.RowsBlack, rows},
	} {
		job.Options[strings.ToLower(strip.option)] = strip.choice
		p := &page.Page{Paper: paper, Gap: page.CharacterHeight}
		for row, line := range []string{strip.advice, strip.option + "=" + strip.choice} {
			text := page.Text{At: page.Point{Y: ppd.Inch / 6 * ppd.Points(row)}, Advance: advance, Spacing: ppd.Inch / 6}
			for _, r := range line {
				text.Cells = append(text.Cells, page.Cell{Rune: r})
			}
			p.Texts = append(p.Texts, text)
		}
		p.Pictures = []page.Picture{{At: page.Point{Y: 0.4 * ppd.Inch}, Image: squares(page.DensityOf(strip.resolution))}}
		if err := sink(p); err != nil {
			return err
		}
	}
	return nil
}

// squares returns two rows of a chequerboard.
func squares(density page.Density) page.Image {
	size, side := density.Pixels(stripSize.Rect()).Max, stripSize.Length/2
	dots := raster.NewBitmap(size.X, size.Y)
	for i := range int(stripSize.Width / side) {
		square := page.Rect{Right: side, Bottom: side}.Move(side*ppd.Points(i), side*ppd.Points(i%2))
		dots.Fill(density.Pixels(square).Intersect(image.Rectangle{Max: size}))
	}
	return dots.Image(density)
}
