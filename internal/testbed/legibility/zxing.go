package legibility

import (
	"image"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pinfeed/internal/sim/paper"
)

// ScanAlone reads a sheet whose only dots are one symbol, of a kind that Scan may not know.
// It gives the symbology and the data, as in `Aztec "A42"`.
func ScanAlone(t testing.TB, sheet paper.Sheet) string {
	t.Helper()
	ink := sheet.InkBounds()
	// ZXing looks for Aztec and Data Matrix only in the middle of a picture.
	around := image.Rect(ink.Min.X*scanPPI/sheet.Grid.X, ink.Min.Y*scanPPI/sheet.Grid.Y, ink.Max.X*scanPPI/sheet.Grid.X, ink.Max.Y*scanPPI/sheet.Grid.Y)
	around.Max = around.Max.Add(image.Pt(scanPPI/2, scanPPI/2)) // for the scan's border on both sides
	file := filepath.Join(t.TempDir(), "symbol.png")
	if err := os.WriteFile(file, encodePNG(t, sheet.Scan(scanPPI).SubImage(around)), 0o600); err != nil {
		t.Fatal(err)
	}
	return strings.TrimSpace(strings.TrimPrefix(run(t, nil, 0, "ZXingReader", "-1", "-noscale", file), file))
}
