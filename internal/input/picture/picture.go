// Package picture reads a PNG, JPEG or Netpbm file as one page.
package picture

import (
	"bufio"
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"io"

	"pinfeed/internal/input/stored"
	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

const (
	mostPixels = 100_000_000

	// coarsest keeps a small picture that states no size from being blown up across the roll.
	coarsest = 100
	// cupsDensity is what CUPS's options take a picture to have when it states none.
	cupsDensity = 200
)

// format is a kind of picture file.
type format struct {
	name     string
	matches  func(start []byte) bool
	measure  func(io.Reader) (image.Config, error)
	decode   func(io.Reader) (image.Image, error)
	describe func(start []byte) metadata
}

func startsWith(magic string) func([]byte) bool {
	return func(start []byte) bool { return bytes.HasPrefix(start, []byte(magic)) }
}

var formats = []format{
	{"PNG", startsWith(pngMagic), png.DecodeConfig, png.Decode, describePNG},
	{"JPEG", startsWith("\xFF\xD8\xFF"), jpeg.DecodeConfig, jpeg.Decode, describeJPEG},
	{"Netpbm", isNetpbm, measureNetpbm, decodeNetpbm, func([]byte) metadata { return metadata{} }},
}

func formatOf(start []byte) (format, bool) {
	for _, f := range formats {
		if f.matches(start) {
			return f, true
		}
	}
	return format{}, false
}

// Sniff reports whether a file is a picture. start is all of it, or as much as Read's buffer holds.
func Sniff(start []byte) bool {
	_, found := formatOf(start)
	return found
}

// Read gives the picture to sink as a Drawing of the size at which it is meant to print.
func Read(in *bufio.Reader, job *ticket.Ticket, sink page.Sink) error {
	start, _ := in.Peek(in.Size()) // The decoder meets any error again.
	f, found := formatOf(start)
	if !found {
		return errDamaged("picture", io.ErrUnexpectedEOF)
	}
	meta := f.describe(start)
	var head bytes.Buffer
	config, err := f.measure(io.TeeReader(in, &head))
	if err != nil {
		return errDamaged(f.name, err)
	}
	if int64(config.Width)*int64(config.Height) > mostPixels {
		return fmt.Errorf("the picture has %d x %d pixels, over the limit of 100 million: make it smaller", config.Width, config.Height)
	}
	decoded, err := f.decode(io.MultiReader(&head, in))
	if err != nil || decoded.Bounds().Empty() {
		return errDamaged(f.name, err)
	}
	tones := meta.orientation.apply(tonesOf(decoded))
	pixels := page.Image{Width: tones.Rect.Dx(), Height: tones.Rect.Dy(), Depth: page.Tones}
	if pixels.Density, err = density(job, meta, tones.Rect.Size()); err != nil {
		return err
	}
	return sink(&page.Page{Drawing: &stored.Drawing{
		Page: pixels.Size(), Pixels: page.Picture{Image: pixels},
		Row: func(y int) ([]byte, error) { return tones.Pix[y*tones.Stride:][:pixels.Width], nil },
	}})
}

func errDamaged(name string, cause error) error {
	if cause == nil {
		cause = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("the %s file is damaged, incomplete or of an unusual kind (%w): save it again as PNG or PDF", name, cause)
}

// density returns the pixels to an inch of paper.
func density(job *ticket.Ticket, meta metadata, pixels image.Point) (page.Density, error) {
	d := meta.density
	if meta.orientation.turn.Sideways() {
		d.X, d.Y = d.Y, d.X
	}
	if _, given := job.Given("ppi"); given {
		const finest = 10_000
		d.X = job.Number("ppi", 1, finest)
		d.Y = d.X
	}
	_, scaled := job.Given("natural-scaling")
	if d.X == 0 && (scaled || job.Value("print-scaling") == "none") {
		d = page.Density{X: cupsDensity, Y: cupsDensity}
	}
	if scaled {
		const largest = 800
		d = d.Times(100 / job.Number("natural-scaling", 1, largest))
	}
	if d.X > 0 {
		return d, job.Err()
	}
	size, err := job.PageSize()
	if err != nil {
		return d, err
	}
	paper, err := job.Paper(size)
	area := paper.Printable()
	d.X = float64(pixels.X) / float64(area.Width()/ppd.Inch)
	if job.Model.Language == ppd.PcOS {
		d.X = max(d.X, coarsest)
	} else {
		d.X = max(d.X, float64(pixels.Y)/float64(area.Length()/ppd.Inch))
	}
	return page.Density{X: d.X, Y: d.X}, err
}
