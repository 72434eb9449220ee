package barcode

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// specimens holds the elements of symbols that zint made.
var specimens = map[string]string{
	"Code 128":           "2112141113231214211232212232112211322412112331112",
	"Code 93":            "1111412111132112121112131213111221211111411",
	"EAN-13":             "11131121123122221221411231111111222121221411113212311312111",
	"EAN-8":              "1113112111414111213111111231321113121132111",
	"UPC-E":              "111122221221411231113211114111111",
	"Code 39":            "1211212111211112112112121211112112111121121121211",
	"Interleaved 2 of 5": "11113113111133313113111331133311111311113331311",
	"Codabar":            "1122121111112211111211211122111121112121221111111112221",
}

// edgesOf gives each bar bold more than its width, and moves each edge by up to jitter.
func edgesOf(widths string, bold, jitter float64, random *rand.Rand) []float64 {
	edges, at := []float64{0}, 0.0
	for i, width := range widths {
		at += float64(width - '0')
		edges = append(edges, at+bold*float64(1-i%2))
	}
	for i := range edges {
		edges[i] = 17 + 1.56*(edges[i]+jitter*(2*random.Float64()-1))
	}
	return edges
}

func says(r reading, widths string) bool {
	return slices.EqualFunc(r.elements, []byte(widths), func(got int, want byte) bool {
		return got == int(want-'0') || r.ratio != 0 && got == 2 && want == '3'
	})
}

func TestSymbolsAreReadEitherWayWhateverTheirWeight(t *testing.T) {
	for name, forwards := range specimens {
		random := rand.New(rand.NewPCG(1, 1))
		backwards := []byte(forwards)
		slices.Reverse(backwards)
		for _, widths := range []string{forwards, string(backwards)} {
			for _, bold := range []float64{-0.3, 0, 0.3} {
				if got, found := read(edgesOf(widths, bold, 0.15, random)); !found || !says(got, widths) {
					t.Errorf("%s, bold by %v: %s reads as %v", name, bold, widths, got)
				}
			}
		}
	}
}

func TestARaggedSymbolIsReadRightOrNotAtAll(t *testing.T) {
	for name, widths := range specimens {
		random := rand.New(rand.NewPCG(1, 1))
		for range 3000 {
			if got, found := read(edgesOf(widths, 0.8*random.Float64()-0.4, 0.2+0.35*random.Float64(), random)); found && !says(got, widths) {
				t.Fatalf("%s: %s reads as %v", name, widths, got.elements)
			}
		}
	}
}

func TestStripesOfAnyWidthsAreNoSymbol(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		widths, widest := make([]byte, 17+2*random.IntN(40)), 1+random.IntN(4)
		for i := range widths {
			widths[i] = byte('1' + random.IntN(widest))
		}
		if _, found := read(edgesOf(string(widths), 0, 0.1, random)); found {
			t.Fatalf("%s reads as a symbol", widths)
		}
	}
}
