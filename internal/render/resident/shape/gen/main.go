// Gen makes the stored shapes from fonts that Debian installs. It needs fonts-urw-base35,
// fonts-liberation, fonts-liberation2, fonts-dejavu-core, fonts-noto-mono, fonts-freefont-ttf,
// fonts-courier-prime, fonts-jetbrains-mono, fonts-hack and fonts-crosextra-carlito.
package main

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"pinfeed/internal/render/resident/shape"
)

const emPixels = 256

var fontDirectory = flag.String("fonts", "/usr/share/fonts", "the directory of the fonts")

// family is the files of a regular and a bold face.
type family [2]string

var fixedFamilies = []family{
	{"opentype/urw-base35/NimbusMonoPS-Regular.otf", "opentype/urw-base35/NimbusMonoPS-Bold.otf"},
	{"truetype/liberation/LiberationMono-Regular.ttf", "truetype/liberation/LiberationMono-Bold.ttf"},
	{"truetype/liberation2/LiberationMono-Regular.ttf", "truetype/liberation2/LiberationMono-Bold.ttf"},
	{"truetype/dejavu/DejaVuSansMono.ttf", "truetype/dejavu/DejaVuSansMono-Bold.ttf"},
	{"truetype/freefont/FreeMono.ttf", "truetype/freefont/FreeMonoBold.ttf"},
	{"truetype/noto/NotoSansMono-Regular.ttf", "truetype/noto/NotoSansMono-Bold.ttf"},
	{"truetype/noto/NotoMono-Regular.ttf", "truetype/noto/NotoSansMono-Bold.ttf"},
	{"opentype/courier-prime/Courier Prime.otf", "opentype/courier-prime/Courier Prime Bold.otf"},
	{"truetype/jetbrains-mono/JetBrainsMono-Regular.ttf", "truetype/jetbrains-mono/JetBrainsMono-Bold.ttf"},
	{"truetype/hack/Hack-Regular.ttf", "truetype/hack/Hack-Bold.ttf"},
}

var proportionalFamilies = []family{
	{"opentype/urw-base35/NimbusSans-Regular.otf", "opentype/urw-base35/NimbusSans-Bold.otf"},
	{"opentype/urw-base35/NimbusRoman-Regular.otf", "opentype/urw-base35/NimbusRoman-Bold.otf"},
	{"truetype/liberation/LiberationSans-Regular.ttf", "truetype/liberation/LiberationSans-Bold.ttf"},
	{"truetype/liberation/LiberationSerif-Regular.ttf", "truetype/liberation/LiberationSerif-Bold.ttf"},
	{"truetype/dejavu/DejaVuSans.ttf", "truetype/dejavu/DejaVuSans-Bold.ttf"},
	{"truetype/dejavu/DejaVuSerif.ttf", "truetype/dejavu/DejaVuSerif-Bold.ttf"},
	{"truetype/crosextra/Carlito-Regular.ttf", "truetype/crosextra/Carlito-Bold.ttf"},
}

func main() {
	flag.Parse()
	if err := write("fixed.shapes", fixedFamilies, true); err != nil {
		log.Fatal(err)
	}
	if err := write("proportional.shapes", proportionalFamilies, false); err != nil {
		log.Fatal(err)
	}
}

func write(name string, families []family, fixedPitch bool) error {
	var out bytes.Buffer
	for _, files := range families {
		for _, file := range files {
			face, err := open(filepath.Join(*fontDirectory, file))
			if err != nil {
				return fmt.Errorf("%s: %w", file, err)
			}
			if err := binary.Write(&out, binary.BigEndian, glyphs(face, fixedPitch)); err != nil {
				return err
			}
		}
	}
	return os.WriteFile(name, out.Bytes(), 0o644)
}

func open(path string) (font.Face, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	parsed, err := opentype.Parse(data)
	if err != nil {
		return nil, err
	}
	return opentype.NewFace(parsed, &opentype.FaceOptions{Size: emPixels, DPI: 72})
}

func glyphs(face font.Face, fixedPitch bool) (all []shape.Glyph) {
	digit, cell := draw(face, '4')
	frame := shape.Frame{Height: float64(shape.Bounds(digit).Dy()), Width: cell}
	if !fixedPitch {
		frame.Width = frame.Height
	}
	for _, r := range shape.Characters {
		var glyph shape.Glyph
		if ink, advance := draw(face, r); len(ink) > 0 {
			glyph = shape.Glyph{Shape: shape.Of(ink, frame), Advance: uint8(math.Round(advance / frame.Width * shape.PerFrame))}
		}
		all = append(all, glyph)
	}
	return all
}

// draw returns a character's ink, with its baseline at row 0.
func draw(face font.Face, r rune) (ink []shape.Span, advance float64) {
	bounds, mask, corner, width, found := face.Glyph(fixed.Point26_6{}, r)
	if !found {
		return nil, 0
	}
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			if _, _, _, alpha := mask.At(corner.X+x, corner.Y+y).RGBA(); alpha < 0x8000 {
				continue
			}
			at := shape.Span{Y: bounds.Min.Y + y, From: x, To: x + 1}
			if last := len(ink) - 1; last >= 0 && ink[last].Y == at.Y && ink[last].To == x {
				ink[last].To++
			} else {
				ink = append(ink, at)
			}
		}
	}
	return ink, float64(width) / 64
}
