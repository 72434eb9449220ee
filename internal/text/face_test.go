package text

import (
	"testing"

	"pinfeed/internal/raster"
)

func faces() map[string]*Face {
	return map[string]*Face{
		"144 dpi":    {Width: 14, Height: 24, Baseline: 16, CapHeight: 13},
		"120x72 dpi": {Width: 8, Height: 9, Baseline: 7, CapHeight: 7},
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
				glyph := face.Glyph(Cell{Rune: r}, int(face.Width))
				if glyph == nil || raster.Blank(glyph.Bits) {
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
				face.DrawString(paper, s, 0, row*face.Height)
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
		if faces()["144 dpi"].Glyph(Cell{Rune: r}, 14) != nil {
			t.Errorf("%U was drawn", r)
		}
	}
}
