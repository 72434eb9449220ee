package paper

import (
	"image"
	"math"
	"slices"
	"testing"
)

func TestRowsLandAtAnyOffset(t *testing.T) {
	for x := -12; x < 12; x++ {
		var s Sheet
		s.SetRow(x, 3, []byte{0x81, 0x40})
		want := slices.DeleteFunc([]image.Point{{x, 3}, {x + 7, 3}, {x + 9, 3}}, func(p image.Point) bool { return p.X < 0 })
		if got := slices.Collect(s.Dots()); !slices.Equal(got, want) || s.DotCount() != len(want) {
			t.Errorf("at %d: got %v, want %v", x, got, want)
		}
	}
}

func TestACloneKeepsItsInk(t *testing.T) {
	var s Sheet
	s.Fill(image.Rect(3, 1, 14, 3))
	clone := s.Clone()
	s.Set(0, 1)
	if clone.InkBounds() != image.Rect(3, 1, 14, 3) || clone.DotCount() != 22 || !s.At(0, 1) {
		t.Errorf("the clone has %d dots in %v", clone.DotCount(), clone.InkBounds())
	}
}

func TestTextReadsBackByPosition(t *testing.T) {
	cell := func(r rune, column, line Inches) Char {
		return Char{Rune: r, X: column / 10, Baseline: line / 6, Width: 0.1}
	}
	s := Sheet{Chars: []Char{cell('z', 0, 3), cell('b', 4, 1), cell('a', 1, 1), cell('_', 1, 1)}}
	if got, want := s.Text(), " a  b\nz"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// inked returns the bounds of a scan's dark pixels, and its ink in whole pixels.
func inked(scan *image.Gray) (bounds image.Rectangle, area float64) {
	for i, level := range scan.Pix {
		area += float64(255-level) / 255
		if level < 128 {
			bounds = bounds.Union(image.Rect(0, 0, 1, 1).Add(image.Pt(i%scan.Stride, i/scan.Stride)))
		}
	}
	return bounds, area
}

func TestDotsAreRoundOnAnUnevenGrid(t *testing.T) {
	s := Sheet{Grid: Grid{50, 100}, Width: 50, Height: 50, DotSize: 0.02}
	s.Set(25, 25)
	scan := s.Scan(1000)
	bounds, area := inked(scan)
	if scan.Rect.Size() != image.Pt(1500, 1000) || bounds != image.Rect(750, 495, 770, 515) || math.Abs(area-math.Pi*100) > 3 {
		t.Errorf("a dot of area %.0f at %v in %v", area, bounds, scan.Rect)
	}
}

func TestCharactersAreDrawnInTheirCells(t *testing.T) {
	s := Sheet{Grid: Grid{10, 10}, Width: 10, Height: 10, Chars: []Char{{Rune: 'H', X: 0.5, Baseline: 0.5, Width: 0.1, Height: 0.125}}}
	if bounds, _ := inked(s.Scan(400)); !bounds.In(image.Rect(300, 250, 340, 300)) || bounds.Dx() < 25 || bounds.Max.Y != 300 {
		t.Errorf("the letter covers %v", bounds)
	}
}

func TestAVeryLongRollIsDrawnWithinBounds(t *testing.T) {
	s := Sheet{Grid: Grid{120, 72}, Width: 336, Height: 72 * 4000, Stock: Roll, DotSize: 0.014}
	if pixels := len(s.Picture().Pix); pixels > maxPixels*101/100 {
		t.Errorf("%d pixels", pixels)
	}
}
