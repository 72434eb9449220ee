package compose

import (
	"slices"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/halftone"
)

// scan is a Drawing that can tell whether it is a picture of paper.
type scan interface {
	Scanned() (bool, error)
}

// source is the drawing in hand, with what has been learnt of it.
type source struct {
	page.Drawing
	depth page.Depth     // of its last image
	curve *[256]byte     // takes away the tone of a scan's paper; nil if there is none
	fine  *halftone.Copy // of the whole page, with more pixels than the printer has dots; nil if there is none
}

func (s *source) Draw(view page.View) (page.Image, error) {
	if s.fine != nil && view.Density == s.fine.Density() && view.Edges == page.SharpEdges {
		return s.resample(view)
	}
	tones, err := s.Drawing.Draw(view)
	if err != nil {
		return tones, err
	}
	return s.whiten(tones), nil
}

func (s *source) keepFineCopy(density page.Density) error {
	tones, err := s.Drawing.Draw(page.View{Density: density, Crop: density.Pixels(s.Size().Rect())})
	if err == nil {
		s.fine, err = halftone.NewCopy(tones)
	}
	return err
}

// resample is Draw from the fine copy.
func (s *source) resample(view page.View) (page.Image, error) {
	return s.whiten(raster.Window(s.fine.Reduce(view.Density), view.Crop)), nil
}

func (s *source) whiten(tones page.Image) page.Image {
	if s.curve == nil {
		return tones
	}
	return mapRows(tones, func(dst, src []byte) {
		for x, tone := range src {
			dst[x] = s.curve[tone]
		}
	})
}

// whitenIfScanned reports whether the page has turned out to be a scan of tinted paper, and will now be drawn on white.
func (s *source) whitenIfScanned(tones *histogram) (bool, error) {
	drawing, mayBe := s.Drawing.(scan)
	if !mayBe || s.curve != nil {
		return false, nil
	}
	ground, tinted := tones.ground()
	if !tinted {
		return false, nil
	}
	if scanned, err := drawing.Scanned(); err != nil || !scanned {
		return false, err
	}
	s.curve = new([256]byte)
	for tone := ground + 1; tone < len(s.curve); tone++ {
		s.curve[tone] = byte((tone - ground) * 255 / (255 - ground))
	}
	return true, nil
}

// histogram counts a sample of a page's tones.
type histogram [256]int

func (h *histogram) add(y int, tones []byte) {
	const rowStep, columnStep = 7, 5
	switch {
	case y%rowStep != 0:
	case raster.Blank(tones):
		h[0] += len(tones) / columnStep
	default:
		for x := y % columnStep; x < len(tones); x += columnStep {
			h[tones[x]]++
		}
	}
}

func (h *histogram) sum(from, to int) (sum int) {
	for _, count := range h[min(max(from, 0), to, len(h)):min(to, len(h))] {
		sum += count
	}
	return sum
}

// ground returns the darkest tone of the paper, if the page looks like writing on paper that is not white.
func (h *histogram) ground() (darkest int, tinted bool) {
	const darkestPaper, grain, widestShading = 100, 16, 48
	all, usual := h.sum(0, len(h)), 1+slices.Index(h[1:], slices.Max(h[1:darkestPaper]))
	paper := h.sum(max(1, usual-grain), usual+grain)
	// One exact tone is more likely a panel that someone drew, unless it is everywhere.
	share := 0.35
	if 10*h[usual] > 9*paper {
		share = 0.8
	}
	if float64(paper) <= share*float64(all) || h.sum(usual+2*widestShading, len(h)) == 0 {
		return 0, false
	}
	darkest = usual
	for darkest < usual+widestShading && 200*h.sum(darkest+1, darkest+5) > paper {
		darkest++
	}
	return darkest + faintest, 50*h.sum(faintest, darkest+1) > all
}

// mirror is a drawing with left and right exchanged. It has no words, as none can be read.
type mirror struct{ page.Drawing }

func (mirror) Words() ([]page.Word, error) { return nil, nil }

func (m mirror) Draw(view page.View) (page.Image, error) {
	width := view.Density.Pixels(m.Size().Rect()).Dx()
	view.Crop.Min.X, view.Crop.Max.X = width-view.Crop.Max.X, width-view.Crop.Min.X
	tones, err := m.Drawing.Draw(view)
	if err != nil {
		return tones, err
	}
	return mapRows(tones, func(dst, src []byte) {
		copy(dst, src)
		slices.Reverse(dst)
	}), nil
}

// mapRows returns an image whose rows of tones have been changed.
func mapRows(source page.Image, change func(dst, src []byte)) page.Image {
	tones := halftone.Resample(source, source.Density)
	rows, changed := tones.NextRow, make([]byte, tones.Width)
	tones.NextRow = func() ([]byte, error) {
		row, err := rows()
		if err == nil {
			change(changed, row)
		}
		return changed, err
	}
	return tones
}
