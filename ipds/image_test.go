package ipds

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/ccitt"

	"pinfeed/internal/raster"
)

func TestImageBytes(t *testing.T) {
	// Ink from pel 2 to pel 4 of rows 1 and 2. The last pel of each row is padding.
	rows := []byte{0x01, 0b0010_1001, 0b0001_0001, 0x01}
	for format, want := range map[ImageFormat]string{
		IMImage: "001F D63D 00 0003 0002 0003 0002 00 00 01 01 0000 2D00 A0 00003A 00 000065 FF07 0006 D64D 00 A8 0005 D65D 00",
		UncompressedIOImage: "001F D63E 00 000B AC6B 0030 0065 0000 A0 000F A6FB 0000 00 0BB8 0BB8 0007 0002" +
			"0026 D64E 00 7000 9101FF 9409 00 0BB8 0BB8 0007 0002 9502 03 01 960101 FE92 0002 28 10 9300 7100 0005 D65D 00",
	} {
		encoder := ImageEncoder{Format: format, PelsPerInch: 300}
		if got := fmt.Sprintf("%X", encoder.Append(nil, image.Pt(10, 20), 7, rows)); got != strings.ReplaceAll(want, " ", "") {
			t.Errorf("format %d: got %s, want %s", format, got, want)
		}
	}
}

func TestImagesLeaveOutBlankPaper(t *testing.T) {
	dotted := []image.Rectangle{image.Rect(0, 0, 1, 40)}
	for y := 0; y < 40; y += 2 {
		dotted = append(dotted, image.Rect(130, y, 131, y+1))
	}
	apart := []image.Rectangle{image.Rect(3, 1, 70, 9), image.Rect(100, 10, 1900, 11), image.Rect(1899, 12, 1900, 40)}
	framed := []image.Rectangle{image.Rect(0, 0, 2, 40), image.Rect(900, 10, 1000, 20), image.Rect(1898, 0, 1900, 40)}
	near := []image.Rectangle{image.Rect(0, 0, 60, 1), image.Rect(130, 0, 140, 1)}
	for name, c := range map[string]struct{ ink, want []image.Rectangle }{
		"rows apart":                    {apart, apart},
		"a frame":                       {framed, framed},
		"a gap that saves too little":   {near, []image.Rectangle{image.Rect(0, 0, 140, 1)}},
		"a gap that makes too many":     {dotted, []image.Rectangle{image.Rect(0, 0, 131, 40)}},
		"wider than all printers allow": {[]image.Rectangle{image.Rect(0, 0, 5000, 1)}, []image.Rectangle{image.Rect(0, 0, 3968, 1), image.Rect(3968, 0, 5000, 1)}},
		"no ink":                        {},
	} {
		bitmap := raster.NewBitmap(5000, 40)
		for _, area := range c.ink {
			bitmap.Fill(area)
		}
		var pels pelMatrix
		pels.load(bitmap.Bits, bitmap.Width)
		if got := pels.patches(maxIMWidth, imOverhead); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

// everyG4Code has runs of every length in both colours, rows that drift and noise.
func everyG4Code() *raster.Bitmap {
	const width, longest = 5312, 2700
	bitmap := raster.NewBitmap(width, 2*longest+200)
	for run := range longest {
		bitmap.Fill(image.Rect(run, 2*run, 2*run+1, 2*run+1))
	}
	random := rand.New(rand.NewPCG(1, 2))
	for y := 2 * longest; y < bitmap.Height; y++ {
		for x := 0; x < width; x += 20 {
			bitmap.Fill(image.Rect(x+random.IntN(5), y, x+random.IntN(21), y+1))
		}
	}
	bitmap.Fill(image.Rect(0, bitmap.Height-2, width, bitmap.Height))
	return bitmap
}

func TestG4DecodesWithTwoOtherDecoders(t *testing.T) {
	bitmap := everyG4Code()
	var pels pelMatrix
	pels.load(bitmap.Bits, bitmap.Width)
	data, ok := new(g4Encoder).encode(&pels, image.Rect(0, 0, bitmap.Width, bitmap.Height), len(bitmap.Bits))
	if !ok {
		t.Fatal("G4 made the bitmap larger")
	}
	got, err := io.ReadAll(ccitt.NewReader(bytes.NewReader(data), ccitt.MSB, ccitt.Group4, bitmap.Width, bitmap.Height, &ccitt.Options{Invert: true}))
	if err != nil || !bytes.Equal(got, bitmap.Bits) {
		t.Errorf("x/image/ccitt decodes something else: %v", err)
	}
	if !bytes.Equal(decodeWithLibtiff(t, data, bitmap.Width, bitmap.Height), bitmap.Bits) {
		t.Error("libtiff decodes something else")
	}
}

func decodeWithLibtiff(t *testing.T, g4 []byte, width, height int) []byte {
	const headerSize, longType = 8, 4
	g4 = append(g4, make([]byte, len(g4)%2)...)
	file := binary.LittleEndian.AppendUint32([]byte("II*\x00"), uint32(headerSize+len(g4)))
	// Width, height, compression, photometric, and the strip's offset, rows and size.
	tags := [][2]int{{256, width}, {257, height}, {259, 4}, {262, 0}, {273, headerSize}, {278, height}, {279, len(g4)}}
	file = binary.LittleEndian.AppendUint16(append(file, g4...), uint16(len(tags)))
	for _, tag := range tags {
		file, _ = binary.Append(file, binary.LittleEndian, []uint32{uint32(tag[0]) | longType<<16, 1, uint32(tag[1])})
	}
	packed, plain := filepath.Join(t.TempDir(), "g4.tiff"), filepath.Join(t.TempDir(), "plain.tiff")
	if err := os.WriteFile(packed, append(file, 0, 0, 0, 0), 0o600); err != nil {
		t.Fatal(err)
	}
	if output, err := exec.Command("tiffcp", "-c", "none", packed, plain).CombinedOutput(); err != nil || len(output) > 0 {
		t.Fatalf("tiffcp: %v %s", err, output)
	}
	decoded, err := os.ReadFile(plain)
	if err != nil {
		t.Fatal(err)
	}
	return decoded[headerSize:][:width/8*height] // tiffcp puts the strips first.
}

func TestNoiseIsNotMadeLargerByG4(t *testing.T) {
	rows := make([]byte, 100*1000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(rows)
	encoder := ImageEncoder{Format: G4IOImage, PelsPerInch: 600}
	if got := len(encoder.Append(nil, image.Point{}, 800, rows)); got > len(rows)+200 {
		t.Errorf("%d bytes became %d", len(rows), got)
	}
}
