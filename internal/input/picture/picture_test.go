package picture

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/page"
	"pinfeed/internal/ticket/tickettest"
)

// flag is white with its top left quarter black.
func flag(width, height int) *image.Gray {
	picture := image.NewGray(image.Rect(0, 0, width, height))
	draw.Draw(picture, picture.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(picture, image.Rect(0, 0, width/2, height/2), image.Black, image.Point{}, draw.Src)
	return picture
}

func asPNG(picture image.Image, kind, data string) []byte {
	var file bytes.Buffer
	_ = png.Encode(&file, picture)
	const afterHeader = 33
	chunk := binary.BigEndian.AppendUint32(nil, uint32(len(data)))
	chunk = binary.BigEndian.AppendUint32(append(chunk, kind+data...), crc32.ChecksumIEEE([]byte(kind+data)))
	return slices.Insert(file.Bytes(), afterHeader, chunk...)
}

func plainPNG(picture image.Image) []byte { return asPNG(picture, "tEXt", "a\x00b") }

func asJPEG(picture image.Image, marker byte, data string) []byte {
	var file bytes.Buffer
	_ = jpeg.Encode(&file, picture, nil)
	return slices.Insert(file.Bytes(), 2, append([]byte{0xFF, marker, 0, byte(2 + len(data))}, data...)...)
}

// shown returns the picture's size in points, and a # for each dark quarter in reading order.
func shown(t *testing.T, model, options string, file []byte) (string, error) {
	t.Helper()
	job, _ := tickettest.New(t, model, options)
	var got string
	err := Read(bufio.NewReaderSize(bytes.NewReader(file), 1<<16), job, func(p *page.Page) error {
		size := p.Drawing.Size()
		tones, err := p.Drawing.Draw(page.View{Density: page.Density{X: float64(144 / size.Width), Y: float64(144 / size.Length)}, Crop: image.Rect(0, 0, 2, 2)})
		got = fmt.Sprintf("%.0f ", size)
		for y := 0; err == nil && y < tones.Height; y++ {
			var row []byte
			row, err = tones.NextRow()
			for _, tone := range row {
				got += string(".#"[tone/128])
			}
		}
		return err
	})
	return got, err
}

func TestSizeAndOrientation(t *testing.T) {
	const at200dpi = "\x00\x00\x1E\xC2\x00\x00\x1E\xC2\x01"
	exif := func(orientation byte) []byte {
		return asJPEG(flag(160, 80), 0xE1, "Exif\x00\x00MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00"+string(orientation)+"\x00\x00")
	}
	transparent := image.NewNRGBA(image.Rect(0, 0, 100, 100))
	draw.Draw(transparent, image.Rect(0, 0, 50, 50), image.Black, image.Point{}, draw.Src)
	indexed := image.NewPaletted(transparent.Rect, color.Palette{color.Transparent, color.Black})
	draw.Draw(indexed, indexed.Rect, transparent, image.Point{}, draw.Src)
	for _, c := range []struct {
		name, model, options string
		file                 []byte
		want                 string
	}{
		{"as wide as the zone", "ithaca-90plus", "", plainPNG(flag(576, 288)), "{202 101} #..."},
		{"dot for dot on a thermal head", "ithaca-280", "", plainPNG(flag(576, 406)), "{204 144} #..."},
		{"a small one is not blown up", "ithaca-90plus", "", plainPNG(flag(100, 50)), "{72 36} #..."},
		{"as large as a form allows", "printronix-s828", "", plainPNG(flag(100, 200)), "{396 792} #..."},
		{"its own density", "printronix-s828", "", asPNG(flag(400, 200), "pHYs", at200dpi), "{144 72} #..."},
		{"JFIF's density", "printronix-s828", "", asJPEG(flag(160, 80), 0xE0, "JFIF\x00\x01\x02\x01\x00\x50\x00\x28\x00\x00"), "{144 144} #..."},
		{"ppi", "printronix-s828", "ppi=100", asPNG(flag(400, 200), "pHYs", at200dpi), "{288 144} #..."},
		{"natural-scaling", "printronix-s828", "natural-scaling=50", asPNG(flag(400, 200), "pHYs", at200dpi), "{72 36} #..."},
		{"transparent", "ithaca-90plus", "", plainPNG(transparent), "{72 72} #..."},
		{"transparent in a palette", "ithaca-90plus", "", plainPNG(indexed), "{72 72} #..."},
		{"Exif 2", "ithaca-90plus", "ppi=80", exif(2), "{144 72} .#.."},
		{"Exif 3", "ithaca-90plus", "ppi=80", exif(3), "{144 72} ...#"},
		{"Exif 4", "ithaca-90plus", "ppi=80", exif(4), "{144 72} ..#."},
		{"Exif 5", "ithaca-90plus", "ppi=80", exif(5), "{72 144} #..."},
		{"Exif 6", "ithaca-90plus", "ppi=80", exif(6), "{72 144} .#.."},
		{"Exif 7", "ithaca-90plus", "ppi=80", exif(7), "{72 144} ...#"},
		{"Exif 8", "ithaca-90plus", "ppi=80", exif(8), "{72 144} ..#."},
		{"plain PBM", "ithaca-90plus", "ppi=2", []byte("P1\n# flag\n2 2\n10\n0 0\n"), "{72 72} #..."},
		{"PBM", "ithaca-90plus", "ppi=2", []byte("P4 2 2\n\x80\x40"), "{72 72} #..#"},
		{"plain PGM", "ithaca-90plus", "ppi=2", []byte("P2 2 2 15\n15 0\n12 15"), "{72 72} .#.."},
		{"PPM", "ithaca-90plus", "ppi=2", []byte("P6 2 2 255\n\x00\x00\x00" + strings.Repeat("\xFF", 9)), "{72 72} #..."},
	} {
		if got, err := shown(t, c.model, c.options, c.file); got != c.want || err != nil {
			t.Errorf("%s: %q, error %v", c.name, got, err)
		}
	}
}

func TestTextThatStartsLikeNetpbmIsNoPicture(t *testing.T) {
	for _, text := range []string{"P1 Pallet list\n", "P1 12 3 boxes of nails\n", "P4 12 3 boxes of nails\n", "P2 10 20 30\n40 50\n"} {
		if Sniff([]byte(text)) {
			t.Errorf("%q is taken for a picture", text)
		}
	}
}

func TestFaultyPicturesAreRefusedByTheirCause(t *testing.T) {
	good := plainPNG(flag(100, 100))
	vast := slices.Clone(good)
	copy(vast[16:], "\x00\x00\x27\x11\x00\x00\x27\x10")
	binary.BigEndian.PutUint32(vast[29:], crc32.ChecksumIEEE(vast[12:29]))
	for cause, file := range map[string][]byte{"PNG file is damaged": good[:len(good)-30], "limit of 100 million": vast} {
		if _, err := shown(t, "ithaca-150", "", file); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("error %v does not say %q", err, cause)
		}
	}
}

func FuzzDescribe(f *testing.F) {
	f.Add(asPNG(flag(2, 2), "eXIf", "II*\x00\x08\x00\x00\x00\x01\x00\x1A\x01\x05\x00\x01\x00\x00\x00\x04\x00\x00\x00"))
	f.Add(asJPEG(flag(2, 2), 0xE0, "JFIF\x00\x01\x02\x01\x00\x50\x00\x28\x00\x00"))
	f.Add([]byte("P5 2 1 65535\n\x00\x01\x02\x03"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if format, found := formatOf(file); found {
			if d := format.describe(file).density; d != (page.Density{}) && !(d.X >= 10 && d.Y <= 10_000) {
				t.Errorf("density %v", d)
			}
		}
	})
}
