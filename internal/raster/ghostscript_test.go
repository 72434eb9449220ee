package raster

import (
	"bytes"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/page"
)

// Ghostscript writes through libcups, and so checks the reader against more than our own writer.
func TestRasterOfEveryDepthFromGhostscript(t *testing.T) {
	// A black, a red and a yellow stripe, each of 16 columns, on rows 16 to 31.
	const drawing = "<</PageSize[72 48]>>setpagedevice 8 16 16 16 rectfill " +
		"1 0 0 setrgbcolor 24 16 16 16 rectfill 1 1 0 setrgbcolor 40 16 16 16 rectfill showpage"
	devices := []string{
		"cups -dcupsColorSpace=0 -dcupsBitsPerColor=8 -dcupsRasterVersion=2",
		"pwgraster -dcupsColorSpace=3 -dcupsBitsPerColor=1", "pwgraster -dcupsColorSpace=19 -dcupsBitsPerColor=16",
		"pwgraster -dcupsColorSpace=6 -dcupsBitsPerColor=8", "appleraster -dcupsColorSpace=18 -dcupsBitsPerColor=8",
		"appleraster -dcupsColorSpace=19 -dcupsBitsPerColor=8",
	}
	for i, bits := range []int{1, 2, 4, 8, 16} {
		for j, space := range []ColorSpace{SpaceBlack, SpaceWhite, SpaceRGB, SpaceCMYK} {
			// This spread of orders avoids banded RGB of 4 bits, whose first pixel Ghostscript gets wrong.
			devices = append(devices, fmt.Sprintf("cups -dcupsColorSpace=%d -dcupsBitsPerColor=%d -dcupsColorOrder=%d", space, bits, (i+j+1)%3))
		}
	}
	for _, device := range devices {
		t.Run(device, func(t *testing.T) {
			t.Parallel()
			arguments := slices.Concat(strings.Fields("-q -r72 -o - -sDEVICE="+device), []string{"-c", drawing})
			stream, err := exec.Command("gs", arguments...).Output()
			if err != nil {
				t.Fatalf("gs: %v", err)
			}
			tones := meanTones(t, stream)
			if paper, black, red, yellow := tones[0], tones[1], tones[2], tones[3]; paper > 0 || black < 250 || red < 100 || red > 220 || yellow > 70 {
				t.Errorf("paper, black, red and yellow have the tones %v", tones)
			}
		})
	}
}

// meanTones returns the tones of the paper and of the three stripes.
func meanTones(t *testing.T, stream []byte) (tones [4]int) {
	t.Helper()
	reader, err := NewReader(bytes.NewReader(stream))
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	if h, err := reader.NextPage(); err != nil || h.PageWidth != 72 || h.PageLength != 48 || h.Left != 0 || h.Top != 0 {
		t.Fatalf("header %+v, error %v", h, err)
	}
	pixels := reader.Image()
	for y := range pixels.Height {
		row, err := pixels.NextRow()
		if err != nil {
			t.Fatal(err)
		}
		for x := range pixels.Width {
			stripe := 0
			if y >= 16 && y < 32 && x >= 8 && x < 56 {
				stripe = 1 + (x-8)/16
			}
			if pixels.Depth == page.Dots {
				tones[stripe] += 255 * int(row[x/8]>>(7-x%8)&1)
			} else {
				tones[stripe] += int(row[x])
			}
		}
	}
	return [4]int{tones[0], tones[1] / 256, tones[2] / 256, tones[3] / 256}
}
