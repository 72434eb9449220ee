package raster

import (
	"bytes"
	"image"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// Ghostscript writes through libcups, and so checks the reader against more than our own writer.
func TestRasterFromGhostscript(t *testing.T) {
	const drawing = "<</PageSize[144 216]>>setpagedevice 36 108 72 36 rectfill showpage"
	for _, device := range []string{
		"cups -dcupsColorSpace=3 -dcupsBitsPerColor=1",
		"cups -dcupsColorSpace=0 -dcupsBitsPerColor=8 -dcupsRasterVersion=2",
		"pwgraster -dcupsColorSpace=3 -dcupsBitsPerColor=1",
		"pwgraster -dcupsColorSpace=19 -dcupsBitsPerColor=8",
		"appleraster -dcupsColorSpace=18 -dcupsBitsPerColor=8",
		"appleraster -dcupsColorSpace=19 -dcupsBitsPerColor=8",
	} {
		arguments := slices.Concat(strings.Fields("-q -r144 -o - -sDEVICE="+device), []string{"-c", drawing})
		stream, err := exec.Command("gs", arguments...).Output()
		if err != nil {
			t.Fatalf("gs, %s: %v", device, err)
		}
		pages, err := readAll(bytes.NewReader(stream))
		if err != nil || len(pages) != 1 {
			t.Fatalf("%s: %d pages, error %v", device, len(pages), err)
		}
		if h := pages[0].Header; h.PageWidth != 144 || h.PageLength != 216 || h.Left != 0 || h.Top != 0 {
			t.Errorf("%s: header %+v", device, h)
		}
		wantInk(t, device, render(t, pages[0], impact144), image.Rect(72, 144, 216, 216))
	}
}
