package barcode

import (
	"image"
	"strings"
	"testing"
)

func TestDrawAllowsForTheSpreadOfInk(t *testing.T) {
	bars, cells := [][]bool{{true, false, true, true}}, [][]bool{{true, true}, {true, false}}
	for _, c := range []struct {
		head    head
		modules [][]bool
		module  image.Point
		want    string
	}{
		{thermal, bars, image.Pt(2, 2), "##..#### ##..####"},
		{ithaca144, bars, image.Pt(2, 2), "#...###. #...###."},
		{ithaca144, bars, image.Pt(1, 1), "#.##"},
		{ithaca72, cells, image.Pt(3, 2), "#####. #####. ##.... ##...."},
		{ithaca144, cells, image.Pt(3, 2), "#####. ##.... ##.... ......"},
	} {
		dots := Draw(c.modules, c.module, c.head.device)
		rows := make([]string, dots.Height)
		for i := range dots.Width * dots.Height {
			rows[i/dots.Width] += map[bool]string{true: "#", false: "."}[dots.At(i%dots.Width, i/dots.Width)]
		}
		if got := strings.Join(rows, " "); got != c.want {
			t.Errorf("%s, %v: got %s, want %s", c.head.name, c.module, got, c.want)
		}
	}
}
