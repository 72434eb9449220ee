package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"

	"pinfeed/internal/raster"
	"pinfeed/internal/testbed/sample"
	"pinfeed/ppd"
)

var words = strings.Fields(`invoice quantity delivery payment account freight order balance customer
	shipping warehouse goods receipt supply price total paper ribbon carton pallet weight the of and per`)

// textPages is a PDF whose pages are full of 10 pt text on 12 pt lines.
func textPages(count int, size sample.Size, margin sample.Points) []byte {
	const characterWidth = 5
	random := rand.New(rand.NewPCG(1, 1))
	pages := make([]*sample.Page, count)
	for i := range pages {
		pages[i] = sample.NewPage(size)
		for y := margin + 12; y < size.Length-margin; y += 12 {
			line := fmt.Sprint(random.IntN(100_000))
			for float64(len(line)+10)*characterWidth < size.Width-2*margin {
				line += " " + words[random.IntN(len(words))]
			}
			pages[i].Text(margin, y, sample.Sans, 10, line)
		}
	}
	return sample.PDF(pages...)
}

// ghostscript renders a PDF to a scratch file and returns its path.
func (s *session) ghostscript(pdf []byte, name string, resolution ppd.Resolution, arguments ...string) string {
	s.must(os.WriteFile(s.path("input.pdf"), pdf, 0o600))
	arguments = append(arguments, fmt.Sprintf("-r%dx%d", resolution.X, resolution.Y), "-q", "-o", s.path(name), s.path("input.pdf"))
	s.output(command("gs", arguments...))
	return s.path(name)
}

// rasterise makes 1-bit CUPS raster that also suits rastertoepson with so many wires.
func (s *session) rasterise(pdf []byte, resolution ppd.Resolution, wires int) string {
	return s.ghostscript(pdf, "input.raster", resolution,
		"-sDEVICE=cups", "-dcupsColorSpace=3", "-dcupsBitsPerColor=1", fmt.Sprint("-dcupsRowCount=", wires))
}

// firstPage reads a file that rasterise made.
func (s *session) firstPage(path string) *raster.Bitmap {
	file, err := os.Open(path)
	s.must(err)
	defer file.Close()
	reader, err := raster.NewReader(file)
	s.must(err)
	header, err := reader.NextPage()
	s.must(err)
	bitmap := raster.NewBitmap(header.Width, header.Height)
	for y := range header.Height {
		row, err := reader.NextRow()
		s.must(err)
		raster.Shift(bitmap.Row(y), row, 0, header.Width, 0)
	}
	return bitmap
}

var (
	impactDPI  = ppd.Resolution{X: 144, Y: 144}
	receiptDPI = ppd.Resolution{X: 120, Y: 72}
)
