package raster

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

var (
	allFormats = []Format{CUPSv1, CUPSv1BigEndian, CUPSv2, CUPSv2BigEndian, CUPSv3, CUPSv3BigEndian, PWG, Apple}
	dpi144     = ppd.Resolution{X: 144, Y: 144}
)

// streakyPage has repeated rows, repeated pixels and noise.
func streakyPage(space ColorSpace, bits int) Page {
	page := NewBitmap(302, 300).Page(dpi144)
	page.Space, page.BitsPerColor, page.Duplex = space, bits, true
	page.Pixels = make([]byte, page.RowSize()*page.Height)
	_, _ = rand.NewChaCha8([32]byte{}).Read(page.Pixels[:page.RowSize()*7/2])
	return page
}

func readAll(stream io.Reader) (pages []Page, err error) {
	reader, err := NewReader(stream)
	for err == nil {
		var page Page
		if page.Header, err = reader.NextPage(); errors.Is(err, io.EOF) {
			return pages, nil
		}
		for y := 0; err == nil && y < page.Height; y++ {
			var row []byte
			row, err = reader.NextRow()
			page.Pixels = append(page.Pixels, row...)
		}
		pages = append(pages, page)
	}
	return nil, err
}

func TestEveryFormatReadsBack(t *testing.T) {
	for _, format := range allFormats {
		pages := []Page{streakyPage(SpaceGray, 8), streakyPage(SpaceSRGB, 8), streakyPage(SpaceWhite, 1)}
		if format != PWG && format != Apple {
			inset := streakyPage(SpaceBlack, 1)
			inset.PageWidth, inset.PageLength, inset.Left, inset.Top, inset.Copies, inset.Collate = 612, 792, 18, 36, 3, true
			pages = append(pages, inset)
		}
		got, err := readAll(iotest.OneByteReader(bytes.NewReader(format.Encode(pages...))))
		if err != nil || len(got) != len(pages) {
			t.Fatalf("format %d: %d pages, error %v", format, len(got), err)
		}
		for i, want := range pages {
			if got[i].Header != want.Header || !bytes.Equal(got[i].Pixels, want.Pixels) {
				t.Errorf("format %d: page %+v came back as %+v", format, want.Header, got[i].Header)
			}
		}
	}
}

func TestCompressionCodes(t *testing.T) {
	for _, c := range []struct {
		space      ColorSpace
		data, want string
	}{
		{SpaceGray, "\x01\x00A\x80", "A\xFF\xFF\xFFA\xFF\xFF\xFF"},
		{SpaceBlack, "\x00\xFFAB\x80\x00\x7FC", "AB\x00\x00CCCC"},
		{SpaceBlack, "\x09\x01A\x81BC", "AABCAABC"},
	} {
		page := NewBitmap(4, 2).Page(dpi144)
		page.Space, page.BitsPerColor, page.Pixels = c.space, 8, nil
		got, err := readAll(bytes.NewReader(append(CUPSv2.Encode(page), c.data...)))
		if err != nil || string(got[0].Pixels) != c.want {
			t.Errorf("%q: got %v, error %v", c.data, got, err)
		}
	}
}

func TestAbsurdHeadersAreRefused(t *testing.T) {
	for _, c := range []struct {
		at    int
		value uint32
		want  string
	}{
		{atWidth, 0, "0 by 300 pixels"},
		{atWidth, 32768, "limit of 32,767"},
		{atHeight, math.MaxUint32, "limit of 1,000,000"},
		{atResolution, 0, "resolution of 0x144dpi"},
		{atColorSpace, 16, "colour space 16"},
		{atBitsPerColor, 3, "3 bits per colour"},
		{atBitsPerPixel, 32, "32 bits per pixel"},
		{atRowSize, 1 << 30, "bytes per line"},
		{atColorOrder, 3, "colour order 3"},
		{atCopies, 1 << 20, "limit of 9999"},
		{atExactSize, math.Float32bits(float32(math.NaN())), "page size of NaN"},
		{atExactSize + 4, math.Float32bits(-1), "page size"},
		{atExactBox, math.Float32bits(float32(math.Inf(1))), "imageable area"},
	} {
		stream := CUPSv3.Encode(streakyPage(SpaceRGB, 8))
		binary.LittleEndian.PutUint32(stream[magicSize+c.at:], c.value)
		if _, err := readAll(bytes.NewReader(stream)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("error %v does not say %q", err, c.want)
		}
	}
}

func TestAStreamCutAnywhereIsTruncated(t *testing.T) {
	for _, format := range allFormats {
		page := NewBitmap(20, 3).Page(dpi144)
		page.Space = SpaceGray
		copy(page.Pixels, "some dots")
		stream := format.Encode(page)
		for size := len(format.Encode()) + 1; size < len(stream); size += 1 + (len(stream)-size)/50 {
			var damage FormatError
			if _, err := readAll(bytes.NewReader(stream[:size])); !errors.As(err, &damage) || !strings.Contains(err.Error(), "truncated") {
				t.Fatalf("format %d cut at %d: error %v", format, size, err)
			}
		}
	}
}

func FuzzReader(f *testing.F) {
	for i, format := range allFormats {
		page := NewBitmap(9, 4).Page(ppd.Resolution{X: 72 + 36*i, Y: 144})
		page.Space, page.BitsPerColor = []ColorSpace{SpaceGray, SpaceSRGB, SpaceWhite}[i%3], []int{8, 8, 1}[i%3]
		page.Pixels = bytes.Repeat([]byte("\x00\x00\x80\xFF"), page.RowSize())
		f.Add(format.Encode(page, page))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		reader, err := NewReader(bytes.NewReader(stream))
		for err == nil {
			var pixels page.Image
			if _, err = reader.NextPage(); err == nil {
				pixels = reader.Image()
			}
			size := map[page.Depth]int{page.Dots: (pixels.Width + 7) / 8, page.Tones: pixels.Width}[pixels.Depth]
			for y := 0; err == nil && y < min(pixels.Height, 50); y++ {
				var row []byte
				if row, err = pixels.NextRow(); err == nil && len(row) != size {
					t.Fatalf("a row of %d bytes for %d pixels", len(row), pixels.Width)
				}
			}
		}
	})
}
