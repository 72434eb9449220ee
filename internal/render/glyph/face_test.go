package glyph

import (
	"testing"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
)

func faces() map[string]*Face {
	return map[string]*Face{
		"144 dpi":    {Width: 14, Height: 24, Baseline: 16, CapHeight: 13, Widest: 19},
		"120x72 dpi": {Width: 8, Height: 9, Baseline: 7, CapHeight: 7, Widest: 12},
	}
}

func TestLettersOfOneAlphabetAllLookDifferent(t *testing.T) {
	for name, face := range faces() {
		for _, alphabet := range []string{
			"€CEaąAĄcćĆeęĘlłLŁnńNŃoóOÓsśSŚzźżZŹŻ",
			"абвгдеёжзийклмнопрстуфхцчшщъыьэюяАБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ",
			"αάβγδεέζηήθιίκλμνξοόπρσςτυύφχψωώΓΔΘΛΞΠΣΦΨΩ",
		} {
			seen := map[string]rune{}
			for _, r := range alphabet {
				glyph := face.glyph(page.Cell{Rune: r}, int(face.Width))
				if !Has(r) || raster.Blank(glyph.Bits) {
					t.Fatalf("%s: %c is not drawn", name, r)
				}
				if twin, ok := seen[string(glyph.Bits)]; ok {
					t.Errorf("%s: %c looks like %c", name, r, twin)
				}
				seen[string(glyph.Bits)] = r
			}
		}
	}
}

func TestBoxCharactersJoinUp(t *testing.T) {
	for name, face := range faces() {
		width := int(face.Width)
		for _, box := range [][3]string{{"┌─┬┐", "├─┼┤", "└─┴┘"}, {"╔═╦╗", "╠═╬╣", "╚═╩╝"}, {"╒═╤╕", "├─┼┤", "╘═╧╛"}} {
			paper := raster.NewBitmap(4*width, 3*face.Height)
			for row, s := range box {
				line := &raster.Bitmap{Width: paper.Width, Height: face.Height, Bits: paper.Bits[row*face.Height*len(paper.Row(0)):]}
				for column, r := range []rune(s) {
					face.Draw(line, page.Cell{Rune: r}, column*width, (column+1)*width)
				}
			}
			joints := 0
			for y := range paper.Height {
				for x := range paper.Width {
					left, above := x > 0 && x%width == 0, y > 0 && y%face.Height == 0
					if (left && paper.At(x, y) != paper.At(x-1, y)) || (above && paper.At(x, y) != paper.At(x, y-1)) {
						t.Fatalf("%s: %s breaks at %d,%d", name, box[0], x, y)
					}
					if (left || above) && paper.At(x, y) {
						joints++
					}
				}
			}
			if joints < 15 {
				t.Errorf("%s: %s has ink at only %d joints", name, box[0], joints)
			}
		}
	}
}

func TestWhatTheFontLacksIsNotDrawn(t *testing.T) {
	for _, r := range "日😀\ufffd" {
		if Has(r) {
			t.Errorf("%U can be drawn", r)
		}
	}
}

func TestEachStyleLooksDifferent(t *testing.T) {
	for name, face := range faces() {
		seen := map[string]page.Style{}
		for _, style := range []page.Style{0, page.Bold, page.Underline, page.Italic, page.Reverse} {
			dots := string(face.glyph(page.Cell{Rune: 'L', Style: style}, int(face.Width)).Bits)
			if twin, ok := seen[dots]; ok {
				t.Errorf("%s: style %d looks like %d", name, style, twin)
			}
			seen[dots] = style
		}
	}
}
